//! Random programs on random graphs, run on a `State` and in SSA form.

mod economy;
mod program;
mod run;

use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use regtab_core::Table;
use regtab_lower::Reader;

#[test]
fn x86_64() {
    check_shipped("x86_64");
}

#[test]
fn aarch64() {
    check_shipped("aarch64");
}

#[test]
fn arm() {
    check_shipped("arm");
}

#[test]
fn avr() {
    check_shipped("avr");
}

#[test]
fn m68k() {
    check_shipped("m68k");
}

#[test]
fn awkward_shapes() {
    check(Reader::new().target_from_text("odd.td", include_str!("odd.td")).unwrap().table());
}

fn check_shipped(name: &str) {
    check(Reader::new().target(name).unwrap().table());
}

/// `PROPTEST_CASES` asks for a longer run.
fn check(table: Table<'_>) {
    let cases = std::env::var("PROPTEST_CASES").map_or(64, |count| count.parse().unwrap());
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let result = runner.run(&program::arbitrary(table), |program| {
        for built in [program.build_in_order(table), program.build_in_disorder(table)] {
            assert_eq!(built.ssa.verify(), Ok(()));
            economy::check(table, &program, &built);
            for walk in 0..4 {
                run::compare(table, &program, &built, program.seed ^ walk);
            }
        }
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}
