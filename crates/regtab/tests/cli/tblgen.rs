//! `regtab-tblgen`, under `llvm-tblgen`'s flags.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use crate::{Run, directory, snapshots};

const FILES: [(&str, &str); 3] = [
    ("main.td", "include \"z z.td\"\ninclude \"a.td\"\n#ifdef MORE\ndef r1 : R<0>;\n#endif\n"),
    ("lib/z z.td", "class R<int unused>;"),
    ("lib/a.td", "def r10 : R<0>; def r9 : R<0>;"),
];

fn tblgen(dir: impl AsRef<Path>, arguments: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_regtab-tblgen"));
    if let Ok(input) = File::open(dir.as_ref().join("main.td")) {
        command.stdin(input);
    }
    Run::of(command.current_dir(&dir).args(arguments.split(' ')).output().unwrap())
}

#[test]
fn flags_have_several_spellings() {
    let dir = directory(&FILES);
    for arguments in [
        "main.td -I lib -D MORE --print-enums --class R --no-warn-on-unused-template-args",
        "-Ilib -DMORE -print-enums -class=R -no-warn-on-unused-template-args=true main.td",
        "-I=lib -D=MORE -dump-json -print-enums -class R -no-warn-on-unused-template-args -o - -",
        "--I lib -DMORE -print-enums --class=R --no-warn-on-unused-template-args --time-phases=0 --long-string-literals=0",
    ] {
        assert_eq!(tblgen(&dir, arguments).output(), "r1, r9, r10, \n", "{arguments}");
    }
}

#[test]
fn warnings_and_times_go_to_standard_error() {
    let stderr = tblgen(directory(&FILES), "main.td -Ilib -null-backend -time-phases").failure(0);
    assert!(stderr.contains("`unused`") && stderr.contains("Parse, build records"), "{stderr}");
}

#[test]
fn sets_are_expanded() {
    let expected = "All = [ e0 e1 e2 e3 e4 e5 ]\nS1 = [ e2 e1 e5 e3 x0A ]\nS2 = [ e1 e2 e3 ]\n\
                    S3 = [ e4 e0 e1 e2 e3 ]\nS10 = [ e0 e3 e2 e1 e4 ]\n";
    assert_eq!(tblgen(snapshots("records"), "sets.td --print-sets").output(), expected);
}

#[test]
fn the_depfile_lists_what_was_read() {
    let dir = directory(&FILES);
    tblgen(&dir, "main.td -Ilib -o out.txt -d out.d").failure(0);
    assert_eq!(
        fs::read_to_string(dir.path().join("out.d")).unwrap(),
        "out.txt: main.td lib/a.td lib/z\\ z.td\n"
    );
    tblgen(&dir, "main.td -Ilib -d out.d").failure(2);
}

/// These rules were tried in GNU Make 4.3, and all but the last in Ninja 1.11.
#[cfg(unix)]
#[test]
fn the_depfile_escapes_what_make_would_misread() {
    let dir = directory(&[("a=b.td", "include \"c:$#.td\""), ("c:$#.td", ""), ("e=f.td", "")]);
    for (arguments, rule) in [
        ("-o x:y", "x\\:y:\n"),
        ("a=b.td -o out", "out: c\\:$$\\#.td a=b.td\n"),
        ("e=f.td -o o=t", "o$(strip =)t: e$(strip =)f.td\n"),
    ] {
        tblgen(&dir, &format!("{arguments} -d out.d")).failure(0);
        assert_eq!(fs::read_to_string(dir.path().join("out.d")).unwrap(), rule);
    }
}

/// As `llvm-tblgen-22` prints it.
#[test]
fn detailed_records_say_where_each_field_is_from() {
    let text = "defvar v = [1];\nclass A<int n> {\n int x = n;\n int y = 0; }\nclass B : A<1>;\n\
                multiclass M { def _m : B {\n let y = 2; } }\ndefm d : M;\n";
    let printed =
        tblgen(directory(&[("in/a.td", text)]), "in/a.td --print-detailed-records").output();
    for part in [
        "DETAILED RECORDS for file in/a.td\n",
        "Global Variables (1) --------------------\n\nv = [1]\n",
        "\nA  |a.td:2|\n  Template args:\n    int A:n = ?  |a.td:2|\n  Superclasses: (none)\n",
        "\nd_m  |a.td:6|\n  Defm sequence: |a.td:8| |a.td:6|\n  Superclasses: (A) B\n  Fields:\n    \
         int x = 1  |a.td:3|\n    int y = 2  |a.td:7|\n",
    ] {
        assert!(printed.contains(part), "{part}\nis not in\n{printed}");
    }
}

#[test]
fn response_files_hold_arguments() {
    let dir = directory(&[
        ("a b/in.td", "class R; def r : R;"),
        ("outer", "\u{FEFF}-I \"\" 'a b/in.td'\r\n@inner"),
        ("inner", "-print-enums\t-class \"R\""),
        ("loop", "@loop"),
        ("loop-among-others", "@none @none @loop-among-others"),
    ]);
    assert_eq!(tblgen(&dir, "@outer").output(), "r, \n");
    for name in ["@loop", "@loop-among-others"] {
        assert!(tblgen(&dir, name).failure(2).contains("names itself"));
    }
    assert!(tblgen(&dir, "@none").failure(1).contains("cannot read `@none`"));
}

#[test]
fn colour_is_a_switch_or_a_choice() {
    let dir = directory(&FILES);
    for (flags, has_colour) in
        [("--color", true), ("-color=1", true), ("--color=false", false), ("--color never", false)]
    {
        let stderr = tblgen(&dir, &format!("{flags} main.td")).failure(1);
        assert_eq!(stderr.contains('\x1b'), has_colour, "{flags}");
    }
}

#[test]
fn old_pastes_are_refused_with_advice() {
    let stderr = tblgen(snapshots("diagnostics-tablegen"), "W0013_old_paste.td").failure(1);
    assert_eq!(stderr.matches("help: remove this `#`").count(), 3, "{stderr}");
}

#[test]
fn an_output_is_replaced_only_by_a_better_one() {
    let dir = directory(&FILES);
    let out = dir.path().join("out.txt");
    let is_touched = |old: &str, arguments: &str, status| {
        fs::write(&out, old).unwrap();
        File::options()
            .write(true)
            .open(&out)
            .unwrap()
            .set_modified(SystemTime::UNIX_EPOCH)
            .unwrap();
        tblgen(&dir, &format!("main.td --print-enums --class R -o out.txt {arguments}"))
            .failure(status);
        fs::metadata(&out).unwrap().modified().unwrap() != SystemTime::UNIX_EPOCH
    };
    assert!(is_touched("r9, r10, \n", "-Ilib", 0));
    assert!(!is_touched("r9, r10, \n", "-Ilib --write-if-changed", 0));
    for stale in ["r9, ", "r9, r10, \nmore", "r8, r10, \n"] {
        assert!(is_touched(stale, "-Ilib --write-if-changed", 0));
        assert_eq!(fs::read_to_string(&out).unwrap(), "r9, r10, \n");
    }
    assert!(!is_touched("old", "-Inowhere", 1));
}

#[test]
fn no_output_replaces_an_input_or_the_other_output() {
    let files = [&FILES[..], &[("flags", "main.td -Ilib")]].concat();
    let dir = directory(&files);
    for (outputs, reason) in [
        ("-o ./main.td", "`./main.td` is an input"),
        ("-o lib/a.td --write-if-changed", "`lib/a.td` is an input"),
        ("-o out -d lib/../main.td", "is an input"),
        ("-o out -d lib/a.td", "is an input"),
        ("-o flags", "`flags` is an input"),
        ("-o out -d lib/../out", "another file"),
    ] {
        let said = tblgen(&dir, &format!("@flags {outputs}")).failure(2);
        assert!(said.contains(reason), "{outputs}: {said}");
    }
    for (name, text) in files {
        assert_eq!(fs::read_to_string(dir.path().join(name)).unwrap(), text);
    }
    assert!(!dir.path().join("out").exists());
    #[cfg(unix)]
    assert_eq!(tblgen(&dir, "/dev/null -o /dev/null -d /dev/null").output(), "");
}

#[test]
fn refusals_say_what_would_do() {
    let dir = directory(&FILES);
    assert!(
        tblgen(&dir, "main.td -gen-register-info")
            .failure(2)
            .contains("--print-records, --dump-json")
    );
    assert!(
        tblgen(&dir, "main.td -Ilib -print-enums -class=Q").failure(1).contains("no class `Q`")
    );
    assert!(tblgen(&dir, "main.td -Ilib -DMORE=1").failure(1).contains("E0012"));
}
