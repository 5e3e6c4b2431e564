//! A solved system: storage cut into units, and each register as runs of those.

use std::iter;
use std::ops::Range;

use crate::placed::Placed;
use crate::{Slice, System, Var};

/// Where every register lies.
///
/// A *unit* is a run of bits that no register splits. Units are numbered through the basis
/// registers in the order that those were added, each from its lowest bits up.
#[derive(Clone, Debug)]
pub struct Solution {
    units: Vec<Slice>,
    runs: Vec<Range<usize>>,
    /// Where each register's runs start, and where the last one's end.
    starts: Vec<usize>,
}

impl Solution {
    /// Every unit, as bits of a basis register.
    #[must_use]
    pub fn units(&self) -> &[Slice] {
        &self.units
    }

    /// The register as runs of units, most significant run first. Within a run significance
    /// rises, and it may pass from one basis register into the next.
    #[must_use]
    pub fn runs(&self, var: Var) -> &[Range<usize>] {
        &self.runs[self.starts[var.0]..self.starts[var.0 + 1]]
    }

    /// The register as slices of basis registers: most significant first, adjacent ones merged.
    pub fn origin(&self, var: Var) -> impl Iterator<Item = Slice> {
        self.runs(var).iter().cloned().flat_map(move |mut run| {
            iter::from_fn(move || {
                let units = &self.units[run.clone()];
                let top = *units.last()?;
                let first = units.partition_point(|unit| unit.register < top.register);
                run.end = run.start + first;
                Some(Slice { lo: units[first].lo, ..top })
            })
        })
    }

    pub(crate) fn new(system: &System, registers: &[Placed]) -> Self {
        let pieces = registers.iter().flat_map(Placed::pieces);
        let mut cuts: Vec<_> = pieces.flat_map(|piece| [piece.at, piece.line_end()]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let units = cuts.array_windows().map(|&[start, end]| {
            system.storage(start, u32::try_from(end - start).expect("a unit lies in one register"))
        });

        let unit_at = |at: u64| cuts.partition_point(|&cut| cut < at);
        let (mut runs, mut starts) = (Vec::new(), vec![0]);
        for register in registers {
            runs.extend(
                register.pieces().rev().map(|piece| unit_at(piece.at)..unit_at(piece.line_end())),
            );
            starts.push(runs.len());
        }
        Self { units: units.collect(), runs, starts }
    }
}
