//! A typed accessor on `Reg` for each exposed field.

use std::fmt::Display;

use regtab_diagnostics::Diagnostic;
use regtab_lower::{Field, FieldValues, Target, snake_case};

use super::enums::{Enum, Kind};
use super::text::{Literal, code, wrapped};
use crate::codes::NAME_COLLISION;
use crate::ident::{Namespace, escape};

/// The impl that holds the accessors, if there are any.
pub(super) fn accessors(
    target: &Target,
    reg: &Enum,
    errors: &mut Vec<Diagnostic>,
) -> Option<String> {
    let (members, mut namespace) = (Kind::Reg.members(), Namespace::default());
    let methods = target.fields().iter().filter_map(|field| {
        let ident = escape(&snake_case(&field.name));
        if members.contains(&ident.as_str()) {
            let message =
                format!("`{}` would be `Reg::{ident}`, which every target has", field.name);
            let error = Diagnostic::error(NAME_COLLISION, message).at(field.span, "exposed here");
            errors.push(error.with_help("give the field another name"));
        }
        errors.extend(namespace.claim(&ident, &field.name, field.span).err());
        accessor(&ident, field, reg)
    });
    let methods = methods.collect::<Vec<_>>().join("\n");
    (!methods.is_empty()).then(|| {
        format!(
            "#[allow(non_snake_case, clippy::all, clippy::pedantic)]\nimpl Reg {{\n{methods}}}\n"
        )
    })
}

fn accessor(ident: &str, field: &Field, reg: &Enum) -> Option<String> {
    let (ty, values) = match &field.values {
        FieldValues::Bit(values) => column("bool", values, |value| value),
        FieldValues::Int(values) => column("i64", values, Literal),
        FieldValues::Bits(values, width) => {
            column(&format!("u{}", width.next_power_of_two().max(8)), values, Literal)
        }
        FieldValues::String(values) => column("&'static str", values, |value| format!("{value:?}")),
        FieldValues::Register(values) => {
            column("Reg", values, |value| format!("Reg::{}", reg.variant(value.index())))
        }
        _ => return None,
    };
    Some(format!(
        "    /// Its {} field.\n    #[must_use]\n    pub const fn {ident}(self) -> {ty} {{\n        \
         const VALUES: &[{ty}] = &[\n{values}        ];\n        VALUES[self as usize]\n    }}\n",
        code(&field.name)
    ))
}

/// The type and the items of a field's table: an `Option`, unless every register has a value.
fn column<'a, T, D: Display>(
    ty: &str,
    values: &'a [Option<T>],
    show: impl Fn(&'a T) -> D,
) -> (String, String) {
    if values.iter().all(Option::is_some) {
        return (ty.to_owned(), wrapped(12, values.iter().flatten().map(show)));
    }
    let optional = |value: &'a Option<T>| {
        value.as_ref().map_or("None".to_owned(), |value| format!("Some({})", show(value)))
    };
    (format!("Option<{ty}>"), wrapped(12, values.iter().map(optional)))
}
