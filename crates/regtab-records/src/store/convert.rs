//! Implicit conversions between values of different types.

use regtab_syntax::tablegen::Operator;
use smallvec::SmallVec;

use super::{Node, Site, SiteId, Store, Type, TypeId, ValueId, Values};
use crate::error::{Problem, Result};

/// The bits of one value, on the stack for any usual width.
pub(crate) type BitValues = SmallVec<[ValueId; 64]>;

impl Store {
    /// The number that an int, a bit or known bits stand for.
    #[inline]
    pub(crate) fn as_int(&self, value: ValueId) -> Option<i64> {
        value.as_small_int().or_else(|| value.is_concrete().then(|| self.as_other_int(value))?)
    }

    #[inline(never)]
    fn as_other_int(&self, value: ValueId) -> Option<i64> {
        match self.node(value) {
            Node::Int(int) => Some(int),
            Node::Bit(bit) => Some(i64::from(bit)),
            Node::Word { bits, .. } => Some(bits.cast_signed()),
            // As in LLVM, bits past the 64th wrap around; real targets test such values for zero.
            Node::Bits(bits) => (self.items(bits).iter().zip(0..)).try_fold(0, |int, (bit, at)| {
                Some(int | i64::from(bit.as_bit()?).wrapping_shl(at))
            }),
            _ => None,
        }
    }

    /// The value as one of type `to`, if that can be had now.
    pub(crate) fn convert(&mut self, value: ValueId, to: TypeId) -> Result<Option<ValueId>> {
        let Some(from) = self.type_of(value).filter(|&from| from != to) else {
            return Ok(Some(value));
        };
        Ok(match (self.node(value), self.ty(to)) {
            (Node::Bit(_) | Node::Word { .. } | Node::Bits(_), Type::Int) => {
                self.as_int(value).map(|int| self.int(int)).transpose()?
            }
            (Node::Word { .. } | Node::Bits(_), Type::Bit) if self.bits_width(from) == Some(1) => {
                Some(self.bit(value, 0)?)
            }
            (Node::Int(int @ (0 | 1)), Type::Bit) => Some(ValueId::bit(int == 1)),
            (Node::Int(int), &Type::Bits(width)) if fits(int, width) => {
                Some(self.word(int.cast_unsigned(), width)?)
            }
            (_, Type::Bits(1)) if from == TypeId::BIT => Some(self.bits(&[value])?),
            (Node::List(items), &Type::List(element)) => {
                let mut converted = Values::from(self.items(items));
                self.spend(converted.len())?;
                for item in &mut converted {
                    let Some(new) = self.convert(*item, element)? else { return Ok(None) };
                    *item = new;
                }
                let unchanged = converted.as_slice() == self.items(items);
                Some(if unchanged { value } else { self.list(to, &converted)? })
            }
            _ => self.is_a(from, to).then_some(value),
        })
    }

    /// The value as one of type `to`, wrapped in a `!cast` if it may convert later.
    #[inline]
    pub(crate) fn cast(
        &mut self,
        value: ValueId,
        to: TypeId,
        site: impl Site,
    ) -> Result<Option<ValueId>> {
        match self.type_of(value) {
            Some(from) if !self.is_a(from, to) => self.cast_between(value, from, to, site),
            _ => Ok(Some(value)),
        }
    }

    /// What [`fit`](Self::fit) gives, in the common cases that make no new value.
    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    pub(super) fn fit_quickly(&mut self, value: ValueId, ty: TypeId) -> Option<ValueId> {
        if value.is_plain(ty) {
            return Some(value);
        }
        if let (TypeId::BIT, Some(int @ (0 | 1))) = (ty, value.as_small_int()) {
            return Some(ValueId::bit(int == 1));
        }
        let from = match self.stored(value) {
            None => self.type_of(value)?,
            Some(Node::List(_) | Node::Dag(_) | Node::Bits(_)) => self.entry(value).ty,
            Some(_) => self.bits_width(ty).is_none().then(|| self.entry(value).ty)?,
        };
        self.is_a(from, ty).then_some(value)
    }

    /// The value as a field of type `ty` holds it: cast, and with any bits listed one by one.
    #[inline]
    pub(crate) fn fit(
        &mut self,
        value: ValueId,
        ty: TypeId,
        site: impl Site,
    ) -> Result<Option<ValueId>> {
        let Some(value) = self.cast(value, ty, site)? else { return Ok(None) };
        match self.bits_width(ty) {
            Some(width) if !matches!(self.node(value), Node::Word { .. } | Node::Bits(_)) => {
                self.listed_bits(value, width).map(Some)
            }
            _ => Ok(Some(value)),
        }
    }

    #[inline(never)]
    fn listed_bits(&mut self, value: ValueId, width: usize) -> Result<ValueId> {
        let bits = self.split_bits(value, width)?;
        self.bits(&bits)
    }

    pub(crate) fn split_bits(&mut self, value: ValueId, width: usize) -> Result<BitValues> {
        match self.node(value) {
            Node::Bits(bits) if bits.len() == width => Ok(self.items(bits).into()),
            Node::Unset => Ok(BitValues::from_elem(value, width)),
            _ => (0..width).map(|index| self.bit(value, index)).collect(),
        }
    }

    #[inline]
    pub(crate) fn bit(&mut self, value: ValueId, index: usize) -> Result<ValueId> {
        let position = super::narrow(index);
        match self.node(value) {
            Node::Unset | Node::Bit(_) | Node::BitOf(..) => Ok(value),
            Node::Int(int) => Ok(ValueId::bit(int.wrapping_shr(position) & 1 == 1)),
            Node::Word { bits, width } if index < usize::from(width) => {
                Ok(ValueId::bit(bits >> index & 1 == 1))
            }
            Node::Bits(bits) if index < bits.len() => Ok(self.items(bits)[index]),
            Node::Var(_) | Node::Op(..) | Node::Field(..)
                if self.entry(value).ty == TypeId::BIT =>
            {
                Ok(value)
            }
            Node::Var(_)
            | Node::Op(..)
            | Node::Field(..)
            | Node::Cond(_)
            | Node::Foldl(_)
            | Node::Failed(..) => {
                self.simple(Node::BitOf(value, position), TypeId::BIT, SiteId::default())
            }
            _ => Err(Problem::NoSuchBit { value: self.describe(value), index }.into()),
        }
    }

    #[inline(never)]
    fn cast_between(
        &mut self,
        value: ValueId,
        from: TypeId,
        to: TypeId,
        site: impl Site,
    ) -> Result<Option<ValueId>> {
        match self.convert(value, to)? {
            None if self.is_convertible(from, to) => {
                self.op(Operator::Cast, to, [value, ValueId::UNSET, ValueId::UNSET], site).map(Some)
            }
            converted => Ok(converted),
        }
    }
}

/// Whether `width` bits hold the number, signed or unsigned.
pub(crate) fn fits(int: i64, width: usize) -> bool {
    width >= 64 || int >> width == 0 || (width > 0 && int >> (width - 1) == -1)
}
