//! The aliasing table, for people.

use std::io::{self, Write};

use regtab_core::{RegId, Table};
use regtab_view::banks::{Banks, selector_name};

use super::columns::{Align, printable, write_columns, write_wrapped};
use super::{
    convention_lists, count, diagram, names, origin, reset, roles, width, writable, write_effect,
};

/// Writes the registers domain by domain, and then the banks, classes and conventions.
pub(crate) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    write_heading(out, table)?;
    if table.register_count() > 0 {
        writeln!(out)?;
        write_registers(out, table)?;
    }
    write_banks(out, table)?;
    write_classes(out, table)?;
    write_conventions(out, table)
}

/// Draws each storage domain that has several registers, and then the banks.
pub(crate) fn write_domains(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    write_heading(out, table)?;
    let mut undrawn = Vec::new();
    for domain in table.domains() {
        let members = table.domain_members(domain);
        let lines = if members.len() > 1 { diagram::draw(table, domain, None) } else { Vec::new() };
        if lines.is_empty() {
            undrawn.extend(members);
        } else {
            writeln!(out, "\n{}", lines.join("\n"))?;
        }
    }
    if !undrawn.is_empty() {
        writeln!(out)?;
        write_wrapped(out, "others:", &names(table, undrawn.into_iter()))?;
    }
    write_banks(out, table)
}

/// Writes the target's name and size.
fn write_heading(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let registers = count(table.register_count(), "register");
    let domains = count(table.domains().len(), "storage domain");
    writeln!(out, "{}: {registers} in {domains}", printable(table.target()))
}

/// Writes a grid for each selector.
fn write_banks(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let mut grids = table.selectors().filter_map(|each| Banks::new(table, each, table.registers()));
    grids.try_for_each(|banks| writeln!(out, "\n{}", banks.draw(table).join("\n")))
}

/// Of a selected register, it only names the selectors. Their grids say the rest.
pub(super) fn short_origin(table: &Table<'_>, reg: RegId) -> String {
    if !table.is_selected(reg) {
        return origin(table, reg);
    }
    let selectors: Vec<_> = table.selectors_of(reg).map(|it| selector_name(table, it)).collect();
    format!("by {}", selectors.join(" and "))
}

fn write_registers(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let columns = [
        ("register", Align::Left),
        ("bits", Align::Right),
        ("origin", Align::Left),
        ("a write", Align::Left),
        ("reset", Align::Right),
        ("writable", Align::Right),
        ("encoding", Align::Right),
        ("dwarf", Align::Right),
        ("also", Align::Left),
        ("roles", Align::Left),
    ];
    let mut rows = Vec::with_capacity(table.register_count());
    for domain in table.domains() {
        let mut members: Vec<_> = table.domain_members(domain).collect();
        members.sort_by_key(|&reg| !table.is_basis(reg));
        rows.extend(members.into_iter().map(|reg| row(table, reg)));
    }
    write_columns(out, columns, &rows)
}

fn row(table: &Table<'_>, reg: RegId) -> [String; 10] {
    let number = |number: Option<u32>| number.map(|number| number.to_string()).unwrap_or_default();
    [
        format!("{}{}", if table.is_basis(reg) { "" } else { "  " }, table.name(reg)),
        width(table, reg),
        short_origin(table, reg),
        write_effect(table, reg).unwrap_or_default(),
        reset(table, reg).unwrap_or_default(),
        writable(table, reg).unwrap_or_default(),
        number(table.encoding(reg)),
        number(table.dwarf(reg)),
        table.alt_names(reg).collect::<Vec<_>>().join(" "),
        roles(table, reg).join(" "),
    ]
}

fn write_classes(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let widths = table.classes().map(|class| table.class_name(class).chars().count());
    let Some(width) = widths.max().map(|widest| widest.min(24)) else { return Ok(()) };
    writeln!(out, "\nclasses")?;
    table.classes().try_for_each(|class| {
        let label = format!("  {:<width$} ", table.class_name(class));
        write_wrapped(out, &label, &names(table, table.members(class)))
    })
}

fn write_conventions(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    for convention in table.conventions() {
        let default =
            if table.default_convention() == Some(convention) { " (default)" } else { "" };
        writeln!(out, "\nconvention {}{default}", printable(table.convention_name(convention)))?;
        for (label, list) in convention_lists(table, convention) {
            write_wrapped(out, &format!("  {label:<13}"), &names(table, list.into_iter()))?;
        }
    }
    Ok(())
}
