//! A map from blocks to definitions that is dense over the blocks it has seen.

use std::iter;

use super::history::Def;
use crate::BlockId;

/// What one cell holds at the end of each block, as far as that is known.
///
/// It spans only the blocks from the lowest to the highest that were set, so a temporary that
/// lives in one block costs a few slots however large the function is.
#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    first: usize,
    slots: Vec<Option<Def>>,
}

impl Column {
    #[inline]
    pub(super) fn get(&self, block: BlockId) -> Option<Def> {
        *self.slots.get(block.index().wrapping_sub(self.first))?
    }

    #[inline]
    pub(super) fn set(&mut self, block: BlockId, def: Def) {
        let offset = block.index().wrapping_sub(self.first);
        if let Some(slot) = self.slots.get_mut(offset) {
            *slot = Some(def);
        } else {
            self.widen(block.index());
            self.slots[block.index() - self.first] = Some(def);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Makes room for `index`, and at least doubles the span.
    #[cold]
    fn widen(&mut self, index: usize) {
        const LEAST: usize = 32;
        let spare = self.slots.len().max(LEAST);
        if self.slots.is_empty() {
            self.first = index - index % LEAST;
        }
        if index < self.first {
            let first = index.saturating_sub(spare);
            self.slots.splice(..0, iter::repeat_n(None, self.first - first));
            self.first = first;
        } else {
            self.slots.resize((index - self.first + 1).max(self.slots.len() + spare), None);
        }
    }
}
