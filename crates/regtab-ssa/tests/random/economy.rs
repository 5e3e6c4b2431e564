//! Checks that nothing is needless, against a plain search for the definitions of single bits.

use std::collections::{BTreeSet, HashSet};

use regtab_core::{Slice, Source, Table};
use regtab_ssa::{Dominators, Kind, Place, Ssa, Value};

use crate::program::{Bit, Built, Outcome, Program, Step, bits_of, changes};

/// Where a bit may come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    LiveIn,
    Zero,
    Ones,
    Written(Value),
    Undefined,
    Phi,
}

pub(crate) fn check(table: Table<'_>, program: &Program, built: &Built) {
    check_statements(built);
    let ssa = &built.ssa;
    let model = Model::new(table, program, built);
    let mut live = BTreeSet::new();
    for (block, steps) in
        program.blocks.iter().enumerate().filter(|(block, _)| model.reachable[*block])
    {
        for (index, (&step, &outcome)) in steps.iter().zip(&built.results[block]).enumerate() {
            let (Step::Read(place), Outcome::Read(read)) = (step, outcome) else { continue };
            for (bit, offset) in bits_of(table, place).into_iter().zip(0..) {
                if !model.samples.contains(&bit) {
                    continue;
                }
                let origins = model.origins(bit, block, index);
                if origins.contains(&(Origin::LiveIn, None)) {
                    live.insert(bit);
                }
                let expected =
                    if origins.len() > 1 { Origin::Phi } else { origins.first().unwrap().0 };
                assert_eq!(trace(ssa, ssa.value(read), offset), expected, "{bit:?} of {step:?}");
            }
        }
    }
    let claimed =
        ssa.live_ins().iter().flat_map(|&value| bits_of(table, ssa.place(value).unwrap()));
    let mut claimed: Vec<_> = claimed.filter(|bit| model.samples.contains(bit)).collect();
    claimed.sort();
    assert_eq!(claimed, Vec::from_iter(live), "the live-ins are not just the bits read");
}

/// Every inserted value serves a read, none repeats another, and none is a mere copy.
fn check_statements(built: &Built) {
    let ssa = &built.ssa;
    let seen = |outcome: &Outcome| {
        if let Outcome::Read(read) = outcome { Some(ssa.value(*read)) } else { None }
    };
    let mut pending: Vec<_> = built.results.iter().flatten().filter_map(seen).collect();
    let mut used = HashSet::new();
    while let Some(value) = pending.pop() {
        if used.insert(value) {
            pending.extend(operands(ssa, value));
        }
    }
    let (dominators, mut formulas) = (Dominators::new(ssa), Vec::new());
    for value in ssa.values() {
        let (kind, bits) = (ssa.kind(value), ssa.bits(value));
        assert!(
            matches!(kind, Kind::Write | Kind::Clobber) || used.contains(&value),
            "{value} is unused"
        );
        match kind {
            Kind::Phi(_) => {
                let others = operands(ssa, value).into_iter().filter(|&other| other != value);
                assert!(others.collect::<HashSet<_>>().len() > 1, "{value} is a trivial φ");
                continue;
            }
            Kind::Slice(whole, _) => assert!(bits < ssa.bits(whole)),
            Kind::Seq(parts) => assert!(parts.len() > 1),
            _ => continue,
        }
        if dominators.is_reachable(ssa.block(value)) {
            assert!(!formulas.contains(&(kind, bits)), "{value} repeats another");
            formulas.push((kind, bits));
        }
    }
}

fn operands(ssa: &Ssa, value: Value) -> Vec<Value> {
    match ssa.kind(value) {
        Kind::Phi(operands) => operands.iter().map(|&(_, operand)| operand).collect(),
        Kind::Slice(only, _) | Kind::SignExtend(only) => vec![only],
        Kind::Seq(parts) => parts.to_vec(),
        _ => Vec::new(),
    }
}

/// Follows one bit back through alias statements.
fn trace(ssa: &Ssa, value: Value, mut bit: u32) -> Origin {
    match ssa.kind(value) {
        Kind::Slice(whole, lo) => trace(ssa, whole, lo + bit),
        Kind::SignExtend(narrow) => trace(ssa, narrow, bit.min(ssa.bits(narrow) - 1)),
        Kind::Seq(parts) => {
            for &part in parts.iter().rev() {
                let Some(above) = bit.checked_sub(ssa.bits(part)) else {
                    return trace(ssa, part, bit);
                };
                bit = above;
            }
            panic!("{value} is too narrow")
        }
        Kind::LiveIn => Origin::LiveIn,
        Kind::Zero => Origin::Zero,
        Kind::Ones => Origin::Ones,
        Kind::Phi(_) => Origin::Phi,
        Kind::Undefined => Origin::Undefined,
        _ => Origin::Written(value),
    }
}

struct Model<'a> {
    table: Table<'a>,
    program: &'a Program,
    built: &'a Built,
    reachable: Vec<bool>,
    /// By block and step.
    changes: Vec<Vec<Vec<(Slice, Source)>>>,
    /// The bits at and beside every boundary; those between behave alike.
    samples: HashSet<Bit>,
}

impl<'a> Model<'a> {
    fn new(table: Table<'a>, program: &'a Program, built: &'a Built) -> Self {
        let mut reachable = vec![false; program.blocks.len()];
        let mut pending = vec![0];
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut reachable[block], true) {
                pending.extend(program.successors[block].iter().map(|next| next.index()));
            }
        }
        let mut samples = HashSet::new();
        for &step in program.blocks.iter().flatten() {
            let (Step::Read(place) | Step::Write(place)) = step else { continue };
            let bits = bits_of(table, place);
            let (Place::Register(register) | Place::Slice(Slice { register, .. })) = place else {
                continue;
            };
            let units = table.units(register).filter_map(|unit| table.unit_slice(unit));
            let ends = units.flat_map(|unit| [(unit.register, unit.lo), (unit.register, unit.hi)]);
            for (register, bit) in ends.chain([bits[0], bits[bits.len() - 1]]) {
                samples.extend((bit.saturating_sub(1)..=bit + 1).map(|bit| (register, bit)));
            }
        }
        let of_block = |steps: &Vec<Step>| steps.iter().map(|&step| changes(table, step)).collect();
        let changes = program.blocks.iter().map(of_block).collect();
        Self { table, program, built, reachable, changes, samples }
    }

    /// What may reach the bit before a step. Undefined bits come with the step that left them so.
    fn origins(&self, bit: Bit, block: usize, step: usize) -> BTreeSet<(Origin, Option<Value>)> {
        if let Some(constant) = self.constant(bit) {
            return [(constant, None)].into();
        }
        let (mut origins, mut entered) = (BTreeSet::new(), HashSet::new());
        let mut pending = vec![(block, step)];
        while let Some((block, end)) = pending.pop() {
            if let Some(origin) = (0..end).rev().find_map(|step| self.definition(bit, block, step))
            {
                origins.insert(origin);
                continue;
            }
            if block == 0 {
                origins.insert((Origin::LiveIn, None));
            }
            for (from, successors) in self.program.successors.iter().enumerate() {
                if self.reachable[from]
                    && successors.iter().any(|to| to.index() == block)
                    && entered.insert(from)
                {
                    pending.push((from, self.program.blocks[from].len()));
                }
            }
        }
        origins
    }

    fn definition(&self, bit: Bit, block: usize, step: usize) -> Option<(Origin, Option<Value>)> {
        let (_, source) = self.changes[block][step].iter().find(|(slice, _)| holds(*slice, bit))?;
        let Outcome::Defined(value) = self.built.results[block][step] else { return None };
        Some(match source {
            Source::Zero => (Origin::Zero, None),
            Source::Ones => (Origin::Ones, None),
            Source::Undefined => (Origin::Undefined, Some(value)),
            _ => (Origin::Written(value), None),
        })
    }

    fn constant(&self, bit: Bit) -> Option<Origin> {
        let table = self.table;
        let unit = table.units(bit.0).find(|&unit| holds(table.unit_slice(unit).unwrap(), bit))?;
        let is_zero = table.unit_constant(unit)? == regtab_core::Constant::Zero;
        Some(if is_zero { Origin::Zero } else { Origin::Ones })
    }
}

fn holds(slice: Slice, (register, bit): Bit) -> bool {
    slice.register == register && (slice.lo..=slice.hi).contains(&bit)
}
