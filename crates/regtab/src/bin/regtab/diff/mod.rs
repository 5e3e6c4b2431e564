//! What differs between two lists of named things, such as records or registers.

mod banks;
mod gdb;
pub(crate) mod records;
pub(crate) mod table;

use std::collections::{HashMap, VecDeque};
use std::io::{self, Write};

use crate::view::columns::printable;

/// A label and a value, in terms that hold no position or number of the thing they describe.
type Fact = (String, String);

/// One thing to compare. Its facts are made on demand: those of all AMDGPU would fill the memory.
trait Entry {
    /// Entries are paired by name. Several of one name are paired in order.
    fn name(&self) -> String;

    /// What to say after the name, if the whole entry comes or goes.
    fn summary(&self) -> String {
        String::new()
    }

    fn facts(&self) -> Vec<Fact> {
        Vec::new()
    }

    /// A quick test that spares making the facts of nearly every entry. It may miss an equal one.
    fn is_surely_same(&self, _other: &Self) -> bool {
        false
    }
}

/// The lines that tell of the differences, under their headings.
#[derive(Default)]
pub(crate) struct Changes {
    sections: Vec<(&'static str, Vec<String>)>,
}

impl Changes {
    /// Adds what differs in one list, whatever its order.
    fn compare<E: Entry>(
        &mut self,
        heading: &'static str,
        old: impl Iterator<Item = E>,
        new: impl Iterator<Item = E>,
    ) {
        let mut old: Vec<_> = old.map(Some).collect();
        let mut by_name = HashMap::<_, VecDeque<_>>::new();
        for (index, entry) in old.iter().flatten().enumerate() {
            by_name.entry(entry.name()).or_default().push_back(index);
        }
        let mut later = Vec::new();
        for entry in new {
            let index = by_name.get_mut(&entry.name()).and_then(VecDeque::pop_front);
            match index.and_then(|index| old[index].take()) {
                Some(before) => later.extend(changed(&before, &entry)),
                None => later.push(whole('+', &entry)),
            }
        }
        let lines: Vec<_> =
            old.iter().flatten().map(|entry| whole('-', entry)).chain(later).collect();
        if !lines.is_empty() {
            self.sections.push((heading, lines));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (index, (heading, lines)) in self.sections.iter().enumerate() {
            writeln!(out, "{}{heading}", if index == 0 { "" } else { "\n" })?;
            lines.iter().try_for_each(|line| {
                writeln!(out, "  {}", printable(&line.replace('\n', "\\n")))
            })?;
        }
        Ok(())
    }
}

/// An entry whose facts are few, and so are made at once.
struct Small {
    name: String,
    facts: Vec<Fact>,
}

impl Entry for Small {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn facts(&self) -> Vec<Fact> {
        self.facts.clone()
    }
}

impl Entry for String {
    fn name(&self) -> String {
        self.clone()
    }
}

fn whole(sign: char, entry: &impl Entry) -> String {
    let summary = entry.summary();
    format!("{sign} {}{}{summary}", entry.name(), if summary.is_empty() { "" } else { ": " })
}

fn changed<E: Entry>(old: &E, new: &E) -> Vec<String> {
    if old.is_surely_same(new) {
        return Vec::new();
    }
    let (old_facts, new_facts) = (old.facts(), new.facts());
    let [before, after]: [HashMap<_, _>; 2] =
        [&old_facts, &new_facts].map(|facts| facts.iter().cloned().collect());
    let gone = old_facts.iter().filter(|(label, _)| !after.contains_key(label));
    let gone = gone.map(|(label, text)| format!("    - {label}: {text}"));
    let others = new_facts.iter().filter_map(|(label, text)| match before.get(label) {
        None => Some(format!("    + {label}: {text}")),
        Some(was) => (was != text).then(|| format!("    {label}: {was} -> {text}")),
    });
    let mut lines: Vec<_> = gone.chain(others).collect();
    if !lines.is_empty() {
        lines.insert(0, format!("~ {}", new.name()));
    }
    lines
}
