//! From a draft to the rows of its table.

mod constants;
mod covering;
mod cuts;
mod domains;
mod layout;
mod machine;
mod normal;
mod pools;
mod rows;
mod scenarios;
mod units;

use regtab_core::{Placement, RegId, Table};

pub(crate) use self::constants::unnamed_constants;
use self::covering::Coverage;
use self::layout::Layout;
pub(crate) use self::pools::{ListPool, ascending};
pub(crate) use self::scenarios::{Decider, Decision, Fact};
use self::units::Units;
pub use self::units::{Tally, held_by};
use crate::draft::{Draft, Fault};
use crate::{OwnedTable, calls};

/// The steps that are left. A step looks at one part or one run.
struct Budget(u64);

impl Draft {
    /// Derives the rows. Only selections take steps.
    ///
    /// # Errors
    /// The faults, of which there is at least one.
    pub fn build(mut self, max_steps: u64) -> Result<OwnedTable, Vec<Fault>> {
        let (rows, faults) = self.rows(&mut Budget(max_steps)).map_err(|fault| vec![fault])?;
        if faults.is_empty() {
            Ok(OwnedTable { draft: self, rows, max_steps })
        } else {
            Err(faults)
        }
    }

    /// The rows, and the faults that do not keep them from being made.
    fn rows(&mut self, budget: &mut Budget) -> Result<(crate::Rows, Vec<Fault>), Fault> {
        normal::selections(self, budget)?;
        cuts::refine(self);
        normal::registers(self);
        normal::resets(self);

        let units = Units::new(self);
        let mut coverage = Coverage::new(self, &units, budget);
        let mut faults = coverage.repeated_bits()?;
        let mut writer = rows::Writer::new(self, &units, &Layout::new(self, &units)?);
        if faults.is_empty() && machine::is_used(self) {
            machine::write(&mut writer, self, &units, &mut coverage)?;
        }
        let mut rows = writer.finish();
        let mut can_meet = |a, b| coverage.can_meet(a, b);
        rows.call_rules = calls::encode(&self.conventions, rows.table(), &mut can_meet)?;
        if faults.is_empty() {
            faults.extend(uncovered_writes(&units, &rows.table()));
        }
        Ok((rows, faults))
    }
}

impl Budget {
    fn spend(&mut self, steps: usize, at: RegId) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(steps as u64).ok_or(Fault::OutOfSteps(at))?;
        Ok(())
    }
}

fn uncovered_writes(units: &Units<'_>, table: &Table<'_>) -> impl Iterator<Item = Fault> {
    table.registers().filter_map(move |register| {
        let covering = table.written(register);
        let is_bitless =
            table.placement(covering) == Placement::Unknown && units.runs(covering).is_empty();
        let is_sound =
            is_bitless || units.runs(register).is_empty() || table.covers(covering, register);
        (!is_sound).then_some(Fault::NotCovering { register, covering })
    })
}
