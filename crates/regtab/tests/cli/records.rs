//! `regtab records` and `regtab explain`.
//!
//! `cargo xtask conformance` holds the fixtures of `snapshots/records` to `llvm-tblgen`.

use std::fs;

use crate::fixtures::each_fixture;
use crate::{assert_snapshot, directory, piped, regtab, snapshots};

const CELLS: &str = r#"
class Size<int n> { int Bits = n; }
class Cell<int n> { Size S = Size<n>; string Own = NAME; bits<4> Code = 0; }
class Wide : Cell<16> { let Code{3} = 1; }
multiclass Pair { foreach i = 0...1 in def _#i : Wide { let Code{0} = i; } }
let Own = "outer" in defm P : Pair;
def A : Cell<8>;
def : Cell<4>;
defm : Pair;
"#;

#[test]
fn expanded_records() {
    for subject in ["records", "records-differences"] {
        each_fixture(subject, &["records"], |name, run| {
            assert_snapshot(subject, name, &run.output());
        });
    }
}

#[test]
fn json() {
    let text = regtab(snapshots("records"), &["records", "--json", "open_fields.td"]).output();
    assert_snapshot("records", "open_fields.json", &text);
}

/// A fixture's name starts with the code that it shows.
#[test]
fn diagnostics() {
    each_fixture("diagnostics-tablegen", &["check"], |name, run| {
        let text = run.failure(name.starts_with('E').into());
        assert!(text.contains(&format!("[{}]", &name[..5])), "{name}:\n{text}");
        assert_snapshot("diagnostics-tablegen", name, &text);
    });
}

#[test]
fn filters_choose_defs() {
    let chosen = |filters: &[&str]| {
        let text = piped(".", &[&["records", "-"], filters].concat(), CELLS).output();
        let names = text.lines().filter_map(|line| line.strip_prefix("def ")?.split(' ').next());
        names.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(chosen(&["--def", "P_?"]), "P_0 P_1");
    assert_eq!(chosen(&["--def", "A", "--def", "*_1", "--class", "Cell"]), "A P_1 anonymous_4_1");
    assert_eq!(chosen(&["--class", "Size"]), "anonymous_0 anonymous_1 anonymous_3");
    for (flag, slip, meant) in [("--class", "Wyde", "`Wide`"), ("--def", "P_00", "`P_0`")] {
        assert!(piped(".", &["records", "-", flag, slip], CELLS).failure(1).contains(meant));
    }
}

#[test]
fn the_stable_form_ignores_unrelated_edits() {
    let edited = format!("class Other<int n> {{ int N = n; }}\ndef : Other<Other<1>.N>;\n{CELLS}");
    let dir = directory(&[
        ("old.td", CELLS),
        ("new.td", &edited),
        ("changed.td", &CELLS.replace("<16>", "<32>")),
    ]);
    for format in [&[][..], &["--json"]] {
        let stable = |file| {
            regtab(&dir, &[&["records", file, "--class", "Cell", "--stable"], format].concat())
                .output()
        };
        let old = stable("old.td");
        assert!(!old.contains("anonymous_") && !old.contains(".td"), "{old}");
        assert_eq!(old, stable("new.td"));
        assert_ne!(old, stable("changed.td"));
    }
    assert_snapshot(
        "cli",
        "records_stable",
        &regtab(&dir, &["records", "old.td", "--class", "Cell", "--stable"]).output(),
    );
}

#[test]
fn explain() {
    let dir = directory(&[("cells.td", CELLS)]);
    let explain = |subject| regtab(&dir, &["explain", "cells.td", subject]);
    let text =
        ["P_1", "P_1.Code", "P_1.Own", "anonymous_1"].map(|subject| explain(subject).output());
    assert_snapshot("cli", "explain", &text.join("\n---\n"));
    assert!(explain("P_1.Coed").failure(1).contains("`Code`"));
    assert!(explain("P_11.Code").failure(1).contains("`P_1`"));
}

#[test]
fn files_as_people_save_them_give_the_same_records() {
    let clean = "#ifndef G\n#define G\ndef a {\n  code c = [{é\n€}];\n}\n#endif\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{clean}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let windows_1252 =
        clean.chars().map(|c| if c == '€' { 0x80 } else { u8::try_from(c).unwrap() }).collect();
    let variants: [Vec<u8>; 7] = [
        format!("\u{FEFF}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.trim_end().into(),
        clean.replace(' ', "\t").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows_1252,
    ];
    let dir = directory(&[("main.td", "include \"saved.td\"")]);
    for (index, bytes) in variants.into_iter().enumerate() {
        fs::write(dir.path().join("saved.td"), bytes).unwrap();
        for file in ["saved.td", "main.td"] {
            let run = regtab(&dir, &["records", file, "--def", "a"]);
            assert_eq!(run.stdout, "def a {\n  code c = [{é\n€}];\n}\n", "variant {index}");
            assert_eq!(run.stderr.contains("W0001"), index == 6, "variant {index}");
        }
    }
}
