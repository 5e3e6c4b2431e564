//! A table in which some selectors have fixed values.

use std::fmt;

use regtab_core::{ConventionId, Placement, RegId};

use crate::OwnedTable;
use crate::build::{Decider, Decision, Fact};
use crate::draft::{
    Case, Draft, Fault, Operand, Part, Register, Reset, Selection, Storage, fixed_bits, low_mask,
    positioned, push_part, shared, width,
};

/// Why a register cannot be assumed to have a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssumeError {
    /// The register's own place is unknown, or depends on a selector.
    NoFixedPlace(RegId),
    /// None of the register's bits is a bit of a selector.
    SelectsNothing(RegId),
    /// The value is wider than the register, or differs from its constant or literal bits.
    Impossible(RegId, u64),
    /// These two share bits, and give them different values.
    Contradiction(RegId, RegId),
    /// The convention's rules would be unsound, as when the registers of one came to differ in width.
    BreaksRules(ConventionId),
    /// Building the table takes more steps than were allowed for the one that it comes from.
    TooManySteps,
}

impl OwnedTable {
    /// The table in which these registers have these values. Each must be a selector, a part of
    /// one, or hold one.
    ///
    /// A register whose selections this decides becomes an ordinary alias of its choice, and takes
    /// that one's width, write effect and mask. Every id stays the same. The assumed bits remain
    /// storage, but decide nothing; in a table with reset values they start as assumed.
    ///
    /// # Errors
    /// If a register cannot have its value, the value would decide nothing, or the rules of a
    /// convention would no longer be sound.
    pub fn assume(&self, values: &[(RegId, u64)]) -> Result<Self, AssumeError> {
        let mut facts: Vec<(RegId, Fact)> = Vec::new();
        for &(reg, value) in values {
            for fact in self.facts(reg, value)? {
                if let Some(&(other, _)) = facts.iter().find(|(_, other)| disagree(fact, *other)) {
                    return Err(AssumeError::Contradiction(other, reg));
                }
                facts.push((reg, fact));
            }
        }
        let facts: Vec<_> = facts.into_iter().map(|(_, fact)| fact).collect();
        let old = &self.draft;
        let mut rewriter = Rewriter { old, decider: Decider::new(old), facts, new: Vec::new() };
        for index in 0..old.selections.len() {
            rewriter.new.push(rewriter.selection(index));
        }
        let mut draft = old.clone();
        for register in &mut draft.registers {
            rewriter.register(register);
        }
        rewriter.resets(&mut draft);
        draft.selections = rewriter.new;
        if let Some(mapping) = &mut draft.gdb {
            mapping.narrow(&|reg| draft.registers[reg.index()].bits);
        }
        let bits = |reg| draft.register(reg).bits;
        let mut rules = draft.conventions.iter().map(|convention| convention.rules.as_ref());
        if let Some(index) = rules.position(|each| each.is_some_and(|r| !r.faults(bits).is_empty()))
        {
            return Err(AssumeError::BreaksRules(ConventionId::new(index)));
        }
        draft.build(self.max_steps).map_err(|faults| match faults[..] {
            [Fault::TooManyPassingRegisters(convention)] => AssumeError::BreaksRules(convention),
            _ => AssumeError::TooManySteps,
        })
    }

    /// What a value of a register says of its storage, less what is constant anyway.
    fn facts(&self, reg: RegId, value: u64) -> Result<Vec<Fact>, AssumeError> {
        let table = self.table();
        if table.is_selected(reg) || table.placement(reg) == Placement::Unknown {
            return Err(AssumeError::NoFixedPlace(reg));
        }
        let mut selectors = self.draft.selections.iter().flat_map(|each| &each.selector.parts);
        let parts = self.draft.parts(reg);
        if !selectors.any(|&selector| parts.iter().any(|&own| meet(own, selector))) {
            return Err(AssumeError::SelectsNothing(reg));
        }
        let mut facts = Vec::new();
        let mut is_possible = value & !low_mask(table.bits(reg)) == 0;
        for (at, part) in positioned(&parts) {
            for lo in (0..part.bits()).step_by(64) {
                let bits = (part.bits() - lo).min(64);
                let Some(chunk) = part.narrowed(lo, bits) else { continue };
                let value = value.unbounded_shr(at + lo) & low_mask(bits);
                let (fixed, ones) = fixed_bits(&self.draft.units, &[chunk]);
                is_possible &= value & fixed == ones;
                if let Part::Bits(slice) = chunk {
                    facts.push(Fact { slice, value });
                }
            }
        }
        if is_possible { Ok(facts) } else { Err(AssumeError::Impossible(reg, value)) }
    }
}

struct Rewriter<'a> {
    old: &'a Draft,
    decider: Decider<'a>,
    facts: Vec<Fact>,
    /// Each selection at its old index, with the assumed bits of its selector made literal.
    new: Vec<Selection>,
}

impl<'a> Rewriter<'a> {
    fn register(&self, register: &mut Register) {
        let Storage::Parts(parts) = &register.storage else { return };
        let (chosen, parts) = self.follow(parts);
        for choice in chosen.into_iter().map(|reg| self.old.register(reg)) {
            if register.on_write.covering().is_none() {
                register.on_write = choice.on_write;
            }
            if let Some(mask) = choice.writable {
                register.writable = Some(register.writable.unwrap_or(u64::MAX) & mask);
            }
        }
        register.bits = width(&parts);
        register.writable = register.writable.map(|mask| mask & low_mask(register.bits));
        register.storage = Storage::Parts(parts);
    }

    /// The named choices that stand for the whole of `parts`, outermost first, and the new parts.
    fn follow<'p>(&self, mut parts: &'p [Part]) -> (Vec<RegId>, Vec<Part>)
    where
        'a: 'p,
    {
        let mut chosen = Vec::new();
        while let &[Part::Selected { index, .. }] = parts
            && let Some(choice) = self.choice(index)
        {
            chosen.extend(choice.register);
            parts = &choice.parts;
        }
        let mut new = Vec::new();
        self.splice(parts, &mut new);
        (chosen, new)
    }

    fn splice(&self, parts: &[Part], new: &mut Vec<Part>) {
        for &part in parts {
            match part.selection().and_then(|index| self.choice(index)) {
                Some(choice) => {
                    push_part(new, Part::Zeros(part.bits() - width(&choice.parts)));
                    self.splice(&choice.parts, new);
                }
                None => push_part(new, part),
            }
        }
    }

    fn choice(&self, index: usize) -> Option<&'a Operand> {
        match self.decider.decide(index, &self.facts) {
            (Decision::Choice(choice), _) if self.is_affected(index) => Some(choice),
            _ => None,
        }
    }

    fn is_affected(&self, index: usize) -> bool {
        self.decider.known_bits(index, &self.facts) != self.decider.known_bits(index, &[])
    }

    fn selection(&self, index: usize) -> Selection {
        let old = &self.old.selections[index];
        let (known, value) = self.decider.known_bits(index, &self.facts);
        let choice = |choice: &Operand| {
            let (chosen, parts) = self.follow(&choice.parts);
            Operand { register: choice.register.or(chosen.first().copied()), parts }
        };
        let cases = old.cases.iter().filter_map(|case| {
            let mut values = case.values.clone();
            values.retain(|case| case & known == value);
            (!values.is_empty()).then(|| Case { values, choice: choice(&case.choice) })
        });
        let cases: Vec<_> = cases.collect();
        let count: u128 = cases.iter().map(|case| case.values.len() as u128).sum();
        let unknown = width(&old.selector.parts) - known.count_ones();
        let otherwise = old.otherwise.as_ref().filter(|_| count < 1 << unknown).map(choice);
        let selector = if self.is_affected(index) {
            Operand::unnamed(with_literals(&old.selector.parts, known, value))
        } else {
            old.selector.clone()
        };
        Selection { bits: old.bits, selector, cases, otherwise }
    }

    fn resets(&self, draft: &mut Draft) {
        if draft.resets.is_empty() {
            return;
        }
        for fact in &self.facts {
            for reset in &mut draft.resets {
                if let Some(both) = shared(fact.slice, reset.slice) {
                    reset.value &= !(low_mask(both.bits()) << (both.lo - reset.slice.lo));
                }
            }
            let (fixed, _) = fixed_bits(&draft.units, &[Part::Bits(fact.slice)]);
            draft.resets.push(Reset { slice: fact.slice, value: fact.value & !fixed });
        }
    }
}

/// The parts of a selector, with its `known` bits as literals.
fn with_literals(parts: &[Part], known: u64, value: u64) -> Vec<Part> {
    let mut new = Vec::new();
    for (at, part) in positioned(parts) {
        for bit in (0..part.bits()).rev() {
            let literal = match (known >> (at + bit) & 1, value >> (at + bit) & 1) {
                (0, _) => part.narrowed(bit, 1),
                (_, 0) => Some(Part::Zeros(1)),
                _ => Some(Part::Ones(1)),
            };
            if let Some(literal) = literal {
                push_part(&mut new, literal);
            }
        }
    }
    new
}

fn meet(a: Part, b: Part) -> bool {
    matches!((a, b), (Part::Bits(a), Part::Bits(b)) if shared(a, b).is_some())
}

fn disagree(a: Fact, b: Fact) -> bool {
    shared(a.slice, b.slice).is_some_and(|both| {
        let [a, b] = [a, b].map(|fact| fact.value >> (both.lo - fact.slice.lo));
        (a ^ b) & low_mask(both.bits()) != 0
    })
}

impl fmt::Display for AssumeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoFixedPlace(_) => f.write_str("an assumed register has no fixed place"),
            Self::SelectsNothing(_) => f.write_str("an assumed register selects nothing"),
            Self::Impossible(_, value) => write!(f, "an assumed register cannot be {value:#x}"),
            Self::Contradiction(..) => f.write_str("two assumed values contradict each other"),
            Self::BreaksRules(_) => f.write_str("the assumed values break a convention's rules"),
            Self::TooManySteps => f.write_str("the assumed table passes the limit on steps"),
        }
    }
}

impl std::error::Error for AssumeError {}
