//! Each `.td` or `.ir` file in a folder of snapshots is a test.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::{Run, assert_snapshot, regtab, snapshots};

#[test]
fn solved_tables() {
    each_fixture("solved", &["solve"], |name, run| assert_snapshot("solved", name, &run.output()));
}

#[test]
fn solved_tables_in_json() {
    each_fixture("solved", &["solve", "--json"], |name, run| {
        let text = run.output();
        check_units_are_origins(&serde_json::from_str(&text).unwrap());
        assert_snapshot("solved", &format!("{name}.json"), &text);
    });
}

#[test]
fn generated_source() {
    each_fixture("generated", &["gen"], |name, run| {
        assert_snapshot("generated", name, &run.output());
    });
}

#[test]
fn diagnostics() {
    each_fixture("diagnostics-registers", &["gen"], |name, run| {
        let text = run.failure(1);
        assert!(!text.contains("regtab/registers.td:"), "the vocabulary is blamed:\n{text}");
        assert_snapshot("diagnostics-registers", name, &text);
    });
}

/// The files of a folder of snapshots that have this extension, in order. There must be some.
pub(crate) fn files(subject: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(snapshots(subject)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| path.extension() == Some(extension.as_ref())).collect();
    paths.sort();
    assert!(!paths.is_empty(), "{subject} has no .{extension} file");
    paths
}

/// Runs one command on each `.td` file. `check` gets the file's stem.
pub(crate) fn each_fixture(subject: &str, arguments: &[&str], check: impl Fn(&str, Run)) {
    for path in files(subject, "td") {
        check(stem(&path), run_on(&path, arguments));
    }
}

/// Runs each file with the command in its first line, and takes a snapshot of what `shown` gives.
pub(crate) fn each_command(subject: &str, extension: &str, shown: impl Fn(&str, Run) -> String) {
    for path in files(subject, extension) {
        let text = fs::read_to_string(&path).unwrap();
        let command = text.lines().next().unwrap().strip_prefix("// regtab ").unwrap();
        let run = run_on(&path, &command.split(' ').collect::<Vec<_>>());
        assert_snapshot(subject, stem(&path), &shown(stem(&path), run));
    }
}

/// All that a run printed. It must give the code that starts `name`, and fail just if that is an error.
pub(crate) fn with_code(name: &str, run: Run) -> String {
    let (code, _) = name.split_once('_').unwrap();
    assert!(run.stderr.contains(&format!("[{code}]")), "{name} lacks its code:\n{}", run.stderr);
    if code.starts_with('E') {
        return run.failure(1);
    }
    assert_eq!(run.status, 0, "{name}: {}", run.stderr);
    run.stderr + &run.stdout
}

fn run_on(file: &Path, arguments: &[&str]) -> Run {
    let name = file.file_name().unwrap().to_str().unwrap();
    regtab(file.parent().unwrap(), &[arguments, &[name]].concat())
}

fn stem(file: &Path) -> &str {
    file.file_stem().unwrap().to_str().unwrap()
}

/// A register's units, its origin and its width must all speak of the same bits.
fn check_units_are_origins(table: &Value) {
    let bits = |slices: Vec<&Value>| {
        let each = |slice: &Value| {
            let range = slice["lo"].as_u64().unwrap()..=slice["hi"].as_u64().unwrap();
            range.map(|bit| (slice["register"].to_string(), bit)).collect::<Vec<_>>()
        };
        let mut bits: Vec<_> = slices.into_iter().flat_map(each).collect();
        bits.sort();
        bits
    };
    for register in table["registers"].as_array().unwrap() {
        let units: Vec<usize> = serde_json::from_value(register["units"].clone()).unwrap();
        let origin = bits(register["origin"].as_array().unwrap().iter().collect());
        assert_eq!(bits(units.into_iter().map(|unit| &table["units"][unit]).collect()), origin);
        assert_eq!(register["bits"], json!(origin.len()));
    }
}
