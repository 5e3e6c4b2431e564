//! The stable codes of the program's own diagnostics.

pub(crate) use regtab::records::UNKNOWN_NAME;

pub(crate) const CANNOT_READ: &str = "E0510";
pub(crate) const STALE: &str = "E0511";
pub(crate) const IN_THE_WAY: &str = "E0514";
pub(crate) const NO_TABLE: &str = "E0516";
pub(crate) const UNUSED_OPTION: &str = "W0517";
pub(crate) const BAD_STEP: &str = "E0642";
pub(crate) const CHANGES_ASSUMED: &str = "W0643";

pub(crate) const BAD_SIGNATURE: &str = "E0620";
pub(crate) const STRUCTURE: &str = "E0621";
pub(crate) const NO_CALL_RULES: &str = "E0622";
pub(crate) const CANNOT_PLACE: &str = "E0623";
pub(crate) const NO_SHUTDOWN: &str = "E0580";
