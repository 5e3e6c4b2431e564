//! Prints a function with its registers.

use std::fmt::Write as _;

use regtab_core::RegId;
use regtab_regalloc::{Allocation, Function as _};

use super::lowered::Lowered;
use super::parts;
use crate::print::Printer;
use crate::syntax::{Name, Statement};

/// Each statement with registers for its variables, and as it was in a comment.
pub(super) fn program(lowered: &Lowered<'_>, allocation: &Allocation, out: &mut String) {
    let Lowered { table, function, body, .. } = lowered;
    saving(lowered, allocation.callee_saved(), out);
    let start = out.len();
    let spell = |name: &Name, out: &mut String| {
        let register = lowered.variable(name).map(|variable| allocation.register(variable));
        out.push_str(
            register.map_or(&name.text, |whole| parts::spelling(*table, &name.text, whole)),
        );
    };
    Printer { out, spell: &spell, annotations: false }.function(function, |index| {
        let statement = &function.body[index];
        let mut names = statement.writes().chain(statement.reads());
        names.any(|name| lowered.variable(name).is_some()).then(|| as_written(statement))
    });
    let parameters = join(body.parameters().map(|each| lowered.name(each)));
    if let Some(end) = out[start..].find('\n').filter(|_| !parameters.is_empty()) {
        out.insert_str(start + end, &format!("  // {parameters}"));
    }
}

/// The comment that says which registers an exported function must save, if any.
pub(super) fn saving(lowered: &Lowered<'_>, callee_saved: &[RegId], out: &mut String) {
    if lowered.function.export.is_some() && !callee_saved.is_empty() {
        let saved = callee_saved.iter().map(|&saved| lowered.table.name(saved));
        line(out, format_args!("// Must save and restore {}.", join(saved)));
    }
}

/// Without its `where` clause.
pub(super) fn as_written(statement: &Statement) -> String {
    let mut out = String::new();
    let spell = |name: &Name, out: &mut String| out.push_str(&name.text);
    Printer { out: &mut out, spell: &spell, annotations: false }.statement(statement);
    out.trim_matches(['{', '}', ' ']).to_owned()
}

pub(super) fn join(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub(super) fn line(out: &mut String, text: std::fmt::Arguments<'_>) {
    writeln!(out, "{text}").expect("a string takes any text");
}
