//! The mapping to GDB, in the vocabulary of `regtab/gdb.td`.

use regtab_core::{RegId, Slice};
use regtab_diagnostics::{Diagnostic, Severity};
use regtab_records::{Record, Sets, Value};
use regtab_table::gdb::{Entry, Feature, Mapping, Piece};

use super::Reading;
use crate::codes;
use crate::model::{Description, Register};
use crate::places::{at_field, at_record};

impl<'a> Reading<'a> {
    pub(super) fn gdb(&mut self, description: &Description) -> Option<Mapping> {
        let target = self.records.derived_from("RegtabGdbTarget").next_back()?;
        let (registers, earlier_faults) = (description.listed(), self.error_count());
        let mut sets = Sets::new(self.records).expand_field("RegisterClass", "Members");
        let (mut features, mut culprits) = (Vec::new(), Vec::new());
        for feature in self.records.derived_from("RegtabGdbFeature") {
            if self.ok(feature.def("GdbTarget")) != Some(target) {
                continue;
            }
            let expression = self.ok(feature.value("Registers"))?;
            let members = self.ok(sets.evaluate(expression, feature))?;
            let entry = |&member| self.gdb_entry(member, feature, registers);
            let entries = members.iter().filter_map(entry).collect();
            features.push(Feature { name: self.ok(feature.string("Name"))?.to_owned(), entries });
            let culprit = |member: Record<'a>| if member.is_a(ENTRY) { member } else { feature };
            culprits.push(members.into_iter().map(culprit).collect::<Vec<_>>());
        }
        let earlier = self.records.defs().take_while(|&record| record != target);
        let known = earlier.filter_map(|record| self.registers.get(&record.id()));
        let mapping = Mapping {
            known_registers: known.filter(|reg| reg.index() < registers.len()).count(),
            architecture: self.ok(target.string("Architecture"))?.to_owned(),
            program_counter: self.ok(target.string("ProgramCounterName"))?.to_owned(),
            is_big_endian: self.ok(target.bit("BigEndian"))?,
            is_fixed: self.ok(target.bit("FixedLayout"))?,
            features,
        };
        // A register whose width was refused would only be blamed again.
        if self.error_count() > earlier_faults || registers.iter().any(|each| each.bits == 0) {
            return None;
        }
        for fault in mapping.faults(&|reg| registers[reg.index()].bits) {
            let culprit = fault.at.map_or(target, |(feature, entry)| culprits[feature][entry]);
            let error = Diagnostic::error(codes::BAD_GDB_MAPPING, fault.message);
            self.found.push(at_record(error, culprit, ""));
        }
        Some(mapping)
    }

    fn error_count(&self) -> usize {
        self.found.iter().filter(|each| each.severity() == Severity::Error).count()
    }

    fn gdb_entry(
        &mut self,
        member: Record<'a>,
        feature: Record<'a>,
        registers: &[Register],
    ) -> Option<Entry> {
        if !member.is_a(ENTRY) {
            let reg = self.listed_register(member, feature, "Registers")?;
            return Some(Entry::whole(
                reg,
                &registers[reg.index()].name,
                registers[reg.index()].bits,
            ));
        }
        let name = self.ok(member.string("Name"))?;
        let bits = self.ok(member.value("BitWidth"))?;
        let bits = self.gdb_number(bits, member)?;
        let stated = self.ok(member.dag("Parts"))?;
        // Any other dag is one part, or a fault. Its operands are not a list of parts.
        let parts = match stated.operator().as_def().map(Record::name) {
            Some("add") => stated.arguments().map(|part| part.value).collect(),
            _ => vec![self.ok(member.value("Parts"))?],
        };
        let pieces = parts.into_iter().map(|part| self.gdb_piece(part, member, registers));
        let mut pieces = pieces.collect::<Option<Vec<_>>>()?;
        if pieces.is_empty() {
            let is_meant =
                |each: &Register| each.name.eq_ignore_ascii_case(name) && each.bits <= bits;
            let own = registers.iter().position(is_meant);
            pieces.extend(own.map(|index| whole(RegId::new(index), registers)));
        }
        Some(Entry {
            name: name.to_owned(),
            bits,
            ty: self.ok(member.string("Type"))?.to_owned(),
            group: self.ok(member.string("Group"))?.to_owned(),
            pieces,
        })
    }

    fn gdb_piece(
        &mut self,
        part: Value<'a>,
        entry: Record<'a>,
        registers: &[Register],
    ) -> Option<Piece> {
        let Some(dag) = part.as_dag() else {
            return Some(whole(self.gdb_register(part, entry)?, registers));
        };
        let operands: Vec<_> = dag.arguments().map(|operand| operand.value).collect();
        match (dag.operator().as_def().map(Record::name), &operands[..]) {
            (Some("RegtabGdbBits"), &[reg, hi, lo]) => Some(Piece::Bits(Slice {
                register: self.gdb_register(reg, entry)?,
                hi: self.gdb_number(hi, entry)?,
                lo: self.gdb_number(lo, entry)?,
            })),
            (Some("RegtabGdbConstant"), &[bits, value]) => Some(Piece::Constant {
                bits: self.gdb_number(bits, entry)?,
                value: self.gdb_number(value, entry)?,
            }),
            (Some("RegtabGdbIndexed"), [selector, choices @ ..]) => Some(Piece::Indexed {
                selector: self.gdb_register(*selector, entry)?,
                choices: (choices.iter())
                    .map(|&choice| self.gdb_register(choice, entry))
                    .collect::<Option<_>>()?,
            }),
            _ => self.not_a("part", part, entry),
        }
    }

    fn gdb_register(&mut self, value: Value<'a>, entry: Record<'a>) -> Option<RegId> {
        match value.as_def() {
            Some(record) => self.listed_register(record, entry, "Parts"),
            None => self.not_a("register", value, entry),
        }
    }

    fn gdb_number<T: TryFrom<i64>>(&mut self, value: Value<'a>, entry: Record<'a>) -> Option<T> {
        let number = value.as_int().and_then(|number| T::try_from(number).ok());
        number.or_else(|| self.not_a("width, a bit's index or a constant", value, entry))
    }

    fn not_a<T>(&mut self, noun: &str, value: Value<'a>, entry: Record<'a>) -> Option<T> {
        let error = Diagnostic::error(codes::BAD_GDB_MAPPING, format!("`{value}` is not a {noun}"));
        self.found.push(at_field(error, entry, "Parts", "").with_help(
            "a part is a register, `(RegtabGdbBits reg, hi, lo)`, \
             `(RegtabGdbConstant width, value)` or `(RegtabGdbIndexed selector, choices...)`",
        ));
        None
    }
}

const ENTRY: &str = "RegtabGdbRegister";

fn whole(register: RegId, registers: &[Register]) -> Piece {
    Piece::Bits(Slice { register, hi: registers[register.index()].bits.saturating_sub(1), lo: 0 })
}
