//! Gathers moves of bits into the fewest assignments, with no mask that changes nothing.

use std::collections::BTreeMap;

use regtab_table::draft::low_mask;

use super::code::{Assignment, Term, Width, WordArray};
use super::layout::Layout;

/// From this many words on, assignments that differ only in their indices become a loop.
const SHORTEST_LOOP: usize = 3;

type Word = (WordArray, u64);

/// The moves of one access.
pub(super) struct Moves<'l> {
    layout: &'l Layout,
    value: Width,
    /// The width of the number whose sign is extended.
    signed_bits: u32,
    targets: BTreeMap<Word, Target>,
}

/// What one word becomes. Each mask is of bits of that word.
#[derive(Default)]
struct Target {
    written: u64,
    ones: u64,
    sign: u64,
    /// By source, and then by how far the bits move right and left.
    copies: BTreeMap<(Word, u32, u32), u64>,
}

impl<'l> Moves<'l> {
    pub(super) fn for_write(layout: &'l Layout, value: Width) -> Self {
        Self { layout, value, signed_bits: value.0, targets: BTreeMap::new() }
    }

    pub(super) fn for_read(layout: &'l Layout, value: Width) -> Self {
        let words =
            (0..value.words()).map(|word| ((WordArray::Value, word.into()), Target::default()));
        Self { targets: words.collect(), ..Self::for_write(layout, value) }
    }

    /// Sets the bits of `target` under `mask`, such that bit `from` of `source` goes to bit `to`.
    pub(super) fn copy(&mut self, target: Word, to: u32, source: Word, from: u32, mask: u64) {
        if let Some(target) = self.write(target, mask) {
            let shifts = (source, from.saturating_sub(to), to.saturating_sub(from));
            *target.copies.entry(shifts).or_default() |= mask;
        }
    }

    pub(super) fn fill(&mut self, target: Word, mask: u64, with_ones: bool) {
        if let Some(target) = self.write(target, mask).filter(|_| with_ones) {
            target.ones |= mask;
        }
    }

    /// Sets bits to copies of the value's bit `bits - 1`.
    pub(super) fn fill_with_sign(&mut self, target: Word, mask: u64, bits: u32) {
        self.signed_bits = bits;
        if let Some(target) = self.write(target, mask) {
            target.sign |= mask;
        }
    }

    /// The bits of a word that the access changes.
    pub(super) fn written(&self, word: Word) -> u64 {
        self.targets.get(&word).map_or(0, |target| target.written)
    }

    pub(super) fn finish(self) -> Vec<Assignment<u64>> {
        let all: Vec<_> =
            self.targets.iter().map(|(&word, target)| self.assignment(word, target)).collect();
        let mut assignments = Vec::new();
        for run in all.chunk_by(|low, high| one_word_on(low) == *high) {
            match u32::try_from(run.len()) {
                Ok(count) if run.len() >= SHORTEST_LOOP => {
                    assignments.push(Assignment { count, ..run[0].clone() });
                }
                _ => assignments.extend_from_slice(run),
            }
        }
        assignments
    }

    fn write(&mut self, word: Word, mask: u64) -> Option<&mut Target> {
        let target = (mask != 0).then(|| self.targets.entry(word).or_default())?;
        target.written |= mask;
        Some(target)
    }

    fn assignment(&self, (place, index): Word, target: &Target) -> Assignment<u64> {
        let mut assignment = Assignment::constant(place, index, target.ones);
        let type_bits = match place {
            WordArray::Value => low_mask(self.value.int().bits()),
            WordArray::Field(field) => {
                let word = self.layout.word(field, index);
                let type_bits = low_mask(self.layout.field(field).int.bits());
                let unwritten = low_mask(word.bits) & !target.written;
                if unwritten & !word.constant == 0 {
                    // Writing constants again is quicker than keeping them.
                    assignment.ones |= word.reset & unwritten;
                } else {
                    assignment.keep = Some(type_bits & !target.written);
                }
                type_bits
            }
        };

        let top = self.signed_bits.saturating_sub(1);
        let (sign_word, sign_bit) = ((WordArray::Value, u64::from(top / 64)), top % 64);
        let term = |(source, index): Word, signed: Option<u32>, right, left, mask: u64| {
            let present = signed.map_or(self.present_bits((source, index)) >> right, |_| u64::MAX);
            let needs_mask = present << left & type_bits & !mask != 0;
            Term {
                source,
                index,
                signed,
                right: u64::from(right),
                left: u64::from(left),
                mask: needs_mask.then_some(mask >> left),
            }
        };
        let mut sign = target.sign;
        for (&(source, right, left), &mask) in &target.copies {
            // Where the fill lies above the sign, one extension gives both: m68k's `movea.w`.
            let extends = sign != 0
                && source == sign_word
                && sign.trailing_zeros() >= left
                && sign.trailing_zeros() - left + right >= sign_bit;
            let mask = if extends { mask | std::mem::take(&mut sign) } else { mask };
            assignment.terms.push(term(source, extends.then_some(sign_bit + 1), right, left, mask));
        }
        if sign != 0 {
            assignment.terms.push(term(sign_word, Some(sign_bit + 1), 63, 0, sign));
        }
        assignment
    }

    /// The bits that may be set in a source.
    fn present_bits(&self, (place, index): Word) -> u64 {
        low_mask(match place {
            WordArray::Field(field) => self.layout.word(field, index).bits,
            WordArray::Value if self.value.is_bool() => 1,
            WordArray::Value => self.value.int().bits(),
        })
    }
}

/// What the next turn of a loop would do.
fn one_word_on(assignment: &Assignment<u64>) -> Assignment<u64> {
    let mut next = assignment.clone();
    next.index += 1;
    for term in next.terms.iter_mut().filter(|term| term.signed.is_none()) {
        term.index += 1;
    }
    next
}
