//! Gives each distinct byte string a small number.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

/// A byte string held by an [`Interner`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

/// Byte strings, stored once each and end to end.
#[derive(Clone, Debug)]
pub struct Interner {
    bytes: Vec<u8>,
    /// Where each string starts, and at last where the next will.
    starts: Vec<usize>,
    /// The hash is kept beside the symbol so that growing the table reads no text.
    table: HashTable<(Symbol, u32)>,
}

impl Symbol {
    /// Its place among the interner's strings.
    #[must_use]
    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// The inverse of [`index`](Self::index).
    #[must_use]
    #[inline]
    pub const fn from_index(index: u32) -> Self {
        Self(index)
    }
}

impl Default for Interner {
    fn default() -> Self {
        Self { bytes: Vec::new(), starts: vec![0], table: HashTable::new() }
    }
}

#[expect(clippy::cast_possible_truncation, reason = "hashes may wrap; limits bound the count")]
impl Interner {
    /// An empty one that takes over the capacity of these vectors.
    #[must_use]
    pub fn with_room(mut bytes: Vec<u8>, mut starts: Vec<usize>) -> Self {
        bytes.clear();
        starts.clear();
        starts.push(0);
        Self { bytes, starts, table: HashTable::new() }
    }

    /// The symbol for `text`, made if need be.
    #[inline]
    pub fn intern(&mut self, text: &[u8]) -> Symbol {
        let hash = Self::hash(text);
        if let Some(found) = self.find_hashed(text, hash) {
            return found;
        }
        self.add(text, hash)
    }

    /// A symbol for these parts joined, which [`find`](Self::find) and [`intern`](Self::intern) will
    /// not know of. It is for a caller who can find it more cheaply, and knows it to be new.
    #[inline]
    pub fn add_unlisted(&mut self, parts: &[&[u8]]) -> Symbol {
        for part in parts {
            self.bytes.extend_from_slice(part);
        }
        self.starts.push(self.bytes.len());
        Symbol(self.count() as u32 - 1)
    }

    /// The symbol for `text`, if there is one.
    #[must_use]
    pub fn find(&self, text: &[u8]) -> Option<Symbol> {
        self.find_hashed(text, Self::hash(text))
    }

    /// The text of a symbol.
    #[must_use]
    #[inline]
    pub fn get(&self, symbol: Symbol) -> &[u8] {
        let index = symbol.0 as usize;
        &self.bytes[self.starts[index]..self.starts[index + 1]]
    }

    /// The length of a symbol's text.
    #[must_use]
    #[inline]
    pub fn length(&self, symbol: Symbol) -> usize {
        let index = symbol.0 as usize;
        self.starts[index + 1] - self.starts[index]
    }

    /// Every symbol made so far.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.count() as u32).map(Symbol)
    }

    /// Roughly how many bytes it occupies.
    #[must_use]
    pub fn memory(&self) -> usize {
        self.bytes.len() + self.count() * 24
    }

    /// How many strings it holds.
    #[must_use]
    #[inline]
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn since(&self, first: usize) -> impl ExactSizeIterator<Item = &[u8]> {
        self.starts[first..].windows(2).map(|ends| &self.bytes[ends[0]..ends[1]])
    }

    #[inline(never)]
    fn add(&mut self, text: &[u8], hash: u32) -> Symbol {
        let symbol = self.add_unlisted(&[text]);
        self.table.insert_unique(Self::widen(hash), (symbol, hash), |entry| Self::widen(entry.1));
        symbol
    }

    #[inline]
    fn find_hashed(&self, text: &[u8], hash: u32) -> Option<Symbol> {
        let mut candidates = self.table.iter_hash(Self::widen(hash));
        candidates.find(|entry| entry.1 == hash && self.get(entry.0) == text).map(|entry| entry.0)
    }

    #[inline]
    fn hash(text: &[u8]) -> u32 {
        let mut hasher = FxHasher::default();
        hasher.write(text);
        hasher.finish() as u32
    }

    /// The table takes its index from the low bits and its tag from the top ones.
    #[inline]
    fn widen(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }
}
