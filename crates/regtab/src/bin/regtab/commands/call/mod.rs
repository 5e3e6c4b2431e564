//! `regtab call`.

mod signature;

use std::fmt::Write;

use regtab::messages::{Failure, Messages};
use regtab::output;
use regtab_core::{Call, CallError, ConventionId, Location, RegId, Table, ValueType};
use regtab_diagnostics::{Diagnostic, Report, Sources};
use serde_json::{Value, json};

use self::signature::Written;
use crate::description::Description;
use crate::{codes, usage};

/// Say where a calling convention puts the arguments and the result of a call
#[derive(clap::Args)]
#[command(after_help = "\
Types:
  i8 i16 i32 i64 i128 (or u8...), ptr, f16 f32 f64 f80 f128, v64 v128 v256 v512,
  sv sv2 sv4 sv8 (a scalable vector of so many registers), mask

Examples:
  regtab call mips32 'f64, i32 -> i64'
  regtab call x86_64 'ptr, ..., f64, i32 -> i32' --convention Win64 --json
  regtab call aarch64 'sv, mask'")]
pub(crate) struct Args {
    #[command(flatten)]
    description: Description,
    /// The types of the arguments, with ... before the unnamed ones; then -> and the result, if any
    #[arg(allow_hyphen_values = true)]
    signature: String,
    /// Follow this calling convention, not the target's default
    #[arg(long, value_name = "NAME")]
    convention: Option<String>,
    /// Print the places as JSON
    #[arg(long)]
    json: bool,
}

/// A call, with all that it takes to print it.
struct Placed<'a> {
    table: Table<'a>,
    convention: ConventionId,
    written: &'a Written,
    call: Call<'a>,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let mut sources = Sources::new();
        let file = sources.add("<signature>", self.signature.as_str());
        let report = |error| Report::new(&sources, [error]);
        let written = Written::parse(file, sources.file(file).text())
            .map_err(|error| Failure::Usage(report(error)))?;

        let target = self.description.target(messages)?;
        let table = target.table();
        let convention = usage::convention(table, self.convention.as_deref())?;
        let convention = convention.or(table.default_convention());
        let convention = convention.ok_or_else(|| no_convention(table))?;
        let call = table
            .place_call(convention, written.signature())
            .map_err(|error| report(refusal(table, convention, &written, error)))?;

        let placed = Placed { table, convention, written: &written, call };
        let text = if self.json { format!("{:#}\n", placed.to_json()) } else { placed.to_text() };
        output::print(|out| out.write_all(text.as_bytes()))
    }
}

impl Placed<'_> {
    fn to_text(&self) -> String {
        let Self { table, written, call, .. } = self;
        let mut text = String::new();
        let mut row = |label: &str, ty: &str, place: &str| {
            let _ = writeln!(text, "{label:<12} {ty:<5} {place}");
        };
        for (index, (ty, location)) in
            written.arguments.types.iter().zip(call.arguments()).enumerate()
        {
            row(&format!("argument {}", index + 1), ty.name(), &self.describe(&location));
        }
        for (ty, location) in written.results.types.iter().zip(call.results()) {
            row("result", ty.name(), &self.describe(&location));
        }
        if let Some((register, count)) = call.register_count() {
            row("caller sets", "", &format!("{} = {count}", table.name(register)));
        }
        if !call.also_saved().is_empty() {
            row("also saved", "", &self.names(call.also_saved()).join(", "));
        }
        row("stack", "", &format!("{} bytes", call.stack_bytes()));
        text
    }

    fn describe(&self, location: &Location<'_>) -> String {
        let registers = self.names(location.registers()).into_iter().map(str::to_owned);
        let stack = location.stack().map(|offset| format!("stack+{offset}"));
        let mut text = registers.chain(stack).collect::<Vec<_>>().join(", ");
        if location.is_by_reference() {
            text.insert_str(0, "in memory, at the address in ");
        }
        if !location.copies().is_empty() {
            let _ = write!(text, ", and a copy in {}", self.names(location.copies()).join(", "));
        }
        text
    }

    fn to_json(&self) -> Value {
        let Self { table, convention, written, call } = self;
        let value = |(ty, location): (&ValueType, Location<'_>)| {
            json!({
                "type": ty.name(),
                "registers": self.names(location.registers()),
                "stack": location.stack(),
                "stack_bytes": location.stack_bytes(),
                "by_reference": location.is_by_reference(),
                "copies": self.names(location.copies()),
            })
        };
        let count = call.register_count();
        let count =
            count.map(|(reg, count)| json!({ "register": table.name(reg), "value": count }));
        json!({
            "convention": table.convention_name(*convention),
            "arguments": written.arguments.types.iter().zip(call.arguments()).map(value).collect::<Value>(),
            "results": written.results.types.iter().zip(call.results()).map(value).collect::<Value>(),
            "stack_bytes": call.stack_bytes(),
            "stack_align": call.stack_align(),
            "register_count": count,
            "callee_saved": self.names(table.callee_saved(*convention).chain(call.also_saved())),
        })
    }

    fn names(&self, registers: impl Iterator<Item = RegId>) -> Vec<&str> {
        registers.map(|reg| self.table.name(reg)).collect()
    }
}

fn no_convention(table: Table<'_>) -> Diagnostic {
    let known: Vec<_> = table.conventions().map(|each| table.convention_name(each)).collect();
    let (what, help) = match known[..] {
        [] => ("no", "define a `CallingConvention` and its `RegtabCallRules`".to_owned()),
        _ => ("no default", format!("choose one with --convention: {}", known.join(", "))),
    };
    let message = format!("{} has {what} calling convention", table.target());
    Diagnostic::error(codes::NO_CALL_RULES, message).with_help(help)
}

fn refusal(
    table: Table<'_>,
    convention: ConventionId,
    written: &Written,
    error: CallError,
) -> Diagnostic {
    let name = table.convention_name(convention);
    let (what, index, ty, list) = match error {
        CallError::NoRules => {
            let message =
                format!("`{name}` only lists registers, and does not say where values go");
            return Diagnostic::error(codes::NO_CALL_RULES, message).with_help(format!(
                "include \"regtab/calls.td\", and define a `RegtabCallRules<{name}, POINTER_BITS>`"
            ));
        }
        CallError::Argument(index, ty) => ("argument", index, ty, &written.arguments),
        CallError::Result(index, ty) => ("result", index, ty, &written.results),
        _ => return Diagnostic::error(codes::CANNOT_PLACE, error.to_string()),
    };
    let message = format!("`{name}` has no place for {what} {}, of type `{ty}`", index + 1);
    let help = match error {
        CallError::Result(..) if list.types.len() > 1 => {
            "several results must all fit in registers"
        }
        _ => "none of the convention's rules takes this type here",
    };
    Diagnostic::error(codes::CANNOT_PLACE, message).at(list.spans[index], "").with_help(help)
}
