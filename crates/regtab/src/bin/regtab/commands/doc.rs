//! `regtab doc`.

use std::path::PathBuf;

use regtab::messages::{Failure, Messages};
use regtab::output;

use crate::description::Description;
use crate::usage;
use crate::view::html;

/// Write one HTML page of diagrams, registers, classes and conventions
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab doc x86_64 -o x86_64.html
  regtab doc x86_64 --svg rax -o rax.svg")]
pub(crate) struct Args {
    /// Write to FILE
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write only the diagram of REG's storage domain, as SVG
    #[arg(long, value_name = "REG")]
    svg: Option<String>,
    #[command(flatten)]
    description: Description,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let target = self.description.target(messages)?;
        output::refuse_input(self.output.as_deref(), target.sources())?;
        let table = target.table();
        let reg = self.svg.map(|name| usage::register(&table, &name)).transpose()?;
        output::write(self.output.as_deref(), |out| match reg {
            Some(reg) => html::svg::write_file(out, &table, reg),
            None => html::write(out, &target),
        })
    }
}
