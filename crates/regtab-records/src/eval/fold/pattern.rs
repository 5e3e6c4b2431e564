//! The POSIX extended regular expressions of `!match` and `!instances`, over bytes.

use std::fmt::Write;
use std::rc::Rc;

use regex_lite::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;

use super::{Folded, Folder};
use crate::error::{Fault, Problem, Result};
use crate::store::{Symbol, ValueId};

#[derive(Default)]
pub(super) struct Patterns(FxHashMap<Symbol, Rc<Pattern>>);

pub(super) struct Pattern {
    regex: Regex,
    /// What every match starts with. It spares the slow engine most of the names of all defs.
    prefix: Vec<u8>,
    weight: usize,
}

impl Folder<'_> {
    #[inline(never)]
    pub(super) fn matches(&mut self, text: ValueId, pattern: ValueId) -> Folded {
        let (Some(text), Some(pattern)) = (text.as_text(), pattern.as_text()) else {
            return Ok(None);
        };
        let pattern = self.pattern(pattern)?;
        Ok(Some(ValueId::bit(self.is_match(&pattern, text)?)))
    }

    pub(super) fn pattern(&mut self, source: Symbol) -> Result<Rc<Pattern>> {
        const MOST_BYTES: usize = 1 << 20;
        const MOST_KEPT: usize = 256;
        if let Some(known) = self.cache.patterns.0.get(&source) {
            return Ok(Rc::clone(known));
        }
        self.store.spend(weight(self.store.bytes(source)).saturating_mul(16))?;
        let compile = |text: String| {
            let built =
                RegexBuilder::new(&text).dot_matches_new_line(true).size_limit(MOST_BYTES).build();
            built.map_err(|error| error.to_string())
        };
        let regex = translate(self.store.bytes(source)).map_err(str::to_owned).and_then(compile);
        let regex = regex.map_err(|reason| {
            Fault::from(Problem::BadRegex { pattern: self.store.owned_text(source), reason })
        })?;
        let text = self.store.bytes(source);
        let pattern =
            Rc::new(Pattern { regex, prefix: prefix(text).to_vec(), weight: weight(text) });
        if self.cache.patterns.0.len() == MOST_KEPT {
            self.cache.patterns.0.clear();
        }
        self.cache.patterns.0.insert(source, Rc::clone(&pattern));
        Ok(pattern)
    }

    pub(super) fn is_match(&mut self, pattern: &Pattern, text: Symbol) -> Result<bool> {
        if !self.store.bytes(text).starts_with(&pattern.prefix) {
            return Ok(false);
        }
        self.store.spend(pattern.weight.saturating_mul(self.store.bytes(text).len()) / 2)?;
        let characters: String = self.store.bytes(text).iter().copied().map(char::from).collect();
        Ok(pattern.regex.is_match(&characters))
    }
}

fn prefix(pattern: &[u8]) -> &[u8] {
    let Some(rest) = pattern.strip_prefix(b"^").filter(|rest| !rest.contains(&b'|')) else {
        return &[];
    };
    let plain =
        rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    // A repetition may follow the last of them.
    &rest[..plain.saturating_sub(1)]
}

/// About how many states a pattern has, each count having multiplied them.
fn weight(pattern: &[u8]) -> usize {
    pattern.len() * if pattern.contains(&b'{') { 64 } else { 1 }
}

/// Respells a pattern for `regex-lite`, each byte as the character of the same number.
fn translate(mut rest: &[u8]) -> std::result::Result<String, &'static str> {
    let mut out = String::new();
    // Whether the alternative at hand is empty, and whether its last item can be repeated.
    let (mut is_empty, mut can_repeat) = (true, false);
    while let Some((&byte, after)) = rest.split_first() {
        let is_empty_group = byte == b')' && out.ends_with('(');
        let starts_count = byte == b'{' && after.first().is_some_and(u8::is_ascii_digit);
        rest = after;
        match byte {
            b'|' | b')' if is_empty && !is_empty_group => return Err("an alternative is empty"),
            b'*' | b'+' | b'?' | b'{' if byte != b'{' || starts_count => {
                if !can_repeat {
                    return Err("a repetition has nothing to repeat");
                }
                let length = if starts_count {
                    rest.iter().position(|&b| b == b'}').ok_or("a `{` is not closed")? + 1
                } else {
                    0
                };
                out.extend([byte].iter().chain(&rest[..length]).copied().map(char::from));
                (rest, can_repeat) = (&rest[length..], false);
                continue;
            }
            b'(' | b')' | b'|' | b'^' | b'$' | b'.' => out.push(byte.into()),
            b'[' => rest = bracket(rest, &mut out)?,
            b'\\' => {
                let (&escaped, after) = rest.split_first().ok_or("it ends in a backslash")?;
                if matches!(escaped, b'1'..=b'9') {
                    return Err("back-references are not supported");
                }
                literal(escaped, &mut out);
                rest = after;
            }
            _ => literal(byte, &mut out),
        }
        is_empty = matches!(byte, b'(' | b'|');
        can_repeat = !is_empty && byte != b'^';
    }
    if is_empty { Err("an alternative is empty") } else { Ok(out) }
}

/// Respells a bracket expression, in which a backslash is itself. It gives what follows.
fn bracket<'a>(
    mut rest: &'a [u8],
    out: &mut String,
) -> std::result::Result<&'a [u8], &'static str> {
    out.push('[');
    if let [b'^', after @ ..] = rest {
        out.push('^');
        rest = after;
    }
    let start = rest.len();
    loop {
        rest = match rest {
            [] => return Err("a `[` is not closed"),
            [b']', after @ ..] if rest.len() < start => {
                out.push(']');
                return Ok(after);
            }
            [b'[', b':', ..] => {
                let end =
                    memchr::memmem::find(&rest[2..], b":]").ok_or("a `[:` is not closed")? + 4;
                out.extend(rest[..end].iter().copied().map(char::from));
                &rest[end..]
            }
            [first, b'-', last, after @ ..] if *last != b']' => {
                literal(*first, out);
                out.push('-');
                literal(*last, out);
                after
            }
            [only, after @ ..] => {
                literal(*only, out);
                after
            }
        };
    }
}

fn literal(byte: u8, out: &mut String) {
    if byte.is_ascii_alphanumeric() {
        out.push(byte.into());
    } else {
        let _ = write!(out, "\\x{byte:02X}");
    }
}
