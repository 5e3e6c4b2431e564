//! Cuts the token stream between top-level statements, and bounds its nesting.

use std::ops::Range;

use super::error::SyntaxError;
use super::scan::Scanner;
use super::token::{Token, Tokens, kind};
use super::{Options, old_paste};
use crate::Span;

/// Large enough to hide the cost of handing a batch over, small enough to stay in cache.
const TOKENS_PER_BATCH: usize = 2048;

#[derive(Default)]
pub(super) struct Splitter {
    pub(super) tokens: Tokens,
    /// Each `#` that was dropped because nothing stood on its left.
    pub(super) old_pastes: Vec<Span>,
    accepts_old_pastes: bool,
    /// How many of `tokens` the last batch took.
    taken: usize,
    /// Each open bracket, and the depth just inside it.
    open: Vec<(u8, usize)>,
    /// Open brackets, plus each `in` and `then` whose statement has not ended.
    depth: usize,
    max_nesting: usize,
    previous: u8,
    stopped: bool,
}

impl Splitter {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            max_nesting: options.max_nesting,
            accepts_old_pastes: options.accept_old_pastes,
            ..Self::default()
        }
    }

    /// The token ranges of the next statements, or `None` at the end of the input.
    pub(super) fn next_batch(&mut self, scanner: &mut Scanner<'_>) -> Option<Vec<Range<usize>>> {
        self.tokens.drop_first(std::mem::take(&mut self.taken));
        let mut statements = Vec::new();
        let mut wants_more = !self.stopped;
        while wants_more {
            wants_more = scanner.plain_tokens(|token| self.push(token, &mut statements));
            if wants_more {
                match scanner.next_token() {
                    Some(token)
                        if self.accepts_old_pastes
                            && old_paste::is_one(self.previous, token.kind) =>
                    {
                        self.old_pastes.push(token.span);
                    }
                    Some(token) => wants_more = self.push(token, &mut statements),
                    None => (self.stopped, wants_more) = (true, false),
                }
            }
        }
        if self.depth > self.max_nesting && !std::mem::replace(&mut self.stopped, true) {
            let span = self.tokens.pop()?.span;
            self.tokens.push(scanner.fault(span, SyntaxError::TooDeep(self.max_nesting)));
        }
        if self.stopped {
            self.end_statement(&mut statements);
        }
        (!statements.is_empty()).then_some(statements)
    }

    /// Whether the batch should go on.
    #[expect(clippy::inline_always, reason = "the scanner often knows the kind")]
    #[inline(always)]
    fn push(&mut self, token: Token, statements: &mut Vec<Range<usize>>) -> bool {
        match (token.kind, std::mem::replace(&mut self.previous, token.kind)) {
            (b'(' | b'[' | b'{' | b'<', _) => {
                self.depth += 1;
                self.open.push((token.kind, self.depth));
            }
            // Braces and `;` outrank the other brackets, so that a stray one spoils one statement.
            (b')' | b']' | b'>', _) => self.close(|open| open != b'{'),
            (b';' | b'}', _) => {
                while self.open.last().is_some_and(|open| open.0 != b'{') {
                    self.close(|_| true);
                }
                self.close(|_| token.kind == b'}');
            }
            (kind::IN | kind::THEN, _) => self.depth += 1,
            (keyword, b';' | b'}') if kind::starts_statement(keyword) => {
                self.depth = self.open.last().map_or(0, |open| open.1);
                if self.open.is_empty() {
                    self.end_statement(statements);
                }
            }
            // No statement starts so, and a misspelt keyword should not hide behind another error.
            (kind::NAME, b';' | b'}') if self.open.is_empty() => self.end_statement(statements),
            _ => {}
        }
        self.tokens.push(token);
        self.taken < TOKENS_PER_BATCH && self.depth <= self.max_nesting
    }

    /// Closes the innermost bracket, if it is one that `is_closed`.
    #[inline]
    fn close(&mut self, is_closed: impl Fn(u8) -> bool) {
        if let Some((_, inside)) = self.open.pop_if(|open| is_closed(open.0)) {
            self.depth = inside - 1;
        }
    }

    #[inline(never)]
    fn end_statement(&mut self, statements: &mut Vec<Range<usize>>) {
        let end = self.tokens.all.len();
        if end > self.taken {
            statements.push(std::mem::replace(&mut self.taken, end)..end);
        }
    }
}
