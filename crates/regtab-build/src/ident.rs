//! The one place that makes identifiers out of users' names.

use std::collections::hash_map::Entry;
use std::fmt::Write;

use regtab_diagnostics::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::codes::NAME_COLLISION;

/// Those of every edition, reserved ones included.
const KEYWORDS: &[&str] = &[
    "Self", "_", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// The name in ASCII letters, digits and underscores. Punctuation becomes `_`, and a character
/// beyond ASCII its code, as `u3b1`.
pub(crate) fn spelled(name: &str) -> String {
    let mut ident = String::with_capacity(name.len());
    for character in name.chars() {
        if character.is_ascii_alphanumeric() {
            ident.push(character);
        } else if character.is_ascii() {
            ident.push('_');
        } else {
            let _ = write!(ident, "u{:x}", u32::from(character));
        }
    }
    ident
}

/// The name as written, as far as Rust allows.
///
/// It is [`spelled`]. A digit in front gets a `_` before it, and a keyword one after.
pub(crate) fn escape(name: &str) -> String {
    let mut ident = spelled(name);
    if !ident.starts_with(|first: char| !first.is_ascii_digit()) {
        ident.insert(0, '_');
    }
    if KEYWORDS.binary_search(&ident.as_str()).is_ok() {
        ident.push('_');
    }
    ident
}

/// Identifiers that must differ from each other.
pub(crate) struct Namespace<'a> {
    language: &'static str,
    owners: FxHashMap<String, (&'a str, Span)>,
}

impl Default for Namespace<'_> {
    fn default() -> Self {
        Self::of("Rust")
    }
}

impl<'a> Namespace<'a> {
    pub(crate) fn of(language: &'static str) -> Self {
        Self { language, owners: FxHashMap::default() }
    }

    /// Gives `ident` to the thing called `name`.
    pub(crate) fn claim(
        &mut self,
        ident: &str,
        name: &'a str,
        span: Span,
    ) -> Result<(), Diagnostic> {
        match self.owners.entry(ident.to_owned()) {
            Entry::Vacant(free) => {
                free.insert((name, span));
                Ok(())
            }
            Entry::Occupied(taken) => {
                let (other, other_span) = *taken.get();
                let message =
                    format!("`{other}` and `{name}` would both be `{ident}` in {}", self.language);
                Err(Diagnostic::error(NAME_COLLISION, message)
                    .at(span, format!("`{name}` is here"))
                    .at(other_span, format!("`{other}` is here"))
                    .with_help("rename one of them"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn keywords_are_sorted() {
        assert!(super::KEYWORDS.is_sorted());
    }

    #[test]
    fn odd_names_become_identifiers() {
        let cases = [
            ("RAX", "RAX"),
            ("af'", "af_"),
            ("3D", "_3D"),
            ("type", "type_"),
            ("", "__"),
            ("α", "u3b1"),
        ];
        for (name, ident) in cases {
            assert_eq!(super::escape(name), ident);
        }
    }
}
