//! Scans numbers, strings and code blocks.

use std::ops::Range;

use super::{Payload, Scanner, SyntaxError, Token, kind};
use crate::Diagnostic;
use crate::tablegen::spelling::{self, Number};

impl Scanner<'_> {
    /// A number, or a name that starts with digits, such as `16bit`.
    pub(super) fn number(&mut self) -> Token {
        let Some(Number { digits: Range { start, end }, radix }) =
            spelling::number(self.file.rest())
        else {
            return self.word();
        };
        let kind = if radix == 2 { kind::BINARY } else { kind::INTEGER };
        let digits = &self.file.source.text()[self.file.at + start..self.file.at + end];
        let value = if digits.starts_with('-') {
            digits.parse()
        } else {
            u64::from_str_radix(digits, radix).map(u64::cast_signed)
        };
        match value {
            Ok(value) => {
                let wide = |_| Payload::WideNumber(self.symbols.intern(&i64::to_le_bytes(value)));
                let payload = i32::try_from(value).map_or_else(wide, Payload::Number);
                self.token(kind, end, payload)
            }
            Err(_) => self.refuse(end, SyntaxError::NumberOutOfRange),
        }
    }

    pub(super) fn string(&mut self) -> Token {
        let rest = self.file.rest();
        let mut unescaped = Vec::new();
        let mut at = 1;
        loop {
            let plain = memchr::memchr3(b'"', b'\\', b'\n', &rest[at..]).unwrap_or(rest.len() - at);
            let piece = &rest[at..at + plain];
            at += plain;
            let escaped = match rest[at..] {
                [b'"', ..] => {
                    let symbol = if unescaped.is_empty() {
                        self.symbols.intern(piece)
                    } else {
                        unescaped.extend_from_slice(piece);
                        self.symbols.intern(&unescaped)
                    };
                    self.warn_of_guessed_encoding(at + 1);
                    return self.token(kind::STRING, at + 1, Payload::Text(symbol));
                }
                [b'\\', byte @ (b'\\' | b'\'' | b'"'), ..] => byte,
                [b'\\', b't', ..] => b'\t',
                [b'\\', b'n', ..] => b'\n',
                [b'\\', ..] => {
                    let (escape, skipped) =
                        (self.file.span(at..at + 2), spelling::string_length(rest));
                    self.file.at += skipped;
                    return self.fault(escape, SyntaxError::BadEscape);
                }
                _ => return self.unterminated_string(at),
            };
            unescaped.extend_from_slice(piece);
            unescaped.push(escaped);
            at += 2;
        }
    }

    pub(super) fn code(&mut self) -> Token {
        let rest = self.file.rest();
        let Some(length) = spelling::code_length(rest) else {
            return self
                .refuse_rest(SyntaxError::Unterminated { what: "code block", closer: "}]" });
        };
        let symbol = self.symbols.intern(&rest[2..length - 2]);
        self.warn_of_guessed_encoding(length);
        self.token(kind::CODE, length, Payload::Text(symbol))
    }

    /// A word processor may have curled just the closing quote.
    fn unterminated_string(&mut self, length: usize) -> Token {
        let line = &self.file.source.text()[self.file.at..self.file.at + length];
        let Some(curled) = line.find('”') else {
            return self.refuse(length, SyntaxError::Unterminated { what: "string", closer: "\"" });
        };
        self.file.at += curled;
        self.refuse('”'.len_utf8(), SyntaxError::StrayCharacter('”'))
    }

    fn warn_of_guessed_encoding(&mut self, length: usize) {
        let span = self.file.span(0..length);
        if self.file.source.was_guessed(span.range()) {
            let message = "this string is not UTF-8, so it was read as Windows-1252";
            let warning = Diagnostic::warning("W0001", message).at(span, "");
            self.outcome.diagnostics.push(warning.with_help("save the file as UTF-8"));
        }
    }
}

/// The value and length of the number that `text` starts with, if it is a few digits and no more.
#[inline]
pub(super) fn short_decimal(text: &[u8]) -> Option<(i32, usize)> {
    const MOST_DIGITS: usize = 9;
    let mut number = 0;
    for (length, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if length < MOST_DIGITS => number = number * 10 + i32::from(byte - b'0'),
            _ if byte.is_ascii_alphanumeric() || byte == b'_' => break,
            _ => return Some((number, length)),
        }
    }
    None
}
