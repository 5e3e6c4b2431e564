//! The solved table of every shipped target.

use super::{assert_snapshot, regtab};

#[test]
fn solved_tables() {
    for name in regtab_lower::shipped_targets() {
        assert_snapshot("targets", name, &regtab(".", &["solve", name]).output());
    }
}

#[test]
fn a_length_that_is_no_option_gets_a_warning() {
    let run = regtab(".", &["check", "aarch64", "-D", "VLEN_384"]);
    assert_eq!((run.status, run.stderr.matches("[W0327]").count()), (0, 1));
}
