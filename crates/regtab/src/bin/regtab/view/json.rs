//! The aliasing table, for programs. It is streamed an entry a line, so that it diffs well too.

use std::io::{self, Write};

use regtab_core::{Constant, RegId, Slice, Table, UnitId};
use regtab_lower::{FieldValues, Item, Target};
use serde_json::{Map, Value, json};

use super::{names, roles};

/// The value of the key `format`. Keys may be added without changing it.
pub(crate) const FORMAT: u64 = 1;

pub(crate) fn write(out: &mut dyn Write, target: &Target) -> io::Result<()> {
    let table = &target.table();
    write!(out, "{{\n  \"format\": {FORMAT},\n  \"target\": {}", json!(table.target()))?;
    write_array(out, "registers", table.registers().map(|reg| register(target, reg)))?;
    let class = |class| json!({ "name": table.class_name(class), "members": names(table, table.members(class)) });
    write_array(out, "classes", table.classes().map(class))?;
    let convention = |convention| {
        json!({
            "name": table.convention_name(convention),
            "default": table.default_convention() == Some(convention),
            "arguments": names(table, table.arguments(convention)),
            "returns": names(table, table.returns(convention)),
            "callee_saved": names(table, table.callee_saved(convention)),
            "reserved": names(table, table.reserved(convention)),
        })
    };
    write_array(out, "conventions", table.conventions().map(convention))?;
    let unit =
        |index| table.unit_slice(UnitId::new(index)).map_or(Value::Null, |bits| slice(table, bits));
    write_array(out, "units", (0..table.unit_count()).map(unit))?;
    writeln!(out, "\n}}")
}

fn write_array(
    out: &mut dyn Write,
    key: &str,
    entries: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut is_empty = true;
    for entry in entries {
        write!(out, "{}\n    ", if is_empty { "" } else { "," })?;
        out.write_all(&serde_json::to_vec(&entry)?)?;
        is_empty = false;
    }
    write!(out, "{}]", if is_empty { "" } else { "\n  " })
}

fn register(target: &Target, reg: RegId) -> Value {
    let table = &target.table();
    let effect = table.on_write(reg);
    let mut on_write = json!({ "kind": effect.name() });
    if let Some(covering) = effect.covering() {
        on_write["register"] = table.name(covering).into();
    }
    let constant = table.constant(reg).map(|constant| match constant {
        Constant::Zero => "zero",
        Constant::Ones => "ones",
        _ => "other",
    });
    let fields: Map<_, _> = (target.fields().iter())
        .map(|field| (field.name.clone(), field_value(table, &field.values, reg)))
        .collect();
    json!({
        "name": table.name(reg),
        "def": table.def_name(reg),
        "alt_names": table.alt_names(reg).collect::<Vec<_>>(),
        "bits": Some(table.bits(reg)).filter(|&bits| bits > 0),
        "basis": table.is_basis(reg),
        "origin": table.slices(reg).map(|each| slice(table, each)).collect::<Vec<_>>(),
        "placement": table.placement(reg).name(),
        "domain": table.domain(reg).index(),
        "units": table.units(reg).map(UnitId::index).collect::<Vec<_>>(),
        "encoding": table.encoding(reg),
        "dwarf": table.dwarf(reg),
        "roles": roles(table, reg),
        "on_write": on_write,
        "constant": constant,
        "doc": target.declaration(Item::Register(reg)).doc,
        "fields": fields,
    })
}

fn slice(table: &Table<'_>, slice: Slice) -> Value {
    json!({ "register": table.name(slice.register), "hi": slice.hi, "lo": slice.lo })
}

pub(crate) fn field_value(table: &Table<'_>, values: &FieldValues, reg: RegId) -> Value {
    let index = reg.index();
    match values {
        FieldValues::Bit(values) => json!(values[index]),
        FieldValues::Int(values) => json!(values[index]),
        // Few readers of JSON keep a wider number whole.
        FieldValues::Bits(values, 65..) => json!(values[index].map(|bits| format!("{bits:#x}"))),
        FieldValues::Bits(values, _) => json!(values[index]),
        FieldValues::String(values) => json!(values[index]),
        FieldValues::Register(values) => json!(values[index].map(|other| table.name(other))),
        _ => Value::Null,
    }
}
