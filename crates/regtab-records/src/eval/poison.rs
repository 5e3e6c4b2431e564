//! The names that failed statements would have defined. Missing one of them is not a new error.

use regtab_diagnostics::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Problem, Sought};
use crate::store::{Store, Symbol};

#[derive(Default)]
pub(super) struct Poison {
    names: FxHashSet<Symbol>,
    /// Those of them that are not local, with their places.
    definitions: FxHashMap<(Sought, Symbol), Span>,
    /// Parts of defs' names, where a paste or a `defm` would have supplied the rest.
    stems: Vec<Symbol>,
    covers_all_defs: bool,
    covers_all_names: bool,
}

impl Poison {
    /// For a field or a variable.
    pub(super) fn add_local(&mut self, name: Symbol) {
        self.names.insert(name);
    }

    pub(super) fn add(&mut self, what: Sought, name: Symbol, span: Span) {
        self.names.insert(name);
        self.definitions.entry((what, name)).or_insert(span);
    }

    pub(super) fn add_stem(&mut self, stem: Symbol) {
        if !self.stems.contains(&stem) {
            self.stems.push(stem);
        }
    }

    pub(super) fn add_all_defs(&mut self) {
        self.covers_all_defs = true;
    }

    pub(super) fn add_all_names(&mut self) {
        self.covers_all_names = true;
    }

    /// Where a failed statement would have defined the name.
    pub(super) fn definition(&self, what: Sought, name: Symbol) -> Option<Span> {
        let what = if what == Sought::Value { Sought::Def } else { what };
        self.definitions.get(&(what, name)).copied()
    }

    /// Whether any def is lost.
    pub(super) fn has_defs(&self) -> bool {
        self.definitions.keys().any(|key| key.0 == Sought::Def)
            || !self.stems.is_empty()
            || self.covers_all_defs
            || self.covers_all_names
    }

    /// Whether a lost def may have had this name.
    pub(super) fn covers_def(&self, store: &Store, name: &[u8]) -> bool {
        let has_stem = |&stem: &Symbol| memchr::memmem::find(name, store.bytes(stem)).is_some();
        let is_named = |name| self.definitions.contains_key(&(Sought::Def, name));
        self.covers_all_names
            || self.covers_all_defs
            || store.strings.find(name).is_some_and(is_named)
            || self.stems.iter().any(has_stem)
    }

    /// Whether the problem follows from an earlier error.
    pub(super) fn explains(&self, store: &Store, problem: &Problem) -> bool {
        let Some(text) = problem.unknown_name().map(str::as_bytes) else {
            return matches!(problem, Problem::Cascade);
        };
        let may_be_def =
            matches!(problem, Problem::Unknown { what: Sought::Def | Sought::Value, .. });
        (self.covers_all_names && matches!(problem, Problem::Unknown { .. }))
            || store.strings.find(text).is_some_and(|name| self.names.contains(&name))
            || (may_be_def && self.covers_def(store, text))
    }
}
