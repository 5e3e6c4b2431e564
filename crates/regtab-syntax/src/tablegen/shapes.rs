//! Spares pest the statements whose shape it has parsed before.
//!
//! Pest sees only the kinds of tokens, and in those, thousands of defs are spelt alike. From its
//! second appearance on, such a statement is one mark in pest's text, and its pairs are copied.

use std::iter;

use super::grammar::{self, Rule};
use super::outline::Outline;
use super::token::kind;
use super::{Interner, Symbol};

/// Longer statements seldom repeat.
const MOST_TOKENS: usize = 128;

#[derive(Default)]
pub(super) struct Shapes {
    spellings: Interner,
    /// For each spelling.
    shapes: Vec<Shape>,
}

enum Shape {
    SeenOnce,
    Statement(Outline),
    Faulty,
}

impl Shapes {
    /// The outline of some statements, if they parse.
    pub(super) fn parse(&mut self, kinds: &[u8]) -> Option<Outline> {
        let (mut abridged, mut known, mut done) = (Vec::with_capacity(kinds.len()), Vec::new(), 0);
        for start in memchr::memchr2_iter(kind::DEF, kind::DEFM, kinds) {
            if start >= done
                && let Some(statement) = statement_at(&kinds[start..])
                && let Some(shape) = self.learn(statement)
            {
                abridged.extend_from_slice(&kinds[done..start]);
                abridged.push(kind::KNOWN);
                known.push(shape);
                done = start + statement.len();
            }
        }
        abridged.extend_from_slice(&kinds[done..]);
        let pairs = grammar::pairs(Rule::statements, &abridged).ok()?;
        Some(Outline::new(pairs, known.into_iter().filter_map(|shape| self.outline(shape))))
    }

    /// The spelling's symbol, if it has an outline.
    fn learn(&mut self, statement: &[u8]) -> Option<Symbol> {
        let spelling = self.spellings.intern(statement);
        match self.shapes.get_mut(spelling.index() as usize) {
            None => self.shapes.push(Shape::SeenOnce),
            Some(shape @ Shape::SeenOnce) => {
                let outline = grammar::pairs(Rule::statements, statement)
                    .map(|pairs| Outline::new(pairs, iter::empty()));
                let single = outline.ok().filter(|outline| outline.nodes().length() == 1);
                *shape = single.map_or(Shape::Faulty, Shape::Statement);
            }
            Some(_) => {}
        }
        self.outline(spelling).map(|_| spelling)
    }

    fn outline(&self, spelling: Symbol) -> Option<&Outline> {
        match &self.shapes[spelling.index() as usize] {
            Shape::Statement(outline) => Some(outline),
            Shape::SeenOnce | Shape::Faulty => None,
        }
    }
}

/// The `def` or `defm` that `kinds` start with, by a guess that pest will check.
fn statement_at(kinds: &[u8]) -> Option<&[u8]> {
    let kinds = &kinds[..kinds.len().min(MOST_TOKENS)];
    let mut depth = 0;
    for at in memchr::memchr3_iter(b';', b'{', b'}', kinds) {
        depth += kind::nesting(kinds[at]);
        // Braces that end a value, and not a body, have one of these after them.
        let goes_on = matches!(kinds.get(at + 1), Some(b',' | b'>' | b')' | b']' | b'#' | b':'));
        if depth <= 0 && !goes_on {
            return Some(&kinds[..=at]);
        }
    }
    None
}
