//! Which bit of a [`Mask`] stands for each variable.
//!
//! Substitution goes by name, so a name keeps the bit of its first use. The variables of loops have
//! bits apart from the fields', which lets a loop pass over all that only reads fields.

use rustc_hash::FxHashMap;

use super::{Mask, Node, Store, Symbol, TypeId, ValueId};
use crate::error::Result;

#[derive(Default)]
pub(super) struct Variables {
    /// For the names that are not template arguments.
    masks: FxHashMap<Symbol, Mask>,
    loops: u32,
}

impl Store {
    /// A template argument, or a name that is a variable already.
    pub(crate) fn var(&mut self, name: Symbol, ty: TypeId) -> Result<ValueId> {
        self.exact(Node::Var(name), ty, &[])
    }

    pub(crate) fn field_variable(&mut self, name: Symbol, ty: TypeId) -> Result<ValueId> {
        self.variables.masks.entry(name).or_insert(Mask::FIELD);
        self.var(name, ty)
    }

    /// The variable of a `foreach` or of an operator.
    pub(crate) fn loop_variable(&mut self, name: Symbol, ty: TypeId) -> Result<ValueId> {
        let Variables { masks, loops } = &mut self.variables;
        masks.entry(name).or_insert_with(|| {
            *loops += 1;
            Mask::of_loop(*loops)
        });
        self.var(name, ty)
    }

    #[inline]
    pub(crate) fn mask_of(&self, name: Symbol) -> Mask {
        let plain = self.variables.masks.get(&name).copied();
        plain.unwrap_or_else(|| Mask::of_argument(self.bytes(name)))
    }
}
