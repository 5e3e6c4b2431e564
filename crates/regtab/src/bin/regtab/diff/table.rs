//! Compares solved tables, by what each register, class and convention says.

use std::collections::BTreeMap;
use std::iter;

use regtab_core::{ClassId, Constant, ConventionId, RegId, Table};
use regtab_lower::{FieldValues, Item, Target};
use serde_json::Value;

use super::{Changes, Entry, Fact, Small, banks, gdb};
use crate::view;

/// One of the two tables.
struct Side<'a> {
    target: &'a Target,
    table: Table<'a>,
    /// The keys that either side's saved table lacks, and that are therefore not compared.
    skipped: &'a [&'static str],
    /// Whether neither side was saved by a release that left out some docs, types and mappings.
    has_declarations: bool,
    /// For each basis register, its constant bits that no constant register shows.
    unnamed_constants: BTreeMap<RegId, Vec<String>>,
}

/// A register, a class or a convention.
struct Row<'a, Id>(&'a Side<'a>, Id);

pub(crate) fn compare(old: &Target, new: &Target, changes: &mut Changes) {
    let skipped = [old.missing_keys(), new.missing_keys()].concat();
    let has_declarations = [old, new].iter().all(|side| side.old_table_warning().is_none());
    let [old, new] = &[old, new].map(|target| Side::new(target, &skipped, has_declarations));
    let both_have = |key| !skipped.contains(&key);
    if both_have("target") {
        let [old, new] = [old, new].map(|side| {
            let facts = side.doc(Item::Target).into_iter().collect();
            iter::once(Small { name: word(side.table.target()), facts })
        });
        changes.compare("target", old, new);
    }
    let [before, after] =
        [old, new].map(|side| side.table.registers().map(move |id| Row(side, id)));
    changes.compare("registers", before, after);
    if has_declarations && both_have("roles") {
        changes.compare("roles", old.roles(), new.roles());
    }
    if both_have("classes") {
        let [old, new] = [old, new].map(|side| side.table.classes().map(move |id| Row(side, id)));
        changes.compare("classes", old, new);
    }
    if both_have("conventions") {
        let [old, new] =
            [old, new].map(|side| side.table.conventions().map(move |id| Row(side, id)));
        changes.compare("conventions", old, new);
    }
    if both_have("units") {
        changes.compare("overlaps with no place", old.unplaced_overlaps(), new.unplaced_overlaps());
    }
    if has_declarations && both_have("fields") {
        changes.compare("fields", old.field_types(), new.field_types());
    }
    if has_declarations && both_have("bits") {
        let [old, new] = [old, new].map(|side| gdb::entries(side.target.owned()).into_iter());
        changes.compare("gdb", old, new);
    }
}

impl<'a> Side<'a> {
    fn new(target: &'a Target, skipped: &'a [&'static str], has_declarations: bool) -> Self {
        let table = target.table();
        let mut runs: Vec<(regtab_core::Slice, _)> = Vec::new();
        for unit in target.owned().unnamed_constants() {
            let Some(slice) = table.unit_slice(unit) else { continue };
            let value = table.unit_constant(unit);
            match runs.last_mut() {
                Some((run, same))
                    if (run.register, run.hi + 1, *same) == (slice.register, slice.lo, value) =>
                {
                    run.hi = slice.hi;
                }
                _ => runs.push((slice, value)),
            }
        }
        let mut unnamed_constants = BTreeMap::<_, Vec<_>>::new();
        for (slice, value) in runs.into_iter().rev() {
            let text = format!("[{}:{}]={}", slice.hi, slice.lo, constant(value));
            unnamed_constants.entry(slice.register).or_default().push(text);
        }
        Self { target, table, skipped, has_declarations, unnamed_constants }
    }

    /// The groups of registers that share a unit which no origin shows.
    fn unplaced_overlaps(&self) -> impl Iterator<Item = String> {
        let (table, mut groups) = (&self.table, BTreeMap::<_, Vec<_>>::new());
        for reg in table.registers() {
            for unit in table.units(reg).filter(|&unit| table.unit_slice(unit).is_none()) {
                groups.entry(unit).or_default().push(word(table.name(reg)));
            }
        }
        groups.into_values().filter(|names| names.len() > 1).map(|mut names| {
            names.sort_unstable();
            names.join(" ")
        })
    }

    fn roles(&self) -> impl Iterator<Item = Small> {
        self.table.roles().map(|role| {
            let def = ("def".to_owned(), word(&self.target.declaration(Item::Role(role)).def));
            let facts = iter::once(def).chain(self.doc(Item::Role(role))).collect();
            Small { name: word(self.table.role_name(role)), facts }
        })
    }

    fn field_types(&self) -> impl Iterator<Item = Small> {
        self.target.fields().iter().map(|field| {
            let ty = match field.values {
                FieldValues::Bit(_) => "bit".to_owned(),
                FieldValues::Int(_) => "int".to_owned(),
                FieldValues::Bits(_, width) => format!("bits<{width}>"),
                FieldValues::Register(_) => "register".to_owned(),
                _ => "string".to_owned(),
            };
            Small { name: word(&field.name), facts: vec![("type".to_owned(), ty)] }
        })
    }

    /// The documentation of the target, a role, a class or a convention.
    fn doc(&self, item: Item) -> Option<Fact> {
        let text = Value::from(self.target.owned().doc(item));
        self.has_declarations.then(|| ("doc".to_owned(), text.to_string()))
    }

    /// A DWARF number finds the widest register that has it, unless that one has borrowed it.
    fn dwarf_lender(&self, reg: RegId) -> Option<Fact> {
        let table = &self.table;
        let found = table.register_with_dwarf(table.dwarf(reg)?)?;
        (self.has_declarations && table.bits(found) < table.bits(reg))
            .then(|| ("borrows dwarf of".to_owned(), word(table.name(found))))
    }

    fn names(&self, registers: impl Iterator<Item = RegId>) -> String {
        words(registers.map(|reg| self.table.name(reg)))
    }
}

impl Entry for Row<'_, RegId> {
    fn name(&self) -> String {
        word(self.0.table.name(self.1))
    }

    fn summary(&self) -> String {
        if self.0.skipped.contains(&"origin") {
            return String::new();
        }
        banks::origin(&self.0.table, self.1)
    }

    fn facts(&self) -> Vec<Fact> {
        let &Self(side @ Side { target, table, .. }, reg) = self;
        let number = |number: Option<u32>| number.map_or("none".to_owned(), |n| n.to_string());
        // Roles are listed in the order of their definitions, which means nothing.
        let mut roles = view::roles(table, reg);
        roles.sort_by_cached_key(|role| word(role));
        let effect = table.on_write(reg);
        let on_write =
            iter::once(effect.name()).chain(effect.covering().map(|reg| table.name(reg)));
        let plain = [
            ("def", word(table.def_name(reg))),
            ("alt_names", words(table.alt_names(reg))),
            ("bits", number(Some(table.bits(reg)).filter(|&bits| bits > 0))),
            ("basis", table.is_basis(reg).to_string()),
            ("origin", banks::origin(table, reg)),
            ("placement", table.placement(reg).name().to_owned()),
            ("encoding", number(table.encoding(reg))),
            ("dwarf", number(table.dwarf(reg))),
            ("roles", words(roles.into_iter())),
            ("on_write", words(on_write)),
            ("constant", constant(table.constant(reg)).to_owned()),
            ("doc", Value::from(target.owned().doc(Item::Register(reg))).to_string()),
        ];
        let plain = plain.into_iter().filter(|(key, _)| !side.skipped.contains(key));
        let mut facts: Vec<_> = plain.map(|(key, text)| (key.to_owned(), text)).collect();
        if !side.skipped.contains(&"origin") {
            facts.extend(banks::facts(target.owned(), reg));
        }
        if let Some(bits) =
            side.unnamed_constants.get(&reg).filter(|_| !side.skipped.contains(&"constant"))
        {
            facts.push(("constant bits".to_owned(), bits.join(" ")));
        }
        if ["dwarf", "bits"].iter().all(|key| !side.skipped.contains(key)) {
            facts.extend(side.dwarf_lender(reg));
        }
        if !side.skipped.contains(&"fields") {
            let fields = target.owned().fields().iter();
            facts.extend(
                fields
                    .map(|each| (format!("field {}", each.name), each.values.to_json(table, reg))),
            );
        }
        facts
    }
}

impl Entry for Row<'_, ClassId> {
    fn name(&self) -> String {
        word(self.0.table.class_name(self.1))
    }

    fn summary(&self) -> String {
        self.0.names(self.0.table.members(self.1))
    }

    fn facts(&self) -> Vec<Fact> {
        let members = 0..u32::try_from(self.0.table.members(self.1).len()).unwrap_or(u32::MAX);
        let stated = self.0.target.owned().operand_numbers(self.1);
        let numbers = stated.filter(|numbers| !numbers.iter().copied().eq(members));
        let numbers = numbers.map_or("by position".to_owned(), |numbers| format!("{numbers:?}"));
        let facts = [("members".to_owned(), self.summary()), ("numbers".to_owned(), numbers)];
        facts.into_iter().chain(self.0.doc(Item::Class(self.1))).collect()
    }
}

impl Entry for Row<'_, ConventionId> {
    fn name(&self) -> String {
        word(self.0.table.convention_name(self.1))
    }

    fn facts(&self) -> Vec<Fact> {
        let &Self(side @ Side { table, .. }, convention) = self;
        let facts = [
            ("default", (table.default_convention() == Some(convention)).to_string()),
            ("arguments", side.names(table.arguments(convention))),
            ("returns", side.names(table.returns(convention))),
            ("callee_saved", side.names(table.callee_saved(convention))),
            ("reserved", side.names(table.reserved(convention))),
        ];
        let rules = side.target.owned().call_rules_json(convention);
        let facts = facts.into_iter().map(|(key, text)| (key.to_owned(), text));
        let facts = facts.chain(side.doc(Item::Convention(convention)));
        facts.chain(rules.iter().flat_map(|json| rule_facts(json))).collect()
    }
}

/// One fact for each setting of a convention's rules, and one for each rule.
fn rule_facts(json: &str) -> Vec<Fact> {
    let members: serde_json::Map<_, _> = serde_json::from_str(json).unwrap_or_default();
    let facts = members.into_iter().flat_map(|(key, value)| match value {
        Value::Array(rules) if rules.iter().all(Value::is_object) => {
            let rules = (1..).zip(rules);
            rules
                .map(|(number, rule)| (format!("rules.{key}.{number}"), rule.to_string()))
                .collect()
        }
        value => vec![(format!("rules.{key}"), value.to_string())],
    });
    facts.collect()
}

/// A name as it is, or in quotes if it would not stand as one word.
pub(super) fn word(text: &str) -> String {
    if text.is_empty() || text.contains(' ') {
        Value::from(text).to_string()
    } else {
        text.to_owned()
    }
}

fn words<'a>(items: impl Iterator<Item = &'a str>) -> String {
    let words: Vec<_> = items.map(word).collect();
    if words.is_empty() { "none".to_owned() } else { words.join(" ") }
}

fn constant(value: Option<Constant>) -> &'static str {
    match value {
        None => "none",
        Some(Constant::Zero) => "zero",
        Some(Constant::Ones) => "ones",
        Some(_) => "other",
    }
}
