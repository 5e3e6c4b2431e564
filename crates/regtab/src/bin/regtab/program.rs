//! The arguments with which `ssa` and `alloc` find a target and a program for it.

use std::path::PathBuf;

use clap::ValueHint;
use regtab::messages::{Failure, Messages, bad_arguments};
use regtab_core::{ConventionId, RegId};
use regtab_diagnostics::{Diagnostic, Sources};
use regtab_ir::Program;
use regtab_lower::Target;

use crate::description::Description;
use crate::input::{STDIN, cannot_read, is_stdin, read_stdin};
use crate::{codes, usage};

#[derive(clap::Args)]
pub(crate) struct ProgramArgs {
    #[command(flatten)]
    description: Description,
    /// A program in the text IR, or - for standard input
    #[arg(value_name = "FILE.ir", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Follow this calling convention, not the target's default
    #[arg(long, value_name = "NAME")]
    convention: Option<String>,
}

pub(crate) struct Loaded {
    pub(crate) target: Target,
    /// The program's file.
    pub(crate) sources: Sources,
    pub(crate) program: Program,
    pub(crate) convention: Option<ConventionId>,
}

impl ProgramArgs {
    pub(crate) fn load(&self, messages: Messages) -> Result<Loaded, Failure> {
        if is_stdin(&self.file) && self.description.is_stdin() {
            let message = "the description and the program cannot both be standard input";
            return Err(bad_arguments(message));
        }
        let target = self.description.target(messages)?;
        let convention = usage::convention(target.table(), self.convention.as_deref())?;

        let mut sources = Sources::new();
        let file = if is_stdin(&self.file) {
            sources.add(STDIN, read_stdin()?)
        } else {
            sources.read(&self.file).map_err(|error| cannot_read(&self.file, &error))?
        };
        let program = Program::parse(&sources, file)?;
        messages.warn(&sources, &writes_to_assumed(&target, &program));
        Ok(Loaded { target, sources, program, convention })
    }
}

/// A warning for each assumed register that the program writes.
fn writes_to_assumed(target: &Target, program: &Program) -> Vec<Diagnostic> {
    let table = target.table();
    let warning = |&(assumed, _): &(RegId, u64)| {
        let (span, name) = (program.first_write_to(table, assumed)?, table.name(assumed));
        let message = format!("this write may change `{name}`, but no register moves");
        let help = format!("`--assume` has fixed what `{name}` selects");
        Some(Diagnostic::warning(codes::CHANGES_ASSUMED, message).at(span, "").with_help(help))
    };
    target.assumptions().iter().filter_map(warning).collect()
}
