//! Allocates the same ordinary functions with regtab and with regalloc2, in registers that do not
//! overlap. It prints our share of regalloc2's edits and time, how our time grows, and how many
//! copies stay moves. It fails if we have too many edits.
//! An argument names the one target to measure.

#![expect(clippy::print_stdout, reason = "it is a program")]

mod copies;
mod ours;
mod theirs;
mod workload;

use std::hint::black_box;
use std::process::ExitCode;

use cpu_time::ThreadTime;
use fastrand::Rng;
use regalloc2::{Ctx, RegallocOptions};
use regtab_core::{ClassId, ConventionId, RegId, Table};
use regtab_regalloc::{Allocator, Body, check_rewrite};
use regtab_targets::{arm, riscv64, x86_64};

use self::workload::Style;

/// How many functions there are of each size.
const SUITES: [(usize, usize); 3] = [(400, 40), (100, 400), (4, 10_000)];
/// Growth is measured from each of these sizes to ten times as many instructions.
const GROWING_SIZES: [usize; 3] = [100, 1_000, 10_000];
const GROWING_TOTAL: usize = 100_000;
const MAX_EDIT_RATIO: f64 = 1.2;
const MAX_CHECKED_SIZE: usize = 400;
const REPEATS: usize = 3;

struct Machine {
    table: Table<'static>,
    class: ClassId,
    /// On a target like x86, which also has two-address operations.
    shift_count: Option<RegId>,
}

struct Figures {
    /// Edits, each weighted by 10 for every loop around it: ours, ours without SSA, and theirs.
    edits: [f64; 3],
    /// Ours and theirs, each reusing its context, and then ours with nothing reused.
    seconds: [f64; 3],
}

fn main() -> ExitCode {
    println!(
        "{:<9}{:>13}{:>8}{:>9}{:>7}{:>10}{:>17}{:>11}",
        "target",
        "instructions",
        "edits",
        "not SSA",
        "time",
        "no batch",
        "ns/instruction",
        "regalloc2"
    );
    let (mut is_good, chosen) = (true, std::env::args().nth(1));
    let is_chosen =
        |machine: &Machine| chosen.as_deref().is_none_or(|name| name == machine.table.target());
    for machine in machines().into_iter().filter(is_chosen) {
        for (count, size) in SUITES {
            let Figures { edits: [ssa, plain, theirs], seconds } = measure(&machine, count, size);
            let each = seconds.map(|seconds| seconds * 1e9 / as_float(count * size));
            let (name, edits, time) =
                (machine.table.target(), [ssa / theirs, plain / theirs], each[0] / each[1]);
            println!(
                "{name:<9}{size:>13}{:>8.2}{:>9.2}{time:>7.2}{:>10.2}{:>17.0}{:>11.0}",
                edits[0],
                edits[1],
                each[2] / each[1],
                each[0],
                each[1]
            );
            is_good &= edits.iter().all(|&ratio| ratio <= MAX_EDIT_RATIO);
        }
        for size in GROWING_SIZES {
            let [batched, alone] = [true, false].map(|it| growth(&machine, size, it));
            println!(
                "  from {size} instructions to {}, time grows {batched:.1} times, and {alone:.1} with no batch",
                10 * size
            );
        }
        if machine.shift_count.is_some() {
            copies::report(&machine);
        }
    }
    if is_good { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn machines() -> [Machine; 3] {
    let machine = |table: Table<'static>, class, shift_count| Machine {
        table,
        class: table.class_named(class).unwrap(),
        shift_count,
    };
    [
        machine(x86_64::TABLE, "GR64", Some(x86_64::Reg::RCX.id())),
        machine(arm::TABLE, "GPR", None),
        machine(riscv64::TABLE, "GPR", None),
    ]
}

/// Each function takes CPU time on both in turn, and the best of a few runs counts.
fn measure(machine: &Machine, count: usize, size: usize) -> Figures {
    let (allocator, environment) = (Allocator::new(&machine.table), theirs::environment(machine));
    let (mut context, options) = (Ctx::default(), RegallocOptions::default());
    let mut batch = allocator.batch();
    let mut figures = Figures { edits: [0.0; 3], seconds: [0.0; 3] };
    for seed in 0..count {
        let function = workload::function(&mut Rng::with_seed(seed as u64), size);
        let bodies = [true, false].map(|is_ssa| ours::body(machine, &function, is_ssa));
        for (body, edits) in bodies.iter().zip(&mut figures.edits) {
            let rewrite = batch.allocate_with_spills(body).unwrap();
            if size <= MAX_CHECKED_SIZE {
                check_rewrite(&machine.table, Some(machine.convention()), body, &rewrite).unwrap();
            }
            *edits += weigh(&ours::depths(&function, &rewrite));
        }
        let other = theirs::Function::new(machine, &function);
        let output = regalloc2::run_with_ctx(&other, &environment, &options, &mut context).unwrap();
        figures.edits[2] += weigh(&other.depths(output));

        figures.seconds[0] += best_time(|| drop(black_box(batch.allocate_with_spills(&bodies[0]))));
        figures.seconds[1] += best_time(|| {
            black_box(
                regalloc2::run_with_ctx(&other, &environment, &options, &mut context).is_ok(),
            );
        });
        figures.seconds[2] +=
            best_time(|| drop(black_box(allocator.allocate_with_spills(&bodies[0]))));
    }
    figures
}

/// How many times as long a function takes with ten times the instructions.
///
/// Both sizes get as many instructions in all, in one style, and take turns. So no function is
/// run twice in a row, which would favour the one that fits the caches and the branch predictor.
fn growth(machine: &Machine, size: usize, is_batched: bool) -> f64 {
    let allocator = Allocator::new(&machine.table);
    let mut batch = allocator.batch();
    let mut allocate = |body: &Body| {
        if is_batched {
            batch.allocate_with_spills(body)
        } else {
            allocator.allocate_with_spills(body)
        }
    };
    let (mut seconds, mut instructions) = ([0.0; 2], [0.0; 2]);
    for seed in 0..4 {
        let random = &mut Rng::with_seed(seed);
        let style = Style::new(random);
        let suites = [0, 1].map(|index| {
            let size = [size, 10 * size][index];
            let bodies = (0..GROWING_TOTAL / size).map(|_| {
                let function = workload::function_like(style, random, size);
                let lengths = function.blocks.iter().map(|block| block.instructions.len());
                instructions[index] += as_float(lengths.sum());
                ours::body(machine, &function, true)
            });
            bodies.collect::<Vec<_>>()
        });
        let mut best = [f64::INFINITY; 2];
        for index in [0, 1].repeat(REPEATS) {
            let start = ThreadTime::now();
            suites[index].iter().for_each(|body| drop(black_box(allocate(body))));
            best[index] = best[index].min(start.elapsed().as_secs_f64());
        }
        seconds = [0, 1].map(|index| seconds[index] + best[index]);
    }
    // A function ends only with a whole statement, so short ones overshoot their size.
    10.0 * (seconds[1] / instructions[1]) / (seconds[0] / instructions[0])
}

fn as_float(count: usize) -> f64 {
    f64::from(u32::try_from(count).expect("workloads are small"))
}

fn weigh(depths: &[u32]) -> f64 {
    depths.iter().map(|&depth| f64::from(10_u32.pow(depth))).sum()
}

fn best_time(mut work: impl FnMut()) -> f64 {
    let times = (0..REPEATS).map(|_| {
        let start = ThreadTime::now();
        work();
        start.elapsed().as_secs_f64()
    });
    times.fold(f64::INFINITY, f64::min)
}

impl Machine {
    fn convention(&self) -> ConventionId {
        self.table.default_convention().unwrap()
    }
}

#[test]
fn edits_stay_close_to_those_of_regalloc2() {
    for machine in machines() {
        let [ssa, plain, theirs] = measure(&machine, 20, 200).edits;
        assert!(
            ssa.max(plain) <= MAX_EDIT_RATIO * theirs,
            "{}: {ssa}, {plain}, {theirs}",
            machine.table.target()
        );
    }
}
