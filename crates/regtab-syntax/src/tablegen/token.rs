//! Tokens, and the character that stands for each kind in `tablegen.pest`.

use super::{Operator, Symbol};
use crate::Span;

/// The character that pest sees for a token. Punctuation stands for itself.
pub(super) mod kind {
    pub(crate) const NAME: u8 = b'a';
    /// A name before `,`, `>`, `)`, `]` or `;`. It stands only in [`Tokens::kinds`](super::Tokens).
    pub(crate) const LAST_NAME: u8 = b'x';
    pub(crate) const INTEGER: u8 = b'1';
    pub(crate) const BINARY: u8 = b'0';
    pub(crate) const STRING: u8 = b'\'';
    pub(crate) const CODE: u8 = b'`';
    pub(crate) const DAG_NAME: u8 = b'$';
    pub(crate) const OPERATOR: u8 = b'!';
    pub(crate) const COND: u8 = b'&';
    pub(crate) const SWITCH: u8 = b'|';
    pub(crate) const ELLIPSIS: u8 = b'~';
    /// Text that the scanner refused. No rule matches it.
    pub(crate) const FAULT: u8 = b'@';

    /// Recovery puts it before the skeleton of a faulty statement or item.
    pub(crate) const BROKEN: u8 = b'%';
    /// Pest sees it in place of a statement whose shape it has parsed before.
    pub(crate) const KNOWN: u8 = b'^';
    /// What lies past the last token.
    pub(crate) const END: u8 = 0;

    pub(crate) const ASSERT: u8 = b'A';
    pub(crate) const CLASS: u8 = b'C';
    pub(crate) const DEF: u8 = b'D';
    pub(crate) const DEFM: u8 = b'M';
    pub(crate) const DEFSET: u8 = b'S';
    pub(crate) const DEFTYPE: u8 = b'T';
    pub(crate) const DEFVAR: u8 = b'V';
    pub(crate) const DUMP: u8 = b'P';
    pub(crate) const FOREACH: u8 = b'F';
    pub(crate) const IF: u8 = b'I';
    pub(crate) const LET: u8 = b'L';
    pub(crate) const MULTICLASS: u8 = b'U';

    pub(crate) const BIT: u8 = b'b';
    pub(crate) const BITS: u8 = b'w';
    pub(crate) const INT: u8 = b'i';
    pub(crate) const STRING_TYPE: u8 = b's';
    pub(crate) const CODE_TYPE: u8 = b'c';
    pub(crate) const DAG: u8 = b'd';
    pub(crate) const LIST: u8 = b'l';
    pub(crate) const FIELD: u8 = b'f';
    pub(crate) const IN: u8 = b'n';
    pub(crate) const THEN: u8 = b't';
    pub(crate) const ELSE: u8 = b'e';
    pub(crate) const TRUE: u8 = b'y';
    pub(crate) const FALSE: u8 = b'z';
    pub(crate) const INCLUDE: u8 = b'u';

    pub(crate) fn starts_statement(kind: u8) -> bool {
        kind.is_ascii_uppercase()
    }

    /// Whether it starts a statement that a record's body may hold too.
    pub(crate) fn starts_item(kind: u8) -> bool {
        matches!(kind, LET | DEFVAR | ASSERT | DUMP)
    }

    /// A class's name may start one too.
    pub(crate) fn starts_declaration(kind: u8) -> bool {
        matches!(kind, BIT | BITS | INT | STRING_TYPE | CODE_TYPE | DAG | LIST | FIELD)
    }

    /// 1 for an opening bracket, and -1 for a closing one.
    pub(crate) fn nesting(kind: u8) -> isize {
        isize::from(matches!(kind, b'(' | b'[' | b'{' | b'<'))
            - isize::from(matches!(kind, b')' | b']' | b'}' | b'>'))
    }

    pub(crate) fn is_keyword(kind: u8) -> bool {
        kind.is_ascii_alphabetic() && kind != NAME
    }
}

/// The kinds of those that start a statement are capital letters.
pub(super) const KEYWORDS: [(&str, u8); 26] = [
    ("assert", kind::ASSERT),
    ("class", kind::CLASS),
    ("def", kind::DEF),
    ("defm", kind::DEFM),
    ("defset", kind::DEFSET),
    ("deftype", kind::DEFTYPE),
    ("defvar", kind::DEFVAR),
    ("dump", kind::DUMP),
    ("foreach", kind::FOREACH),
    ("if", kind::IF),
    ("let", kind::LET),
    ("multiclass", kind::MULTICLASS),
    ("bit", kind::BIT),
    ("bits", kind::BITS),
    ("int", kind::INT),
    ("string", kind::STRING_TYPE),
    ("code", kind::CODE_TYPE),
    ("dag", kind::DAG),
    ("list", kind::LIST),
    ("field", kind::FIELD),
    ("in", kind::IN),
    ("then", kind::THEN),
    ("else", kind::ELSE),
    ("true", kind::TRUE),
    ("false", kind::FALSE),
    ("include", kind::INCLUDE),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: u8,
    pub(super) span: Span,
    pub(super) payload: Payload,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Payload {
    None,
    Text(Symbol),
    Number(i32),
    /// The bytes of a larger number, least significant first. This keeps a payload in one register.
    WideNumber(Symbol),
    Operator(Operator),
    /// An index into the scanner's faults.
    Fault(u32),
}

/// A run of tokens, with their kinds as a text for pest.
#[derive(Debug, Default)]
pub(super) struct Tokens {
    pub(super) kinds: Vec<u8>,
    pub(super) all: Vec<Token>,
}

impl Tokens {
    #[expect(clippy::inline_always, reason = "the scanner often knows the kind")]
    #[inline(always)]
    pub(super) fn push(&mut self, token: Token) {
        if matches!(token.kind, b',' | b'>' | b')' | b']' | b';')
            && let Some(last @ &mut kind::NAME) = self.kinds.last_mut()
        {
            *last = kind::LAST_NAME;
        }
        self.kinds.push(token.kind & 0x7F);
        self.all.push(token);
    }

    pub(super) fn pop(&mut self) -> Option<Token> {
        self.kinds.pop();
        self.all.pop()
    }

    pub(super) fn drop_first(&mut self, count: usize) {
        self.kinds.drain(..count);
        self.all.drain(..count);
    }
}
