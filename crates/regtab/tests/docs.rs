//! Runs every `console` example in `README.md` and `docs/*.md`, and compares its output.
//!
//! - Each page gets a directory of its own, in which `crates`, `snapshots` and `targets` are links
//!   to the repository's.
//! - A fenced block whose first line is a file name in a comment, as `// toy.td`, is saved there.
//! - In a `console` block, a line that starts with `$ ` goes to `sh`, with our programs on the
//!   path. The lines after it are its standard output and error together.
//! - A line `...` stands for any number of lines, and `[..]` for any text in a line.
//! - A command must succeed, unless its output shows an error or the next one is `echo $?`.
//! - `$ cd DIR` holds for the rest of the page.
//! - A `console cargo` block builds a crate, so only `cargo xtask install` runs it.
//! - What cannot run here, such as `cargo install`, belongs in an `sh` block.

#![cfg(unix)]

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, iter};

#[test]
fn console_examples() {
    let files =
        [root(), root().join("docs")].into_iter().flat_map(|dir| fs::read_dir(dir).unwrap());
    let mut pages: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension() == Some("md".as_ref()));
    pages.sort();
    check(&pages, &["console"]);
}

#[test]
#[ignore = "`cargo xtask install` runs it, with the programs that it has installed"]
fn tutorial_with_cargo() {
    check(&[root().join("docs/tutorial.md")], &["console", "console cargo"]);
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

fn check(pages: &[PathBuf], languages: &[&str]) {
    let (root, mut count, mut faults) = (root(), 0, Vec::new());
    for page in pages {
        let top = tempfile::tempdir().unwrap();
        let mut dir = top.path().to_owned();
        for name in ["crates", "snapshots", "targets"] {
            symlink(root.join(name), dir.join(name)).unwrap();
        }
        let text = fs::read_to_string(page).unwrap();
        for block in blocks(&text) {
            if languages.contains(&block.language) {
                count += 1;
                let page = page.strip_prefix(&root).unwrap().display();
                let fault = run(&block, &mut dir).err();
                faults.extend(fault.map(|fault| format!("{page}:{}: {fault}", block.line)));
            } else if let Some(name) = block.file_name() {
                let path = dir.join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, block.lines.join("\n") + "\n").unwrap();
            }
        }
    }
    assert!(count > 0, "no example was found");
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn wrong_examples_are_caught() {
    let passes = |text: &str| {
        run(&blocks(&format!("```console\n{text}\n```"))[0], &mut env::temp_dir()).is_ok()
    };
    assert!(passes("$ printf 'a\\nb\\ncde\\n'\n...\nc[..]e\n$ false\n$ echo $?\n1"));
    for wrong in ["$ echo a\nb", "$ echo a", "$ echo a\na\nb", "$ echo ab\n[..]a", "$ false", "a"] {
        assert!(!passes(wrong), "{wrong}");
    }
}

struct Block<'a> {
    language: &'a str,
    line: usize,
    lines: Vec<&'a str>,
}

impl Block<'_> {
    fn file_name(&self) -> Option<&str> {
        let first = self.lines.first()?;
        let name = first.strip_prefix("// ")?;
        (Path::new(name).extension().is_some_and(|end| !end.is_empty()) && !name.contains(' '))
            .then_some(name)
    }
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((opening, line)) = lines.next() {
        let Some((indent, language)) = opening.split_once("```") else { continue };
        if indent.trim().is_empty() {
            let inside =
                lines.by_ref().map(|(text, _)| text).take_while(|text| text.trim() != "```");
            let lines = inside.map(|text| text.strip_prefix(indent).unwrap_or(text)).collect();
            blocks.push(Block { language, line, lines });
        }
    }
    blocks
}

fn run(block: &Block<'_>, dir: &mut PathBuf) -> Result<(), String> {
    let built = Path::new(env!("CARGO_BIN_EXE_regtab")).parent().unwrap();
    let programs = env::var_os("REGTAB_PROGRAMS").map_or(built.to_owned(), PathBuf::from);
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(programs).chain(env::split_paths(&inherited))).unwrap();

    let mut status = 0;
    let mut examples = block.lines.chunk_by(|_, next| !next.starts_with("$ ")).peekable();
    while let Some([command, expected @ ..]) = examples.next() {
        let command = command.strip_prefix("$ ").ok_or("the block does not start with `$ `")?;
        if let Some(inner) = command.strip_prefix("cd ").filter(|inner| !inner.contains(' ')) {
            dir.push(inner);
            continue;
        }
        // Cargo would build and run the program that is being tested.
        let script =
            match command.strip_prefix("cargo run ").and_then(|rest| rest.split_once("-- ")) {
                Some((_, arguments)) => format!("regtab {arguments}"),
                None => command.to_owned(),
            };
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; (exit {status}); {script}")])
            .current_dir(&dir)
            .env("PATH", &path)
            .envs(env::var_os("REGTAB_TARGET_DIR").map(|target| ("CARGO_TARGET_DIR", target)))
            .stdin(Stdio::null())
            .output()
            .unwrap();
        status = output.status.code().unwrap_or(255);
        let actual = String::from_utf8_lossy(&output.stdout);
        let may_fail = examples.peek().is_some_and(|next| next[0] == "$ echo $?")
            || expected.iter().any(|line| line.to_lowercase().contains("error"));
        if status != 0 && !may_fail || !lines_match(expected, &actual.lines().collect::<Vec<_>>()) {
            return Err(format!("`{command}` exited {status}, and printed:\n{actual}"));
        }
    }
    Ok(())
}

fn lines_match(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=actual.len()).any(|skipped| lines_match(rest, &actual[skipped..]))
        }
        ([first, rest @ ..], [line, lines @ ..]) => {
            line_matches(first.trim_end(), line.trim_end()) && lines_match(rest, lines)
        }
        _ => expected.iter().chain(actual).all(|line| line.trim().is_empty()),
    }
}

fn line_matches(expected: &str, actual: &str) -> bool {
    let Some((start, rest)) = expected.split_once("[..]") else { return expected == actual };
    actual.strip_prefix(start).is_some_and(|actual| {
        (0..=actual.len()).filter_map(|at| actual.get(at..)).any(|end| line_matches(rest, end))
    })
}
