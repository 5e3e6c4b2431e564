//! The values of all records' fields, end to end.
//!
//! A record that grows is most often the last one. Any other moves, and leaves a hole for the next
//! record of its old size.

use std::ops::{Index, IndexMut, Range};

use super::{Layout, ValueId, growing, narrow};

/// From this length on, a run has room to spare, so that a huge record does not move at each field.
const LONG: usize = 512;

/// How many slots [`Slots::open_among`] takes at once.
pub(crate) const SLOTS_PER_LOOK: usize = 16;

pub(crate) struct Slots {
    pub(super) all: Vec<ValueId>,
    /// For each length below `LONG`, where holes of it start.
    holes: Vec<Vec<Place>>,
}

/// Where a record's slots start. Its layout tells how many they are.
#[derive(Clone, Copy, Default)]
pub(super) struct Place(u32);

/// A record's slots, for as long as it gains no field.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(super) place: Place,
    pub(super) layout: Layout,
}

impl Row {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.layout.len()
    }
}

impl Index<(Row, usize)> for Slots {
    type Output = ValueId;

    #[inline]
    fn index(&self, (row, slot): (Row, usize)) -> &ValueId {
        debug_assert!(slot < row.len());
        &self.all[row.place.start() + slot]
    }
}

impl IndexMut<(Row, usize)> for Slots {
    #[inline]
    fn index_mut(&mut self, (row, slot): (Row, usize)) -> &mut ValueId {
        debug_assert!(slot < row.len());
        &mut self.all[row.place.start() + slot]
    }
}

impl Place {
    #[inline]
    pub(super) fn range(self, length: usize) -> Range<usize> {
        self.start()..self.start() + length
    }

    #[inline]
    pub(super) fn start(self) -> usize {
        self.0 as usize
    }
}

impl Slots {
    pub(super) fn new() -> Self {
        Self { all: growing(), holes: vec![Vec::new(); LONG] }
    }

    /// A new run with the values of another.
    #[inline]
    pub(super) fn copy(&mut self, from: Range<usize>) -> Place {
        if let Some(hole) = self.holes.get_mut(from.len()).and_then(Vec::pop) {
            self.all.copy_within(from, hole.start());
            return hole;
        }
        let place = Place(narrow(self.all.len()));
        self.all.extend_from_within(from.start..from.start + room_for(from.len()));
        place
    }

    /// Makes room for `more` values after the `length` at `place`. The caller fills it.
    pub(super) fn grow(&mut self, place: Place, length: usize, more: usize) -> Place {
        let (room, needed) = (room_for(length), room_for(length + more));
        if room == needed {
            return place;
        }
        if place.start() + room == self.all.len() {
            self.all.resize(place.start() + needed, ValueId::UNSET);
            return place;
        }
        let new = self.holes.get_mut(needed).and_then(Vec::pop).unwrap_or_else(|| {
            self.all.resize(self.all.len() + needed, ValueId::UNSET);
            Place(narrow(self.all.len() - needed))
        });
        self.all.copy_within(place.range(length), new.start());
        self.release(place, length);
        new
    }

    /// A bit for each unfinished value among the few slots from `first` on. Most of a record's are not.
    #[inline]
    pub(crate) fn open_among(&self, row: Row, first: usize) -> u32 {
        let mask = |values: &[ValueId]| {
            let bits =
                values.iter().zip(0..).map(|(value, at)| u32::from(!value.is_concrete()) << at);
            bits.fold(0, |all, bit| all | bit)
        };
        // A fixed number compiles to vector instructions, so it may look past the row.
        let rest = &self.all[row.place.start() + first..];
        let open = rest.first_chunk::<SLOTS_PER_LOOK>().map_or_else(|| mask(rest), |run| mask(run));
        open & ((1 << (row.len() - first).min(SLOTS_PER_LOOK)) - 1)
    }

    pub(super) fn release(&mut self, place: Place, length: usize) {
        if let Some(holes) = self.holes.get_mut(length).filter(|_| length > 0) {
            holes.push(place);
        }
    }
}

#[inline]
fn room_for(length: usize) -> usize {
    if length < LONG { length } else { length.next_multiple_of(length.next_power_of_two() / 8) }
}
