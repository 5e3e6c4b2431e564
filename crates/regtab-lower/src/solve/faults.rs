//! The solver's faults as diagnostics, with their equations, at the user's lines.

use std::ops::Range;

use regtab_alias::{EquationId, Fault, Slice, Unplaced, Var};
use regtab_diagnostics::{Diagnostic, Span};

use super::Context;
use crate::codes;
use crate::model::{Description, Equation, Form, Locate, Part, Register};

/// How many equations, parts or ranges one message shows.
const MOST_SHOWN: usize = 8;

pub(super) fn explain(context: Context<'_>, faults: &[Fault]) -> Vec<Diagnostic> {
    let Context { description, locate } = context;
    let mut equations_of = vec![Vec::new(); description.registers.len()];
    for equation in &description.equations {
        for reg in equation.registers() {
            equations_of[reg.index()].push(equation);
        }
    }
    let explainer = Explainer { description, locate, equations_of };
    faults.iter().filter_map(|fault| explainer.explain(fault)).collect()
}

struct Explainer<'a> {
    description: &'a Description,
    locate: &'a dyn Locate,
    /// The equations in which each register stands.
    equations_of: Vec<Vec<&'a Equation>>,
}

impl Explainer<'_> {
    fn explain(&self, fault: &Fault) -> Option<Diagnostic> {
        Some(match fault {
            Fault::Width { equation, parts } => self.width(self.sound(*equation)?, *parts),
            Fault::UnequalParts { equation } => self.unequal(self.sound(*equation)?),
            Fault::Unplaced(group) => self.unplaced(group)?,
            Fault::Merged { first, second, chain } => self.merged(*first, *second, chain),
            Fault::Repeated { first, second, storage, chain } => {
                let (alias, storage) = (self.register(first.register).def(), self.bits(*storage));
                let [first, second] = [first, second].map(|place| range(&(place.lo..place.hi + 1)));
                let message =
                    format!("`{alias}` holds `{storage}` twice: at {second} and at {first}");
                self.with_chain(Diagnostic::error(codes::BIT_HELD_TWICE, message), chain)
                    .with_help("a write through such an alias would have two values for one bit")
            }
            Fault::OutOfSteps { equation } => {
                let error = Diagnostic::error(
                    codes::TOO_LARGE,
                    "solving the equations takes too many steps",
                );
                self.blame(error, self.equation(*equation), "the limit was reached here".to_owned())
                    .with_help(codes::RAISE_SOLVER_LIMIT)
            }
            _ => Diagnostic::error(codes::TOO_LARGE, "the equations have no solution"),
        })
    }

    fn width(&self, equation: &Equation, parts: u64) -> Diagnostic {
        let whole = self.description.register(equation.whole);
        let (name, bits) = (whole.def(), count(whole.bits.into(), "bit"));
        let Form::Join(joined) = &equation.form else {
            let message = format!("`{name}` has {bits}, so it has no bit {}", parts - 1);
            return self.blame(
                Diagnostic::error(codes::BAD_SLICE, message),
                equation,
                self.show(equation),
            );
        };
        let message = format!("`{name}` has {bits}, but its parts add up to {parts}");
        let error = Diagnostic::error(codes::WIDTHS_DIFFER, message);
        let error = self.blame(error, equation, self.show_widths(equation));
        if joined.contains(&Part::Unk) {
            return error
                .with_help("`Unk` is as wide as each part beside it; write `Pad<n>` for n bits");
        }
        match u64::from(whole.bits).checked_sub(parts) {
            Some(missing) => {
                error.with_help(format!("write `Pad<{missing}>` for bits with no name"))
            }
            None => error,
        }
    }

    fn unequal(&self, equation: &Equation) -> Diagnostic {
        let error = Diagnostic::error(
            codes::UNEQUAL_PARTS,
            "`Unk` stands beside parts of different widths",
        );
        self.blame(error, equation, self.show_widths(equation))
            .with_help("`Unk` is as wide as each part beside it; write `Pad<n>` for n bits")
    }

    /// Blames one alias of the group, best one that lacks an equation of its own.
    fn unplaced(&self, group: &[Unplaced]) -> Option<Diagnostic> {
        let is_derived = |var: Var| {
            let defines = |equation: &&Equation| {
                equation.defines.is_some_and(|reg| reg.index() == var.index())
            };
            self.equations_of[var.index()].iter().any(defines)
        };
        let rank = |alias: &&Unplaced| {
            let register = self.register(alias.register);
            let span = register.declaration.span;
            (self.is_embedded(span), is_derived(alias.register), u32::MAX - register.bits)
        };
        let Unplaced { register: var, gaps, .. } = group.iter().min_by_key(rank)?;
        let register = self.register(*var);
        let (name, gaps) = (register.def(), listed(gaps.iter().rev().map(range)));
        let message = format!("the equations do not place {gaps} of `{name}`");
        let mut error = self.locate.at_record(
            Diagnostic::error(codes::UNPLACED_BITS, message),
            register.record,
            format!("`{name}` is an alias, so it has no storage of its own"),
        );
        for equation in self.equations_of[var.index()].iter().take(MOST_SHOWN) {
            error = error.at(self.span(equation), self.show(equation));
        }
        let others = group.iter().filter(|other| other.register != *var);
        let others =
            listed(others.map(|other| format!("`{}`", self.register(other.register).def())));
        let error = error.with_help("tie those bits to a `Register`, or declare this as one");
        Some(if others.is_empty() {
            error
        } else {
            error.with_help(format!("bits of {others} are left unplaced with them"))
        })
    }

    fn merged(&self, first: Slice, second: Slice, chain: &[EquationId]) -> Diagnostic {
        let is_derived =
            |[slice, _]: &[Slice; 2]| self.register(slice.register).derivation.is_some();
        if let Some([derived, other]) =
            [[first, second], [second, first]].into_iter().find(is_derived)
        {
            let (derived, other) = (self.bits(derived), self.bits(other));
            let message =
                format!("`{derived}` has a place already, but the equations make it `{other}`");
            return self
                .with_chain(Diagnostic::error(codes::MERGED_STORAGE, message), chain)
                .with_help("only aliases can lie in a selected or masked register");
        }
        let message = format!(
            "`{}` and `{}` are separate storage, but the equations make them the same",
            self.bits(first),
            self.bits(second)
        );
        let error = self.with_chain(Diagnostic::error(codes::MERGED_STORAGE, message), chain);
        if first.register == second.register {
            return error;
        }
        let both = [second, first].map(|slice| self.register(slice.register));
        let [a, b] = both.map(|each| (self.is_embedded(each.declaration.span), each.bits));
        let likely = both[usize::from(a > b)];
        let (name, bits) = (likely.def(), likely.bits);
        error.with_help(format!(
            "if `{name}` has no storage of its own, declare it as `Alias<{bits}>`"
        ))
    }

    /// Labels a chain of equations. The cause is taken to be the user's latest.
    fn with_chain(&self, mut error: Diagnostic, chain: &[EquationId]) -> Diagnostic {
        // A loop makes a run of steps from one line, and they get one label.
        let steps: Vec<_> = (1..)
            .zip(chain)
            .map(|(number, &id)| (number, id, self.span(self.equation(id))))
            .collect();
        let runs: Vec<_> = steps.chunk_by(|a, b| a.2 == b.2).collect();
        let latest =
            |run: usize| runs[run].iter().map(|&(_, id, span)| (!self.is_embedded(span), id)).max();
        let cause = (0..runs.len()).max_by_key(|&run| latest(run));
        let is_shown = |run: usize| run < MOST_SHOWN / 2 || run + MOST_SHOWN / 2 >= runs.len();
        let others = (0..runs.len()).filter(|&run| Some(run) != cause && is_shown(run));
        for run in cause.into_iter().chain(others) {
            let ((from, first, span), (to, last, _)) =
                (runs[run][0], runs[run][runs[run].len() - 1]);
            let [first, last] = [first, last].map(|id| self.equation(id));
            let (total, shown) = (chain.len(), self.show(first));
            let label = match to - from {
                0 if total == 1 => shown,
                0 => format!("step {from} of {total}: {shown}"),
                _ => {
                    format!("steps {from} to {to} of {total}: from {shown} to {}", self.show(last))
                }
            };
            error = if Some(run) == cause && from == to {
                self.blame(error, first, label)
            } else {
                error.at(span, label)
            };
        }
        error
    }

    fn blame(&self, error: Diagnostic, equation: &Equation, label: String) -> Diagnostic {
        self.locate.at_record(error, equation.record, label)
    }

    fn span(&self, equation: &Equation) -> Span {
        self.locate.span(equation.record)
    }

    /// An equation in short, as `AX = [AH, AL]`. Loops and classes make many from one line.
    fn show(&self, equation: &Equation) -> String {
        self.show_parts(equation, |register| register.def().to_owned())
    }

    fn show_widths(&self, equation: &Equation) -> String {
        self.show_parts(equation, |register| format!("{} ({})", register.def(), register.bits))
    }

    fn show_parts(&self, equation: &Equation, name: impl Fn(&Register) -> String) -> String {
        let whole = name(self.description.register(equation.whole));
        match &equation.form {
            Form::Slice { part, lo } => {
                let part = self.description.register(*part);
                format!(
                    "{} = {whole}[{}:{lo}]",
                    name(part),
                    u64::from(*lo) + u64::from(part.bits) - 1
                )
            }
            Form::Join(parts) => {
                let parts = parts.iter().map(|part| match *part {
                    Part::Register(reg) => name(self.description.register(reg)),
                    Part::Pad(bits) => format!("Pad<{bits}>"),
                    Part::Unk => "Unk".to_owned(),
                });
                format!("{whole} = [{}]", listed(parts))
            }
        }
    }

    fn bits(&self, slice: Slice) -> String {
        format!("{}[{}:{}]", self.register(slice.register).def(), slice.hi, slice.lo)
    }

    /// The equation, unless one of its widths has already been refused.
    fn sound(&self, id: EquationId) -> Option<&Equation> {
        let equation = self.equation(id);
        let bad_pad = matches!(&equation.form, Form::Join(parts) if parts.contains(&Part::REFUSED));
        let bad_register = equation.registers().any(|reg| self.description.register(reg).bits == 0);
        (!bad_pad && !bad_register).then_some(equation)
    }

    fn equation(&self, id: EquationId) -> &Equation {
        &self.description.equations[id.index()]
    }

    fn register(&self, var: Var) -> &Register {
        &self.description.registers[var.index()]
    }

    fn is_embedded(&self, span: Span) -> bool {
        self.locate.is_embedded(span)
    }
}

fn range(bits: &Range<u32>) -> String {
    match bits.len() {
        1 => format!("bit {}", bits.start),
        _ => format!("bits {}:{}", bits.end - 1, bits.start),
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few items, with commas between.
fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(MOST_SHOWN).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
