//! `regtab ssa`. Each `.ir` fixture is a test, and its first line is the command.

use std::fs;

use crate::{Run, assert_snapshot, directory, piped, regtab, snapshots};

#[test]
fn listings() {
    each_program("ssa", |_, run| run.output());
}

#[test]
fn diagnostics() {
    each_program("diagnostics-ir", |name, run| {
        let (code, _) = name.split_once('_').unwrap();
        let is_warning = code.starts_with('W');
        let text =
            if is_warning && run.status == 0 { run.stderr + &run.stdout } else { run.failure(1) };
        let count = |pattern: &str| text.matches(pattern).count();
        assert!(count(&format!("[{code}]")) > 0, "{name} does not give its code:\n{text}");
        assert_eq!(count("warning["), usize::from(is_warning), "{text}");
        text
    });
}

#[test]
fn another_convention() {
    let run = |name| {
        piped(".", &["ssa", "x86_64", "-", "--convention", name], "fn f() { call g(); return rsi }")
    };
    assert!(run("SysV").output().contains("rsi_1 = UNDEF()"));
    assert!(run("win64").output().contains("def rsi"));
    assert!(run("Win46").failure(2).contains("did you mean `Win64`?"));
}

#[test]
fn files_that_cannot_be_read() {
    let dir = directory(&[]);
    assert!(
        regtab(&dir, &["ssa", "x86", "absent.ir"]).failure(1).contains("cannot read `absent.ir`")
    );
    assert!(regtab(&dir, &["ssa", "-", "-"]).failure(2).contains("cannot both be standard input"));
}

pub(crate) fn each_program(subject: &str, shown: impl Fn(&str, Run) -> String) {
    let dir = snapshots(subject);
    let mut paths: Vec<_> =
        fs::read_dir(&dir).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension() == Some("ir".as_ref()));
    paths.sort();
    assert!(!paths.is_empty());
    for path in paths {
        let (text, file) =
            (fs::read_to_string(&path).unwrap(), path.file_name().unwrap().to_str().unwrap());
        let command = text.lines().next().unwrap().strip_prefix("// regtab ").unwrap();
        let arguments: Vec<_> = command.split(' ').chain([file]).collect();
        let name = file.trim_end_matches(".ir");
        assert_snapshot(subject, name, &shown(name, regtab(&dir, &arguments)));
    }
}
