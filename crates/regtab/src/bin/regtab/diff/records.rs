//! Compares expanded records, with no regard to the numbers of anonymous ones.

use regtab_records::{Record, Records, StableNames};

use super::{Changes, Entry, Fact};

pub(crate) fn compare(old: &Records, new: &Records, changes: &mut Changes) {
    let names = [old, new].map(Records::stable_names);
    changes.compare("records", entries(old, &names[0]), entries(new, &names[1]));
}

struct Stable<'a> {
    record: Record<'a>,
    names: &'a StableNames<'a>,
}

fn entries<'a>(
    records: &'a Records,
    names: &'a StableNames<'a>,
) -> impl Iterator<Item = Stable<'a>> {
    records.classes().chain(records.defs()).map(move |record| Stable { record, names })
}

impl Stable<'_> {
    fn values(&self) -> impl Iterator<Item = (regtab_records::Field<'_>, String)> {
        self.record.fields().map(|field| (field, self.names.rewrite(&field.value().to_string())))
    }

    /// A class's template arguments with their defaults, which only its printed form has.
    fn parameters(&self) -> Option<String> {
        let printed = self.record.is_class().then(|| self.record.to_string())?;
        let rest = printed.strip_prefix(&format!("class {}<", self.record.name()))?;
        let end = ["> {\n", "> {\t//"].iter().filter_map(|end| rest.find(end)).min()?;
        Some(self.names.rewrite(&rest[..end]))
    }
}

impl Entry for Stable<'_> {
    fn name(&self) -> String {
        let keyword = if self.record.is_class() { "class" } else { "def" };
        format!("{keyword} {}", self.names.name(self.record))
    }

    /// An anonymous def is known only by its fields, so an edit takes one away and adds another.
    fn summary(&self) -> String {
        if !self.record.is_anonymous() {
            return String::new();
        }
        let fields = self.values().map(|(field, value)| format!("{} = {value}", field.name()));
        fields.collect::<Vec<_>>().join(", ")
    }

    fn is_surely_same(&self, other: &Self) -> bool {
        let text = |entry: &Self| entry.names.rewrite(&entry.record.to_string());
        text(self) == text(other)
    }

    fn facts(&self) -> Vec<Fact> {
        let classes: Vec<_> = self.record.superclasses().map(Record::name).collect();
        let fields =
            self.values().map(|(field, value)| (format!("{} {}", field.ty(), field.name()), value));
        std::iter::once(("superclasses".to_owned(), format!("[{}]", classes.join(", "))))
            .chain(self.parameters().map(|text| ("arguments".to_owned(), text)))
            .chain(fields)
            .collect()
    }
}
