//! Each register as runs of units, and counts over such runs.
//!
//! Nothing may walk a register unit by unit: n nested registers have n² of those between them.

use std::ops::Range;

use regtab_alias::{Slice, Solution, Var};
use regtab_core::{Placement, RegId};

use crate::model::Description;

pub(super) type Run = Range<usize>;

/// The units of the listed registers.
pub(super) struct Units<'a> {
    solution: &'a Solution,
    vars: &'a [Var],
    /// For each register, its conflicts, counted from the first conflict.
    conflicts: Vec<Vec<usize>>,
    conflict_count: usize,
    placements: Vec<Placement>,
}

/// Says at once how many units of a run have some property.
pub(super) struct Tally(Vec<usize>);

impl<'a> Units<'a> {
    pub(super) fn new(description: &Description, solution: &'a Solution, vars: &'a [Var]) -> Self {
        let mut conflicts = vec![Vec::new(); description.listed];
        for (conflict, members) in description.conflicts.iter().enumerate() {
            for member in members {
                conflicts[member.index()].push(conflict);
            }
        }
        // A register with no unit would not even overlap itself.
        let mut conflict_count = description.conflicts.len();
        for (register, conflicts) in description.listed().iter().zip(&mut conflicts) {
            if register.bits == 0 && conflicts.is_empty() {
                conflicts.push(conflict_count);
                conflict_count += 1;
            }
        }
        let placements = placements(description, solution, vars);
        Self { solution, vars, conflicts, conflict_count, placements }
    }

    /// The listed registers.
    pub(super) fn registers(&self) -> impl Iterator<Item = RegId> + use<> {
        (0..self.conflicts.len()).map(RegId::new)
    }

    /// The units that have storage.
    pub(super) fn stored(&self) -> &'a [Slice] {
        self.solution.units()
    }

    pub(super) fn conflict_count(&self) -> usize {
        self.conflict_count
    }

    /// The register's storage, most significant run first.
    pub(super) fn runs(&self, reg: RegId) -> &'a [Run] {
        self.solution.runs(self.vars[reg.index()])
    }

    pub(super) fn origin(&self, reg: RegId) -> impl Iterator<Item = Slice> {
        self.solution.origin(self.vars[reg.index()])
    }

    /// The register's units that have no bits, in ascending order.
    pub(super) fn conflicts(&self, reg: RegId) -> impl Iterator<Item = usize> {
        self.conflicts[reg.index()].iter().map(|conflict| self.stored().len() + conflict)
    }

    pub(super) fn placement(&self, reg: RegId) -> Placement {
        self.placements[reg.index()]
    }

    /// For each unit that has storage, whether one of `runs` holds it.
    pub(super) fn held_by(&self, runs: impl Iterator<Item = Run>) -> Vec<bool> {
        let mut ends = vec![0; self.stored().len()];
        for run in runs.filter(|run| !run.is_empty()) {
            ends[run.start] = run.end.max(ends[run.start]);
        }
        let mut end = 0;
        let held = |(unit, furthest): (usize, usize)| {
            end = furthest.max(end);
            unit < end
        };
        ends.into_iter().enumerate().map(held).collect()
    }
}

impl Tally {
    pub(super) fn new(property: impl IntoIterator<Item = bool>) -> Self {
        let sums = property.into_iter().scan(0, |sum, has| {
            *sum += usize::from(has);
            Some(*sum)
        });
        Self([0].into_iter().chain(sums).collect())
    }

    pub(super) fn count(&self, run: &Run) -> usize {
        self.0[run.end] - self.0[run.start]
    }

    pub(super) fn any(&self, runs: &[Run]) -> bool {
        runs.iter().any(|run| self.count(run) > 0)
    }

    pub(super) fn all(&self, runs: &[Run]) -> bool {
        runs.iter().all(|run| self.count(run) == run.len())
    }
}

/// The basis register that holds a unit.
pub(super) fn basis(unit: Slice) -> RegId {
    RegId::new(unit.register.index())
}

fn placements(description: &Description, solution: &Solution, vars: &[Var]) -> Vec<Placement> {
    let declared = |reg: RegId| {
        let register = description.register(reg);
        if register.bits_known && register.bits > 0 {
            register.placement
        } else {
            Placement::Unknown
        }
    };
    let doubts = [Placement::Conventional, Placement::Unknown].map(|doubt| {
        (doubt, Tally::new(solution.units().iter().map(|&unit| declared(basis(unit)) == doubt)))
    });
    let placement = |index: usize| {
        let inherited = doubts.iter().filter(|(_, tally)| tally.any(solution.runs(vars[index])));
        inherited.fold(declared(RegId::new(index)), |worst, &(doubt, _)| worst.max(doubt))
    };
    (0..description.listed).map(placement).collect()
}
