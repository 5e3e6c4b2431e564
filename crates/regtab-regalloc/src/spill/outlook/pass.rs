//! Finds the outlooks. They only guide choices, so a few backward passes stand in for a fixed point.

use regtab_index::narrow;
use regtab_ssa::{BlockId, ControlFlow};
use rustc_hash::FxHashMap;

use super::{CALL, Hazards, LOOP_EXIT, MaybeVariable, Outlook, Outlooks, each_hazard};
use crate::VarId;
use crate::bits::{self, Set};
use crate::spill::Context;
use crate::spill::buffers::{Buffers, emptied, filled};
use crate::spill::edges::source_of;
use crate::spill::steps::{Group, SetId, Step};

/// A read that no pass has found yet.
const FAR: u32 = 1 << 28;
/// Over one outermost loop.
const MAX_PASSES: u32 = 3;

struct Pass<'a> {
    context: &'a Context<'a>,
    outlooks: Outlooks,
    /// For each position, the hazards of its inputs and of its outputs.
    hazards_at: Vec<[Hazards; 2]>,
    /// For each set of colours that a value has wanted, the hazard of its being there.
    hazards_of_wishes: Vec<Option<Hazards>>,
    /// For each live variable: its outlook, and the position from which that counts hazards.
    live: Vec<Option<(Outlook, u32)>>,
    live_count: usize,
    usable_count: usize,
    /// The variables that have been live in this block, some of them twice.
    seen: Vec<VarId>,
    /// The hazards further down in this block, and the nearest position of each.
    ahead: Hazards,
    nearest: [u32; Hazards::BITS as usize],
}

impl Outlooks {
    pub(in crate::spill) fn new(context: &Context<'_>, buffers: &mut Buffers) -> Self {
        let (code, layout, palette) = (context.code(), context.layout, context.palette());
        let mut lost_in_calls = palette.all.clone();
        lost_in_calls.remove_all(&palette.surviving);
        let mut outlooks = Self {
            stretches: vec![None; code.block_count()],
            live_in: emptied(
                &mut buffers.live_in,
                context.problem.analysis.liveness.live_in.total() + code.phi_sources.total(),
            ),
            of_groups: filled(&mut buffers.of_groups, None, context.steps.groups.len()),
            of_overwritten: FxHashMap::default(),
            hazards: vec![lost_in_calls],
            is_crowded: false,
        };
        let mut taken = [(); 2].map(|()| bits::empty(palette.len()));
        let hazards_at = (0..layout.position_count())
            .map(|position| outlooks.hazards_of(context, &context.steps[position], &mut taken))
            .collect();
        let mut pass = Pass {
            context,
            outlooks,
            hazards_at,
            hazards_of_wishes: vec![None; context.steps.sets.len()],
            live: filled(&mut buffers.live, None, code.variable_count()),
            seen: Vec::with_capacity(palette.len()),
            live_count: 0,
            usable_count: palette.usable().size(),
            ahead: 0,
            nearest: [0; _],
        };
        // Each pass carries what is known over one more back edge. A loop has all of its passes
        // at once, while it is in the cache.
        let is_same_stretch = |_: &BlockId, &next: &BlockId| {
            layout.depth(next) > u32::from(layout.loop_headed_by(next).is_some())
        };
        for stretch in layout.order.chunk_by(is_same_stretch).rev() {
            let deepest = stretch.iter().map(|&block| layout.depth(block)).max().unwrap_or(0);
            for _ in 0..MAX_PASSES.min(deepest + 1) {
                stretch.iter().rev().for_each(|&block| pass.block(block));
            }
        }
        buffers.live = pass.live;
        pass.outlooks
    }

    fn hazards_of(
        &mut self,
        context: &Context<'_>,
        step: &Step,
        taken: &mut [Vec<u64>; 2],
    ) -> [Hazards; 2] {
        let (palette, steps) = (context.palette(), context.steps);
        let groups = steps.groups[step.groups.clone()].iter().filter(|group| group.is_limited);
        if step.is_call {
            return [0, CALL];
        } else if step.is_plain || step.clobbered == SetId::EMPTY && groups.clone().next().is_none()
        {
            return [0; 2];
        }
        taken[0].fill(0);
        taken[1].copy_from_slice(&steps.sets[step.clobbered]);
        for group in groups {
            let Some(colour) = steps.sets[group.allowed].only_member() else { continue };
            if group.input.is_some() {
                taken[0].add_all(palette.blocked(context.usual, colour));
            }
            if group.output.is_some() {
                taken[1].add_all(palette.blocked(group.write, colour));
            }
        }
        taken.each_ref().map(|colours| self.hazard(colours))
    }

    /// The bit for these colours, or none if the bits have run out.
    fn hazard(&mut self, colours: &[u64]) -> Hazards {
        if colours.has_no_members() {
            0
        } else if let Some(index) = self.hazards.iter().skip(1).position(|known| known == colours) {
            2 << index
        } else if self.hazards.len() == Hazards::BITS as usize {
            0
        } else {
            self.hazards.push(colours.to_vec());
            1 << (self.hazards.len() - 1)
        }
    }
}

impl Pass<'_> {
    fn block(&mut self, block: BlockId) {
        let Context { layout, edges, .. } = *self.context;
        let (code, end) = (self.context.code(), layout.end(block));
        let live_out = self.context.problem.analysis.live_out_values(block);
        for variable in live_out.filter_map(|value| code.variable(value)) {
            let variable = edges.merged(variable);
            let outlook = Outlook { next_read: end.saturating_add(FAR), ..Outlook::NONE };
            if self.live[variable.index()].replace((outlook, end)).is_none() {
                self.seen.push(variable);
            }
        }
        self.live_count = self.seen.len();
        for next in code.successors(block) {
            self.follow_edge(block, next);
        }
        self.ahead = 0;
        for position in (layout.start(block) + 1..end).rev() {
            self.instruction(position);
        }
        // Every pass finds the same variables live, so a later one writes over the first.
        let first =
            self.outlooks.stretches[block.index()].as_ref().map(|known| known.start as usize);
        let first = first.unwrap_or(self.outlooks.live_in.len());
        let mut next = first;
        while let Some(variable) = self.seen.pop() {
            let Some((outlook, since)) = self.live[variable.index()].take() else { continue };
            let outlook =
                if since == end { outlook.through(self.ahead) } else { self.above(outlook, since) };
            match self.outlooks.live_in.get_mut(next) {
                Some(known) => *known = (variable, outlook),
                None => self.outlooks.live_in.push((variable, outlook)),
            }
            next += 1;
        }
        self.outlooks.stretches[block.index()] = Some(narrow(first)..narrow(next));
    }

    fn follow_edge(&mut self, from: BlockId, to: BlockId) {
        let Context { layout, edges, .. } = *self.context;
        let depth = layout.edge_depth(from, to);
        let exits = layout.depth(from) - depth;
        let call_depth = u8::try_from(depth + 1).unwrap_or(u8::MAX);
        let extra = LOOP_EXIT * exits.min(FAR / LOOP_EXIT);
        let is_join = edges.incoming[to.index()].len() > 1;
        let is_header = layout.loop_headed_by(to).is_some();
        let (copies, start, end) =
            (edges.copies(Some(from), to), layout.start(to), layout.end(from));
        for &(variable, mut ahead) in self.outlooks.at_start(to) {
            let Some((own, _)) = &mut self.live[source_of(copies, variable).index()] else {
                continue;
            };
            ahead.next_read = end.saturating_add((ahead.next_read - start + extra).min(FAR));
            if is_join {
                ahead.at_join =
                    if is_header { MaybeVariable::NONE } else { MaybeVariable::some(variable) };
            }
            if is_header && start <= end {
                ahead.at_header = MaybeVariable::some(variable);
            } else if is_header && ahead.call_depth >= call_depth {
                ahead.hazards |= CALL;
            }
            if exits > 0 {
                let has_call = ahead.hazards & CALL != 0;
                ahead.call_depth =
                    if has_call { call_depth } else { ahead.call_depth.min(call_depth) };
                ahead.later_hazards |= std::mem::take(&mut ahead.hazards);
                ahead = Outlook { is_wanted_later: true, ..ahead.unanchored() };
            }
            *own = if ahead.next_read < own.next_read { ahead.or(*own) } else { own.or(ahead) };
        }
    }

    fn instruction(&mut self, position: u32) {
        let steps = self.context.steps;
        let numbers = steps[position].groups.clone();
        let groups = || numbers.clone().zip(&steps.groups[numbers.clone()]);
        let mut hazards = self.hazards_at[position as usize];
        for (number, group) in groups() {
            let Some(output) = group.output else { continue };
            let outlook = self.outlook(output);
            self.outlooks.of_groups[number] = outlook;
            hazards[1] |= outlook.map_or(0, |outlook| self.hazard_of_wish(outlook));
            self.live_count -= usize::from(self.live[output.index()].take().is_some());
        }
        let lost = match steps[position].clobbered {
            SetId::EMPTY => 0,
            lost => self.context.palette().usable().common_size(&steps.sets[lost]),
        };
        self.outlooks.is_crowded |= self.live_count + lost > self.usable_count;
        for (number, group) in groups() {
            let Some(input) = group.input else { continue };
            match (self.outlook(input), group.output) {
                (outlook, None) => self.outlooks.of_groups[number] = outlook,
                (Some(outlook), Some(_)) => {
                    self.outlooks.of_overwritten.insert(number, outlook);
                }
                (None, Some(_)) => {}
            }
        }
        for (number, group) in groups() {
            let Some(input) = group.input else { continue };
            let outlook = self.before_read(number, group, hazards);
            let outlook = Outlook { next_read: position, is_call_first: false, ..outlook };
            if self.live[input.index()].replace((outlook, position)).is_none() {
                self.seen.push(input);
                self.live_count += 1;
            }
        }
        let hazards = hazards[0] | hazards[1];
        self.ahead |= hazards;
        each_hazard(hazards).for_each(|hazard| self.nearest[hazard] = position);
    }

    /// What is live where a value is assigned had better leave it the one colour that it wants.
    fn hazard_of_wish(&mut self, outlook: Outlook) -> Hazards {
        if outlook.wanted == SetId::EMPTY || outlook.is_wanted_later || outlook.hazards & CALL != 0
        {
            return 0;
        }
        *self.hazards_of_wishes[outlook.wanted.index()].get_or_insert_with(|| {
            let only = self.context.steps.sets[outlook.wanted].only_member();
            only.map_or(0, |colour| self.outlooks.hazard(self.context.harmed_by_load(colour)))
        })
    }

    /// A value that dies here would like to be where the output that takes its place would.
    fn before_read(
        &self,
        number: usize,
        group: &Group,
        [inputs, outputs]: [Hazards; 2],
    ) -> Outlook {
        let (steps, outlooks) = (self.context.steps, &self.outlooks);
        let mut outlook = if let Some(own) = outlooks.of_input(number, group) {
            Outlook { hazards: own.hazards | outputs, ..own }
        } else if group.is_limited {
            Outlook::NONE
        } else {
            let heir = steps.heir(number).unwrap_or(number);
            let mut inherited =
                outlooks.of_output(heir, &steps.groups[heir]).unwrap_or(Outlook::NONE);
            let allowed = steps.groups[heir].allowed;
            if steps.extra(group).liked != SetId::EMPTY {
                inherited = inherited.wanting(steps.extra(group).liked);
            } else if steps.groups[heir].is_limited {
                inherited = Outlook::NONE.wanting(allowed);
            } else if inherited.wanted == SetId::EMPTY && steps.heir(number).is_some() {
                inherited = inherited.wanting(allowed);
            }
            inherited
        };
        if group.is_limited {
            outlook = outlook.wanting(group.allowed);
        } else {
            outlook.hazards |= inputs;
        }
        outlook
    }

    /// The outlook of a variable above the instructions that have been passed, unless it is dead.
    #[inline]
    fn outlook(&self, variable: VarId) -> Option<Outlook> {
        self.live[variable.index()].map(|(outlook, since)| self.above(outlook, since))
    }

    /// The same, of a variable whose outlook at position `since` is known.
    #[inline]
    fn above(&self, outlook: Outlook, since: u32) -> Outlook {
        let passed = each_hazard(self.ahead).filter(|&hazard| self.nearest[hazard] < since);
        outlook.through(passed.fold(0, |all, hazard| all | 1 << hazard))
    }
}
