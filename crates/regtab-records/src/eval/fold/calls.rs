//! Remembers what the body of a `!foreach` or `!filter` gave for an item.
//!
//! Thousands of records run the same bodies over the same few items, such as LLVM's value types.
//! A newer result replaces an older one in its place, so the table stays in the processor's cache.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::store::{Symbol, ValueId};

const PLACES: usize = 1 << 13;

/// A body, its variable and an item.
pub(super) type Call = (ValueId, Symbol, ValueId);

pub(crate) struct Calls {
    places: Vec<Option<(Call, ValueId)>>,
    /// Counts answers that a later def could change. A result that rests on one is not kept.
    pub(super) guesses: u64,
}

impl Calls {
    pub(crate) fn new() -> Self {
        Self { places: vec![None; PLACES], guesses: 0 }
    }

    #[inline]
    pub(super) fn get(&self, call: Call) -> Option<ValueId> {
        self.places[place(call)].filter(|known| known.0 == call).map(|known| known.1)
    }

    #[inline]
    pub(super) fn keep(&mut self, call: Call, result: ValueId) {
        self.places[place(call)] = Some((call, result));
    }
}

#[inline]
#[expect(clippy::cast_possible_truncation, reason = "only the low bits of the hash count")]
fn place(call: Call) -> usize {
    FxBuildHasher.hash_one(call) as usize % PLACES
}
