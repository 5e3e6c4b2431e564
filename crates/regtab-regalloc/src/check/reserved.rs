//! The registers that variables and edits must keep out of.

use regtab_core::{ConventionId, RegId, Table};

use crate::input::machine::holds_any_value;

pub(super) struct Reserved<'a> {
    table: Table<'a>,
    registers: Vec<RegId>,
}

impl<'a> Reserved<'a> {
    pub(super) fn new(table: &Table<'a>, convention: Option<ConventionId>) -> Self {
        let role = table.role_named("reserved");
        let by_role =
            table.registers().filter(|&each| role.is_some_and(|role| table.has_role(each, role)));
        let by_convention = convention.into_iter().flat_map(|each| table.reserved(each));
        Self { table: *table, registers: by_role.chain(by_convention).collect() }
    }

    pub(super) fn overlaps(&self, register: RegId) -> bool {
        self.registers.iter().any(|&reserved| self.table.overlaps(reserved, register))
    }

    /// Whether a variable may have `register`: no bit of it is reserved, constant or masked.
    pub(super) fn leaves_usable(&self, register: RegId) -> bool {
        let mut near = self.table.aliases(register).chain([register]);
        !self.overlaps(register)
            && holds_any_value(&self.table, register)
            && near.all(|each| self.table.constant(each).is_none())
    }
}
