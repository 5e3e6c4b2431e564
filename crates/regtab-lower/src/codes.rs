//! The stable codes of this crate's diagnostics, and the words that several share.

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
pub(crate) const BAD_CASE: &str = "E0318";
pub(crate) const DOES_NOT_FIT: &str = "E0319";
pub(crate) const CYCLE: &str = "E0320";
pub(crate) const SELECTED_SELECTOR: &str = "E0321";
pub(crate) const RESETS_DISAGREE: &str = "E0322";
pub(crate) const NO_EFFECT: &str = "W0323";
pub(crate) const BAD_ASSUMPTION: &str = "E0324";
pub(crate) const NO_RECORDS: &str = "E0325";
pub(crate) const NOT_EXTENDED: &str = "W0326";
pub(crate) const UNKNOWN_OPTION: &str = "W0327";
pub(crate) const OLD_SAVED_TABLE: &str = "W0330";
pub(crate) const BAD_GDB_MAPPING: &str = "E0370";
pub(crate) const BAD_BORROWED_DWARF: &str = "E0371";
pub(crate) const BAD_SAVED_TABLE: &str = "E0513";
pub(crate) const BAD_NUMBERING: &str = "E0524";

pub(crate) const MALFORMED_RULE: &str = "E0380";
pub(crate) const UNKNOWN_TYPE: &str = "E0381";
pub(crate) const UNSOUND_RULE: &str = "E0382";

pub(crate) const NO_LLVM_TARGET: &str = "E0400";
pub(crate) const NO_SUCH_MODE: &str = "E0401";
pub(crate) const NO_SUCH_FLAVOUR: &str = "E0402";
pub(crate) const LISTS_DIFFER: &str = "E0403";
pub(crate) const REPEATED_PART: &str = "E0404";
pub(crate) const PART_OF_ITSELF: &str = "E0405";
pub(crate) const BAD_TUPLES: &str = "E0406";
pub(crate) const NOT_A_REGISTER: &str = "E0407";
pub(crate) const BAD_SIZE: &str = "E0408";
pub(crate) const TOO_MANY_PARTS: &str = "E0409";
pub(crate) const BAD_CORRECTION: &str = "E0410";
pub(crate) const RUNS_PAST: &str = "W0411";
pub(crate) const UNUSED_VARIANT: &str = "W0412";
pub(crate) const PARTS_OVERLAP: &str = "W0413";
pub(crate) const REPEATED_MODE: &str = "E0414";
pub(crate) const TWO_VOCABULARIES: &str = "E0571";

/// The help of each error that the limit on solving causes.
pub(crate) const RAISE_SOLVER_LIMIT: &str =
    "raise it with `--max-solver-steps`, or `Config::max_solver_steps`";
