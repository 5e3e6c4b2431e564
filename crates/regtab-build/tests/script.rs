//! A build script as cargo sees it. This program runs itself as one.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use regtab_build::{Config, Error};
use regtab_diagnostics::Diagnostic;

const MAIN: &str = r#"include "regtab/registers.td"
def Cpu : Target<"cpu">;
include "beside.td"
include "shared.td"
#ifdef LOUD
dump "hello";
#endif
"#;

fn main() -> Result<(), Error> {
    let config = Config::new().include_dir("lib");
    match std::env::var("SCRIPT").as_deref() {
        Ok("plain") => return config.compile("td/cpu.td"),
        Ok("loud") => return config.define("LOUD").out_file("more/loud.rs").compile("td/cpu.td"),
        Ok("saved") => return regtab_build::compile("td/cpu.json"),
        Ok("records") => return config.write_records("Register").compile("td/cpu.td"),
        Ok("misspelt") => return config.write_records("Regster").compile("td/cpu.td"),
        _ => {}
    }
    let checks = [
        cargo_hears_of_every_file_read,
        the_file_is_written_only_on_change,
        a_failure_shows_the_line_and_keeps_the_old_file,
        warnings_reach_cargo,
        warnings_come_with_source_in_memory,
        a_saved_table_compiles_as_its_description_does,
        records_are_written_on_request,
        a_missing_out_dir_is_an_error,
    ];
    for check in checks {
        let dir = tempfile::tempdir().unwrap();
        let files =
            [("td/cpu.td", MAIN), ("td/beside.td", "def A : Register<8>;"), ("lib/shared.td", "")];
        for (name, text) in files {
            let path = dir.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        check(dir.path());
    }
    Ok(())
}

fn cargo_hears_of_every_file_read(dir: &Path) {
    let said = run(script(dir, "plain")).unwrap().replace('\\', "/");
    let mut files: Vec<_> =
        said.lines().map(|line| line.strip_prefix("cargo:rerun-if-changed=")).collect();
    files.sort_unstable();
    assert_eq!(files, ["lib/shared.td", "td/beside.td", "td/cpu.td"].map(Some));
}

fn a_saved_table_compiles_as_its_description_does(dir: &Path) {
    let reader = regtab_lower::Reader::new().include_dir(dir.join("lib"));
    let target = reader.target(dir.join("td/cpu.td")).unwrap();
    fs::write(dir.join("td/cpu.json"), target.owned().to_json()).unwrap();
    assert_eq!(run(script(dir, "saved")).unwrap(), "cargo:rerun-if-changed=td/cpu.json\n");
    let source = fs::read_to_string(dir.join("out/cpu.rs")).unwrap();
    assert_eq!(source, regtab_build::emit(&target).unwrap());
}

fn records_are_written_on_request(dir: &Path) {
    assert!(run(script(dir, "misspelt")).unwrap_err().contains("no class `Regster`"));
    assert!(!dir.join("out/cpu.rs").exists());
    run(script(dir, "records")).unwrap();
    assert!(fs::read_to_string(dir.join("out/cpu.records")).unwrap().starts_with("def A {"));
}

fn the_file_is_written_only_on_change(dir: &Path) {
    let path = dir.join("out/cpu.rs");
    run(script(dir, "plain")).unwrap();
    File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    fs::write(dir.join("lib/shared.td"), "// Only a comment.").unwrap();
    run(script(dir, "plain")).unwrap();
    assert_eq!(fs::metadata(&path).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    fs::write(dir.join("lib/shared.td"), "def Added : Register<8>;").unwrap();
    run(script(dir, "plain")).unwrap();
    assert!(fs::read_to_string(&path).unwrap().contains("Self::Added"));
}

fn a_failure_shows_the_line_and_keeps_the_old_file(dir: &Path) {
    run(script(dir, "plain")).unwrap();
    let old = fs::read(dir.join("out/cpu.rs")).unwrap();
    fs::write(dir.join("lib/shared.td"), "def Lost : Alias<8>;").unwrap();
    assert!(run(script(dir, "plain")).unwrap_err().contains("def Lost : Alias<8>;\n"));
    assert_eq!(fs::read(dir.join("out/cpu.rs")).unwrap(), old);
}

fn warnings_reach_cargo(dir: &Path) {
    let said = run(script(dir, "loud")).unwrap();
    assert!(said.lines().all(|line| line.starts_with("cargo:")), "{said}");
    assert!(said.lines().any(|line| line.starts_with("cargo:warning=") && line.contains("hello")));
    assert!(dir.join("out/more/loud.rs").is_file());
}

fn warnings_come_with_source_in_memory(dir: &Path) {
    let config = Config::new().include_dir(dir.join("lib"));
    let codes = |path: &Path| {
        let (source, warnings) = config.generate_with_warnings(path).unwrap();
        assert_eq!(source, config.generate(path).unwrap());
        warnings.diagnostics().iter().map(Diagnostic::code).collect::<Vec<_>>()
    };
    assert_eq!(codes(&dir.join("td/cpu.td")), [""; 0]);
    assert_eq!(codes("../../snapshots/released-tables/z80.json".as_ref()), ["W0330"]);
}

fn a_missing_out_dir_is_an_error(dir: &Path) {
    let mut script = script(dir, "plain");
    script.env_remove("OUT_DIR");
    insta::with_settings!({ snapshot_path => "../../../snapshots/cli", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("no_out_dir", run(script).unwrap_err());
    });
}

fn script(dir: &Path, name: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.current_dir(dir).env("SCRIPT", name).env("OUT_DIR", dir.join("out"));
    command
}

/// Standard output on success, and else standard error.
fn run(mut script: Command) -> Result<String, String> {
    let output = script.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    if output.status.success() { Ok(stdout) } else { Err(stderr) }
}
