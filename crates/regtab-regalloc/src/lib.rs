//! Register allocation over registers that overlap, driven by any regtab table.

mod check;
mod error;
mod input;
mod lists;

pub use check::{Violation, check};
pub use error::{Error, Flaw, Passing};
pub use input::{Body, Function, InstId, Operand, Output, Place, Site, VarId};
pub use regtab_ssa::{BlockId, ControlFlow};
