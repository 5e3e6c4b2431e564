//! Gives the groups of one instruction their colours.
//!
//! Each group in turn takes its cheapest colour. If that leaves one without any, the choosiest go
//! first and nothing is favoured for being in place. If that fails too, a complete search decides.

use smallvec::SmallVec;

use super::Walker;
use super::cost::{CHEAPEST_EVICTION, MOVE};
use crate::bits::{self, Set};
use crate::problem::Relation;
use crate::spill::outlook::Outlook;
use crate::spill::steps::{Extra, Group, Partner, SetId, Step};
use crate::spill::{Failure, fit};
use crate::{BitRange, Site, VarId};

/// What the groups that have their colours demand of the rest.
pub(super) struct Claims {
    /// The colours of the inputs, of those that are read late, and of the outputs.
    pub(super) inputs: Vec<u64>,
    late: Vec<u64>,
    outputs: Vec<u64>,
    /// What is destroyed by bringing the inputs there, by the early outputs, and by the instruction.
    pub(super) lost_to_inputs: Vec<u64>,
    lost_early: Vec<u64>,
    pub(super) lost_to_outputs: Vec<u64>,
    /// Where the inputs are now: all of them, and those that are not needed afterwards.
    sources: Vec<u64>,
    pub(super) dying: Vec<u64>,
    /// For each colour in `inputs`, its variable.
    readers: Vec<Option<VarId>>,
    /// For each of the instruction's groups, whether it has its colour.
    is_done: Vec<bool>,
}

impl Claims {
    pub(super) fn new(colours: usize) -> Self {
        let empty = || bits::empty(colours);
        Self {
            inputs: empty(),
            late: empty(),
            outputs: empty(),
            lost_to_inputs: empty(),
            lost_early: empty(),
            lost_to_outputs: empty(),
            sources: empty(),
            dying: empty(),
            readers: vec![None; colours],
            is_done: vec![],
        }
    }

    /// Whether `colour` is one that `variable` is read from.
    #[inline]
    pub(super) fn reads(&self, variable: VarId, colour: usize) -> bool {
        self.inputs.has(colour) && self.readers[colour] == Some(variable)
    }
}

impl Walker<'_> {
    /// Sets the colours of the step's groups, and leaves what they claim.
    pub(super) fn choose(&mut self, step: &Step, site: Site) -> Result<(), Failure> {
        let steps = self.context.steps;
        let in_registers =
            step.groups.clone().filter(|&each| steps.extra(&steps.groups[each]).outgoing.is_none());
        let rank = |number: usize| {
            let group = &steps.groups[number];
            let choices =
                if group.is_limited { steps.sets[group.allowed].size() } else { usize::MAX };
            let flags =
                [group.input.is_none(), self.in_place(group).is_none(), group.output.is_some()];
            (choices, flags.iter().fold(0, |rank, &flag| 2 * rank + u8::from(flag)), number)
        };
        let (mut ranked, mut order) = (SmallVec::<[_; 8]>::new(), SmallVec::<[_; 8]>::new());
        in_registers.for_each(|number| ranked.push(rank(number)));
        ranked.sort_unstable();
        ranked.iter().for_each(|&(.., number)| order.push(number));
        if self.choose_in_order(step, &order, true) {
            return Ok(());
        }
        order.sort_by_key(|&number| steps.sets[steps.groups[number].allowed].size());
        if self.choose_in_order(step, &order, false) {
            return Ok(());
        }
        let colours = fit::search(self.context, &order, site)?;
        self.reset_claims(step);
        for (&number, colour) in order.iter().zip(colours) {
            self.claim(step, number, colour);
        }
        Ok(())
    }

    fn choose_in_order(&mut self, step: &Step, order: &[usize], favours_place: bool) -> bool {
        self.reset_claims(step);
        order.iter().all(|&number| {
            let colour = self.cheapest(step, number, favours_place);
            colour.inspect(|&colour| self.claim(step, number, colour)).is_some()
        })
    }

    fn reset_claims(&mut self, step: &Step) {
        let (steps, claims) = (self.context.steps, &mut self.claims);
        for word in 0..claims.inputs.len() {
            (claims.inputs[word], claims.late[word], claims.outputs[word]) = (0, 0, 0);
            (claims.lost_to_inputs[word], claims.lost_early[word]) = (0, 0);
            (claims.sources[word], claims.dying[word]) = (0, 0);
            claims.lost_to_outputs[word] = 0;
        }
        claims.is_done.clear();
        claims.is_done.resize(step.groups.len(), false);
        for number in step.groups.clone() {
            let resident = steps.groups[number].input.and_then(|input| self.file.find(input));
            let Some(resident) = resident else { continue };
            claims.sources.add(resident.colour());
            match self.outlooks.of_input(number, &steps.groups[number]) {
                Some(outlook) => self.variables[resident.variable.index()].outlook = outlook,
                None => claims.dying.add(resident.colour()),
            }
        }
    }

    fn claim(&mut self, step: &Step, number: usize, colour: usize) {
        let (context, group) = (self.context, &self.context.steps.groups[number]);
        let load =
            if self.in_place(group) == Some(colour) { Relation::OVERLAP } else { context.usual };
        let claims = &mut self.claims;
        self.walk.colours[number] = colour;
        claims.is_done[number - step.groups.start] = true;
        if group.input.is_some() {
            claims.inputs.add(colour);
            claims.readers[colour] = group.input;
            claims.lost_to_inputs.add_all(context.palette().blocked(load, colour));
        }
        if group.is_late {
            claims.late.add(colour);
        }
        if group.output.is_some() {
            let lost = context.palette().blocked(group.write, colour);
            claims.outputs.add(colour);
            claims.lost_to_outputs.add_all(lost);
            if group.is_early {
                claims.lost_early.add_all(lost);
            }
        }
        self.costly.remove_member(colour);
    }

    fn cheapest(&mut self, step: &Step, number: usize, favours_place: bool) -> Option<usize> {
        let context = self.context;
        let group = &context.steps.groups[number];
        let allowed = &context.steps.sets[group.allowed];
        if let Some(only) = allowed.only_member() {
            return self.fits(group, only).then_some(only);
        }
        let (input, output) =
            (self.outlooks.of_input(number, group), self.outlooks.of_output(number, group));
        let is_overwritten = group.output.is_some() && input.is_some();
        if let Some(colour) = self.in_place(group)
            && favours_place
            && !is_overwritten
            && self.fits(group, colour)
        {
            return Some(colour);
        }

        let heir = || self.output_outlook(context.steps.heir(number)?);
        let outlook = match group.output {
            Some(parameter) if step.groups == context.steps.arrival.groups => {
                Some(self.outlook(parameter))
            }
            Some(_) => output,
            None => input.or_else(heir),
        };
        self.wish(outlook.unwrap_or(Outlook::NONE));
        let is_done =
            |partner: &Partner| self.claims.is_done[partner.group as usize - step.groups.start];
        let &Extra { partner, liked, .. } = context.steps.extra(group);
        let partner = partner.filter(is_done);
        let mut busy = SmallVec::<[u64; 4]>::from_slice(&self.file.held);
        busy.remove_all(&self.claims.dying);
        let mut best: Option<(u32, usize)> = None;
        // Those that are in use matter only if no other is as good as the cheapest eviction.
        for is_busy in [false, true] {
            let floor = if is_busy { CHEAPEST_EVICTION } else { 0 };
            if best.is_some_and(|(least, _)| least <= floor) {
                break;
            }
            let mut open = SmallVec::<[u64; 4]>::from_slice(allowed);
            let open = open.as_mut_slice();
            if is_busy {
                open.keep_only(&busy);
            } else {
                open.remove_all(&busy);
            }
            if let Some((least, _)) = best {
                self.drop_dear(open, least - floor);
            }
            for &colour in context.order(group.output.or(group.input)?) {
                if !open.has(colour) {
                    continue;
                }
                let is_apart = partner.is_some_and(|partner| !self.shares(colour, partner))
                    || liked != SetId::EMPTY && !context.steps.sets[liked].has(colour);
                let mut cost = self.cost(colour) + u32::from(is_apart) * MOVE;
                if best.is_some_and(|(least, _)| least <= cost + floor) || !self.fits(group, colour)
                {
                    continue;
                }
                cost += self.displacing_cost(step, group, colour);
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, colour));
                    open.remove_member(colour);
                    self.drop_dear(open, cost.saturating_sub(floor));
                    if open.has_no_members() {
                        break;
                    }
                }
            }
        }
        best.map(|(_, colour)| colour)
    }

    /// What it costs to bring the input to `colour`, and to clear the way for it and the output.
    fn displacing_cost(&self, step: &Step, group: &Group, colour: usize) -> u32 {
        let (context, claims) = (self.context, &self.claims);
        let own = group.input.and_then(|input| self.file.find(input));
        let is_there = own.is_some_and(|own| own.colour() == colour);
        let mut cost = u32::from(own.is_some() && !is_there) * MOVE;
        let is_lost =
            |held| claims.lost_to_outputs.has(held) || context.steps.sets[step.clobbered].has(held);
        let loaded = (group.input.is_some() && !is_there).then(|| context.harmed_by_load(colour));
        if let Some(harmed) = loaded {
            for victim in self.file.residents_in(harmed) {
                let held = victim.colour();
                cost += u32::from(claims.sources.has(held)) * MOVE;
                if !(claims.dying.has(held) || is_lost(held) || claims.lost_to_inputs.has(held)) {
                    cost += self.eviction_cost(victim);
                }
            }
        }
        if group.output.is_some() {
            for victim in self.file.residents_in(context.palette().blocked(group.write, colour)) {
                let held = victim.colour();
                let is_gone = loaded.is_some_and(|harmed| harmed.has(held))
                    || claims.lost_to_inputs.has(held) && !claims.reads(victim.variable, held);
                if !(claims.dying.has(held) || is_lost(held) || is_gone) {
                    cost += self.eviction_cost(victim);
                }
            }
            // An input that was loaded for this instruction may be read again.
            let harmed = context.palette().blocked(group.write, colour);
            cost +=
                u32::from(claims.inputs.common(harmed).any(|read| self.is_read_again(step, read)))
                    * MOVE;
        }
        cost
    }

    fn is_read_again(&self, step: &Step, colour: usize) -> bool {
        let groups = &self.context.steps.groups;
        step.groups.clone().take(8).any(|number| {
            groups[number].input == self.claims.readers[colour]
                && self.outlooks.of_input(number, &groups[number]).is_some()
        })
    }

    /// The colour that the group's input has now, if the group may have it.
    #[inline]
    pub(super) fn in_place(&self, group: &Group) -> Option<usize> {
        let colour = self.file.find(group.input?)?.colour();
        self.context.steps.sets[group.allowed].has(colour).then_some(colour)
    }

    /// Whether the group can have `colour` beside those that have theirs.
    #[inline]
    fn fits(&self, group: &Group, colour: usize) -> bool {
        let (context, claims) = (self.context, &self.claims);
        if let Some(input) = group.input {
            let is_clear = claims.reads(input, colour)
                || !claims.lost_to_inputs.has(colour)
                    && !context.harmed_by_load(colour).meets(&claims.inputs);
            if !is_clear
                || claims.lost_early.has(colour)
                || group.is_late && claims.lost_to_outputs.has(colour)
            {
                return false;
            }
        }
        group.output.is_none() || {
            let lost = context.palette().blocked(group.write, colour);
            !(claims.lost_to_outputs.has(colour)
                || lost.meets(&claims.outputs)
                || lost.meets(if group.is_early { &claims.inputs } else { &claims.late }))
        }
    }

    /// Whether a copy between `colour` and the partner's colour would have one register.
    fn shares(&self, colour: usize, partner: Partner) -> bool {
        let (problem, other) = (self.context.problem, self.walk.colours[partner.group as usize]);
        let part = |colour: usize, bits: Option<BitRange>| {
            let whole = problem.palette.registers[colour];
            bits.map_or(Some(whole), |bits| bits.register_in(&problem.table, whole))
        };
        problem.palette.blocked(Relation::OVERLAP, colour).has(other)
            && part(colour, partner.bits[0]) == part(other, partner.bits[1])
    }
}
