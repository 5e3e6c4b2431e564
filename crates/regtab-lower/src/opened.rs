//! Hands the loader a file that has been read already, since a pipe cannot be read twice.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use regtab_diagnostics::{Files, SourceFile};

/// Files, of which one has been read already to see what it is.
#[derive(Debug)]
pub(crate) struct Opened {
    pub(crate) path: PathBuf,
    pub(crate) file: Arc<SourceFile>,
    pub(crate) others: Arc<dyn Files>,
}

impl Files for Opened {
    fn open(&self, path: &Path) -> io::Result<Arc<SourceFile>> {
        if path == self.path { Ok(Arc::clone(&self.file)) } else { self.others.open(path) }
    }

    fn list(&self, directory: &Path) -> Vec<String> {
        self.others.list(directory)
    }
}
