//! `regtab diff`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use regtab::messages::{Failure, Messages, bad_arguments};
use regtab::output;
use regtab_diagnostics::Diagnostic;
use regtab_lower::{Input, Target};
use regtab_records::Records;

use crate::codes;
use crate::description::{Options, open};
use crate::diff::{Changes, records, table};
use crate::input::is_stdin;

/// List the records, fields and placements that changed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab diff old.td new.td
  git show HEAD:cpu.td | regtab diff - cpu.td
  regtab diff cpu.json cpu.td   Against a table saved by `regtab solve --json`

Order and numbering are ignored. The exit status is 3 if anything differs.")]
pub(crate) struct Args {
    /// A description, or a saved table
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// Another
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,
    /// Compare the solved tables only, and not the records
    #[arg(long)]
    tables: bool,
    #[command(flatten)]
    options: Options,
}

/// A saved table has no records, and plain TableGen has no table.
struct Side {
    records: Option<Records>,
    table: Option<Target>,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        if is_stdin(&self.old) && is_stdin(&self.new) {
            return Err(bad_arguments("only one side can be standard input"));
        }
        let (old, new) = (self.side(&self.old, messages)?, self.side(&self.new, messages)?);
        let records = old.records.as_ref().zip(new.records.as_ref()).filter(|_| !self.tables);
        let mut changes = Changes::default();
        if let Some((old, new)) = records {
            records::compare(old, new, &mut changes);
        }
        match (&old.table, &new.table) {
            (Some(old), Some(new)) => table::compare(old, new, &mut changes),
            _ if records.is_some() => {}
            (None, _) => return Err(no_table(&self.old).into()),
            (_, None) => return Err(no_table(&self.new).into()),
        }
        match output::print(|out| changes.write(out)) {
            Ok(()) | Err(Failure::ClosedPipe) if !changes.is_empty() => Err(Failure::Differs),
            result => result,
        }
    }

    fn side(&self, path: &Path, messages: Messages) -> Result<Side, Failure> {
        match open(&self.options.reader().allow_missing_keys(true), path)? {
            Input::Table(target) => {
                messages.warn(target.sources(), target.warnings());
                Ok(Side { records: None, table: Some(target) })
            }
            Input::Records(records) => {
                let table = self.options.lower_any(&records, messages)?;
                Ok(Side { records: Some(records), table })
            }
        }
    }
}

fn no_table(path: &Path) -> Diagnostic {
    let message =
        format!("`{}` describes no registers, so it has no table to compare", path.display());
    Diagnostic::error(codes::NO_TABLE, message)
}
