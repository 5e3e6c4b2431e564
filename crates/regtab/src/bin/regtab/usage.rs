//! Finds what the arguments name in a table.

use regtab::messages::Failure;
use regtab_core::{ConventionId, RegId, Table};
use regtab_diagnostics::Diagnostic;

use crate::codes;

/// The register of this name, other name or record's name.
pub(crate) fn register(table: &Table<'_>, name: &str) -> Result<RegId, Diagnostic> {
    let by_def = || table.registers().find(|&reg| table.def_name(reg).eq_ignore_ascii_case(name));
    table.register_named(name).or_else(by_def).ok_or_else(|| {
        let message = format!("`{}` has no register `{name}`", table.target());
        let known = table.registers().flat_map(|reg| table.alt_names(reg).chain([table.name(reg)]));
        Diagnostic::error(codes::UNKNOWN_NAME, message)
            .suggest(name, known)
            .with_help("`regtab solve` lists them all")
    })
}

/// The convention that `--convention` names, if it was given.
pub(crate) fn convention(
    table: Table<'_>,
    name: Option<&str>,
) -> Result<Option<ConventionId>, Failure> {
    let Some(name) = name else { return Ok(None) };
    table.convention_named(name).map(Some).ok_or_else(|| {
        let known: Vec<_> = table.conventions().map(|each| table.convention_name(each)).collect();
        let message = format!("{} has no calling convention `{name}`", table.target());
        let help = match known[..] {
            [] => "its description defines none".to_owned(),
            _ => format!("it has {}", known.join(", ")),
        };
        let error = Diagnostic::error(codes::UNKNOWN_NAME, message);
        Failure::usage(error.suggest(name, known).with_help(help))
    })
}
