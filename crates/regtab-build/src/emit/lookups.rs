//! `Class::get` and `Class::decode`, as look-ups in arrays that rustc fills in from the table.

use std::collections::BTreeMap;
use std::fmt::Write;

use regtab_core::{ClassId, RegId, Table};

use super::enums::Enum;
use super::text::{Literal, fill, wrapped};

pub(super) const TEMPLATE: &str = include_str!("templates/lookups.rs.in");
/// The same methods with no arrays.
const SEARCHES: &str = include_str!("templates/searches.rs.in");

/// rustc looks through all of `Reg`'s variants for each member that it puts in an array. This many
/// steps take it about two seconds.
const MOST_COMPILER_STEPS: usize = 50_000_000;

/// An array may always be this long, which holds RISC-V's 12-bit CSR numbers.
const SHORT_ARRAY: usize = 4096;

/// The impl that holds the two methods, if the target has classes.
pub(super) fn lookups(table: &Table<'_>, reg: &Enum, class: &Enum) -> Option<String> {
    let members: usize = table.classes().map(|id| table.members(id).len()).sum();
    if members.saturating_mul(table.register_count()) > MOST_COMPILER_STEPS {
        return Some(SEARCHES.to_owned());
    }
    let (mut by_position, mut by_encoding, mut arms) = (Vec::new(), Vec::new(), String::new());
    for id in table.classes() {
        let (index, count) = (id.index(), table.members(id).len());
        by_position.push(format!("&by_position::<{}>({index})", Literal(count)));

        let encodings = encodings(table, id);
        let first = encodings.keys().next().copied().unwrap_or(0);
        let mut length = encodings.keys().last().map_or(0, |last| (last - first) as usize + 1);
        if length > SHORT_ARRAY.max(4 * count) {
            length = 0;
            for (encoding, member) in encodings {
                let (class, member) = (class.variant(index), reg.variant(member.index()));
                let pattern = format!("(Self::{class}, {})", Literal(encoding));
                let _ = writeln!(arms, "            {pattern} => Some(Reg::{member}),");
            }
        }
        let (first, length) = (Literal(first), Literal(length));
        by_encoding.push(format!("({first}, &by_encoding::<{length}>({index}, {first}))"));
    }
    let elsewhere = if arms.is_empty() {
        "None".to_owned()
    } else {
        format!("match (self, encoding) {{\n{arms}            _ => None,\n        }}")
    };
    let values = [
        ("positions", &*wrapped(4, &by_position)),
        ("encodings", &wrapped(4, by_encoding)),
        ("elsewhere", &elsewhere),
    ];
    (!by_position.is_empty()).then(|| fill(TEMPLATE, &values))
}

/// The first member that has each encoding.
fn encodings(table: &Table<'_>, class: ClassId) -> BTreeMap<u32, RegId> {
    let mut encodings = BTreeMap::new();
    for member in table.members(class) {
        if let Some(encoding) = table.encoding(member) {
            encodings.entry(encoding).or_insert(member);
        }
    }
    encodings
}
