//! Where a record and its fields came from.

use std::io::{self, Write};

use regtab_records::{Assignment, AssignmentKind, Field, Record, Sources, Span, Value};

/// With a field, each assignment to it; without, the last one to every field.
///
/// # Errors
/// If writing fails.
pub fn write(out: &mut dyn Write, record: Record<'_>, field: Option<Field<'_>>) -> io::Result<()> {
    let sources = record.records().sources();
    write!(out, "{} {}", if record.is_class() { "class" } else { "def" }, record.name())?;
    for (index, parent) in record.parents().enumerate() {
        write!(out, "{}{}", if index == 0 { " : " } else { ", " }, parent.name())?;
    }
    writeln!(out)?;
    quote(out, sources, "written", record.span())?;
    for expansion in record.expansions() {
        quote(out, sources, &expansion.description, expansion.span)?;
    }
    match field {
        Some(field) => assignments(out, sources, field),
        None => record.fields().try_for_each(|field| last_assignment(out, sources, field)),
    }
}

fn assignments(out: &mut dyn Write, sources: &Sources, field: Field<'_>) -> io::Result<()> {
    writeln!(out, "\n{} {} = {}", field.ty(), field.name(), field.value())?;
    steps(field).iter().enumerate().try_for_each(|(index, (what, span))| {
        quote(out, sources, &format!("{}. {what}", index + 1), *span)
    })
}

/// Each assignment to a field, in words and with its place, the earliest first.
#[must_use]
pub fn steps(field: Field<'_>) -> Vec<(String, Span)> {
    let all = field.assignments();
    let last_whole = all.iter().rposition(|assignment| !assignment.is_partial).unwrap_or(0);
    let step = |(index, assignment): (usize, &Assignment<'_>)| {
        let is_overridden = index < last_whole && assignment.value != Value::Unset;
        let note = if is_overridden { " (overridden)" } else { "" };
        (action(assignment) + note, assignment.span)
    };
    all.iter().enumerate().map(step).collect()
}

fn last_assignment(out: &mut dyn Write, sources: &Sources, field: Field<'_>) -> io::Result<()> {
    writeln!(out, "\n{} {} = {}", field.ty(), field.name(), clipped(&field.value().to_string()))?;
    field.assignments().last().map_or(Ok(()), |last| {
        writeln!(out, "  {}, at {}", action(last), sources.location(last.span))
    })
}

/// What an assignment did and where, as `set in class Reg`.
fn action(assignment: &Assignment<'_>) -> String {
    let verb = if assignment.is_partial { "set in part" } else { "set" };
    let class = assignment.class.map(|class| format!("class {}", class.name()));
    let (inside, whole) = class.as_deref().map_or(("its body", "it"), |class| (class, class));
    match assignment.kind {
        AssignmentKind::Declaration => format!("declared in {inside}"),
        AssignmentKind::OuterLet => format!("{verb} by a `let` around {whole}"),
        _ => format!("{verb} in {inside}"),
    }
}

fn quote(out: &mut dyn Write, sources: &Sources, what: &str, span: Span) -> io::Result<()> {
    writeln!(out, "  {what}, at {}", sources.location(span))?;
    writeln!(out, "    | {}", clipped(sources.line(span).trim()))
}

/// One short line that is safe for a terminal.
#[must_use]
pub fn clipped(text: &str) -> String {
    const WIDEST: usize = 160;
    let end = text.floor_char_boundary(WIDEST);
    text[..end].replace(char::is_control, " ") + if end < text.len() { " ..." } else { "" }
}
