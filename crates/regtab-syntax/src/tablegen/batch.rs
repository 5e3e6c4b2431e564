//! Cuts the token stream between top-level statements, and bounds its nesting.

use std::ops::Range;

use super::error::SyntaxError;
use super::scan::Scanner;
use super::token::{Token, Tokens, kind};

/// Large enough to hide the cost of handing a batch over, small enough to stay in cache.
const TOKENS_PER_BATCH: usize = 2048;

pub(super) struct Splitter {
    pub(super) tokens: Tokens,
    /// How many of `tokens` the last batch took.
    taken: usize,
    /// For each open bracket, the depth just inside it.
    open: Vec<usize>,
    /// Open brackets, plus each `in` and `then` whose statement has not ended.
    depth: usize,
    max_nesting: usize,
    previous: u8,
    stopped: bool,
}

impl Splitter {
    pub(super) fn new(max_nesting: usize) -> Self {
        let tokens = Tokens::default();
        Self { tokens, taken: 0, open: vec![], depth: 0, max_nesting, previous: 0, stopped: false }
    }

    /// The token ranges of the next statements, or `None` at the end of the input.
    pub(super) fn next_batch(&mut self, scanner: &mut Scanner<'_>) -> Option<Vec<Range<usize>>> {
        self.tokens.drop_first(self.taken);
        let mut statements = Vec::new();
        self.taken = 0;
        while self.taken < TOKENS_PER_BATCH {
            let at = self.tokens.all.len();
            let token = if self.stopped { None } else { scanner.next_token() };
            let starts_statement = token.is_some_and(|token| self.push(token, scanner));
            if (starts_statement || token.is_none()) && at > self.taken {
                statements.push(self.taken..at);
                self.taken = at;
            }
            if token.is_none() {
                break;
            }
        }
        (!statements.is_empty()).then_some(statements)
    }

    /// Whether the token starts a top-level statement.
    #[inline]
    fn push(&mut self, mut token: Token, scanner: &mut Scanner<'_>) -> bool {
        let starts_statement =
            kind::starts_statement(token.kind) && matches!(self.previous, b';' | b'}');
        self.previous = token.kind;
        match token.kind {
            _ if starts_statement => self.depth = self.open.last().copied().unwrap_or(0),
            b'(' | b'[' | b'{' | b'<' => {
                self.depth += 1;
                self.open.push(self.depth);
            }
            b')' | b']' | b'}' | b'>' => {
                self.depth = self.open.pop().map_or(self.depth, |inside| inside - 1);
            }
            kind::IN | kind::THEN => self.depth += 1,
            _ => {}
        }
        if self.depth > self.max_nesting {
            token = scanner.fault(token.span, SyntaxError::TooDeep(self.max_nesting));
            self.stopped = true;
        }
        self.tokens.push(token);
        starts_statement && self.open.is_empty()
    }
}
