//! Scans numbers, strings and code blocks.

use super::{Payload, Scanner, SyntaxError, Token, kind, line_length};
use crate::Diagnostic;

impl Scanner<'_> {
    /// A number, or a name that starts with digits, such as `16bit`.
    pub(super) fn number(&mut self) -> Token {
        let rest = self.file.rest();
        let digits_from = |start: usize, radix| {
            start + rest[start..].iter().take_while(|&&b| char::from(b).is_digit(radix)).count()
        };
        let decimal_end = digits_from(1, 10);
        let (kind, start, radix) = match (&rest[..decimal_end], &rest[decimal_end..]) {
            (b"0", [b'x', digit, ..]) if digit.is_ascii_hexdigit() => (kind::INTEGER, 2, 16),
            (b"0", [b'b', b'0' | b'1', ..]) => (kind::BINARY, 2, 2),
            // As in LLVM, `12x3` and `1b0` are a number and then a name.
            ([b'-' | b'+', ..], _) | (_, [b'b', b'0' | b'1', ..]) => (kind::INTEGER, 0, 10),
            (_, [b'x', digit, ..]) if digit.is_ascii_hexdigit() => (kind::INTEGER, 0, 10),
            (_, [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..]) => return self.word(),
            _ => (kind::INTEGER, 0, 10),
        };
        let end = digits_from(start + 1, radix);
        let digits = &self.file.source.text()[self.file.at + start..self.file.at + end];
        let value = if digits.starts_with('-') {
            digits.parse()
        } else {
            u64::from_str_radix(digits, radix).map(u64::cast_signed)
        };
        match value {
            Ok(value) => self.token(kind, end, Payload::Number(value)),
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
                    let (escape, skipped) = (self.file.span(at..at + 2), line_length(rest));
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
        let mut at = 2;
        while let Some(brace) = rest.get(at..).and_then(|text| memchr::memchr(b'}', text)) {
            at += brace;
            if rest.get(at + 1) == Some(&b']') {
                let symbol = self.symbols.intern(&rest[2..at]);
                self.warn_of_guessed_encoding(at + 2);
                return self.token(kind::CODE, at + 2, Payload::Text(symbol));
            }
            // LLVM passes over the character after a `}`, so `}}]` does not end a block.
            at += 2;
        }
        self.refuse_rest(SyntaxError::Unterminated { what: "code block", closer: "}]" })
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
