//! Names for anonymous defs that follow their contents, not their numbers.

use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::print::Sink;
use crate::print::text::Printer;
use crate::store::RecordId;
use crate::{Limit, Record, Records, stack};

const PREFIX: &str = "anonymous_";

/// Replaces each `anonymous_N` with the def's class and a digest of its contents, such as
/// `Size#5c1f09be72`. Two defs get the same name if they print the same.
#[derive(Debug)]
pub struct StableNames<'a> {
    records: &'a Records,
    names: FxHashMap<RecordId, String>,
}

impl<'a> StableNames<'a> {
    pub(crate) fn new(records: &'a Records) -> Self {
        stack::with_room_for(records.usage(Limit::Nesting), || {
            let mut stable = Self { records, names: FxHashMap::default() };
            let mut printer = Printer::new(&records.store);
            // A def can only use those before it, whose names are then known.
            for def in records.defs().filter(|def| next_number(def.name().as_bytes()).is_some()) {
                let mut sink = Sink::default();
                printer.record(&mut sink, def.id);
                let stem = match def.parents().next().filter(|_| def.is_anonymous()) {
                    Some(class) => class.name().to_owned(),
                    None => stable.rewrite(def.name()),
                };
                let name =
                    format!("{stem}#{:010x}", digest(&stable.rewrite_bytes(&sink.bytes)) >> 24);
                stable.names.insert(def.id, name);
            }
            stable
        })
    }

    /// A record's own name, unless that has a number in it which an edit could change.
    #[must_use]
    pub fn name<'s>(&'s self, record: Record<'s>) -> &'s str {
        self.names.get(&record.id).map_or_else(|| record.name(), String::as_str)
    }

    /// Any text, such as a printed value, with every numbered name replaced.
    #[must_use]
    pub fn rewrite(&self, text: &str) -> String {
        String::from_utf8_lossy(&self.rewrite_bytes(text.as_bytes())).into_owned()
    }

    /// It works on text, since `NAME` and `!cast<string>` put such names into strings too.
    pub(crate) fn rewrite_bytes(&self, mut text: &[u8]) -> Vec<u8> {
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let mut out = Vec::with_capacity(text.len());
        while let Some(found) = next_number(text) {
            let start = text[..found]
                .iter()
                .rposition(|byte| !is_in_name(byte))
                .map_or(0, |before| before + 1);
            let end = found + text[found..].iter().take_while(|byte| is_in_name(byte)).count();
            out.extend_from_slice(&text[..start]);
            match self.known(&text[start..end]) {
                Some(name) => out.extend_from_slice(name.as_bytes()),
                None => push_without_numbers(&mut out, &text[start..end]),
            }
            text = &text[end..];
        }
        out.extend_from_slice(text);
        out
    }

    fn known(&self, word: &[u8]) -> Option<&String> {
        let store = &self.records.store;
        self.names.get(&store.records.def_named(store.strings.find(word)?)?)
    }
}

/// Where the first `anonymous_N` starts.
fn next_number(text: &[u8]) -> Option<usize> {
    let mut from = 0;
    loop {
        let found = from + memmem::find(&text[from..], PREFIX.as_bytes())?;
        from = found + PREFIX.len();
        if text.get(from).is_some_and(u8::is_ascii_digit) {
            return Some(found);
        }
    }
}

fn push_without_numbers(out: &mut Vec<u8>, mut word: &[u8]) {
    while let Some(found) = next_number(word) {
        out.extend_from_slice(&word[..found]);
        out.extend_from_slice(b"unnamed");
        word = &word[found + PREFIX.len()..];
        word = &word[word.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    }
    out.extend_from_slice(word);
}

/// FNV-1a. Snapshots hold its results, so it must never change.
fn digest(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    // The last bytes reach only the low bits, and the high ones are kept.
    bytes.iter().chain(&[0; 8]).fold(0xCBF2_9CE4_8422_2325, step)
}
