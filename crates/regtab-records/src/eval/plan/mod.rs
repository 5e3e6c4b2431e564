//! The bodies of multiclasses, `foreach` and `if`, compiled into flat lists of steps.
//!
//! A `def` in such a body is read once, into a prototype. Running the plan copies the prototype and
//! resolves just the slots that the plan lists. The copies become defs, or steps of an outer plan.

mod run;

use std::ops::Range;

use regtab_diagnostics::Span;
use regtab_index::narrow;

pub(super) use run::{Defset, Runner, Sink};

use crate::store::{Check, Mask, OriginId, RecordId, Store, ValueId};

#[derive(Clone)]
pub(super) enum Step {
    Emit(RecordId),
    Check(Box<Check>, OriginId),
    Block(Box<Block>),
}

/// Governs the `length` steps that follow it.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) header: Header,
    pub(super) length: usize,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Header {
    Each { variable: ValueId, list: ValueId },
    When { condition: ValueId, is_true: bool },
}

#[derive(Clone)]
pub(super) struct Plan {
    /// Each step, with its part of `slots`.
    steps: Vec<(Step, Range<u32>)>,
    /// The slots of the prototypes that mention the plan's variables.
    slots: Vec<u32>,
    variables: Mask,
}

impl Step {
    /// How many steps it stands for, itself included.
    pub(super) fn extent(&self) -> usize {
        if let Self::Block(block) = self { 1 + block.length } else { 1 }
    }

    pub(super) fn prototype(&self) -> Option<RecordId> {
        if let Self::Emit(record) = self { Some(*record) } else { None }
    }
}

impl Plan {
    /// An empty plan for a multiclass, or else for a block on its own.
    pub(super) fn new(store: &Store, multiclass: Option<RecordId>) -> Self {
        let variables = multiclass.map_or(Mask::ALWAYS, |record| store.substitution_mask(record));
        Self { steps: Vec::new(), slots: Vec::new(), variables }
    }

    pub(super) fn extend(&mut self, store: &Store, steps: impl IntoIterator<Item = Step>) {
        for step in steps {
            let start = narrow(self.slots.len());
            match &step {
                Step::Emit(prototype) => {
                    let values = store.values(*prototype).iter().zip(0..);
                    let open = values.filter(|slot| store.is_open_to(*slot.0, self.variables));
                    self.slots.extend(open.map(|slot| slot.1));
                }
                Step::Block(block) => {
                    if let Header::Each { variable, .. } = block.header {
                        self.variables |= store.entry(variable).mask;
                    }
                }
                Step::Check(..) => {}
            }
            self.steps.push((step, start..narrow(self.slots.len())));
        }
    }

    /// Frees the prototypes of a plan that will not run again.
    pub(super) fn release(self, store: &mut Store) {
        for prototype in self.steps.iter().filter_map(|step| step.0.prototype()) {
            store.records.release(prototype);
        }
    }
}
