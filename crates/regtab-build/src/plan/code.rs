//! The code of an accessor, in no language.
//!
//! `N` is what stands for a number: a `u64` in one case, and a [`Number`] once cases are merged.

use regtab_core::RegId;

use super::layout::FieldId;

/// An unsigned integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Int {
    U8,
    U16,
    U32,
    U64,
}

/// A register's width in bits, which decides the type of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width(pub(crate) u32);

/// What an accessor does.
pub(crate) enum Body {
    Steps(Steps<Number>),
    /// Computes a key, and runs the arm that lists it. The last arm takes every other key.
    Keyed(Key, Vec<Arm>),
    /// Calls the accessor of a register.
    Call(RegId),
}

/// The value of a selector times `operands`, plus the operand number. Either may be missing.
pub(crate) struct Key {
    /// How to read the selector, and its width.
    pub(crate) selector: Option<(Assignment<Number>, Width)>,
    pub(crate) operands: Option<u64>,
    /// Whether it is small enough to be an index.
    pub(crate) is_index: bool,
}

pub(crate) struct Arm {
    /// In ascending order.
    pub(crate) keys: Vec<u64>,
    pub(crate) body: Body,
}

/// Straight-line code. That of a read assigns every word of the value, in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Steps<N> {
    pub(crate) assignments: Vec<Assignment<N>>,
    /// The [switches](super::Plan::switches) whose selectors the assignments may have changed.
    pub(crate) switches: Vec<usize>,
}

/// `target[index] = target[index] & keep | terms | ones`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Assignment<N> {
    pub(crate) target: WordArray,
    pub(crate) index: N,
    /// How many times it runs, each time one word further on in the target and in unsigned terms.
    pub(crate) count: u32,
    pub(crate) keep: Option<N>,
    pub(crate) terms: Vec<Term<N>>,
    pub(crate) ones: N,
}

/// `(source[index] >> right & mask) << left`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term<N> {
    pub(crate) source: WordArray,
    pub(crate) index: N,
    /// If the word is first extended from its sign: how many of its bits hold the number.
    pub(crate) signed: Option<u32>,
    pub(crate) right: N,
    pub(crate) mask: Option<N>,
    pub(crate) left: N,
}

/// An array of words, or a single one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum WordArray {
    Field(FieldId),
    /// What a getter returns, or a setter takes.
    Value,
}

/// A number that may depend on the key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Fixed(u64),
    /// `key * stride + offset`. Only an index takes this form.
    Linear {
        stride: i64,
        offset: i64,
    },
    /// `items[key]`.
    Lookup(Vec<u64>),
}

/// What a number is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Index,
    Bits,
}

impl Int {
    /// The least type with so many bits, or else the widest.
    pub(crate) fn holding(bits: u32) -> Self {
        match bits {
            0..=8 => Self::U8,
            9..=16 => Self::U16,
            17..=32 => Self::U32,
            _ => Self::U64,
        }
    }

    /// The least type that holds each of the items.
    pub(crate) fn holding_all(items: &[u64]) -> Self {
        Self::holding(64 - items.iter().fold(0, |all, item| all | item).leading_zeros())
    }

    pub(crate) fn bits(self) -> u32 {
        8 << self as u32
    }

    pub(crate) fn bytes(self) -> u32 {
        self.bits() / 8
    }
}

impl Width {
    /// The type of each word of a value.
    pub(crate) fn int(self) -> Int {
        Int::holding(self.0)
    }

    pub(crate) fn words(self) -> u32 {
        self.0.div_ceil(64)
    }

    pub(crate) fn is_bool(self) -> bool {
        self.0 == 1
    }
}

impl Body {
    /// Whether it runs without a branch of its own.
    pub(super) fn is_uniform(&self) -> bool {
        match self {
            Self::Steps(_) => true,
            Self::Keyed(_, arms) => matches!(&arms[..], [only] if only.body.is_uniform()),
            Self::Call(_) => false,
        }
    }

    /// Whether one of its own numbers depends on the key of the body around it.
    pub(crate) fn needs_key(&self) -> bool {
        let mut needs_key = false;
        if let Self::Steps(steps) = self {
            steps.map(|number, _| needs_key |= !matches!(number, Number::Fixed(_)));
        }
        needs_key
    }

    /// Whether it reads or writes a place that passes the test.
    pub(crate) fn mentions(&self, test: &impl Fn(WordArray) -> bool) -> bool {
        let reads = |each: &Assignment<_>| each.terms.iter().any(|term| test(term.source));
        match self {
            Self::Steps(steps) => {
                steps.assignments.iter().any(|each| test(each.target) || reads(each))
            }
            Self::Keyed(key, arms) => {
                key.selector.as_ref().is_some_and(|(selector, _)| reads(selector))
                    || arms.iter().any(|arm| arm.body.mentions(test))
            }
            Self::Call(_) => true,
        }
    }
}

impl<N> Steps<N> {
    /// The same steps with other numbers, which are visited in a fixed order.
    pub(super) fn map<M>(&self, mut convert: impl FnMut(&N, Use) -> M) -> Steps<M> {
        let assignments = self.assignments.iter().map(|each| each.map(&mut convert)).collect();
        Steps { assignments, switches: self.switches.clone() }
    }
}

impl<N> Assignment<N> {
    fn map<M>(&self, convert: &mut impl FnMut(&N, Use) -> M) -> Assignment<M> {
        Assignment {
            target: self.target,
            index: convert(&self.index, Use::Index),
            count: self.count,
            keep: self.keep.as_ref().map(|keep| convert(keep, Use::Bits)),
            terms: self.terms.iter().map(|term| term.map(convert)).collect(),
            ones: convert(&self.ones, Use::Bits),
        }
    }
}

impl Assignment<u64> {
    /// Sets a word to a constant.
    pub(super) fn constant(target: WordArray, index: u64, ones: u64) -> Self {
        Self { target, index, count: 1, keep: None, terms: Vec::new(), ones }
    }

    /// Copies a whole word.
    pub(super) fn copy((target, to): (WordArray, u64), (source, from): (WordArray, u64)) -> Self {
        let term = Term { source, index: from, signed: None, right: 0, mask: None, left: 0 };
        Self { terms: vec![term], ..Self::constant(target, to, 0) }
    }

    pub(super) fn fixed(&self) -> Assignment<Number> {
        self.map(&mut |&number, _| Number::Fixed(number))
    }
}

impl<N> Term<N> {
    fn map<M>(&self, convert: &mut impl FnMut(&N, Use) -> M) -> Term<M> {
        Term {
            source: self.source,
            index: convert(&self.index, Use::Index),
            signed: self.signed,
            right: convert(&self.right, Use::Bits),
            mask: self.mask.as_ref().map(|mask| convert(mask, Use::Bits)),
            left: convert(&self.left, Use::Bits),
        }
    }
}

/// Ascending numbers as inclusive ranges.
pub(crate) fn ranges(numbers: &[u64]) -> impl Iterator<Item = (u64, u64)> {
    numbers.chunk_by(|low, high| low + 1 == *high).map(|run| (run[0], run[run.len() - 1]))
}
