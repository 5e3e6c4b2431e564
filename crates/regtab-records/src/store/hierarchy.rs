//! Which records derive from which.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{RecordId, Store};
use crate::error::{Problem, Result};

/// A class that is reached twice is listed twice, so each diamond doubles a list of superclasses.
const MOST_ANCESTORS: usize = 1 << 20;

impl Store {
    /// Whether one of `classes` is `ancestor` or derives from it.
    pub(crate) fn any_derives_from(&self, classes: &[RecordId], ancestor: RecordId) -> bool {
        let mut pending = SmallVec::<[RecordId; 16]>::from(classes);
        let mut visited = Visited::default();
        while let Some(class) = pending.pop() {
            if class == ancestor {
                return true;
            }
            if visited.enter(class) {
                pending.extend_from_slice(self.parents(class));
            }
        }
        false
    }

    /// The nearest ancestors of `own`, or themselves, from which one of `other` derives too.
    pub(super) fn shared_classes(&self, own: &[RecordId], other: &[RecordId]) -> Vec<RecordId> {
        let (mut pending, mut shared, mut visited) = (own.to_vec(), Vec::new(), Visited::default());
        while let Some(class) = pending.pop() {
            if !visited.enter(class) {
                continue;
            }
            if self.any_derives_from(other, class) {
                shared.push(class);
            } else {
                pending.extend(self.parents(class));
            }
        }
        shared
    }

    /// Every superclass, each after its own; one that is reached twice is listed twice.
    pub(crate) fn ancestors(&self, id: RecordId) -> Vec<RecordId> {
        let (mut pending, mut ancestors) = (self.parents(id).to_vec(), Vec::new());
        while let Some(class) = pending.pop().filter(|_| ancestors.len() <= MOST_ANCESTORS) {
            ancestors.push(class);
            pending.extend(self.parents(class));
        }
        ancestors.reverse();
        ancestors
    }

    /// Refuses a hierarchy whose lists of superclasses are too long to print. It waits for the
    /// end because a class that was declared ahead gains its parents late.
    pub(crate) fn check_hierarchy(&self) -> Result<()> {
        let mut pending: Vec<RecordId> = self.records.classes.values().copied().collect();
        pending.sort_unstable_by(|a, b| b.cmp(a));
        let mut counts = FxHashMap::<RecordId, usize>::default();
        while let Some(&class) = pending.last() {
            let (parents, before) = (self.parents(class), pending.len());
            pending.extend(parents.iter().filter(|parent| !counts.contains_key(parent)));
            if pending.len() == before {
                let count = parents.iter().map(|parent| counts[parent] + 1).sum();
                if count > MOST_ANCESTORS {
                    let fault =
                        format!("`{}` has over {MOST_ANCESTORS} superclasses", self.name(class));
                    return Err(Problem::Inheritance(fault).at(self.span_of(class)));
                }
                counts.insert(class, count);
                pending.pop();
            }
        }
        Ok(())
    }
}

/// Remembers where a search has been, once the hierarchy is large enough to repay that.
#[derive(Default)]
struct Visited {
    count: usize,
    seen: FxHashSet<RecordId>,
}

impl Visited {
    #[inline]
    fn enter(&mut self, class: RecordId) -> bool {
        self.count += 1;
        self.count <= 256 || self.seen.insert(class)
    }
}
