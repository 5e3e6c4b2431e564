//! Compares solved tables. A fresh one is compared in its saved form, so there is one way only.

use std::collections::BTreeMap;

use regtab_lower::Target;
use serde_json::{Map, Value};

use super::{Changes, Entry, Fact};
use crate::view::json;

/// What `solve --json` prints, checked as far as comparing needs.
pub(crate) struct Saved(Value);

/// A register, a class or a convention.
struct Row<'a> {
    object: &'a Map<String, Value>,
    /// Any row of the other side, to show which keys that has.
    counterpart: Option<&'a Map<String, Value>>,
}

/// The lists of a table that hold named objects.
const LISTS: [&str; 3] = ["registers", "classes", "conventions"];
/// Keys that name an entry, or that only number things.
const NOT_COMPARED: [&str; 3] = ["name", "domain", "units"];

impl Saved {
    pub(crate) fn of(target: &Target) -> Self {
        let mut text = Vec::new();
        json::write(&mut text, target).expect("memory takes any bytes");
        Self(serde_json::from_slice(&text).expect("what is written can be read"))
    }

    /// Fails with what is wrong.
    pub(crate) fn new(table: Value) -> Result<Self, String> {
        match table["format"].as_u64() {
            Some(json::FORMAT) => {}
            Some(other) => {
                return Err(format!(
                    "its format is {other}, and this regtab reads only {}",
                    json::FORMAT
                ));
            }
            None => return Err("it has no `format`".to_owned()),
        }
        for key in LISTS.into_iter().filter(|&key| key == "registers" || table.get(key).is_some()) {
            let list = table[key].as_array().ok_or(format!("`{key}` is not a list"))?;
            if let Some(index) = list.iter().position(|entry| !entry["name"].is_string()) {
                return Err(format!("entry {index} of `{key}` has no `name`"));
            }
        }
        Ok(Self(table))
    }

    /// Keys are added over time, so one that a side does not have at all is not compared.
    pub(crate) fn compare(&self, new: &Self, changes: &mut Changes) {
        let both_have = |key| self.0.get(key).is_some() && new.0.get(key).is_some();
        if both_have("target") {
            let [old, new] = [self, new].map(|side| std::iter::once(words(&side.0["target"])));
            changes.compare("target", old, new);
        }
        for list in LISTS.into_iter().filter(|&list| both_have(list)) {
            changes.compare(list, self.entries(list, new), new.entries(list, self));
        }
        if both_have("units") {
            changes.compare(
                "overlaps with no place",
                self.unplaced_overlaps(),
                new.unplaced_overlaps(),
            );
        }
    }

    fn objects(&self, list: &str) -> impl Iterator<Item = &Map<String, Value>> {
        self.0[list].as_array().into_iter().flatten().filter_map(Value::as_object)
    }

    fn entries<'a>(&'a self, list: &str, other: &'a Self) -> impl Iterator<Item = Row<'a>> {
        let counterpart = other.objects(list).next();
        self.objects(list).map(move |object| Row { object, counterpart })
    }

    /// The groups of registers that share a unit which no origin shows.
    fn unplaced_overlaps(&self) -> impl Iterator<Item = String> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for register in self.objects("registers") {
            let units = register.get("units").and_then(Value::as_array).into_iter().flatten();
            for unit in units.filter_map(|unit| usize::try_from(unit.as_u64()?).ok()) {
                if self.0["units"][unit].is_null() {
                    groups.entry(unit).or_default().push(words(&register["name"]));
                }
            }
        }
        groups.into_values().filter(|names| names.len() > 1).map(|mut names| {
            names.sort_unstable();
            names.join(" ")
        })
    }
}

impl Entry for Row<'_> {
    fn name(&self) -> String {
        words(&self.object["name"])
    }

    fn summary(&self) -> String {
        self.object.get("origin").or(self.object.get("members")).map(words).unwrap_or_default()
    }

    fn is_plainly(&self, other: &Self) -> bool {
        self.object == other.object
    }

    fn facts(&self) -> Vec<Fact> {
        let is_compared = |key: &str| {
            !NOT_COMPARED.contains(&key)
                && self.counterpart.is_some_and(|other| other.contains_key(key))
        };
        self.object
            .iter()
            .filter(|(key, _)| is_compared(key))
            .flat_map(|(key, value)| facts(key, value))
            .collect()
    }
}

fn facts(key: &str, value: &Value) -> Vec<Fact> {
    match (key, value) {
        ("fields", Value::Object(fields)) => fields
            .iter()
            .map(|(name, value)| (format!("field {name}"), value.to_string()))
            .collect(),
        ("doc", _) => vec![(key.to_owned(), value.to_string())],
        // Roles are listed in the order of their definitions, which means nothing.
        ("roles", Value::Array(roles)) => {
            let mut roles = roles.clone();
            roles.sort_by_key(words);
            vec![(key.to_owned(), words(&roles.into()))]
        }
        _ => vec![(key.to_owned(), words(value))],
    }
}

/// A value as `solve` would show it: `a[15:8] b[7:0]`, `zero_extend rax`.
fn words(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::Array(items) if items.is_empty() => "none".to_owned(),
        Value::Array(items) => items.iter().map(words).collect::<Vec<_>>().join(" "),
        Value::String(text) if !text.is_empty() && !text.contains(' ') => text.clone(),
        Value::Object(object) if object.contains_key("hi") => {
            format!("{}[{}:{}]", words(&value["register"]), value["hi"], value["lo"])
        }
        Value::Object(object) if object.contains_key("kind") => {
            let parts = ["kind", "register"].into_iter().filter_map(|key| object.get(key));
            parts.map(words).collect::<Vec<_>>().join(" ")
        }
        _ => value.to_string(),
    }
}
