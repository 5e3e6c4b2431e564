//! A limit on work, since a few lines of tuples can ask for any amount.

use std::cell::Cell;

use regtab_diagnostics::Diagnostic;
use regtab_records::Record;

use crate::codes;
use crate::places::at_record;

/// The steps that are left. A step makes or visits one member of a list.
pub(super) struct Budget(Cell<u64>);

impl Budget {
    pub(super) fn new(steps: u64) -> Self {
        Self(Cell::new(steps))
    }

    pub(super) fn spend(&self, steps: usize, spender: Record<'_>) -> Result<(), Diagnostic> {
        let left = self.0.get().checked_sub(steps as u64).ok_or_else(|| {
            let message = "there are too many registers and parts";
            let error = Diagnostic::error(codes::TOO_MANY_PARTS, message);
            at_record(error, spender, "the limit was reached here")
                .with_help(codes::RAISE_SOLVER_LIMIT)
        })?;
        self.0.set(left);
        Ok(())
    }
}
