//! SSA construction over registers that overlap, driven by any regtab table.

mod flow;

pub use flow::{BlockId, ControlFlow, Dominators, Predecessors, reverse_post_order};
