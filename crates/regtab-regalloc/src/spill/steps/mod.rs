//! What each instruction demands of the registers, whatever the others do.

mod groups;
mod members;
mod named;
mod plain;
mod sets;

use std::ops::{Index, Range};

use regtab_index::Lists;
use rustc_hash::FxHashSet;

use self::groups::Grouper;
pub(super) use self::sets::{SetId, Sets};
use super::buffers::{Buffers, emptied};
use super::edges::Edges;
use crate::analysis::Layout;
use crate::input::Reach;
use crate::problem::{Problem, Relation};
use crate::{Area, BitRange, Function, VarId};

pub(super) struct Steps {
    /// For each position. That of a block's start says only what can be loaded there.
    by_position: Vec<Step>,
    /// Its groups are the parameters that have no free choice of register.
    pub(super) arrival: Step,
    pub(super) groups: Vec<Group>,
    extras: Vec<Extra>,
    /// For each position, the group of each operand that has one.
    pub(super) operands: Lists<Option<u32>>,
    /// The parameters that arrive on the stack.
    pub(super) incoming: Vec<(VarId, Area)>,
    pub(super) sets: Sets,
    /// The group and the reach of each write of a variable, in the steps that are not plain.
    reaches: Vec<(u32, Reach)>,
    /// For each variable, the positions at which it is assigned, in ascending order.
    assignments: Lists<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Step {
    pub(super) groups: Range<usize>,
    /// The colours that a call or a write to a named register destroys.
    pub(super) clobbered: SetId,
    /// The colours that an edit may write just before it.
    pub(super) loadable: SetId,
    /// The colours that named registers keep variables from, for explanations.
    pub(super) occupied: SetId,
    pub(super) is_call: bool,
    /// Whether it is [plain].
    pub(super) is_plain: bool,
}

/// The operands of one instruction that have the same register.
#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Group {
    pub(super) input: Option<VarId>,
    pub(super) output: Option<VarId>,
    pub(super) allowed: SetId,
    /// What the write of the output destroys.
    pub(super) write: Relation,
    pub(super) is_early: bool,
    pub(super) is_late: bool,
    /// Whether the output is only another name for the input.
    pub(super) is_renaming: bool,
    /// Whether a constraint or the convention narrows it, and not only its class.
    pub(super) is_limited: bool,
    /// The index of its [`Extra`], as most groups have none. The first is empty.
    extra: u32,
}

/// What only the groups of copies and of arguments have.
#[derive(Clone, Copy, Default)]
pub(super) struct Extra {
    /// Where an argument goes that has no register. Nothing is then allowed.
    pub(super) outgoing: Option<Area>,
    /// For the destination of a copy, the source. For its source, the destination.
    pub(super) partner: Option<Partner>,
    /// The colours that a copy to or from a named register would like, or none.
    pub(super) liked: SetId,
}

#[derive(Clone, Copy)]
pub(super) struct Partner {
    pub(super) group: u32,
    /// The bits that are copied, of this group's variable and of the partner's.
    pub(super) bits: [Option<BitRange>; 2],
}

impl Steps {
    /// The palette gains a relation for each variable that one instruction writes in two ways.
    pub(super) fn new(
        function: &impl Function,
        problem: &mut Problem<'_>,
        layout: &Layout,
        edges: &Edges,
        buffers: &mut Buffers,
    ) -> Self {
        let access_count = problem.analysis.code.access_count();
        let mut grouper = Grouper::new(problem, edges, emptied(&mut buffers.groups, access_count));
        let positions = layout.position_count() as usize;
        let mut steps = emptied(&mut buffers.by_position, positions);
        let mut operands = Lists::with_capacity(positions, access_count);
        for &block in &layout.order {
            let start = grouper.enter(block);
            steps.push(start);
            operands.push([]);
            for index in 0..function.instruction_count(block) {
                steps.push(grouper.instruction(function, crate::InstId::new(block, index)));
                operands.push(grouper.operand_groups.drain(..));
            }
            steps.push(Step::default());
            operands.push([]);
        }
        let (arrival, incoming) = grouper.arrival(function);
        let Grouper { groups, extras, sets, reaches, .. } = grouper;

        let mut assigned = Vec::with_capacity(function.variable_count());
        for &block in &layout.order {
            for edge in &edges.incoming[block.index()] {
                let copies = edges.copies(edge.from, block).iter();
                assigned.extend(copies.map(|copy| (copy.to.index(), layout.start(block))));
            }
            for position in layout.start(block)..layout.end(block) {
                let outputs = groups[steps[position as usize].groups.clone()].iter();
                assigned
                    .extend(outputs.filter_map(|group| Some((group.output?.index(), position))));
            }
        }
        // A parameter on the stack that changes is first copied from there, as if by a φ.
        let changing: FxHashSet<_> =
            assigned.iter().filter(|_| !incoming.is_empty()).map(|each| each.0).collect();
        let copied = incoming
            .iter()
            .map(|(parameter, _)| (parameter.index(), 0))
            .filter(|each| changing.contains(&each.0));
        let assignments =
            Lists::grouped(function.variable_count(), copied.chain(assigned.iter().copied()));
        Self {
            by_position: steps,
            arrival,
            groups,
            extras,
            operands,
            incoming,
            sets,
            reaches,
            assignments,
        }
    }

    pub(super) fn give_back(self, buffers: &mut Buffers) {
        (buffers.by_position, buffers.groups) = (self.by_position, self.groups);
    }

    #[inline]
    pub(super) fn extra(&self, group: &Group) -> &Extra {
        &self.extras[group.extra as usize]
    }

    /// The group whose output would like the register of this one's input.
    #[inline]
    pub(super) fn heir(&self, number: usize) -> Option<usize> {
        let group = &self.groups[number];
        let whole = self.extra(group).partner.filter(|partner| partner.bits == [None; 2]);
        group.output.map(|_| number).or(whole.map(|partner| partner.group as usize))
    }

    /// Whether `variable` is assigned at any of these positions.
    pub(super) fn assigns(&self, variable: VarId, positions: &Range<u32>) -> bool {
        let all = &self.assignments[variable.index()];
        all.get(all.partition_point(|&at| at < positions.start))
            .is_some_and(|&at| at < positions.end)
    }

    /// Those of these positions at which `variable` is assigned, in ascending order.
    pub(super) fn assignments_among(
        &self,
        variable: VarId,
        positions: &Range<u32>,
    ) -> impl DoubleEndedIterator<Item = u32> {
        let all = &self.assignments[variable.index()];
        let [first, end] =
            [positions.start, positions.end].map(|bound| all.partition_point(|&at| at < bound));
        all[first..end].iter().copied()
    }

    /// The group and the reach of each write of a variable.
    pub(super) fn writes(&self) -> impl Iterator<Item = (usize, Reach)> {
        let plain = self.by_position.iter().filter(|step| step.is_plain);
        let plain = plain.flat_map(|step| step.groups.clone());
        let plain = plain.filter(|&number| self.groups[number].output.is_some());
        let others = self.reaches.iter().map(|&(number, reach)| (number as usize, reach));
        plain.map(|number| (number, Reach::USUAL)).chain(others)
    }

    /// Whether `variable` keeps the value that it arrives with.
    pub(super) fn never_assigns(&self, variable: VarId) -> bool {
        self.assignments[variable.index()].is_empty()
    }
}

impl Index<u32> for Steps {
    type Output = Step;

    #[inline]
    fn index(&self, position: u32) -> &Step {
        &self.by_position[position as usize]
    }
}
