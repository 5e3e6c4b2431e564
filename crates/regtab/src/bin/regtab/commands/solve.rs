//! `regtab solve`.

use std::path::PathBuf;

use regtab::messages::{Failure, Messages};
use regtab::output;
use regtab_lower::Input;

use crate::description::Description;
use crate::view;

/// Print the aliasing table
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab solve x86_64
  regtab solve cpu.td --json -o cpu.json")]
pub(crate) struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write to FILE
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    description: Description,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let input = self.description.open()?;
        let is_saved_again = self.json && matches!(input, Input::Table(_));
        let target = self.description.solve(input, messages)?;
        if self.json {
            messages.warn(target.sources(), target.old_table_warning().as_slice());
        }
        // A saved table may be written again in its own place.
        if !is_saved_again {
            output::refuse_input(self.output.as_deref(), target.sources())?;
        }
        output::write(self.output.as_deref(), |out| {
            if self.json {
                target.owned().write_json(out)
            } else {
                view::text::write(out, &target.table())
            }
        })
    }
}
