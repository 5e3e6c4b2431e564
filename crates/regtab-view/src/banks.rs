//! Composite registers in words, and a grid of what each selector chooses.

use std::collections::BTreeSet;

use regtab_core::{Choice, Part, RegId, Selection, Selector, Table};
use regtab_diagnostics::spell_number;

use crate::columns::printable;

/// A longer list of cases, parts or values is cut short.
const MOST_LISTED: usize = 8;
const MOST_VALUES: usize = 256;
const LINE: usize = 96;

/// What the registers that depend on one selector are, for each of its values.
pub struct Banks {
    /// The selector's name, or its bits.
    pub selector: String,
    /// The rows.
    pub registers: Vec<RegId>,
    /// Values that choose alike share a column.
    pub columns: Vec<Bank>,
    /// How many values with a case found no room.
    pub values_left_out: usize,
}

/// One column of [`Banks`].
pub struct Bank {
    /// As `0x10, 0x1f` or `else`.
    pub values: String,
    /// What each register is.
    pub choices: Vec<String>,
}

impl Banks {
    /// The grid of those of `registers` that the selector chooses, unless there is none. A selection
    /// within a choice is spelled out in its cell, and has no grid of its own.
    #[must_use]
    pub fn new<'a>(
        table: &Table<'a>,
        selector: Selector<'a>,
        registers: impl Iterator<Item = RegId>,
    ) -> Option<Self> {
        let depends =
            |&reg: &RegId| table.is_selected(reg) && has_selection(table.parts(reg), selector);
        let registers: Vec<_> = registers.filter(depends).collect();
        let choices = |value: u64| -> Vec<String> {
            let stated = [(selector.id(), value)];
            let assuming = table.assuming(&[]).with_selectors(&stated);
            let choice = |&reg: &RegId| match assuming.chosen(reg) {
                Some(chosen) => table.name(chosen).to_owned(),
                None if assuming.is_absent(reg) => "absent".to_owned(),
                None => listed(assuming.parts(reg).map(|part| word(table, part, true)), " "),
            };
            registers.iter().map(choice).collect()
        };
        let selections = table.selections().filter(|each| each.selector() == selector);
        let cases: BTreeSet<_> =
            selections.clone().flat_map(Selection::cases).map(|(value, _)| value).collect();
        let other = (0..=u64::MAX >> (64 - selector.bits())).find(|value| !cases.contains(value));
        let has_others = selections.clone().all(|each| each.otherwise().is_some());
        let otherwise = other.filter(|_| has_others).map(choices);

        let mut groups: Vec<(Vec<u64>, Vec<String>)> = Vec::new();
        for &value in cases.iter().take(MOST_VALUES) {
            let column = choices(value);
            match groups.iter_mut().find(|(_, same)| *same == column) {
                Some((values, _)) => values.push(value),
                None if otherwise.as_ref() == Some(&column) => {}
                None => groups.push((vec![value], column)),
            }
        }
        let label = |values: Vec<u64>| listed(values.into_iter().map(spell_number), ", ");
        let columns = (groups.into_iter())
            .map(|(values, choices)| Bank { values: label(values), choices })
            .chain(otherwise.map(|choices| Bank { values: "else".to_owned(), choices }))
            .collect();
        let values_left_out = cases.len().saturating_sub(MOST_VALUES);
        let selector = selector_name(table, selector);
        (!registers.is_empty()).then_some(Self { selector, registers, columns, values_left_out })
    }

    /// The lines of the grid, in bands if it is wide.
    #[must_use]
    pub fn draw(&self, table: &Table<'_>) -> Vec<String> {
        let padded = |heading: &str, cells: Vec<&str>| -> Vec<String> {
            let cells: Vec<_> = [heading].into_iter().chain(cells).map(printable).collect();
            // A cell longer than a line pushes its own row aside, and not every row.
            let width = cells.iter().map(|cell| cell.chars().count().min(LINE)).max().unwrap_or(0);
            cells.iter().map(|cell| format!("{cell:<width$}  ")).collect()
        };
        let names = crate::names(table, self.registers.iter().copied());
        let names = padded(&format!("{} =", self.selector), names);
        let mut bands = vec![names.clone()];
        for Bank { values, choices } in &self.columns {
            let column = padded(values, choices.iter().map(String::as_str).collect());
            let used = bands[bands.len() - 1][0].len();
            if used > names[0].len() && used + column[0].len() > LINE {
                bands.push(names.clone());
            }
            for (line, cell) in bands.last_mut().into_iter().flatten().zip(column) {
                line.push_str(&cell);
            }
        }
        let mut lines = bands.join(&String::new());
        if self.values_left_out > 0 {
            lines.push(format!("(and {} not drawn)", crate::count(self.values_left_out, "value")));
        }
        lines.iter().map(|line| line.trim_end().to_owned()).collect()
    }
}

/// A composite register's parts, as `c[0:0] zeros<4>` or `select(mode, 0x11: r8_fiq, else: r8_usr)`.
#[must_use]
pub fn composition(table: &Table<'_>, reg: RegId) -> String {
    spell(table, table.parts(reg), true)
}

/// The selector's name, or else its bits.
#[must_use]
pub fn selector_name(table: &Table<'_>, selector: Selector<'_>) -> String {
    match selector.register() {
        Some(reg) => table.name(reg).to_owned(),
        None => spell(table, selector.parts(), false),
    }
}

/// Selections within cases only name their selector, so that the text stays short.
fn spell<'a>(table: &Table<'_>, parts: impl Iterator<Item = Part<'a>>, has_cases: bool) -> String {
    let parts = parts.map(|part| word(table, part, has_cases));
    if has_cases { parts.collect::<Vec<_>>().join(" ") } else { listed(parts, " ") }
}

fn word(table: &Table<'_>, part: Part<'_>, has_cases: bool) -> String {
    match part {
        Part::Bits(slice) => crate::slice(table, slice),
        Part::Zeros(bits) => format!("zeros<{bits}>"),
        Part::Ones(bits) => format!("ones<{bits}>"),
        Part::Selected(selection) => {
            let cases = if has_cases { cases(table, selection) } else { "…".to_owned() };
            format!("select({}, {cases})", selector_name(table, selection.selector()))
        }
        _ => "absent".to_owned(),
    }
}

fn has_selection<'a>(mut parts: impl Iterator<Item = Part<'a>>, selector: Selector<'a>) -> bool {
    parts.any(|part| matches!(part, Part::Selected(it) if it.selector() == selector))
}

fn cases(table: &Table<'_>, selection: Selection<'_>) -> String {
    let case = |choice: Choice<'_>| {
        let values = if choice.is_otherwise() {
            "else".to_owned()
        } else {
            listed(choice.values().map(spell_number), "|")
        };
        match choice.register() {
            Some(reg) => format!("{values}: {}", table.name(reg)),
            None => format!("{values}: {}", spell(table, choice.parts(), false)),
        }
    };
    listed(selection.choices().map(case), ", ")
}

fn listed(items: impl Iterator<Item = String>, separator: &str) -> String {
    let mut items: Vec<_> = items.take(MOST_LISTED + 1).collect();
    if let Some(extra) = items.get_mut(MOST_LISTED) {
        "…".clone_into(extra);
    }
    items.join(separator)
}
