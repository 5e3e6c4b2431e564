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
fn an_option_of_solving_is_a_warning_where_nothing_is_solved() {
    let dir = directory(&[("tiny.td", TINY), ("plain.td", "def A;")]);
    for command in
        ["records tiny.td", "explain tiny.td A", "check plain.td", "diff plain.td plain.td"]
    {
        let command: Vec<_> = command.split(' ').collect();
        let without = regtab(&dir, &command).output();
        for option in [["--assume", "a=1"], ["--hw-mode", "Wide"], ["--dwarf-flavour", "1"]] {
            let run = regtab(&dir, &[&command[..], &option].concat());
            assert_eq!((run.status, &run.stdout), (0, &without));
            let expected = format!("warning[W0517]: `{}` has no effect", option[0]);
            assert!(run.stderr.contains(&expected), "{command:?}: {}", run.stderr);
        }
    }
}

#[test]
fn errors_come_before_warnings_and_the_rest_are_counted() {
    let said = |warnings: usize, errors: usize| -> Vec<Value> {
        let text = TINY.to_owned()
            + &"def : Slice<A, 3, 0> { let Dwarf = 1; }\n".repeat(warnings)
            + &"def : Equation<A, [AH]>;\n".repeat(errors);
        let run = piped(".", &["check", "-", "--message-format=json"], &text);
        let lines = run.failure((errors > 0).into());
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    for (warnings, errors, rest) in [
        (20, 0, None),
        (21, 0, Some("not shown: 1 more warning")),
        (25, 1, Some("not shown: 6 more warnings")),
        (2, 23, Some("not shown: 3 more errors and 2 more warnings")),
    ] {
        let said = said(warnings, errors);
        assert_eq!(said.len(), 20);
        assert_eq!(said.iter().filter(|it| it["severity"] == "error").count(), errors.min(20));
        let last_line = said[19]["help"].as_str().and_then(|help| help.lines().last());
        assert_eq!(last_line.filter(|line| line.starts_with("not shown")), rest);
    }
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
