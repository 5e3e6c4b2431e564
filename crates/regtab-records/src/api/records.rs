//! Everything that a description defines.

use std::fmt;
use std::io::{self, Write};

use regtab_diagnostics::{Report, Sources};
use rustc_hash::FxHashMap;

use crate::store::{Store, Symbol};
use crate::{Limit, Record, RecordId, Selection, StableNames};

/// The classes and defs of one description, fully evaluated.
pub struct Records {
    pub(crate) store: Store,
    remarks: Report,
}

impl Records {
    pub(crate) fn new(store: Store, remarks: Report) -> Self {
        Self { store, remarks }
    }

    /// The def of this name.
    #[must_use]
    pub fn def(&self, name: &str) -> Option<Record<'_>> {
        Some(self.get(self.store.records.def_named(self.symbol(name)?)?))
    }

    /// The class of this name.
    #[must_use]
    pub fn class(&self, name: &str) -> Option<Record<'_>> {
        Some(self.get(*self.store.records.classes.get(&self.symbol(name)?)?))
    }

    /// The record with this id, which must come from these records.
    #[must_use]
    pub fn get(&self, id: RecordId) -> Record<'_> {
        Record { records: self, id }
    }

    /// Every def, in the order of definition.
    #[must_use]
    pub fn defs(&self) -> impl DoubleEndedIterator<Item = Record<'_>> + ExactSizeIterator {
        self.store.records.defs.iter().map(|&id| self.get(id))
    }

    /// Every class, by name.
    #[must_use]
    pub fn classes(&self) -> impl DoubleEndedIterator<Item = Record<'_>> + ExactSizeIterator {
        self.store
            .sorted(self.store.records.classes.values().copied())
            .into_iter()
            .map(|id| self.get(id))
    }

    /// The defs that derive from a class, in the order of definition. An unknown class has none.
    pub fn derived_from<'a>(
        &'a self,
        class: &str,
    ) -> impl DoubleEndedIterator<Item = Record<'a>> + use<'a> {
        let class = self.class(class).map(Record::id);
        // Defs have few distinct lists of parents, and neighbours mostly have the same one.
        let (mut verdicts, mut last) = (FxHashMap::default(), None);
        self.defs().filter(move |def| {
            let parents = self.store.records[def.id].parents;
            let derives = || {
                class.is_some_and(|class| {
                    self.store.any_derives_from(self.store.parents(def.id), class)
                })
            };
            let verdict = match last {
                Some((known, verdict)) if known == parents => verdict,
                _ => *verdicts.entry(parents).or_insert_with(derives),
            };
            last = Some((parents, verdict));
            verdict
        })
    }

    /// The files that were read.
    #[must_use]
    pub fn sources(&self) -> &Sources {
        self.remarks.sources()
    }

    /// Warnings, and what `dump` has printed.
    #[must_use]
    pub fn warnings(&self) -> &Report {
        &self.remarks
    }

    /// All records, to be narrowed down and printed.
    #[must_use]
    pub fn select(&self) -> Selection<'_> {
        Selection::new(self)
    }

    /// Names for the anonymous defs that do not depend on their numbers.
    #[must_use]
    pub fn stable_names(&self) -> StableNames<'_> {
        StableNames::new(self)
    }

    /// Writes what `llvm-tblgen --print-records` would.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_text(&self, out: impl Write) -> io::Result<()> {
        self.select().write_text(out)
    }

    /// Writes what `llvm-tblgen --dump-json` would.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        self.select().write_json(out)
    }

    /// Writes what `llvm-tblgen --print-detailed-records` would for the file `input`, up to the
    /// heading of its memory statistics. Fields have their places only if
    /// [`Loader::record_assignments`](crate::Loader::record_assignments) asked for them.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_detailed(&self, input: &str, mut out: impl Write) -> io::Result<()> {
        crate::print::detailed::write(&self.select().listing(false), input, &mut out)
    }

    /// How much of a limit the evaluation used. [`Limit::Input`] counts each file once.
    #[must_use]
    pub fn usage(&self, limit: Limit) -> u64 {
        match limit {
            Limit::Input => self.sources().files().map(|file| file.text().len() as u64).sum(),
            _ => self.store.meter.used(limit),
        }
    }

    pub(crate) fn symbol(&self, text: &str) -> Option<Symbol> {
        self.store.strings.find(text.as_bytes())
    }
}

impl fmt::Debug for Records {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (classes, defs) = (self.store.records.classes.len(), self.store.records.defs.len());
        f.debug_struct("Records")
            .field("classes", &classes)
            .field("defs", &defs)
            .finish_non_exhaustive()
    }
}
