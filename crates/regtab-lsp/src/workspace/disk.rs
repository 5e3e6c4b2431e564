//! Reads the disk, and remembers what it learnt of a file until the file changes.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::time::SystemTime;
use std::{fs, io};

use regtab_diagnostics::Files;
use tempfile::TempDir;

use crate::text::{Declared, Text};

#[derive(Default)]
pub(crate) struct Disk {
    known: Mutex<BTreeMap<PathBuf, Known>>,
    /// Editors open only real files, so the embedded ones are written out when first needed.
    embedded: OnceLock<Option<(TempDir, PathBuf)>>,
}

/// What changes when a file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
}

struct Known {
    stamp: Stamp,
    /// Only evaluations keep a text alive.
    text: Weak<Text>,
    included_names: Option<Arc<[String]>>,
    declared: Option<Arc<[Declared]>>,
}

impl Stamp {
    /// `None` unless it is a plain file. To read a pipe could block, or take the client's messages.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some(Self { modified: metadata.modified().ok(), length: metadata.len() })
    }
}

impl Disk {
    pub(crate) fn text(&self, path: &Path) -> io::Result<Arc<Text>> {
        let stamp = Stamp::of(path).ok_or(io::ErrorKind::NotFound)?;
        if let Some(text) = self.with_known(path, stamp, |known| known.text.upgrade()) {
            return Ok(text);
        }
        let text = Text::new(path.to_owned(), regtab_diagnostics::Disk.open(path)?);
        self.with_known(path, stamp, |known| known.text = Arc::downgrade(&text));
        Ok(text)
    }

    pub(crate) fn included_names(&self, path: &Path) -> Arc<[String]> {
        self.derived(path, |known| &mut known.included_names, |text| included_names(text.as_str()))
    }

    pub(crate) fn declared(&self, path: &Path) -> Arc<[Declared]> {
        self.derived(path, |known| &mut known.declared, Text::declared)
    }

    /// For a change that the stamp may be too coarse to show.
    pub(crate) fn forget(&self, path: &Path) {
        self.known().remove(path);
    }

    /// Where an editor can open the embedded file of this name.
    pub(crate) fn embedded_path(&self, name: &str) -> PathBuf {
        let written = self.embedded.get_or_init(|| write_embedded_files().ok());
        written.as_ref().map_or(Path::new("/"), |(_, path)| path).join(name)
    }

    pub(crate) fn is_embedded(&self, path: &Path) -> bool {
        matches!(self.embedded.get(), Some(Some((_, folder))) if path.starts_with(folder))
    }

    /// Threads that still run may keep `self` from being dropped before the program ends.
    pub(crate) fn remove_embedded_files(&self) {
        if let Some((folder, _)) = self.embedded.get_or_init(|| None) {
            let _ = fs::remove_dir_all(folder);
        }
    }

    fn derived<T>(
        &self,
        path: &Path,
        slot: fn(&mut Known) -> &mut Option<Arc<[T]>>,
        derive: fn(&Text) -> Arc<[T]>,
    ) -> Arc<[T]> {
        let Some(stamp) = Stamp::of(path) else { return Arc::default() };
        self.with_known(path, stamp, |known| slot(known).clone()).unwrap_or_else(|| {
            let found = self.text(path).map(|text| derive(&text)).unwrap_or_default();
            self.with_known(path, stamp, |known| *slot(known) = Some(Arc::clone(&found)));
            found
        })
    }

    fn with_known<T>(&self, path: &Path, stamp: Stamp, act: impl FnOnce(&mut Known) -> T) -> T {
        let mut all = self.known();
        if let Some(known) = all.get_mut(path).filter(|known| known.stamp == stamp) {
            return act(known);
        }
        let mut known = Known { stamp, text: Weak::new(), included_names: None, declared: None };
        let result = act(&mut known);
        all.insert(path.to_owned(), known);
        result
    }

    fn known(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Known>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The one spelling of a path, with no link and no `..` in it. The file need not exist.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let real = path.ancestors().find_map(|known| Some((known, fs::canonicalize(known).ok()?)));
    let Some((known, mut real)) = real else { return path };
    for component in path.components().skip(known.components().count()) {
        match component {
            Component::ParentDir => drop(real.pop()),
            _ => real.push(component),
        }
    }
    real
}

/// What a text's `include`s name. This looks at a whole workspace, so it does not lex, and may
/// find one that a block comment or an `#ifdef` hides. Evaluation has the last word.
pub(crate) fn included_names(text: &str) -> Arc<[String]> {
    let name_after = |keyword: usize| {
        let (name, _) = text[keyword + "include".len()..]
            .trim_start()
            .strip_prefix('"')?
            .split_once(['"', '\n'])?;
        let line = text[..keyword].rsplit('\n').next()?;
        let is_other_word = line.ends_with(|last: char| last.is_alphanumeric() || last == '#');
        (!is_other_word && !line.contains("//")).then(|| name.to_owned())
    };
    memchr::memmem::find_iter(text.as_bytes(), "include").filter_map(name_after).collect()
}

fn write_embedded_files() -> io::Result<(TempDir, PathBuf)> {
    let folder = tempfile::Builder::new().prefix("regtab-lsp-").tempdir()?;
    let top = canonical(folder.path());
    for (name, text) in regtab_lower::embedded_files() {
        let path = top.join(name);
        fs::create_dir_all(path.with_file_name(""))?;
        fs::write(&path, text)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)?;
    }
    Ok((folder, top))
}
