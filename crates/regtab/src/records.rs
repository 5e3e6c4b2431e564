//! Checks what a command line says about records.

use regtab_records::{Diagnostic, Limit, Record, Records, Report};

/// The code for anything that the command line names, and that does not exist.
pub const UNKNOWN_NAME: &str = "E0512";

/// # Errors
/// If there is no class of this name.
pub fn require_class(records: &Records, name: &str) -> Result<(), Report> {
    if records.class(name).is_some() {
        return Ok(());
    }
    let error = Diagnostic::error(UNKNOWN_NAME, format!("there is no class `{name}`"));
    Err(Report::new(records.sources(), [error.suggest(name, records.classes().map(Record::name))]))
}

/// Reads the value of `--limit`.
///
/// # Errors
/// If it is not a limit's name, `=` and a number.
pub fn parse_limit(text: &str) -> Result<(Limit, u64), String> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Limit::from_name(name).zip(value.parse().ok()));
    parsed.ok_or_else(|| {
        let names: Vec<_> = Limit::ALL.iter().map(|limit| limit.name()).collect();
        format!("expected NAME=N, where NAME is one of: {}", names.join(", "))
    })
}
