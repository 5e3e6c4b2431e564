//! Reads a part of a variable, such as `v[7:0]`, and the constraints on one.

use regtab_core::{ClassId, RegId, Table};
use regtab_diagnostics::Diagnostic;
use regtab_regalloc::{BitRange, Operand, VarId};

use super::code;
use crate::syntax::{Name, split_bits};

/// The variable's name, and the bits after it if they are a sound range.
pub(super) fn split(name: &str) -> (&str, Option<BitRange>) {
    let (stem, bits) = split_bits(name);
    let ends = bits.and_then(|[hi, lo]| hi.parse().ok().zip(lo.parse().ok()));
    (stem, ends.filter(|(hi, lo)| hi >= lo).map(|(hi, lo)| BitRange::new(hi, lo)))
}

/// The bits that `name` takes of a variable of `class`. Some member must have them as a register.
pub(super) fn bits(table: Table<'_>, name: &Name, class: ClassId) -> Result<BitRange, Diagnostic> {
    let (stem, bits) = split(&name.text);
    let width = table.members(class).map(|member| table.bits(member)).max().unwrap_or(0);
    let Some(bits) = bits.filter(|bits| bits.hi() < width) else {
        let message = format!("`{}` is not a range of the {width} bits of `{stem}`", name.text);
        let help = format!(
            "they are numbered from {} down to 0, and the highest comes first",
            width.saturating_sub(1)
        );
        return Err(Diagnostic::error(crate::code::BAD_BITS, message)
            .at(name.span, "")
            .with_help(help));
    };
    if table.members(class).any(|member| bits.register_in(&table, member).is_some()) {
        return Ok(bits);
    }
    let mut known: Vec<_> = (table.members(class))
        .flat_map(|whole| table.sub_registers(whole).map(move |part| (part, whole)))
        .filter_map(|(part, whole)| Some((table.bits(part), table.offset_in(part, whole)?)))
        .filter(|&(width, _)| width > 0)
        .collect();
    known.sort_unstable();
    known.dedup();
    let known: Vec<_> =
        known.iter().map(|(width, lo)| format!("`{stem}[{}:{lo}]`", lo + width - 1)).collect();
    let class = table.class_name(class);
    let error =
        Diagnostic::error(code::NO_SUCH_PART, format!("`{}` cannot be a register", name.text))
            .at(name.span, format!("no member of {class} has a name for these bits"));
    Err(error.with_help(if known.is_empty() {
        format!("use `{stem}` whole")
    } else {
        format!("these parts can: {}", known.join(", "))
    }))
}

/// The limit on `variable` that puts `bits` of it in one of `registers`.
pub(super) fn limit(
    table: Table<'_>,
    (variable, class): (VarId, ClassId),
    bits: BitRange,
    registers: &[RegId],
) -> Operand {
    let suits = |&whole: &RegId| {
        bits.register_in(&table, whole).is_some_and(|part| registers.contains(&part))
    };
    let wholes: Vec<_> = table.members(class).filter(suits).collect();
    match wholes[..] {
        [only] => Operand::Fix(variable, only),
        _ => Operand::OneOf(variable, wholes),
    }
}

/// The name of the register that `name` stands for, when its variable has `whole`.
pub(super) fn spelling<'a>(table: Table<'a>, name: &str, whole: RegId) -> &'a str {
    table.name(split(name).1.and_then(|bits| bits.register_in(&table, whole)).unwrap_or(whole))
}
