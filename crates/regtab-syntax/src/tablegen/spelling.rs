//! Where each kind of token ends. The scanner and the lossless lexer both go by these rules.
//!
//! Each function takes the text from the token's first byte on.

use std::ops::Range;

/// An integer literal.
pub(super) struct Number {
    /// Its digits, with their sign but without `0x` or `0b`.
    pub(super) digits: Range<usize>,
    pub(super) radix: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Directive {
    Define,
    IfDefined(bool),
    Else,
    Endif,
}

#[inline]
pub(super) fn word_length(text: &[u8]) -> usize {
    const LANES: usize = 16;
    let in_word = |byte: u8| {
        (byte | 0x20).wrapping_sub(b'a') < 26 || byte.wrapping_sub(b'0') < 10 || byte == b'_'
    };
    // Without a branch for each byte, this compiles to vector instructions.
    let mut length = 0;
    while let Some(chunk) = text[length..].first_chunk::<LANES>() {
        let ends = u128::from_le_bytes(chunk.map(|byte| if in_word(byte) { 0 } else { 0xFF }));
        if ends != 0 {
            return length + ends.trailing_zeros() as usize / 8;
        }
        length += LANES;
    }
    length + text[length..].iter().take_while(|&&byte| in_word(byte)).count()
}

pub(super) fn line_length(text: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

#[inline]
pub(super) fn is_mark(byte: u8) -> bool {
    matches!(byte, b',' | b';' | b':' | b'=' | b'?' | b'#' | b'.' | b'-' | b'+')
        || matches!(byte, b'<' | b'>' | b'(' | b')' | b'[' | b']' | b'{' | b'}')
}

/// `None` for a name that starts with digits, such as `16bit`.
#[inline]
pub(super) fn number(text: &[u8]) -> Option<Number> {
    let digits_from = |start: usize, radix| {
        start + text[start..].iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()
    };
    let (start, radix) = match text.split_at(digits_from(1, 10)) {
        (b"0", [b'x', digit, ..]) if digit.is_ascii_hexdigit() => (2, 16),
        (b"0", [b'b', b'0' | b'1', ..]) => (2, 2),
        // As in LLVM, `12x3` and `1b0` are a number and then a name.
        ([b'-' | b'+', ..], _) | (_, [b'b', b'0' | b'1', ..]) => (0, 10),
        (_, [b'x', digit, ..]) if digit.is_ascii_hexdigit() => (0, 10),
        (_, [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..]) => return None,
        _ => (0, 10),
    };
    Some(Number { digits: start..digits_from(start + 1, radix), radix })
}

/// One that is not closed runs up to the line end.
pub(super) fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    loop {
        match text[at..] {
            [] | [b'\n' | b'\r', ..] => return at,
            [b'"', ..] => return at + 1,
            [b'\\', b'"' | b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

/// `None` if it never ends.
pub(super) fn code_length(text: &[u8]) -> Option<usize> {
    let mut at = 2;
    loop {
        at += memchr::memchr(b'}', text.get(at..)?)?;
        if text.get(at + 1) == Some(&b']') {
            return Some(at + 2);
        }
        // LLVM passes over the character after a `}`, so `}}]` does not end a block.
        at += 2;
    }
}

/// `None` if it never ends. Comments nest.
pub(super) fn block_comment_length(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        at += memchr::memchr2(b'/', b'*', &text[at..])?;
        match text[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] if depth == 1 => return Some(at + 2),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

/// The directive and its length, given that only blanks and comments precede it in its line.
pub(super) fn directive(text: &[u8]) -> Option<(Directive, usize)> {
    let after_mark = text.strip_prefix(b"#")?;
    let (word, after) = after_mark.split_at(word_length(after_mark));
    let directive = match word {
        b"define" => Directive::Define,
        b"ifdef" => Directive::IfDefined(true),
        b"ifndef" => Directive::IfDefined(false),
        b"else" => Directive::Else,
        b"endif" => Directive::Endif,
        _ => return None,
    };
    matches!(after, [] | [b' ' | b'\t' | b'\n' | b'\r', ..] | [b'/', b'/' | b'*', ..])
        .then_some((directive, word.len() + 1))
}
