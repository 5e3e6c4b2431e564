//! The form of `--print-detailed-records`: every record and field, with the line that it comes from.

use std::io::{self, Write};

use regtab_diagnostics::{Sources, Span};

use super::text::declaration;
use super::{Listing, Sink};
use crate::store::{FieldDecl, RecordId, RecordKind, Store, ValueId};

const RULE: &str = "--------------------";

pub(crate) fn write(listing: &Listing<'_>, input: &str, out: &mut dyn Write) -> io::Result<()> {
    let (store, sources) = (&listing.records.store, listing.records.sources());
    let printer = Printer { store, sources };
    let mut globals: Vec<_> =
        store.globals.iter().map(|(&name, global)| (name, global.0)).collect();
    globals.sort_unstable_by_key(|&(name, _)| store.bytes(name));

    writeln!(out, "DETAILED RECORDS for file {input}")?;
    writeln!(out, "\n{RULE} Global Variables ({}) {RULE}\n", globals.len())?;
    listing.stream(out, &globals, || {
        |sink: &mut Sink<'_>, _, &(name, value): &_| {
            sink.bytes.extend([store.bytes(name), b" = "].concat());
            store.write_value(&mut sink.bytes, value);
            sink.bytes.push(b'\n');
        }
    })?;
    let classes = listing.classes.as_deref().unwrap_or_default();
    for (title, records) in [("Classes", classes), ("Records", &listing.defs)] {
        writeln!(out, "\n{RULE} {title} ({}) {RULE}", records.len())?;
        listing
            .stream(out, records, || |sink: &mut Sink<'_>, _, &id: &_| printer.record(sink, id))?;
    }
    // What LLVM puts under this heading are the sizes of its own pools.
    writeln!(out, "\n{RULE} Memory Allocation Stats {RULE}")
}

struct Printer<'a> {
    store: &'a Store,
    sources: &'a Sources,
}

impl Printer<'_> {
    fn record(&self, sink: &mut Sink<'_>, id: RecordId) {
        let (store, record, out) = (self.store, &self.store.records[id], &mut sink.bytes);
        let (name, places) = (store.name_bytes(id), store.provenance.locations(record.origin));
        let name = if name.is_empty() { b"\"\"" } else { name };
        out.extend([b"\n", name, b" "].concat());
        self.place(out, places.first().copied());
        if places.len() > 1 {
            out.extend(b"\n  Defm sequence:");
            places.iter().rev().for_each(|&place| self.place(out, Some(place)));
        }
        if record.kind == RecordKind::Class {
            heading(out, "Template args", record.parameters().is_empty());
            for parameter in record.parameters() {
                let field =
                    FieldDecl { name: parameter.qualified, ty: parameter.ty, is_field: false };
                self.field(out, field, parameter.default, Some(parameter.span));
            }
        }

        heading(out, "Superclasses", store.parents(id).is_empty());
        for class in store.ancestors(id) {
            let (open, close) =
                if store.parents(id).contains(&class) { (" ", "") } else { (" (", ")") };
            out.extend([open.as_bytes(), store.name_bytes(class), close.as_bytes()].concat());
        }

        // LLVM counts the template arguments among a record's values.
        heading(out, "Fields", store.values(id).is_empty() && record.parameters().is_empty());
        for (&field, &value) in store.fields(id).iter().zip(store.values(id)) {
            let declares = |class| store.slot(class, field.name).is_some();
            let place = store.provenance.place_of_field(record.history, field.name, declares);
            self.field(&mut sink.bytes, field, value, place);
            sink.pause();
        }
        sink.bytes.push(b'\n');
    }

    fn field(&self, out: &mut Vec<u8>, field: FieldDecl, value: ValueId, place: Option<Span>) {
        out.extend(b"\n    ");
        declaration(self.store, out, field, value);
        self.store.write_value(out, value);
        out.push(b' ');
        self.place(out, place);
    }

    fn place(&self, out: &mut Vec<u8>, place: Option<Span>) {
        let Some(at) = place.map(|span| self.sources.location(span)) else {
            return out.extend(b" ||");
        };
        let file = at.file.rsplit(['/', '\\']).next().unwrap_or_default();
        // Writing to a vector cannot fail.
        let _ = write!(out, " |{file}:{}|", at.line);
    }
}

fn heading(out: &mut Vec<u8>, title: &str, is_empty: bool) {
    out.extend(["\n  ", title, if is_empty { ": (none)" } else { ":" }].concat().bytes());
}
