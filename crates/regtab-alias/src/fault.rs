//! Why a system has no solution.

use std::ops::Range;

use crate::{EquationId, Slice, Var};

/// One reason why a system has no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// An equation's parts are not as wide as its whole, or a slice runs past its whole.
    Width {
        /// The equation or slice.
        equation: EquationId,
        /// The width of the parts together, or the bit after the slice's last.
        parts: u64,
    },
    /// An equation has an `Unk`, and other parts that differ in width.
    UnequalParts {
        /// The equation.
        equation: EquationId,
    },
    /// These aliases have bits with no place, and equations tie them to each other.
    Unplaced(Vec<Unplaced>),
    /// The equations make different bits of storage the same.
    Merged {
        /// Bits of a basis register.
        first: Slice,
        /// As many other bits, of the same basis register or another.
        second: Slice,
        /// The equations that lead from `first` to `second`.
        chain: Vec<EquationId>,
    },
    /// An alias holds the same storage in two places.
    Repeated {
        /// The lower place in the alias.
        first: Slice,
        /// The higher place.
        second: Slice,
        /// The bits of a basis register that both hold.
        storage: Slice,
        /// The equations that lead from `first` through `storage` to `second`.
        chain: Vec<EquationId>,
    },
    /// The limit on steps was reached.
    OutOfSteps {
        /// The equation in hand at the time.
        equation: EquationId,
    },
}

/// The bits of one alias that have no place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unplaced {
    /// The alias.
    pub register: Var,
    /// The bits, in ascending order.
    pub gaps: Vec<Range<u32>>,
}
