//! Arithmetic and comparison.

use std::cmp::Ordering;

use regtab_syntax::tablegen::Operator;

use super::{Folded, Folder, undefined};
use crate::store::ValueId;

impl Folder<'_> {
    #[inline]
    pub(super) fn arithmetic(&mut self, op: Operator, left: ValueId, right: ValueId) -> Folded {
        let (Some(left), Some(right)) = (self.store.as_int(left), self.store.as_int(right)) else {
            return Ok(None);
        };
        let result = match op {
            Operator::Add => left.wrapping_add(right),
            Operator::Sub => left.wrapping_sub(right),
            Operator::Mul => left.wrapping_mul(right),
            Operator::And => left & right,
            Operator::Or => left | right,
            Operator::Xor => left ^ right,
            Operator::Div => left
                .checked_div(right)
                .ok_or_else(|| undefined(format!("cannot divide {left} by {right}")))?,
            _ if !(0..64).contains(&right) => {
                return Err(undefined(format!("cannot shift by {right}: an int has 64 bits")));
            }
            Operator::Shl => left << right,
            Operator::Sra => left >> right,
            _ => (left.cast_unsigned() >> right).cast_signed(),
        };
        self.store.int(result).map(Some)
    }

    pub(super) fn log_two(&mut self, value: ValueId) -> Folded {
        let Some(int) = self.store.as_int(value) else { return Ok(None) };
        let log =
            int.checked_ilog2().ok_or_else(|| undefined(format!("{int} has no logarithm")))?;
        self.store.int(log.into()).map(Some)
    }

    #[inline]
    pub(super) fn compare(&self, op: Operator, left: ValueId, right: ValueId) -> Option<bool> {
        if matches!(op, Operator::Eq | Operator::Ne) {
            let same_text = || Some(left.as_text()? == right.as_text()?);
            let same_def = || Some(left.as_def()? == right.as_def()?);
            let same_int = || Some(self.store.as_int(left)? == self.store.as_int(right)?);
            return Some(same_text().or_else(same_def).or_else(same_int)? == (op == Operator::Eq));
        }
        let order = self.order(left, right)?;
        Some(match op {
            Operator::Lt => order.is_lt(),
            Operator::Le => order.is_le(),
            Operator::Gt => order.is_gt(),
            _ => order.is_ge(),
        })
    }

    /// The order of two numbers or of two strings.
    pub(super) fn order(&self, left: ValueId, right: ValueId) -> Option<Ordering> {
        match (left.as_text(), right.as_text()) {
            (Some(left), Some(right)) => Some(self.store.bytes(left).cmp(self.store.bytes(right))),
            _ => Some(self.store.as_int(left)?.cmp(&self.store.as_int(right)?)),
        }
    }
}

/// The commonest folds, on numbers, strings and defs that live in their ids. `None` leaves the
/// question open.
#[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
#[inline(always)]
pub(crate) fn fold_small(op: Operator, left: ValueId, right: ValueId) -> Option<ValueId> {
    if matches!(op, Operator::Eq | Operator::Ne)
        && let Some(is_equal) = left.equals(right)
    {
        return Some(ValueId::bit(is_equal == (op == Operator::Eq)));
    }
    let left = left.as_small_int()?;
    if op == Operator::Not {
        return Some(ValueId::truth(left == 0));
    }
    let right = right.as_small_int()?;
    match op {
        Operator::Eq => Some(ValueId::bit(left == right)),
        Operator::Ne => Some(ValueId::bit(left != right)),
        Operator::Ge => Some(ValueId::bit(left >= right)),
        Operator::Add => ValueId::small_int(left + right),
        Operator::And => ValueId::small_int(left & right),
        Operator::Or => ValueId::small_int(left | right),
        _ => None,
    }
}
