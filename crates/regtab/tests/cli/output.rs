//! Output is whole or absent, and trouble in writing it is handled.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::{TINY, assert_snapshot, command, directory, regtab};

#[test]
fn no_command_writes_over_its_description() {
    let dir = directory(&[("tiny.td", TINY)]);
    for name in ["doc", "gen", "records", "solve"] {
        assert!(
            regtab(&dir, &[name, "tiny.td", "-o", "./tiny.td"]).failure(2).contains("is an input")
        );
    }
    assert_eq!(fs::read_to_string(dir.path().join("tiny.td")).unwrap(), TINY);
}

#[test]
fn only_a_saved_table_is_saved_over_itself() {
    let dir = directory(&[("cpu.td", "include \"tiny.json\""), ("tiny.json", TINY)]);
    let run = |arguments: &[&str]| regtab(&dir, &[&["solve"], arguments].concat());
    assert!(run(&["cpu.td", "--json", "-o", "tiny.json"]).failure(2).contains("is an input"));
    run(&["cpu.td", "--json", "-o", "saved"]).output();
    run(&["saved", "--json", "-o", "saved"]).output();
    assert!(run(&["saved", "-o", "saved"]).failure(2).contains("is an input"));
    assert_eq!(run(&["saved"]).output(), run(&["cpu.td"]).output());
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let dir = directory(&[("bad.td", "def A : Nothing;"), ("out.rs", "old")]);
    regtab(&dir, &["gen", "bad.td", "-o", "out.rs"]).failure(1);
    assert_eq!(fs::read_to_string(dir.path().join("out.rs")).unwrap(), "old");
    assert_eq!(fs::read_dir(&dir).unwrap().count(), 2);
}

#[test]
fn gen_leaves_a_fresh_file_alone() {
    let dir = directory(&[("tiny.td", TINY)]);
    let path = dir.path().join("out.rs");
    regtab(&dir, &["gen", "tiny.td", "-o", "out.rs"]).output();
    assert_eq!(fs::read_to_string(&path).unwrap(), regtab(&dir, &["gen", "tiny.td"]).output());
    File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    regtab(&dir, &["gen", "tiny.td", "-o", "out.rs"]).output();
    assert_eq!(fs::metadata(&path).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn check_tells_stale_from_fresh() {
    let dir = directory(&[("tiny.td", TINY)]);
    let check = || regtab(&dir, &["gen", "tiny.td", "-o", "out.rs", "--check"]);
    assert!(check().failure(3).contains("does not exist"));
    regtab(&dir, &["gen", "tiny.td", "-o", "out.rs"]).output();
    assert_eq!(check().output(), "");
    let fresh = fs::read(dir.path().join("out.rs")).unwrap();
    fs::write(dir.path().join("tiny.td"), TINY.replace("15, 8", "7, 0")).unwrap();
    assert_snapshot("cli", "stale", &check().failure(3));
    assert_eq!(fs::read(dir.path().join("out.rs")).unwrap(), fresh);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(".".as_ref(), &["solve", "avr"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    let output = command(".".as_ref(), &["solve", "avr"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_snapshot("cli", "full_disk", &String::from_utf8(output.stderr).unwrap());
}

#[test]
#[cfg(unix)]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let dir = directory(&[("tiny.td", TINY), ("real/out.txt", "old")]);
    let real = dir.path().join("real/out.txt");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real/out.txt", dir.path().join("link")).unwrap();
    regtab(&dir, &["solve", "tiny.td", "-o", "link"]).output();
    assert!(dir.path().join("link").is_symlink());
    assert!(fs::read_to_string(&real).unwrap().starts_with("tiny:"));
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
}
