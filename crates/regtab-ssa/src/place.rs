//! What can be read and written.

use regtab_core::{RegId, Slice};

use crate::Variable;

/// Some bits of the machine's state, or a temporary.
///
/// A [`RegId`], a [`Slice`] and a [`Variable`] convert to it. For a generated target, pass
/// `Reg::EAX.id()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// A whole register.
    Register(RegId),
    /// Any run of a register's bits. It needs no name, and may cut through other registers.
    Slice(Slice),
    /// A temporary.
    Variable(Variable),
}

impl From<RegId> for Place {
    fn from(register: RegId) -> Self {
        Self::Register(register)
    }
}

impl From<Slice> for Place {
    fn from(slice: Slice) -> Self {
        Self::Slice(slice)
    }
}

impl From<Variable> for Place {
    fn from(variable: Variable) -> Self {
        Self::Variable(variable)
    }
}
