//! The stable codes of the diagnostics about allocation.

pub(super) const NO_REGISTER: &str = "E0701";
pub(super) const TIED: &str = "E0702";
pub(super) const OVERLAP: &str = "E0703";
pub(super) const OVERFULL: &str = "E0704";
pub(super) const GAVE_UP: &str = "E0705";
pub(super) const NO_REGISTER_TO_PASS: &str = "E0706";
pub(super) const NOT_A_VARIABLE: &str = "E0707";
pub(super) const UNKNOWN_PLACE: &str = "E0708";
pub(super) const TOO_LARGE: &str = "E0709";
pub(super) const UNASSIGNED: &str = "W0710";
pub(super) const SOME_BITS: &str = "E0711";
pub(super) const CANNOT_PASS: &str = "E0625";
pub(super) const NO_SUCH_PART: &str = "E0712";
pub(super) const UNSATISFIABLE: &str = "E0713";
pub(super) const CANNOT_MOVE: &str = "E0714";
pub(super) const IDLE_TIE: &str = "W0715";
pub(super) const SELECTED: &str = "E0716";
pub(super) const UNSET: &str = "W0717";
