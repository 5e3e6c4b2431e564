//! Writes files without losing any of the user's.

use std::fs;
use std::path::{self, Path, PathBuf};

use regtab::messages::Failure;
use regtab::output;
use regtab_build::file::cannot_write;
use regtab_diagnostics::{Diagnostic, SourceFile, Sources};

use crate::codes;
use crate::usage::bad_arguments;

/// Fails if an output is one of the files that were read.
pub(crate) fn refuse_input(output: Option<&Path>, sources: &Sources) -> Result<(), Failure> {
    let Some(path) = output::file_path(output) else { return Ok(()) };
    if sources.files().filter_map(SourceFile::path).any(|input| is_same_file(input, path)) {
        let message = format!("`{}` is an input, and would be overwritten", path.display());
        return Err(bad_arguments(&message));
    }
    Ok(())
}

/// Fails if anything is at one of the paths, be it a broken link.
pub(crate) fn refuse_existing<T>(files: &[(PathBuf, T)]) -> Result<(), Diagnostic> {
    let taken = files.iter().filter(|(path, _)| path.symlink_metadata().is_ok());
    let taken: Vec<_> = taken.map(|(path, _)| format!("`{}`", path.display())).collect();
    if taken.is_empty() {
        return Ok(());
    }
    let message = format!("nothing was written, so as not to overwrite {}", taken.join(", "));
    Err(Diagnostic::error(codes::IN_THE_WAY, message))
}

/// Writes the files, once all their directories are made.
pub(crate) fn write_all(files: &[(PathBuf, impl AsRef<str>)]) -> Result<(), Failure> {
    for dir in files.iter().filter_map(|(path, _)| path.parent()) {
        fs::create_dir_all(dir)
            .map_err(|error| cannot_write(&format!("`{}`", dir.display()), &error))?;
    }
    files
        .iter()
        .try_for_each(|(path, text)| output::write_if_changed(Some(path), text.as_ref().as_bytes()))
}

/// Whether two paths lead to one file, which need not exist yet.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    let [a, b] = [a, b].map(|each| each.canonicalize().or_else(|_| path::absolute(each)).ok());
    a.is_some() && a == b
}
