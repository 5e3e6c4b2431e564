//! The accessors of a class, by operand number.

use regtab_core::{ClassId, RegId};
use regtab_lower::Target;
use regtab_table::draft::low_mask;

use super::code::{Arm, Assignment, Body, Steps, Width, WordArray};
use super::merge::merged;
use super::resolve::Manner;
use super::selectors::Cases;
use super::{Planner, is_placed};

/// The most entries of a table that is indexed by operand number and selector.
const MAX_KEYS: u64 = 4096;

/// The most words that a setter writes in vain and then puts back.
const MAX_RESTORED: usize = 2;

/// A class whose members all have a place and one width.
pub(super) struct Operands {
    pub(super) id: ClassId,
    pub(super) width: Width,
    /// Each with its operand number, in ascending order of those.
    pub(super) members: Vec<(RegId, u32)>,
}

/// The accessors of one class. They take a number that is known to be a member's.
pub(crate) struct ClassPlan {
    pub(crate) id: ClassId,
    pub(crate) width: Width,
    /// Each with its operand number, in ascending order of those.
    pub(crate) members: Vec<(RegId, u32)>,
    pub(crate) get: Body,
    pub(crate) set: Body,
}

impl Operands {
    pub(super) fn of_each_class(target: &Target) -> Vec<Self> {
        let table = target.table();
        let operands = table.classes().filter_map(|id| {
            let bits = table.bits(table.member(id, 0)?);
            let mut members: Vec<_> = match target.owned().operand_numbers(id) {
                Some(numbers) => table.members(id).zip(numbers.iter().copied()).collect(),
                None => table.members(id).zip(0..).collect(),
            };
            members.sort_by_key(|&(_, number)| number);
            let fits = |&(reg, _): &(RegId, u32)| is_placed(&table, reg) && table.bits(reg) == bits;
            members.iter().all(fits).then_some(Self { id, width: Width(bits), members })
        });
        operands.collect()
    }

    /// The number after the greatest.
    fn span(&self) -> u64 {
        self.members.last().map_or(0, |&(_, number)| u64::from(number) + 1)
    }
}

impl ClassPlan {
    pub(crate) fn numbers(&self) -> Vec<u64> {
        self.members.iter().map(|&(_, number)| number.into()).collect()
    }

    pub(super) fn is_uniform(&self) -> bool {
        self.get.is_uniform() && self.set.is_uniform()
    }
}

impl Planner<'_> {
    pub(super) fn class(&self, class: Operands) -> ClassPlan {
        let registers = || class.members.iter().map(|&(reg, _)| reg);
        let reads: Result<Vec<_>, _> = registers().map(|reg| self.read_cases(reg)).collect();
        let writes: Result<Vec<_>, _> =
            registers().map(|reg| self.write_cases(reg, Manner::Usual)).collect();
        let get = reads.ok().and_then(|reads| self.indexed(&class, &reads));
        let set = writes.ok().and_then(|writes| {
            self.restoring(&class, &writes).or_else(|| self.indexed(&class, &writes))
        });
        let calls = || {
            let arm = |&(reg, number): &(RegId, u32)| Arm {
                keys: vec![number.into()],
                body: Body::Call(reg),
            };
            Body::Keyed(self.key(None, Some(class.span())), class.members.iter().map(arm).collect())
        };
        let (get, set) = (get.unwrap_or_else(calls), set.unwrap_or_else(calls));
        ClassPlan { id: class.id, width: class.width, members: class.members, get, set }
    }

    /// Shared code for the members, unless its tables would be long or mostly empty.
    fn indexed(&self, class: &Operands, members: &[Cases<Steps<u64>>]) -> Option<Body> {
        let span = class.span();
        if span > 64.max(4 * members.len() as u64) {
            return None;
        }
        let selector = members.iter().find_map(|cases| match cases {
            Cases::One(_) => None,
            Cases::Split(selector, _) => Some(*selector),
        });
        let mut all = Vec::new();
        for (cases, &(_, number)) in members.iter().zip(&class.members) {
            let by_value = match (selector, cases) {
                (None, Cases::One(steps)) => vec![(0, steps)],
                _ => self.tabulated(selector?, cases)?,
            };
            if selector.is_some_and(|selector| self.value_count(selector) * span > MAX_KEYS) {
                return None;
            }
            all.extend(
                by_value
                    .into_iter()
                    .map(|(value, steps)| (value * span + u64::from(number), steps)),
            );
        }
        let key_count = span * selector.map_or(1, |selector| self.value_count(selector));
        Some(Body::Keyed(self.key(selector, Some(span)), merged(all, key_count)))
    }

    /// A setter that writes a constant member like any other and then restores it, as in
    /// `x[rd] = value; x[0] = 0`, if that saves the only branch.
    fn restoring(&self, class: &Operands, writes: &[Cases<Steps<u64>>]) -> Option<Body> {
        let (mut writes, mut restored) = (writes.to_vec(), Vec::new());
        for (cases, &(reg, _)) in writes.iter_mut().zip(&class.members) {
            if !matches!(cases, Cases::One(steps) if steps.assignments.is_empty()) {
                continue;
            }
            *cases = self.write_cases(reg, Manner::OverConstants).ok()?;
            let Cases::One(steps) = cases else { return None };
            for &Assignment { target, index, count, .. } in &steps.assignments {
                let WordArray::Field(field) = target else { return None };
                let word = self.layout.word(field, index);
                if count > 1 || word.constant != low_mask(word.bits) {
                    return None;
                }
                restored.push(Assignment::constant(target, index, word.reset).fixed());
            }
        }
        if !(1..=MAX_RESTORED).contains(&restored.len()) {
            return None;
        }
        let mut body = self.indexed(class, &writes)?;
        let Body::Keyed(_, arms) = &mut body else { return None };
        let [Arm { body: Body::Steps(steps), .. }] = &mut arms[..] else { return None };
        steps.assignments.extend(restored);
        Some(body)
    }
}
