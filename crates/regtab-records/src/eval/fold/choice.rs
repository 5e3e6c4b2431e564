//! `!if` and `!cond`.

use super::{Evaluator, Folded};
use crate::error::{Problem, Result};
use crate::store::{TypeId, ValueId};

impl Evaluator {
    pub(super) fn choose(&self, condition: ValueId, then: ValueId, otherwise: ValueId) -> Folded {
        let arm = |int| self.chosen(if int == 0 { otherwise } else { then });
        self.store.as_int(condition).map(arm).transpose()
    }

    /// Conditions and values alternate in `arms`.
    pub(crate) fn cond(&mut self, ty: TypeId, arms: &[ValueId]) -> Result<ValueId> {
        for &[condition, value] in arms.as_chunks().0 {
            match self.store.as_int(condition) {
                Some(0) => {}
                Some(_) => return self.cond_result(self.chosen(value)?, ty),
                None => return self.store.cond(ty, arms),
            }
        }
        Err(self.store.fault(Problem::NoTrueArm))
    }

    /// Where an arm cannot take the common type yet, LLVM crashes. Bits that refer to a field stay
    /// bits, since they can never be an int; anything else waits in a cast.
    fn cond_result(&mut self, value: ValueId, ty: TypeId) -> Result<ValueId> {
        Ok(match self.store.convert(value, ty)? {
            Some(converted) => converted,
            None if ty == TypeId::INT => value,
            None => self.store.cast(value, ty)?.unwrap_or(value),
        })
    }
}
