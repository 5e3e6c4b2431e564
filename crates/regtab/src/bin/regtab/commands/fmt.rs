//! `regtab fmt`.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use clap::ValueHint;
use regtab::messages::{Failure, Messages};
use regtab::output;
use regtab_diagnostics::{Report, Sources, read_bytes};

use crate::blank_diff;
use crate::input::{STDIN, cannot_read, is_stdin, read_stdin};

/// Format .td files in place
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab fmt cpu.td lib/     A file, and every .td file under a folder
  regtab fmt --check .       Print what would change, and exit 3 if anything would
  regtab fmt - < cpu.td      From standard input to standard output

Lines between `// regtab fmt: off` and `// regtab fmt: on` stay as they are.")]
pub(crate) struct Args {
    /// Files and folders, or - for standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Write nothing, and print a diff
    #[arg(long)]
    check: bool,
}

impl Args {
    /// A fault in one file is reported, and the others go on.
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let (mut has_failed, mut differs) = (false, false);
        let mut note = |result: Result<(), Failure>| match result {
            Ok(()) => {}
            // With no reader for the diff, the exit status still tells.
            Err(Failure::Differs | Failure::ClosedPipe) => differs = self.check,
            Err(failure) => {
                let _ = messages.finish(Err(failure));
                has_failed = true;
            }
        };
        let mut files = BTreeSet::new();
        for path in &self.paths {
            if !is_stdin(path) && path.is_dir() {
                collect(path, &mut files, &mut note);
            } else {
                files.insert(path.clone());
            }
        }
        let files = Vec::from_iter(files);
        // A few at a time, so that the diffs of a large tree are not all in memory.
        for files in files.chunks(256) {
            for result in in_parallel(files, |file| self.format(file)) {
                note(result.and_then(|printed| self.print(&printed)));
            }
        }
        match (has_failed, differs) {
            (true, _) => Err(Report::new(&Sources::new(), []).into()),
            (false, true) => Err(Failure::Differs),
            (false, false) => Ok(()),
        }
    }

    /// Gives what belongs on standard output.
    fn format(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        let (name, old) = if is_stdin(path) {
            (STDIN.into(), read_stdin()?)
        } else {
            let old = File::open(path).and_then(read_bytes);
            (path.to_string_lossy(), old.map_err(|error| cannot_read(path, &error))?)
        };
        let new = regtab_fmt::format(&name, &old)?;
        match (self.check, new == old) {
            (false, _) if is_stdin(path) => return Ok(new),
            (false, false) => output::write(Some(path), |out| out.write_all(&new))?,
            (true, false) => return Ok(blank_diff::unified(&name, &old, &new)),
            (_, true) => {}
        }
        Ok(Vec::new())
    }

    fn print(&self, text: &[u8]) -> Result<(), Failure> {
        if text.is_empty() {
            return Ok(());
        }
        output::print(|out| out.write_all(text))?;
        if self.check { Err(Failure::Differs) } else { Ok(()) }
    }
}

/// The result for each file, in order.
fn in_parallel<T: Send + Sync>(files: &[PathBuf], work: impl Fn(&Path) -> T + Sync) -> Vec<T> {
    const MOST_THREADS: usize = 8;
    let results: Vec<_> = files.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let take_files = || {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for index in turns.take_while(|&index| index < files.len()) {
            results[index].get_or_init(|| work(&files[index]));
        }
    };
    let threads = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 1..threads.min(MOST_THREADS).min(files.len()) {
            // This thread does the work of any that cannot be started.
            let _ = thread::Builder::new().spawn_scoped(scope, take_files);
        }
        take_files();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// Adds the `.td` files under a folder. Hidden entries and links are passed over, since they may
/// lead out of it.
fn collect(top: &Path, files: &mut BTreeSet<PathBuf>, note: &mut impl FnMut(Result<(), Failure>)) {
    let mut folders = BTreeSet::from([top.to_owned()]);
    while let Some(folder) = folders.pop_first() {
        let listed = fs::read_dir(&folder).and_then(|entries| {
            for entry in entries {
                let entry = entry?;
                let (path, kind) = (entry.path(), entry.file_type()?);
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                if kind.is_dir() {
                    folders.insert(path);
                } else if kind.is_file() && path.extension() == Some("td".as_ref()) {
                    files.insert(path);
                }
            }
            Ok(())
        });
        note(listed.map_err(|error| cannot_read(&folder, &error).into()));
    }
}
