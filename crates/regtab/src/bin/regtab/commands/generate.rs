//! `regtab gen`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use regtab::messages::{Failure, Messages, bad_arguments};
use regtab::{depfile, output};
use regtab_build::{CHeader, RegisterFile};
use regtab_diagnostics::{Diagnostic, Sources};

use crate::codes;
use crate::description::Description;
use crate::input::cannot_read;

/// Generate Rust source, a C header or a description for GDB
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab gen cpu.td -o src/cpu.rs               The source needs only regtab-core
  regtab gen cpu.td -o src/cpu.rs --check       In CI, for source that is checked in
  regtab gen cpu.td --register-file Registers   With a struct for an emulator
  regtab gen cpu.td --lang c -o cpu.h --depfile cpu.h.d")]
pub(crate) struct Args {
    /// What to generate
    #[arg(long = "lang", value_name = "LANGUAGE", default_value = "rust")]
    language: Language,
    /// Write to FILE, if that would change it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, and exit 3 if FILE is missing or stale
    #[arg(long, requires = "output")]
    check: bool,
    /// Also write a rule for make or ninja that lists the files that were read
    #[arg(long, value_name = "FILE", requires = "output", conflicts_with = "check")]
    depfile: Option<PathBuf>,
    /// For Rust: add a struct of this name, with a getter and a setter for each register
    #[arg(long, value_name = "NAME")]
    register_file: Option<String>,
    /// For Rust: implement serde's traits for that struct
    #[arg(long, requires = "register_file")]
    serde: bool,
    /// For Rust: add the type `Gdb`, for a stub that uses regtab-gdbstub
    #[arg(long)]
    gdbstub: bool,
    /// For C: start every name with NAME, and not with the target's name
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    #[command(flatten)]
    description: Description,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Language {
    /// Source that needs only regtab-core
    Rust,
    /// One header for C99 and C++
    C,
    /// A target description for GDB, in XML
    Gdb,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        if let Some(message) = self.conflict() {
            return Err(bad_arguments(message));
        }
        let target = self.description.target(messages)?;
        messages.warn(target.sources(), target.old_table_warning().as_slice());
        output::refuse_input(self.output.as_deref(), target.sources())?;
        output::refuse_input(self.depfile.as_deref(), target.sources())?;
        let source = match self.language {
            Language::Rust => {
                let file = self.register_file.as_deref();
                let mut source = match file {
                    Some(name) => RegisterFile::new(name).serde(self.serde).emit(&target)?,
                    None => regtab_build::emit(&target)?,
                };
                if self.gdbstub {
                    messages.warn(target.sources(), &regtab_build::gdb::warnings(&target));
                    source = source + "\n" + &regtab_build::gdb::stub_source(&target, file)?;
                }
                source
            }
            Language::C => {
                self.prefix.into_iter().fold(CHeader::new(), CHeader::prefix).emit(&target)?
            }
            Language::Gdb => {
                messages.warn(target.sources(), &regtab_build::gdb::warnings(&target));
                regtab_build::gdb::target_description(&target)?
            }
        };
        // First, so that no output is ever newer than its list of inputs.
        if let (Some(file), Some(output)) = (&self.depfile, &self.output) {
            let rule = depfile::rule(output, target.sources());
            output::write(Some(file), |out| out.write_all(rule.as_bytes()))?;
        }
        match self.output.as_deref() {
            Some(path) if self.check => check(path, &source, messages),
            path => output::write_if_changed(path, source.as_bytes()),
        }
    }

    /// What is wrong with the options, beyond what clap can tell.
    fn conflict(&self) -> Option<&'static str> {
        let is_file = output::file_path(self.output.as_deref()).is_some();
        let is_depfile = |path: &PathBuf| {
            self.depfile.as_ref().is_some_and(|depfile| output::would_replace(depfile, path))
        };
        if self.register_file.is_some() && self.language != Language::Rust {
            Some("`--register-file` is for `--lang rust`; a C header always has a register file")
        } else if self.gdbstub && self.language != Language::Rust {
            Some("`--gdbstub` is for `--lang rust`")
        } else if self.prefix.is_some() && self.language != Language::C {
            Some("`--prefix` is for `--lang c`")
        } else if self.check && !is_file {
            Some("`--check` needs `--output` to name a file")
        } else if self.depfile.is_some() && (!is_file || self.output.iter().any(is_depfile)) {
            Some("`--depfile` needs `--output` to name another file")
        } else {
            None
        }
    }
}

fn check(path: &Path, source: &str, messages: Messages) -> Result<(), Failure> {
    let name = path.display();
    let message = match fs::read(path) {
        // Git may have checked the file out with other line ends.
        Ok(old) if String::from_utf8_lossy(&old).replace("\r\n", "\n") == source => return Ok(()),
        Ok(_) => format!("`{name}` is stale"),
        Err(error) if error.kind() == ErrorKind::NotFound => format!("`{name}` does not exist"),
        Err(error) => return Err(cannot_read(path, &error).into()),
    };
    let stale =
        Diagnostic::error(codes::STALE, message).with_help("run this again without `--check`");
    messages.warn(&Sources::new(), &[stale]);
    Err(Failure::Differs)
}
