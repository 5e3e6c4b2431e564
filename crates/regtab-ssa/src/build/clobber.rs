//! Clobbers, and the calls that make them.

use std::sync::Arc;

use regtab_core::{ConventionId, RegId, Slice, Table, UnitId};

use super::Builder;
use super::history::Def;
use super::storage::Walk;
use crate::stretch::Stretch;
use crate::{BlockId, Place, Value};

/// What the calls of one convention do, if their callees also save the same registers.
#[derive(Debug)]
pub(super) struct CallEffect {
    convention: ConventionId,
    also_saved: Vec<RegId>,
    /// The runs that are left undefined whatever the selectors say.
    volatile: Stretch,
    /// All that a selected register among the kept may be. Only its present choice is kept.
    choices: Vec<Slice>,
    /// Each kept register, if there are such choices.
    kept: Vec<Slice>,
}

impl Builder<'_> {
    /// Leaves some places undefined, and nothing around them. What is then read of them is
    /// defined [after](crate::Point::After) the mark that this gives.
    pub fn clobber<P: Into<Place>>(
        &mut self,
        block: BlockId,
        places: impl IntoIterator<Item = P>,
    ) -> Value {
        let (mark, places) = (self.mark(block), places.into_iter().map(Into::into));
        if self.uses_machine {
            // A selector may be among the fixed places, so those come last.
            let (composite, fixed): (Vec<Place>, _) =
                places.partition(|&place| self.composite_bits(place).is_some());
            let lost: Vec<_> = composite.iter().filter_map(|&it| self.composite_bits(it)).collect();
            self.clobber_selected(block, mark, &lost, &[]);
            self.clobber_fixed(block, mark, fixed.into_iter());
        } else {
            self.clobber_fixed(block, mark, places);
        }
        mark
    }

    /// [Clobbers](Self::clobber) every bit that the convention neither saves nor reserves, and a
    /// link or [scratch](Table::scratch) register that it only reserves. Read the arguments before
    /// this, and write the results after it. Of a selected register, only the present choice is kept.
    pub fn call(&mut self, block: BlockId, convention: ConventionId) -> Value {
        self.call_keeping(block, convention, &[])
    }

    /// As [`call`](Self::call), for a callee that keeps more than the convention says: those that
    /// its signature has it [also save](regtab_core::Call::also_saved), say.
    pub fn call_keeping(
        &mut self,
        block: BlockId,
        convention: ConventionId,
        also_saved: &[RegId],
    ) -> Value {
        let (mark, effect) = (self.mark(block), self.call_effect(convention, also_saved));
        self.clobber_selected(block, mark, &effect.choices, &effect.kept);
        if self.has_room(block) {
            self.set(block, Walk::new(effect.volatile), Def::Clobbered(mark));
        }
        mark
    }

    fn clobber_fixed(&mut self, block: BlockId, mark: Value, places: impl Iterator<Item = Place>) {
        for place in places {
            if let Some(shape) = self.shape(block, place)
                && !self.is_constant(place)
            {
                self.set(block, self.storage.walk(shape), Def::Clobbered(mark));
            }
        }
    }

    fn call_effect(&mut self, convention: ConventionId, also_saved: &[RegId]) -> Arc<CallEffect> {
        let mut known = self.call_effects.iter().rev().take(MOST_EFFECTS_SEARCHED);
        if let Some(effect) =
            known.find(|it| it.convention == convention && it.also_saved == also_saved)
        {
            return Arc::clone(effect);
        }
        let table = self.storage.table;
        let kept: Vec<_> = kept_registers(table, convention, also_saved).collect();
        let selected = kept.iter().filter(|&&register| table.is_selected(register));
        let mut units: Vec<_> = selected.flat_map(|&register| table.units(register)).collect();
        units.sort_unstable();
        units.dedup();
        let choices: Vec<_> = units.into_iter().filter_map(|unit| table.unit_slice(unit)).collect();
        let effect = Arc::new(CallEffect {
            convention,
            also_saved: also_saved.to_vec(),
            volatile: self.runs_of(volatile_slices(table, &kept)),
            kept: (kept.iter().filter(|_| !choices.is_empty()))
                .filter_map(|&register| Place::from(register).bits(table))
                .collect(),
            choices,
        });
        self.call_effects.push(Arc::clone(&effect));
        effect
    }
}

/// Most functions have one kind of call. With thousands of kinds, a full search would be quadratic.
const MOST_EFFECTS_SEARCHED: usize = 64;

/// The registers that a call leaves as they were.
fn kept_registers<'a>(
    table: Table<'a>,
    convention: ConventionId,
    also_saved: &'a [RegId],
) -> impl Iterator<Item = RegId> {
    let constants = table.registers().filter(move |&register| table.constant(register).is_some());
    // A link register is often reserved, yet the call itself overwrites it.
    let is_link = move |reg| table.role_named("link").is_some_and(|link| table.has_role(reg, link));
    let is_scratch = move |reg| table.scratch(convention).any(|each| table.overlaps(each, reg));
    let reserved = table.reserved(convention).filter(move |&reg| !is_link(reg) && !is_scratch(reg));
    table
        .callee_saved(convention)
        .chain(also_saved.iter().copied())
        .chain(reserved)
        .chain(constants)
}

/// The bits that a call may change.
fn volatile_slices(table: Table<'_>, kept: &[RegId]) -> Vec<Slice> {
    let mut volatile = vec![true; table.unit_count()];
    for unit in kept.iter().flat_map(|&register| table.units(register)) {
        volatile[unit.index()] = false;
    }
    let units = (0..volatile.len()).filter(|&unit| volatile[unit]).map(UnitId::new);
    let mut slices: Vec<Slice> = Vec::new();
    for slice in units.filter_map(|unit| table.unit_slice(unit)) {
        match slices.last_mut() {
            Some(last) if last.register == slice.register && last.hi + 1 == slice.lo => {
                last.hi = slice.hi;
            }
            _ => slices.push(slice),
        }
    }
    slices
}
