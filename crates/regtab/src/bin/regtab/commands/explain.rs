//! `regtab explain`.

use regtab::messages::{Failure, Messages};
use regtab::output;
use regtab_diagnostics::Diagnostic;
use regtab_records::{Field, Record, Records};

use crate::description::Description;
use crate::{codes, view};

/// Tell where a record or one of its fields came from
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab explain avr R17            The loops and defms that made it, and who set each field
  regtab explain x86_64 EAX.OnWrite Every assignment to one field, overridden ones too")]
pub(crate) struct Args {
    #[command(flatten)]
    description: Description,
    /// A def or a class, and perhaps one of its fields
    #[arg(value_name = "DEF[.FIELD]")]
    subject: String,
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let records = self.description.records(messages)?;
        let (record, field) = find(&records, &self.subject)?;
        output::print(|out| view::history::write(out, record, field))
    }
}

/// A record's name may itself have a dot in it.
fn find<'a>(
    records: &'a Records,
    subject: &str,
) -> Result<(Record<'a>, Option<Field<'a>>), Diagnostic> {
    let named = |name| records.def(name).or_else(|| records.class(name));
    if let Some(record) = named(subject) {
        return Ok((record, None));
    }
    let (name, field) = subject.rsplit_once('.').unwrap_or((subject, ""));
    let record = named(name).ok_or_else(|| {
        let known = records.defs().chain(records.classes()).map(Record::name);
        Diagnostic::error(codes::UNKNOWN_NAME, format!("there is no def `{name}`"))
            .suggest(name, known)
    })?;
    let found = record.field(field).ok_or_else(|| {
        Diagnostic::error(codes::UNKNOWN_NAME, format!("`{name}` has no field `{field}`"))
            .suggest(field, record.fields().map(Field::name))
    })?;
    Ok((record, Some(found)))
}
