//! `show`, `includes`, `completions` and the help.

use std::fs;

use crate::{TINY, assert_snapshot, directory, piped, regtab, snapshots};

#[test]
fn show_describes_one_register() {
    let dir = snapshots("generated");
    let show = |file, name| regtab(&dir, &["show", file, name]).output();
    let pages = ["ah", "A16", "Straddle", "cz", "zero"].map(|name| show("effects.td", name));
    assert_snapshot("cli", "show", &pages.join("\n"));
    assert_snapshot("cli", "show_fields", &show("odd_names.td", "Self"));
}

#[test]
fn show_suggests_a_name() {
    assert_snapshot(
        "cli",
        "unknown_register",
        &regtab(".", &["show", "x86_64", "raxx"]).failure(1),
    );
}

#[test]
fn show_draws_only_what_is_near_in_a_large_domain() {
    let bits =
        format!("{TINY} def W : Register<5000>; foreach i = 0...4999 in def B#i : Slice<W, i, i>;");
    assert_snapshot("cli", "show_large", &piped(".", &["show", "-", "b2500"], &bits).output());
}

#[test]
fn show_draws_every_register_of_a_shipped_target() {
    for name in regtab_lower::shipped_targets() {
        let drawing = regtab(".", &["show", name]).output();
        assert!(!drawing.contains("not drawn") && drawing.contains('['), "{drawing}");
    }
}

#[test]
fn includes_are_written_and_an_edit_is_kept() {
    let dir = directory(&[]);
    let path = dir.path().join("td/regtab/registers.td");
    for _ in 0..2 {
        regtab(&dir, &["includes", "td"]).output();
    }
    for (name, text) in regtab_lower::embedded_files() {
        assert_eq!(fs::read_to_string(dir.path().join("td").join(name)).unwrap(), text);
    }
    fs::write(&path, "edited").unwrap();
    assert!(regtab(&dir, &["includes", "td"]).failure(1).contains("--force"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "edited");
    regtab(&dir, &["includes", "td", "--force"]).output();
    assert!(fs::read_to_string(&path).unwrap().contains("class Register"));
}

#[test]
fn every_command_has_examples_and_completions() {
    let help = regtab(".", &["--help"]).output();
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"solve"));
    let script = regtab(".", &["completions", "fish"]).output();
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(regtab(".", &[command, "--help"]).output().contains("Example"), "{command}");
        assert!(script.contains(&format!("-a \"{command}\"")), "{command}");
    }
}
