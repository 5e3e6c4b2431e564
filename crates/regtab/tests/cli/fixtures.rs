//! Each `.td` file in a folder of snapshots is a test.

use std::fs;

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

pub(crate) fn each_fixture(subject: &str, arguments: &[&str], check: impl Fn(&str, Run)) {
    let dir = snapshots(subject);
    let files =
        fs::read_dir(&dir).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut fixtures: Vec<_> =
        files.filter_map(|file| Some(file.strip_suffix(".td")?.to_owned())).collect();
    fixtures.sort();
    assert!(!fixtures.is_empty());
    for name in fixtures {
        check(&name, regtab(&dir, &[arguments, &[&format!("{name}.td")]].concat()));
    }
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
