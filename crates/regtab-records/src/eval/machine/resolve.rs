//! Replaces the variables in a value.
//!
//! Most time is saved by not looking: a value whose mask misses the pass's cannot change, and one
//! that carries the pass's stamp has been seen already.

use super::Machine;
use super::bindings::{Binding, State};
use super::pass::{Ahead, Pass, Source};
use crate::error::Result;
use crate::store::{Check, CheckKind, Flags, Memo, Node, RecordId, Row, SLOTS_PER_LOOK, ValueId};

impl Machine {
    /// Most calls end without looking inside the value. The others leave any fault in the pass,
    /// so that their result fits in registers.
    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    pub(crate) fn resolve(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        if value.is_concrete() {
            return Ok(value);
        }
        let entry = self.store.entry(value);
        if !entry.mask.meets(pass.mask) && pass.may_skip(entry.flags) {
            return Ok(value);
        }
        if entry.memo.stamp == pass.view.stamp {
            return Ok(entry.memo.result);
        }
        Self::resolver(entry.construct)(self, value, pass).ok_or_else(|| pass.take_fault())
    }

    /// Resolves a record's name, then the given slots or else all, then its checks.
    pub(crate) fn resolve_record(
        &mut self,
        record: RecordId,
        slots: Option<&[u32]>,
        pass: &mut Pass,
    ) -> Result<()> {
        self.store.records[record].name = self.resolve(self.store.records[record].name, pass)?;
        let row = self.store.row(record);
        if let Some(slots) = slots {
            for &slot in slots {
                self.resolve_slot(row, slot as usize, pass)?;
            }
        } else {
            for look in 0..row.len().div_ceil(SLOTS_PER_LOOK) {
                let mut open = self.store.records.slots.open_among(row, look * SLOTS_PER_LOOK);
                while open != 0 {
                    let slot = look * SLOTS_PER_LOOK + open.trailing_zeros() as usize;
                    self.resolve_slot(row, slot, pass)?;
                    open &= open - 1;
                }
            }
        }
        for index in 0..self.store.records[record].checks().len() {
            let check = self.resolve_check(self.store.records[record].checks()[index], pass)?;
            self.store.records[record].checks_mut()[index] = check;
        }
        self.store.spend(row.len() / 8)
    }

    pub(crate) fn resolve_check(&mut self, check: Check, pass: &mut Pass) -> Result<Check> {
        // That check is our own, so it must not take numbers.
        let subject = if let CheckKind::Fits(_) = check.kind {
            self.without_new_instances(|this| this.resolve(check.subject, pass))?
        } else {
            self.resolve(check.subject, pass)?
        };
        Ok(Check { subject, message: self.resolve(check.message, pass)?, ..check })
    }

    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    fn resolve_slot(&mut self, row: Row, slot: usize, pass: &mut Pass) -> Result<()> {
        let old = self.store.records.slots[(row, slot)];
        let new = self.resolve(old, pass)?;
        if new != old {
            let field = self.store.row_fields(row)[slot];
            let fitted = self.store.fit_field(field.name, field.ty, new, old)?;
            self.store.records.slots[(row, slot)] = fitted;
        }
        Ok(())
    }

    /// Rebuilds a value, and keeps the result for the rest of the pass. Each kind of value gets a
    /// copy of this, with a stack frame no larger than it needs.
    #[inline]
    pub(super) fn remember(
        &mut self,
        value: ValueId,
        pass: &mut Pass,
        rebuild: impl FnOnce(&mut Self, ValueId, &mut Pass) -> Result<ValueId>,
    ) -> Option<ValueId> {
        let cycles = pass.cycles;
        match self.descend().and_then(|()| rebuild(self, value, pass)) {
            Ok(result) => {
                if cycles == pass.cycles && self.is_lasting(result) {
                    *self.store.memo_mut(value) = Memo { stamp: pass.view.stamp, result };
                }
                Some(result)
            }
            Err(fault) => pass.fail(fault),
        }
    }

    #[inline(never)]
    pub(super) fn resolve_variable(
        &mut self,
        variable: ValueId,
        pass: &mut Pass,
    ) -> Option<ValueId> {
        let Node::Var(name) = self.store.entry(variable).node else { return Some(variable) };
        let Some(known) = pass.known(&mut self.store, name) else {
            return self.resolve_open_variable(variable, pass);
        };
        *self.store.memo_mut(variable) = Memo { stamp: pass.view.stamp, result: known };
        Some(known)
    }

    /// For a variable whose value is not concrete yet.
    #[inline(never)]
    fn resolve_open_variable(&mut self, variable: ValueId, pass: &mut Pass) -> Option<ValueId> {
        self.remember(variable, pass, Self::open_variable)
    }

    #[inline]
    fn open_variable(&mut self, variable: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Node::Var(name) = self.store.entry(variable).node else { return Ok(variable) };
        if let Some(index) = pass.bound.iter().rposition(|&bound| bound == name) {
            pass.open_level = pass.open_level.min(index + 1);
            return Ok(variable);
        }
        let found = match &pass.source {
            Source::Bindings(bindings) => {
                bindings.position(name).map_or(Ok(None), |index| self.argument(index, pass))
            }
            Source::Fields(fields) => {
                let field = self.store.cached_field(fields.row, name);
                field.map_or(Ok(None), |(slot, value)| self.field_ahead(slot, value, pass))
            }
        };
        let value = found?.unwrap_or(variable);
        if pass.view.is_watched && self.store.has_free_variables(value) {
            pass.open_level = 0;
        }
        Ok(value)
    }

    /// A variable's value, with the other variables substituted into it if there are any.
    fn argument(&mut self, index: usize, pass: &mut Pass) -> Result<Option<ValueId>> {
        let Source::Bindings(bindings) = &mut pass.source else { return Ok(None) };
        let Binding { value, state, .. } = bindings.all[index];
        if state == State::Done {
            return Ok(Some(value));
        }
        let mut others = bindings.all.iter().enumerate().filter(|other| other.0 != index);
        if state == State::Busy || others.all(|other| other.1.state == State::Busy) {
            pass.cycles += u32::from(state == State::Busy || bindings.all.len() > 1);
            return Ok((state == State::Fresh).then_some(value));
        }
        if !self.store.is_open_to(value, pass.mask) {
            return Ok(Some(value));
        }
        bindings.all[index].state = State::Busy;
        let result = self.resolve_outermost(value, pass);
        if let Source::Bindings(bindings) = &mut pass.source {
            let binding = &mut bindings.all[index];
            (binding.value, binding.state) = match result {
                Ok(new) if self.is_lasting(new) => (new, State::Done),
                _ => (value, State::Fresh),
            };
        }
        result.map(Some)
    }

    /// Resolves a field ahead of its turn. One that is unset, or reads itself, stays a name.
    fn field_ahead(
        &mut self,
        slot: usize,
        value: ValueId,
        pass: &mut Pass,
    ) -> Result<Option<ValueId>> {
        let Source::Fields(fields) = &mut pass.source else { return Ok(None) };
        match fields.ahead(slot) {
            Ahead::Done(known) => return Ok(Some(known)),
            Ahead::Busy => {
                pass.cycles += 1;
                return Ok(None);
            }
            Ahead::Unread if value.is_concrete() => {
                return Ok(Some(value).filter(|&value| value != ValueId::UNSET));
            }
            Ahead::Unread => fields.set_ahead(slot, Ahead::Busy),
        }
        let result = self.resolve_outermost(value, pass);
        if let Source::Fields(fields) = &mut pass.source {
            let lasting = result.as_ref().ok().filter(|&&new| self.is_lasting(new));
            fields.set_ahead(slot, lasting.map_or(Ahead::Unread, |&new| Ahead::Done(new)));
        }
        result.map(Some)
    }

    /// A variable's value lies outside whatever body or arguments mention the variable.
    fn resolve_outermost(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        if pass.view.stamp == pass.outermost.stamp {
            return self.resolve(value, pass);
        }
        let inner = (pass.view, std::mem::take(&mut pass.bound), pass.open_level);
        pass.view = pass.outermost;
        let result = self.resolve(value, pass);
        (pass.view, pass.bound, pass.open_level) = inner;
        result
    }

    /// Whether a result holds outside the speculative arm that it may have been computed in.
    #[inline]
    fn is_lasting(&self, result: ValueId) -> bool {
        result.is_concrete() || !self.store.flags(result).has(Flags::PROVISIONAL)
    }
}
