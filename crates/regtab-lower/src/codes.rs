//! The stable codes of this crate's diagnostics.

pub(crate) const NOT_A_DESCRIPTION: &str = "E0300";
pub(crate) const NO_TARGET: &str = "E0301";
pub(crate) const BAD_WIDTH: &str = "E0302";
pub(crate) const BAD_SLICE: &str = "E0303";
pub(crate) const WIDTHS_DIFFER: &str = "E0304";
pub(crate) const UNEQUAL_PARTS: &str = "E0305";
pub(crate) const UNPLACED_BITS: &str = "E0306";
pub(crate) const MERGED_STORAGE: &str = "E0307";
pub(crate) const BIT_HELD_TWICE: &str = "E0308";
pub(crate) const TOO_LARGE: &str = "E0309";
pub(crate) const NAME_TAKEN: &str = "E0310";
pub(crate) const NO_NAME: &str = "E0311";
pub(crate) const BAD_NUMBER: &str = "E0312";
pub(crate) const NOT_COVERING: &str = "E0313";
pub(crate) const CONSTANTS_DISAGREE: &str = "E0314";
pub(crate) const WRONG_KIND: &str = "E0315";
pub(crate) const BAD_EXPOSE: &str = "E0316";
pub(crate) const NO_SUCH_TARGET: &str = "E0317";
