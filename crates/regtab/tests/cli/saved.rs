//! Saved tables in place of descriptions, and `--assume`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::fixtures::files;
use crate::{TINY, assert_snapshot, directory, piped, regtab, snapshots};

const BANKED: &str = r#"
include "regtab/machine.td"
def Cpu : Target<"cpu">;
def PSW : Register<8>;
def Mode : Slice<PSW, 1, 0>;
def User : Register<16>;
def Fast : Register<16>;
def SP : Select<Mode, [When<[1, 2], Fast>], User>;
def SPL : Slice<SP, 7, 0>;
"#;

#[test]
fn a_saved_table_gives_the_bytes_that_its_description_does() {
    let mut descriptions = vec![PathBuf::from("z80"), "x86".into()];
    descriptions
        .extend(["solved", "generated", "llvm"].into_iter().flat_map(|dir| files(dir, "td")));
    let (dir, include) = (directory(&[]), snapshots("llvm").join("include"));
    for description in &descriptions {
        let run = |command: &[&str], input: &Path| {
            let paths = [input, &include].map(|path| path.to_str().unwrap());
            let run = regtab(&dir, &[command, &[paths[0], "-I", paths[1]]].concat());
            assert_eq!(run.status, 0, "{}: {}", description.display(), run.stderr);
            run.stdout
        };
        run(&["solve", "--json", "-o", "saved.json"], description);
        for command in [&["solve"][..], &["solve", "--json"], &["gen"], &["doc"]] {
            let same = run(command, description) == run(command, "saved.json".as_ref());
            assert!(same, "`{command:?}` differs for {}", description.display());
        }
    }
}

/// The release wrote both files of each pair.
#[test]
fn released_tables_still_open() {
    for path in files("released-tables", "json") {
        let run = |command: &[&str]| regtab(".", &[command, &[path.to_str().unwrap()]].concat());
        assert_eq!(
            run(&["solve"]).output(),
            fs::read_to_string(path.with_extension("txt")).unwrap()
        );
        let warned = |command: &[&str]| {
            let run = run(command);
            assert_eq!((run.status, run.stderr.matches("[W0330]").count()), (0, 1));
            run.stdout
        };
        assert!(warned(&["gen"]).contains("pub enum Reg"));
        let [old, new] = [fs::read_to_string(&path).unwrap(), warned(&["solve", "--json"])];
        let [old, new] = [old, new].map(|text| serde_json::from_str::<Value>(&text).unwrap());
        assert!(holds(&new, &old), "{} has lost something", path.display());
    }
}

#[test]
fn a_saved_table_may_be_piped_but_has_no_records() {
    let dir = directory(&[("tiny.td", TINY)]);
    let saved = regtab(&dir, &["solve", "tiny.td", "--json"]).output();
    assert_eq!(piped(&dir, &["check", "-"], &saved).output(), "");
    assert!(piped(&dir, &["gen", "-"], &saved).output().contains("pub enum Reg"));
    assert!(piped(&dir, &["show", "-", "ah"], &saved).output().contains("a[15:8]"));
    fs::write(dir.path().join("tiny.json"), &saved).unwrap();
    assert!(regtab(&dir, &["records", "tiny.json"]).failure(1).contains("[E0325]"));
    let damaged = saved.replace(r#""bits":8"#, r#""bits":9"#);
    assert_snapshot("cli", "damaged_table", &piped(&dir, &["gen", "-"], &damaged).failure(1));
}

#[test]
fn an_assumption_gives_a_plain_table() {
    let plain = BANKED.replace("Select<Mode, [When<[1, 2], Fast>], User>", "Concat<[Fast]>");
    let dir = directory(&[("banked.td", BANKED), ("plain.td", &plain)]);
    regtab(&dir, &["solve", "banked.td", "--json", "-o", "banked.json"]).output();
    for (input, assumed) in [("banked.td", "mode=2"), ("banked.json", "PSW=0b1101")] {
        let saved = regtab(&dir, &["solve", input, "--json", "--assume", assumed]).output();
        assert_eq!(serde_json::from_str::<Value>(&saved).unwrap()["format"], json!(1));
        assert_eq!(piped(&dir, &["diff", "-", "plain.td"], &saved).output(), "");
        assert!(!regtab(&dir, &["gen", input, "--assume", assumed]).output().contains("v2"));
    }
    assert!(regtab(&dir, &["gen", "banked.td"]).output().contains("v2::table("));
}

#[test]
fn bad_assumptions_are_refused() {
    let refusal = |assumed: &[&str], status| {
        let flags = assumed.iter().flat_map(|each| ["--assume", each]);
        let arguments: Vec<_> = ["check", "-"].into_iter().chain(flags).collect();
        piped(".", &arguments, BANKED).failure(status)
    };
    let faulty = [&["mod=1"][..], &["mode=4"], &["user=1"], &["sp=1"], &["mode=1", "psw=2"]];
    assert_snapshot("cli", "bad_assumptions", &faulty.map(|each| refusal(each, 1)).join("\n"));
    for malformed in ["mode", "=1", "mode=", "mode=x", "mode=-1"] {
        assert!(refusal(&[malformed], 2).contains("such as"));
    }
}

#[test]
fn banks_are_compared() {
    let new = BANKED
        .replace("[1, 2], Fast", "[1, 3], Fast")
        .replace("PSW : Register<8>", "PSW : Register<8>, Reset<3>, Writable<0x0f>");
    let new = new + "def : Slice<PSW, 7, 6> { let Roles = [ConstantZero]; }";
    let dir = directory(&[("old.td", BANKED), ("new.td", &new)]);
    let run = regtab(&dir, &["diff", "old.td", "new.td", "--tables"]);
    assert_eq!(run.status, 3);
    assert_snapshot("cli", "diff_banks", &run.stdout);
    let reordered =
        BANKED.replace("When<[1, 2], Fast>", "When<[2], Fast>, When<[0], User>, When<[1], Fast>");
    assert_eq!(piped(&dir, &["diff", "old.td", "-", "--tables"], &reordered).output(), "");
}

/// Whether `new` is `old` with at most some keys added.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}
