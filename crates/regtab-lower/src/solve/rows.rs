//! Writes a solved description down in the table format.

use std::cmp::Reverse;

use regtab_core::v1::{self, column, flag, write};
use regtab_core::{Placement, RegId, Table, WriteEffect};

use super::constants::Constants;
use super::domains::domains;
use super::layout::Layout;
use super::narrow;
use super::pools::{Lists, Strings, ascending};
use super::units::{Units, basis};
use crate::model::{Description, Register};

/// The slices of a table, owned. [`regtab_core::v1`] says what each holds.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
#[non_exhaustive]
pub struct Rows {
    pub text: String,
    pub starts: Vec<u32>,
    pub lists: Vec<u32>,
    pub registers: Vec<v1::RegisterRow>,
    pub by_name: Vec<v1::NameRow>,
    pub by_dwarf: Vec<u32>,
    pub units: Vec<v1::UnitRow>,
    pub conflict_count: u32,
    pub domains: Vec<u32>,
    pub state_words: u32,
    pub roles: Vec<u32>,
    pub classes: Vec<v1::ClassRow>,
    pub conventions: Vec<v1::ConventionRow>,
    pub default_convention: Option<u32>,
}

impl Rows {
    pub(crate) fn table(&self) -> Table<'_> {
        v1::table(&self.text, &self.starts, &self.lists)
            .registers(&self.registers, &self.by_name, &self.by_dwarf)
            .units(&self.units, self.conflict_count)
            .storage(&self.domains, self.state_words)
            .groups(&self.roles, &self.classes)
            .conventions(&self.conventions, self.default_convention)
            .finish()
    }

    pub(super) fn new(
        description: &Description,
        units: &Units<'_>,
        constants: &Constants,
        layout: &Layout<'_>,
    ) -> Self {
        let mut writer =
            Writer { rows: Self::default(), strings: Strings::new(), lists: Lists::new() };
        writer.strings.add(&description.target.name);
        for (reg, register) in units.registers().zip(description.listed()) {
            let mut row = writer.attributes(reg, register);
            writer.place(&mut row, reg, units, layout);
            row[column::FLAGS] |= constants.flags(units.runs(reg), register.constant);
            writer.rows.registers.push(row);
        }
        writer.storage(units, constants, layout);
        writer.groups(description);
        writer.indices(description);
        let Writer { rows, strings, lists } = writer;
        Self { text: strings.text, starts: strings.starts, lists: lists.items, ..rows }
    }
}

struct Writer {
    rows: Rows,
    strings: Strings,
    lists: Lists,
}

impl Writer {
    /// A row with what the description states outright.
    fn attributes(&mut self, reg: RegId, register: &Register) -> v1::RegisterRow {
        let mut row = v1::RegisterRow::default();
        row[column::NAME] = self.strings.add(&register.name);
        self.strings.add(register.def());
        for name in &register.alt_names {
            self.strings.add(name);
        }
        row[column::ALT_NAMES] = narrow(register.alt_names.len());
        row[column::BITS] =
            if register.bits_known { register.bits } else { register.stated_bits.unwrap_or(0) };
        row[column::FLAGS] = flag_if(register.is_basis, flag::BASIS)
            | flag_if(register.encoding.is_some(), flag::ENCODING)
            | flag_if(register.dwarf.is_some(), flag::DWARF);
        row[column::ENCODING] = register.encoding.unwrap_or(0);
        row[column::DWARF] = register.dwarf.unwrap_or(0);
        let mut roles = register.roles.clone();
        roles.sort_unstable();
        roles.dedup();
        row[column::ROLES] = self.lists.add(roles.iter().map(|role| role.index()));
        row[column::COVERING] = narrow(register.on_write.covering().unwrap_or(reg).index());
        row[column::ON_WRITE] = match register.on_write {
            WriteEffect::Keep => write::KEEP,
            WriteEffect::ZeroExtend(_) => write::ZERO_EXTEND,
            WriteEffect::SignExtend(_) => write::SIGN_EXTEND,
            WriteEffect::OneExtend(_) => write::ONE_EXTEND,
            WriteEffect::Clobber(_) => write::CLOBBER,
            _ => write::UNSPECIFIED,
        };
        row
    }

    /// Adds to a row where the register lies.
    fn place(
        &mut self,
        row: &mut v1::RegisterRow,
        reg: RegId,
        units: &Units<'_>,
        layout: &Layout<'_>,
    ) {
        let placement = units.placement(reg);
        if placement != Placement::Unknown {
            row[column::ORIGIN] = self.lists.add_runs(units.runs(reg));
        }
        let runs = ascending(units.runs(reg).iter().cloned());
        row[column::UNITS] = self.lists.add_runs(&runs);
        row[column::FIRST_UNIT] = runs.first().map_or(0, |run| narrow(run.start));
        row[column::END_UNIT] = runs.last().map_or(0, |run| narrow(run.end));
        let conflicts = ascending(units.conflicts(reg).map(|unit| unit..unit + 1));
        row[column::CONFLICTS] = self.lists.add_runs(&conflicts);
        let position = layout.contiguous(reg);
        (row[column::WORD], row[column::SHIFT]) = position.unwrap_or_default();
        row[column::FLAGS] |= flag_if(position.is_some(), flag::CONTIGUOUS)
            | flag_if(runs.len() > 1, flag::SCATTERED)
            | flag_if(placement == Placement::Conventional, flag::CONVENTIONAL)
            | flag_if(placement == Placement::Unknown, flag::UNPLACED);
    }

    fn storage(&mut self, units: &Units<'_>, constants: &Constants, layout: &Layout<'_>) {
        for (index, &unit) in units.stored().iter().enumerate() {
            self.rows.units.push([
                narrow(basis(unit).index()),
                unit.lo,
                unit.bits(),
                constants.kind(index),
            ]);
        }
        self.rows.conflict_count = narrow(units.conflict_count());
        self.rows.state_words = layout.words;
        for (domain, members) in (0..).zip(domains(units)) {
            for member in &members {
                self.rows.registers[member.index()][column::DOMAIN] = domain;
            }
            let members = self.add_registers(&members);
            self.rows.domains.push(members);
        }
    }

    fn groups(&mut self, description: &Description) {
        self.rows.roles =
            description.roles.iter().map(|role| self.strings.add(&role.name)).collect();
        let mut classes_of = vec![Vec::new(); description.listed];
        for (index, class) in description.classes.iter().enumerate() {
            for member in &class.members {
                classes_of[member.index()].push(index);
            }
            let row = [self.strings.add(&class.named.name), self.add_registers(&class.members)];
            self.rows.classes.push(row);
        }
        for (row, classes) in self.rows.registers.iter_mut().zip(classes_of) {
            row[column::CLASSES] = self.lists.add(classes);
        }
        for convention in &description.conventions {
            let row = [
                self.strings.add(&convention.named.name),
                self.add_registers(&convention.arguments),
                self.add_registers(&convention.returns),
                self.add_registers(&convention.callee_saved),
                self.add_registers(&convention.reserved),
            ];
            self.rows.conventions.push(row);
        }
        self.rows.default_convention = description.default_convention.map(|id| narrow(id.index()));
    }

    fn indices(&mut self, description: &Description) {
        let (mut names, mut numbers) = (Vec::new(), Vec::new());
        for ((reg, register), row) in (0..).zip(description.listed()).zip(&self.rows.registers) {
            let string = row[column::NAME];
            names.push((register.name.to_ascii_lowercase(), false, [string, reg]));
            for (string, name) in (string + 2..).zip(&register.alt_names) {
                names.push((name.to_ascii_lowercase(), true, [string, reg]));
            }
            numbers.extend(register.dwarf.map(|number| (number, Reverse(row[column::BITS]), reg)));
        }
        names.sort_unstable();
        self.rows.by_name = names.into_iter().map(|(.., row)| row).collect();
        numbers.sort_unstable();
        numbers.dedup_by_key(|&mut (number, ..)| number);
        self.rows.by_dwarf = numbers.into_iter().map(|(.., reg)| reg).collect();
    }

    fn add_registers(&mut self, registers: &[RegId]) -> u32 {
        self.lists.add(registers.iter().map(|reg| reg.index()))
    }
}

fn flag_if(condition: bool, flag: u32) -> u32 {
    if condition { flag } else { 0 }
}
