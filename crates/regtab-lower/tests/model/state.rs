//! `State` and `Table::definitions` against a plain array of bits.

use std::collections::BTreeMap;

use proptest::prelude::*;
use regtab_core::{RegId, Source, State, Table, WriteEffect};

use crate::{Bit, Model, effect};

/// Choices of register, method, effect and covering register, and a value.
pub(crate) type Write = ([u16; 4], [u64; 10]);

type Subject<'a> = State<Table<'a>, Vec<u64>>;

pub(crate) fn writes(count: usize) -> impl Strategy<Value = Vec<Write>> {
    prop::collection::vec(any::<Write>(), count)
}

pub(crate) fn check(table: &Table<'_>, model: &Model, writes: &[Write]) {
    let mut state = State::with_words(*table, vec![u64::MAX; table.state_words()]);
    let mut plain = model.constants.clone();
    for (choices, value) in writes {
        let [reg, method, kind, covering] = choices.map(usize::from);
        let reg = RegId::new(reg % model.bits.len());
        let outers: Vec<_> =
            table.aliases(reg).filter(|&other| table.covers(other, reg)).chain([reg]).collect();
        let other_effect = effect(kind % 5, outers[covering % outers.len()]);
        let (given_bits, effect) = write(&mut state, reg, method, value, other_effect);
        let effect = effect.unwrap_or(model.effects[reg.index()]);

        let defined = defined_bits(model, reg, effect);
        assert_eq!(claimed_bits(table, reg, effect), defined);
        let given = |bit: usize| bit < given_bits && value[bit / 64] >> (bit % 64) & 1 == 1;
        for (bit, source) in defined {
            match source {
                Source::Value(offset) => plain.insert(bit, given(offset as usize)),
                Source::Zero => plain.insert(bit, false),
                Source::Ones => plain.insert(bit, true),
                Source::Sign => plain.insert(bit, given(model.bits[reg.index()].len() - 1)),
                _ => None,
            };
        }
        for reg in outers {
            check_reads(&state, model, &plain, reg);
        }
    }
    table.registers().for_each(|reg| check_reads(&state, model, &plain, reg));
}

/// Writes by one of the methods. Gives how many bits of the value it took, and any override.
fn write(
    state: &mut Subject<'_>,
    reg: RegId,
    method: usize,
    value: &[u64],
    effect: WriteEffect,
) -> (usize, Option<WriteEffect>) {
    match method % 5 {
        0 => state.write(reg, value[0]),
        1 => state.write_u128(reg, u128::from(value[1]) << 64 | u128::from(value[0])),
        2 => state.write_words(reg, value),
        3 => state.write_bytes(reg, &bytes(value)[..21]),
        _ => state.write_with(reg, value, effect),
    }
    let all = value.len() * 64;
    ([64, 128, all, 21 * 8, all][method % 5], (method % 5 == 4).then_some(effect))
}

/// What each bit becomes, by the rules of the vocabulary.
fn defined_bits(model: &Model, reg: RegId, effect: WriteEffect) -> BTreeMap<Bit, Source> {
    let own = &model.bits[reg.index()];
    if own.iter().all(|bit| model.constants.contains_key(bit)) {
        return BTreeMap::new();
    }
    let (covering, fill) = match effect {
        WriteEffect::ZeroExtend(covering) => (covering, Source::Zero),
        WriteEffect::SignExtend(covering) => (covering, Source::Sign),
        WriteEffect::OneExtend(covering) => (covering, Source::Ones),
        WriteEffect::Clobber(covering) => (covering, Source::Undefined),
        _ => (reg, Source::Undefined),
    };
    let mut defined: BTreeMap<_, _> =
        model.bits[covering.index()].iter().map(|&bit| (bit, fill)).collect();
    defined.extend(own.iter().copied().zip((0..).map(Source::Value)));
    defined.retain(|bit, _| !model.constants.contains_key(bit));
    defined
}

fn claimed_bits(table: &Table<'_>, reg: RegId, effect: WriteEffect) -> BTreeMap<Bit, Source> {
    let mut claimed = BTreeMap::new();
    for definition in table.definitions(reg, effect) {
        for step in 0..definition.slice.bits() {
            let source = match definition.source {
                Source::Value(offset) => Source::Value(offset + step),
                fill => fill,
            };
            let bit = (definition.slice.register, definition.slice.lo + step);
            assert_eq!(claimed.insert(bit, source), None);
        }
    }
    claimed
}

fn check_reads(state: &Subject<'_>, model: &Model, plain: &BTreeMap<Bit, bool>, reg: RegId) {
    let bits = &model.bits[reg.index()];
    let mut expected = vec![0; bits.len() / 64 + 3];
    for (index, bit) in bits.iter().enumerate() {
        expected[index / 64] |= u64::from(plain.get(bit) == Some(&true)) << (index % 64);
    }
    assert_eq!(state.try_read(reg), Ok(expected[0]));
    assert_eq!(state.read_u128(reg), u128::from(expected[1]) << 64 | u128::from(expected[0]));
    let (mut words, mut low_bytes) = (vec![u64::MAX; expected.len()], [0xff; 19]);
    state.read_words(reg, &mut words);
    state.read_bytes(reg, &mut low_bytes);
    assert_eq!(words, expected);
    assert_eq!(low_bytes, bytes(&expected)[..19]);
}

fn bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
