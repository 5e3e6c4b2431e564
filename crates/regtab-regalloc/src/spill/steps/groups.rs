//! Sorts the operands of an instruction into groups, and finds the colours that each may have.

use regtab_core::RegId;
use regtab_index::narrow;
use regtab_ssa::BlockId;
use rustc_hash::FxHashMap;

use super::members::{Member, Members, Side};
use super::named::NamedUnits;
use super::plain::PlainGrouper;
use super::{Extra, Group, Partner, SetId, Sets, Step};
use crate::analysis::Access;
use crate::bits::{self, Set};
use crate::input::Reach;
use crate::problem::{Problem, Relation};
use crate::spill::edges::Edges;
use crate::{Area, Cause, Function, Holder, InstId, Location, Operand, Site, VarId};

pub(super) struct Grouper<'a, 'p> {
    problem: &'a mut Problem<'p>,
    edges: &'a Edges,
    pub(super) groups: Vec<Group>,
    pub(super) extras: Vec<Extra>,
    pub(super) sets: Sets,
    /// The colours that can be loaded while no named register is live.
    loadable: SetId,
    last_allowed: SetId,
    pub(super) reaches: Vec<(u32, Reach)>,
    /// Where the convention puts each value that it places.
    placed: FxHashMap<Site, Location>,
    /// The limits on variables that were stated where those are not operands.
    standing: FxHashMap<VarId, Vec<u64>>,
    /// For each instruction that has any, the indices of its limits among the code's choices.
    choices: FxHashMap<InstId, Vec<usize>>,
    named: NamedUnits,
    plain: PlainGrouper,
    operands: Vec<Operand>,
    /// For each operand of the last instruction, its group.
    pub(super) operand_groups: Vec<Option<u32>>,
    members: Members,
    /// The colours of each of this instruction's groups, one after another.
    allowed: Vec<u64>,
    scratch: Vec<u64>,
}

impl<'a, 'p> Grouper<'a, 'p> {
    /// `groups` is empty.
    pub(super) fn new(problem: &'a mut Problem<'p>, edges: &'a Edges, groups: Vec<Group>) -> Self {
        let (code, palette) = (&problem.analysis.code, &problem.palette);
        let (mut standing, mut choices) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
        for (index, choice) in code.choices.iter().enumerate() {
            match choice.step.site.instruction().filter(|&at| code.mentions(at, choice.variable)) {
                Some(at) => choices.entry(at).or_default().push(index),
                None => (standing.entry(choice.variable).or_insert_with(|| palette.all.clone()))
                    .keep_only(&palette.set_of(choice.registers.iter().copied())),
            }
        }
        let empty = bits::empty(palette.len());
        let mut sets = Sets::new(&empty);
        Self {
            placed: problem
                .passings
                .values
                .iter()
                .map(|passed| (passed.site, passed.location))
                .collect(),
            members: Members::new(code.variable_count()),
            loadable: sets.intern(&palette.effect(Reach::USUAL).permitted),
            plain: PlainGrouper::new(problem, &mut sets),
            sets,
            last_allowed: SetId::EMPTY,
            problem,
            edges,
            groups,
            extras: vec![Extra::default()],
            reaches: vec![],
            standing,
            choices,
            named: NamedUnits::default(),
            operands: Vec::with_capacity(8),
            operand_groups: Vec::with_capacity(8),
            allowed: Vec::with_capacity(8 * empty.len()),
            scratch: empty,
        }
    }

    /// Gives the step of the block's start.
    pub(super) fn enter(&mut self, block: BlockId) -> Step {
        if self.problem.analysis.code.named_units().is_empty() {
            return Step { loadable: self.loadable, ..Step::default() };
        }
        self.named = NamedUnits::new(&self.problem.analysis, block);
        let effect = self.problem.palette.effect(Reach::USUAL);
        self.scratch.copy_from_slice(&effect.permitted);
        for unit in &self.named.at_start {
            self.scratch.remove_all(&effect.touching[unit.index()]);
        }
        Step { loadable: self.sets.intern(&self.scratch), ..Step::default() }
    }

    /// The step that places the parameters which have no free choice, and those on the stack.
    pub(super) fn arrival(&mut self, function: &impl Function) -> (Step, Vec<(VarId, Area)>) {
        let step = self.enter(function.entry());
        let (first, mut incoming) = (self.groups.len(), Vec::new());
        let (code, palette) = (&self.problem.analysis.code, &self.problem.palette);
        for &parameter in &code.parameters {
            let mut allowed = match self.placed.get(&Site::Declaration(parameter)) {
                Some(&Location::Register(register)) => palette.set_of([register]),
                Some(stack) => {
                    incoming.extend(stack.area().map(|area| (self.edges.merged(parameter), area)));
                    continue;
                }
                None => {
                    let Some(mut limit) = self.standing.get(&parameter).cloned() else { continue };
                    limit.keep_only(&palette.class(code.classes[parameter.index()]).set);
                    limit
                }
            };
            allowed.keep_only(palette.usable());
            self.groups.push(Group {
                output: Some(self.edges.merged(parameter)),
                allowed: self.sets.intern(&allowed),
                is_limited: true,
                ..Group::EMPTY
            });
        }
        (Step { groups: first..self.groups.len(), ..step }, incoming)
    }

    pub(super) fn instruction(&mut self, function: &impl Function, at: InstId) -> Step {
        let is_unhindered = self.standing.is_empty()
            && self.named.around(at.index()).iter().all(|units| units.is_empty());
        if is_unhindered && let Some(step) = self.plain_instruction(function, at) {
            return step;
        }
        self.operands.clear();
        self.operands.extend(function.operands(at));
        self.members.find(&self.problem.analysis.code, &self.placed, at, &self.operands);
        let first = self.groups.len();
        self.form_groups();
        self.apply_limits(function, at, first);
        self.find_partners();
        let step = self.spare_named_registers(at, first);
        let sets = self.allowed.chunks_exact(self.scratch.len());
        for (group, allowed) in self.groups[first..].iter_mut().zip(sets) {
            // Most groups may have just what the one before them may.
            if !self.sets[self.last_allowed].iter().eq(allowed) {
                self.last_allowed = self.sets.intern(allowed);
            }
            group.allowed = self.last_allowed;
        }
        self.operand_groups.resize(self.operands.len(), None);
        for member in &self.members.all {
            self.operand_groups[member.operand] = Some(narrow(member.group));
        }
        step
    }

    fn plain_instruction(&mut self, function: &impl Function, at: InstId) -> Option<Step> {
        let (first, code) = (self.groups.len(), &self.problem.analysis.code);
        let groups = self.plain.groups(code, function.operands(at))?;
        for &group in groups {
            let [input, output] =
                [group.input, group.output].map(|own| own.map(|each| self.edges.merged(each)));
            self.groups.push(Group { input, output, ..group });
        }
        let numbers = self.plain.operand_groups().map(|group| Some(narrow(first + group?)));
        self.operand_groups.extend(numbers);
        let groups = first..self.groups.len();
        Some(Step { groups, loadable: self.loadable, is_plain: true, ..Step::default() })
    }

    fn form_groups(&mut self) {
        let (first, width) = (self.groups.len(), self.scratch.len());
        self.allowed.clear();
        for number in 0..self.members.all.len() {
            let root = self.members.leader(number);
            if root == number {
                self.members.all[number].group = self.groups.len();
                self.groups.push(Group::EMPTY);
                self.allowed.extend_from_slice(&self.problem.palette.all);
            }
            self.members.all[number].group = self.members.all[root].group;
            let member = self.members.all[number];
            let (group, palette) = (&mut self.groups[member.group], &mut self.problem.palette);
            let allowed = &mut self.allowed[(member.group - first) * width..][..width];

            let variable = self.edges.merged(member.variable);
            let own =
                if member.side == Side::Output { &mut group.output } else { &mut group.input };
            if own.replace(variable).is_some_and(|other| other != variable) {
                allowed.fill(0);
            }
            group.is_late |= member.side == Side::LateInput;
            group.is_renaming |= member.side == Side::Output && member.reach.is_none();
            self.reaches.extend(member.reach.map(|reach| (narrow(member.group), reach)));
            group.is_early |= member.is_early;
            if member.side == Side::Output {
                let effect = palette.effect(member.reach.unwrap_or(Reach::OWN_BITS));
                allowed.keep_only(&effect.permitted);
                group.write = palette.either(group.write, effect.relation);
            }
            match member.placed {
                Some(Location::Register(register)) => {
                    group.is_limited = true;
                    self.scratch.fill(0);
                    self.scratch.add(palette.colour(register));
                    allowed.keep_only(&self.scratch);
                }
                Some(stack) => extra_of(group, &mut self.extras).outgoing = stack.area(),
                None => {
                    let class = self.problem.analysis.code.classes[variable.index()];
                    allowed.keep_only(&palette.class(class).set);
                }
            }
        }
    }

    fn apply_limits(&mut self, function: &impl Function, at: InstId, first: usize) {
        let (code, palette) = (&self.problem.analysis.code, &self.problem.palette);
        let width = self.scratch.len();
        let choices = (!self.choices.is_empty()).then(|| self.choices.get(&at)).flatten();
        for choice in choices.into_iter().flatten().map(|&index| &code.choices[index]) {
            let limit = palette.set_of(choice.registers.iter().copied());
            let is_part = matches!(choice.step.cause, Cause::Part(..));
            let is_meant = |member: &&Member| {
                member.variable == choice.variable
                    && !(is_part && choice.step.site != Site::Operand(at, member.operand))
            };
            for member in self.members.all.iter().filter(is_meant) {
                self.groups[member.group].is_limited |= !is_part;
                self.allowed[(member.group - first) * width..][..width].keep_only(&limit);
            }
        }
        if self.standing.is_empty() {
            return;
        }
        let limits = self.members.all.iter().filter_map(|member| {
            let limit = self.standing.get(&member.variable)?;
            let is_arrival_only =
                !function.is_exported() && code.parameters.contains(&member.variable);
            let is_free = member.placed.is_none() && !self.groups[member.group].is_limited;
            (is_free && !is_arrival_only).then_some((member.group, limit))
        });
        for (group, limit) in limits.collect::<Vec<_>>() {
            self.groups[group].is_limited = true;
            self.allowed[(group - first) * width..][..width].keep_only(limit);
        }
    }

    fn find_partners(&mut self) {
        let (table, palette) = (&self.problem.table, &self.problem.palette);
        for operand in &self.operands {
            let Operand::Prefer(a, b) = *operand else { continue };
            let group =
                |holder: Holder, sides| Some(self.members.first(holder.variable()?, sides)?.group);
            let to = group(a, [Side::Output, Side::Input, Side::LateInput]);
            let from = group(b, [Side::Input, Side::LateInput, Side::Output]);
            for (own, other, holders) in [(to, from, [a, b]), (from, to, [b, a])] {
                let Some(own) = own.filter(|_| to != from) else { continue };
                let bits = holders.map(Holder::bits);
                let extra = extra_of(&mut self.groups[own], &mut self.extras);
                extra.partner = other.map(|group| Partner { group: narrow(group), bits });
                if let Holder::Register(named) = holders[1] {
                    let is_there = |whole: RegId| {
                        bits[0].map_or(Some(whole), |bits| bits.register_in(table, whole))
                            == Some(named)
                    };
                    extra.liked = self.sets.intern(&palette.such_that(is_there));
                }
            }
        }
    }

    fn spare_named_registers(&mut self, at: InstId, first: usize) -> Step {
        let (table, palette) = (&self.problem.table, &self.problem.palette);
        let (code, width) = (&self.problem.analysis.code, self.scratch.len());
        let mut step = Step { groups: first..self.groups.len(), ..Step::default() };
        let [before, after] = self.named.around(at.index());
        step.loadable = self.loadable;
        if !before.is_empty() {
            let usual = palette.effect(Reach::USUAL);
            self.scratch.copy_from_slice(&usual.permitted);
            for unit in before {
                self.scratch.remove_all(&usual.touching[unit.index()]);
            }
            step.loadable = self.sets.intern(&self.scratch);
        }

        // What is destroyed before the inputs are read, and at all.
        let (mut early, mut clobbered) = (None, None);
        let empty = || bits::empty(palette.len());
        step.is_call = code.accesses(at).contains(&Access::Call);
        if step.is_call {
            let lost = clobbered.insert(palette.all.clone());
            lost.remove_all(self.problem.surviving(at));
        }
        for (place, reach, is_early) in code.writes_of(at) {
            let Holder::Register(named) = place else { continue };
            for holders in reach.units(table, named).map(|unit| palette.holders(unit)) {
                clobbered.get_or_insert_with(empty).add_all(holders);
                if is_early {
                    early.get_or_insert_with(empty).add_all(holders);
                }
            }
        }
        step.clobbered = clobbered.map_or(SetId::EMPTY, |set| self.sets.intern(&set));
        let named_inputs = code.reads(at).filter(|&value| code.variable(value).is_none());
        let named_inputs = named_inputs.map(|value| code.unit(value).0);
        for member in &self.members.all {
            let allowed = &mut self.allowed[(member.group - first) * width..][..width];
            match (member.side, member.reach) {
                (Side::Output, None) => {}
                (Side::Output, Some(_)) if before.is_empty() && after.is_empty() => {}
                (Side::Output, Some(reach)) => {
                    let inputs = named_inputs.clone().filter(|_| member.is_early);
                    for unit in after.iter().copied().chain(inputs) {
                        allowed.remove_all(&palette.effect(reach).touching[unit.index()]);
                    }
                }
                (side, _) => {
                    allowed.keep_only(&self.sets[step.loadable]);
                    if side == Side::LateInput {
                        allowed.remove_all(&self.sets[step.clobbered]);
                    } else if let Some(early) = &early {
                        allowed.remove_all(early);
                    }
                }
            }
        }
        if !(before.is_empty() && after.is_empty()) {
            self.scratch.fill(0);
            before
                .iter()
                .chain(after)
                .for_each(|&unit| self.scratch.add_all(palette.holders(unit)));
            step.occupied = self.sets.intern(&self.scratch);
        }
        step
    }
}

impl Group {
    pub(super) const EMPTY: Self = Self {
        input: None,
        output: None,
        allowed: SetId::EMPTY,
        write: Relation::OVERLAP,
        is_early: false,
        is_late: false,
        is_renaming: false,
        is_limited: false,
        extra: 0,
    };
}

fn extra_of<'a>(group: &mut Group, extras: &'a mut Vec<Extra>) -> &'a mut Extra {
    if group.extra == 0 {
        group.extra = narrow(extras.len());
        extras.push(Extra::default());
    }
    &mut extras[group.extra as usize]
}
