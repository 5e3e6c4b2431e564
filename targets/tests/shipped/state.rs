//! Each target's generated `State` against an array of bits, under random writes.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use regtab_core::{Constant, RegId, Table, UnitId, WriteEffect};

macro_rules! targets {
    ($($target:ident)*) => {
        $(#[test]
        fn $target() {
            use regtab_targets::$target::{Reg, State, TABLE};
            check(&TABLE, State::new(), |state, write| {
                let reg = Reg::from_id(write.reg);
                match write.effect {
                    Some(effect) => state.write_with(reg, &write.value, effect.map(Reg::from_id)),
                    None if reg.bits() <= 64 => state.write(reg, write.value[0]),
                    None => state.write_words(reg, &write.value),
                }
            }, |state, reg, value| state.read_words(Reg::from_id(reg), value));
        })*

        /// The others are in `machines.rs`.
        #[test]
        fn every_plain_target_is_here() {
            let is_plain = |name: &&str| {
                !regtab_lower::Reader::new().target(name).unwrap().table().uses_machine()
            };
            let plain: Vec<_> = regtab_lower::shipped_targets().filter(is_plain).collect();
            assert_eq!([$(stringify!($target)),*][..], plain);
        }
    };
}

targets!(aarch64 arm avr m68k mips32 ppc64 riscv32 riscv64 sm83 x86 x86_64 z80);

/// Enough for the widest register, a group of eight RISC-V vectors.
const WORDS: usize = 16;

struct Write {
    reg: RegId,
    value: [u64; WORDS],
    /// What overrides the register's own effect.
    effect: Option<WriteEffect>,
}

/// For each register in turn: writes it and some that overlap it, and then reads all of those.
fn check<S: Clone>(
    table: &Table<'_>,
    fresh: S,
    write: impl Fn(&mut S, &Write),
    read: impl Fn(&S, RegId, &mut [u64]),
) {
    let step = (any::<Index>(), any::<[u64; WORDS]>(), 0..12_u8, any::<Index>());
    let runs = vec(vec(step, 1..4), table.register_count());
    let config = Config {
        cases: 2,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&runs, |runs| {
        let (mut state, mut model) = (fresh.clone(), Model::new(table));
        let agree = |state: &S, model: &Model<'_>, reg| {
            let mut value = [u64::MAX; WORDS];
            read(state, reg, &mut value);
            assert_eq!(value, model.read(reg), "{}", table.name(reg));
        };
        for (first, run) in table.registers().zip(runs) {
            let near: Vec<_> = table.domain_members(table.domain(first)).collect();
            let own = Write { reg: first, value: run[0].1.map(|word| !word), effect: None };
            let others = run.into_iter().map(|(reg, value, kind, outer)| {
                let reg = *reg.get(&near);
                let outers: Vec<_> = table.super_registers(reg).chain([reg]).collect();
                Write { reg, value, effect: effect(kind, *outer.get(&outers)) }
            });
            for step in others.chain([own]) {
                write(&mut state, &step);
                model.write(&step);
                for &reg in &near {
                    agree(&state, &model, reg);
                }
            }
        }
        // A write that strayed into another domain shows here, or at that domain's turn.
        table.registers().for_each(|reg| agree(&state, &model, reg));
        Ok(())
    });
    // The seed finds the case again, and printing it would fill the screen.
    if let Err(TestError::Fail(why, _) | TestError::Abort(why)) = outcome {
        panic!("{why}");
    }
}

fn effect(kind: u8, outer: RegId) -> Option<WriteEffect> {
    match kind {
        0 => Some(WriteEffect::Keep),
        1 => Some(WriteEffect::ZeroExtend(outer)),
        2 => Some(WriteEffect::SignExtend(outer)),
        3 => Some(WriteEffect::OneExtend(outer)),
        4 => Some(WriteEffect::Clobber(outer)),
        _ => None,
    }
}

/// One `bool` for each bit of each basis register.
struct Model<'a> {
    table: &'a Table<'a>,
    bits: Vec<bool>,
    /// For each register, where its bits lie in `bits`, least significant first.
    places: Vec<Vec<usize>>,
    /// Places in `bits`, and the value that each always has.
    constants: Vec<(usize, bool)>,
}

impl<'a> Model<'a> {
    fn new(table: &'a Table<'a>) -> Self {
        let (mut starts, mut count) = (BTreeMap::new(), 0);
        for reg in table.registers().filter(|&reg| table.is_basis(reg)) {
            starts.insert(reg, count);
            count += table.bits(reg) as usize;
        }
        let place = |reg| {
            let bits = table.slices(reg).flat_map(|slice| {
                let start = starts[&slice.register];
                (slice.lo..=slice.hi).rev().map(move |bit| start + bit as usize)
            });
            bits.collect::<Vec<_>>().into_iter().rev().collect()
        };
        let places: Vec<Vec<_>> = table.registers().map(place).collect();
        let mut constants = Vec::new();
        for unit in (0..table.unit_count()).map(UnitId::new) {
            if let Some((slice, value)) = table.unit_slice(unit).zip(table.unit_constant(unit)) {
                let own = &places[slice.register.index()][slice.lo as usize..=slice.hi as usize];
                constants.extend(own.iter().map(|&place| (place, value == Constant::Ones)));
            }
        }
        let mut model = Self { table, bits: vec![false; count], places, constants };
        model.restore_constants();
        model
    }

    fn restore_constants(&mut self) {
        self.constants.iter().for_each(|&(place, value)| self.bits[place] = value);
    }

    fn read(&self, reg: RegId) -> [u64; WORDS] {
        let mut value = [0; WORDS];
        for (index, &place) in self.places[reg.index()].iter().enumerate() {
            value[index / 64] |= u64::from(self.bits[place]) << (index % 64);
        }
        value
    }

    fn write(&mut self, write: &Write) {
        let own = &self.places[write.reg.index()];
        let bit = |index: usize| write.value[index / 64] >> (index % 64) & 1 == 1;
        let fill = match write.effect.unwrap_or(self.table.on_write(write.reg)) {
            WriteEffect::ZeroExtend(outer) => Some((outer, false)),
            WriteEffect::OneExtend(outer) => Some((outer, true)),
            WriteEffect::SignExtend(outer) => Some((outer, bit(own.len() - 1))),
            _ => None,
        };
        if let Some((outer, fill)) = fill {
            self.places[outer.index()].iter().for_each(|&place| self.bits[place] = fill);
        }
        own.iter().enumerate().for_each(|(index, &place)| self.bits[place] = bit(index));
        self.restore_constants();
    }
}
