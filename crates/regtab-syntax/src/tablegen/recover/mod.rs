//! Finds every syntax error in some statements, and repairs their tokens so that they parse.
//!
//! No value holds a `;` or a statement's keyword. So the tokens fall into pieces, each the head of
//! a block, a simple statement or an item of a body, and pest judges one piece at a time. A sound
//! piece is copied. A faulty one gives way to a `BROKEN` token and a skeleton of what it defines.

mod landmarks;
mod skeleton;

use std::ops::Range;

use super::error::SyntaxError;
use super::explain;
use super::grammar::{self, Mismatch, Rule};
use super::scan::Scanner;
use super::token::{Payload, Token, Tokens, kind};
use crate::Diagnostic;

const IN_FILE: &[&str] = &["a statement"];
const IN_BLOCK: &[&str] = &["a statement", "`}`"];

/// Tokens that parse, and the errors that were repaired to get them.
pub(super) struct Repaired {
    pub(super) tokens: Tokens,
    pub(super) errors: Vec<Diagnostic>,
}

/// It drops what follows the first `max_errors` errors.
pub(super) fn repair(
    tokens: &Tokens,
    range: Range<usize>,
    scanner: &Scanner<'_>,
    max_errors: usize,
) -> Repaired {
    let mut repair = Repair {
        tokens,
        scanner,
        at: range.start,
        end: range.end,
        depth: 0,
        first_unreported: 0,
        max_errors,
        out: Repaired { tokens: Tokens::default(), errors: Vec::new() },
    };
    while repair.has_more() || repair.at < repair.end {
        repair.statement(IN_FILE);
    }
    repair.out
}

struct Repair<'a, 's> {
    tokens: &'a Tokens,
    scanner: &'a Scanner<'s>,
    at: usize,
    end: usize,
    depth: usize,
    /// An error before this token would follow from one that was reported.
    first_unreported: usize,
    max_errors: usize,
    out: Repaired,
}

impl Repair<'_, '_> {
    /// Writes exactly one statement.
    fn statement(&mut self, wanted: &[&'static str]) {
        let start = self.at;
        if !kind::starts_statement(self.kind(start)) {
            return self.not_a_statement(wanted);
        }
        let max_nesting = self.scanner.options.max_nesting;
        if self.depth > max_nesting {
            self.out.errors.push(SyntaxError::TooDeep(max_nesting).at(self.tokens.all[start].span));
            (self.at, self.first_unreported) = (self.end, usize::MAX);
            return self.write_unknown();
        }
        self.depth += 1;
        let piece = self.piece(start);
        let opener = self.opener(piece.clone());
        let head = start..opener.map_or(piece.end, |opener| opener + 1);
        match grammar::check(Rule::statements, self.tokens, head.clone()) {
            Ok(()) => self.copy_to(head.end),
            Err(mismatch) if opener.is_some() && mismatch.token == head.end => {
                self.copy_to(head.end);
                self.after_head(start);
            }
            Err(mismatch) => {
                self.report(start, &mismatch);
                self.broken_statement(piece, &mismatch);
            }
        }
        self.depth -= 1;
    }

    /// What follows the `{`, `in` or `then` of the statement at `keyword`.
    fn after_head(&mut self, keyword: usize) {
        match self.kind(keyword) {
            kind::DEF | kind::CLASS => self.body(keyword),
            kind::MULTICLASS | kind::DEFSET => self.block(),
            kind::IF => {
                self.scope();
                if self.kind(self.at) == kind::ELSE {
                    self.copy_to(self.at + 1);
                    self.scope();
                }
            }
            _ => self.scope(),
        }
    }

    fn broken_statement(&mut self, piece: Range<usize>, mismatch: &Mismatch) {
        let (start, keyword) = (piece.start, self.kind(piece.start));
        let is_record = matches!(keyword, kind::DEF | kind::CLASS);
        let brace = self.unclosed_brace(piece.clone());
        let body_without_brace = [mismatch.token, piece.end]
            .into_iter()
            .find(|&at| is_record && self.looks_like_body(start, at));
        if body_without_brace.is_none() && self.lacks_only_semicolon(mismatch) {
            self.copy_to(mismatch.token);
            return self.write(b";");
        }
        let has_scope = matches!(keyword, kind::LET | kind::FOREACH | kind::IF);
        let ends_in_opener = matches!(self.kind(piece.end - 1), kind::IN | kind::THEN);
        let rest = match brace {
            Some(brace) if has_scope => Some(brace),
            None if has_scope => ends_in_opener.then_some(piece.end),
            _ if is_record || matches!(keyword, kind::MULTICLASS | kind::DEFSET) => {
                brace.map(|brace| brace + 1).or(body_without_brace)
            }
            _ => None,
        };
        if let Some(rest) = rest {
            self.write_head_skeleton(piece);
            self.at = rest;
            self.after_head(start);
        } else {
            self.write_statement_skeleton(piece.clone());
            let opens_block = brace.is_some_and(|brace| brace == mismatch.token);
            self.at = if opens_block { self.end_of_construct(start) } else { piece.end };
        }
    }

    fn not_a_statement(&mut self, wanted: &[&'static str]) {
        let start = self.at;
        self.at = match self.kind(start) {
            b';' | b'}' => start + 1,
            b'#' => self.end_of_line(start),
            kind::FAULT if self.starts_line(start + 1) || self.is_landmark(start + 1) => start + 1,
            _ => self.end_of_construct(start),
        };
        if matches!(self.kind(start), b';' | b'}') {
            self.write_nothing_lost();
        } else {
            self.write_unknown();
        }
        self.report(start, &Mismatch { token: start, wanted: wanted.to_vec() });
    }

    fn scope(&mut self) {
        match self.kind(self.at) {
            b'{' => {
                self.copy_to(self.at + 1);
                self.block();
            }
            b'}' | kind::END => {
                self.write_nothing_lost();
                self.report(self.at - 1, &Mismatch { token: self.at, wanted: IN_FILE.to_vec() });
            }
            _ => self.statement(IN_FILE),
        }
    }

    /// The statements after a `{`, and the `}`.
    fn block(&mut self) {
        let open = self.at - 1;
        while self.has_more() {
            self.statement(IN_BLOCK);
        }
        self.close(open);
    }

    /// The items after a `{`, and the `}`.
    fn body(&mut self, keyword: usize) {
        let open = self.at - 1;
        while self.has_more() && !self.has_left_body(keyword) {
            self.item();
        }
        self.close(open);
    }

    fn close(&mut self, open: usize) {
        if self.kind(self.at) == b'}' {
            return self.copy_to(self.at + 1);
        }
        self.write(b"}");
        // A comment that never ends, or too much nesting, has cut the file short.
        if self.at < self.end || self.kind(self.at - 1) != kind::FAULT {
            self.report(open, &Mismatch { token: self.at, wanted: vec!["`}`"] });
        }
    }

    fn item(&mut self) {
        let (start, piece) = (self.at, self.piece(self.at));
        let Err(mismatch) = grammar::check(Rule::items, self.tokens, piece.clone()) else {
            return self.copy_to(piece.end);
        };
        if self.lacks_only_semicolon(&mismatch) {
            self.copy_to(mismatch.token);
            self.write(b";");
        } else {
            self.write_item_skeleton(piece.clone());
            self.at = self.end_of_item(piece, mismatch.token);
        }
        self.report(start, &mismatch);
    }

    /// `start` is where the faulty construct begins.
    fn report(&mut self, start: usize, mismatch: &Mismatch) {
        if mismatch.token >= self.first_unreported && self.out.errors.len() < self.max_errors {
            self.first_unreported = mismatch.token + 1;
            self.out.errors.push(explain::mismatch(mismatch, self.tokens, start, self.scanner));
        }
    }

    /// Whether another statement or item comes before the next `}`. None does after the last error.
    fn has_more(&mut self) -> bool {
        if self.out.errors.len() >= self.max_errors {
            self.at = self.end;
        }
        !matches!(self.kind(self.at), b'}' | kind::END)
    }

    fn copy_to(&mut self, end: usize) {
        for &token in &self.tokens.all[self.at..end] {
            self.out.tokens.push(token);
        }
        self.at = end;
    }

    /// Makes up tokens that need no payload.
    fn write(&mut self, kinds: &[u8]) {
        let span = self.tokens.all[self.at.min(self.tokens.all.len() - 1)].span;
        for &kind in kinds {
            self.out.tokens.push(Token { kind, span, payload: Payload::None });
        }
    }

    fn kind(&self, at: usize) -> u8 {
        if at < self.end { self.tokens.all[at].kind } else { kind::END }
    }
}
