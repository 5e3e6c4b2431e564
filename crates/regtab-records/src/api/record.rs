//! One class or def.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use regtab_diagnostics::{Location, Span};

use crate::store::{RecordKind, Store};
use crate::{Field, Limit, RecordId, Records, stack};

/// A def or a class. It displays as `llvm-tblgen` prints it.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub(crate) records: &'a Records,
    pub(crate) id: RecordId,
}

/// A `defm`, a parent multiclass or an iteration that had a part in making a def.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expansion {
    /// Where it is written.
    pub span: Span,
    /// What happened there, such as "where `i` is `3`".
    pub description: String,
}

impl<'a> Record<'a> {
    /// A key for it that borrows nothing.
    #[must_use]
    pub fn id(self) -> RecordId {
        self.id
    }

    /// The records that it belongs to.
    #[must_use]
    pub fn records(self) -> &'a Records {
        self.records
    }

    /// Its name; `anonymous_N` if it was given none.
    #[must_use]
    pub fn name(self) -> &'a str {
        self.store().name(self.id)
    }

    /// Whether it is a def without a name of its own.
    #[must_use]
    pub fn is_anonymous(self) -> bool {
        self.store().records[self.id].kind == RecordKind::AnonymousDef
    }

    /// Whether it is a class.
    #[must_use]
    pub fn is_class(self) -> bool {
        self.store().records[self.id].kind == RecordKind::Class
    }

    /// Whether it derives from the class of this name.
    #[must_use]
    pub fn is_a(self, class: &str) -> bool {
        let store = self.store();
        self.records
            .class(class)
            .is_some_and(|class| store.any_derives_from(store.parents(self.id), class.id))
    }

    /// The classes that it names as parents.
    #[must_use]
    pub fn parents(self) -> impl DoubleEndedIterator<Item = Record<'a>> + ExactSizeIterator {
        self.store().parents(self.id).iter().map(move |&id| self.records.get(id))
    }

    /// All its superclasses, each after its own. One that is inherited twice comes twice.
    #[must_use]
    pub fn superclasses(self) -> impl DoubleEndedIterator<Item = Record<'a>> + ExactSizeIterator {
        self.store().ancestors(self.id).into_iter().map(move |id| self.records.get(id))
    }

    /// Its fields, in the order of declaration.
    #[must_use]
    pub fn fields(self) -> impl DoubleEndedIterator<Item = Field<'a>> + ExactSizeIterator {
        (0..self.store().fields(self.id).len()).map(move |slot| Field { record: self, slot })
    }

    /// The field of this name.
    #[must_use]
    pub fn field(self, name: &str) -> Option<Field<'a>> {
        Some(Field { record: self, slot: self.store().slot(self.id, self.records.symbol(name)?)? })
    }

    /// Where its `def` or `class` is written.
    #[must_use]
    pub fn span(self) -> Span {
        self.store().span_of(self.id)
    }

    /// The start of [`span`](Self::span), as a file, a line and a column.
    #[must_use]
    pub fn location(self) -> Location<'a> {
        self.records.sources().location(self.span())
    }

    /// The `foreach` iterations and `defm`s that made it, innermost first.
    #[must_use]
    pub fn expansions(self) -> Vec<Expansion> {
        let store = self.store();
        let frames = store.provenance.history(store.records[self.id].origin).into_iter();
        frames
            .filter_map(|frame| {
                Some(Expansion { span: frame.span, description: store.describe_frame(frame.kind)? })
            })
            .collect()
    }

    /// Orders by name as LLVM's back ends do, with `R2` before `R10`.
    #[must_use]
    pub fn natural_order(self, other: Record<'_>) -> Ordering {
        crate::order::natural(self.store().name_bytes(self.id), other.store().name_bytes(other.id))
    }

    pub(crate) fn store(self) -> &'a Store {
        &self.records.store
    }
}

impl PartialEq for Record<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && std::ptr::eq(self.records, other.records)
    }
}

impl Eq for Record<'_> {}

impl Hash for Record<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = if self.is_class() { b"class ".to_vec() } else { b"def ".to_vec() };
        let depth = self.records.usage(Limit::Nesting);
        stack::with_room_for(depth, || self.store().write_record(&mut text, self.id));
        f.write_str(&String::from_utf8_lossy(&text))
    }
}
