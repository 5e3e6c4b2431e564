//! Guesses what it would cost to put a value in each colour. A move costs 100.

use smallvec::SmallVec;

use super::{Resident, Walker};
use crate::VarId;
use crate::bits::{self, Set};
use crate::problem::Relation;
use crate::spill::outlook::{CALL, LOOP_EXIT, Outlook, each_hazard};
use crate::spill::steps::SetId;

pub(super) const MOVE: u32 = 100;
/// The value will be in a register that a call destroys, or that another instruction needs.
const LOST_IN_CALL: u32 = 160;
const IN_THE_WAY: u32 = 80;
/// It will not be where the other ways into the next join have it.
const OFF_AT_JOIN: u32 = 70;
/// The register is wanted back by another variable, at the end of the loop.
const BORROWED: u32 = 20;
/// Trouble beyond the current loop.
const LATER: u32 = 12;
/// The function has to save the register.
const SAVED: u32 = 9;
/// What a call spares is kept for those who need that.
const SPARED: u32 = 1;
/// The most that fragmenting the free registers counts for.
const MAX_FRAGMENTING: usize = 8;
/// To evict what the current loop does not read, what a call is about to evict, and anything else.
const IDLE_VICTIM: u32 = 60;
pub(super) const CHEAPEST_EVICTION: u32 = IDLE_VICTIM - MAX_COUNTED_EXITS;
const MAX_COUNTED_EXITS: u32 = 8;
const DOOMED_VICTIM: u32 = 180;
const VICTIM: u32 = 1000;

/// An outlook, as sets of colours.
pub(super) struct Wishes {
    outlook: Outlook,
    in_the_way: Vec<u64>,
    in_the_way_later: Vec<u64>,
    at_header: Option<usize>,
    at_join: Option<usize>,
    /// The colours that overlap nothing that is held, if some colours overlap others.
    free: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Eviction {
    Never,
    /// Only of what the current loop does not read.
    OfIdle,
}

impl Wishes {
    pub(super) fn new(colours: usize) -> Self {
        let [in_the_way, in_the_way_later, free] = [(); 3].map(|()| bits::empty(colours));
        Self {
            outlook: Outlook::NONE,
            in_the_way,
            in_the_way_later,
            at_header: None,
            at_join: None,
            free,
        }
    }
}

fn unwanted_cost(outlook: &Outlook) -> u32 {
    if outlook.is_wanted_later { LATER } else { MOVE }
}

impl Walker<'_> {
    #[inline]
    pub(super) fn outlook(&self, variable: VarId) -> Outlook {
        self.variables[variable.index()].outlook
    }

    /// That of the output of the group with this number, unless it is dead.
    #[inline]
    pub(super) fn output_outlook(&self, number: usize) -> Option<Outlook> {
        self.outlooks.of_output(number, &self.context.steps.groups[number])
    }

    /// To the next read of a live variable.
    #[inline]
    pub(super) fn distance(&self, variable: VarId) -> u32 {
        self.variables[variable.index()].outlook.next_read.saturating_sub(self.position)
    }

    /// Sets the outlook that [`cost`](Self::cost) judges by.
    pub(super) fn wish(&mut self, outlook: Outlook) {
        let (wishes, palette) = (&mut self.wishes, self.context.palette());
        let sets = [
            (&mut wishes.in_the_way, outlook.hazards & !CALL),
            (&mut wishes.in_the_way_later, outlook.later_hazards),
        ];
        for (set, hazards) in sets {
            set.fill(0);
            each_hazard(hazards).for_each(|hazard| set.add_all(&self.outlooks.hazards[hazard]));
        }
        let tracked = |variable: Option<VarId>| variable.map(|each| &self.variables[each.index()]);
        wishes.at_header =
            tracked(outlook.at_header.get()).and_then(|each| each.anchor).map(|each| each as usize);
        wishes.at_join =
            tracked(outlook.at_join.get()).and_then(|each| each.at_join).map(|each| each as usize);
        wishes.outlook = outlook;
        if self.context.has_overlap {
            wishes.free.copy_from_slice(palette.usable());
            for colour in self.file.held.members().filter(|&each| !self.claims.dying.has(each)) {
                wishes.free.remove_all(palette.blocked(Relation::OVERLAP, colour));
            }
        }
    }

    /// What the wished-for value would suffer in `colour`, later on.
    #[inline]
    pub(super) fn cost(&self, colour: usize) -> u32 {
        let (context, wishes) = (self.context, &self.wishes);
        let outlook = &wishes.outlook;
        let is_missed = |wish: Option<usize>| wish.is_some_and(|wished| wished != colour);
        let is_unwanted =
            outlook.wanted != SetId::EMPTY && !context.steps.sets[outlook.wanted].has(colour);
        let is_lost = outlook.hazards & CALL != 0 && !context.palette().surviving.has(colour);
        let is_borrowed = wishes.at_header != Some(colour) && self.anchored_colours.has(colour);
        let mut cost = u32::from(is_lost) * LOST_IN_CALL
            + u32::from(wishes.in_the_way.has(colour)) * IN_THE_WAY
            + u32::from(wishes.in_the_way_later.has(colour)) * LATER
            + u32::from(is_unwanted) * unwanted_cost(outlook)
            + u32::from(is_missed(wishes.at_header)) * MOVE
            + u32::from(is_missed(wishes.at_join)) * OFF_AT_JOIN
            + u32::from(is_borrowed) * BORROWED
            + u32::from(self.costly.has(colour)) * SAVED
            + u32::from(context.palette().surviving.has(colour)) * SPARED;
        if context.has_overlap {
            // A byte goes beside another byte, where it spoils no free pair.
            let spoilt =
                context.palette().blocked(Relation::OVERLAP, colour).common_size(&wishes.free);
            cost += regtab_index::narrow(spoilt.min(MAX_FRAGMENTING));
        }
        cost
    }

    /// Takes from `colours` those for which one term of [`cost`](Self::cost) reaches `limit`.
    pub(super) fn drop_dear(&self, colours: &mut [u64], limit: u32) {
        let (context, wishes) = (self.context, &self.wishes);
        let outlook = &wishes.outlook;
        if limit == 0 {
            return colours.fill(0);
        }
        if outlook.hazards & CALL != 0 && limit <= LOST_IN_CALL {
            colours.keep_only(&context.palette().surviving);
        }
        if outlook.wanted != SetId::EMPTY && limit <= unwanted_cost(outlook) {
            colours.keep_only(&context.steps.sets[outlook.wanted]);
        }
        for (wish, cost) in [(wishes.at_header, MOVE), (wishes.at_join, OFF_AT_JOIN)] {
            let Some(only) = wish.filter(|_| limit <= cost) else { continue };
            let is_open = colours.has(only);
            colours.fill(0);
            if is_open {
                colours.add(only);
            }
        }
        if limit <= IN_THE_WAY {
            colours.remove_all(&wishes.in_the_way);
        }
        if limit <= BORROWED && wishes.at_header.is_none() {
            colours.remove_all(&self.anchored_colours);
        }
        if limit <= LATER {
            colours.remove_all(&wishes.in_the_way_later);
        }
        if limit <= SAVED {
            colours.remove_all(&self.costly);
        }
        if limit <= SPARED {
            colours.remove_all(&context.palette().surviving);
        }
    }

    /// By Belady's rule, the value that is read last is the cheapest to evict.
    pub(super) fn eviction_cost(&self, victim: Resident) -> u32 {
        let distance = self.distance(victim.variable);
        if self.is_idle(victim.variable) {
            return IDLE_VICTIM - (distance / LOOP_EXIT).min(MAX_COUNTED_EXITS);
        }
        let is_doomed = self.outlook(victim.variable).is_call_first
            && !self.context.palette().surviving.has(victim.colour());
        let distance = distance.min(LOOP_EXIT) * if self.leaves_cheaply(victim) { 2 } else { 1 };
        (if is_doomed { DOOMED_VICTIM } else { VICTIM }) + 100 * VICTIM / (100 + distance)
    }

    /// Whether evicting it needs no store, at least within the current loop.
    pub(super) fn leaves_cheaply(&self, resident: Resident) -> bool {
        let assigns = |within: &crate::analysis::Loop| {
            self.context.steps.assigns(resident.variable, &within.positions)
        };
        resident.is_clean || self.within.is_some_and(|within| !assigns(within))
    }

    /// Whether the current loop neither reads nor assigns it.
    pub(super) fn is_idle(&self, variable: VarId) -> bool {
        self.distance(variable) >= LOOP_EXIT
            && self
                .within
                .is_some_and(|within| !self.context.steps.assigns(variable, &within.positions))
    }

    /// The best of the `open` colours for a variable that could also be in memory, if any is of
    /// use, and its cost. It may `stay` in a colour that is not open.
    pub(super) fn refuge(
        &mut self,
        variable: VarId,
        outlook: Outlook,
        open: &[u64],
        stay: Option<usize>,
        eviction: Eviction,
    ) -> Option<(usize, u32)> {
        let context = self.context;
        self.wish(outlook);
        let mut best = stay.map(|colour| (colour, self.cost(colour).saturating_sub(MOVE / 4)));
        if best.is_some_and(|(_, cost)| cost == 0) {
            return best;
        }
        let may_evict = eviction == Eviction::OfIdle && self.within.is_some();
        let mut open = SmallVec::<[u64; 4]>::from_slice(open);
        let open = open.as_mut_slice();
        if !may_evict {
            open.remove_all(&self.file.held);
        }
        if outlook.is_call_first {
            open.keep_only(&context.palette().surviving);
        }
        if let Some((_, least)) = best {
            self.drop_dear(open, least);
        }
        if open.has_no_members() {
            return best;
        }
        for &colour in context.order(variable) {
            if !open.has(colour) {
                continue;
            }
            let (harmed, mut cost) = (context.harmed_by_load(colour), self.cost(colour));
            if !may_evict && harmed.meets(&self.file.held)
                || best.is_some_and(|(_, least)| least <= cost)
            {
                continue;
            }
            let is_possible = self.file.residents_in(harmed).all(|victim| {
                cost += IDLE_VICTIM;
                self.is_idle(victim.variable)
                    && self.variables[victim.variable.index()].touched <= self.position
            }) && self
                .file
                .held
                .common(context.harming_by_load(colour))
                .all(|held| harmed.has(held));
            if is_possible && best.is_none_or(|(_, least)| cost < least) {
                best = Some((colour, cost));
                open.remove_member(colour);
                self.drop_dear(open, cost);
                if open.has_no_members() {
                    break;
                }
            }
        }
        best
    }
}
