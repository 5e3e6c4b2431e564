//! `regtab gen`: register files, C headers and depfiles.

use std::fs;

use crate::fixtures::each_fixture;
use crate::{assert_snapshot, directory, regtab, snapshots};

const RUST: &[&str] = &["gen", "--register-file", "Registers"];
const C: &[&str] = &["gen", "--lang", "c"];
const START: &str = "include \"regtab/machine.td\"\ndef Cpu : Target<\"cpu\">;\n";

#[test]
fn a_register_file_only_adds_to_the_source() {
    let generate = |command: &[&str]| {
        regtab(snapshots("generated"), &[command, &["banks_and_names.td"]].concat()).output()
    };
    let added = generate(RUST).strip_prefix(&generate(&["gen"])).unwrap().to_owned();
    assert_snapshot("generated", "banks_and_names.file", &added);
    assert_snapshot("generated", "banks_and_names.h", &generate(C));
}

#[test]
fn diagnostics() {
    each_fixture("diagnostics-register-file", RUST, |name, run| {
        assert_snapshot("diagnostics-register-file", name, &run.failure(1));
    });
    each_fixture("diagnostics-register-file", C, |name, run| {
        assert_snapshot("diagnostics-register-file", &format!("{name}.c"), &run.failure(1));
    });
}

#[test]
fn a_name_may_be_too_long_for_c() {
    let text =
        format!("{START}def A : Register<8> {{ let AltNames = [\"{}\"]; }}", "a".repeat(4096));
    let dir = directory(&[("cpu.td", &text)]);
    assert!(regtab(&dir, &["gen", "cpu.td", "--lang", "c"]).failure(1).contains("E0523"));
}

#[test]
fn unusable_options_are_refused() {
    let dir = directory(&[]);
    let run = |options: &[&str]| regtab(&dir, &[&["gen", "z80"], options].concat());
    for name in ["State", "From", "Default", "Self", "u8", "Two Words", ""] {
        assert!(run(&["--register-file", name]).failure(1).contains("E0520"), "{name}");
    }
    assert!(run(&["--lang", "c", "--prefix", "8080"]).failure(1).contains("E0520"));
    let conflicts: [&[&str]; 6] = [
        &["--lang", "c", "--gdbstub"],
        &["-o", "-", "--check"],
        &["--prefix", "cpu"],
        &["--lang", "c", "--register-file", "Registers"],
        &["-o", "-", "--depfile", "z80.d"],
        &["-o", "z80.rs", "--depfile", "./z80.rs"],
    ];
    for options in conflicts {
        assert!(run(options).failure(2).contains("E0515"), "{options:?}");
    }
    assert_eq!(fs::read_dir(&dir).unwrap().count(), 0);
}

#[test]
fn no_input_is_overwritten() {
    let main = format!("{START}include \"more.td\"\n");
    let files = [("cpu.td", &*main), ("more.td", "def A : Register<8>;")];
    let dir = directory(&files);
    for options in [&["-o", "./cpu.td"][..], &["-o", "cpu.h", "--depfile", "more.td"]] {
        let run = regtab(&dir, &[C, &["cpu.td"], options].concat());
        assert!(run.failure(2).contains("is an input"), "{options:?}");
    }
    for (name, text) in files {
        assert_eq!(fs::read_to_string(dir.path().join(name)).unwrap(), text);
    }
}

#[test]
fn no_getter_hides_a_method_of_a_trait() {
    let text = format!("{START}def From : Register<8>;\ndef Clone : Register<8>;");
    let dir = directory(&[("cpu.td", &text)]);
    let source = regtab(&dir, &[RUST, &["cpu.td"]].concat()).output();
    for method in ["fn from_(&self)", "fn set_from(&mut self", "fn clone_(&self)"] {
        assert!(source.contains(method), "{method}");
    }
}

#[test]
fn the_depfile_lists_what_was_read() {
    let main = format!("{START}include \"more regs.td\"\n");
    let dir = directory(&[("cpu.td", &main), ("more regs.td", "def A : Register<8>;")]);
    regtab(&dir, &["gen", "cpu.td", "--lang", "c", "-o", "cpu.h", "--depfile", "cpu.d"]).output();
    let rule = fs::read_to_string(dir.path().join("cpu.d")).unwrap();
    assert_eq!(rule, "cpu.h: cpu.td more\\ regs.td\n");
}

#[test]
fn a_saved_table_keeps_its_operand_numbers() {
    let dir = directory(&[]);
    regtab(&dir, &["solve", "sm83", "--json", "-o", "sm83.json"]).output();
    for command in [RUST, C] {
        let from = |description| regtab(&dir, &[command, &[description]].concat()).output();
        assert_eq!(from("sm83.json"), from("sm83"));
    }
    let saved = fs::read_to_string(dir.path().join("sm83.json")).unwrap();
    for (numbers, status, said) in
        [("5,6]", 3, "numbers"), ("5,5]", 1, "has 5 twice"), ("5]", 1, "one number for each")]
    {
        fs::write(
            dir.path().join("edited.json"),
            saved.replace("[0,1,2,3,4,5,7]", &format!("[0,1,2,3,4,{numbers}")),
        )
        .unwrap();
        let run = regtab(&dir, &["diff", "sm83.json", "edited.json"]);
        assert_eq!(run.status, status, "{numbers}");
        assert!((run.stdout + &run.stderr).contains(said), "{numbers}");
    }
}
