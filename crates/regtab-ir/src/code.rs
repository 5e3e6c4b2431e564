//! The stable codes of the diagnostics about `.ir` files and their SSA form.

pub(crate) const SYNTAX: &str = "E0601";
pub(crate) const ODD_CHARACTER: &str = "E0602";
pub(crate) const UNCLOSED: &str = "E0603";
pub(crate) const MISPLACED: &str = "E0604";
pub(crate) const TOO_DEEP: &str = "E0605";
pub(crate) const BAD_NUMBER: &str = "E0606";
pub(crate) const BAD_MEMORY: &str = "E0607";
pub(crate) const BAD_CONSTRAINT: &str = "E0608";
pub(crate) const DUPLICATE: &str = "E0609";
pub(crate) const UNKNOWN_LABEL: &str = "E0610";
pub(crate) const UNKNOWN_NAME: &str = "E0611";
pub(crate) const UNKNOWN_CLASS: &str = "E0612";

/// After this many errors, more would only bury the first.
pub(crate) const MOST_ERRORS: usize = 50;
