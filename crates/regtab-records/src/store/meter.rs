//! Counts work and memory against the limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Entry, Store};
use crate::error::{Fault, Problem, Result};
use crate::{Limit, Limits};

/// The steps that a new string, value or record counts as. Each lands on memory that is not in the
/// cache, and steps are meant to follow time.
pub(crate) const NEW_ITEM: usize = 12;

pub(crate) struct Meter {
    pub(crate) limits: Limits,
    /// The most that each limit has been asked for, by its place in [`Limit::ALL`].
    used: [u64; Limit::ALL.len()],
    steps: u64,
    next_audit: u64,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Reading {
    used: [u64; Limit::ALL.len()],
    steps: u64,
}

impl Meter {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, used: [0; Limit::ALL.len()], steps: 0, next_audit: 0, cancel: None }
    }

    pub(crate) fn reading(&self) -> Reading {
        Reading { used: self.used, steps: self.steps }
    }

    /// Forgets work that was undone. Half of its steps still count, to keep a refusal quick.
    pub(crate) fn rewind(&mut self, to: Reading) {
        self.steps = to.steps.midpoint(self.steps);
        (self.used, self.next_audit) = (to.used, self.steps);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn used(&self, limit: Limit) -> u64 {
        self.used[limit as usize]
    }
}

impl Store {
    /// Counts work. Whatever allocates also spends, so memory needs a look only now and then.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        self.meter.steps += steps as u64;
        if self.meter.steps > self.meter.next_audit { self.audit() } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn count_iterations(&mut self, count: usize) -> Result<()> {
        self.require(Limit::Iterations, self.meter.used(Limit::Iterations) + count as u64)
    }

    /// Refuses if `amount` is more than the limit allows.
    #[inline]
    pub(crate) fn require(&mut self, limit: Limit, amount: u64) -> Result<()> {
        if amount > self.meter.used(limit) {
            if amount > self.meter.limits.get(limit) {
                return Err(self.exceeded(limit));
            }
            self.meter.used[limit as usize] = amount;
        }
        Ok(())
    }

    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit) -> Fault {
        Problem::Limit(limit, self.meter.limits.get(limit)).into()
    }

    #[cold]
    pub(crate) fn audit(&mut self) -> Result<()> {
        const STEPS_BETWEEN_AUDITS: u64 = 1 << 14;
        /// Below this, no table can hold more items than an id can name.
        const ADDRESSABLE: u64 = 12 << 30;
        self.meter.next_audit = self.meter.steps + STEPS_BETWEEN_AUDITS;
        if self.meter.is_cancelled() {
            return Err(Problem::Cancelled.into());
        }
        self.require(Limit::Steps, self.meter.steps)?;
        let memory = (self.entries.len() * (size_of::<Entry>() + 16)
            + size_of_val(self.spans.as_slice())
            + self.elements.len() * 4
            + self.strings.interner.memory()
            + self.layouts.memory()
            + self.records.memory()
            + self.provenance.memory()) as u64;
        if memory > ADDRESSABLE {
            return Err(Problem::Limit(Limit::Memory, ADDRESSABLE).into());
        }
        self.require(Limit::Memory, memory)
    }
}
