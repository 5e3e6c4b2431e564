//! Tables and states against a model that keeps every bit apart.

mod queries;
mod random;
mod state;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use regtab_core::{Constant, RegId, Table, UnitId, WriteEffect};
use regtab_lower::Reader;

/// A basis register, and one of its bits.
type Bit = (RegId, u32);

/// What a description says, with nothing solved or packed.
#[derive(Clone, Debug, Default)]
struct Model {
    /// The bits of each register, lowest first.
    bits: Vec<Vec<Bit>>,
    effects: Vec<WriteEffect>,
    constants: std::collections::BTreeMap<Bit, bool>,
}

#[test]
fn random_descriptions() {
    for_all(100, &(random::descriptions(), state::writes(40)), |((text, model), writes)| {
        let target = Reader::new().target_from_text("random.td", &text).unwrap();
        queries::check(&target.table(), &model);
        state::check(&target.table(), &model, &writes);
    });
}

#[test]
fn states_of_shipped_targets() {
    for name in regtab_lower::shipped_targets() {
        let target = Reader::new().target(name).unwrap();
        // The model has no banks or masks. `regtab-targets` tests the targets that do.
        if target.table().uses_machine() {
            continue;
        }
        let model = Model::of(&target.table());
        for_all(2, &state::writes(250), |writes| state::check(&target.table(), &model, &writes));
    }
}

fn for_all<S: Strategy>(cases: u32, strategy: &S, check: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(strategy, |value| {
        check(value);
        Ok(())
    });
    result.unwrap();
}

impl Model {
    /// Trusts the table's origins, effects and constants, for checking what is built on them.
    fn of(table: &Table<'_>) -> Self {
        let mut model = Self::default();
        for reg in table.registers() {
            model.bits.push(origin_bits(table, reg));
            model.effects.push(table.on_write(reg));
        }
        for unit in (0..table.unit_count()).map(UnitId::new) {
            if let Some((slice, value)) = table.unit_slice(unit).zip(table.unit_constant(unit)) {
                let bits = (slice.lo..=slice.hi).map(|bit| (slice.register, bit));
                model.constants.extend(bits.map(|bit| (bit, value == Constant::Ones)));
            }
        }
        model
    }

    fn covers(&self, outer: usize, inner: usize) -> bool {
        self.bits[inner].iter().all(|bit| self.bits[outer].contains(bit))
    }
}

fn origin_bits(table: &Table<'_>, reg: RegId) -> Vec<Bit> {
    let slices = table.slices(reg);
    let mut bits: Vec<_> =
        slices.flat_map(|s| (s.lo..=s.hi).rev().map(move |bit| (s.register, bit))).collect();
    bits.reverse();
    bits
}

/// One of the effects that speak of a covering register, or else `Keep`.
fn effect(choice: usize, covering: RegId) -> WriteEffect {
    let kinds = [
        WriteEffect::ZeroExtend,
        WriteEffect::SignExtend,
        WriteEffect::OneExtend,
        WriteEffect::Clobber,
    ];
    kinds.get(choice).map_or(WriteEffect::Keep, |kind| kind(covering))
}
