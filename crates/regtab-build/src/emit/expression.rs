//! The expressions and blocks of a [plan](crate::plan), which Rust and C spell almost alike.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use crate::plan::code::{Assignment, Int, Key, Number, Term, Width, WordArray};
use crate::plan::layout::{Field, Layout};

/// The variable that counts the turns of a loop.
pub(super) const COUNTER: &str = "word";

/// Source text, and whether it can be an operand as it is.
pub(super) struct Expression {
    text: String,
    is_operand: bool,
}

/// What the two languages spell differently.
pub(super) trait Dialect {
    /// What follows the digits of an unsigned number.
    const LITERAL_SUFFIX: &str;

    /// The type in which to compute a word of this type.
    fn arithmetic(int: Int) -> Int;
    fn cast(value: Expression, to: Int) -> Expression;
    fn cast_to_index(value: Expression) -> Expression;
    /// A 64-bit word as a signed number.
    fn signed(value: Expression) -> Expression;
    fn field(field: &Field) -> String;
    /// The accessor's value; as an array, if it has several words.
    fn value(width: Width) -> &'static str;
    fn lookup_name(&self, position: usize) -> String;

    fn hexadecimal(value: u64) -> String {
        regtab_diagnostics::spell_number(value) + Self::LITERAL_SUFFIX
    }
}

/// Prints expressions, and collects the tables that they index.
pub(super) struct Printer<'p, D> {
    pub(super) dialect: D,
    layout: &'p Layout,
    lookups: Vec<Vec<u64>>,
    positions: FxHashMap<Vec<u64>, usize>,
}

/// Whether a body reads or writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Get,
    Set,
}

/// What the names in an accessor stand for.
#[derive(Clone, Copy)]
pub(super) struct Scope<'s> {
    pub(super) value: Width,
    /// The variable that holds the key.
    pub(super) key: &'s str,
}

impl Expression {
    pub(super) fn operand(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_operand: true }
    }

    pub(super) fn compound(text: String) -> Self {
        Self { text, is_operand: false }
    }

    /// In parentheses, where it needs them.
    pub(super) fn grouped(self) -> String {
        if self.is_operand { self.text } else { format!("({})", self.text) }
    }

    fn binary(self, operator: &str, right: Self) -> Self {
        Self::compound(format!("{} {operator} {}", self.grouped(), right.grouped()))
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl<'p, D: Dialect> Printer<'p, D> {
    pub(super) fn new(dialect: D, layout: &'p Layout) -> Self {
        Self { dialect, layout, lookups: Vec::new(), positions: FxHashMap::default() }
    }

    /// The name and the items of each table that the printed expressions index.
    pub(super) fn lookups(&self) -> impl Iterator<Item = (String, &[u64])> {
        let all = self.lookups.iter().enumerate();
        all.map(|(position, items)| (self.dialect.lookup_name(position), &items[..]))
    }

    /// `items[key]`.
    pub(super) fn lookup(&mut self, items: &[u64], key: &str) -> Expression {
        let position = *self.positions.entry(items.to_vec()).or_insert_with(|| {
            self.lookups.push(items.to_vec());
            self.lookups.len() - 1
        });
        Expression::operand(format!("{}[{key}]", self.dialect.lookup_name(position)))
    }

    /// The word that an assignment sets.
    pub(super) fn target(&mut self, assignment: &Assignment<Number>, scope: Scope<'_>) -> String {
        self.word(assignment.target, &assignment.index, assignment.count > 1, scope)
    }

    /// What an assignment sets its word to.
    pub(super) fn result(
        &mut self,
        assignment: &Assignment<Number>,
        scope: Scope<'_>,
    ) -> Expression {
        let stored = self.int(assignment.target, scope);
        let is_move = assignment.keep.is_none()
            && assignment.ones == Number::Fixed(0)
            && matches!(
                &assignment.terms[..],
                [] | [Term { mask: None, left: Number::Fixed(0), .. }]
            );
        let int = if is_move { stored } else { D::arithmetic(stored) };
        let mut operands = Vec::new();
        if let Some(keep) = &assignment.keep {
            let old =
                convert::<D>(Expression::operand(self.target(assignment, scope)), stored, int);
            operands.push(old.binary("&", self.bits(keep, int, scope)));
        }
        for term in &assignment.terms {
            operands.push(self.term(term, int, assignment.count > 1, scope));
        }
        if assignment.ones != Number::Fixed(0) || operands.is_empty() {
            operands.push(self.bits(&assignment.ones, int, scope));
        }
        let result = if operands.len() == 1 {
            operands.remove(0)
        } else {
            let operands: Vec<_> = operands.into_iter().map(Expression::grouped).collect();
            Expression::compound(operands.join(" | "))
        };
        convert::<D>(result, int, stored)
    }

    /// The key's value, unless it is just the operand number, `index`.
    pub(super) fn key(&mut self, key: &Key) -> Option<Expression> {
        let (selector, width) = key.selector.as_ref()?;
        let selector = self.result(selector, Scope { value: *width, key: "" });
        if !key.is_index {
            return Some(convert::<D>(selector, width.int(), Int::U64));
        }
        let selector = D::cast_to_index(selector);
        Some(match key.operands {
            Some(operands) => {
                Expression::compound(format!("{} * {operands} + index", selector.grouped()))
            }
            None => selector,
        })
    }

    fn term(
        &mut self,
        term: &Term<Number>,
        int: Int,
        in_loop: bool,
        scope: Scope<'_>,
    ) -> Expression {
        let word = self.word(term.source, &term.index, in_loop && term.signed.is_none(), scope);
        let mut value = Expression::operand(word);
        // No type stands for `bool`, or for a signed word: both always need a cast.
        let mut from = Some(self.int(term.source, scope));
        from = from.filter(|_| term.source != WordArray::Value || !scope.value.is_bool());
        if let Some(bits) = term.signed {
            let unused = Number::Fixed((64 - bits).into());
            value = if from == Some(Int::U64) { value } else { D::cast(value, Int::U64) };
            value = D::signed(self.shift(value, "<<", &unused, scope));
            (value, from) = (self.shift(value, ">>", &unused, scope), None);
        }
        value = self.shift(value, ">>", &term.right, scope);
        if from != Some(int) {
            value = D::cast(value, int);
        }
        if let Some(mask) = &term.mask {
            value = value.binary("&", self.bits(mask, int, scope));
        }
        self.shift(value, "<<", &term.left, scope)
    }

    fn shift(
        &mut self,
        value: Expression,
        operator: &str,
        by: &Number,
        scope: Scope<'_>,
    ) -> Expression {
        match by {
            Number::Fixed(0) => value,
            _ => value.binary(operator, self.number(by, scope)),
        }
    }

    fn word(
        &mut self,
        place: WordArray,
        index: &Number,
        in_loop: bool,
        scope: Scope<'_>,
    ) -> String {
        let (name, is_array) = match place {
            WordArray::Field(field) => {
                (D::field(self.layout.field(field)), self.layout.field(field).is_array())
            }
            WordArray::Value => (D::value(scope.value).to_owned(), scope.value.words() > 1),
        };
        if !is_array {
            return name;
        }
        let start = match index {
            Number::Lookup(_) => D::cast_to_index(self.number(index, scope)),
            _ => self.number(index, scope),
        };
        match (in_loop, index) {
            (false, _) => format!("{name}[{start}]"),
            (true, Number::Fixed(0)) => format!("{name}[{COUNTER}]"),
            (true, _) => format!("{name}[{start} + {COUNTER}]"),
        }
    }

    /// A mask, in the type `int`.
    fn bits(&mut self, number: &Number, int: Int, scope: Scope<'_>) -> Expression {
        match number {
            Number::Fixed(bits) => Expression::operand(D::hexadecimal(*bits)),
            Number::Lookup(items) => {
                convert::<D>(self.number(number, scope), Int::holding_all(items), int)
            }
            Number::Linear { .. } => unreachable!("only an index is linear"),
        }
    }

    fn number(&mut self, number: &Number, scope: Scope<'_>) -> Expression {
        match *number {
            Number::Fixed(number) => Expression::operand(number.to_string()),
            Number::Lookup(ref items) => self.lookup(items, scope.key),
            Number::Linear { stride, offset } => {
                let scaled = if stride == 1 { String::new() } else { format!(" * {stride}") };
                let moved = match offset {
                    0 => String::new(),
                    1.. => format!(" + {offset}"),
                    _ => format!(" - {}", offset.unsigned_abs()),
                };
                Expression::compound(format!("{}{scaled}{moved}", scope.key))
            }
        }
    }

    fn int(&self, place: WordArray, scope: Scope<'_>) -> Int {
        match place {
            WordArray::Field(field) => self.layout.field(field).int,
            WordArray::Value => scope.value.int(),
        }
    }
}

fn convert<D: Dialect>(value: Expression, from: Int, to: Int) -> Expression {
    if from == to { value } else { D::cast(value, to) }
}

/// `head { lines }`, on one line if there is no more than one.
pub(super) fn block(head: &str, lines: Vec<String>) -> Vec<String> {
    match &lines[..] {
        [] => vec![format!("{head} {{}}")],
        [line] => vec![format!("{head} {{ {line} }}")],
        _ => [format!("{head} {{")]
            .into_iter()
            .chain(indented(lines))
            .chain(["}".to_owned()])
            .collect(),
    }
}

/// The lines, each moved right by one level.
pub(super) fn indented(lines: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("    {line}"))
}
