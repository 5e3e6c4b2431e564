//! Arms of `!if` and `!cond` that may never be chosen.
//!
//! LLVM computes inside them, and the records that this makes take numbers, so we do too. But a
//! failure there only counts once its arm is chosen. Recursion that such an arm should have ended
//! runs into a limit; the loader then starts again with [`Strategy::Lazy`].

use super::{Evaluator, Strategy};
use crate::error::{Fault, Result};
use crate::store::{Flags, Node, ValueId};

pub(super) struct Doubt {
    strategy: Strategy,
    /// How many such arms surround what is being computed.
    depth: usize,
    /// What each `Failed` value stands for.
    faults: Vec<Fault>,
    pub(super) overreached: bool,
}

impl Doubt {
    pub(super) fn new(strategy: Strategy) -> Self {
        Self { strategy, depth: 0, faults: Vec::new(), overreached: false }
    }

    pub(super) fn is_raised(&self) -> bool {
        self.depth > 0
    }

    pub(super) fn holds_instances_back(&self) -> bool {
        self.is_raised() && self.strategy == Strategy::Lazy
    }

    /// Takes note of a fault that has ended an instantiation.
    pub(super) fn observe(&mut self, fault: &Fault) {
        self.overreached |= self.is_raised() && fault.is_limit();
    }
}

impl Evaluator {
    #[inline]
    pub(super) fn doubting<T>(&mut self, doubtful: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        self.doubt.depth += usize::from(doubtful);
        let result = work(self);
        self.doubt.depth -= usize::from(doubtful);
        result
    }

    /// In doubt, turns the failure to compute `value` into a value that remembers it.
    #[cold]
    pub(super) fn excuse(&mut self, fault: Fault, value: ValueId) -> Result<ValueId> {
        const SLOTS_PER_FAULT: usize = 128;
        let ty = self.store.type_of(value).filter(|_| self.doubt.is_raised() && !fault.is_limit());
        let (Some(ty), Ok(index)) = (ty, u32::try_from(self.doubt.faults.len())) else {
            return Err(fault);
        };
        self.doubt.faults.push(fault);
        self.store.count_slots(SLOTS_PER_FAULT)?;
        self.store.simple(Node::Failed(value, index), ty)
    }

    /// Raises the failure that an arm holds, now that it is chosen.
    #[inline]
    pub(super) fn chosen(&self, arm: ValueId) -> Result<ValueId> {
        if self.store.flags(arm).has(Flags::FAILED) { self.first_failure(arm) } else { Ok(arm) }
    }

    #[cold]
    fn first_failure(&self, arm: ValueId) -> Result<ValueId> {
        let has_failed = |child: &ValueId| self.store.flags(*child).has(Flags::FAILED);
        let inwards = |&value: &ValueId| self.store.children(value).into_iter().find(has_failed);
        for value in std::iter::successors(Some(arm), inwards) {
            if let Node::Failed(_, index) = self.store.node(value) {
                return Err(self.doubt.faults[index as usize].clone());
            }
        }
        Ok(arm)
    }
}
