//! The form of `--dump-json`: one object, with its keys sorted at every level.

use std::io::{self, Write};
use std::path::Path;

use regtab_diagnostics::push_json_string;
use rustc_hash::FxHashMap;

use super::{Listing, Sink, push_int};
use crate::store::{Layout, Node, ParentsId, RecordId, RecordKind, Seq, Store, Symbol, ValueId};

const INSTANCES: &[u8] = b"!instanceof";
const VERSION: &[u8] = b"!tablegen_json_version";

/// A member of the outermost object.
enum Member {
    Def(RecordId),
    /// One class of `!instanceof`, and whether it is the first and the last.
    Instances {
        class: Option<(RecordId, Vec<RecordId>)>,
        is_first: bool,
        is_last: bool,
    },
    Version,
}

pub(crate) fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    listing.stream(out, &members(listing), || {
        let mut printer = Printer::new(listing);
        move |sink: &mut Sink<'_>, index, member: &Member| {
            sink.bytes.push(if index == 0 { b'{' } else { b',' });
            printer.member(sink, member);
        }
    })?;
    out.write_all(b"}\n")
}

fn members(listing: &Listing<'_>) -> Vec<Member> {
    let store = &listing.records.store;
    let mut ancestors = FxHashMap::default();
    let mut instances = FxHashMap::<RecordId, Vec<RecordId>>::default();
    for &def in &listing.defs {
        for &class in
            &*ancestors.entry(store.records[def].parents).or_insert_with(|| store.ancestors(def))
        {
            instances.entry(class).or_default().push(def);
        }
    }
    let classes =
        listing.classes.clone().unwrap_or_else(|| store.sorted(instances.keys().copied()));
    let mut classes: Vec<_> = classes
        .into_iter()
        .map(|class| Some((class, instances.remove(&class).unwrap_or_default())))
        .collect();
    classes.resize(classes.len().max(1), None);
    let last = classes.len() - 1;

    // A def may be named anything, even like one of the two special keys.
    let defs = |is_wanted: fn(&[u8]) -> bool| {
        listing
            .defs
            .iter()
            .filter(move |&&def| is_wanted(store.name_bytes(def)))
            .map(|&def| Member::Def(def))
    };
    let mut members: Vec<_> = defs(|name| name < INSTANCES).collect();
    members.extend(classes.into_iter().enumerate().map(|(index, class)| Member::Instances {
        class,
        is_first: index == 0,
        is_last: index == last,
    }));
    members.extend(defs(|name| INSTANCES < name && name < VERSION));
    members.push(defs(|name| name == VERSION).next().unwrap_or(Member::Version));
    members.extend(defs(|name| VERSION < name));
    members
}

struct Printer<'a> {
    listing: &'a Listing<'a>,
    store: &'a Store,
    superclasses: FxHashMap<ParentsId, Vec<u8>>,
    forms: FxHashMap<Layout, Form>,
    printable: Vec<u8>,
}

/// What the defs of one layout have in common.
struct Form {
    open_fields: Vec<u8>,
    /// Each slot with its `,"key":`, in the order of the keys.
    keys: Vec<(usize, Vec<u8>)>,
}

impl<'a> Printer<'a> {
    fn new(listing: &'a Listing<'a>) -> Self {
        let (superclasses, forms, printable) = Default::default();
        Self { listing, store: &listing.records.store, superclasses, forms, printable }
    }

    fn member(&mut self, sink: &mut Sink<'_>, member: &Member) {
        let (store, out) = (self.store, &mut sink.bytes);
        match member {
            Member::Def(def) => self.def(sink, *def),
            Member::Version => out.extend_from_slice(b"\"!tablegen_json_version\":1"),
            Member::Instances { class, is_first, is_last } => {
                if *is_first {
                    out.extend_from_slice(b"\"!instanceof\":{");
                }
                if let Some((class, defs)) = class {
                    push_json_string(out, store.name(*class));
                    out.push(b':');
                    array(out, defs, |out, &def| push_json_string(out, store.name(def)));
                }
                if *is_last {
                    out.push(b'}');
                }
                sink.pause();
            }
        }
    }

    fn def(&mut self, sink: &mut Sink<'_>, id: RecordId) {
        let (store, record, out) = (self.store, &self.store.records[id], &mut sink.bytes);
        let form = self.forms.entry(record.layout).or_insert_with(|| Form::new(store, id));
        push_json_string(out, store.name(id));
        out.extend_from_slice(b":{\"!anonymous\":");
        out.extend_from_slice(if record.kind == RecordKind::AnonymousDef {
            b"true"
        } else {
            b"false"
        });
        out.extend_from_slice(&form.open_fields);
        if self.listing.stable.is_none() {
            out.extend_from_slice(b",\"!locs\":");
            array(out, store.provenance.locations(record.origin), |out, span| {
                let place = self.listing.records.sources().location(span);
                let file = Path::new(place.file).file_name().and_then(|name| name.to_str());
                push_json_string(out, &format!("{}:{}", file.unwrap_or(place.file), place.line));
            });
        }
        out.extend_from_slice(b",\"!name\":");
        push_json_string(out, store.name(id));
        out.extend_from_slice(self.superclasses.entry(record.parents).or_insert_with(|| {
            let mut text = b",\"!superclasses\":".to_vec();
            array(&mut text, store.ancestors(id), |out, class| {
                push_json_string(out, store.name(class));
            });
            text
        }));
        for (slot, key) in &form.keys {
            sink.bytes.extend_from_slice(key);
            Values { store, printable: &mut self.printable }
                .write(&mut sink.bytes, store.value(id, *slot));
            sink.pause();
        }
        sink.bytes.push(b'}');
    }
}

impl Form {
    fn new(store: &Store, record: RecordId) -> Self {
        let fields = store.fields(record);
        let mut open_fields = b",\"!fields\":".to_vec();
        let open = fields.iter().filter(|field| field.is_field);
        array(&mut open_fields, open, |out, field| push_json_string(out, store.text(field.name)));
        let mut slots: Vec<usize> = (0..fields.len()).collect();
        slots.sort_unstable_by_key(|&slot| store.bytes(fields[slot].name));
        let key = |slot: usize| (slot, [b",\"", store.bytes(fields[slot].name), b"\":"].concat());
        Self { open_fields, keys: slots.into_iter().map(key).collect() }
    }
}

struct Values<'a> {
    store: &'a Store,
    /// Room for a value's text while it is escaped.
    printable: &'a mut Vec<u8>,
}

impl Values<'_> {
    fn write(&mut self, out: &mut Vec<u8>, value: ValueId) {
        let store = self.store;
        match store.node(value) {
            Node::Unset => out.extend_from_slice(b"null"),
            Node::Bit(bit) => out.push(b'0' + u8::from(bit)),
            Node::Int(int) => push_int(out, int),
            Node::String(text) | Node::Code(text) => push_json_string(out, store.text(text)),
            Node::Word { bits, width } => {
                array(out, 0..width, |out, index| {
                    out.push(b'0' + u8::from(bits >> index & 1 == 1));
                });
            }
            Node::Bits(items) | Node::List(items) => {
                array(out, store.items(items), |out, &item| self.write(out, item));
            }
            Node::Def(def) => {
                out.extend_from_slice(b"{\"def\":");
                let start = out.len();
                push_json_string(out, store.name(def));
                let name = start..out.len();
                out.extend_from_slice(b",\"kind\":\"def\",\"printable\":");
                out.extend_from_within(name);
                out.push(b'}');
            }
            Node::Dag(pairs) => {
                self.dag(out, pairs);
                self.finish(out, value, None);
            }
            Node::Var(name) => {
                out.extend_from_slice(b"{\"kind\":\"var\"");
                self.finish(out, value, Some(name));
            }
            node => {
                if let Node::BitOf(whole, index) = node
                    && let Node::Var(name) = store.node(whole)
                {
                    out.extend_from_slice(b"{\"index\":");
                    push_int(out, index.into());
                    out.extend_from_slice(b",\"kind\":\"varbit\"");
                    return self.finish(out, value, Some(name));
                }
                out.extend_from_slice(b"{\"kind\":\"complex\"");
                self.finish(out, value, None);
            }
        }
    }

    fn dag(&mut self, out: &mut Vec<u8>, pairs: Seq) {
        let Some((&[operator, name], arguments)) =
            self.store.items(pairs).as_chunks::<2>().0.split_first()
        else {
            return;
        };
        out.extend_from_slice(b"{\"args\":");
        array(out, arguments, |out, pair| array(out, pair, |out, &part| self.write(out, part)));
        out.extend_from_slice(b",\"kind\":\"dag\"");
        if name != ValueId::UNSET {
            out.extend_from_slice(b",\"name\":");
            self.write(out, name);
        }
        out.extend_from_slice(b",\"operator\":");
        self.write(out, operator);
    }

    /// Ends the object for a value that JSON has no form of its own for.
    fn finish(&mut self, out: &mut Vec<u8>, value: ValueId, variable: Option<Symbol>) {
        self.printable.clear();
        self.store.write_value(self.printable, value);
        out.extend_from_slice(b",\"printable\":");
        match str::from_utf8(self.printable) {
            Ok(text) => push_json_string(out, text),
            Err(_) => push_json_string(out, &String::from_utf8_lossy(self.printable)),
        }
        if let Some(name) = variable {
            out.extend_from_slice(b",\"var\":");
            push_json_string(out, self.store.text(name));
        }
        out.push(b'}');
    }
}

#[inline]
fn array<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    out.push(b'[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(out, item);
    }
    out.push(b']');
}
