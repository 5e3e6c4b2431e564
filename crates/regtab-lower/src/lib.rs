//! Reads a TableGen description of registers, and solves it.
//!
//! ```
//! let target = regtab_lower::Reader::new().target("x86_64")?;
//! let table = target.table();
//! let [ah, eax] = ["ah", "eax"].map(|name| table.register_named(name).unwrap());
//! assert_eq!(table.offset_in(ah, eax), Some(8));
//! # Ok::<(), regtab_lower::Report>(())
//! ```
//!
//! A vocabulary turns records into a model that knows no TableGen class, and `solve` turns that
//! into a table.

mod assume;
mod codes;
mod llvm;
mod macros;
mod model;
mod names;
mod native;
mod opened;
mod places;
mod reader;
mod saved;
mod shipped;
mod slips;
mod solve;
mod summary;
mod target;
mod vocabulary;

// `regtab-build` names accessors as this crate names roles.
#[doc(hidden)]
pub use names::snake_case;
pub use reader::{Input, Reader, is_description};
pub use regtab_diagnostics::Report;
pub use regtab_records::Limit;
pub use regtab_table::{FieldValues, Item, OwnedTable};
pub use shipped::{embedded_files, shipped_targets};
pub use target::{Declaration, Field, Target};
pub use vocabulary::explain_vocabulary;
