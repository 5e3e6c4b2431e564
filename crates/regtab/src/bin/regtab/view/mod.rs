//! A solved table in words and in HTML.

pub(crate) mod html;
pub(crate) mod register;
pub(crate) mod text;

use regtab_core::{RegId, Table};
use regtab_lower::FieldValues;
use regtab_view::layout;
pub(crate) use regtab_view::{
    columns, convention_lists, count, diagram, history, names, origin, reset, roles, slice, width,
    writable, write_effect,
};
use serde_json::Value;

/// One register's value of an exposed field.
pub(crate) fn field_value(table: &Table<'_>, values: &FieldValues, reg: RegId) -> Value {
    serde_json::from_str(&values.to_json(table, reg)).unwrap_or_default()
}
