//! The shipped targets against assemblers, emulators and debuggers.

pub(super) mod csr;
pub(super) mod dwarf;
pub(super) mod execution;
pub(super) mod gdb;
pub(super) mod sleigh;
pub(super) mod unicorn;

use std::io::{Seek, Write};

use anyhow::{Context, Result, anyhow, ensure};
use regtab_lower::{Reader, Target};

fn load(name: &str, defines: &[&str]) -> Result<Target> {
    reader(defines).target(name).map_err(|report| anyhow!("{report}"))
}

fn reader(defines: &[&str]) -> Reader {
    defines.iter().copied().fold(Reader::new(), Reader::define)
}

/// Runs a script with `$PYTHON`, and gives what it printed.
fn python(script: &str, arguments: &[&str], input: &str) -> Result<String> {
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    let mut python = crate::tools::python();
    let output = python.args(["-c", script]).args(arguments).stdin(stdin).output();
    let output =
        output.with_context(|| format!("cannot run {}", python.get_program().display()))?;
    ensure!(
        output.status.success(),
        "Python failed ({}); it needs the packages in .ci/requirements.txt\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}
