//! Writes, and their effects.

use regtab_core::{RegId, Slice, Table, UnitId, WriteEffect};

use super::Builder;
use super::history::Def;
use super::machine::Manner;
use super::storage::Walk;
use crate::form::{Definition, Formula};
use crate::ids::ShapeId;
use crate::stretch::Stretch;
use crate::{BlockId, Error, Place, Value};

impl Builder<'_> {
    /// Writes a place, and gives the value that the caller's instruction defines.
    ///
    /// A register is written with the effect that the table gives it, so on x86-64 a write to `eax`
    /// defines all of `rax`. A slice keeps all other bits. Constant bits stay as they are, and so
    /// do those outside the register's [mask](Table::writable).
    #[inline]
    pub fn write(&mut self, block: BlockId, place: impl Into<Place>) -> Value {
        self.write_as_usual(block, place.into(), false)
    }

    /// As [`write`](Self::write), whatever the masks say: the hardware's write, and no program's.
    pub fn force(&mut self, block: BlockId, place: impl Into<Place>) -> Value {
        self.write_as_usual(block, place.into(), true)
    }

    /// As [`write`](Self::write), with `effect` in place of the usual one: a VEX instruction
    /// clears what an SSE instruction keeps.
    pub fn write_with(
        &mut self,
        block: BlockId,
        place: impl Into<Place>,
        effect: WriteEffect,
    ) -> Value {
        let place = place.into();
        if let Some(bits) = self.indirectly_written(place, effect) {
            let manner = Manner { effect: Some(effect), is_forced: false };
            return self.write_indirectly(block, (place, bits), manner);
        }
        if let Some(covering) = effect.covering()
            && let Some(inner) = self.shape(block, place)
            && let Some(outer) = self.shape(block, covering.into())
        {
            let mut walk = self.storage.walk(inner);
            while let Some(cell) = walk.next(&self.storage) {
                let offset = self.storage.offset(cell, outer);
                self.keep_error(offset.ok_or(Error::NotCovering(covering)));
            }
        }
        self.write_place(block, place, effect)
    }

    #[inline]
    fn write_as_usual(&mut self, block: BlockId, place: Place, is_forced: bool) -> Value {
        let (effect, fixed_effect) = match place {
            Place::Register(register) => (self.storage.table.on_write(register), None),
            Place::Slice(_) | Place::Variable(_) => (WriteEffect::Keep, Some(WriteEffect::Keep)),
        };
        match self.indirectly_written(place, effect) {
            Some(bits) => self.write_indirectly(
                block,
                (place, bits),
                Manner { effect: fixed_effect, is_forced },
            ),
            None => self.write_place(block, place, effect),
        }
    }

    fn write_place(&mut self, block: BlockId, place: Place, effect: WriteEffect) -> Value {
        let Some(shape) = self.shape(block, place) else { return self.mark(block) };
        let bits = self.storage.shapes[shape.index()].bits;
        let write = self.define(block, Formula::Write, bits, Some(shape));
        if self.is_constant(place) {
            return write;
        }
        if self.has_conflicts {
            self.clobber_conflicting(block, place, write);
        }
        if let Some(covering) = effect.covering()
            && let Some(outer) = self.shape(block, covering.into())
        {
            let fill = match effect {
                WriteEffect::ZeroExtend(_) => Def::Zero,
                WriteEffect::OneExtend(_) => Def::Ones,
                WriteEffect::SignExtend(_) => Def::Sign(write),
                _ => Def::Clobbered(write),
            };
            self.set(block, self.storage.walk(outer), fill);
        }
        self.set(block, self.storage.walk(shape), Def::Written(write));
        write
    }

    /// LLVM's `Aliases` says that two registers conflict, but not how.
    fn clobber_conflicting(&mut self, block: BlockId, place: Place, write: Value) {
        let Some(register) = register_of(place) else { return };
        if !self.conflicting.contains_key(&register) {
            let runs = self.runs_of(conflicting_slices(self.storage.table, register));
            self.conflicting.insert(register, runs);
        }
        self.set(block, Walk::new(self.conflicting[&register]), Def::Clobbered(write));
    }

    pub(super) fn mark(&mut self, block: BlockId) -> Value {
        self.define(block, Formula::Clobber, 0, None)
    }

    #[inline]
    pub(super) fn define(
        &mut self,
        block: BlockId,
        formula: Formula,
        bits: u32,
        shape: Option<ShapeId>,
    ) -> Value {
        if self.search.blocks.is_filled(block) {
            self.keep_error::<()>(Err(Error::LateWrite(block)));
        }
        self.values.add(Definition { formula, bits, shape, block })
    }

    #[inline]
    pub(super) fn set(&mut self, block: BlockId, mut cells: Walk, def: Def) {
        if !self.machine.assumptions.is_empty() {
            self.forget(block, cells.clone());
        }
        while let Some(cell) = cells.next(&self.storage) {
            self.storage.cells[cell.index()].history.write(block, def, &mut self.search);
        }
    }

    /// A register whose constant value the table does not give is thus read as a live-in.
    #[inline]
    pub(super) fn is_constant(&self, place: Place) -> bool {
        register_of(place).is_some_and(|register| self.storage.table.constant(register).is_some())
    }

    pub(super) fn runs_of(&mut self, slices: Vec<Slice>) -> Stretch {
        let start = self.storage.runs.len();
        for slice in slices {
            let run = self.storage.run(slice, &mut self.search);
            self.storage.runs.push(run);
        }
        Stretch::since(start, &self.storage.runs)
    }
}

/// Conflicts are numbered after the units that have bits.
pub(super) fn may_have_conflicts(table: Table<'_>) -> bool {
    let last = table.unit_count().checked_sub(1).map(UnitId::new);
    last.is_some_and(|unit| table.unit_slice(unit).is_none())
}

#[inline]
fn register_of(place: Place) -> Option<RegId> {
    match place {
        Place::Register(register) | Place::Slice(Slice { register, .. }) => Some(register),
        Place::Variable(_) => None,
    }
}

/// The bits of the smallest registers that overlap `written` but share no bits with it. Wider
/// ones only inherit the conflict.
fn conflicting_slices(table: Table<'_>, written: RegId) -> Vec<Slice> {
    let others = table.aliases(written).filter(|&other| !table.shares_bits(written, other));
    let others: Vec<_> = others.collect();
    let is_wider = |outer, inner| table.covers(outer, inner) && !table.covers(inner, outer);
    let smallest =
        others.iter().filter(|&&outer| !others.iter().any(|&inner| is_wider(outer, inner)));
    let variable = smallest.filter(|&&other| table.constant(other).is_none());
    variable.flat_map(|&other| table.slices(other)).collect()
}
