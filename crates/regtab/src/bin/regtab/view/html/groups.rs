//! Register classes and calling conventions.

use std::io::{self, Write};

use regtab_core::{RegId, Table};
use regtab_lower::{Item, Target};

use super::escape::Escaped;
use super::write_doc;
use crate::view::{self, count};

/// A longer list is cut short. The table's filter shows the whole of any class.
const MOST_MEMBERS: usize = 64;
/// With more classes than this, each starts closed.
const MOST_OPEN: usize = 40;

pub(super) fn write_classes(out: &mut dyn Write, target: &Target) -> io::Result<()> {
    let table = &target.table();
    let open = match table.classes().count() {
        0 => return Ok(()),
        1..=MOST_OPEN => " open",
        _ => "",
    };
    writeln!(out, "<h2 id=\"classes\">Classes</h2>")?;
    for class in table.classes() {
        let (name, size) = (Escaped(table.class_name(class)), table.members(class).len());
        let note = count(size, "register");
        write!(out, "<details{open}><summary>{name} <span class=\"note\">{note}</span></summary>")?;
        write_doc(out, target, Item::Class(class))?;
        write!(out, "<p class=\"name\">")?;
        write_links(out, table, table.members(class).take(MOST_MEMBERS))?;
        if size > MOST_MEMBERS {
            write!(
                out,
                "…</p><p class=\"note\">Choose this class above the table to see them all."
            )?;
        }
        writeln!(out, "</p></details>")?;
    }
    Ok(())
}

pub(super) fn write_conventions(out: &mut dyn Write, target: &Target) -> io::Result<()> {
    let table = &target.table();
    if table.conventions().next().is_some() {
        writeln!(out, "<h2 id=\"conventions\">Calling conventions</h2>")?;
    }
    for convention in table.conventions() {
        let is_default = table.default_convention() == Some(convention);
        let note = if is_default { " <span class=\"note\">default</span>" } else { "" };
        writeln!(out, "<h3>{}{note}</h3>", Escaped(table.convention_name(convention)))?;
        write_doc(out, target, Item::Convention(convention))?;
        writeln!(out, "<dl>")?;
        for (label, list) in view::convention_lists(table, convention) {
            write!(out, "<dt>{label}</dt><dd class=\"name\">")?;
            write_links(out, table, list.into_iter())?;
            writeln!(out, "</dd>")?;
        }
        writeln!(out, "</dl>")?;
    }
    Ok(())
}

fn write_links(
    out: &mut dyn Write,
    table: &Table<'_>,
    mut registers: impl Iterator<Item = RegId>,
) -> io::Result<()> {
    registers.try_for_each(|reg| {
        write!(out, "<a href=\"#r{}\">{}</a> ", reg.index(), Escaped(table.name(reg)))
    })
}
