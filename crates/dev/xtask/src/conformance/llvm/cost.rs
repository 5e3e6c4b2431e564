//! What a table costs to solve and to compile. Times are of the processor, so that a busy machine
//! changes them little.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use wait4::Wait4;

use super::table;
use crate::corpus::Case;
use crate::tools;

const MOST_SECONDS_TO_COMPILE: f64 = 10.0;
const MOST_SECONDS_TO_SOLVE: f64 = 1.0;

/// The source may have a fixed part, and a part for each register. At AMDGPU's size, a table of
/// the overlapping pairs alone would break this.
const MOST_FIXED_BYTES: usize = 64 << 10;
const MOST_BYTES_PER_REGISTER: usize = 1024;

/// Solving smaller targets takes too little time to measure.
const LARGE: usize = 2000;

/// Compiles generated source as a user's debug build would, against `regtab-core` alone.
pub(super) struct Compiler {
    scratch: TempDir,
}

impl Compiler {
    pub(super) fn new() -> Result<Self> {
        let compiler = Self { scratch: tempfile::tempdir()? };
        let core = tools::root().join("crates/regtab-core/src/lib.rs");
        seconds(compiler.rustc(&core).args(["--crate-name", "regtab_core"]))?;
        Ok(compiler)
    }

    pub(super) fn check(&self, case: &Case, regtab: &Path, registers: usize) -> Result<String> {
        let source = table::run(case, regtab, &["gen"])?;
        let (bytes, most) = (source.len(), MOST_FIXED_BYTES + MOST_BYTES_PER_REGISTER * registers);
        ensure!(bytes <= most, "the source has {bytes} bytes, and may have {most}");
        let file = self.scratch.path().join("generated.rs");
        fs::write(&file, format!("#![no_std]\n{source}"))?;
        let mut command = self.rustc(&file);
        command.args(["-D", "warnings", "--extern", "regtab_core", "-L"]).arg(self.scratch.path());
        let taken = seconds(&mut command)?;
        ensure!(taken < MOST_SECONDS_TO_COMPILE, "the source takes {taken:.1} s to compile");
        Ok(format!("{} KiB of Rust compile in {taken:.1} s", bytes >> 10))
    }

    fn rustc(&self, file: &Path) -> Command {
        let mut command = tools::command("RUSTC", "rustc");
        command.args(["--edition", "2024", "--crate-type", "lib", "-g", "--out-dir"]);
        command.arg(self.scratch.path()).arg(file);
        command
    }
}

/// How much longer `check` takes than evaluation alone. Each has its best run.
pub(super) fn check_solving(case: &Case, regtab: &Path, count: usize) -> Result<Option<String>> {
    if count < LARGE {
        return Ok(None);
    }
    let evaluator = regtab.with_file_name("regtab-tblgen");
    let mut best = [f64::MAX; 2];
    for _ in 0..3 {
        let programs = [(&*evaluator, "--null-backend"), (regtab, "check")];
        for (best, (program, action)) in best.iter_mut().zip(programs) {
            let mut command = Command::new(program);
            *best = best.min(seconds(command.arg(action).arg(&case.file).args(&case.flags))?);
        }
    }
    let (evaluating, solving) = (best[0], best[1] - best[0]);
    ensure!(solving <= MOST_SECONDS_TO_SOLVE, "solving adds {solving:.2} s");
    Ok(Some(format!("solving adds {solving:.2} s to {evaluating:.2} s")))
}

fn seconds(command: &mut Command) -> Result<f64> {
    let child = command.stdout(Stdio::null()).spawn();
    let ended = child.with_context(|| format!("cannot run {command:?}"))?.wait4()?;
    ensure!(ended.status.success(), "{command:?} failed: {}", ended.status);
    Ok((ended.rusage.utime + ended.rusage.stime).as_secs_f64())
}
