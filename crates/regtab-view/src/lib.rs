//! Registers and records in words and diagrams. It serves the `regtab` program and its language
//! server, and is not a stable interface.

pub mod banks;
pub mod columns;
pub mod diagram;
pub mod history;
pub mod layout;

use std::fmt::Write;

use regtab_core::{ConventionId, Placement, RegId, Slice, State, Table, WriteEffect};

/// Bits of a register, as `rax[15:8]`.
#[must_use]
pub fn slice(table: &Table<'_>, slice: Slice) -> String {
    Slice { register: table.name(slice.register), hi: slice.hi, lo: slice.lo }.to_string()
}

/// A register's bits, or `?`.
#[must_use]
pub fn width(table: &Table<'_>, reg: RegId) -> String {
    if table.bits(reg) == 0 { "?".to_owned() } else { table.bits(reg).to_string() }
}

/// As `1 bit`, `8 bits` or `width unknown`.
#[must_use]
pub fn width_in_words(table: &Table<'_>, reg: RegId) -> String {
    match table.bits(reg) {
        0 => "width unknown".to_owned(),
        bits => count(bits as usize, "bit"),
    }
}

/// Where a register lies, as `r27[7:0] r26[7:0]`.
#[must_use]
pub fn origin(table: &Table<'_>, reg: RegId) -> String {
    let slices = || table.slices(reg).map(|each| slice(table, each)).collect::<Vec<_>>().join(" ");
    match table.placement(reg) {
        Placement::Unknown => "unknown".to_owned(),
        _ if table.is_composite(reg) => banks::composition(table, reg),
        Placement::Exact if table.is_basis(reg) => "basis".to_owned(),
        Placement::Exact => slices(),
        placement if table.is_basis(reg) => format!("basis ({})", placement.name()),
        placement => format!("{} ({})", slices(), placement.name()),
    }
}

/// What a write does beyond the register, as `zero-extends rax`.
#[must_use]
pub fn write_effect(table: &Table<'_>, reg: RegId) -> Option<String> {
    let effect = table.on_write(reg);
    let verb = match effect {
        WriteEffect::ZeroExtend(_) => "zero-extends",
        WriteEffect::SignExtend(_) => "sign-extends",
        WriteEffect::OneExtend(_) => "one-extends",
        _ => "clobbers",
    };
    Some(format!("{verb} {}", table.name(effect.covering()?)))
}

/// The value in a fresh state, as `0xd3`, of a register with a fixed place. Zero is left unsaid.
#[must_use]
pub fn reset(table: &Table<'_>, reg: RegId) -> Option<String> {
    if !table.uses_machine() || table.is_selected(reg) {
        return None;
    }
    let text = match table.bits(reg) {
        ..=64 => format!("{:#x}", table.reset_value(reg)),
        _ => value(&State::with_words(*table, vec![0; table.state_words()]), table, reg),
    };
    (text != "0x0").then_some(text)
}

/// A register's value of any width, as `0x1f`.
#[must_use]
pub fn value(state: &State<Table<'_>, Vec<u64>>, table: &Table<'_>, reg: RegId) -> String {
    let mut words = vec![0; table.bits(reg).div_ceil(64) as usize];
    state.read_words(reg, &mut words);
    hexadecimal(&words)
}

/// As `0x1f`, with no leading zeros. The least significant word comes first.
#[must_use]
pub fn hexadecimal(words: &[u64]) -> String {
    let mut words = words.iter().rev().skip_while(|&&word| word == 0);
    let mut text = format!("{:#x}", words.next().unwrap_or(&0));
    for word in words {
        _ = write!(text, "{word:016x}");
    }
    text
}

/// The register's write mask, as `0xf00000ff`.
#[must_use]
pub fn writable(table: &Table<'_>, reg: RegId) -> Option<String> {
    table.writable(reg).map(|mask| format!("{mask:#x}"))
}

/// The registers' names.
pub fn names<'a>(table: &Table<'a>, registers: impl Iterator<Item = RegId>) -> Vec<&'a str> {
    registers.map(|reg| table.name(reg)).collect()
}

/// The names of the register's roles.
#[must_use]
pub fn roles<'a>(table: &Table<'a>, reg: RegId) -> Vec<&'a str> {
    table.roles_of(reg).map(|role| table.role_name(role)).collect()
}

/// The lists of a convention that are not empty, with their labels.
#[must_use]
pub fn convention_lists(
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
#[must_use]
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
