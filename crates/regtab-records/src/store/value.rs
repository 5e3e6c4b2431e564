//! How a value is named, and what it is made of.
//!
//! Equal concrete values have equal ids. That is more than an economy: `Class<args>` makes one
//! record for each distinct list of arguments.

use std::ops::Range;

use regtab_syntax::tablegen::Operator;

use super::{Flags, Mask, RecordId, Store, Symbol, TypeId, Values, narrow};

/// Names a value. Small values live in the id itself, and its tag tells whether the value is
/// concrete, so most of a record's slots can be passed over without touching other memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Unset,
    Bit(bool),
    Int(i64),
    String(Symbol),
    /// A string that prints as `[{ ... }]`.
    Code(Symbol),
    Def(RecordId),
    /// Up to 64 bits that are all known.
    Word {
        bits: u64,
        width: u8,
    },
    /// Any other bits, least significant first.
    Bits(Seq),
    List(Seq),
    /// Pairs of a value and its name or `?`: the operator, then each argument.
    Dag(Seq),
    /// A field, a template argument, or the variable of a loop or an operator.
    Var(Symbol),
    /// `anonymous_N` while the record may still be given another number.
    AnonymousName(Symbol),
    BitOf(ValueId, u32),
    Field(ValueId, Symbol),
    /// `Class<args>`, as pairs of a position or a name, and a value.
    Instance(RecordId, Seq),
    /// An operator that waits for its operands. Those it does not take are `?`.
    Op(Operator, [ValueId; 3]),
    /// Pairs of a condition and a value.
    Cond(Seq),
    /// The start, the list, the two variables and the step.
    Foldl(Seq),
    /// The type operand of `!isa` and `!exists`.
    Type(TypeId),
    /// An `Instance` that is held back until its arm of an `!if` or `!cond` is chosen.
    Deferred(ValueId),
    /// A value whose computation failed in an arm that may never be chosen, and that failure.
    Failed(ValueId, u32),
}

/// A run of [`Store::elements`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Seq {
    pub(super) start: u32,
    pub(super) len: u32,
}

/// A value that does not fit in its id, with facts about everything inside it.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) node: Node,
    pub(crate) ty: TypeId,
    pub(crate) mask: Mask,
    pub(crate) flags: Flags,
    pub(crate) construct: Construct,
    pub(crate) depth: u16,
    /// Its size as a tree, which is what printing it costs.
    pub(crate) size: u32,
    pub(crate) memo: Memo,
}

/// The kinds of node that a pass tells apart, so that it needs one jump to choose.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Variable,
    Paste,
    If,
    /// `!foreach`, `!filter` or `!sort`.
    Each,
    Operation,
    Field,
    Bits,
    List,
    Dag,
    Instance,
    Cond,
    Foldl,
    Other,
}

/// What a value last resolved to, and in which pass.
#[derive(Clone, Copy)]
pub(crate) struct Memo {
    pub(crate) stamp: u32,
    pub(crate) result: ValueId,
}

const TAG_SHIFT: u32 = 29;
const PAYLOAD: u32 = (1 << TAG_SHIFT) - 1;
const WIDTH_BITS: u32 = 7;

mod tag {
    pub(super) const SYMBOLIC: u32 = 0;
    pub(super) const CONCRETE: u32 = 1;
    pub(super) const INT: u32 = 2;
    pub(super) const STRING: u32 = 3;
    pub(super) const CODE: u32 = 4;
    pub(super) const DEF: u32 = 5;
    pub(super) const WORD: u32 = 6;
    pub(super) const OTHER: u32 = 7;
}

impl ValueId {
    pub(crate) const ZERO_BIT: Self = Self::tagged(tag::OTHER, 0);
    pub(crate) const UNSET: Self = Self::tagged(tag::OTHER, 2);
    const FIRST_TYPE: u32 = 3;

    #[inline]
    pub(crate) const fn bit(set: bool) -> Self {
        Self::tagged(tag::OTHER, set as u32)
    }

    /// The int 0 or 1, which several predicates give in place of a bit.
    #[inline]
    pub(crate) const fn truth(holds: bool) -> Self {
        Self::tagged(tag::INT, holds as u32)
    }

    #[inline]
    pub(crate) const fn string(symbol: Symbol) -> Self {
        Self::tagged(tag::STRING, symbol.index())
    }

    #[inline]
    pub(crate) const fn code(symbol: Symbol) -> Self {
        Self::tagged(tag::CODE, symbol.index())
    }

    #[inline]
    pub(crate) const fn def(record: RecordId) -> Self {
        Self::tagged(tag::DEF, record.0)
    }

    pub(crate) const fn of_type(ty: TypeId) -> Self {
        Self::tagged(tag::OTHER, Self::FIRST_TYPE + ty.0)
    }

    /// Whether nothing in it waits to be computed. `?` is concrete.
    #[inline]
    pub(crate) const fn is_concrete(self) -> bool {
        self.tag() != tag::SYMBOLIC
    }

    #[inline]
    pub(crate) const fn has_entry(self) -> bool {
        self.tag() <= tag::CONCRETE
    }

    /// Its text, if it is a string or code.
    #[inline]
    pub(crate) const fn as_text(self) -> Option<Symbol> {
        match self.tag() {
            tag::STRING | tag::CODE => Some(Symbol::from_index(self.0 & PAYLOAD)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) const fn is_code(self) -> bool {
        self.tag() == tag::CODE
    }

    #[inline]
    pub(crate) const fn as_def(self) -> Option<RecordId> {
        if self.tag() == tag::DEF { Some(RecordId(self.0 & PAYLOAD)) } else { None }
    }

    #[inline]
    pub(crate) const fn as_bit(self) -> Option<bool> {
        if self.0 & !1 == Self::ZERO_BIT.0 { Some(self.0 & 1 == 1) } else { None }
    }

    /// Its number, if it is a bit or an int that lives in the id.
    #[inline]
    pub(crate) fn as_small_int(self) -> Option<i64> {
        if self.tag() == tag::INT {
            return Some(i64::from((self.0 << 3).cast_signed() >> 3));
        }
        self.as_bit().map(i64::from)
    }

    /// Whether it is a bit, a string or a small int, and of just this type.
    #[inline]
    pub(super) fn is_plain(self, ty: TypeId) -> bool {
        match ty {
            TypeId::BIT => self.as_bit().is_some(),
            TypeId::INT => self.tag() == tag::INT,
            TypeId::STRING => self.as_text().is_some(),
            _ => false,
        }
    }

    /// Whether two ints, two strings or two defs that live in their ids are equal.
    #[inline]
    pub(crate) fn equals(self, other: Self) -> Option<bool> {
        let is_alike = self.tag() == other.tag();
        (is_alike && matches!(self.tag(), tag::INT | tag::STRING | tag::DEF))
            .then_some(self == other)
    }

    /// Its bits and their number, if they live in the id.
    #[inline]
    pub(crate) const fn as_small_word(self) -> Option<(u32, u32)> {
        if self.tag() != tag::WORD {
            return None;
        }
        Some(((self.0 & PAYLOAD) >> WIDTH_BITS, self.0 & ((1 << WIDTH_BITS) - 1)))
    }

    /// Two ids mixed into one word, which halves the cost of hashing a long run. Were they just put
    /// side by side, they would be read in one go, which stalls if they were just written.
    #[inline]
    pub(super) fn pair_bits([low, high]: [Self; 2]) -> u64 {
        u64::from(high.0) << 31 ^ u64::from(low.0)
    }

    #[inline]
    pub(crate) fn small_int(value: i64) -> Option<Self> {
        let value = i32::try_from(value).ok().filter(|&value| value << 3 >> 3 == value)?;
        Some(Self::tagged(tag::INT, value.cast_unsigned() & PAYLOAD))
    }

    #[inline]
    pub(super) fn small_word(bits: u64, width: u8) -> Option<Self> {
        let bits = u32::try_from(bits).ok().filter(|&bits| bits <= PAYLOAD >> WIDTH_BITS)?;
        Some(Self::tagged(tag::WORD, bits << WIDTH_BITS | u32::from(width)))
    }

    #[inline]
    pub(super) fn of_entry(index: usize, concrete: bool) -> Self {
        Self::tagged(u32::from(concrete), narrow(index))
    }

    #[inline]
    pub(super) const fn entry_index(self) -> usize {
        (self.0 & PAYLOAD) as usize
    }

    #[inline]
    const fn tagged(tag: u32, payload: u32) -> Self {
        Self(tag << TAG_SHIFT | payload)
    }

    #[inline]
    const fn tag(self) -> u32 {
        self.0 >> TAG_SHIFT
    }
}

impl Construct {
    #[inline]
    pub(super) fn of(node: Node) -> Self {
        match node {
            Node::Var(_) => Self::Variable,
            Node::Op(Operator::StrConcat, _) => Self::Paste,
            Node::Op(Operator::If, _) => Self::If,
            Node::Op(Operator::Foreach | Operator::Filter | Operator::Sort, _) => Self::Each,
            Node::Op(..) => Self::Operation,
            Node::Field(..) => Self::Field,
            Node::Bits(_) => Self::Bits,
            Node::List(_) => Self::List,
            Node::Dag(_) => Self::Dag,
            Node::Instance(..) => Self::Instance,
            Node::Cond(_) => Self::Cond,
            Node::Foldl(_) => Self::Foldl,
            _ => Self::Other,
        }
    }
}

impl Seq {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.len as usize
    }

    #[inline]
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len()
    }
}

impl Store {
    #[inline]
    pub(crate) fn node(&self, value: ValueId) -> Node {
        let payload = value.0 & PAYLOAD;
        match value.tag() {
            tag::SYMBOLIC | tag::CONCRETE => self.entry(value).node,
            tag::INT => Node::Int(i64::from((payload << 3).cast_signed() >> 3)),
            tag::STRING => Node::String(Symbol::from_index(payload)),
            tag::CODE => Node::Code(Symbol::from_index(payload)),
            tag::DEF => Node::Def(RecordId(payload)),
            tag::WORD => {
                Node::Word { bits: u64::from(payload >> WIDTH_BITS), width: (payload & 0x7F) as u8 }
            }
            _ => match payload {
                0 | 1 => Node::Bit(payload == 1),
                2 => Node::Unset,
                _ => Node::Type(TypeId(payload - ValueId::FIRST_TYPE)),
            },
        }
    }

    /// `None` for `?`, which has every type.
    #[inline]
    pub(crate) fn type_of(&self, value: ValueId) -> Option<TypeId> {
        Some(match value.tag() {
            tag::SYMBOLIC | tag::CONCRETE => self.entry(value).ty,
            tag::INT => TypeId::INT,
            tag::STRING | tag::CODE => TypeId::STRING,
            tag::DEF => self.record_type(RecordId(value.0 & PAYLOAD)),
            tag::WORD => TypeId::word((value.0 & 0x7F) as u8),
            _ => value.as_bit().map(|_| TypeId::BIT)?,
        })
    }

    #[inline]
    pub(crate) fn entry(&self, value: ValueId) -> &Entry {
        &self.entries[value.entry_index()]
    }

    #[inline]
    pub(crate) fn memo_mut(&mut self, value: ValueId) -> &mut Memo {
        &mut self.entries[value.entry_index()].memo
    }

    pub(crate) fn clear_memos(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.memo.stamp = 0);
    }

    #[inline]
    pub(crate) fn flags(&self, value: ValueId) -> Flags {
        match value {
            _ if value.has_entry() => self.entry(value).flags,
            ValueId::UNSET => Flags::INCOMPLETE,
            _ => Flags::default(),
        }
    }

    #[inline]
    pub(crate) fn items(&self, seq: Seq) -> &[ValueId] {
        &self.elements[seq.range()]
    }

    #[inline]
    pub(crate) fn item(&self, seq: Seq, index: usize) -> ValueId {
        debug_assert!(index < seq.len());
        self.elements[seq.start as usize + index]
    }

    /// The elements of a value that has a run of them.
    #[inline]
    pub(crate) fn parts(&self, value: ValueId) -> &[ValueId] {
        match self.entry(value).node {
            Node::Bits(items)
            | Node::List(items)
            | Node::Dag(items)
            | Node::Instance(_, items)
            | Node::Cond(items)
            | Node::Foldl(items) => self.items(items),
            _ => &[],
        }
    }

    /// The elements, if it is a list.
    #[inline]
    pub(crate) fn as_list(&self, value: ValueId) -> Option<Seq> {
        if let Node::List(items) = *self.stored(value)? { Some(items) } else { None }
    }

    #[inline]
    pub(crate) fn as_dag(&self, value: ValueId) -> Option<Seq> {
        if let Node::Dag(items) = *self.stored(value)? { Some(items) } else { None }
    }

    /// The node of a value that does not live in its id.
    #[inline]
    pub(crate) fn stored(&self, value: ValueId) -> Option<&Node> {
        value.has_entry().then(|| &self.entry(value).node)
    }

    /// The values directly inside a value.
    pub(crate) fn children(&self, value: ValueId) -> Values {
        match self.stored(value) {
            None => Values::new(),
            Some(Node::Op(_, operands)) => operands.as_slice().into(),
            Some(
                Node::BitOf(inner, _)
                | Node::Field(inner, _)
                | Node::Deferred(inner)
                | Node::Failed(inner, _),
            ) => [*inner].as_slice().into(),
            Some(_) => self.parts(value).into(),
        }
    }
}
