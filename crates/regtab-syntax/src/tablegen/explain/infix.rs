//! Translates an expression in the style of C, Rust, Python or Verilog into bang operators.

use super::{Advice, Words};
use crate::tablegen::{LexemeKind, Operator};

/// How each is spelt, how tightly it binds, and its operator. Longer spellings come first.
const BINARY: [(&str, u8, &str); 23] = [
    (">>>", 8, "sra"),
    ("===", 6, "eq"),
    ("!==", 6, "ne"),
    ("<<", 8, "shl"),
    (">>", 8, "srl"),
    ("<=", 7, "le"),
    (">=", 7, "ge"),
    ("==", 6, "eq"),
    ("!=", 6, "ne"),
    ("&&", 2, "and"),
    ("||", 1, "or"),
    ("and", 2, "and"),
    ("or", 1, "or"),
    ("*", 10, "mul"),
    ("/", 10, "div"),
    ("%", 10, "remainder"),
    ("+", 9, "add"),
    ("-", 9, "sub"),
    ("<", 7, "lt"),
    (">", 7, "gt"),
    ("&", 5, "and"),
    ("^", 4, "xor"),
    ("|", 3, "or"),
];

pub(super) fn advise(words: &Words<'_>) -> Option<Advice> {
    let may_start = |&at: &isize| {
        matches!(words.text(at - 1), "=" | "," | "(" | "[" | "{" | "<" | ":" | "...")
            || matches!(words.text(at - 1), "if" | "assert" | "dump")
    };
    // The widest expression that holds the error.
    (words.first + 1..=0).filter(may_start).find_map(|start| {
        let mut translator = Translator::new(words, start);
        let text = translator.expression()?;
        let end = translator.at;
        let is_whole = matches!(words.text(end), ";" | "," | ")" | "]" | "}" | ">" | "{" | ":")
            || matches!(words.text(end), "..." | "in" | "then");
        // In `a < b;` the parser reads on to the `;`, for more arguments of `a`.
        let holds_error = end > 0 || (end == 0 && translator.has_less_than);
        (is_whole && holds_error && translator.is_foreign).then(|| {
            words.rewrite(start..end, text, "an operator is a `!word` before its operands")
        })
    })
}

/// The expression at `start` as TableGen spells it, and the position after it.
pub(super) fn translate(words: &Words<'_>, start: isize) -> Option<(String, isize)> {
    let mut translator = Translator::new(words, start);
    Some((translator.expression()?, translator.at))
}

/// A parser by precedence climbing. Its depth is bounded by how many words there are.
struct Translator<'a, 'w> {
    words: &'a Words<'w>,
    at: isize,
    /// Whether it has met anything that TableGen does not have.
    is_foreign: bool,
    has_less_than: bool,
    /// The number at `at` lent its sign to an operator, as in `i +1`.
    took_sign: bool,
}

impl<'a, 'w> Translator<'a, 'w> {
    fn new(words: &'a Words<'w>, at: isize) -> Self {
        Self { words, at, is_foreign: false, has_less_than: false, took_sign: false }
    }

    fn expression(&mut self) -> Option<String> {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Some(condition);
        }
        let then = self.expression()?;
        self.take(":").then_some(())?;
        self.is_foreign = true;
        Some(format!("!if({condition}, {then}, {})", self.expression()?))
    }

    fn binary(&mut self, loosest: u8) -> Option<String> {
        const LONGEST: usize = 2000;
        let mut left = self.operand()?;
        while let Some((length, binding, name)) = self.operator().filter(|found| found.1 > loosest)
        {
            (self.at, self.took_sign, self.is_foreign) = (self.at + length, length == 0, true);
            self.has_less_than |= name == "lt";
            let right = self.binary(binding)?;
            let starts_with = |mark| left.starts_with(mark) || right.starts_with(mark);
            left = match name {
                "add" if starts_with('"') || left.starts_with("!strconcat") => {
                    format!("!strconcat({left}, {right})")
                }
                "add" if starts_with('[') || left.starts_with("!listconcat") => {
                    format!("!listconcat({left}, {right})")
                }
                "remainder" => format!("!sub({left}, !mul(!div({left}, {right}), {right}))"),
                _ => format!("!{name}({left}, {right})"),
            };
            (left.len() < LONGEST).then_some(())?;
        }
        Some(left)
    }

    /// The binary operator that comes next: its length in words, its binding and its name.
    fn operator(&self) -> Option<(isize, u8, &'static str)> {
        let (words, at) = (self.words, self.at);
        if words.is_number(at) {
            let sign = words.text(at).get(..1)?;
            return BINARY.iter().find(|known| known.0 == sign).map(|known| (0, known.1, known.2));
        }
        BINARY.iter().find_map(|&(spelling, binding, name)| {
            let length = (1..=3).find(|&length| words.between(at..at + length) == spelling)?;
            // In `bits<4> x` and `A<B<1>>;` they are brackets.
            let is_even = words.touches_previous(at) == words.touches_previous(at + length);
            let ends_value =
                matches!(words.text(at + length), ";" | "," | ")" | "]" | ">" | "." | "{");
            let is_bracket =
                matches!(spelling, "<" | ">" | ">>" | ">>>") && (!is_even || ends_value);
            (!is_bracket).then_some((length, binding, name))
        })
    }

    fn operand(&mut self) -> Option<String> {
        let (words, start) = (self.words, self.at);
        let word = words.text(start);
        if std::mem::take(&mut self.took_sign) {
            self.at += 1;
            return Some(word[1..].to_owned());
        }
        let is_applied = matches!(words.text(start + 1), "(" | "<");
        let (before, after) = match word {
            "!" => ("!not(", ")"),
            "not" if !is_applied => ("!not(", ")"),
            "~" => ("!xor(", ", -1)"),
            "-" => ("!sub(0, ", ")"),
            "(" => return self.parenthesised(),
            _ if words.kind(start)? == LexemeKind::Operator && !is_applied => {
                // `!wide` negates a name, but `!add` lacks its operands.
                Operator::from_name(&word[1..]).is_none().then_some(())?;
                self.at += 1;
                while words.touches_previous(self.at)
                    && (words.is_name(self.at) || words.is_number(self.at))
                {
                    self.at += 1;
                }
                self.pass_suffixes();
                self.is_foreign |= !matches!(words.text(self.at), "(" | "<");
                return Some(format!("!not({})", &words.between(start..self.at)[1..]));
            }
            _ if matches!(words.kind(start)?, LexemeKind::Name | LexemeKind::DagName)
                && words.text(start + 1) == "("
                && words.touches_previous(start + 1) =>
            {
                return self.call();
            }
            _ => return self.native(),
        };
        (self.at, self.is_foreign) = (start + 1, true);
        Some(format!("{before}{}{after}", self.operand()?))
    }

    /// Parentheses that group, or else a dag.
    fn parenthesised(&mut self) -> Option<String> {
        let (open, close) = (self.at, self.words.closer(self.at)?);
        let mut inner = Self::new(self.words, open + 1);
        let grouped = inner.expression().filter(|_| inner.at == close);
        self.at = close + 1;
        self.is_foreign |= grouped.is_some() && inner.is_foreign;
        self.has_less_than |= inner.has_less_than;
        Some(grouped.unwrap_or_else(|| self.words.between(open..self.at).to_owned()))
    }

    /// `add(a, b)`, `len(list)` or `Class(a, b)`.
    fn call(&mut self) -> Option<String> {
        let (name, close) = (self.words.text(self.at), self.words.closer(self.at + 1)?);
        // Verilog's own functions start with a `$`.
        let name = name.trim_start_matches('$');
        let arguments = self.words.between(self.at + 2..close);
        (self.at, self.is_foreign) = (close + 1, true);
        let fields = self.at;
        self.pass_suffixes();
        let fields = self.words.between(fields..self.at);
        Some(match Operator::from_synonym(name) {
            Some(operator) => format!("!{}({arguments}){fields}", operator.name()),
            None if name.starts_with(char::is_uppercase) => format!("{name}<{arguments}>{fields}"),
            None => return None,
        })
    }

    /// A value that is TableGen already, but for a method such as `.len()` at its end.
    fn native(&mut self) -> Option<String> {
        let (words, start) = (self.words, self.at);
        self.pass_atom()?;
        self.pass_suffixes();
        while self.take("#") {
            self.pass_atom()?;
            self.pass_suffixes();
        }
        if words.are(self.at, "( )") && words.text(self.at - 2) == "." {
            let method = words.text(self.at - 1);
            let operator = Operator::from_synonym(method)?;
            let text = format!("!{}({})", operator.name(), words.between(start..self.at - 2));
            (self.at, self.is_foreign) = (self.at + 2, true);
            return Some(text);
        }
        Some(words.between(start..self.at).to_owned())
    }

    fn pass_atom(&mut self) -> Option<()> {
        let (words, start) = (self.words, self.at);
        let after_arguments = || {
            let has_some = words.text(start + 1) == "<"
                && words.touches_previous(start + 1)
                && !matches!(words.text(start + 2), "<" | "=");
            words.closer(start + 1).filter(|_| has_some).unwrap_or(start) + 1
        };
        self.at = match words.kind(start)? {
            LexemeKind::Name => after_arguments(),
            LexemeKind::Operator => words.closer(after_arguments())? + 1,
            LexemeKind::Mark(b'[' | b'{') => words.closer(start)? + 1,
            LexemeKind::Number | LexemeKind::String | LexemeKind::Code | LexemeKind::Mark(b'?') => {
                start + 1
            }
            _ if matches!(words.text(start), "true" | "false") => start + 1,
            _ => return None,
        };
        Some(())
    }

    fn pass_suffixes(&mut self) {
        let words = self.words;
        loop {
            let close = words.closer(self.at).filter(|_| words.touches_previous(self.at));
            self.at = match (words.text(self.at), close) {
                (".", _) if words.is_name(self.at + 1) => self.at + 2,
                ("[" | "{", Some(close)) => close + 1,
                _ => return,
            };
        }
    }

    fn take(&mut self, word: &str) -> bool {
        let is_next = self.words.text(self.at) == word;
        self.at += isize::from(is_next);
        is_next
    }
}
