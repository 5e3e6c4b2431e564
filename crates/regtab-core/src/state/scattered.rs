//! The general way to read and write a state: slice by slice, wherever the bits lie.

use super::access::{Fill, low_mask};
use crate::v1::{column, flag, unit};
use crate::{Placement, RegId, Source, Table, WriteEffect};

/// Word `index` of the register's value.
#[inline(never)]
#[track_caller]
pub(super) fn read(table: &Table<'_>, words: &[u64], reg: RegId, index: usize) -> u64 {
    assert_placed(table, reg);
    let start = index as u64 * 64;
    let mut top = u64::from(table.bits(reg));
    let mut value = 0;
    for slice in table.slices(reg) {
        let bottom = top - u64::from(slice.bits());
        let (from, to) = (bottom.max(start), top.min(start + 64));
        if from < to {
            let at = position(table, slice.register, slice.lo) + (from - bottom);
            let chunk = extract(|word| words.get(word).copied().unwrap_or(0), at);
            value |= (chunk & u64::MAX >> (64 - (to - from))) << (from - start);
        }
        top = bottom;
    }
    value
}

/// Writes a value that is given word by word.
#[inline(never)]
#[track_caller]
pub(super) fn write(
    table: &Table<'_>,
    words: &mut [u64],
    reg: RegId,
    effect: WriteEffect,
    value: &dyn Fn(usize) -> u64,
) {
    assert_placed(table, reg);
    for definition in table.definitions(reg, effect) {
        let slice = definition.slice;
        let at = position(table, slice.register, slice.lo);
        if let Source::Value(offset) = definition.source {
            for done in (0..slice.bits()).step_by(64) {
                let chunk = extract(value, u64::from(offset + done));
                insert(words, at + u64::from(done), slice.bits() - done, chunk);
            }
        } else if let Some(kind) = Fill::of(definition.source) {
            fill(words, at, slice.bits(), kind.word(table.bits(reg), value));
        }
    }
}

/// Sets the constant ones in a state that is all zero.
pub(super) const fn set_constants(table: &Table<'_>, words: &mut [u64]) {
    let mut units = table.units;
    while let [[basis, lo, bits, kind], rest @ ..] = units {
        if *kind == unit::ONES && !table.has_flag(RegId(*basis), flag::UNPLACED) {
            fill(words, position(table, RegId(*basis), *lo), *bits, u64::MAX);
        }
        units = rest;
    }
}

#[track_caller]
fn assert_placed(table: &Table<'_>, reg: RegId) {
    assert!(table.placement(reg) != Placement::Unknown, "`{}` has no known place", table.name(reg));
}

/// Where bit `bit` of a basis register lies in a state.
const fn position(table: &Table<'_>, basis: RegId, bit: u32) -> u64 {
    let row = table.row(basis);
    row[column::WORD] as u64 * 64 + row[column::SHIFT] as u64 + bit as u64
}

const fn word_and_shift(at: u64) -> (usize, u32) {
    ((at / 64) as usize, (at % 64) as u32)
}

/// The 64 bits from `at` up.
fn extract(words: impl Fn(usize) -> u64, at: u64) -> u64 {
    let (word, shift) = word_and_shift(at);
    words(word) >> shift | words(word + 1).unbounded_shl(64 - shift)
}

/// Replaces `bits` bits from `at` up, or 64 if that is less.
const fn insert(words: &mut [u64], at: u64, bits: u32, chunk: u64) {
    let (word, shift) = word_and_shift(at);
    let mask = low_mask(bits);
    words[word] = words[word] & !(mask << shift) | (chunk & mask) << shift;
    let spill = mask.unbounded_shr(64 - shift);
    if spill != 0 {
        words[word + 1] = words[word + 1] & !spill | chunk >> (64 - shift) & spill;
    }
}

const fn fill(words: &mut [u64], mut at: u64, mut bits: u32, pattern: u64) {
    while bits > 0 {
        insert(words, at, bits, pattern);
        at += 64;
        bits = bits.saturating_sub(64);
    }
}
