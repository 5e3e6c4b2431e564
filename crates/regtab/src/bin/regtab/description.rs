//! The arguments with which every command finds and reads a description.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use regtab::messages::{Failure, Messages};
use regtab::records::parse_limit;
use regtab_diagnostics::Diagnostic;
use regtab_lower::{Input, Limit, Reader, Target};
use regtab_records::Records;

use crate::input::{STDIN, is_stdin, read_stdin};
use crate::{codes, number};

#[derive(clap::Args)]
pub(crate) struct Description {
    /// A .td file, a saved table, the name of a shipped target, or - for standard input
    #[arg(value_name = "DESC", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Search DIR for includes
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = READING)]
    include_dirs: Vec<PathBuf>,
    /// Define NAME for #ifdef
    #[arg(short = 'D', value_name = "NAME", value_parser = macro_name, help_heading = READING)]
    defines: Vec<String>,
    /// Fix a selector, as in mode=0x13, so that what it selects has an ordinary origin
    #[arg(long = "assume", value_name = "NAME=VALUE", value_parser = assumption, help_heading = READING)]
    assumptions: Vec<(String, u64)>,
    /// Take sizes from this hardware mode of an LLVM target
    #[arg(long, value_name = "NAME", help_heading = READING)]
    hw_mode: Option<String>,
    /// Take DWARF numbers from this flavour of an LLVM target [default: 0]
    #[arg(long, alias = "dwarf-flavor", value_name = "N", help_heading = READING)]
    dwarf_flavour: Option<u32>,
    /// Change a limit on evaluation, as in records=8000000
    #[arg(long = "limit", value_name = "NAME=N", value_parser = parse_limit, help_heading = READING)]
    limits: Vec<(Limit, u64)>,
    /// Change the limit on solving
    #[arg(long, value_name = "N", help_heading = READING)]
    max_solver_steps: Option<u64>,
}

const READING: &str = "Reading";

impl Description {
    /// The solved target. Its warnings are printed.
    pub(crate) fn target(&self, messages: Messages) -> Result<Target, Failure> {
        self.solve(self.open()?, messages)
    }

    pub(crate) fn open(&self) -> Result<Input, Failure> {
        open(&self.options.reader(), &self.path)
    }

    /// As [`target`](Self::target), from what [`open`](Self::open) gave.
    pub(crate) fn solve(&self, input: Input, messages: Messages) -> Result<Target, Failure> {
        match input {
            Input::Records(records) => self.options.lower(&records, messages),
            Input::Table(target) => Ok(warned(target, messages)),
        }
    }

    /// Prints the warnings of any TableGen or saved table.
    pub(crate) fn check(&self, messages: Messages) -> Result<(), Failure> {
        match self.open()? {
            Input::Records(records) => drop(self.options.lower_any(&records, messages)?),
            Input::Table(target) => drop(warned(target, messages)),
        }
        Ok(())
    }

    /// The expanded records, which are not solved. Their warnings are printed.
    pub(crate) fn records(&self, messages: Messages) -> Result<Records, Failure> {
        let reader = self.options.reader();
        let records = if is_stdin(&self.path) {
            reader.records_from_text(STDIN, read_stdin()?)?
        } else {
            reader.records(&self.path)?
        };
        self.options.warn_unsolved(&records, "this command solves no registers", messages);
        Ok(records)
    }

    pub(crate) fn is_stdin(&self) -> bool {
        is_stdin(&self.path)
    }
}

impl Options {
    pub(crate) fn reader(&self) -> Reader {
        let reader = self.include_dirs.iter().fold(Reader::new(), Reader::include_dir);
        let reader = self.defines.iter().fold(reader, Reader::define);
        let reader = self.limits.iter().fold(reader, |reader, &(limit, n)| reader.limit(limit, n));
        let assume = |reader: Reader, (name, value): &(String, u64)| reader.assume(name, *value);
        let reader = self.assumptions.iter().fold(reader, assume);
        let reader = self.hw_mode.iter().fold(reader, Reader::hw_mode);
        let reader = self.dwarf_flavour.into_iter().fold(reader, Reader::dwarf_flavour);
        self.max_solver_steps.into_iter().fold(reader, Reader::max_solver_steps)
    }

    /// Solves the records if they describe registers. Any warnings are printed.
    pub(crate) fn lower_any(
        &self,
        records: &Records,
        messages: Messages,
    ) -> Result<Option<Target>, Failure> {
        if regtab_lower::is_description(records) {
            return self.lower(records, messages).map(Some);
        }
        self.warn_unsolved(records, "this TableGen describes no registers", messages);
        Ok(None)
    }

    /// Prints the records' warnings, and one for each option that only solving would heed.
    fn warn_unsolved(&self, records: &Records, reason: &str, messages: Messages) {
        let options = [
            ("--assume", !self.assumptions.is_empty()),
            ("--hw-mode", self.hw_mode.is_some()),
            ("--dwarf-flavour", self.dwarf_flavour.is_some()),
        ];
        let unused = options.into_iter().filter(|&(_, is_given)| is_given).map(|(option, _)| {
            Diagnostic::warning(codes::UNUSED_OPTION, format!("`{option}` has no effect: {reason}"))
        });
        let all: Vec<_> = records.warnings().diagnostics().iter().cloned().chain(unused).collect();
        messages.warn(records.sources(), &all);
    }

    fn lower(&self, records: &Records, messages: Messages) -> Result<Target, Failure> {
        Ok(warned(self.reader().lower(records)?, messages))
    }
}

/// TableGen or a saved table, from a path or standard input.
pub(crate) fn open(reader: &Reader, path: &Path) -> Result<Input, Failure> {
    Ok(if is_stdin(path) { reader.open_text(STDIN, read_stdin()?)? } else { reader.open(path)? })
}

fn warned(target: Target, messages: Messages) -> Target {
    messages.warn(target.sources(), target.warnings());
    target
}

pub(crate) fn macro_name(text: &str) -> Result<String, &'static str> {
    if regtab_syntax::is_macro_name(text) {
        Ok(text.to_owned())
    } else {
        Err("expected a name alone, such as WIDE: TableGen's macros have no values")
    }
}

fn assumption(text: &str) -> Result<(String, u64), &'static str> {
    let halves = text.rsplit_once('=').filter(|(name, _)| !name.is_empty());
    let (name, value) = halves.ok_or("expected a register and its value, such as mode=0x13")?;
    match number::parse(value).as_deref() {
        Some(&[value]) => Ok((name.to_owned(), value)),
        _ => Err("expected a value of up to 64 bits, such as 19, 0x13 or 0b10011"),
    }
}
