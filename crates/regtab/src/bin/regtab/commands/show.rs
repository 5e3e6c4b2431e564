//! `regtab show`.

use regtab::messages::{Failure, Messages};
use regtab::output;

use crate::description::Description;
use crate::{usage, view};

/// Describe one register, or draw every storage domain
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab show x86_64 ch
  regtab show avr

In a diagram, [ ] is a whole register, ( ) a piece of one, { } all that a selected
register may be, and = marks the one asked about.")]
pub(crate) struct Args {
    #[command(flatten)]
    description: Description,
    /// A register's name, one of its other names, or its record's name
    #[arg(value_name = "REG", help_heading = None)]
    register: Option<String>,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let target = self.description.target(messages)?;
        let table = target.table();
        match self.register {
            Some(name) => {
                let reg = usage::register(&table, &name)?;
                output::print(|out| view::register::write(out, &target, reg))
            }
            None => output::print(|out| view::text::write_domains(out, &table)),
        }
    }
}
