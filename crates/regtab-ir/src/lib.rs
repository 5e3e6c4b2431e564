//! The small text IR that drives regtab's SSA construction and register allocation.

mod alloc;
mod blocks;
mod callees;
mod code;
mod parse;
mod print;
mod scope;
mod ssa;
mod syntax;
mod target;

use regtab_diagnostics::{FileId, Report, Sources};

pub use alloc::{
    AllocListing, AllocOptions, Assignment, InsertedEdit, Moment, PlacedOperand, Spills,
};
pub use regtab_regalloc::{Area, EditKind, Location};
pub use ssa::{SsaListing, SsaOptions};

/// The functions of one `.ir` file. It displays as their source, in a standard layout.
#[derive(Clone, Debug)]
pub struct Program {
    sources: Sources,
    functions: Vec<syntax::Function>,
}

impl Program {
    /// Parses a file of `sources`. No target is needed yet.
    ///
    /// # Errors
    /// The faults in the file's syntax and labels.
    pub fn parse(sources: &Sources, file: FileId) -> Result<Self, Report> {
        match parse::functions(sources.file(file).text(), file) {
            Ok(functions) => Ok(Self { sources: sources.clone(), functions }),
            Err(errors) => Err(Report::new(sources, errors)),
        }
    }
}

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Manual;
