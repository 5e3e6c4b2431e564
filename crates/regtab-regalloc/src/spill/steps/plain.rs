//! The short way to the groups of a *plain* instruction, which most are.
//!
//! It reads a few whole variables, and then writes at most one in the usual way, which it may tie
//! to an input of the same class. Each class leaves a choice, and nothing else limits that.

use smallvec::SmallVec;

use super::{Group, SetId, Sets};
use crate::analysis::Code;
use crate::bits::Set;
use crate::input::Reach;
use crate::problem::{Problem, Relation};
use crate::{Holder, Operand, Output, VarId};

/// Each input is compared with those before it.
const MAX_INPUTS: usize = 4;

pub(super) struct PlainGrouper {
    /// For each class, the colours that its variables can be loaded to. None, unless it has several.
    allowed: Vec<SetId>,
    usual: Relation,
    groups: SmallVec<[Group; MAX_INPUTS + 1]>,
    operand_groups: SmallVec<[Option<u8>; 8]>,
}

impl PlainGrouper {
    pub(super) fn new(problem: &Problem<'_>, sets: &mut Sets) -> Self {
        let usual = problem.palette.effect(Reach::USUAL);
        let mut allowed = vec![SetId::EMPTY; problem.table.classes().len()];
        for (class, members) in problem.palette.classes() {
            let mut colours = members.set.clone();
            colours.keep_only(&usual.permitted);
            if colours.size() > 1 {
                allowed[class.index()] = sets.intern(&colours);
            }
        }
        Self {
            allowed,
            usual: usual.relation,
            groups: SmallVec::new(),
            operand_groups: SmallVec::new(),
        }
    }

    /// The groups of an instruction, if it is plain. Their variables are not yet merged.
    #[inline]
    pub(super) fn groups(
        &mut self,
        code: &Code,
        operands: impl Iterator<Item = Operand>,
    ) -> Option<&[Group]> {
        self.groups.clear();
        self.operand_groups.clear();
        // The index of the operand that writes, its variable, and the input that it is tied to.
        let (mut written, mut tied) = (None, None);
        for operand in operands {
            let group = match (operand, written) {
                (Operand::Read(Holder::Variable(input)), None)
                    if self.groups.len() < MAX_INPUTS =>
                {
                    let number = self.reader_of(input).or_else(|| self.add(code, input))?;
                    self.groups[usize::from(number)].input = Some(input);
                    Some(number)
                }
                (
                    Operand::Write(output @ Output { place: Holder::Variable(variable), .. }),
                    None,
                ) if output == Output::new(variable) => {
                    written = Some((self.operand_groups.len(), variable));
                    None
                }
                (Operand::Equal(output, input), Some((_, variable)))
                    if output == variable
                        && tied.is_none()
                        && code.classes[output.index()] == code.classes[input.index()] =>
                {
                    tied = Some(self.reader_of(input)?);
                    None
                }
                _ => return None,
            };
            self.operand_groups.push(group);
        }
        if let Some((operand, output)) = written {
            let number = tied.or(self.reader_of(output)).or_else(|| self.add(code, output))?;
            let group = &mut self.groups[usize::from(number)];
            (group.output, group.write) = (Some(output), self.usual);
            self.operand_groups[operand] = Some(number);
        }
        Some(&self.groups)
    }

    /// For each operand of the last instruction, the index of its group among those.
    #[inline]
    pub(super) fn operand_groups(&self) -> impl Iterator<Item = Option<usize>> {
        self.operand_groups.iter().map(|group| group.map(usize::from))
    }

    #[inline]
    fn reader_of(&self, variable: VarId) -> Option<u8> {
        (0..)
            .zip(&self.groups)
            .find(|(_, group)| group.input == Some(variable))
            .map(|found| found.0)
    }

    #[inline]
    fn add(&mut self, code: &Code, variable: VarId) -> Option<u8> {
        let allowed = self.allowed[code.classes[variable.index()].index()];
        let number = u8::try_from(self.groups.len()).ok().filter(|_| allowed != SetId::EMPTY)?;
        self.groups.push(Group { allowed, ..Group::EMPTY });
        Some(number)
    }
}
