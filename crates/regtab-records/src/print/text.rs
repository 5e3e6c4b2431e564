//! The form of `--print-records`.

use std::io::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Listing, Sink};
use crate::store::{FieldDecl, Layout, ParentsId, RecordId, Store, ValueId};

pub(crate) fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    let section = |out: &mut dyn Write, keyword: &'static [u8], records| {
        listing.stream(out, records, || {
            let mut printer = Printer::new(&listing.records.store);
            move |sink: &mut Sink<'_>, _, &record: &RecordId| {
                sink.bytes.extend_from_slice(keyword);
                printer.record(sink, record);
            }
        })
    };
    if let Some(classes) = &listing.classes {
        out.write_all(b"------------- Classes -----------------\n")?;
        section(out, b"class ", classes)?;
        out.write_all(b"------------- Defs -----------------\n")?;
    }
    section(out, b"def ", &listing.defs)
}

/// Most of a dump is text that thousands of records share, so that is put together only once.
pub(crate) struct Printer<'a> {
    store: &'a Store,
    headings: FxHashMap<ParentsId, Vec<u8>>,
    forms: FxHashMap<Layout, Form>,
}

/// What stands before each value of a layout, in printing order.
struct Form {
    text: Vec<u8>,
    lines: Vec<(usize, Range<usize>)>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(store: &'a Store) -> Self {
        Self { store, headings: FxHashMap::default(), forms: FxHashMap::default() }
    }

    /// Everything after `def ` or `class `.
    pub(crate) fn record(&mut self, sink: &mut Sink<'_>, id: RecordId) {
        let (store, record) = (self.store, &self.store.records[id]);
        sink.bytes.extend_from_slice(store.name_bytes(id));
        for (index, parameter) in record.parameters().iter().enumerate() {
            sink.bytes.extend_from_slice(if index == 0 { b"<" } else { b", " });
            let field = FieldDecl { name: parameter.qualified, ty: parameter.ty, is_field: false };
            declaration(store, &mut sink.bytes, field, parameter.default);
            store.write_value(&mut sink.bytes, parameter.default);
        }
        if !record.parameters().is_empty() {
            sink.bytes.push(b'>');
        }
        sink.bytes.extend_from_slice(
            self.headings.entry(record.parents).or_insert_with(|| heading(store, id)),
        );
        let form = self.forms.entry(record.layout).or_insert_with(|| Form::new(store, id));
        let values = store.values(id);
        for (slot, before) in &form.lines {
            let value = values[*slot];
            if value.is_code() {
                sink.bytes.extend_from_slice(b"  ");
                declaration(store, &mut sink.bytes, store.fields(id)[*slot], value);
            } else {
                sink.bytes.extend_from_slice(&form.text[before.clone()]);
            }
            store.write_value(&mut sink.bytes, value);
            sink.bytes.extend_from_slice(b";\n");
            sink.pause();
        }
        sink.bytes.extend_from_slice(b"}\n");
    }
}

impl Form {
    fn new(store: &Store, record: RecordId) -> Self {
        let mut form = Self { text: Vec::new(), lines: Vec::new() };
        let mut fields: Vec<_> = store.fields(record).iter().enumerate().collect();
        fields.sort_by_key(|(_, field)| !field.is_field);
        for (slot, &field) in fields {
            let start = form.text.len();
            form.text.extend_from_slice(b"  ");
            declaration(store, &mut form.text, field, ValueId::UNSET);
            form.lines.push((slot, start..form.text.len()));
        }
        form
    }
}

impl Store {
    pub(crate) fn write_record(&self, out: &mut Vec<u8>, record: RecordId) {
        let mut sink = Sink::default();
        Printer::new(self).record(&mut sink, record);
        out.append(&mut sink.bytes);
    }
}

fn heading(store: &Store, record: RecordId) -> Vec<u8> {
    let mut text = b" {".to_vec();
    for (index, class) in store.ancestors(record).into_iter().enumerate() {
        text.extend_from_slice(if index == 0 { b"\t// " } else { b" " });
        text.extend_from_slice(store.name_bytes(class));
    }
    text.push(b'\n');
    text
}

pub(super) fn declaration(store: &Store, out: &mut Vec<u8>, field: FieldDecl, value: ValueId) {
    if field.is_field {
        out.extend_from_slice(b"field ");
    }
    if value.is_code() {
        out.extend_from_slice(b"code");
    } else {
        store.write_type(out, field.ty);
    }
    out.push(b' ');
    out.extend_from_slice(store.bytes(field.name));
    out.extend_from_slice(b" = ");
}
