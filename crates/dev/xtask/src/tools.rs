//! Finds the reference's programs, and builds ours.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// A release build of our programs.
pub(crate) struct Programs {
    directory: PathBuf,
}

impl Programs {
    /// `REGTAB_PROGRAMS` names a folder that already holds them.
    pub(crate) fn build() -> Result<Self> {
        if let Some(directory) = env::var_os("REGTAB_PROGRAMS") {
            return Ok(Self { directory: std::path::absolute(directory)? });
        }
        let arguments = ["build", "--release", "--quiet", "--package", "regtab"];
        output(cargo().args(arguments).current_dir(root()))?;
        Ok(Self { directory: target_dir()?.join("release") })
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }
}

/// The top of the repository.
pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..")
}

/// Cargo's target directory. This program lies in one of its profiles.
pub(crate) fn target_dir() -> Result<PathBuf> {
    let own = env::current_exe()?;
    Ok(own.ancestors().nth(2).context("cannot find the target directory")?.to_owned())
}

pub(crate) fn cargo() -> Command {
    command("CARGO", "cargo")
}

pub(crate) fn llvm_tblgen() -> OsString {
    program("LLVM_TBLGEN", "llvm-tblgen-22")
}

pub(crate) fn python() -> Command {
    command("PYTHON", "python3")
}

/// A reference program, for which an environment variable may name another.
pub(crate) fn command(variable: &str, default: &str) -> Command {
    Command::new(program(variable, default))
}

fn program(variable: &str, default: &str) -> OsString {
    env::var_os(variable).unwrap_or_else(|| default.into())
}

/// Where the installed LLVM keeps its `.td` files.
pub(crate) fn llvm_include_dir() -> Result<PathBuf> {
    Ok(output(command("LLVM_CONFIG", "llvm-config-22").arg("--includedir"))?.trim().into())
}

/// Runs a command that must succeed, and gives its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let result = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(result.status.success(), "{command:?} failed: {}", result.status);
    Ok(String::from_utf8_lossy(&result.stdout).into_owned())
}
