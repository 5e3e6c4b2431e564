//! Gives fields their values: whole, by bits, or joined to what they hold.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{Let, LetMode};
use smallvec::{SmallVec, smallvec};

use super::ExprReader;
use super::expr::Indices;
use crate::error::{Problem, Result};
use crate::eval::fold::Moment;
use crate::eval::machine::Machine;
use crate::store::{
    Assigned, Event, EventId, Node, RecordId, Soundness, Store, Symbol, Type, ValueId,
};
use crate::{AssignmentKind, Role};

/// An evaluated `let`.
pub(super) struct Assignment {
    name: Symbol,
    mode: LetMode,
    /// The bits that it sets, from the value's lowest up. None means the whole field.
    bits: Indices,
    value: ValueId,
    name_span: Span,
    value_span: Span,
}

/// The `let`s around the statement at hand, outermost first.
#[derive(Default)]
pub(super) struct OuterLets {
    /// Each with the history up to it, if histories are kept. `None` is one that has failed.
    all: Vec<Option<(Assignment, Option<EventId>)>>,
}

impl OuterLets {
    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn push(&mut self, store: &mut Store, assignment: Option<Assignment>) {
        let with_history = assignment.map(|assignment| {
            let event = Event::Assign(assignment.as_event(AssignmentKind::OuterLet));
            let provenance = &mut store.provenance;
            let history =
                provenance.keeps_events.then(|| provenance.record_event(event, self.history()));
            (assignment, history)
        });
        self.all.push(with_history);
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.all.truncate(len);
    }

    fn history(&self) -> Option<EventId> {
        self.all.iter().flatten().next_back()?.1
    }
}

impl ExprReader<'_> {
    pub(super) fn outer_let(&mut self, item: &Let) -> Result<Assignment> {
        let bits = self.bit_indices(item.bits)?;
        let value = self.value(&item.value, None)?;
        self.assignment(item, bits, value)
    }

    pub(super) fn inner_let(&mut self, record: RecordId, item: &Let) -> Result<()> {
        let bits = self.bit_indices(item.bits)?;
        let slot =
            self.existing_slot(record, self.scopes.symbol(item.name.symbol), item.name.span)?;
        let store = &mut self.machine.store;
        let mut ty = store.fields(record)[slot].ty;
        if !bits.is_empty() && store.bits_width(ty).is_some() {
            ty = store.bits_type(bits.len());
        }
        let value = self.value(&item.value, Some(ty))?;
        let assignment = self.assignment(item, bits, value)?;
        assignment.apply(self.machine, record, slot)?;
        let event = Event::Assign(assignment.as_event(AssignmentKind::Let));
        self.machine.store.note_event(record, event);
        Ok(())
    }

    /// A `let` that does not suit the record is reported, and poisons it.
    #[inline]
    pub(super) fn apply_outer_lets(&mut self, lets: &OuterLets, record: RecordId) -> Result<()> {
        for each in &lets.all {
            let result = match each {
                Some((assignment, _)) => self
                    .existing_slot(record, assignment.name, assignment.name_span)
                    .and_then(|slot| assignment.apply(self.machine, record, slot)),
                None => Err(Problem::Cascade.into()),
            };
            if let Err(fault) = result {
                let fault = self.machine.store.blame(fault, record);
                self.fail(record, Soundness::Poisoned, fault)?;
            }
        }
        if let Some(history) = lets.history() {
            self.machine.store.note_event(record, Event::OuterLets(history));
        }
        Ok(())
    }

    fn assignment(&mut self, item: &Let, bits: Indices, mut value: ValueId) -> Result<Assignment> {
        let (name_span, value_span) = (item.name.span, item.value.span);
        if bits.is_empty() {
            value = self.machine.store.located(value, value_span)?;
        }
        let name = self.scopes.symbol(item.name.symbol);
        Ok(Assignment { name, mode: item.mode, bits, value, name_span, value_span })
    }

    #[inline]
    fn existing_slot(&mut self, record: RecordId, name: Symbol, span: Span) -> Result<usize> {
        let store = &mut self.machine.store;
        self.index.use_field(store, (span, Role::Assignment), record, name);
        let slot = store.layouts.cached_slot(store.records[record].layout, name);
        slot.ok_or_else(|| {
            store.no_field(store.describe_record(record), &[record], name).or_at(span)
        })
    }
}

/// Gives a field a new value, which is written at `span`.
#[inline]
pub(super) fn replace(
    store: &mut Store,
    record: RecordId,
    slot: usize,
    value: ValueId,
    span: Span,
) -> Result<()> {
    let field = store.fields(record)[slot];
    if !value.is_concrete() && store.node(value) == Node::Var(field.name) {
        let fault = format!("`{}` is set to itself", store.text(field.name));
        return Err(Problem::SelfReference(fault).at(span));
    }
    let fitted = store.fit_field(field.name, field.ty, value, span)?;
    store.set_value(record, slot, fitted);
    Ok(())
}

impl Assignment {
    #[inline]
    fn apply(&self, machine: &mut Machine, record: RecordId, slot: usize) -> Result<()> {
        let value = machine.store.spend(1).and_then(|()| match self.mode {
            LetMode::Replace if self.bits.is_empty() => Ok(self.value),
            LetMode::Replace => self.with_bits(&mut machine.store, record, slot),
            LetMode::Append | LetMode::Prepend => self.joined(machine, record, slot),
        });
        let value = value.map_err(|fault| fault.or_at(self.value_span))?;
        replace(&mut machine.store, record, slot, value, self.value_span)
    }

    fn as_event(&self, kind: AssignmentKind) -> Assigned {
        let Self { name: field, name_span, value, .. } = *self;
        let is_partial = !self.bits.is_empty() || self.mode != LetMode::Replace;
        Assigned { field, kind, is_partial, span: name_span.to(self.value_span), value }
    }

    fn with_bits(&self, store: &mut Store, record: RecordId, slot: usize) -> Result<ValueId> {
        let ty = store.fields(record)[slot].ty;
        let no_such_bit = |store: &Store, index| {
            let (name, ty) = (store.text(self.name), store.type_text(ty));
            Problem::NoSuchBit { value: format!("`{name}`, of type `{ty}`,"), index }
                .at(self.name_span)
        };
        let width = store.bits_width(ty).ok_or_else(|| no_such_bit(store, self.bits[0]))?;
        let part_type = store.bits_type(self.bits.len());
        let Some(part) = store.cast(self.value, part_type, self.value_span)? else {
            return Err(store.mismatch(part_type, self.value));
        };
        let mut bits = store.split_bits(store.value(record, slot), width)?;
        let mut is_set: SmallVec<[bool; 128]> = smallvec![false; width];
        for (&index, new) in self.bits.iter().zip(store.split_bits(part, self.bits.len())?) {
            *bits.get_mut(index).ok_or_else(|| no_such_bit(store, index))? = new;
            if std::mem::replace(&mut is_set[index], true) {
                return Err(Problem::BitSetTwice(index).at(self.name_span));
            }
        }
        store.bits(&bits)
    }

    fn joined(&self, machine: &mut Machine, record: RecordId, slot: usize) -> Result<ValueId> {
        let store = &mut machine.store;
        let ty = store.fields(record)[slot].ty;
        let op = match store.ty(ty) {
            Type::String => Operator::StrConcat,
            Type::List(_) => Operator::ListConcat,
            Type::Dag => Operator::Con,
            _ => {
                let wanted = "a string, list or dag to extend".to_owned();
                let found = format!("a field of type `{}`", store.type_text(ty));
                return Err(Problem::Mismatch { wanted, found }.at(self.name_span));
            }
        };
        if let Some(&index) = self.bits.first() {
            let value = format!("`{}`", store.text(self.name));
            return Err(Problem::NoSuchBit { value, index }.at(self.name_span));
        }
        let old = store.value(record, slot);
        let new = store.fit_field(self.name, ty, self.value, self.value_span)?;
        let [first, second] = if self.mode == LetMode::Append { [old, new] } else { [new, old] };
        if old == ValueId::UNSET {
            return Ok(new);
        }
        // A list takes its type from its first part, which may be narrower than the field's.
        if let (Some(_), Some(_)) = (store.as_list(first), store.as_list(second)) {
            let none = store.list(ty, &[])?;
            return Ok(machine.folder().join(op, &[none, first, second])?.unwrap_or(new));
        }
        let moment = Moment { record: Some(record), is_final: false };
        machine.apply(op, ty, [first, second, ValueId::UNSET], moment, self.value_span)
    }
}
