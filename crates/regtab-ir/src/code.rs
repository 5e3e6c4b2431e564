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
pub(crate) const UNPLACED: &str = "E0613";
pub(crate) const BAD_BITS: &str = "E0614";
pub(crate) const NOT_COVERING: &str = "E0615";
pub(crate) const NO_CONVENTION: &str = "E0616";
pub(crate) const TOO_LARGE: &str = "E0617";
pub(crate) const UNSPECIFIED_WRITE: &str = "W0618";
pub(crate) const CALLEE_IS_LABEL: &str = "W0619";
pub(crate) const UNKNOWN_TYPE: &str = "E0624";
pub(crate) const BAD_ASSUMPTION: &str = "E0640";
pub(crate) const TOO_MANY_CHOICES: &str = "E0641";

pub(crate) use regtab_diagnostics::MOST_ERRORS;
