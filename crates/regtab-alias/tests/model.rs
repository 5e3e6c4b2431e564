//! The solver against a naive model that unites single bits, on random systems in random order.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use regtab_alias::{Fault, Part, Slice, Solution, System, Var};

#[test]
fn agrees_with_the_bit_by_bit_model() {
    let config = Config {
        cases: 6000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcomes = std::cell::RefCell::new([0; 5]);
    let result = TestRunner::new(config).run(&problems(), |problem| {
        outcomes.borrow_mut()[check(&problem)] += 1;
        Ok(())
    });
    result.unwrap();
    let outcomes = outcomes.into_inner();
    assert!(outcomes.iter().all(|&count| count >= 50), "an outcome is hardly tried: {outcomes:?}");
}

#[derive(Clone, Debug)]
struct Problem {
    /// Each register's width, and whether it is a basis register.
    registers: Vec<(u32, bool)>,
    equations: Vec<Equation>,
}

#[derive(Clone, Debug)]
struct Equation {
    whole: usize,
    parts: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Term {
    Register(usize),
    Pad(u32),
    Unk,
}

/// Grows a sound system by slicing and joining, then adds and drops equations at random.
fn problems() -> impl Strategy<Value = Problem> {
    let bases = prop::collection::vec(1..=8_u32, 1..5);
    let steps = prop::collection::vec(any::<[u8; 4]>(), 0..9);
    (bases, steps).prop_flat_map(|(bases, steps)| {
        let registers = bases.into_iter().map(|bits| (bits, true)).collect();
        let mut problem = Problem { registers, equations: Vec::new() };
        for step in steps {
            problem.grow(step);
        }
        let Problem { registers, equations } = problem;
        Just(equations)
            .prop_shuffle()
            .prop_map(move |equations| Problem { registers: registers.clone(), equations })
    })
}

impl Problem {
    fn grow(&mut self, [kind, first, second, dice]: [u8; 4]) {
        let [x, y] = [first, second].map(|choice| usize::from(choice) % self.registers.len());
        let (x_bits, y_bits) = (self.registers[x].0, self.registers[y].0);
        let (second, dice) = (u32::from(second), u32::from(dice));
        match kind % 16 {
            0..=4 => {
                let lo = second % x_bits;
                let part = self.alias(1 + dice % (x_bits - lo));
                self.slice(x, lo, part);
            }
            5 | 6 if x != y || dice < 32 => {
                let whole = self.alias(x_bits + y_bits);
                self.equate(whole, &[Term::Register(x), Term::Register(y)]);
            }
            // Known only through its parts, which may leave a gap or overlap.
            7 | 8 if x != y => {
                let bits =
                    (x_bits + y_bits + dice % 8 / 7).saturating_sub(dice % 8 / 6 * (second % 2));
                let whole = self.alias(bits);
                self.slice(whole, 0, x);
                self.slice(whole, bits - y_bits, y);
            }
            9 | 10 if x_bits % 2 == 0 => {
                let half = Term::Register(self.alias(x_bits / 2));
                self.equate(x, &if dice % 2 == 0 { [Term::Unk, half] } else { [half, Term::Unk] });
            }
            11 => {
                let synonym = self.alias(x_bits);
                self.equate(synonym, &[Term::Register(x)]);
            }
            12 if y_bits <= x_bits => self.slice(x, dice % (x_bits - y_bits + 1), y),
            13 if dice < 64 => {
                self.equate(x, &[Term::Unk, Term::Register(y), Term::Pad(1 + dice % 2)]);
            }
            14 if dice < 128 && !self.equations.is_empty() => {
                self.equations.remove(usize::from(first) % self.equations.len());
            }
            _ => {}
        }
    }

    fn alias(&mut self, bits: u32) -> usize {
        self.registers.push((bits, false));
        self.registers.len() - 1
    }

    fn slice(&mut self, whole: usize, lo: u32, part: usize) {
        let above = self.registers[whole].0 - lo - self.registers[part].0;
        self.equate(whole, &[Term::Pad(above), Term::Register(part), Term::Pad(lo)]);
    }

    fn equate(&mut self, whole: usize, parts: &[Term]) {
        self.equations.push(Equation { whole, parts: parts.to_vec() });
    }
}

/// For each bit of each register, a label that equal bits share.
struct Model<'a> {
    problem: &'a Problem,
    labels: Vec<Vec<usize>>,
    malformed: BTreeSet<usize>,
}

impl<'a> Model<'a> {
    fn new(problem: &'a Problem, equations: impl Iterator<Item = usize>) -> Self {
        let mut fresh = 0..;
        let registers = problem.registers.iter();
        let labels = registers.map(|&(bits, _)| fresh.by_ref().take(bits as usize).collect());
        let mut model = Self { problem, labels: labels.collect(), malformed: BTreeSet::new() };
        for index in equations {
            let equation = &problem.equations[index];
            let Some(bits) = model.spelt_out(equation) else {
                model.malformed.insert(index);
                continue;
            };
            for (at, bit) in bits.into_iter().enumerate() {
                let Some((register, bit)) = bit else { continue };
                let (old, new) = (model.labels[register][bit], model.labels[equation.whole][at]);
                model
                    .labels
                    .iter_mut()
                    .flatten()
                    .filter(|label| **label == old)
                    .for_each(|label| *label = new);
            }
        }
        model
    }

    /// The bits of the parts, lowest first, if they are as many as the whole's.
    fn spelt_out(&self, equation: &Equation) -> Option<Vec<Option<(usize, usize)>>> {
        let width = |term| match term {
            Term::Register(register) => Some(self.labels[register].len()),
            Term::Pad(bits) => Some(bits as usize),
            Term::Unk => None,
        };
        let widths: BTreeSet<_> = equation.parts.iter().copied().filter_map(width).collect();
        if equation.parts.contains(&Term::Unk) && widths.len() > 1 {
            return None;
        }
        let mut bits = Vec::new();
        for &term in equation.parts.iter().rev() {
            bits.extend((0..width(term).or(widths.first().copied())?).map(|bit| match term {
                Term::Register(register) => Some((register, bit)),
                _ => None,
            }));
        }
        (bits.len() == self.labels[equation.whole].len()).then_some(bits)
    }

    /// The basis bits that carry a label.
    fn storage(&self, label: usize) -> Vec<(usize, usize)> {
        let bases = (0..self.labels.len()).filter(|&register| self.problem.registers[register].1);
        let bits = bases.flat_map(|base| (0..self.labels[base].len()).map(move |bit| (base, bit)));
        bits.filter(|&(base, bit)| self.labels[base][bit] == label).collect()
    }

    fn is_solvable(&self) -> bool {
        let distinct = |bits: &Vec<usize>| bits.iter().collect::<BTreeSet<_>>().len() == bits.len();
        self.malformed.is_empty()
            && self.labels.iter().all(distinct)
            && self.labels.iter().flatten().all(|&label| self.storage(label).len() == 1)
    }

    fn lowest(&self, slice: Slice) -> usize {
        self.labels[slice.register.index()][slice.lo as usize]
    }

    fn labels_of(&self, slice: Slice) -> &[usize] {
        &self.labels[slice.register.index()][slice.lo as usize..=slice.hi as usize]
    }
}

/// Compares solver and model, and gives the kind of outcome as an index.
fn check(problem: &Problem) -> usize {
    let mut system = System::new();
    let add = |&(bits, basis)| if basis { system.add_basis(bits) } else { system.add_alias(bits) };
    let vars: Vec<_> = problem.registers.iter().map(add).collect();
    for Equation { whole, parts } in &problem.equations {
        let part = |&term| match term {
            Term::Register(register) => Part::Register(vars[register]),
            Term::Pad(bits) => Part::Pad(bits),
            Term::Unk => Part::Unk,
        };
        system.add_equation(vars[*whole], &parts.iter().map(part).collect::<Vec<_>>());
    }
    let model = Model::new(problem, 0..problem.equations.len());
    let result = system.solve();
    assert_eq!(result.is_ok(), model.is_solvable(), "{result:?}");
    match result {
        Ok(solution) => {
            check_solution(&model, &solution, &vars);
            0
        }
        Err(faults) => faults.iter().map(|fault| check_fault(&model, fault)).max().unwrap(),
    }
}

fn check_solution(model: &Model<'_>, solution: &Solution, vars: &[Var]) {
    let mut cuts = BTreeSet::new();
    for &var in vars {
        let mut expected: Vec<Slice> = Vec::new();
        for &label in model.labels[var.index()].iter().rev() {
            let (base, bit) = model.storage(label)[0];
            let bit = u32::try_from(bit).unwrap();
            match expected.last_mut() {
                Some(last) if last.register == vars[base] && last.lo == bit + 1 => last.lo = bit,
                _ => expected.push(Slice { register: vars[base], hi: bit, lo: bit }),
            }
        }
        assert_eq!(solution.origin(var).collect::<Vec<_>>(), expected);
        cuts.extend(expected.iter().flat_map(|s| [(s.register, s.lo), (s.register, s.hi + 1)]));
    }
    let cuts = Vec::from_iter(cuts);
    let units = cuts.array_windows().filter(|[a, b]| a.0 == b.0);
    let units = units.map(|&[(register, lo), (_, end)]| Slice { register, hi: end - 1, lo });
    assert_eq!(solution.units(), units.collect::<Vec<_>>());
}

/// A fault must be true, and its chain alone must be enough to cause it.
fn check_fault(model: &Model<'_>, fault: &Fault) -> usize {
    match fault {
        Fault::Width { equation, .. } | Fault::UnequalParts { equation } => {
            assert!(model.malformed.contains(&equation.index()));
            1
        }
        Fault::Unplaced(aliases) => {
            for alias in aliases {
                for (bit, &label) in (0..).zip(&model.labels[alias.register.index()]) {
                    let reported = alias.gaps.iter().any(|gap| gap.contains(&bit));
                    assert_eq!(reported, model.storage(label).is_empty());
                }
            }
            2
        }
        Fault::Merged { first, second, chain } | Fault::Repeated { first, second, chain, .. } => {
            assert_ne!(first, second);
            assert_eq!(model.labels_of(*first), model.labels_of(*second));
            let only_chain = Model::new(model.problem, chain.iter().map(|id| id.index()));
            assert_eq!(only_chain.lowest(*first), only_chain.lowest(*second));
            let in_basis = model.problem.registers[first.register.index()].1;
            assert_eq!(in_basis, matches!(fault, Fault::Merged { .. }));
            if in_basis { 3 } else { 4 }
        }
        _ => panic!("unexpected {fault:?}"),
    }
}
