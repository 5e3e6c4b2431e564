//! All about one register, for people.

use std::io::{self, Write};

use regtab_core::{Constant, Origin, RegId, Table, WriteEffect};
use regtab_lower::{Item, Target};

use super::columns::{printable, write_wrapped};
use crate::view::{self, diagram, names};

/// How many registers one line of relatives names.
const MOST_RELATIVES: usize = 64;

// The labels of those lines.
const SAME: &str = "same bits as";
const PART: &str = "part of";
const HOLDS: &str = "holds";
const OVERLAPS: &str = "overlaps";
const MAY_OVERLAP: &str = "may overlap";
const CONFLICTS: &str = "conflicts with";

pub(crate) fn write(out: &mut dyn Write, target: &Target, reg: RegId) -> io::Result<()> {
    let (table, declaration) = (&target.table(), target.declaration(Item::Register(reg)));
    writeln!(out, "{}", printable(&headline(table, reg)))?;
    for line in declaration.doc.trim().lines() {
        writeln!(out, "{}", printable(line.trim()))?;
    }
    for lines in diagram::of_register(table, reg) {
        writeln!(out)?;
        lines.iter().try_for_each(|line| writeln!(out, "{}", format!("  {line}").trim_end()))?;
    }
    writeln!(out)?;
    let defined = format!("{} at {}", declaration.def, target.sources().location(declaration.span));
    let fields = (target.fields().iter())
        .map(|field| (field.name.as_str(), view::field_value(table, &field.values, reg)))
        .filter(|(_, value)| !value.is_null())
        .map(|(name, value)| (name, value.to_string()));
    for (label, text) in facts(table, reg).into_iter().chain(fields).chain([("defined", defined)]) {
        if !text.is_empty() {
            write_wrapped(out, &format!("  {label:<14}"), &text.split(' ').collect::<Vec<_>>())?;
        }
    }
    Ok(())
}

fn headline(table: &Table<'_>, reg: RegId) -> String {
    let width = regtab_view::width_in_words(table, reg);
    let kind = match table.origin(reg) {
        Origin::Basis => "a basis register".to_owned(),
        Origin::Synonym(basis) => format!("a synonym of {}", table.name(basis)),
        Origin::Part(slice) => format!("a part of {}", table.name(slice.register)),
        Origin::Concatenation(_) => "a concatenation".to_owned(),
        _ if table.is_selected(reg) => "a selected register".to_owned(),
        _ if table.is_composite(reg) => "with literal bits".to_owned(),
        _ => "place unknown".to_owned(),
    };
    format!("{}: {width}, {kind}", table.name(reg))
}

/// Labelled lines. One with no text is not shown.
fn facts<'a>(table: &Table<'_>, reg: RegId) -> Vec<(&'a str, String)> {
    let relatives = |label: &'a str| {
        let names =
            names(table, table.aliases(reg).filter(|&other| relation(table, reg, other) == label));
        let text = match names.split_at_checked(MOST_RELATIVES) {
            Some((shown, more)) if !more.is_empty() => {
                format!("{} and {} more", shown.join(" "), more.len())
            }
            _ => names.join(" "),
        };
        (label, text)
    };
    let dwarf = table.dwarf_location(reg).map(|at| match at.register {
        same if same == reg => at.number.to_string(),
        other => format!(
            "bits {}:{} of {} ({})",
            at.offset + at.bits - 1,
            at.offset,
            at.number,
            table.name(other)
        ),
    });
    let classes: Vec<_> = table.classes_of(reg).map(|class| table.class_name(class)).collect();
    vec![
        ("origin", view::origin(table, reg)),
        ("also called", table.alt_names(reg).collect::<Vec<_>>().join(" ")),
        relatives(SAME),
        relatives(PART),
        relatives(HOLDS),
        relatives(OVERLAPS),
        relatives(MAY_OVERLAP),
        relatives(CONFLICTS),
        ("a write", what_a_write_does(table, reg)),
        ("writable", view::writable(table, reg).unwrap_or_default()),
        ("reset", view::reset(table, reg).unwrap_or_default()),
        ("roles", view::roles(table, reg).join(" ")),
        ("classes", classes.join(" ")),
        ("encoding", table.encoding(reg).map(|number| number.to_string()).unwrap_or_default()),
        ("dwarf", dwarf.unwrap_or_default()),
    ]
}

fn relation(table: &Table<'_>, reg: RegId, other: RegId) -> &'static str {
    match (table.covers(reg, other), table.covers(other, reg)) {
        (true, true) => SAME,
        (false, true) => PART,
        (true, false) => HOLDS,
        _ if !table.shares_bits(reg, other) => CONFLICTS,
        _ if table.is_selected(reg) || table.is_selected(other) => MAY_OVERLAP,
        _ => OVERLAPS,
    }
}

fn what_a_write_does(table: &Table<'_>, reg: RegId) -> String {
    let text = match (table.constant(reg), table.on_write(reg)) {
        (Some(Constant::Zero), _) => "is dropped: it reads as zero",
        (Some(Constant::Ones), _) => "is dropped: it reads as all ones",
        (Some(_), _) => "is dropped: it is constant",
        (None, WriteEffect::Unspecified) => "is unspecified, and taken to keep all other bits",
        (None, WriteEffect::Keep) if table.is_selected(reg) => "is one to the chosen register",
        (None, _) => {
            return view::write_effect(table, reg).unwrap_or("keeps all other bits".to_owned());
        }
    };
    text.to_owned()
}
