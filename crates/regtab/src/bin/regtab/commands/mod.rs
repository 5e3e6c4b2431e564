//! The commands, one a file.

mod completions;

use regtab::messages::{Failure, Messages};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self, _messages: Messages) -> Result<(), Failure> {
        match self {
            Self::Completions(args) => args.run(),
        }
    }
}
