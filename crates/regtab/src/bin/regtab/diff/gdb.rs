//! A table's mapping to GDB, in the terms of a saved table.

use regtab_lower::OwnedTable;
use serde_json::Value;

use super::Small;

/// The mapping itself and then each of its registers, or nothing if there is none.
pub(super) fn entries(owned: &OwnedTable) -> Vec<Small> {
    let saved = owned.gdb().and_then(|_| serde_json::from_str::<Value>(&owned.to_json()).ok());
    let Some(mapping) = saved.as_ref().map(|saved| &saved["gdb"]) else { return Vec::new() };
    let settings = ["architecture", "program_counter", "big_endian", "fixed_layout"];
    let facts = settings.map(|key| (key.to_owned(), mapping[key].to_string()));
    let mut whole = Small { name: "mapping".to_owned(), facts: facts.into() };
    let mut registers = Vec::new();
    // GDB numbers registers in the order of the features, so here the order counts.
    for (number, feature) in (1..).zip(list(&mapping["features"])) {
        let names: Vec<_> = list(&feature["registers"]).iter().map(name).collect();
        let label = format!("feature {number}, {}", name(feature));
        whole.facts.push((label, names.join(" ")));
        registers.extend(list(&feature["registers"]).iter().filter_map(|register| {
            let stated = register.as_object()?.iter().filter(|(key, _)| *key != "name");
            let facts = stated.map(|(key, value)| (key.clone(), value.to_string())).collect();
            Some(Small { name: format!("register {}", name(register)), facts })
        }));
    }
    registers.insert(0, whole);
    registers
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A register that GDB sees as it is stands as its name alone.
fn name(entry: &Value) -> &str {
    entry.get("name").unwrap_or(entry).as_str().unwrap_or_default()
}
