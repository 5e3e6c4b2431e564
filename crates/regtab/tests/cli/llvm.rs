//! LLVM's vocabulary, with a stand-in for its `Target.td`. Each `.td` fixture is a test.

use serde_json::{Value, json};

use crate::fixtures::{each_command, each_fixture, with_code};
use crate::{Run, assert_snapshot, piped, snapshots};

#[test]
fn tables() {
    each_fixture("llvm", &["solve", "-I", "include"], |name, run| {
        assert_snapshot("llvm", name, &run.output());
    });
}

/// A fixture's first line is its command.
#[test]
fn diagnostics() {
    each_command("diagnostics-llvm", "td", with_code);
}

#[test]
fn a_mode_chooses_widths() {
    let widths = |flags: &[&str]| {
        let table = solve("modes.td", flags);
        ["X1", "X0_X1", "PC", "CSR"].map(|name| register(&table, name)["bits"].as_u64().unwrap())
    };
    assert_eq!(widths(&[]), [32, 64, 32, 16]);
    assert_eq!(widths(&["--hw-mode", "DefaultMode"]), [32, 64, 32, 16]);
    assert_eq!(widths(&["--hw-mode", "Wide"]), [64, 128, 64, 16]);
}

#[test]
fn a_flavour_chooses_numbers() {
    let numbers = |flags: &[&str]| {
        let table = solve("nested.td", flags);
        ["RCX", "ECX", "STATUS", "FLAGS2"].map(|name| register(&table, name)["dwarf"].as_u64())
    };
    assert_eq!(numbers(&[]), [Some(2), None, Some(49), Some(49)]);
    assert_eq!(numbers(&["--dwarf-flavour", "1"]), [None, Some(1), None, None]);
}

#[test]
fn what_is_not_known_is_not_stated() {
    let table = solve("nested.td", &[]);
    let keys = ["def", "alt_names", "bits", "origin", "placement", "on_write"];
    assert_eq!(
        json!(keys.map(|key| &register(&table, "STATUS")[key])),
        json!(["STATUS", ["status", "sr"], null, [], "unknown", { "kind": "unspecified" }])
    );
}

#[test]
fn conflicts_have_no_bits_and_do_not_chain() {
    let table = solve("traps.td", &[]);
    let shared = |a, b| {
        let [a, b] = [a, b].map(|name| register(&table, name)["units"].as_array().unwrap());
        let both = a.iter().filter(|unit| b.contains(unit));
        let bits = |unit: &Value| &table["units"][usize::try_from(unit.as_u64().unwrap()).unwrap()];
        both.map(bits).collect::<Vec<_>>()
    };
    assert_eq!(shared("LR8", "LR"), [&Value::Null]);
    assert_eq!(shared("LR8", "LRPAIR"), [&Value::Null]);
    assert_eq!(shared("GHOST", "W"), [&Value::Null]);
    assert!(shared("LR8", "LINK").is_empty());
}

#[test]
fn nothing_is_said_to_cover_what_cannot_be_placed() {
    let reader = regtab_lower::Reader::new().include_dir(snapshots("llvm/include"));
    let target = reader.target(snapshots("llvm/traps.td")).unwrap();
    let table = target.table();
    let reg = |name| table.register_named(name).unwrap();
    let covers = |outer, inner| table.covers(reg(outer), reg(inner));
    assert!(covers("USR", "OVF") && covers("USR", "USR") && covers("X0", "R0"));
    assert!(!covers("OVF", "USR") && !covers("R0", "X0") && !covers("C0", "X0"));
    assert!(table.shares_bits(reg("C0"), reg("X0")));
}

#[test]
fn shipped_corrections_are_evaluated_apart() {
    let reader = regtab_lower::Reader::new().include_dir(snapshots("llvm/include"));
    let records = reader.records(snapshots("llvm/mirrored.td")).unwrap();
    let target = reader.lower(&records).unwrap();
    assert!(records.class("RegtabCorrection").is_none());
    let [f0, q0] = ["F0", "Q0"].map(|name| target.table().register_named(name).unwrap());
    assert_eq!(target.table().offset_in(f0, q0), Some(96));
}

/// Each serves a target of its name, or any that includes it, whatever registers that has.
#[test]
fn shipped_corrections_skip_what_is_missing() {
    let names = regtab_lower::embedded_files()
        .filter_map(|(file, _)| file.strip_prefix("regtab/llvm/")?.strip_suffix(".td"));
    let names: Vec<_> = names.collect();
    assert!(names.contains(&"PPC"));
    for name in names {
        let text = format!(
            r#"include "llvm/Target/Target.td"
               include "regtab/llvm/{name}.td"
               def {name} : Target;  def EIP : Register<"">;"#
        );
        assert_eq!(run(&["check", "-"], &text).output(), "");
    }
}

#[test]
fn other_commands() {
    let program = "fn f() { eax = 1; ah = 2; return rax }";
    let ssa = run(&["ssa", "nested.td", "-"], program);
    assert_eq!(ssa.status, 0);
    assert_snapshot("llvm", "nested.ssa", &(ssa.stderr + &ssa.stdout));
    let shown =
        ["F0S", "C0", "GHOST", "LR"].map(|name| run(&["show", "traps.td", name], "").output());
    assert_snapshot("llvm", "traps.show", &shown.join("\n"));
}

#[test]
fn build_scripts_choose_too() {
    let config = regtab_build::Config::new().include_dir(snapshots("llvm/include"));
    let cases = [
        ("modes.td", ["--hw-mode", "Wide"], config.clone().hw_mode("Wide")),
        ("nested.td", ["--dwarf-flavour", "1"], config.clone().dwarf_flavour(1)),
    ];
    for (file, [flag, value], chosen) in cases {
        let path = snapshots("llvm").join(file);
        let source = chosen.generate(&path).unwrap();
        assert_eq!(source, run(&["gen", file, flag, value], "").output());
        assert_ne!(source, config.generate(&path).unwrap());
    }
}

#[test]
fn long_chains_need_no_stack() {
    let text = r#"include "llvm/Target/Target.td"
        def Toy : Target;  def low : SubRegIndex<8>;  def R0 : Register<"">, DwarfRegNum<[7]>;
        foreach i = 1...5000 in {
          defvar below = !cast<Register>("R" # !sub(i, 1));
          let SubRegIndices = [low], CoveredBySubRegs = 1 in
            def R#i : RegisterWithSubRegs<"", [below]>, DwarfRegAlias<below>;
        }"#;
    let table: Value =
        serde_json::from_str(&run(&["solve", "--json", "-"], text).output()).unwrap();
    assert_eq!(register(&table, "R5000")["dwarf"], 7);
    assert_eq!(
        register(&table, "R0")["origin"],
        json!([{ "register": "R5000", "hi": 7, "lo": 0 }])
    );
}

fn run(arguments: &[&str], input: &str) -> Run {
    piped(snapshots("llvm"), &[arguments, &["-I", "include"]].concat(), input)
}

fn solve(file: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&run(&[&["solve", "--json", file], flags].concat(), "").output()).unwrap()
}

fn register<'a>(table: &'a Value, name: &str) -> &'a Value {
    table["registers"].as_array().unwrap().iter().find(|each| each["name"] == name).unwrap()
}
