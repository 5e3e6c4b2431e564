//! The values of all records' fields, end to end.
//!
//! A record that grows is most often the last one. Any other moves, and leaves a hole for the next
//! record of its old size.

use std::ops::Range;

use super::{ValueId, growing, narrow};

/// Up to this length, a run that moves takes no room to spare, and its hole is used again.
const SHORT: usize = 512;

/// How many slots [`Slots::open_among`] takes at once.
pub(crate) const SLOTS_PER_LOOK: usize = 16;

pub(crate) struct Slots {
    pub(super) all: Vec<ValueId>,
    /// For each length, where holes of it start.
    holes: Vec<Vec<u32>>,
}

/// Where a record's slots are. Its layout tells how many.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    start: u32,
    /// How many more fit after them.
    spare: u32,
}

impl Place {
    #[inline]
    pub(super) fn range(self, length: usize) -> Range<usize> {
        self.start()..self.start() + length
    }

    #[inline]
    pub(super) fn start(self) -> usize {
        self.start as usize
    }
}

impl Slots {
    pub(super) fn new() -> Self {
        Self { all: growing(), holes: vec![Vec::new(); SHORT] }
    }

    /// A new run with the values of another.
    #[inline]
    pub(super) fn copy(&mut self, from: Range<usize>) -> Place {
        if let Some(start) = self.holes.get_mut(from.len()).and_then(Vec::pop) {
            self.all.copy_within(from, start as usize);
            return Place { start, spare: 0 };
        }
        let start = narrow(self.all.len());
        self.all.extend_from_within(from);
        Place { start, spare: 0 }
    }

    /// Makes room for `more` values after the `length` at `place`. The caller fills it.
    pub(super) fn grow(&mut self, place: Place, length: usize, more: usize) -> Place {
        if let Some(spare) = place.spare.checked_sub(narrow(more)) {
            return Place { spare, ..place };
        }
        let (old, total) = (place.range(length), length + more);
        if old.end + place.spare as usize == self.all.len() {
            self.all.resize(old.start + total, ValueId::UNSET);
            return Place { spare: 0, ..place };
        }
        let spare = if total < SHORT { 0 } else { total / 4 };
        let start = self.holes.get_mut(total).and_then(Vec::pop).unwrap_or_else(|| {
            let start = self.all.len();
            self.all.resize(start + total + spare, ValueId::UNSET);
            narrow(start)
        });
        self.all.copy_within(old, start as usize);
        self.release(place, length);
        Place { start, spare: narrow(spare) }
    }

    /// A bit for each unfinished value among the first few of a range. Most of a record's are not.
    #[inline]
    pub(super) fn open_among(&self, range: Range<usize>) -> u32 {
        let mask = |values: &[ValueId]| {
            let bits =
                values.iter().zip(0..).map(|(value, at)| u32::from(!value.is_concrete()) << at);
            bits.fold(0, |all, bit| all | bit)
        };
        // A fixed number compiles to vector instructions, so it may look past the range.
        let rest = &self.all[range.start..];
        let open = rest.first_chunk::<SLOTS_PER_LOOK>().map_or_else(|| mask(rest), |run| mask(run));
        open & ((1 << range.len().min(SLOTS_PER_LOOK)) - 1)
    }

    pub(super) fn release(&mut self, place: Place, length: usize) {
        if let Some(holes) = self.holes.get_mut(length).filter(|_| length > 0) {
            holes.push(place.start);
        }
    }
}
