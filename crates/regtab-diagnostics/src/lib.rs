//! Source files, spans and diagnostics, shared by the crates of regtab.
//!
//! Every regtab crate describes a fault as a [`Diagnostic`] whose [`Span`]s point into
//! [`Sources`]. A [`Report`] joins the two, so that it can be shown. [`Files`] is where the sources
//! come from.

mod decode;
mod diagnostic;
mod files;
mod number;
mod source;

pub use decode::Encoding;
pub use diagnostic::{Diagnostic, Fix, Label, MOST_ERRORS, Report, Severity};
// Hidden: they keep the wording and the escapes of our own crates alike, and may change with them.
#[doc(hidden)]
pub use diagnostic::{closest, describe_character, push_json_string};
pub use files::{Disk, Files, MemoryFiles, read_bytes};
#[doc(hidden)]
pub use number::spell_number;
pub use source::{FileId, Location, SourceFile, Sources, Span};
