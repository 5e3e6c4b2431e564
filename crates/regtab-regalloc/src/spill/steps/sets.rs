//! Numbers the distinct sets of colours that a function's instructions allow or destroy.

use std::ops::Index;

use regtab_index::{Lists, narrow};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A set of colours. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::spill) struct SetId(u32);

/// Each distinct set of colours, once.
pub(in crate::spill) struct Sets {
    sets: Lists<u64>,
    ids: FxHashMap<Box<[u64]>, SetId>,
}

impl SetId {
    pub(in crate::spill) const EMPTY: Self = Self(0);

    #[inline]
    pub(in crate::spill) fn index(self) -> usize {
        self.0 as usize
    }
}

/// As many as a short function has.
const USUAL_SETS: usize = 14;

impl Sets {
    pub(super) fn new(empty: &[u64]) -> Self {
        let mut sets = Self {
            sets: Lists::with_capacity(USUAL_SETS, USUAL_SETS * empty.len()),
            ids: FxHashMap::with_capacity_and_hasher(USUAL_SETS, FxBuildHasher),
        };
        sets.intern(empty);
        sets
    }

    pub(in crate::spill) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn intern(&mut self, set: &[u64]) -> SetId {
        self.ids.get(set).copied().unwrap_or_else(|| {
            let id = SetId(narrow(self.sets.len()));
            self.sets.push(set.iter().copied());
            self.ids.insert(set.into(), id);
            id
        })
    }
}

impl Index<SetId> for Sets {
    type Output = [u64];

    #[inline]
    fn index(&self, id: SetId) -> &[u64] {
        &self.sets[id.index()]
    }
}
