//! Generates Rust register tables from TableGen descriptions, in build scripts.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), regtab_build::Error> {
//!     regtab_build::compile("toy.td")
//! }
//! ```
//!
//! The crate then says `mod toy { include!(concat!(env!("OUT_DIR"), "/toy.rs")); }`, and depends
//! on `regtab-core` alone. [`Config`] adds include paths, defines, output in memory and a
//! [register file](Config::register_file). [`CHeader`] writes the same for C.

mod codes;
mod config;
mod emit;
mod error;
// The programs replace their output files through it too, so that there is one way to do that
// safely. Build scripts have no use for it, and it may change with the programs.
#[doc(hidden)]
pub mod file;
pub mod gdb;
mod ident;
mod plan;

use std::path::Path;

pub use config::Config;
pub use emit::{CHeader, RegisterFile, emit};
pub use error::Error;
pub use regtab_lower::Limit;

/// Turns a `.td` file, or a shipped target given by name, into `OUT_DIR/<file stem>.rs`.
///
/// # Errors
/// As [`Config::compile`].
pub fn compile(description: impl AsRef<Path>) -> Result<(), Error> {
    Config::new().compile(description)
}
