//! Solves equations between the bits of registers.
//!
//! A [`System`] has *basis* registers, which have storage, and *aliases*, which do not. Solving
//! places every bit of every alias in a basis register, or says why that cannot be done. The
//! solver is complete, whatever the order and direction of the equations, and works on ranges,
//! so that wide registers cost no more than narrow ones.
//!
//! ```
//! use regtab_alias::{Part, Slice, System};
//!
//! let mut system = System::new();
//! let (ax, ah) = (system.add_basis(16), system.add_alias(8));
//! system.add_equation(ax, &[Part::Register(ah), Part::Unk]);
//! let solution = system.solve().unwrap();
//! assert!(solution.origin(ah).eq([Slice { register: ax, hi: 15, lo: 8 }]));
//! ```

mod fault;
mod links;
mod placed;
mod propagate;
mod solution;
mod system;

pub use fault::{Fault, Unplaced};
pub use solution::Solution;
pub use system::{EquationId, Part, Slice, System, Var};
