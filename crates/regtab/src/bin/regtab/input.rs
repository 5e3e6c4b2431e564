//! Reads a path of the command line, where `-` is standard input.

use std::io;
use std::path::Path;

use regtab_diagnostics::{Diagnostic, read_bytes};

use crate::codes;

/// What diagnostics call standard input.
pub(crate) const STDIN: &str = "<stdin>";

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn read_stdin() -> Result<Vec<u8>, Diagnostic> {
    read_bytes(io::stdin()).map_err(|error| cannot_read(STDIN.as_ref(), &error))
}

pub(crate) fn cannot_read(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(codes::CANNOT_READ, format!("cannot read `{}`: {error}", path.display()))
}
