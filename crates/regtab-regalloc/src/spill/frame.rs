//! Gives the spilled variables slots, which those that are never live at once share.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use regtab_index::narrow;
use rustc_hash::FxHashMap;

use super::Context;
use super::parallel::Storage;
use super::ranges::{Ranges, live_ranges};
use crate::{Area, Location, VarId};

/// If no slot is free for good, this many are searched for gaps that a variable fits in.
const MAX_PROBES: usize = 32;

pub(super) struct Frame<'a> {
    context: &'a Context<'a>,
    /// In ascending order.
    pub(super) slots: Vec<Area>,
    areas: FxHashMap<Storage, Area>,
}

/// The slots of one size.
#[derive(Default)]
struct Pool {
    /// When each is in use, and by what.
    slots: Vec<(Ranges, Vec<Storage>)>,
    /// The last end of each slot's ranges, and its index.
    by_end: BTreeSet<(u32, usize)>,
}

impl<'a> Frame<'a> {
    /// `used` is all the storage that the result mentions.
    pub(super) fn new(context: &'a Context<'a>, used: impl Iterator<Item = Storage>) -> Self {
        let mut numbers = vec![None; context.code().variable_count()];
        let (mut spilled, mut temporaries) = (Vec::new(), BTreeSet::new());
        for storage in used {
            match storage {
                Storage::Home(variable) if context.incoming_home(variable).is_none() => {
                    numbers[variable.index()].get_or_insert_with(|| {
                        spilled.push(variable);
                        narrow(spilled.len() - 1)
                    });
                }
                Storage::Temporary { bytes, number } => _ = temporaries.insert((bytes, number)),
                _ => {}
            }
        }
        let mut pools = BTreeMap::<_, Pool>::new();
        let key = |bytes: u32| (Reverse(bytes.trailing_zeros()), bytes);
        for (variable, ranges) in lives(context, &spilled, &numbers) {
            pools.entry(key(context.bytes(variable))).or_default().add(variable, ranges);
        }
        for (bytes, number) in temporaries {
            let slot = (Ranges::default(), vec![Storage::Temporary { bytes, number }]);
            pools.entry(key(bytes)).or_default().slots.push(slot);
        }

        // The most aligned come first, so none needs padding.
        let mut frame = Self { context, slots: vec![], areas: FxHashMap::default() };
        let mut offset = 0;
        for ((_, bytes), pool) in pools {
            for (_, users) in pool.slots {
                let area = Area { offset: narrow(offset), bytes };
                frame.slots.push(area);
                frame.areas.extend(users.into_iter().map(|user| (user, area)));
                offset += bytes as usize;
            }
        }
        frame
    }

    pub(super) fn location(&self, storage: Storage) -> Location {
        match storage {
            Storage::Colour(colour) => Location::Register(self.context.palette().registers[colour]),
            Storage::Incoming(area) => Location::Incoming(area),
            Storage::Outgoing(area) => Location::Outgoing(area),
            Storage::Home(variable) if let Some(area) = self.context.incoming_home(variable) => {
                Location::Incoming(area)
            }
            Storage::Home(_) | Storage::Temporary { .. } => Location::Slot(self.areas[&storage]),
        }
    }
}

impl Pool {
    /// Variables come in the order of their first starts.
    fn add(&mut self, variable: VarId, ranges: Ranges) {
        let hull = ranges.hull();
        let mut probed = self.by_end.iter().copied().take(MAX_PROBES);
        let found = probed
            .find(|&(end, index)| end <= hull.start || !self.slots[index].0.overlaps(&ranges));
        let (end, index) = found.unwrap_or_else(|| {
            self.slots.push(Default::default());
            (0, self.slots.len() - 1)
        });
        self.by_end.remove(&(end, index));
        self.by_end.insert((end.max(hull.end), index));
        self.slots[index].0.forget_before(hull.start);
        self.slots[index].0.absorb(ranges);
        self.slots[index].1.push(Storage::Home(variable));
    }
}

/// When each spilled variable needs its slot, sorted by start.
fn lives(
    context: &Context<'_>,
    spilled: &[VarId],
    numbers: &[Option<u32>],
) -> Vec<(VarId, Ranges)> {
    if spilled.is_empty() {
        return vec![];
    }
    let Context { layout, edges, .. } = *context;
    let number = |variable: VarId| numbers[edges.merged(variable).index()].map(|own| own as usize);
    let mut ranges = live_ranges(&context.problem.analysis, layout, spilled.len(), number);
    // What a φ assigns is in its slot from the edge on, while the φ's sources are still in theirs.
    for (from, to) in edges.all().filter_map(|edge| Some((edge.from?, edge.to))) {
        for copied in edges.copies(Some(from), to).iter().filter_map(|copy| number(copy.to)) {
            ranges[copied].add(2 * layout.end(from)..2 * layout.end(from) + 2);
        }
    }
    for (phi, to) in context.code().phi_results() {
        if let Some(assigned) = number(to) {
            ranges[assigned].add(2 * layout.start(phi.block())..2 * layout.position(phi) + 2);
        }
    }
    let mut lives: Vec<_> = spilled.iter().copied().zip(ranges).collect();
    lives.sort_by_cached_key(|(variable, ranges)| (ranges.hull().start, *variable));
    lives
}
