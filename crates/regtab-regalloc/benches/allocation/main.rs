//! How the time of allocation grows with a function, and how long full register files take.
//!
//! A time of `inf` means that the allocator gave up.

#![expect(clippy::print_stdout, reason = "it is a program")]

#[path = "../../tests/random/planted.rs"]
mod planted;
mod structured;

use std::time::Instant;

use fastrand::Rng;
use regtab_core::Table;
use regtab_regalloc::{Allocator, Body, Error, check};
use regtab_targets::{arm, avr, x86_64, z80};

use self::planted::Recipe;
use self::structured::Shape;

const SIZES: [usize; 3] = [25_000, 100_000, 400_000];
const PLANTED: usize = 50;

fn main() {
    let shapes = [
        Shape { table: x86_64::TABLE, classes: &["GR64", "GR32", "GR8"], pressure: 13 },
        Shape { table: arm::TABLE, classes: &["SPR", "DPR_VFP2"], pressure: 16 },
        Shape { table: avr::TABLE, classes: &["GPR8", "GPR16"], pressure: 16 },
        Shape { table: z80::TABLE, classes: &["GR8", "GR16"], pressure: 4 },
    ];
    println!("{:<14}{:>10}{:>10}{:>10}  growth", "seconds", SIZES[0], SIZES[1], SIZES[2]);
    for shape in &shapes {
        let time = |size| seconds(shape.table, &shape.write(size)).unwrap_or(f64::INFINITY);
        let [small, medium, large] = SIZES.map(time);
        let (name, growth) = (shape.table.target(), [medium / small, large / medium]);
        println!("{name:<14}{small:>10.3}{medium:>10.3}{large:>10.3}  {growth:.1?}");
    }

    println!(
        "\n{:<14}{:>10}{:>10}{:>10}{:>10}",
        "full pressure", "variables", "solved", "median s", "worst s"
    );
    for Shape { table, classes, .. } in shapes {
        let mut random = Rng::with_seed(0);
        let (mut times, mut variables) = (Vec::new(), 0);
        for round in 0..PLANTED {
            let (fixed, is_loop) = ([0.0, 0.05, 0.1, 0.2, 0.4][round % 5], round % 2 == 1);
            let planted = Recipe { table, classes, variables: 40, fixed, holes: 0, is_loop }
                .plant(&mut random);
            variables += planted.registers.len();
            times.extend(seconds(table, &planted.body));
        }
        times.sort_by(f64::total_cmp);
        let (name, solved) = (table.target(), format!("{}/{PLANTED}", times.len()));
        let (median, worst) = (times[times.len() / 2], times[times.len() - 1]);
        println!("{name:<14}{:>10}{solved:>10}{median:>10.3}{worst:>10.3}", variables / PLANTED);
    }
}

/// Nothing, if the allocator gives up.
fn seconds(table: Table<'_>, body: &Body) -> Option<f64> {
    let start = Instant::now();
    let result = Allocator::new(&table).allocate(body);
    let seconds = start.elapsed().as_secs_f64();
    if let Err(Error::GaveUp(_)) = result {
        return None;
    }
    check(&table, table.default_convention(), body, result.unwrap().registers()).unwrap();
    Some(seconds)
}
