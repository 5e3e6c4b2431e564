//! A function, boiled down to the values that each instruction reads, defines and overwrites.

mod reader;

use regtab_core::{ClassId, RegId, UnitId};
use regtab_index::{Lists, narrow};
use regtab_ssa::{BlockId, ControlFlow};

use super::lanes::Merges;
use crate::input::Reach;
use crate::{Cause, Holder, InstId, Step, VarId};

/// All that liveness and interference need to know of a function.
pub(crate) struct Code {
    pub(crate) classes: Vec<ClassId>,
    pub(crate) parameters: Vec<VarId>,
    /// The equalities, each as the step that would explain it.
    pub(crate) links: Vec<Link>,
    /// The variables that are tied to particular registers.
    pub(crate) choices: Vec<Choice>,
    /// The holders that would like to share a register.
    pub(crate) copies: Vec<(InstId, [Holder; 2])>,
    merges: Merges,
    /// For each block, the values that the φs of its successors take from it.
    pub(crate) phi_sources: Lists<(Value, InstId)>,
    /// The units of the registers that the program names, with the first that each was seen in.
    named_units: Vec<(UnitId, RegId)>,
    entry: BlockId,
    successors: Lists<BlockId>,
    /// The number of each block's first instruction, and then the total.
    starts: Vec<usize>,
    accesses: Lists<Access>,
    /// Each way in which something is written: the reach, and whether it is early.
    manners: Vec<(Reach, bool)>,
}

/// Something that is live or dead: a variable, or after all those a unit of a named register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read(Value),
    /// Comes with a `Read`.
    ReadLate(Value),
    /// Ends the life of the old value, whether or not a `Write` comes with it.
    Define(Value),
    /// With the index of its manner, which [`Code::writes_of`] looks up.
    Write(Holder, u32),
    Call,
    Tie(VarId, VarId),
}

pub(crate) struct Link {
    pub(crate) ends: [VarId; 2],
    pub(crate) step: Step,
}

pub(crate) struct Choice {
    pub(crate) variable: VarId,
    pub(crate) registers: Vec<RegId>,
    /// Whether it comes from a renaming to or from a named register.
    pub(crate) is_renaming: bool,
    pub(crate) step: Step,
}

impl Code {
    /// Whether the instruction writes a part of `variable` while other bits of it are live.
    pub(crate) fn merges(&self, instruction: InstId, variable: VarId) -> bool {
        self.merges.contains(&(instruction, variable))
    }

    #[inline]
    pub(crate) fn variable_count(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    pub(crate) fn value_count(&self) -> usize {
        self.classes.len() + self.named_units.len()
    }

    pub(crate) fn access_count(&self) -> usize {
        self.accesses.total()
    }

    /// How long a list of what is live where may grow: far beyond what registers can hold, yet
    /// within memory.
    #[inline]
    pub(crate) fn max_entries(&self) -> usize {
        (64 * (self.accesses.len() + self.block_count())).max(1 << 23)
    }

    /// What each write is to, and its reach.
    pub(crate) fn writes(&self) -> impl Iterator<Item = (Holder, Reach)> {
        let writes = self.accesses.iter().flatten().filter_map(|access| self.as_write(access));
        writes.map(|(place, reach, _)| (place, reach))
    }

    /// The same for one instruction, and whether each is early.
    #[inline]
    pub(crate) fn writes_of(
        &self,
        instruction: InstId,
    ) -> impl Iterator<Item = (Holder, Reach, bool)> + Clone {
        self.accesses(instruction).iter().filter_map(|access| self.as_write(access))
    }

    /// The reaches of the writes, in the order of their first appearance. Some may come twice.
    pub(crate) fn reaches(&self) -> impl Iterator<Item = Reach> {
        self.manners.iter().map(|&(reach, _)| reach)
    }

    #[inline]
    fn as_write(&self, access: &Access) -> Option<(Holder, Reach, bool)> {
        let Access::Write(place, manner) = *access else { return None };
        let (reach, early) = self.manners[manner as usize];
        Some((place, reach, early))
    }

    /// The variable, unless the value is a unit.
    #[inline]
    pub(crate) fn variable(&self, value: Value) -> Option<VarId> {
        (value.index() < self.classes.len()).then(|| VarId::new(value.index()))
    }

    /// The unit that a value other than a variable is, and a named register that holds it.
    pub(crate) fn unit(&self, value: Value) -> (UnitId, RegId) {
        self.named_units[value.index() - self.classes.len()]
    }

    #[inline]
    pub(crate) fn instructions(
        &self,
        block: BlockId,
    ) -> impl DoubleEndedIterator<Item = InstId> + ExactSizeIterator + use<> {
        let count = self.starts[block.index() + 1] - self.starts[block.index()];
        (0..count).map(move |index| InstId::new(block, index))
    }

    #[inline]
    pub(crate) fn accesses(&self, instruction: InstId) -> &[Access] {
        &self.accesses[self.number(instruction)]
    }

    /// How many instructions come before this one, in this block and those of lower numbers.
    #[inline]
    pub(crate) fn number(&self, instruction: InstId) -> usize {
        self.starts[instruction.block().index()] + instruction.index()
    }

    /// Whether the instruction reads or assigns `variable`.
    pub(crate) fn mentions(&self, instruction: InstId, variable: VarId) -> bool {
        self.reads(instruction)
            .chain(self.defines(instruction))
            .any(|value| value == variable.into())
    }

    /// The units of the registers that the program names, each with one that holds it.
    pub(crate) fn named_units(&self) -> &[(UnitId, RegId)] {
        &self.named_units
    }

    /// Each φ with what it assigns, once for each of its sources.
    pub(crate) fn phi_results(&self) -> impl Iterator<Item = (InstId, VarId)> {
        self.links.iter().filter_map(|link| match link.step.cause {
            Cause::Phi { to, .. } => Some((link.step.site.instruction()?, to)),
            _ => None,
        })
    }

    #[inline]
    pub(crate) fn reads(&self, instruction: InstId) -> impl Iterator<Item = Value> + Clone {
        self.accesses(instruction).iter().filter_map(|access| match *access {
            Access::Read(value) => Some(value),
            _ => None,
        })
    }

    #[inline]
    pub(crate) fn defines(&self, instruction: InstId) -> impl Iterator<Item = Value> + Clone {
        self.accesses(instruction).iter().filter_map(|access| match *access {
            Access::Define(value) => Some(value),
            _ => None,
        })
    }
}

impl ControlFlow for Code {
    #[inline]
    fn block_count(&self) -> usize {
        self.successors.len()
    }

    #[inline]
    fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.successors[block.index()].iter().copied()
    }

    fn entry(&self) -> BlockId {
        self.entry
    }
}

impl Value {
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(narrow(index))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<VarId> for Value {
    #[inline]
    fn from(variable: VarId) -> Self {
        Self::new(variable.index())
    }
}
