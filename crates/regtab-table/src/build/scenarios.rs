//! Decides selections from what is known of their selectors' bits.

use regtab_core::Slice;

use crate::draft::{Draft, Operand, Part, fixed_bits, low_mask, positioned, shared, width};

/// The value of up to 64 bits of a basis register.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub(crate) slice: Slice,
    pub(crate) value: u64,
}

pub(crate) enum Decision<'a> {
    Choice(&'a Operand),
    /// It depends on this bit, among others.
    Open(Slice),
}

pub(crate) struct Decider<'a> {
    draft: &'a Draft,
    selections: Vec<Index<'a>>,
}

struct Index<'a> {
    /// The selector's literal and constant bits, and which of those are ones.
    fixed: (u64, u64),
    /// In ascending order.
    cases: Vec<(u64, &'a Operand)>,
}

impl<'a> Decider<'a> {
    pub(crate) fn new(draft: &'a Draft) -> Self {
        let selections = draft.selections.iter().map(|selection| {
            let cases = selection.cases.iter();
            let mut cases: Vec<_> = cases
                .flat_map(|case| case.values.iter().map(|&value| (value, &case.choice)))
                .collect();
            cases.sort_unstable_by_key(|&(value, _)| value);
            Index { fixed: fixed_bits(&draft.units, &selection.selector.parts), cases }
        });
        Self { draft, selections: selections.collect() }
    }

    /// Which bits of a selection's selector are known, and which of those are ones.
    pub(crate) fn known_bits(&self, selection: usize, facts: &[Fact]) -> (u64, u64) {
        let (mut known, mut value) = self.selections[selection].fixed;
        for (at, part) in positioned(&self.draft.selections[selection].selector.parts) {
            let Part::Bits(slice) = part else { continue };
            for fact in facts {
                let Some(both) = shared(fact.slice, slice) else { continue };
                let (mask, shift) = (low_mask(both.bits()), at + (both.lo - slice.lo));
                known |= mask << shift;
                value |= (fact.value >> (both.lo - fact.slice.lo) & mask) << shift;
            }
        }
        (known, value)
    }

    /// The choice, if the facts leave only one. Also how many cases were looked at.
    pub(crate) fn decide(&self, index: usize, facts: &[Fact]) -> (Decision<'a>, usize) {
        let selection = &self.draft.selections[index];
        let (known, value) = self.known_bits(index, facts);
        let unknown = low_mask(width(&selection.selector.parts)) & !known;
        let cases = &self.selections[index].cases;
        let cases = &cases[cases.partition_point(|&(case, _)| case < value)..];
        let cases = &cases[..cases.partition_point(|&(case, _)| case <= value | unknown)];

        let (mut common, mut possible) = (None, 0_u128);
        for (seen, &(_, choice)) in cases.iter().enumerate().filter(|(_, c)| c.0 & known == value) {
            possible += 1;
            if !std::ptr::eq(*common.get_or_insert(choice), choice) {
                return (self.open(index, unknown), seen);
            }
        }
        let others = selection.otherwise.as_ref().filter(|_| possible < 1 << unknown.count_ones());
        let decision = match (common, others) {
            (Some(choice), Some(other)) if choice != other => self.open(index, unknown),
            (Some(choice), _) | (None, Some(choice)) => Decision::Choice(choice),
            // Only a selector that holds one bit twice leaves values with no choice at all.
            (None, None) => Decision::Choice(&selection.cases[0].choice),
        };
        (decision, cases.len())
    }

    /// The highest unknown bit, since that halves the sorted cases.
    fn open(&self, selection: usize, unknown: u64) -> Decision<'a> {
        let bit = unknown.ilog2();
        let mut parts = positioned(&self.draft.selections[selection].selector.parts);
        let holder = parts.find(|&(at, _)| at <= bit);
        match holder.and_then(|(at, part)| part.narrowed(bit - at, 1)) {
            Some(Part::Bits(slice)) => Decision::Open(slice),
            _ => unreachable!("only stored bits are unknown"),
        }
    }
}
