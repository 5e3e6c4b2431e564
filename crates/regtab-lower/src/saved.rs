//! Tables that `regtab solve --json` has saved, as targets.

use std::path::Path;
use std::sync::Arc;

use regtab_diagnostics::{Diagnostic, Report, SourceFile, Sources, Span};
use regtab_table::JsonReader;

use crate::{Target, codes};

/// No TableGen starts with a brace.
pub(crate) fn is_json(file: &SourceFile) -> bool {
    file.text().trim_start().starts_with('{')
        || Path::new(file.name()).extension().is_some_and(|each| each.eq_ignore_ascii_case("json"))
}

pub(crate) fn read(
    file: Arc<SourceFile>,
    reader: &JsonReader,
    warnings: Vec<Diagnostic>,
) -> Result<Target, Report> {
    let mut sources = Sources::new();
    let id = sources.insert(file);
    let file = sources.file(id);
    match reader.read(file.text()) {
        Ok(saved) => Ok(Target::saved(saved, id, sources, warnings)),
        Err(error) => {
            let message = format!("`{}` is not a sound saved table: {error}", file.name());
            let error = Diagnostic::error(codes::BAD_SAVED_TABLE, message)
                .at(Span::new(id, error.span()), "")
                .with_help("`regtab solve --json` makes one");
            Err(Report::new(&sources, [error]))
        }
    }
}

pub(crate) fn has_no_records(file: &SourceFile) -> Report {
    let message = format!("`{}` is a saved table, which has no records", file.name());
    let error = Diagnostic::error(codes::NO_RECORDS, message);
    Report::new(&Sources::new(), [error.with_help("name the description that it was solved from")])
}
