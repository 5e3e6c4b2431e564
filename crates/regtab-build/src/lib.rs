//! Generates Rust register tables from TableGen descriptions.

mod codes;
mod emit;
mod error;
#[doc(hidden)]
pub mod file;

pub use emit::emit;
pub use error::Error;
