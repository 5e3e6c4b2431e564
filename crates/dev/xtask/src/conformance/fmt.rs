//! `regtab fmt` on LLVM's own files: it keeps their meaning and most of their lines, and is quick.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use regtab_syntax::tablegen::{LexemeKind, lex};

use super::Options;
use crate::corpus::{self, Case};
use crate::tools::{self, Programs, output};

const MOST_PERCENT_CHANGED: f64 = 10.0;
const LEAST_PERCENT_RESTORED: f64 = 90.0;
const LEAST_SPEED_RATIO: f64 = 10.0;
/// clang-format would take minutes on all files.
const ONE_TIMED_IN: usize = 8;

/// The text of each `.td` file, by its path under some folder.
type Texts = BTreeMap<PathBuf, String>;

pub(super) fn run(options: &Options, programs: &Programs) -> Result<()> {
    let installed = tools::llvm_include_dir()?;
    let mut all = read(&installed)?;
    let cases = |top: &Path| corpus::files(top, &[top]);
    let mut counts =
        vec![check_tree("installed LLVM and MLIR files", &installed, &all, cases, programs)?];
    restore_indentation(&read(&installed.join("mlir"))?, programs)?;
    if let Some(checkout) = &options.llvm_src {
        let mut texts = read(checkout)?;
        texts.retain(|path, _| {
            path.starts_with("llvm/lib/Target") || path.starts_with("llvm/include")
        });
        counts.push(check_tree(
            "files of LLVM's targets",
            checkout,
            &texts,
            corpus::targets,
            programs,
        )?);
        all.extend(texts);
    }
    let share =
        percent(counts.iter().map(|count| count.0).sum(), counts.iter().map(|count| count.1).sum());
    println!("in all, {share:.1}% of the lines change");
    ensure!(share <= MOST_PERCENT_CHANGED, "that is over {MOST_PERCENT_CHANGED}%");
    let ratio = compare_speed(&all.into_iter().step_by(ONE_TIMED_IN).collect(), programs)?;
    // Without the targets our run takes some 30 ms, which any other process can double.
    if options.llvm_src.is_none() {
        println!("NOT CHECKED: the bound on speed, which needs `--llvm-src`");
        return Ok(());
    }
    ensure!(ratio >= LEAST_SPEED_RATIO, "that is under {LEAST_SPEED_RATIO} times");
    Ok(())
}

/// Formats a copy of the tree at `top`. Gives how many lines changed, and of how many.
fn check_tree(
    title: &str,
    top: &Path,
    texts: &Texts,
    cases: impl Fn(&Path) -> Result<Vec<Case>>,
    programs: &Programs,
) -> Result<(usize, usize)> {
    let copy = write(texts)?;
    output(fmt(programs).arg(copy.path()))?;
    let second = fmt(programs).arg("--check").arg(copy.path()).output()?;
    ensure!(
        second.status.success(),
        "a second run changes:\n{}",
        String::from_utf8_lossy(&second.stdout)
    );

    let mut accepted = 0;
    for (old, new) in cases(top)?.iter().zip(cases(copy.path())?) {
        let records = |case: &Case| case.command(programs.path("regtab-tblgen")).output();
        let (before, after) = std::thread::scope(|scope| {
            let before = scope.spawn(|| records(old));
            (records(&new), before.join().expect("it does not panic"))
        });
        let (before, after) = (before?, after?);
        let is_same = before.status == after.status && before.stdout == after.stdout;
        ensure!(is_same, "formatting changes the records of {}", old.name);
        accepted += usize::from(before.status.success());
    }
    ensure!(accepted > 0, "none of the {title} has records");

    let mut formatted = read(copy.path())?;
    // The includes of a checkout are much the same files as the installed ones.
    formatted.retain(|path, _| !path.starts_with("llvm/include"));
    let changed = formatted.iter().map(|(path, new)| changed_lines(&texts[path], new)).sum();
    let lines = formatted.keys().map(|path| texts[path].lines().count()).sum();
    println!(
        "{} {title}: {accepted} roots keep their records, and {:.1}% of {lines} lines change",
        formatted.len(),
        percent(changed, lines)
    );
    Ok((changed, lines))
}

/// Lines change in place, or are empty ones that are dropped.
fn changed_lines(old: &str, new: &str) -> usize {
    let mut new = new.lines().peekable();
    let is_blank = |line: &str| line.trim().is_empty();
    old.lines()
        .filter(|&old| new.next_if(|new| !is_blank(old) || is_blank(new)) != Some(old))
        .count()
}

fn restore_indentation(texts: &Texts, programs: &Programs) -> Result<()> {
    let copy = write(&texts.iter().map(|(path, text)| (path.clone(), strip(text))).collect())?;
    output(fmt(programs).arg(copy.path()))?;
    let (mut restored, mut indented) = (0, 0);
    for (path, formatted) in read(copy.path())? {
        for (was, is) in indents(&texts[&path]).into_iter().zip(indents(&formatted)) {
            indented += usize::from(!was.is_empty());
            restored += usize::from(!was.is_empty() && was.len() == is.len());
        }
    }
    let share = percent(restored, indented);
    println!("of {indented} indented statements in MLIR, {share:.1}% get their indentation back");
    ensure!(share >= LEAST_PERCENT_RESTORED, "that is under {LEAST_PERCENT_RESTORED}%");
    Ok(())
}

/// The indentation of each line that starts with a statement's keyword, or follows a `;`.
fn indents(text: &str) -> Vec<std::ops::Range<usize>> {
    const KEYWORDS: &str =
        "assert class def defm defset deftype defvar dump else foreach if let multiclass";
    let (mut found, mut line_start, mut previous) = (Vec::new(), Some(0), ";");
    for lexeme in lex(text) {
        let word = &text[lexeme.range.clone()];
        match lexeme.kind {
            LexemeKind::LineEnd => line_start = Some(lexeme.range.end),
            LexemeKind::Space => {}
            kind if kind.is_trivia() => line_start = None,
            _ => {
                let is_statement =
                    previous == ";" || KEYWORDS.split(' ').any(|keyword| keyword == word);
                found.extend(
                    line_start
                        .take()
                        .filter(|_| is_statement)
                        .map(|start| start..lexeme.range.start),
                );
                previous = word;
            }
        }
    }
    found
}

fn strip(text: &str) -> String {
    let (mut stripped, mut done) = (String::new(), 0);
    for indent in indents(text) {
        stripped.push_str(&text[done..indent.start]);
        done = indent.end;
    }
    stripped + &text[done..]
}

/// Each program formats a copy of its own in place, as one process. Gives their time over ours.
fn compare_speed(texts: &Texts, programs: &Programs) -> Result<f64> {
    let seconds = |command: &mut Command| -> Result<f64> {
        let copy = write(texts)?;
        let start = Instant::now();
        output(command.args(texts.keys()).current_dir(copy.path()))?;
        Ok(start.elapsed().as_secs_f64())
    };
    let theirs =
        seconds(tools::command("CLANG_FORMAT", "clang-format-22").args(["--style=LLVM", "-i"]))?;
    let ours = seconds(&mut fmt(programs))?;
    let ratio = theirs / ours;
    println!(
        "{} files take {ours:.2} s, and {theirs:.2} s in clang-format: {ratio:.0} times as long",
        texts.len()
    );
    Ok(ratio)
}

fn fmt(programs: &Programs) -> Command {
    let mut command = Command::new(programs.path("regtab"));
    command.arg("fmt");
    command
}

fn read(top: &Path) -> Result<Texts> {
    let text = |case: Case| {
        Ok((case.name.into(), String::from_utf8_lossy(&fs::read(case.file)?).into_owned()))
    };
    corpus::files(top, &[])?.into_iter().map(text).collect()
}

fn write(texts: &Texts) -> Result<tempfile::TempDir> {
    let top = tempfile::tempdir()?;
    for (path, text) in texts {
        let path = top.path().join(path);
        fs::create_dir_all(path.parent().unwrap_or(top.path()))?;
        fs::write(path, text)?;
    }
    Ok(top)
}

#[allow(clippy::cast_precision_loss, reason = "counts of lines are small")]
fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}

#[test]
fn statements_are_stripped_and_changes_counted() {
    let text = "def a {\n  let x = [{\n    let y;\n  }];\n  int z =\n    1;\n}\n";
    assert_eq!(strip(text), "def a {\nlet x = [{\n    let y;\n  }];\nint z =\n    1;\n}\n");
    assert_eq!(changed_lines("a\n\n\n b\nc\n", "a\n\nb\nc\n"), 2);
}
