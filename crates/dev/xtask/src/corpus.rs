//! The `.td` files that both tools are run on, with the flags that each needs.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

pub(crate) const DETAILED: &str = "--print-detailed-records";

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) file: PathBuf,
    pub(crate) flags: Vec<OsString>,
    /// Actions to compare besides printing and JSON.
    pub(crate) extra_actions: Vec<&'static str>,
}

impl Case {
    /// Includes are looked for beside the file, then in `includes`.
    pub(crate) fn new(name: String, file: &Path, includes: &[&Path]) -> Self {
        let directories = file.parent().into_iter().chain(includes.iter().copied());
        let flags = directories.flat_map(|directory| ["-I".into(), directory.into()]).collect();
        Self { name, file: file.to_owned(), flags, extra_actions: vec![DETAILED] }
    }

    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.arg(&self.file).args(&self.flags).stdin(Stdio::null());
        command
    }
}

/// Each `.td` file under `top`, on its own.
pub(crate) fn files(top: &Path, includes: &[&Path]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for entry in WalkDir::new(top).follow_links(true).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension() == Some("td".as_ref()) {
            cases.push(Case::new(path.strip_prefix(top)?.display().to_string(), &path, includes));
        }
    }
    ensure!(!cases.is_empty(), "there is no .td file under {}", top.display());
    Ok(cases)
}

/// The description of each target that we ship.
pub(crate) fn shipped() -> Vec<Case> {
    let top = crate::tools::root().join("targets");
    let case = |name: &str| Case::new(name.to_owned(), &top.join(format!("{name}.td")), &[]);
    regtab_lower::shipped_targets().map(case).collect()
}

/// The fixtures whose snapshots claim to show what the reference does.
pub(crate) fn fixtures() -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for subject in ["records", "diagnostics-tablegen"] {
        cases.extend(files(&crate::tools::root().join("snapshots").join(subject), &[])?);
    }
    // Bytes that are not UTF-8 are a listed difference, and `include/` holds only fragments.
    cases.retain(|case| !case.name.starts_with("W0001") && !case.name.starts_with("include"));
    for case in cases.iter_mut().filter(|case| case.name == "sets.td") {
        case.extra_actions.push("--print-sets");
    }
    Ok(cases)
}

/// The top file of each target in a checkout of `llvm-project`.
pub(crate) fn targets(checkout: &Path) -> Result<Vec<Case>> {
    let (top, include) = (checkout.join("llvm/lib/Target"), checkout.join("llvm/include"));
    let mut cases = Vec::new();
    for entry in WalkDir::new(&top).min_depth(2).max_depth(2).sort_by_file_name() {
        let path = entry.with_context(|| format!("cannot list {}", top.display()))?.into_path();
        let target = path.parent().and_then(Path::file_name).unwrap_or_default();
        let stem = if target == "PowerPC" { "PPC".as_ref() } else { target };
        if path.file_stem() == Some(stem) && path.extension() == Some("td".as_ref()) {
            cases.push(Case::new(target.to_string_lossy().into_owned(), &path, &[&include]));
        }
    }
    ensure!(!cases.is_empty(), "there is no target under {}", top.display());
    Ok(cases)
}

/// LLVM's TableGen tests, each also under every set of `-D` flags that its `RUN` lines name.
pub(crate) fn tests(checkout: &Path) -> Result<Vec<Case>> {
    let top = checkout.join("llvm/test/TableGen");
    let mut cases = Vec::new();
    for plain in files(&top, &[&top, &checkout.join("llvm/include")])? {
        let text = String::from_utf8_lossy(&fs::read(&plain.file)?).into_owned();
        let commands = text.lines().filter_map(|line| line.split_once("RUN:")?.1.split('|').next());
        let is_define = |word: &&str| word.starts_with("-D");
        let mut variants: BTreeSet<Vec<&str>> = commands
            .map(|command| command.split_whitespace().filter(is_define).collect())
            .collect();
        variants.insert(Vec::new());
        for defines in variants {
            cases.push(Case {
                name: [&[plain.name.as_str()], &defines[..]].concat().join(" "),
                file: plain.file.clone(),
                flags: plain
                    .flags
                    .iter()
                    .cloned()
                    .chain(defines.iter().map(OsString::from))
                    .collect(),
                extra_actions: text
                    .contains("-print-sets")
                    .then_some("--print-sets")
                    .into_iter()
                    .chain([DETAILED])
                    .collect(),
            });
        }
    }
    Ok(cases)
}
