//! What lies ahead of each value: how soon it is read, and which registers would suit it.
//!
//! Distances are those of Braun and Hack, "Register Spilling and Live-Range Splitting for SSA-Form
//! Programs": leaving a loop counts as a very long way, so what the loop does not read goes first.

mod pass;

use std::ops::Range;

use regtab_index::narrow;
use regtab_ssa::BlockId;
use rustc_hash::FxHashMap;

use super::buffers::Buffers;
use super::steps::{Group, SetId};
use crate::VarId;

/// The distance of an edge that leaves a loop.
pub(super) const LOOP_EXIT: u32 = 1 << 20;
/// The hazard of a call.
pub(super) const CALL: Hazards = 1;

/// A bit for each set of colours that some instruction takes for itself.
pub(super) type Hazards = u32;

#[derive(Clone, Copy)]
pub(super) struct Outlook {
    /// The position of the next read, as if the way there were straight.
    pub(super) next_read: u32,
    /// Whether a call comes before that.
    pub(super) is_call_first: bool,
    /// What the value lives through within this loop, and beyond it.
    pub(super) hazards: Hazards,
    pub(super) later_hazards: Hazards,
    /// A call beyond this loop lies within the one around it whose depth is one less than this.
    /// It is 0 if there is no such call.
    pub(super) call_depth: u8,
    /// The colours that its next limited read allows, or none.
    pub(super) wanted: SetId,
    /// Whether that read lies beyond this loop.
    pub(super) is_wanted_later: bool,
    /// The variable that the value is, after copies and ties, at the next join and loop header.
    pub(super) at_join: MaybeVariable,
    pub(super) at_header: MaybeVariable,
}

/// An `Option<VarId>` in half the room, as outlooks take most of the allocator's memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MaybeVariable(u32);

pub(super) struct Outlooks {
    /// For each block that has been passed, its stretch of `live_in`.
    stretches: Vec<Option<Range<u32>>>,
    live_in: Vec<(VarId, Outlook)>,
    /// For each group, its output after the instruction, or else its input. Nothing if that is dead.
    of_groups: Vec<Option<Outlook>>,
    /// The same for the inputs that live on, of the groups that also have an output. There are few.
    of_overwritten: FxHashMap<usize, Outlook>,
    /// The colours of each hazard.
    pub(super) hazards: Vec<Vec<u64>>,
    /// Whether more values live through some instruction than there are colours that it spares.
    pub(super) is_crowded: bool,
}

impl Outlooks {
    pub(super) fn give_back(self, buffers: &mut Buffers) {
        (buffers.live_in, buffers.of_groups) = (self.live_in, self.of_groups);
    }

    /// The variables that are live after the block's φs.
    #[inline]
    pub(super) fn at_start(&self, block: BlockId) -> &[(VarId, Outlook)] {
        let stretch = self.stretches[block.index()].clone().unwrap_or_default();
        &self.live_in[stretch.start as usize..stretch.end as usize]
    }

    /// That of the input of the group with this number after its instruction, unless it is dead.
    #[inline]
    pub(super) fn of_input(&self, number: usize, group: &Group) -> Option<Outlook> {
        match group.output {
            None => self.of_groups[number],
            Some(_) => self.of_overwritten.get(&group.input.map(|_| number)?).copied(),
        }
    }

    /// The same for its output.
    #[inline]
    pub(super) fn of_output(&self, number: usize, group: &Group) -> Option<Outlook> {
        group.output.and(self.of_groups[number])
    }
}

impl Outlook {
    /// That of a value about which nothing is known.
    pub(super) const NONE: Self = Self {
        next_read: u32::MAX,
        is_call_first: false,
        hazards: 0,
        later_hazards: 0,
        call_depth: 0,
        wanted: SetId::EMPTY,
        is_wanted_later: false,
        at_join: MaybeVariable::NONE,
        at_header: MaybeVariable::NONE,
    };

    /// That of the same value before it lives through these, with no read among them.
    #[inline]
    fn through(self, hazards: Hazards) -> Self {
        let is_call_first = self.is_call_first || hazards & CALL != 0;
        Self { hazards: self.hazards | hazards, is_call_first, ..self }
    }

    /// With no wish to be where a join or a header has some variable.
    pub(super) fn unanchored(self) -> Self {
        Self { at_join: MaybeVariable::NONE, at_header: MaybeVariable::NONE, ..self }
    }

    pub(super) fn wanting(self, wanted: SetId) -> Self {
        Self { wanted, is_wanted_later: false, ..self }
    }

    /// The outlook where the way forks, and `self` has the nearer read.
    fn or(self, other: Self) -> Self {
        let wish = if self.wanted == SetId::EMPTY { other } else { self };
        Self {
            hazards: self.hazards | other.hazards,
            later_hazards: self.later_hazards | other.later_hazards,
            call_depth: self.call_depth.max(other.call_depth),
            wanted: wish.wanted,
            is_wanted_later: wish.is_wanted_later,
            at_join: self.at_join.or(other.at_join),
            at_header: self.at_header.or(other.at_header),
            ..self
        }
    }
}

impl MaybeVariable {
    const NONE: Self = Self(u32::MAX);

    #[inline]
    fn some(variable: VarId) -> Self {
        Self(narrow(variable.index()))
    }

    #[inline]
    pub(super) fn get(self) -> Option<VarId> {
        (self != Self::NONE).then(|| VarId::new(self.0 as usize))
    }

    #[inline]
    fn or(self, other: Self) -> Self {
        if self == Self::NONE { other } else { self }
    }
}

/// The number of each hazard in the set.
#[inline]
pub(super) fn each_hazard(mut hazards: Hazards) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (hazards != 0).then(|| hazards.trailing_zeros() as usize);
        hazards &= hazards.wrapping_sub(1);
        lowest
    })
}
