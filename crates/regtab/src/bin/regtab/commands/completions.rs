//! `regtab completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use regtab::messages::Failure;
use regtab::output;

/// Print completions for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(regtab completions bash)
  regtab completions fish > ~/.config/fish/completions/regtab.fish")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        // `generate` panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "regtab", &mut script);
        output::print(|out| out.write_all(&script))
    }
}
