//! Turns TableGen records into solved register tables.

#![expect(dead_code, reason = "no vocabulary fills the model yet")]

mod codes;
mod model;
mod names;
mod solve;
mod target;

#[doc(hidden)]
pub use names::snake_case;
#[doc(hidden)]
pub use solve::Rows;
pub use target::{Declaration, Field, FieldValues, Item, Target};
