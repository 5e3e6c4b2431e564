//! Draws a storage domain in text: a column for each unit, and a bar for each register.
//!
//! ```text
//!  63 32  31 16  15 8  7 0
//! [rcx                    ]
//!        [ecx             ]
//!               [cx       ]
//!               [ch==][cl ]
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::iter;
use std::ops::Range;

use regtab_core::{DomainId, Placement, RegId, Slice, Table, UnitId};

use super::columns::printable;
use super::count;

const LINE: usize = 96;
/// A domain may hold thousands of registers. Then only what is near is drawn.
const MOST_COLUMNS: usize = 48;
const MOST_UNITS: usize = 256;
const MOST_ROWS: usize = 12;
const LONGEST_NAME: usize = 40;

/// The lines of the diagram. `focus` is marked, and is in view if not everything can be.
pub(crate) fn draw(table: &Table<'_>, domain: DomainId, focus: Option<RegId>) -> Vec<String> {
    let mut members: Vec<_> = table.domain_members(domain).collect();
    let is_small = |reg| {
        table.is_basis(reg) || focus == Some(reg) || table.units(reg).nth(MOST_UNITS).is_none()
    };
    members.retain(|&reg| table.placement(reg) != Placement::Unknown && is_small(reg));
    members.sort_by_key(|&reg| (!table.is_basis(reg), Reverse(table.bits(reg))));
    let columns = columns(table, &members, focus);
    let rows = rows(table, &members, &columns, focus);
    let rulers: Vec<_> = columns.iter().filter_map(|&unit| table.unit_slice(unit)).collect();
    let widths = widths(&rulers, rows.iter().flatten());

    let mut lines = Vec::new();
    for band in bands(&widths) {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        lines.push(band.clone().map(|column| ruler(rulers[column], widths[column])).collect());
        lines.extend(
            rows.iter().map(|row| line(row, &band, &widths)).filter(|line| !line.is_empty()),
        );
    }
    let drawn: BTreeSet<_> = rows.iter().flatten().map(|bar| bar.reg).collect();
    let left_out = table.domain_members(domain).len() - drawn.len();
    if left_out > 0 && !lines.is_empty() {
        lines.push(format!("(and {} not drawn)", count(left_out, "register")));
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// Neighbouring columns that one register has.
struct Bar {
    reg: RegId,
    name: String,
    columns: Range<usize>,
    /// Whether it is all of the register.
    whole: bool,
    marked: bool,
}

/// The units to draw, from left to right.
fn columns(table: &Table<'_>, members: &[RegId], focus: Option<RegId>) -> Vec<UnitId> {
    let mut units = Vec::new();
    for basis in bases(table, members) {
        let start = units.len();
        units.extend(stored(table, basis));
        units[start..].reverse();
    }
    if units.len() > MOST_COLUMNS {
        let own: BTreeSet<_> = focus.into_iter().flat_map(|reg| stored(table, reg)).collect();
        let (first, last) = match units.iter().position(|unit| own.contains(unit)) {
            Some(first) => (first.saturating_sub(2), first + own.len().min(MOST_COLUMNS - 4) + 2),
            None => (units.len() - 8, units.len()),
        };
        units = units[first..last.min(units.len())].to_vec();
    }
    units
}

/// The basis registers, most significant first as far as aliases agree: the Z80's B before its C.
fn bases(table: &Table<'_>, members: &[RegId]) -> Vec<RegId> {
    let (mut below, mut has_above) = (HashMap::new(), HashSet::new());
    for &reg in members {
        let parts: Vec<_> = table.slices(reg).map(|slice| slice.register).collect();
        for &[high, low] in parts.array_windows() {
            if high != low && !below.contains_key(&high) && has_above.insert(low) {
                below.insert(high, low);
            }
        }
    }
    let mut tops: Vec<_> = members.iter().copied().filter(|&reg| table.is_basis(reg)).collect();
    // A ring of tuples has no top, and is cut above its last register.
    tops.sort_by_key(|&reg| (has_above.contains(&reg), Reverse(reg)));
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    for top in tops {
        let chain = iter::successors(Some(top), |high| below.get(high).copied());
        order.extend(chain.take_while(|&reg| seen.insert(reg)));
    }
    order
}

fn stored<'a>(table: &'a Table<'_>, reg: RegId) -> impl Iterator<Item = UnitId> + 'a {
    table.units(reg).filter(|&unit| table.unit_slice(unit).is_some())
}

/// Puts each register in the first row that has room for it.
fn rows(
    table: &Table<'_>,
    members: &[RegId],
    columns: &[UnitId],
    focus: Option<RegId>,
) -> Vec<Vec<Bar>> {
    let column_of: HashMap<_, _> =
        columns.iter().enumerate().map(|(column, &unit)| (unit, column)).collect();
    let mut registers: Vec<_> =
        members.iter().map(|&reg| bars(table, reg, &column_of, focus)).collect();
    registers.retain(|bars| !bars.is_empty());
    registers.sort_by_key(|bars| !bars[0].whole && !table.is_basis(bars[0].reg));
    let mut rows: Vec<Vec<Bar>> = Vec::new();
    for bars in registers {
        let is_clear = |other: &Bar| {
            bars.iter().all(|bar| {
                bar.columns.end <= other.columns.start || other.columns.end <= bar.columns.start
            })
        };
        if let Some(row) = rows.iter_mut().find(|row| row.iter().all(is_clear)) {
            row.extend(bars);
            row.sort_by_key(|bar| bar.columns.start);
        } else if rows.len() < MOST_ROWS || bars[0].marked {
            rows.push(bars);
        }
    }
    rows
}

fn bars(
    table: &Table<'_>,
    reg: RegId,
    column_of: &HashMap<UnitId, usize>,
    focus: Option<RegId>,
) -> Vec<Bar> {
    let mut columns: Vec<_> =
        stored(table, reg).filter_map(|unit| column_of.get(&unit).copied()).collect();
    columns.sort_unstable();
    let bar = |run: &[usize]| Bar {
        reg,
        name: printable(table.name(reg)).chars().take(LONGEST_NAME).collect(),
        columns: run[0]..run[0] + run.len(),
        whole: stored(table, reg).nth(run.len()).is_none(),
        marked: focus == Some(reg),
    };
    columns.chunk_by(|left, right| left + 1 == *right).map(bar).collect()
}

/// Wide enough for each column's bit numbers, and for the names of whole registers.
fn widths<'a>(rulers: &[Slice], bars: impl Iterator<Item = &'a Bar>) -> Vec<usize> {
    let mut widths: Vec<_> = rulers.iter().map(|&bits| ruler(bits, 0).len()).collect();
    let mut bars: Vec<_> = bars.filter(|bar| bar.whole || bar.marked).collect();
    bars.sort_by_key(|bar| bar.columns.len());
    for bar in bars {
        let needed = bar.name.chars().count() + 2 + usize::from(bar.marked);
        let missing = needed.saturating_sub(widths[bar.columns.clone()].iter().sum());
        widths[bar.columns.clone()]
            .iter_mut()
            .for_each(|width| *width += missing.div_ceil(bar.columns.len()));
    }
    widths
}

/// The columns of each band, if they are too many for one line.
fn bands(widths: &[usize]) -> Vec<Range<usize>> {
    // Bands of about one length leave no column on its own.
    let total: usize = widths.iter().sum();
    let share = total.div_ceil(total.div_ceil(LINE).max(1));
    let mut bands: Vec<Range<usize>> = Vec::new();
    let fits = |band: &Range<usize>| {
        let used: usize = widths[band.clone()].iter().sum();
        used < share && used + widths[band.end] <= LINE
    };
    for column in 0..widths.len() {
        match bands.last_mut() {
            Some(band) if fits(band) => {
                band.end += 1;
            }
            _ => bands.push(column..column + 1),
        }
    }
    bands
}

fn ruler(bits: Slice, width: usize) -> String {
    let hi = bits.hi.to_string();
    if bits.hi == bits.lo {
        return format!(" {hi:<0$} ", width.saturating_sub(2));
    }
    format!(" {hi} {:>1$} ", bits.lo, width.saturating_sub(hi.len() + 3))
}

/// One row within a band. A bar that is not all of its register has round ends.
fn line(row: &[Bar], band: &Range<usize>, widths: &[usize]) -> String {
    let (mut line, mut next) = (String::new(), band.start);
    for bar in row {
        let shown = bar.columns.start.max(band.start)..bar.columns.end.min(band.end);
        if shown.is_empty() {
            continue;
        }
        line.push_str(&" ".repeat(widths[next..shown.start].iter().sum()));
        let inside = widths[shown.clone()].iter().sum::<usize>() - 2;
        let (open, close) = if bar.whole && shown == bar.columns { ('[', ']') } else { ('(', ')') };
        let mut name: Vec<_> = bar.name.chars().collect();
        if name.len() > inside {
            name[inside - 1] = '…';
        }
        name.resize(inside, if bar.marked { '=' } else { ' ' });
        line.extend([open].into_iter().chain(name).chain([close]));
        next = shown.end;
    }
    line
}
