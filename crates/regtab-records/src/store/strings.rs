//! Every string, once.
//!
//! Half of a large target's defs are named `anonymous_N`. Those names are found by their number,
//! which keeps them out of the hash table.

use regtab_syntax::tablegen::Interner;

use super::{Symbol, growing};

const ANONYMOUS: &[u8] = b"anonymous_";

pub(crate) struct Strings {
    pub(super) interner: Interner,
    numbered: Vec<Symbol>,
    /// Some such name was spelt out before its number was reached, so it is in the table.
    has_early_name: bool,
}

impl Strings {
    pub(super) fn new() -> Self {
        let interner = Interner::with_room(growing(), growing());
        Self { interner, numbered: growing(), has_early_name: false }
    }

    #[inline]
    pub(crate) fn intern(&mut self, text: &[u8]) -> Symbol {
        if let Some(number) = number_in(text) {
            match self.numbered.get(number) {
                Some(&known) => return known,
                None => self.has_early_name = true,
            }
        }
        self.interner.intern(text)
    }

    pub(crate) fn find(&self, text: &[u8]) -> Option<Symbol> {
        let numbered = number_in(text).and_then(|number| self.numbered.get(number).copied());
        numbered.or_else(|| self.interner.find(text))
    }

    /// `anonymous_N`. No number may be asked for before those below it.
    pub(crate) fn anonymous(&mut self, number: usize) -> Symbol {
        if number == self.numbered.len() {
            let mut digits = itoa::Buffer::new();
            let parts = [ANONYMOUS, digits.format(number).as_bytes()];
            self.numbered.push(if self.has_early_name {
                self.interner.intern(&parts.concat())
            } else {
                self.interner.add_unlisted(&parts)
            });
        }
        self.numbered[number]
    }
}

/// The `N` of `anonymous_N`, if it is written as we write it.
#[inline]
fn number_in(text: &[u8]) -> Option<usize> {
    match text.strip_prefix(ANONYMOUS)? {
        digits @ ([b'0'] | [b'1'..=b'9', ..]) => str::from_utf8(digits).ok()?.parse().ok(),
        _ => None,
    }
}
