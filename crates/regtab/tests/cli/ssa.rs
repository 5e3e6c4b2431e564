//! `regtab ssa`. Each `.ir` fixture is a test, and its first line is the command.

use crate::fixtures::{each_command, with_code};
use crate::{directory, piped, regtab};

#[test]
fn listings() {
    each_command("ssa", "ir", |_, run| run.output());
}

#[test]
fn diagnostics() {
    each_command("diagnostics-ir", "ir", |name, run| {
        let text = with_code(name, run);
        assert_eq!(text.matches("warning[").count(), usize::from(name.starts_with('W')), "{text}");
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
