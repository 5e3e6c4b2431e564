//! Runs pest over a range of tokens.

use std::ops::Range;

use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pairs;

use super::token::Tokens;
use generated::Grammar;
pub(super) use generated::Rule;

#[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, reason = "pest writes it")]
mod generated {
    include!("tablegen.pest.rs");
}

/// Where parsing failed, and what would have let it go on.
pub(super) struct Mismatch {
    pub(super) token: usize,
    pub(super) wanted: Vec<&'static str>,
}

/// `rule` is `statements` or `items`.
pub(super) fn pairs(rule: Rule, kinds: &[u8]) -> Result<Pairs<'_, Rule>, Box<Error<Rule>>> {
    Ok(Grammar::parse(rule, str::from_utf8(kinds).expect("all kinds are ASCII"))?)
}

/// Says where a range of tokens does not parse.
pub(super) fn check(rule: Rule, tokens: &Tokens, range: Range<usize>) -> Result<(), Mismatch> {
    pairs(rule, &tokens.kinds[range.clone()]).map(drop).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let mut wanted = Vec::new();
        if let ErrorVariant::ParsingError { positives, .. } = error.variant {
            for words in positives.into_iter().flat_map(in_words) {
                if !wanted.contains(words) {
                    wanted.push(*words);
                }
            }
        }
        Mismatch { token: range.start + at, wanted }
    })
}

/// What a rule needs first. Pest names an outer rule when several inner ones fail at its start.
fn in_words(rule: Rule) -> &'static [&'static str] {
    match rule {
        Rule::want_body => &["`{`", "`;`"],
        Rule::def => &["a name", "`:`", "`{`", "`;`"],
        Rule::defm => &["a name", "`:`"],
        Rule::want_close_angle => &["`>`"],
        Rule::want_colon => &["`:`"],
        Rule::want_comma => &["`,`"],
        Rule::want_comma_or_angle => &["`,`", "`>`"],
        Rule::want_comma_or_brace => &["`,`", "`}`"],
        Rule::want_comma_or_bracket => &["`,`", "`]`"],
        Rule::want_comma_or_in => &["`,`", "`in`"],
        Rule::want_comma_or_paren => &["`,`", "`)`"],
        Rule::want_dag_name => &["a `$name`"],
        Rule::want_default => &["`,` and another case or the default"],
        Rule::want_equals => &["`=`"],
        Rule::want_in => &["`in`"],
        Rule::want_integer => &["a number"],
        Rule::want_item => &["`let`", "`}`"],
        Rule::want_name => &["a name"],
        Rule::want_open_angle => &["`<`"],
        Rule::want_open_brace => &["`{`"],
        Rule::want_open_paren => &["`(`"],
        Rule::want_paren => &["`)`"],
        Rule::want_semicolon => &["`;`"],
        Rule::want_statement => &["a statement"],
        Rule::want_statement_or_brace => &["a statement", "`}`"],
        Rule::want_then => &["`then`"],
        Rule::type_name => &["a type"],
        _ => &["a value"],
    }
}
