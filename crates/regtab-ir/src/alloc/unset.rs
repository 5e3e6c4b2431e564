//! Warns of a register that the convention wants set, but that no variable stands for.
//!
//! One is the count of a variadic call, as in x86-64's `al`. The other is the copy of a result, as
//! in m68k's `d0`. Setting either takes an instruction, which only the program can supply.

use regtab_core::{ConventionId, RegId, Signature};
use regtab_diagnostics::Diagnostic;
use regtab_regalloc::{Function as _, Holder, InstId, Operand};

use super::code;
use super::lowered::Lowered;
use crate::syntax::{Statement, StatementKind};

pub(super) fn registers(
    lowered: &Lowered<'_>,
    convention: ConventionId,
) -> impl Iterator<Item = Diagnostic> {
    lowered.body.instructions().filter_map(move |at| {
        let statement = lowered.statement(at)?;
        match statement.kind {
            StatementKind::Call { named: Some(_), .. } => count(lowered, convention, at, statement),
            StatementKind::Return(_) => copy(lowered, convention, at, statement),
            _ => None,
        }
    })
}

fn count(
    lowered: &Lowered<'_>,
    convention: ConventionId,
    at: InstId,
    statement: &Statement,
) -> Option<Diagnostic> {
    let call = lowered.table.place_call(convention, Signature::new(&[], &[]).variadic(0)).ok()?;
    let (register, _) = call.register_count().filter(|&(it, _)| !is_passed(lowered, at, it))?;
    let (name, convention) = (lowered.name(register), lowered.table.convention_name(convention));
    let warning = Diagnostic::warning(code::UNSET, format!("nothing sets `{name}` for this call"))
        .at(statement.span, format!("{convention} passes a count in it to a variadic function"))
        .with_help(format!("set `{name}` to the count that `regtab call` gives, and list it last"));
    Some(warning)
}

fn copy(
    lowered: &Lowered<'_>,
    convention: ConventionId,
    at: InstId,
    statement: &Statement,
) -> Option<Diagnostic> {
    let variables = lowered.body.operands(at).filter_map(|operand| match operand {
        Operand::Return(Holder::Variable(variable)) => Some(variable),
        _ => None,
    });
    let types = variables.map(|variable| lowered.value_type(convention, variable));
    let types: Vec<_> = types.collect::<Option<_>>()?;
    let call = lowered.table.place_call(convention, Signature::new(&[], &types)).ok()?;
    let mut copies = call.results().flat_map(|result| result.copies());
    let name = lowered.name(copies.find(|&copy| !is_passed(lowered, at, copy))?);
    let convention = lowered.table.convention_name(convention);
    let warning =
        Diagnostic::warning(code::UNSET, format!("nothing sets `{name}` for this return"))
            .at(statement.span, format!("{convention} returns a copy of the result in it"))
            .with_help(format!("copy the result to `{name}`, and list that last"));
    Some(warning)
}

/// Whether the instruction names `register`, or one around it, as an argument or a result.
fn is_passed(lowered: &Lowered<'_>, at: InstId, register: RegId) -> bool {
    lowered.body.operands(at).any(|operand| match operand {
        Operand::Argument(Holder::Register(named)) | Operand::Return(Holder::Register(named)) => {
            lowered.table.covers(named, register)
        }
        _ => false,
    })
}
