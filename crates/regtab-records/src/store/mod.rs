//! The data behind records: interned strings, types and values, and shared field layouts.

mod build;
mod complaint;
mod convert;
mod facts;
mod field;
mod hierarchy;
mod inspect;
mod intern;
mod layout;
mod mask;
mod meter;
mod provenance;
mod recent;
mod record;
mod site;
mod slots;
mod strings;
mod types;
mod value;
mod variable;

use regtab_diagnostics::Span;
use regtab_index::narrow;
pub(crate) use regtab_syntax::tablegen::Symbol;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use build::{all_concrete, arity};
pub(crate) use convert::{BitValues, fits};
pub(crate) use intern::{hash_values, widen};
pub(crate) use layout::{FieldDecl, Layout};
pub(crate) use mask::{Flags, Mask};
pub(crate) use meter::NEW_ITEM;
pub(crate) use provenance::{Assigned, Event, EventId, Frame, FrameId, FrameKind, OriginId};
pub(crate) use recent::Recent;
pub use record::RecordId;
pub(crate) use record::{
    Check, CheckKind, Parameter, ParentsId, RecordData, RecordKind, Soundness,
};
pub(crate) use site::{Site, SiteId};
pub(crate) use slots::{Row, SLOTS_PER_LOOK};
pub(crate) use types::{Type, TypeId};
pub(crate) use value::{Construct, Entry, Memo, Node, Seq, ValueId};

use crate::Limits;

/// A short run of values, on the stack while it fits.
pub(crate) type Values = SmallVec<[ValueId; 16]>;

pub(crate) struct Store {
    pub(crate) strings: strings::Strings,
    /// Strings that `!substr` cut inside a character, as the API shows them.
    mended_strings: FxHashMap<Symbol, String>,
    pub(crate) has_split_character: bool,
    /// Where a string is put together.
    pub(crate) scratch: Vec<u8>,
    types: types::Types,
    entries: Vec<Entry>,
    /// Where each entry was written.
    sites: Vec<SiteId>,
    spans: Vec<Span>,
    /// The elements of every list, dag and bits value, end to end.
    elements: Vec<ValueId>,
    interned: intern::Interned,
    variables: variable::Variables,
    pub(crate) layouts: layout::Layouts,
    pub(crate) records: record::Arena,
    pub(crate) provenance: provenance::Provenance,
    pub(crate) meter: meter::Meter,
    /// The file's own `defvar`s and `defset`s, each with the place of its name.
    pub(crate) globals: FxHashMap<Symbol, (ValueId, Span)>,
}

impl Store {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            strings: strings::Strings::new(),
            mended_strings: FxHashMap::default(),
            has_split_character: false,
            scratch: Vec::new(),
            types: types::Types::new(),
            entries: growing(),
            sites: growing(),
            spans: growing(),
            elements: growing(),
            interned: intern::Interned::new(),
            variables: variable::Variables::default(),
            layouts: layout::Layouts::new(),
            records: record::Arena::new(),
            provenance: provenance::Provenance::new(),
            meter: meter::Meter::new(limits),
            globals: FxHashMap::default(),
        }
    }

    #[inline]
    pub(crate) fn bytes(&self, symbol: Symbol) -> &[u8] {
        self.strings.interner.get(symbol)
    }

    pub(crate) fn owned_text(&self, symbol: Symbol) -> String {
        String::from_utf8_lossy(self.bytes(symbol)).into_owned()
    }

    pub(crate) fn text(&self, symbol: Symbol) -> &str {
        str::from_utf8(self.bytes(symbol))
            .unwrap_or_else(|_| self.mended_strings.get(&symbol).map_or("\u{FFFD}", String::as_str))
    }

    /// Frees what only evaluation needs.
    pub(crate) fn finish(&mut self) {
        self.mend_strings();
        self.interned = intern::Interned::new();
        (self.sites, self.spans, self.scratch) = Default::default();
    }

    /// Gives every string in a record's reach a UTF-8 form, if `!substr` has split a character.
    fn mend_strings(&mut self) {
        if !self.has_split_character {
            return;
        }
        for symbol in self.strings.interner.symbols() {
            if let std::borrow::Cow::Owned(text) = String::from_utf8_lossy(self.bytes(symbol)) {
                self.mended_strings.insert(symbol, text);
            }
        }
    }
}

/// A vector that may grow large. Allocators map one of this size on its own, and then grow it by
/// remapping: no copy is made, and no hole is left. What is not touched of it costs no memory.
pub(crate) fn growing<T>() -> Vec<T> {
    Vec::with_capacity((160 << 10) / size_of::<T>())
}
