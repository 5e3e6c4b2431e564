//! The `regtab` program.

mod blank_diff;
mod codes;
mod commands;
mod description;
mod diff;
mod files;
mod input;
mod number;
mod program;
mod usage;
mod view;

use std::process::ExitCode;

use clap::Parser;
use regtab::messages::Messages;

/// Compiles TableGen register descriptions into solved aliasing tables and Rust source
#[derive(Parser)]
#[command(name = "regtab", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    messages: Messages,
}

const AFTER_HELP: &str = "\
Examples:
  regtab solve x86_64               The aliasing table of a shipped target
  regtab check cpu.td               Look for faults in your own
  regtab gen cpu.td -o src/cpu.rs   Turn it into Rust

Exit status:
  0 success, 1 faults in the input, 2 wrong usage, 3 `diff` or `--check` found a difference";

fn main() -> ExitCode {
    let Cli { command, messages } = Cli::parse();
    messages.finish(command.run(messages))
}
