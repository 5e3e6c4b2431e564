//! Turns each pest grammar into the parser that is checked in beside it.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};

use crate::tools::root;

const GRAMMARS: [&str; 2] =
    ["crates/regtab-ir/src/parse/grammar.pest", "crates/regtab-syntax/src/tablegen/tablegen.pest"];

pub(crate) fn write() -> Result<()> {
    for grammar in GRAMMARS {
        let (path, source) = parser(grammar)?;
        regtab_build::file::update(&path, source.as_bytes())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Where the grammar's parser belongs, and its source.
fn parser(grammar: &str) -> Result<(PathBuf, String)> {
    let path = root().join(grammar);
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {grammar}"))?;
    let request = format!("#[grammar_inline = {text:?}] pub(super) struct Grammar;");
    let request = request.parse().map_err(|error| anyhow!("{error}"))?;
    // A line for each rule keeps the differences between two versions small.
    let rules = pest_generator::derive_parser(request, false).to_string();
    let rules = compare_characters(&rules).replace(" # [inline]", "\n# [inline]");
    let source = format!(
        "// @generated from {grammar} by `cargo xtask codegen`. Do not edit.\n\
         pub(super) struct Grammar;\n\
         fn is(wanted: char) -> impl Fn(char) -> bool {{ move |c| c == wanted }}\n{rules}\n"
    );
    Ok((path.with_extension("pest.rs"), source))
}

/// Pest matches even one character by calling `memcmp`. All comparisons share one closure, since
/// one each would slow every user's cold build.
fn compare_characters(rules: &str) -> String {
    let mut pieces = rules.split("match_string (\"");
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once("\")") {
            Some((text, rest)) if text.len() == 1 && text != "\\" => {
                let wanted = char::from(text.as_bytes()[0]);
                out.extend([
                    "match_char_by (super :: super :: is (",
                    &format!("{wanted:?}"),
                    "))",
                    rest,
                ]);
            }
            _ => out.extend(["match_string (\"", piece]),
        }
    }
    out
}

#[test]
fn the_parsers_are_up_to_date() {
    for grammar in GRAMMARS {
        let (path, source) = parser(grammar).unwrap();
        let checked_in = fs::read_to_string(path).unwrap();
        assert!(checked_in.lines().eq(source.lines()), "run `cargo xtask codegen`: {grammar}");
    }
}
