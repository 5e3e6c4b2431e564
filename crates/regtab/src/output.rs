//! Writes results: to a file atomically, or to standard output.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use regtab_build::file;
use regtab_diagnostics::{SourceFile, Sources};

use crate::messages::{Failure, bad_arguments};

/// Streams to standard output.
///
/// # Errors
/// If writing fails.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let result = write(&mut out).and_then(|()| out.flush());
    result.map_err(|error| failure("standard output", &error))
}

/// Streams to a file, or to standard output if `path` is none or `-`.
///
/// # Errors
/// If writing fails. The old file is then as it was.
pub fn write(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    match file_path(path) {
        Some(path) => file::replace(path, write).map_err(|error| file_failure(path, &error)),
        None => print(write),
    }
}

/// As [`write()`], but a file that already holds `contents` is not touched.
///
/// # Errors
/// As [`write()`].
pub fn write_if_changed(path: Option<&Path>, contents: &[u8]) -> Result<(), Failure> {
    match file_path(path) {
        Some(path) => file::update(path, contents).map_err(|error| file_failure(path, &error)),
        None => print(|out| out.write_all(contents)),
    }
}

/// The file that `-o` names, unless it means standard output.
#[must_use]
pub fn file_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// Keeps an output from replacing one of the files that were read.
///
/// # Errors
/// If it would.
pub fn refuse_input(output: Option<&Path>, sources: &Sources) -> Result<(), Failure> {
    sources.files().filter_map(SourceFile::path).try_for_each(|input| refuse_path(output, input))
}

/// As [`refuse_input`], for one file.
///
/// # Errors
/// If the output would replace it.
pub fn refuse_path(output: Option<&Path>, input: &Path) -> Result<(), Failure> {
    if let Some(path) = file_path(output).filter(|path| would_replace(path, input)) {
        let message = format!("`{}` is an input, and would be overwritten", path.display());
        return Err(bad_arguments(&message));
    }
    Ok(())
}

/// Whether two paths lead to one file, which need not exist yet. A device is never replaced.
#[must_use]
pub fn would_replace(output: &Path, other: &Path) -> bool {
    if output.metadata().is_ok_and(|old| !old.is_file()) {
        return false;
    }
    let [output, other] = [output, other].map(resolved);
    output.is_some() && output == other
}

fn resolved(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        let path = path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    })
}

fn file_failure(path: &Path, error: &io::Error) -> Failure {
    failure(&format!("`{}`", path.display()), error)
}

fn failure(place: &str, error: &io::Error) -> Failure {
    if error.kind() == ErrorKind::BrokenPipe {
        Failure::ClosedPipe
    } else {
        file::cannot_write(place, error).into()
    }
}
