//! Brings an instruction's inputs to their registers, and gets out of the way what it would destroy.

use regtab_index::narrow;
use smallvec::SmallVec;

use super::cost::{CHEAPEST_EVICTION, Eviction};
use super::{Resident, Walker};
use crate::bits::Set;
use crate::spill::outlook::{LOOP_EXIT, Outlook};
use crate::spill::parallel::{Storage, Stuck, Transfer};
use crate::spill::steps::{SetId, Step};
use crate::spill::{Draft, Failure, Phase};
use crate::{InstId, Point, Site, VarId};

impl Walker<'_> {
    pub(super) fn instruction(&mut self, at: InstId) -> Result<(), Failure> {
        let steps = self.context.steps;
        let step = &steps[self.position];
        if step.groups.is_empty() && step.clobbered == SetId::EMPTY {
            return Ok(());
        }
        if !(step.is_plain && self.read_in_place(step)) {
            self.choose(step, Site::Instruction(at))?;
            self.claims.lost_to_outputs.add_all(&steps.sets[step.clobbered]);
            self.note_demands(step);
            self.take_inputs(step);
            self.rehouse_displaced(step, at);
            if self.transfers.iter().any(|transfer| transfer.from != transfer.to) {
                self.draft_transfers(step, at)?;
            }
            self.claims.dying.fill(0);
        }
        for number in step.groups.clone() {
            let Some(output) = steps.groups[number].output else { continue };
            let outlook = self.output_outlook(number);
            let tracked = &mut self.variables[output.index()];
            tracked.touched = self.position + 1;
            if let Some(outlook) = outlook {
                tracked.outlook = outlook;
                self.note_wish(number, outlook);
                self.file.insert(Resident::new(output, self.walk.colours[number], false));
            }
        }
        Ok(())
    }

    /// The short way for a plain instruction whose inputs are in registers, if a good colour is
    /// free for its output. Otherwise it leaves the registers as they were, and gives `false`.
    fn read_in_place(&mut self, step: &Step) -> bool {
        let (groups, outlooks) = (&self.context.steps.groups, self.outlooks);
        let mut written = None;
        self.kept.clear();
        for number in step.groups.clone() {
            let group = &groups[number];
            written = group.output.map(|output| (number, output)).or(written);
            let Some(input) = group.input else { continue };
            let Some(colour) = self.in_place(group) else { return false };
            self.walk.colours[number] = colour;
            if outlooks.of_input(number, &groups[number]).is_none() {
                self.kept.extend(self.file.find(input));
            }
        }
        self.kept.retain(|dying| self.file.remove(dying.variable).is_some());
        if written.is_some_and(|(number, output)| !self.write_freely(number, output)) {
            self.kept.iter().for_each(|&dying| self.file.insert(dying));
            return false;
        }
        for number in step.groups.clone() {
            self.costly.remove_member(self.walk.colours[number]);
            let Some(input) = groups[number].input else { continue };
            let tracked = &mut self.variables[input.index()];
            tracked.touched = self.position + 1;
            if let Some(outlook) = outlooks.of_input(number, &groups[number]) {
                tracked.outlook = outlook;
            }
        }
        true
    }

    /// Gives a plain output a colour, unless that would destroy a value or an eviction may be better.
    fn write_freely(&mut self, number: usize, output: VarId) -> bool {
        let steps = self.context.steps;
        let group = &steps.groups[number];
        if group.input.is_some() {
            return !self.context.harmed_by_load(self.walk.colours[number]).meets(&self.file.held);
        }
        let outlook = self.output_outlook(number).unwrap_or(Outlook::NONE);
        let outlook = Outlook { is_call_first: false, ..outlook };
        let free = self.refuge(output, outlook, &steps.sets[group.allowed], None, Eviction::Never);
        let good = free.filter(|&(_, cost)| cost <= CHEAPEST_EVICTION);
        good.inspect(|&(colour, _)| self.walk.colours[number] = colour).is_some()
    }

    /// Notes whether the instruction proves that one register for each variable would not do.
    fn note_demands(&mut self, step: &Step) {
        let steps = self.context.steps;
        if self.walk.needs_edits {
            return;
        }
        for number in step.groups.clone() {
            let group = &steps.groups[number];
            let only = steps.sets[group.allowed].only_member().map(narrow);
            let is_overwritten = group.output.is_some()
                && self.outlooks.of_input(number, &steps.groups[number]).is_some();
            self.walk.needs_edits |=
                steps.extra(group).outgoing.is_some() || is_overwritten && !group.is_renaming;
            for variable in
                [group.input, group.output].into_iter().flatten().filter(|_| only.is_some())
            {
                let tracked = &mut self.variables[variable.index()];
                let earlier = std::mem::replace(&mut tracked.demanded, only);
                self.walk.needs_edits |= earlier.is_some() && earlier != only
                    || steps.sets[tracked.outlived].meets(&steps.sets[group.allowed]);
            }
        }
        for resident in self.file.residents().filter(|_| step.clobbered != SetId::EMPTY) {
            if !self.claims.dying.has(resident.colour()) {
                let tracked = &mut self.variables[resident.variable.index()];
                tracked.outlived = step.clobbered;
                let is_lost = |colour| steps.sets[step.clobbered].has(colour as usize);
                self.walk.needs_edits |= tracked.demanded.is_some_and(is_lost);
            }
        }
    }

    /// The same, for a new value that will need the one colour that a live value has needed.
    #[inline]
    fn note_wish(&mut self, number: usize, outlook: Outlook) {
        let steps = self.context.steps;
        // A wish that comes through a copy need not be met.
        if self.walk.needs_edits
            || !self.context.code().copies.is_empty()
            || steps.groups[number].is_renaming
        {
            return;
        }
        let wanted = &steps.sets[outlook.wanted];
        self.walk.needs_edits = wanted.only_member().is_some_and(|only| {
            let mut holders = self.file.residents_in(wanted);
            holders.any(|each| self.variables[each.variable.index()].demanded == Some(narrow(only)))
        });
    }

    /// Lists the transfers of the inputs. Leaves in the file only what is safe where it is, and
    /// among the displaced what is live and is not.
    fn take_inputs(&mut self, step: &Step) {
        let steps = self.context.steps;
        let inputs =
            || step.groups.clone().filter_map(|each| Some((each, steps.groups[each].input?)));
        self.transfers.clear();
        self.displaced.clear();
        self.kept.clear();
        for (number, variable) in inputs() {
            let outgoing = steps.extra(&steps.groups[number]).outgoing;
            let to = outgoing.map_or(Storage::Colour(self.walk.colours[number]), Storage::Outgoing);
            if outgoing.is_some() || self.transfers.iter().all(|other| other.to != to) {
                self.transfers.push(Transfer { variable, from: self.file.storage(variable), to });
            }
        }
        for (number, variable) in inputs() {
            let tracked = &mut self.variables[variable.index()];
            if std::mem::replace(&mut tracked.touched, self.position + 1) > self.position {
                continue;
            }
            let old = self.file.remove(variable);
            let Some(outlook) = self.outlooks.of_input(number, &steps.groups[number]) else {
                continue;
            };
            tracked.outlook = outlook;
            match (self.surviving_copy(variable, old), old) {
                (Some(colour), _) => {
                    self.kept.push(Resident::new(
                        variable,
                        colour,
                        old.is_none_or(|old| old.is_clean),
                    ));
                }
                (None, old) => self.displaced.extend(old),
            }
        }
        for lost in [&self.claims.lost_to_inputs, &self.claims.lost_to_outputs] {
            let first = self.displaced.len();
            self.displaced.extend(self.file.residents_in(lost));
            self.displaced[first..].iter().for_each(|each| _ = self.file.remove(each.variable));
        }
        self.kept.iter().for_each(|&resident| self.file.insert(resident));
    }

    /// A colour in which an input outlasts the instruction: its old one, or one that it is read from.
    fn surviving_copy(&self, variable: VarId, old: Option<Resident>) -> Option<usize> {
        let claims = &self.claims;
        let old = old
            .map(Resident::colour)
            .filter(|&colour| !claims.lost_to_inputs.has(colour) || claims.reads(variable, colour));
        let copies = claims.inputs.members().filter(|&colour| claims.reads(variable, colour));
        old.into_iter().chain(copies).find(|&colour| !claims.lost_to_outputs.has(colour))
    }

    /// Moves each displaced variable to another register, or else lets it go to memory.
    fn rehouse_displaced(&mut self, step: &Step, at: InstId) {
        if self.displaced.is_empty() {
            return;
        }
        let context = self.context;
        let mut open: SmallVec<[u64; 4]> = context.steps.sets[step.loadable].into();
        open.remove_all(&self.claims.lost_to_inputs);
        open.remove_all(&self.claims.lost_to_outputs);
        self.claims
            .inputs
            .members()
            .for_each(|input| open.remove_all(context.harming_by_load(input)));

        let variables = &self.variables;
        self.displaced.sort_unstable_by_key(|each| {
            std::cmp::Reverse((variables[each.variable.index()].outlook.next_read, each.variable))
        });
        while let Some(resident) = self.displaced.pop() {
            let variable = resident.variable;
            if self.evict_in_hindsight(variable) {
                continue;
            }
            self.variables[variable.index()].touched = self.position + 1;
            let refuge = (!self.leaves_cheaply(resident) && self.distance(variable) < LOOP_EXIT)
                .then(|| {
                    self.refuge(variable, self.outlook(variable), &open, None, Eviction::OfIdle)
                });
            if let Some((colour, _)) = refuge.flatten() {
                let first = self.displaced.len();
                self.displaced.extend(self.file.residents_in(context.harmed_by_load(colour)));
                self.displaced[first..].iter().for_each(|each| _ = self.file.remove(each.variable));
                self.file.insert(Resident::new(variable, colour, false));
                self.costly.remove_member(colour);
                let (from, to) = (Storage::Colour(resident.colour()), Storage::Colour(colour));
                self.transfers.push(Transfer { variable, from, to });
            } else if !resident.is_clean {
                self.walk.evictions.push((at, resident));
            }
        }
    }

    fn draft_transfers(&mut self, step: &Step, at: InstId) -> Result<(), Failure> {
        let mut unmoved: SmallVec<[u64; 4]> = self.file.held.as_slice().into();
        self.transfers
            .iter()
            .filter_map(|each| each.to.colour())
            .for_each(|to| unmoved.remove_member(to));
        self.transfers.extend(self.file.residents_in(&unmoved).map(|resident| {
            let place = Storage::Colour(resident.colour());
            Transfer { variable: resident.variable, from: place, to: place }
        }));
        let loadable = &self.context.steps.sets[step.loadable];
        let ordered = (self.resolver.resolve(&self.transfers, loadable))
            .map_err(|Stuck(variable)| Failure::Stuck(variable, Site::Instruction(at)))?;
        let draft = |&transfer| Draft { point: Point::Before(at), phase: Phase::Moves, transfer };
        self.walk.drafts.extend(ordered.iter().map(draft));
        Ok(())
    }
}
