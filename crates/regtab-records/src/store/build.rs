//! Makes values. Nothing here folds an operator.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;

use super::intern::PENDING;
use super::meter::NEW_ITEM;
use super::{Entry, Mask, Node, RecordId, Site, SiteId, Store, TypeId, ValueId};
use crate::Limit;
use crate::error::Result;

impl Store {
    #[inline]
    pub(crate) fn int(&mut self, value: i64) -> Result<ValueId> {
        ValueId::small_int(value).map_or_else(|| self.exact(Node::Int(value), TypeId::INT, &[]), Ok)
    }

    pub(crate) fn count(&mut self, count: usize) -> Result<ValueId> {
        self.int(i64::try_from(count).unwrap_or(i64::MAX))
    }

    pub(crate) fn string(&mut self, text: &[u8], is_code: bool) -> Result<ValueId> {
        self.require(Limit::ValueSize, text.len() as u64)?;
        let known = self.strings.interner.count();
        let symbol = self.strings.intern(text);
        let added = self.strings.interner.count() - known;
        self.spend(NEW_ITEM / 2 + text.len() / 16 + added * NEW_ITEM)?;
        Ok(if is_code { ValueId::code(symbol) } else { ValueId::string(symbol) })
    }

    /// The low `width` bits of `bits`; any above the 64th are zero.
    pub(crate) fn word(&mut self, bits: u64, width: usize) -> Result<ValueId> {
        let Ok(width @ 0..=64) = u8::try_from(width) else {
            let bit = |index| ValueId::bit(index < 64 && bits >> index & 1 == 1);
            return self.bits(&(0..width).map(bit).collect::<Vec<_>>());
        };
        let bits = bits & u64::MAX.unbounded_shr(64 - u32::from(width));
        ValueId::small_word(bits, width)
            .map_or_else(|| self.exact(Node::Word { bits, width }, TypeId::word(width), &[]), Ok)
    }

    /// Least significant first.
    pub(crate) fn bits(&mut self, bits: &[ValueId]) -> Result<ValueId> {
        let shift_in = |word: u64, bit: &ValueId| Some(word << 1 | u64::from(bit.as_bit()?));
        if bits.len() <= 64
            && let Some(word) = bits.iter().rev().try_fold(0, shift_in)
        {
            return self.word(word, bits.len());
        }
        let ty = self.bits_type(bits.len());
        self.container(Node::Bits(PENDING), ty, bits)
    }

    /// `ty` is the type of the list, not of its elements.
    pub(crate) fn list(&mut self, ty: TypeId, items: &[ValueId]) -> Result<ValueId> {
        self.container(Node::List(PENDING), ty, items)
    }

    pub(crate) fn dag(&mut self, pairs: &[ValueId]) -> Result<ValueId> {
        self.container(Node::Dag(PENDING), TypeId::DAG, pairs)
    }

    /// A bare name gets a place, so that an error can show it. Any other value has one, or needs none.
    #[inline]
    pub(crate) fn located(&mut self, value: ValueId, span: Span) -> Result<ValueId> {
        if value.is_concrete() {
            return Ok(value);
        }
        match *self.entry(value) {
            Entry { node: node @ Node::Var(_), ty, mask, .. }
                if mask.meets(Mask::PLAIN) && self.bits_width(ty).is_none() =>
            {
                self.simple(node, ty, span)
            }
            _ => Ok(value),
        }
    }

    #[inline]
    pub(crate) fn op(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
        site: impl Site,
    ) -> Result<ValueId> {
        let site = site.id(self);
        self.open_op(op, ty, operands, site)
    }

    pub(crate) fn cond(
        &mut self,
        ty: TypeId,
        arms: &[ValueId],
        site: impl Site,
    ) -> Result<ValueId> {
        if all_concrete(arms) {
            return self.exact(Node::Cond(PENDING), ty, arms);
        }
        let site = site.id(self);
        self.open(Node::Cond(PENDING), ty, arms, site)
    }

    pub(crate) fn foldl(
        &mut self,
        ty: TypeId,
        parts: [ValueId; 5],
        site: impl Site,
    ) -> Result<ValueId> {
        let site = site.id(self);
        self.open(Node::Foldl(PENDING), ty, &parts, site)
    }

    pub(crate) fn instance(
        &mut self,
        class: RecordId,
        arguments: &[ValueId],
        site: impl Site,
    ) -> Result<ValueId> {
        let (ty, site) = (self.records[class].template().ty, site.id(self));
        self.open(Node::Instance(class, PENDING), ty, arguments, site)
    }

    /// Any unfinished node that has no run of elements.
    pub(crate) fn simple(&mut self, node: Node, ty: TypeId, site: impl Site) -> Result<ValueId> {
        let site = site.id(self);
        self.open(node, ty, &[], site)
    }

    fn open_op(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
        site: SiteId,
    ) -> Result<ValueId> {
        self.open(Node::Op(op, operands), ty, &[], site)
    }

    /// Bits, a list or a dag, which cannot fail and so needs no place.
    #[expect(clippy::inline_always, reason = "most of it folds away for a known kind of node")]
    #[inline(always)]
    fn container(&mut self, node: Node, ty: TypeId, items: &[ValueId]) -> Result<ValueId> {
        if all_concrete(items) {
            self.exact(node, ty, items)
        } else {
            self.open(node, ty, items, SiteId::default())
        }
    }
}

/// It has no early exit, so that it compiles to vector instructions.
#[inline]
pub(crate) fn all_concrete(values: &[ValueId]) -> bool {
    values.iter().fold(true, |all, value| all & value.is_concrete())
}

/// How many value operands an operator has once it is read.
pub(crate) fn arity(op: Operator) -> usize {
    use Operator as O;
    match op {
        O::If
        | O::Subst
        | O::Substr
        | O::Find
        | O::Range
        | O::Foreach
        | O::Filter
        | O::Sort
        | O::Dag
        | O::SetDagArg
        | O::SetDagName => 3,
        O::Not
        | O::LogTwo
        | O::ToLower
        | O::ToUpper
        | O::Repr
        | O::Head
        | O::Tail
        | O::Size
        | O::Empty
        | O::ListFlatten
        | O::GetDagOp
        | O::GetDagOpName
        | O::Cast
        | O::IsA
        | O::Exists
        | O::Instances
        | O::Initialized => 1,
        _ => 2,
    }
}
