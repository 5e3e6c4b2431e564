//! The fields of a register file, and where each register lies in them.
//!
//! Each basis register has words of the least type that holds it. Those that one class or one
//! selection indexes share an array. Fields stand widest first, with explicit padding at the end,
//! so their offsets and the size are the same under every C ABI.

mod order;

use regtab_core::{Constant, RegId, SelectorId, State, Table};
use regtab_table::draft::low_mask;
use rustc_hash::{FxHashMap, FxHashSet};

use super::banks::Banks;
use super::classes::Operands;
use super::code::{Int, Width};
use super::names::Stems;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FieldId(usize);

/// Something that has words in a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    /// A basis register, or a [live](super::banks) one.
    Register(RegId),
    /// The value of a selector for which the live registers were loaded.
    Bank(SelectorId),
}

pub(crate) struct Layout {
    /// In the order of their offsets.
    pub(crate) fields: Vec<Field>,
    /// How many bytes follow the last field.
    pub(crate) padding: u64,
    pub(crate) size: u64,
    positions: FxHashMap<Holder, (FieldId, u64)>,
}

/// An array of words, or a single one.
pub(crate) struct Field {
    /// It is unique, and does not end in `_` or start with a digit.
    pub(crate) name: String,
    pub(crate) int: Int,
    pub(crate) offset: u64,
    pub(crate) holders: Vec<Holder>,
    pub(crate) words: Vec<Word>,
}

#[derive(Clone, Copy)]
pub(crate) struct Word {
    /// How many low bits are in use. The others are zero.
    pub(super) bits: u32,
    /// The bits that never change.
    pub(super) constant: u64,
    pub(crate) reset: u64,
}

impl Layout {
    /// The name of the field that holds the padding.
    pub(crate) const PADDING: &str = "padding";

    pub(super) fn new(
        table: &Table<'_>,
        banks: &Banks<'_>,
        classes: &[Operands],
        stems: &Stems,
    ) -> Self {
        let mut groups = order::groups(table, banks, classes);
        groups.sort_by_key(|group| std::cmp::Reverse(group.int));
        let fresh = State::with_words(*table, vec![0; table.state_words()]);
        let mut layout =
            Self { fields: Vec::new(), padding: 0, size: 0, positions: FxHashMap::default() };
        let mut names = FxHashSet::from_iter([Self::PADDING.to_owned()]);
        for group in groups {
            let stem = match (group.class, group.holders[0]) {
                (Some(class), _) if group.holders.len() > 1 => stems.class(class),
                (_, Holder::Register(reg)) => stems.register(reg),
                (_, Holder::Bank(_)) => "bank",
            };
            let mut words = Vec::new();
            for &holder in &group.holders {
                layout.positions.insert(holder, (FieldId(layout.fields.len()), words.len() as u64));
                words.extend(fresh_words(table, banks, &fresh, holder));
            }
            let (name, offset) = (unique(stem, &mut names), layout.size);
            layout.size += words.len() as u64 * u64::from(group.int.bytes());
            layout.fields.push(Field {
                name,
                int: group.int,
                offset,
                holders: group.holders,
                words,
            });
        }
        let alignment = layout.fields.first().map_or(1, |field| field.int.bytes());
        // C has no empty struct.
        layout.padding = layout.size.max(1).next_multiple_of(alignment.into()) - layout.size;
        layout.size += layout.padding;
        layout
    }

    pub(crate) fn field(&self, field: FieldId) -> &Field {
        &self.fields[field.0]
    }

    pub(super) fn word(&self, field: FieldId, index: u64) -> Word {
        self.field(field).words[usize::try_from(index).expect("it was a length")]
    }

    /// The field of a holder, and the index of its first word.
    pub(super) fn position(&self, holder: Holder) -> (FieldId, u64) {
        self.positions[&holder]
    }
}

impl Field {
    pub(crate) fn is_array(&self) -> bool {
        self.words.len() > 1
    }

    /// What it holds, as a sentence. `quote` marks a register's name as code.
    pub(crate) fn contents(&self, table: &Table<'_>, quote: impl Fn(&str) -> String) -> String {
        const MOST_NAMES: usize = 8;
        let mut names = Vec::new();
        for holder in &self.holders {
            let Holder::Register(reg) = *holder else {
                return "The selector's value for which the live registers were loaded.".to_owned();
            };
            names.push(quote(table.name(reg)));
        }
        if names.len() > MOST_NAMES {
            names.splice(2..names.len() - 1, ["...".to_owned()]);
        }
        format!("Holds {}.", names.join(", "))
    }
}

/// A holder's words in a fresh register file.
fn fresh_words(
    table: &Table<'_>,
    banks: &Banks<'_>,
    fresh: &State<Table<'_>, Vec<u64>>,
    holder: Holder,
) -> Vec<Word> {
    let selected = |selector: SelectorId| {
        let live = banks.live.iter().find(|each| each.selection.selector().id() == selector);
        let selector = live.expect("a bank has live registers").selection.selector();
        (selector.bits(), selector_value(table, fresh, selector))
    };
    let reg = match holder {
        Holder::Register(reg) => reg,
        Holder::Bank(selector) => {
            let (bits, reset) = selected(selector);
            return vec![Word { bits, constant: 0, reset }];
        }
    };
    let mut values = vec![0; Width(table.bits(reg)).words() as usize];
    let is_live_at_reset = banks.live_register_for(reg).is_some_and(|live| {
        live.banked.contains(&(selected(live.selection.selector().id()).1, reg))
    });
    if !is_live_at_reset {
        fresh.read_words(reg, &mut values);
    }
    let word = |(index, reset): (u32, u64)| Word {
        bits: (table.bits(reg) - index * 64).min(64),
        constant: 0,
        reset,
    };
    let mut words: Vec<_> = (0..).zip(values).map(word).collect();
    for unit in table.units(reg).filter(|_| table.is_basis(reg)) {
        if let (Some(Constant::Zero | Constant::Ones), Some(slice)) =
            (table.unit_constant(unit), table.unit_slice(unit))
        {
            for index in slice.lo / 64..=slice.hi / 64 {
                let below = |bit: u32| low_mask(bit.saturating_sub(index * 64));
                words[index as usize].constant |= below(slice.hi + 1) & !below(slice.lo);
            }
        }
    }
    words
}

fn selector_value(
    table: &Table<'_>,
    state: &State<Table<'_>, Vec<u64>>,
    selector: regtab_core::Selector<'_>,
) -> u64 {
    selector.parts().fold(0, |value, part| {
        let bits = match part {
            regtab_core::Part::Bits(slice) => {
                let mut words = vec![0; Width(table.bits(slice.register)).words() as usize];
                state.read_words(slice.register, &mut words);
                let bit = |bit: u32| words[bit as usize / 64] >> (bit % 64) & 1;
                (slice.lo..=slice.hi).rev().fold(0, |bits, at| bits << 1 | bit(at))
            }
            regtab_core::Part::Ones(bits) => low_mask(bits),
            _ => 0,
        };
        value.unbounded_shl(part.bits()) | bits
    })
}

/// A name that no other field has, even after a language puts `_` behind a keyword.
fn unique(stem: &str, taken: &mut FxHashSet<String>) -> String {
    let stem = stem.trim_matches('_');
    let is_word = stem.starts_with(|first: char| first.is_ascii_alphabetic());
    let stem = if is_word { stem.to_owned() } else { format!("r{stem}") };
    let (mut name, mut count) = (stem.clone(), 1);
    while !taken.insert(name.clone()) {
        count += 1;
        name = format!("{stem}_{count}");
    }
    name
}
