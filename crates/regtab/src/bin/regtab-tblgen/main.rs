//! The `regtab-tblgen` program: `llvm-tblgen`'s target-independent actions, under its own flags.

mod action;
mod flags;
mod response;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};

use action::{Action, Output};
use flags::Flags;
use regtab::messages::{Failure, bad_arguments};
use regtab::{depfile, output};
use regtab_records::{Limits, Loader, Records};

fn main() -> ExitCode {
    let flags = Flags::read(env::args_os());
    flags.messages.finish(run(&flags))
}

fn run(flags: &Flags) -> Result<(), Failure> {
    let start = Instant::now();
    let records = load(flags)?;
    let evaluated = Instant::now();
    flags.messages.warn(records.sources(), records.warnings().diagnostics());
    refuse_overwriting(flags, &records)?;

    let result = Output::new(flags.action(), &records, &flags.input, flags.class.as_deref())?;
    let path = flags.output.as_deref();
    if !(flags.write_if_changed && path.is_some_and(|path| holds(path, &result))) {
        output::write(path, |out| result.write(out))?;
    }
    if let (Some(file), Some(target)) = (&flags.depfile, path) {
        let rule = depfile::rule(target, records.sources());
        output::write(Some(file), |out| out.write_all(rule.as_bytes()))?;
    }
    if flags.time_phases {
        let phases =
            [(evaluated - start, "Parse, build records"), (evaluated.elapsed(), "Write output")];
        for (time, phase) in phases.into_iter().chain([(start.elapsed(), "Total")]) {
            let _ = writeln!(io::stderr(), "{:9.4} s  {phase}", time.as_secs_f64());
        }
    }
    // The system takes the memory back at once, where dropping would visit every record.
    std::mem::forget(records);
    Ok(())
}

fn load(flags: &Flags) -> Result<Records, Failure> {
    let limits = flags.limit.iter().fold(Limits::default(), |all, &(limit, n)| all.with(limit, n));
    let mut loader = Loader::new()
        .limits(limits)
        .record_assignments(flags.action() == Action::PrintDetailedRecords)
        .warn_of_unused_arguments(!flags.no_warn_on_unused_template_args);
    loader = flags.include_dirs.iter().fold(loader, Loader::include_dir);
    loader = flags.defines.iter().fold(loader, Loader::define);
    for &(name, text) in regtab_targets::sources::FILES {
        loader = loader.embed(name, text);
    }
    if flags.input != Path::new("-") {
        return Ok(loader.load_path(&flags.input)?);
    }
    Ok(loader.load_reader("<stdin>", io::stdin().lock())?)
}

/// Fails, before either is written, if an output would replace an input or the other output.
fn refuse_overwriting(flags: &Flags, records: &Records) -> Result<(), Failure> {
    let outputs = [&flags.output, &flags.depfile].map(|path| output::file_path(path.as_deref()));
    for path in outputs {
        output::refuse_input(path, records.sources())?;
        flags.response_files.iter().try_for_each(|file| output::refuse_path(path, file))?;
    }
    match outputs {
        [Some(path), Some(depfile)] if output::would_replace(depfile, path) => {
            Err(bad_arguments("`-d` needs `-o` to name another file"))
        }
        _ => Ok(()),
    }
}

/// Whether the file already holds the output. Neither is ever in memory whole.
fn holds(path: &Path, result: &Output<'_>) -> bool {
    struct Comparison(BufReader<fs::File>);

    impl Write for Comparison {
        fn write(&mut self, new: &[u8]) -> io::Result<usize> {
            let old = self.0.fill_buf()?;
            let length = old.len().min(new.len());
            if old[..length] != new[..length] {
                return Err(io::ErrorKind::InvalidData.into());
            }
            self.0.consume(length);
            Ok(length)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    path.is_file()
        && fs::File::open(path).is_ok_and(|file| {
            let mut old = Comparison(BufReader::with_capacity(1 << 16, file));
            result.write(&mut old).is_ok() && old.0.read(&mut [0]).is_ok_and(|rest| rest == 0)
        })
}
