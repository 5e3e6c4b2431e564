//! How every command finds its description, and reports on it.

use serde_json::Value;

use crate::{TINY, assert_snapshot, directory, piped, regtab};

#[test]
fn a_description_is_a_path_a_shipped_name_or_standard_input() {
    let dir = directory(&[("tiny.td", TINY), ("avr/unrelated", "")]);
    let from_path = regtab(&dir, &["solve", "tiny.td"]).output();
    assert_eq!(piped(&dir, &["solve", "-"], TINY).output(), from_path);
    assert!(regtab(&dir, &["solve", "avr"]).output().starts_with("avr:"));
    assert_snapshot("cli", "unknown_target", &regtab(&dir, &["solve", "x86_46"]).failure(1));
}

#[test]
fn every_listed_target_is_clean() {
    let list = regtab(".", &["targets"]).output();
    let names: Vec<_> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(names.contains(&"x86_64"));
    for name in names {
        assert_eq!(regtab(".", &["check", name]).output(), "");
    }
}

#[test]
fn includes_and_defines() {
    let main = "include \"tiny.td\"\n#ifdef MORE\ndef Extra : Register<1>;\n#endif\n";
    let dir = directory(&[("main.td", main), ("lib/tiny.td", TINY)]);
    assert!(!regtab(&dir, &["solve", "main.td", "-I", "lib"]).output().contains("extra"));
    assert!(regtab(&dir, &["solve", "-DMORE", "-Ilib", "main.td"]).output().contains("extra"));
}

#[test]
fn check_takes_any_tablegen() {
    assert_eq!(piped(".", &["check", "-"], "def Plain;").output(), "");
    piped(".", &["check", "-"], &format!("{TINY} def Lost : Alias<8>;")).failure(1);
}

#[test]
fn wrong_usage_exits_2() {
    for arguments in [
        &["solve"][..],
        &["resolve", "avr"],
        &["gen", "avr", "--check"],
        &["check", "avr", "--limit", "size=1"],
    ] {
        regtab(".", arguments).failure(2);
    }
}

#[test]
fn limits_can_be_set() {
    assert!(regtab(".", &["check", "avr", "--limit", "records=5"]).failure(1).contains("records"));
    let refusal = piped(".", &["check", "-", "--max-solver-steps", "0"], TINY).failure(1);
    assert_snapshot("cli", "out_of_solver_steps", &refusal);
}

#[test]
fn diagnostics_are_plain_off_a_terminal_and_json_on_request() {
    let faulty = format!("{TINY}def Lost : Alias<8>;");
    assert!(!piped(".", &["check", "-"], &faulty).failure(1).contains('\x1b'));
    assert!(piped(".", &["check", "-", "--color=always"], &faulty).failure(1).contains('\x1b'));
    let line = piped(".", &["check", "-", "--message-format=json"], &faulty).failure(1);
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap()["code"], "E0306");
}
