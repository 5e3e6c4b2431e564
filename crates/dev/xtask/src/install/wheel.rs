//! Builds the wheel, and uses it where there is no Rust.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Site;
use crate::tools::{self, output};

/// A real user of TableGen's JSON, and the formatter that it calls.
const XDSL: [&str; 2] = ["xdsl==0.74.0", "ruff==0.17.8"];

impl Site {
    pub(super) fn check_wheel(&self) -> Result<()> {
        let (environment, wheels) = (self.away.join("python"), self.away.join("wheels"));
        output(tools::python().args(["-m", "venv"]).arg(&environment))?;
        let programs = environment.join("bin");
        let pip = |action: &str| {
            let mut pip = Command::new(programs.join("pip"));
            pip.args([action, "--quiet", "--disable-pip-version-check"]);
            pip
        };
        // The profile of the other builds, so that it shares their dependencies.
        output(
            pip("wheel")
                .arg(self.checkout.join("crates/regtab"))
                .arg("--wheel-dir")
                .arg(&wheels)
                .env("MATURIN_PEP517_ARGS", "--profile dev")
                .env("CARGO_PROFILE_DEV_DEBUG", "false")
                .env("CARGO_TARGET_DIR", &self.target),
        )?;
        let wheel = fs::read_dir(&wheels)?.next().context("no wheel was made")??.path();
        output(pip("install").arg("--no-index").arg(wheel).env("PATH", &programs))?;
        self.try_programs(&programs)?;
        println!("ok: pip install");

        output(pip("install").args(XDSL))?;
        self.try_xdsl(&programs)
    }

    fn try_xdsl(&self, programs: &Path) -> Result<()> {
        let includes = tools::llvm_include_dir()?;
        output(
            self.installed(programs, "regtab-tblgen")
                .arg(includes.join("mlir/Dialect/Arith/IR/ArithOps.td"))
                .args(["--dump-json", "-o", "arith.json", "-I"])
                .arg(&includes),
        )?;
        let dialect = output(self.installed(programs, "xdsl-tblgen").args(["-i", "arith.json"]))?;
        for operation in ["arith.addi", "arith.constant", "arith.select"] {
            let line = format!("name = \"{operation}\"");
            ensure!(dialect.contains(&line), "xdsl-tblgen made no {operation}:\n{dialect}");
        }
        println!("ok: xdsl-tblgen on MLIR's Arith dialect");
        Ok(())
    }
}
