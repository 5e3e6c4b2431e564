//! Compiles every C header with gcc and clang, and compares what it does with the Rust.
//!
//! `cargo xtask conformance --only c` runs it. Its argument is a directory to work in.

#![expect(clippy::print_stdout, reason = "reporting is this program's job")]

mod script;

use std::error::Error;
use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, thread};

use regtab_register_files::{GENERATED, Subject, subjects};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const STEPS: usize = 4000;
const DRIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/bin/compare-c/driver.c");
const WARNINGS: &[&str] = &["-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Wshadow", "-Werror"];

/// A compiler, and the options that choose its language.
const COMPILERS: [(&str, &[&str]); 4] = [
    ("gcc", &["-xc", "-std=c99"]),
    ("clang-22", &["-xc", "-std=c99"]),
    ("g++", &["-xc++", "-std=c++17"]),
    ("clang++-22", &["-xc++", "-std=c++17"]),
];

fn main() -> Result<()> {
    let dir = PathBuf::from(env::args_os().nth(1).ok_or("name a directory to work in")?);
    fs::create_dir_all(&dir)?;
    check_all_in_one_program(&dir)?;
    // Each thread takes every other subject, and the subjects take the compilers in turn.
    let half = |start| -> Result<()> {
        for (index, mut file) in subjects().enumerate().skip(start).step_by(2) {
            compare(&mut *file, index % COMPILERS.len(), &dir)?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let other = scope.spawn(|| half(1));
        half(0).and(other.join().map_err(|_| "a comparison panicked")?)
    })?;
    println!(
        "{} headers agree with Rust on their tables, and on {STEPS} accesses each",
        subjects().count()
    );
    Ok(())
}

fn check_all_in_one_program(dir: &Path) -> Result<()> {
    let (path, mut text) = (dir.join("all.c"), String::new());
    for file in subjects().chain(subjects()) {
        writeln!(text, "#include \"{}.h\"", file.name())?;
    }
    fs::write(&path, text)?;
    for compiler in 0..COMPILERS.len() {
        run(command(compiler).arg("-fsyntax-only").arg(&path))?;
    }
    println!("all the headers are clean in one program, as C99 and as C++17, in gcc and clang");
    Ok(())
}

fn compare(file: &mut dyn Subject, compiler: usize, dir: &Path) -> Result<()> {
    let (name, script) = (file.name(), script::script(file, STEPS));
    let (program, input) = (dir.join(name), dir.join(format!("{name}.input")));
    fs::write(&input, script.input)?;
    let checks =
        ["-fsanitize=bounds,shift,signed-integer-overflow", "-fsanitize-undefined-trap-on-error"];
    let glue = format!("-DGLUE=\"{name}.glue.h\"");
    // Some warnings come only with optimisation, which takes long for the large targets.
    let level = if file.table().register_count() < 64 { "-O2" } else { "-O0" };
    run(command(compiler).arg(level).args(checks).args([&glue, DRIVER, "-o"]).arg(&program))?;
    let output = run(Command::new(&program).stdin(File::open(&input)?))?;
    run(Command::new(&program).arg("no-such-class").stdin(Stdio::null()))?;
    let mut lines = output.lines();
    for (expected, question) in script.expected {
        let found = lines.next().unwrap_or("nothing");
        if found != expected {
            return Err(
                format!("{name}, {question}: Rust gives `{expected}`, and C `{found}`").into()
            );
        }
    }
    Ok(())
}

fn command(compiler: usize) -> Command {
    let (program, language) = COMPILERS[compiler];
    let mut command = Command::new(program);
    command.args(language).args(WARNINGS).args(["-I", GENERATED]);
    command
}

fn run(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
