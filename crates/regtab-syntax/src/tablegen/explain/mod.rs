//! Puts a failed parse into words, and says what to write where that can be told.

mod brackets;
mod declarations;
mod directives;
mod infix;
mod names;
mod statements;
mod values;
mod words;

use super::error::SyntaxError;
use super::grammar::Mismatch;
use super::old_paste;
use super::scan::Scanner;
use super::token::{KEYWORDS, Payload, Token, Tokens, kind};
use crate::{Diagnostic, Span};
pub use names::explain_foreign_word;
use words::{Advice, Words};

/// Each knows some habits from other languages. The first that has advice gives it.
const HABITS: [fn(&Words<'_>) -> Option<Advice>; 5] =
    [directives::advise, statements::advise, declarations::advise, values::advise, infix::advise];

/// `start` is the token with which the faulty construct begins.
pub(super) fn mismatch(
    mismatch: &Mismatch,
    tokens: &Tokens,
    start: usize,
    scanner: &Scanner<'_>,
) -> Diagnostic {
    let before = &tokens.all[start..mismatch.token];
    let Some(&found) = tokens.all.get(mismatch.token) else {
        return at_end_of_file(mismatch, before);
    };
    let habit = || {
        let words = Words::around(found.span, before, &mismatch.wanted, scanner.sources)?;
        HABITS.iter().find_map(|advise| advise(&words))
    };
    if let Payload::Fault(index) = found.payload {
        let fault = &scanner.faults[index as usize];
        let is_stray_text = matches!(fault.code(), "E0002" | "E0006");
        return match is_stray_text.then(habit).flatten() {
            Some(advice) => {
                advice.give(Diagnostic::error(fault.code(), fault.message()).at(found.span, ""))
            }
            None => fault.clone(),
        };
    }

    let text = scanner.sources.text(found.span);
    let error = expected(mismatch, describe(found.kind, text)).at(found.span);
    let wants = |words| mismatch.wanted.contains(&words);
    let line = |span| (Span::file(span), scanner.sources.location(span).line);
    let previous = mismatch.token.checked_sub(1).map(|at| tokens.all[at]);
    if mismatch.wanted == ["`}`"] {
        return with_unclosed_bracket(error, mismatch, before);
    }
    if previous.is_some_and(|previous| old_paste::is_one(previous.kind, found.kind)) {
        return old_paste::advise(error, found.span);
    }
    match (habit(), previous) {
        (Some(advice), _) => advice.give(error),
        (_, Some(last)) if found.kind == b';' && last.kind == b'}' && wants("a statement") => {
            error.with_help("no `;` follows a `}`; remove it").with_fix(found.span, "")
        }
        _ if found.kind == b';' && (wants("a statement") || wants("`let`")) => {
            error.with_help("remove this `;`").with_fix(found.span, "")
        }
        (_, Some(last)) if wants("`;`") && line(last.span) != line(found.span) => error
            .at(last.span, "perhaps a `;` is missing after this")
            .with_fix(end_of(last.span), ";"),
        _ if found.kind == kind::NAME && wants("a statement") => {
            error.suggest(text, KEYWORDS.iter().map(|(word, _)| *word))
        }
        (_, Some(last))
            if kind::is_keyword(found.kind)
                && wants("a name")
                && line(last.span) == line(found.span) =>
        {
            error.with_help(format!("`{text}` is a reserved word; choose another name"))
        }
        (_, Some(last)) if matches!(found.kind, b';' | b'{' | b'}') => {
            with_closer(error, mismatch, last)
        }
        _ => error,
    }
}

fn at_end_of_file(mismatch: &Mismatch, before: &[Token]) -> Diagnostic {
    let last = *before.last().expect("a construct has at least one token");
    let error = expected(mismatch, "the end of the file".into()).at(end_of(last.span));
    with_closer(with_unclosed_bracket(error, mismatch, before), mismatch, last)
}

fn expected(mismatch: &Mismatch, found: String) -> SyntaxError {
    let wanted = match mismatch.wanted.as_slice() {
        [] => "less nesting".to_owned(),
        [only] => (*only).to_owned(),
        [first @ .., last] => format!("{} or {last}", first.join(", ")),
    };
    SyntaxError::Expected { wanted, found }
}

fn describe(kind: u8, text: &str) -> String {
    match kind {
        kind::STRING => "a string".to_owned(),
        kind::CODE => "a code block".to_owned(),
        keyword if kind::is_keyword(keyword) => format!("the keyword `{text}`"),
        _ => format!("`{}`", &text[..text.floor_char_boundary(40)]),
    }
}

/// Offers to add the `;` or the closing bracket that was wanted.
fn with_closer(error: Diagnostic, mismatch: &Mismatch, last: Token) -> Diagnostic {
    let closers = ["`;`", "`)`", "`]`", "`>`", "`}`"];
    match closers.into_iter().find(|closer| mismatch.wanted.contains(closer)) {
        Some(closer) => error.with_fix(end_of(last.span), closer.trim_matches('`')),
        None => error,
    }
}

fn with_unclosed_bracket(error: Diagnostic, mismatch: &Mismatch, before: &[Token]) -> Diagnostic {
    // Recovery has dealt with what a block holds, whose `{` comes first.
    let before = if mismatch.wanted == ["`}`"] { &before[..1] } else { before };
    let mut depth = 0;
    let innermost = before.iter().rfind(|token| {
        depth += kind::nesting(token.kind);
        depth > 0
    });
    innermost.into_iter().fold(error, |error, open| error.at(open.span, "this is never closed"))
}

fn end_of(span: Span) -> Span {
    Span::new(span.file(), span.range().end..span.range().end)
}
