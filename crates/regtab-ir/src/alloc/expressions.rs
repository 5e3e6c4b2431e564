//! Refuses an argument that is an expression if it may go on the stack.
//!
//! An expression has no type, so the bytes that it would take there cannot be counted.

use regtab_core::{ConventionId, Signature, ValueType};
use regtab_diagnostics::Diagnostic;
use regtab_regalloc::{Function as _, Holder, InstId, Operand};

use super::code;
use super::lowered::Lowered;
use crate::syntax::{Expr, StatementKind};

/// The error about the first call whose bytes of stack depend on an expression.
pub(super) fn on_the_stack(lowered: &Lowered<'_>, convention: ConventionId) -> Option<Diagnostic> {
    lowered.body.instructions().find_map(|at| {
        let statement = lowered.statement(at)?;
        let StatementKind::Call { arguments, named, .. } = &statement.kind else { return None };
        let (index, ty) = first_on_the_stack(lowered, convention, at, arguments, *named)?;
        let (number, ty) = (index + 1, ty.name());
        let message = format!("the stack that argument {number} needs is not known");
        let error = Diagnostic::error(code::UNKNOWN_PLACE, message)
            .at(statement.span, format!("it has no class, and as `{ty}` it would need some"))
            .with_help(format!("put argument {number} in a variable of its own"));
        Some(error)
    })
}

/// The index of such an argument, and a type with which it needs the stack.
fn first_on_the_stack(
    lowered: &Lowered<'_>,
    convention: ConventionId,
    at: InstId,
    arguments: &[Expr],
    named: Option<usize>,
) -> Option<(usize, ValueType)> {
    let (table, body) = (lowered.table, &lowered.body);
    let first = arguments.iter().position(|each| each.as_name().is_none())?;
    let mut holders = body.operands(at).filter_map(|operand| match operand {
        Operand::Argument(holder) => Some(holder),
        _ => None,
    });
    let type_of = |holder| match holder {
        Holder::Register(register) => {
            let passes = table.arguments(convention).any(|each| table.overlaps(each, register));
            table.implied_type_of(convention, register).filter(|_| passes)
        }
        _ => holder.variable().and_then(|variable| lowered.value_type(convention, variable)),
    };
    let known: Vec<_> = arguments
        .iter()
        .map(|each| each.as_name().and_then(|_| type_of(holders.next()?)))
        .collect();
    let pointer_bits = table.place_call(convention, Signature::new(&[], &[])).ok()?.pointer_bits();

    // The bytes of stack for the arguments that have types, and whether the last one lies there.
    let place = |types: &[Option<ValueType>]| {
        let given: Vec<_> = types.iter().flatten().copied().collect();
        let named = named.map(|named| types.iter().take(named).flatten().count());
        let signature = Signature::new(&given, &[]);
        let signature = named.map_or(signature, |named| signature.variadic(named));
        let call = table.place_call(convention, signature).ok()?;
        Some((call.stack_bytes(), call.arguments().last().is_some_and(|it| it.stack().is_some())))
    };
    let counted = place(&known)?.0;
    // Where a value goes may depend on the first, so that one takes each of its types in turn.
    possible_types(&arguments[first], pointer_bits).into_iter().find_map(|leading| {
        let mut types = known.clone();
        for (index, argument) in arguments.iter().enumerate().skip(first) {
            let possible = match argument.as_name() {
                Some(_) => continue,
                None if index == first => vec![leading],
                None => possible_types(argument, pointer_bits),
            };
            let mut widest = None;
            for ty in possible {
                types[index] = Some(ty);
                match place(&types[..=index]) {
                    Some((bytes, is_there)) if is_there || bytes > counted => {
                        return Some((index, ty));
                    }
                    Some(_) => widest = Some(ty),
                    None => {}
                }
            }
            types[index] = Some(widest?);
        }
        None
    })
}

/// The widest integer comes last. A whole number is no wider than a pointer, unless it has to be.
fn possible_types(argument: &Expr, pointer_bits: u32) -> Vec<ValueType> {
    use ValueType::{F32, F64, I8, I16, I32, I64};

    let Some(value) = argument.as_integer() else { return vec![F32, F64, I8, I16, I32, I64] };
    let needed = (u64::BITS - value.leading_zeros()).next_power_of_two();
    let widths = needed..=needed.max(pointer_bits);
    let fits = |ty: &ValueType| ty.bits().is_some_and(|bits| widths.contains(&bits));
    [I8, I16, I32, I64].into_iter().filter(fits).collect()
}
