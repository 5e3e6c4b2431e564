//! Writes files without losing any of the user's.

use std::fs;
use std::path::PathBuf;

use regtab::messages::Failure;
use regtab::output;
use regtab_build::file::cannot_write;
use regtab_diagnostics::Diagnostic;

use crate::codes;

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
