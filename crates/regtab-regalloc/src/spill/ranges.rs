//! The stretches of the layout in which variables are live, to tell which can share storage.
//!
//! An instruction at position `p` reads at `2p` and writes at `2p + 1`.

use std::ops::Range;

use regtab_ssa::ControlFlow;
use smallvec::SmallVec;

use crate::VarId;
use crate::analysis::{Analysis, Layout};

/// Disjoint ranges. The last comes first, since they are found backwards.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranges(SmallVec<[(u32, u32); 2]>);

impl Ranges {
    /// Adds a range, and joins it to those that it overlaps or touches.
    pub(super) fn add(&mut self, Range { start, end }: Range<u32>) {
        let first = self.0.partition_point(|&(other_start, _)| other_start > end);
        let count = self.0[first..].partition_point(|&(_, other_end)| other_end >= start);
        if count == 0 {
            return self.0.insert(first, (start, end));
        }
        self.0[first] = (start.min(self.0[first + count - 1].0), end.max(self.0[first].1));
        self.0.drain(first + 1..first + count);
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let (few, many) = if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        few.0.iter().any(|&(start, end)| {
            let nearest = many.0.partition_point(|&(other_start, _)| other_start >= end);
            many.0.get(nearest).is_some_and(|&(_, other_end)| other_end > start)
        })
    }

    pub(super) fn absorb(&mut self, mut other: Self) {
        if self.0.len() < other.0.len() {
            std::mem::swap(self, &mut other);
        }
        for (start, end) in other.0 {
            self.add(start..end);
        }
    }

    /// Drops the ranges that end before `position`.
    pub(super) fn forget_before(&mut self, position: u32) {
        self.0.truncate(self.0.partition_point(|&(_, end)| end >= position));
    }

    /// From the first start to the last end.
    pub(super) fn hull(&self) -> Range<u32> {
        self.0.last().zip(self.0.first()).map_or(0..0, |(&(start, _), &(_, end))| start..end)
    }
}

/// The ranges of `count` sets of variables. `set_of` gives a variable's set, if it is in one.
pub(super) fn live_ranges(
    analysis: &Analysis,
    layout: &Layout,
    count: usize,
    set_of: impl Fn(VarId) -> Option<usize>,
) -> Vec<Ranges> {
    let code = &analysis.code;
    let mut ranges = vec![Ranges::default(); count];
    // The earliest range of each set so far. The next often ends where it starts.
    let mut earliest = vec![0..0; count];
    let mut add = |set: usize, range: Range<u32>| match &mut earliest[set] {
        known if known.start == range.end => known.start = range.start,
        known if known.end == 0 => *known = range,
        known => ranges[set].add(std::mem::replace(known, range)),
    };
    let wanted = |value| code.variable(value).and_then(|each| Some((each.index(), set_of(each)?)));
    let (mut ends, mut opened) = (vec![None; code.variable_count()], Vec::with_capacity(count));
    for &block in layout.order.iter().rev() {
        for (variable, set) in analysis.live_out_values(block).filter_map(wanted) {
            ends[variable] = Some(2 * layout.end(block) + 2);
            opened.push((variable, set));
        }
        for instruction in code.instructions(block).rev() {
            let write = 2 * layout.position(instruction) + 1;
            for (variable, set) in code.defines(instruction).filter_map(wanted) {
                add(set, write..ends[variable].take().unwrap_or(write + 1));
            }
            for (variable, set) in code.reads(instruction).filter_map(wanted) {
                if ends[variable].is_none() {
                    ends[variable] = Some(write);
                    opened.push((variable, set));
                }
            }
        }
        for (variable, set) in opened.drain(..) {
            if let Some(end) = ends[variable].take() {
                add(set, 2 * layout.start(block)..end);
            }
        }
    }
    let entry = 2 * layout.start(code.entry());
    for set in code.parameters.iter().filter_map(|&parameter| set_of(parameter)) {
        add(set, entry..entry + 1);
    }
    for (ranges, range) in ranges.iter_mut().zip(earliest).filter(|(_, range)| range.end > 0) {
        ranges.add(range);
    }
    ranges
}
