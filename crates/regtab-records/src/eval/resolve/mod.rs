//! Replaces variables in a value, and folds whatever that changes.
//!
//! Nearly all evaluation time is spent here, and most of it is saved by not looking: a value
//! whose mask misses the resolver's cannot change, and one that carries the resolver's stamp has
//! been seen already.

mod rebuild;
mod source;
mod view;

pub(super) use source::Bindings;
use source::Source;
use view::View;

use super::{Evaluator, Place};
use crate::error::Result;
use crate::store::{Flags, Mask, Memo, Node, RecordId, Site, Symbol, ValueId};

pub(super) struct Resolver {
    source: Source,
    place: Place,
    /// What it could change.
    mask: Mask,
    stamp: u32,
    /// Counts answers that depended on which variables were being resolved at the time.
    cycles: u32,
}

impl Resolver {
    pub(super) fn move_to(&mut self, record: RecordId) {
        self.place.record = Some(record);
    }

    pub(super) fn forget(&mut self, new_stamp: u32) {
        self.stamp = new_stamp;
    }

    pub(super) fn make_final(&mut self, new_stamp: u32) {
        self.place.is_final = true;
        self.mask |= Mask::FINAL;
        self.forget(new_stamp);
    }
}

impl Evaluator {
    /// A resolver that puts values in place of variables.
    #[inline]
    pub(super) fn substitution(
        &mut self,
        bindings: Bindings,
        record: Option<RecordId>,
    ) -> Resolver {
        Resolver {
            mask: bindings.mask() | Mask::ALWAYS,
            source: Source::Bindings(bindings),
            place: Place { record, is_final: false },
            stamp: self.next_stamp(),
            cycles: 0,
        }
    }

    /// A resolver that reads a complete record's own fields.
    pub(super) fn completion(&mut self, record: RecordId, new_name: Option<Symbol>) -> Resolver {
        Resolver {
            source: Source::fields(&self.store, record, new_name),
            place: Place { record: Some(record), is_final: true },
            mask: Mask::FIELDS | Mask::FINAL | Mask::ALWAYS,
            stamp: self.next_stamp(),
            cycles: 0,
        }
    }

    #[inline]
    pub(super) fn next_stamp(&mut self) -> u32 {
        self.stamp += 1;
        if self.stamp == View::NO_STAMP {
            self.store.clear_memos();
            self.stamp = 1;
        }
        self.stamp
    }

    #[inline]
    pub(super) fn resolve(&mut self, value: ValueId, resolver: &mut Resolver) -> Result<ValueId> {
        self.resolve_in(value, resolver, &View::of(resolver))
    }

    pub(super) fn resolve_record(
        &mut self,
        record: RecordId,
        resolver: &mut Resolver,
    ) -> Result<()> {
        let view = &View::of(resolver);
        self.store.records[record].name =
            self.resolve_in(self.store.records[record].name, resolver, view)?;
        let mut next = 0;
        while let Some(slot) = self.store.next_open_slot(record, next, resolver.mask) {
            let old = self.store.records[record].slots[slot];
            let new = self.resolve_in(old, resolver, view)?;
            if new != old {
                let field = self.store.fields(record)[slot];
                self.store.site = Site::Of(old);
                self.store.records[record].slots[slot] = self.fit(field.name, field.ty, new)?;
            }
            next = slot + 1;
        }
        for index in 0..self.store.records[record].checks().len() {
            let check = self.resolve_check(self.store.records[record].checks()[index], resolver)?;
            self.store.records[record].checks_mut()[index] = check;
        }
        self.store.spend(self.store.records[record].slots.len() / 8)
    }

    #[inline]
    fn resolve_in(
        &mut self,
        value: ValueId,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        if value.is_concrete() { Ok(value) } else { self.resolve_open(value, resolver, view) }
    }

    /// Deals with all that needs no recursion, and so no stack frame.
    #[inline(never)]
    fn resolve_open(
        &mut self,
        value: ValueId,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let entry = self.store.entry(value);
        if !entry.mask.meets(resolver.mask) && view.may_skip(entry.flags) {
            return Ok(value);
        }
        if entry.memo.stamp == view.stamp {
            return Ok(entry.memo.result);
        }
        if let Node::Var(name) = entry.node
            && !view.has_bound_variables
            && let Some(known) = resolver.source.concrete_binding(name)
        {
            return Ok(known);
        }
        self.resolve_anew(value, resolver, view)
    }

    #[inline(never)]
    fn resolve_anew(
        &mut self,
        value: ValueId,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        self.descend()?;
        let cycles = resolver.cycles;
        let result = match self.store.entry(value).node {
            Node::Var(name) => self.variable(value, name, resolver, view)?,
            _ => self.rebuild(value, resolver, view)?,
        };
        let is_lasting = cycles == resolver.cycles
            && (result.is_concrete() || !self.store.flags(result).has(Flags::PROVISIONAL));
        if is_lasting && view.stamp != View::NO_STAMP {
            *self.store.memo_mut(value) = Memo { stamp: view.stamp, result };
        }
        Ok(result)
    }

    #[inline]
    fn variable(
        &mut self,
        variable: ValueId,
        name: Symbol,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        if view.hides(name) {
            view.report_open(Some(name));
            return Ok(variable);
        }
        let value = self.look_up(name, resolver)?.unwrap_or(variable);
        if view.is_watched && self.store.has_free_variables(value) {
            view.report_open(None);
        }
        Ok(value)
    }
}
