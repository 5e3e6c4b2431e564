//! Turns a file and its includes into one stream of tokens.

mod directive;
mod include;
mod literal;

use std::ops::Range;
use std::sync::Arc;

use regtab_index::narrow;
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::SyntaxError;
use super::spelling::{self, line_length, word_length};
use super::token::{KEYWORDS, Payload, Token, kind};
use super::{Interner, Operator, Options, Outcome};
use crate::{Diagnostic, FileId, SourceFile, Sources, Span};
pub(super) use directive::Arms;
use directive::Conditional;

pub(super) struct Scanner<'a> {
    pub(super) sources: &'a mut Sources,
    pub(super) symbols: Interner,
    /// What each `FAULT` token stands for.
    pub(super) faults: Vec<Diagnostic>,
    pub(super) options: &'a Options,
    arms: Arms,
    follows_includes: bool,
    file: OpenFile,
    /// The files that wait for an include to end, outermost first.
    including: Vec<OpenFile>,
    /// By the name, and whether a shipped file asked.
    found_includes: FxHashMap<(String, bool), FileId>,
    found_in_memory: FxHashMap<String, FileId>,
    macros: FxHashSet<String>,
    bytes_entered: u64,
    outcome: Outcome,
}

struct OpenFile {
    id: FileId,
    source: Arc<SourceFile>,
    at: usize,
    /// Only blanks and comments lie between the start of the line and `at`.
    at_line_start: bool,
    conditionals: Vec<Conditional>,
    /// Macros are never undefined, so their number tells whether anything changed since.
    macros_on_entry: usize,
    included_at: Option<Span>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(sources: &'a mut Sources, main: FileId, options: &'a Options) -> Self {
        // Keywords get the first symbols, so that one look-up tells them from names.
        let mut symbols = Interner::default();
        for (word, _) in KEYWORDS {
            symbols.intern(word.as_bytes());
        }
        let macros: FxHashSet<_> = options.defines.iter().cloned().collect();
        Self {
            file: OpenFile::new(sources, main, macros.len(), None),
            sources,
            symbols,
            faults: Vec::new(),
            options,
            arms: Arms::Chosen,
            follows_includes: true,
            including: Vec::new(),
            found_includes: FxHashMap::default(),
            found_in_memory: FxHashMap::default(),
            macros,
            bytes_entered: 0,
            outcome: Outcome::default(),
        }
    }

    /// Passes over includes, and reads these arms.
    pub(super) fn alone(self, arms: Arms) -> Self {
        Self { arms, follows_includes: false, ..self }
    }

    /// Hands over words, small numbers and punctuation until something else comes, or `take` has had enough, and
    /// tells whether it wants more. They are nine tokens in ten, and cost half as much here as
    /// through `next_token`.
    #[inline]
    pub(super) fn plain_tokens(&mut self, mut take: impl FnMut(Token) -> bool) -> bool {
        let (text, file) = (self.file.source.text().as_bytes(), self.file.id);
        let (mut at, mut at_line_start, mut wants_more) =
            (self.file.at, self.file.at_line_start, true);
        while wants_more && let Some(&first) = text.get(at) {
            let (kind, length, payload) = match first {
                b' ' | b'\t' => {
                    at += 1;
                    if text.get(at) == Some(&b' ') {
                        at += leading_spaces(&text[at..]);
                    }
                    continue;
                }
                b'\n' => {
                    at += 1 + leading_spaces(&text[at + 1..]);
                    at_line_start = true;
                    continue;
                }
                b'/' if text.get(at + 1) == Some(&b'/') => {
                    at += line_length(&text[at..]);
                    continue;
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => match word(&text[at..], &mut self.symbols) {
                    (kind::INCLUDE, ..) => break,
                    word => word,
                },
                b'0'..=b'9' => match literal::short_decimal(&text[at..]) {
                    Some((number, length)) => (kind::INTEGER, length, Payload::Number(number)),
                    None => break,
                },
                b'[' if text.get(at + 1) == Some(&b'{') => break,
                b',' | b';' | b':' | b'<' | b'>' | b'(' | b')' | b'[' | b']' | b'{' | b'}'
                | b'=' | b'?' => (first, 1, Payload::None),
                _ => break,
            };
            wants_more = take(Token { kind, span: Span::new(file, at..at + length), payload });
            (at, at_line_start) = (at + length, false);
        }
        (self.file.at, self.file.at_line_start) = (at, at_line_start);
        wants_more
    }

    #[inline]
    pub(super) fn next_token(&mut self) -> Option<Token> {
        loop {
            match self.next_in_file() {
                Some(token) if token.kind == kind::INCLUDE => {
                    if let Err(fault) = self.enter_include(token.span) {
                        return Some(fault);
                    }
                }
                Some(token) => return Some(token),
                None => match self.unclosed_conditional() {
                    Some(fault) => return Some(fault),
                    None => self.file = self.including.pop()?,
                },
            }
        }
    }

    /// A token that makes the parser stop and report `error`.
    #[cold]
    pub(super) fn fault(&mut self, span: Span, error: SyntaxError) -> Token {
        // More are never shown, and a binary file would otherwise cost a diagnostic a byte.
        const MOST_KEPT: usize = 10_000;
        if self.faults.len() < MOST_KEPT {
            self.faults.push(error.at(span));
        }
        Token { kind: kind::FAULT, span, payload: Payload::Fault(narrow(self.faults.len() - 1)) }
    }

    pub(super) fn finish(self) -> Outcome {
        self.outcome
    }

    #[inline]
    fn next_in_file(&mut self) -> Option<Token> {
        loop {
            if let Err(fault) = self.skip_blanks() {
                return Some(fault);
            }
            let start = self.file.at;
            let at_line_start = std::mem::take(&mut self.file.at_line_start);
            return Some(match self.file.rest() {
                [] => return None,
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.word(),
                [b'[', b'{', ..] => self.code(),
                [b'.', b'.', b'.', ..] => self.token(kind::ELLIPSIS, 3, Payload::None),
                [b'#', ..] if at_line_start => match self.directive() {
                    Ok(true) => continue,
                    Ok(false) => self.token(b'#', 1, Payload::None),
                    Err(fault) => fault,
                },
                [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => self.number(),
                &[mark, ..] if spelling::is_mark(mark) => self.token(mark, 1, Payload::None),
                [b'"', ..] => self.string(),
                [b'$', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                    let name = &self.file.rest()[1..];
                    let length = word_length(name);
                    let symbol = self.symbols.intern(&name[..length]);
                    self.token(kind::DAG_NAME, length + 1, Payload::Text(symbol))
                }
                [b'!', b'a'..=b'z' | b'A'..=b'Z', ..] => self.operator(),
                _ => {
                    let stray = self.file.source.text()[start..].chars().next()?;
                    self.refuse(stray.len_utf8(), SyntaxError::StrayCharacter(stray))
                }
            });
        }
    }

    #[inline]
    fn skip_blanks(&mut self) -> Result<(), Token> {
        loop {
            let rest = self.file.rest();
            self.file.at += match rest {
                [b' ' | b'\t', ..] => 1 + leading_spaces(&rest[1..]),
                [b'\n', ..] => {
                    self.file.at_line_start = true;
                    1
                }
                [b'/', b'/', ..] => line_length(rest),
                [b'/', b'*', ..] => self.block_comment_length()?,
                _ => return Ok(()),
            };
        }
    }

    fn block_comment_length(&mut self) -> Result<usize, Token> {
        let never_ends = SyntaxError::Unterminated { what: "comment", closer: "*/" };
        spelling::block_comment_length(self.file.rest()).ok_or_else(|| self.refuse_rest(never_ends))
    }

    #[inline]
    fn word(&mut self) -> Token {
        let (kind, length, payload) = word(self.file.rest(), &mut self.symbols);
        self.token(kind, length, payload)
    }

    fn operator(&mut self) -> Token {
        let name = &self.file.source.text()[self.file.at + 1..];
        let name = &name[..name.bytes().take_while(u8::is_ascii_alphabetic).count()];
        let length = name.len() + 1;
        let Some(operator) = Operator::from_name(name) else {
            let word = &self.file.source.text()[self.file.at + 1..];
            let word = word[..word_length(word.as_bytes())].to_owned();
            return self.refuse(word.len() + 1, SyntaxError::UnknownOperator(word));
        };
        let kind = match operator {
            Operator::Cond => kind::COND,
            Operator::Switch => kind::SWITCH,
            _ => kind::OPERATOR,
        };
        self.token(kind, length, Payload::Operator(operator))
    }

    /// Takes the next `length` bytes as a token.
    #[inline]
    fn token(&mut self, kind: u8, length: usize, payload: Payload) -> Token {
        let span = self.file.span(0..length);
        self.file.at += length;
        Token { kind, span, payload }
    }

    /// Takes the next `length` bytes as a fault.
    fn refuse(&mut self, length: usize, error: SyntaxError) -> Token {
        let span = self.file.span(0..length);
        self.file.at += length;
        self.fault(span, error)
    }

    /// Blames the two-character opener that comes next, and gives up on the file.
    fn refuse_rest(&mut self, error: SyntaxError) -> Token {
        let fault = self.refuse(2, error);
        self.file.abandon();
        fault
    }
}

impl OpenFile {
    fn new(sources: &Sources, id: FileId, macros: usize, included_at: Option<Span>) -> Self {
        Self {
            id,
            source: sources.shared(id),
            at: 0,
            at_line_start: true,
            conditionals: Vec::new(),
            macros_on_entry: macros,
            included_at,
        }
    }

    #[inline]
    fn rest(&self) -> &[u8] {
        &self.source.text().as_bytes()[self.at..]
    }

    /// The span of some bytes of [`rest`](Self::rest).
    #[inline]
    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.id, self.at + range.start..self.at + range.end)
    }

    fn abandon(&mut self) {
        self.at = self.source.text().len();
        self.conditionals.clear();
    }
}

/// The kind, length and text of the word at the start of `text`.
#[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
#[inline(always)]
fn word(text: &[u8], symbols: &mut Interner) -> (u8, usize, Payload) {
    let length = word_length(text);
    let symbol = symbols.intern(&text[..length]);
    let kind = KEYWORDS.get(symbol.index() as usize).map_or(kind::NAME, |keyword| keyword.1);
    (kind, length, Payload::Text(symbol))
}

/// Counts up to 16 at once, since continuation lines are deeply indented.
#[inline]
fn leading_spaces(text: &[u8]) -> usize {
    let differing =
        |chunk: &[u8; 16]| u128::from_le_bytes(*chunk) ^ u128::from_le_bytes([b' '; 16]);
    text.first_chunk().map_or(0, |chunk| differing(chunk).trailing_zeros() as usize / 8)
}
