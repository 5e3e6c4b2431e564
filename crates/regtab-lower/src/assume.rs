//! Assumed values of selectors, given by name.

use regtab_core::{RegId, Table};
use regtab_diagnostics::Diagnostic;
use regtab_table::AssumeError;

use crate::{Item, Target, codes};

/// The target in which the registers of these names have these values.
pub(crate) fn apply(target: &mut Target, assumed: &[(String, u64)]) -> Result<(), Diagnostic> {
    if assumed.is_empty() {
        return Ok(());
    }
    let table = target.table();
    let unknown = |name: &str| {
        let message = format!("cannot assume `{name}`: `{}` has no such register", table.target());
        Diagnostic::error(codes::BAD_ASSUMPTION, message)
            .suggest(name, table.registers().map(|reg| table.name(reg)))
            .with_help(selectors(&table))
    };
    let find = |(name, value): &(String, u64)| {
        table.register_named(name).map(|reg| (reg, *value)).ok_or_else(|| unknown(name))
    };
    let values = assumed.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    let owned = target.owned().assume(&values).map_err(|error| explain(target, error))?;
    target.replace_table(owned, values);
    Ok(())
}

fn explain(target: &Target, error: AssumeError) -> Diagnostic {
    let table = target.table();
    let refusal = |reg: RegId, reason: String| {
        let message = format!("cannot assume `{}`: {reason}", table.name(reg));
        Diagnostic::error(codes::BAD_ASSUMPTION, message)
            .at(target.declaration(Item::Register(reg)).span, "")
    };
    match error {
        AssumeError::NoFixedPlace(reg) => {
            refusal(reg, "it has no fixed place".to_owned()).with_help(selectors(&table))
        }
        AssumeError::SelectsNothing(reg) => {
            refusal(reg, "it selects nothing".to_owned()).with_help(selectors(&table))
        }
        AssumeError::Impossible(reg, value) if value.unbounded_shr(table.bits(reg)) != 0 => {
            refusal(reg, format!("{value:#x} does not fit in its {} bits", table.bits(reg)))
        }
        AssumeError::Impossible(reg, value) => {
            refusal(reg, format!("its constant bits differ from those of {value:#x}"))
        }
        AssumeError::Contradiction(first, second) if first == second => {
            refusal(second, "it is given two values".to_owned())
        }
        AssumeError::Contradiction(first, second) => {
            refusal(second, format!("the value of `{}` says otherwise", table.name(first)))
        }
        AssumeError::BreaksRules(convention) => {
            let name = table.convention_name(convention);
            let message = format!("the rules of `{name}` do not hold under these assumptions");
            Diagnostic::error(codes::BAD_ASSUMPTION, message)
                .at(target.declaration(Item::Convention(convention)).span, "")
                .with_help(
                    "an assumed register is as wide as its choice, and those of one rule must be \
                     equally wide; give registers whose widths vary a rule each",
                )
        }
        other => Diagnostic::error(codes::TOO_LARGE, other.to_string())
            .with_help(codes::RAISE_SOLVER_LIMIT),
    }
}

/// Says what can be assumed. A selector with no name is reached through its basis registers.
fn selectors(table: &Table<'_>) -> String {
    const MOST_SHOWN: usize = 12;
    let mut registers = Vec::new();
    for selector in table.selectors() {
        match selector.register() {
            Some(reg) => registers.push(reg),
            None => registers.extend(selector.parts().filter_map(|part| match part {
                regtab_core::Part::Bits(slice) => Some(slice.register),
                _ => None,
            })),
        }
    }
    registers.sort_unstable();
    registers.dedup();
    let names: Vec<_> = registers.iter().take(MOST_SHOWN).map(|&reg| table.name(reg)).collect();
    match registers.len() {
        0 => "this target has no selectors".to_owned(),
        1..=MOST_SHOWN => format!("the selectors are in {}", names.join(", ")),
        _ => format!("the selectors are in {} and others", names.join(", ")),
    }
}
