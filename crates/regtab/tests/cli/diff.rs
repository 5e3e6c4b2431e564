//! `regtab diff`.

use std::fs;

use serde_json::{Value, json};

use crate::{Run, TINY, assert_snapshot, directory, piped, regtab};

const OLD: &str = r#"
include "regtab/registers.td"
def Cpu : Target<"cpu">;
def A : Register<16> { int Cost = 1; }
def B : Register<16>;
def Gone : Register<1>;
def Half : Alias<8> { let OnWrite = ZeroExtend<A>; }
def : Equation<A, [Half, Unk]>;
def Words : RegisterClass<(add A, B)>;
"#;

#[test]
fn changes_are_listed() {
    let new = OLD
        .replace("[Half, Unk]", "[Unk, Half]")
        .replace("Gone", "Added")
        .replace("ZeroE", "SignE");
    let new = new.replace("int Cost = 1;", "let Dwarf = 3;").replace("add A, B", "add B, A");
    let dir = directory(&[("old.td", OLD), ("new.td", &new)]);
    let all = differences(regtab(&dir, &["diff", "old.td", "new.td"]));
    assert_snapshot("cli", "diff", &all);

    let tables = differences(regtab(&dir, &["diff", "old.td", "new.td", "--tables"]));
    assert!(tables.starts_with("registers") && all.ends_with(&tables));
    for side in ["old", "new"] {
        regtab(&dir, &["solve", &format!("{side}.td"), "--json", "-o", &format!("{side}.json")])
            .output();
    }
    for [old, new] in [["old.json", "new.td"], ["old.td", "new.json"], ["old.json", "new.json"]] {
        assert_eq!(differences(regtab(&dir, &["diff", old, new])), tables);
    }
}

#[test]
fn order_and_numbering_are_no_difference() {
    let parts = [
        "def B : Register<8>; def : Equation<B, [Pad<8>]>;",
        "def AL : Slice<A, 7, 0> { let OnWrite = Clobber<A>; }",
    ];
    let dir = directory(&[("old.td", &[TINY, parts[0], parts[1]].concat())]);
    assert_eq!(
        piped(&dir, &["diff", "old.td", "-"], &[TINY, parts[1], parts[0]].concat()).output(),
        ""
    );
}

#[test]
fn plain_tablegen_has_records_only() {
    let dir = directory(&[("old.td", "def A { int X = 1; }"), ("new.td", "def A { int X = 2; }")]);
    let listed = differences(regtab(&dir, &["diff", "old.td", "new.td"]));
    assert_eq!(listed, "records\n  ~ def A\n      int X: 1 -> 2\n");
    assert_snapshot(
        "cli",
        "no_table",
        &regtab(&dir, &["diff", "avr", "new.td", "--tables"]).failure(1),
    );
}

#[test]
fn a_new_default_of_a_class_is_a_change() {
    let old = "class Base; class C<int n = 1> : Base { int N = n; }";
    let dir = directory(&[("old.td", old)]);
    let listed = differences(piped(&dir, &["diff", "old.td", "-"], &old.replace('1', "2")));
    assert_eq!(listed, "records\n  ~ class C\n      arguments: int C:n = 1 -> int C:n = 2\n");
}

#[test]
fn what_only_changes_generated_source_is_a_change_too() {
    let old = r#"
        include "regtab/gdb.td"
        include "regtab/common/shapes.td"
        def Cpu : Target<"cpu"> { let Expose = ["Cost"]; let Doc = "A CPU."; }
        def PC : Register<16> { bits<4> Cost = 1; }
        def W : Register<32>;
        def H : Slice<W, 15, 0> { let Dwarf = 1; }
        def : RegtabBorrowedDwarf<(add W), (add H)>;
        def All : RegisterClass<(add PC)> { let Doc = "A class."; }
        def C : CallingConvention { let Doc = "A convention."; }
        def Spare : Role { let Doc = "A role."; }
        def Gdb : RegtabGdbTarget<"z80", pc = "pc">;
        def Core : RegtabGdbFeature<Gdb, "core", (add PC, RegtabGdbSlice<"w", W, 7, 0>)>;
    "#;
    let dir = directory(&[("old.td", old)]);
    regtab(&dir, &["solve", "old.td", "--json", "-o", "old.json"]).output();
    assert_eq!(regtab(&dir, &["diff", "old.json", "old.td"]).output(), "");
    for (from, to, expected) in [
        ("A CPU", "Ours", "~ cpu\n      doc: \"A CPU.\" -> \"Ours.\""),
        ("A class", "Ours", "~ All\n      doc: \"A class.\" -> \"Ours.\""),
        ("A convention", "Ours", "~ C\n      doc: \"A convention.\" -> \"Ours.\""),
        ("A role", "Ours", "~ spare\n      doc: \"A role.\" -> \"Ours.\""),
        ("Spare : Role", "Idle : Role", "roles\n  - spare\n  + idle\n"),
        ("Spare : Role", "Idle : Role<\"spare\">", "~ spare\n      def: Spare -> Idle"),
        ("bits<4>", "bits<9>", "~ Cost\n      type: bits<4> -> bits<9>"),
        ("\"z80\"", "\"avr\"", "architecture: \"z80\" -> \"avr\""),
        ("W, 7, 0>)", "W, 7, 0>, H)", "feature 1, core: pc w -> pc w h"),
        ("W, 7, 0>)", "W, 15, 8>)", "~ register w\n      parts: "),
    ] {
        let listed = differences(piped(&dir, &["diff", "old.json", "-"], &old.replace(from, to)));
        assert!(listed.contains(expected), "{listed}");
    }
    let stated = old.replace("def : RegtabB", "//").replace("<32>;", "<32> { let Dwarf = 1; }");
    let listed = differences(piped(&dir, &["diff", "old.json", "-"], &stated));
    assert_eq!(listed, "registers\n  ~ w\n      - borrows dwarf of: h\n");
}

#[test]
fn a_table_from_another_release_or_editor_still_compares() {
    let dir = directory(&[("tiny.td", TINY)]);
    let mut table: Value =
        serde_json::from_str(&regtab(&dir, &["solve", "tiny.td", "--json"]).output()).unwrap();
    table.as_object_mut().unwrap().retain(|key, _| key != "units" && key != "conventions");
    for register in table["registers"].as_array_mut().unwrap() {
        register.as_object_mut().unwrap().retain(|key, _| key != "doc");
        register["later"] = json!(1);
    }
    let utf16: Vec<_> =
        format!("\u{feff}{table:#}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(dir.path().join("saved"), utf16).unwrap();
    assert_eq!(regtab(&dir, &["diff", "saved", "tiny.td"]).output(), "");
}

#[test]
fn an_overlap_with_no_bits_is_compared() {
    let table = |units: [u8; 3]| {
        let registers = ["a", "b", "c"]
            .into_iter()
            .zip(units)
            .map(|(name, unit)| json!({ "name": name, "units": [unit] }));
        json!({ "format": 1, "registers": registers.collect::<Vec<_>>(), "units": [null, null] })
            .to_string()
    };
    let dir = directory(&[("old.json", &table([0, 0, 1]))]);
    assert_eq!(piped(&dir, &["diff", "old.json", "-"], &table([1, 1, 0])).output(), "");
    let listed = differences(piped(&dir, &["diff", "old.json", "-"], &table([0, 1, 1])));
    assert_eq!(listed, "overlaps with no place\n  - a b\n  + b c\n");
}

#[test]
fn bad_sides_are_refused() {
    let tables = [
        r#"{"format": 1,]"#,
        "{}",
        r#"{"format": 2}"#,
        r#"{"format": 1}"#,
        r#"{"format": 1, "registers": [3]}"#,
    ];
    let mut refusals =
        tables.map(|table| piped(".", &["diff", "-", "avr"], table).failure(1)).to_vec();
    refusals.push(regtab(".", &["diff", "-", "-"]).failure(2));
    assert_snapshot("cli", "bad_sides", &refusals.join("\n"));
    #[cfg(target_os = "linux")]
    assert_snapshot("cli", "cannot_read", &regtab(".", &["diff", ".", "avr"]).failure(1));
    #[cfg(target_os = "linux")]
    assert!(regtab(".", &["gen", "avr", "--check", "-o", "."]).failure(1).contains("[E0510]"));
}

#[track_caller]
fn differences(run: Run) -> String {
    assert_eq!((run.status, run.stderr.as_str()), (3, ""));
    run.stdout
}
