//! `regtab records`.

use std::path::PathBuf;

use regtab::messages::{Failure, Messages};
use regtab::output;
use regtab::records::require_class;
use regtab_diagnostics::Diagnostic;
use regtab_records::{Record, Records, Report, Selection};

use crate::codes;
use crate::description::Description;

/// Print the expanded records, as llvm-tblgen does
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab records cpu.td
  regtab records x86_64 --def 'R?X' --json
  regtab records cpu.td --class Register --stable   For a snapshot test")]
pub(crate) struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Only the defs of this class; may be repeated
    #[arg(long = "class", value_name = "CLASS")]
    classes: Vec<String>,
    /// Only the defs named like this, where * is any text and ? any character; may be repeated
    #[arg(long = "def", value_name = "GLOB")]
    patterns: Vec<String>,
    /// Name anonymous defs by their contents, so that an unrelated edit changes nothing
    #[arg(long)]
    stable: bool,
    /// Write to FILE
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    description: Description,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let records = self.description.records(messages)?;
        output::refuse_input(self.output.as_deref(), records.sources())?;
        let selection = self.select(&records)?;
        output::write(self.output.as_deref(), |out| {
            if self.json { selection.write_json(out) } else { selection.write_text(out) }
        })
    }

    /// A filter that can match nothing is a slip, which an empty snapshot would hide.
    fn select<'a>(&self, records: &'a Records) -> Result<Selection<'a>, Report> {
        self.classes.iter().try_for_each(|class| require_class(records, class))?;
        let matches_nothing =
            |pattern: &&String| records.select().def(*pattern).defs().next().is_none();
        if let Some(pattern) = self.patterns.iter().find(matches_nothing) {
            let error =
                Diagnostic::error(codes::UNKNOWN_NAME, format!("no def is named like `{pattern}`"));
            return Err(Report::new(
                records.sources(),
                [error.suggest(pattern, records.defs().map(Record::name))],
            ));
        }
        let selection = self.classes.iter().fold(records.select(), Selection::class);
        let selection = self.patterns.iter().fold(selection, Selection::def);
        Ok(if self.stable { selection.stable() } else { selection })
    }
}
