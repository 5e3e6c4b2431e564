//! The solved table of every shipped target.

use super::{assert_snapshot, regtab};

#[test]
fn solved_tables() {
    for name in regtab_lower::shipped_targets() {
        assert_snapshot("targets", name, &regtab(".", &["solve", name]).output());
    }
}
