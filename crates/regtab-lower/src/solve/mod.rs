//! From a description in any vocabulary to its table.
//!
//! The equations are solved as if each selected, masked or literal register had storage of its
//! own. `compose` then puts what those registers really are in its place.

mod cases;
mod compose;
mod constants;
mod draft;
mod equations;
mod faults;
mod resets;
#[cfg(test)]
mod tests;

use regtab_core::{RegId, Slice};
use regtab_diagnostics::Diagnostic;
use regtab_table::OwnedTable;
use regtab_table::calls::MAX_PASSING_REGISTERS;
use regtab_table::draft::{Fault, MAX_NESTING};

use self::compose::Composer;
use self::equations::Solved;
use crate::codes;
use crate::model::{Description, Locate};

/// A description, and the way to point at its records.
#[derive(Clone, Copy)]
struct Context<'a> {
    description: &'a Description,
    locate: &'a dyn Locate,
}

/// The errors may be none, if all that is wrong follows from registers of no bits.
pub(crate) fn solve(
    description: &Description,
    locate: &dyn Locate,
    max_steps: u64,
) -> Result<OwnedTable, Vec<Diagnostic>> {
    let context = Context { description, locate };
    let solved = Solved::new(context, max_steps)?;
    let composed = Composer::new(context, &solved, max_steps).compose()?;
    let mut draft = draft::draft(description, &solved, &composed);

    let mut errors = Vec::new();
    constants::fix(context, &solved, &composed, &mut draft, &mut errors);
    cases::check(context, &composed, &mut draft, &mut errors)?;
    resets::set(context, &composed, &mut draft, &mut errors);
    match draft.build(max_steps) {
        Ok(table) if errors.is_empty() => return Ok(table),
        Ok(_) => {}
        Err(faults) => errors.extend(faults.into_iter().filter_map(|fault| context.explain(fault))),
    }
    Err(errors)
}

impl<'a> Context<'a> {
    /// What messages call a register.
    fn def(self, reg: RegId) -> &'a str {
        self.description.register(reg).def()
    }

    /// An error whose cause is a register's record.
    fn error_at(self, reg: RegId, code: &'static str, message: String, label: &str) -> Diagnostic {
        let record = self.description.register(reg).record;
        self.locate.at_record(Diagnostic::error(code, message), record, label.to_owned())
    }

    fn explain(self, fault: Fault) -> Option<Diagnostic> {
        Some(match fault {
            Fault::TooManyBits(bits) => {
                let message = format!("the registers hold {bits} bits together, which is too many");
                Diagnostic::error(codes::TOO_LARGE, message)
                    .at(self.description.target.declaration.span, "")
            }
            Fault::OutOfSteps(reg) => {
                let message = "following the selections takes too many steps".to_owned();
                self.error_at(reg, codes::TOO_LARGE, message, "the limit was reached here")
                    .with_help(codes::RAISE_SOLVER_LIMIT)
            }
            Fault::TooDeep(reg) => {
                let message = format!("`{}` depends on too many selectors", self.def(reg));
                self.error_at(reg, codes::TOO_LARGE, message, "")
                    .with_help(format!("selections may nest {MAX_NESTING} deep"))
            }
            Fault::HeldTwice { register, storage: Slice { register: basis, hi, lo } } => {
                let (alias, basis) = (self.def(register), self.def(basis));
                let message = format!("`{alias}` can hold `{basis}[{hi}:{lo}]` twice");
                self.error_at(register, codes::BIT_HELD_TWICE, message, "")
                    .with_help("a write through such an alias would have two values for one bit")
            }
            Fault::TooManyPassingRegisters(convention) => {
                let named = &self.description.conventions[convention.index()].named;
                let message = format!("the rules of `{}` name too many registers", named.name);
                Diagnostic::error(codes::TOO_LARGE, message).at(named.declaration.span, "").with_help(
                    format!("those for arguments, and those for results, may name {MAX_PASSING_REGISTERS} that do not overlap"),
                )
            }
            Fault::NotCovering { register, covering } => self.uncovered(register, covering)?,
        })
    }

    fn uncovered(self, register: RegId, covering: RegId) -> Option<Diagnostic> {
        let [inner, outer] = [register, covering].map(|reg| self.description.register(reg));
        if outer.bits == 0 {
            return None;
        }
        let message = format!("`{}` does not cover `{}`", outer.def(), inner.def());
        let label =
            format!("a write to `{}` is said to change the rest of `{}`", inner.def(), outer.def());
        let error = Diagnostic::error(codes::NOT_COVERING, message);
        let error = self.locate.at_field(error, inner.record, "OnWrite", label);
        Some(error.with_help("name a register that holds every bit of the one that is written"))
    }
}
