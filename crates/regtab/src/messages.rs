//! How a run ends, and what it says on standard error.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::ValueEnum;
use regtab_diagnostics::{Diagnostic, Report, Sources};

const BAD_ARGUMENTS: &str = "E0515";

/// Why a command stopped short.
#[derive(Debug)]
pub enum Failure {
    /// The input is at fault, or the output could not be written. Exits 1.
    Fault(Report),
    /// The command line is at fault. Exits 2.
    Usage(Report),
    /// A comparison found a difference, and has said so. Exits 3.
    Differs,
    /// The reader of the output has gone, as `head` does. Exits 0.
    ClosedPipe,
}

/// How to print diagnostics.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Diagnostics")]
pub struct Messages {
    /// How to print diagnostics, which go to standard error
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT")]
    message_format: Format,
    /// When to colour diagnostics
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    color: Colour,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

impl Messages {
    /// Prints diagnostics that do not end the run.
    pub fn warn(self, sources: &Sources, diagnostics: &[Diagnostic]) {
        self.print(&Report::new(sources, diagnostics.iter().cloned()));
    }

    /// Prints a failure, and gives the status to exit with.
    #[must_use]
    pub fn finish(self, result: Result<(), Failure>) -> ExitCode {
        let (report, status) = match result {
            Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
            Err(Failure::Differs) => return ExitCode::from(3),
            Err(Failure::Fault(report)) => (report, 1),
            Err(Failure::Usage(report)) => (report, 2),
        };
        self.print(&report);
        ExitCode::from(status)
    }

    fn print(self, report: &Report) {
        let text = match self.message_format {
            Format::Human => report.render(self.has_colour()),
            Format::Json => report.to_json_lines(),
        };
        // There is nowhere left to tell of a failure here.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn has_colour(self) -> bool {
        match self.color {
            Colour::Always => true,
            Colour::Never => false,
            Colour::Auto => {
                io::stderr().is_terminal()
                    && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
        }
    }
}

/// For arguments that cannot go together, where clap cannot tell.
#[must_use]
pub fn bad_arguments(message: &str) -> Failure {
    Failure::usage(Diagnostic::error(BAD_ARGUMENTS, message))
}

impl Failure {
    /// Wrong usage that points into no file.
    #[must_use]
    pub fn usage(diagnostic: Diagnostic) -> Self {
        Self::Usage(Report::new(&Sources::new(), [diagnostic]))
    }
}

impl From<Report> for Failure {
    fn from(report: Report) -> Self {
        Self::Fault(report)
    }
}

impl From<regtab_build::Error> for Failure {
    fn from(error: regtab_build::Error) -> Self {
        Self::Fault(error.into_report())
    }
}

/// For a diagnostic that points into no file.
impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Report::new(&Sources::new(), [diagnostic]))
    }
}
