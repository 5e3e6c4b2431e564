//! A solved table in words, in JSON and in HTML.

pub(crate) mod columns;
pub(crate) mod diagram;
pub(crate) mod history;
pub(crate) mod html;
pub(crate) mod json;
mod layout;
pub(crate) mod text;

use regtab_core::{ConventionId, Placement, RegId, Slice, Table, WriteEffect};

/// Bits of a register, as `rax[15:8]`.
pub(crate) fn slice(table: &Table<'_>, slice: Slice) -> String {
    Slice { register: table.name(slice.register), hi: slice.hi, lo: slice.lo }.to_string()
}

/// A register's bits, or `?`.
pub(crate) fn width(table: &Table<'_>, reg: RegId) -> String {
    if table.bits(reg) == 0 { "?".to_owned() } else { table.bits(reg).to_string() }
}

/// Where a register lies, as `r27[7:0] r26[7:0]`.
pub(crate) fn origin(table: &Table<'_>, reg: RegId) -> String {
    let slices = || table.slices(reg).map(|each| slice(table, each)).collect::<Vec<_>>().join(" ");
    match table.placement(reg) {
        Placement::Unknown => "unknown".to_owned(),
        Placement::Exact if table.is_basis(reg) => "basis".to_owned(),
        Placement::Exact => slices(),
        placement if table.is_basis(reg) => format!("basis ({})", placement.name()),
        placement => format!("{} ({})", slices(), placement.name()),
    }
}

/// What a write does beyond the register, as `zero-extends rax`.
pub(crate) fn write_effect(table: &Table<'_>, reg: RegId) -> Option<String> {
    let effect = table.on_write(reg);
    let verb = match effect {
        WriteEffect::ZeroExtend(_) => "zero-extends",
        WriteEffect::SignExtend(_) => "sign-extends",
        WriteEffect::OneExtend(_) => "one-extends",
        _ => "clobbers",
    };
    Some(format!("{verb} {}", table.name(effect.covering()?)))
}

/// The registers' names.
pub(crate) fn names<'a>(table: &Table<'a>, registers: impl Iterator<Item = RegId>) -> Vec<&'a str> {
    registers.map(|reg| table.name(reg)).collect()
}

/// The names of the register's roles.
pub(crate) fn roles<'a>(table: &Table<'a>, reg: RegId) -> Vec<&'a str> {
    table.roles_of(reg).map(|role| table.role_name(role)).collect()
}

/// The lists of a convention that are not empty, with their labels.
pub(crate) fn convention_lists(
    table: &Table<'_>,
    convention: ConventionId,
) -> Vec<(&'static str, Vec<RegId>)> {
    let lists = [
        ("arguments", table.arguments(convention)),
        ("returns", table.returns(convention)),
        ("callee-saved", table.callee_saved(convention)),
        ("reserved", table.reserved(convention)),
    ];
    let lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
    lists.map(|(label, list)| (label, list.collect())).collect()
}

/// As `1 register` or `2 registers`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
