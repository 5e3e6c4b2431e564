//! Large systems are solved within a number of steps that is linear in their size.

use regtab_alias::{Fault, Part, Slice, Solution, System, Var};

const N: u32 = 10_000;

fn solve(system: &System) -> Solution {
    system.solve_within(8 * u64::from(N)).unwrap()
}

fn aliases(system: &mut System, bits: impl Fn(u32) -> u32) -> Vec<Var> {
    (0..N).map(|index| system.add_alias(bits(index))).collect()
}

/// A register of `N` bits, and an alias for each bit.
fn single_bits(system: &mut System) -> (Var, Vec<Var>) {
    let (base, bits) = (system.add_basis(N), aliases(system, |_| 1));
    for (lo, &bit) in (0..).zip(&bits) {
        system.add_slice(base, lo, bit);
    }
    (base, bits)
}

#[test]
fn a_chain_of_synonyms_for_many_pieces() {
    let mut system = System::new();
    let (base, bits) = single_bits(&mut system);
    let chain = aliases(&mut system, |_| N);
    for pair in chain.windows(2).rev() {
        system.add_slice(pair[0], 0, pair[1]);
    }
    system.add_equation(chain[0], &bits.into_iter().rev().map(Part::Register).collect::<Vec<_>>());
    let whole = Slice { register: base, hi: N - 1, lo: 0 };
    assert!(solve(&system).origin(chain[chain.len() - 1]).eq([whole]));
}

#[test]
fn aliases_that_each_add_a_bit_to_the_last_stated_backwards() {
    let mut system = System::new();
    let (base, bits) = single_bits(&mut system);
    let chain = aliases(&mut system, |index| index + 1);
    for index in (1..chain.len()).rev() {
        system.add_equation(chain[index], &[bits[index], chain[index - 1]].map(Part::Register));
    }
    system.add_slice(chain[0], 0, bits[0]);
    assert!(solve(&system).origin(chain[99]).eq([Slice { register: base, hi: 99, lo: 0 }]));
}

#[test]
fn aliases_that_each_add_a_basis_register_to_the_last() {
    let mut system = System::new();
    let mut last = system.add_basis(8);
    for count in 2..=N {
        let (next, whole) = (system.add_basis(8), system.add_alias(8 * count));
        system.add_equation(whole, &[next, last].map(Part::Register));
        last = whole;
    }
    assert_eq!(solve(&system).origin(last).count(), N as usize);
}

#[test]
fn width_costs_nothing() {
    let mut system = System::new();
    let (base, top) = (system.add_basis(u32::MAX), system.add_alias(u32::MAX - 1));
    system.add_slice(base, 1, top);
    let solution = system.solve_within(1).unwrap();
    assert!(solution.origin(top).eq([Slice { register: base, hi: u32::MAX - 1, lo: 1 }]));
}

#[test]
fn an_alias_that_feeds_itself_is_stopped_at_once() {
    let mut system = System::new();
    let base = system.add_basis(1);
    let (wide, most) = (system.add_alias(1 << 30), system.add_alias((1 << 30) - 1));
    system.add_slice(wide, 0, base);
    system.add_slice(wide, 0, most);
    system.add_slice(wide, 1, most);
    assert!(matches!(system.solve_within(100).unwrap_err()[..], [Fault::Repeated { .. }]));
}

#[test]
fn running_out_of_steps_is_a_fault() {
    let mut system = System::new();
    single_bits(&mut system);
    assert!(matches!(system.solve_within(100).unwrap_err()[..], [Fault::OutOfSteps { .. }]));
}
