//! Chooses records and prints them.

use std::fmt;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::print::{Listing, json, text};
use crate::store::{RecordId, ValueId};
use crate::{Record, Records, StableNames};

/// Some records of a description. It displays as their text, so it can go straight into
/// `insta::assert_snapshot!`.
///
/// With no filter it is all classes and defs. With any, it is the defs that pass: those of one of
/// the given classes, if any is given, and with a name like one of the given patterns, if any is.
///
/// ```
/// let text = "class Size<int n> { int Bits = n; }  def Unrelated { Size S = Size<8>; }
///             class Cell { Size S = Size<16>; }  def HL : Cell;";
/// let records = regtab_records::Loader::new().load_text("cells.td", text)?;
/// let snapshot = records.select().class("Cell").stable().to_string();
/// assert!(snapshot.starts_with("def HL {\t// Cell\n  Size S = Size#"));
/// assert!(snapshot.contains("int Bits = 16;") && !snapshot.contains("anonymous"));
/// # Ok::<(), regtab_records::Report>(())
/// ```
#[derive(Clone, Debug)]
pub struct Selection<'a> {
    records: &'a Records,
    classes: Vec<String>,
    patterns: Vec<String>,
    is_stable: bool,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(records: &'a Records) -> Self {
        Self { records, classes: Vec::new(), patterns: Vec::new(), is_stable: false }
    }

    /// Keeps the defs that derive from this class. An unknown class has none.
    #[must_use]
    pub fn class(mut self, name: impl Into<String>) -> Self {
        self.classes.push(name.into());
        self
    }

    /// Keeps the defs whose name is like this pattern, in which `*` is any text and `?` any one
    /// character.
    #[must_use]
    pub fn def(mut self, pattern: impl Into<String>) -> Self {
        self.patterns.push(pattern.into());
        self
    }

    /// Prints a form that an unrelated edit leaves alone. It has no locations, and names anonymous
    /// defs as [`StableNames`] does. Those that the chosen defs use are printed with them.
    #[must_use]
    pub fn stable(mut self) -> Self {
        self.is_stable = true;
        self
    }

    /// The defs that pass the filters, in the order of definition.
    pub fn defs(&self) -> impl Iterator<Item = Record<'a>> {
        let of_class = self.classes.iter().flat_map(|class| self.records.derived_from(class));
        let of_class: FxHashSet<RecordId> = of_class.map(Record::id).collect();
        self.records.defs().filter(move |def| {
            (self.classes.is_empty() || of_class.contains(&def.id))
                && (self.patterns.is_empty()
                    || self.patterns.iter().any(|pattern| is_like(def.name(), pattern)))
        })
    }

    /// Writes the records as `llvm-tblgen --print-records` would.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        text::write(&self.listing(false), &mut out)
    }

    /// Writes the records as `llvm-tblgen --dump-json` would.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        json::write(&self.listing(true), &mut out)
    }

    pub(crate) fn listing(&self, needs_distinct_names: bool) -> Listing<'a> {
        let records = self.records;
        let is_all = self.classes.is_empty() && self.patterns.is_empty();
        let classes = is_all.then(|| records.classes().map(Record::id).collect());
        if !self.is_stable {
            return Listing {
                records,
                classes,
                defs: records.store.sorted(self.defs().map(Record::id)),
                stable: None,
            };
        }
        let names = records.stable_names();
        let mut defs: Vec<RecordId> = self.defs().map(Record::id).collect();
        self.add_used(&mut defs, &names);
        defs.sort_by_key(|&def| names.name(records.get(def)));
        if needs_distinct_names {
            defs.dedup_by_key(|def| names.name(records.get(*def)));
        }
        Listing { records, classes, defs, stable: Some(names) }
    }

    /// Adds the anonymous defs that `defs` use, directly or not; of equal ones, just one.
    fn add_used(&self, defs: &mut Vec<RecordId>, names: &StableNames<'_>) {
        let store = &self.records.store;
        let mut listed: FxHashSet<&str> =
            defs.iter().map(|&def| names.name(self.records.get(def))).collect();
        let mut pending: Vec<ValueId> =
            defs.iter().flat_map(|&def| store.values(def)).copied().collect();
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            let anonymous =
                value.as_def().map(|def| self.records.get(def)).filter(|def| def.is_anonymous());
            if let Some(def) = anonymous.filter(|&def| listed.insert(names.name(def))) {
                defs.push(def.id);
                pending.extend(store.values(def.id));
            } else if value.has_entry() && seen.insert(value) {
                pending.extend(store.children(value));
            }
        }
    }
}

impl fmt::Display for Selection<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write_text(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// On a mismatch it lets the last `*` take one more character, which is enough and stays quadratic.
fn is_like(name: &str, pattern: &str) -> bool {
    let (mut name, mut pattern) = (name.chars(), pattern.chars());
    let mut last_star = None;
    loop {
        let before = name.clone();
        match (pattern.next(), name.next()) {
            (Some('*'), _) => {
                name = before;
                last_star = Some((pattern.clone(), name.clone()));
            }
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
            _ => {
                let Some((after_star, taken)) = &mut last_star else { return false };
                if taken.next().is_none() {
                    return false;
                }
                (pattern, name) = (after_star.clone(), taken.clone());
            }
        }
    }
}
