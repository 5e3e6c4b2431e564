//! Reads a function's operands into accesses, equalities and choices of registers.

use regtab_core::{ClassId, RegId, Table};
use regtab_index::{Lists, narrow};
use rustc_hash::FxHashMap;

use super::{Access, Choice, Code, Link, Value};
use crate::analysis::lanes::{Merges, merging_writes};
use crate::input::machine::mask_spares;
use crate::{BitRange, Cause, Function, Holder, InstId, Operand, Output, Site, Step};

impl Code {
    /// `function` must be valid.
    pub(crate) fn new(table: &Table<'_>, function: &impl Function) -> Self {
        match Self::read(table, function, Merges::default()) {
            (code, false) => code,
            (_, true) => Self::read(table, function, merging_writes(table, function)).0,
        }
    }

    /// Also gives whether a part of a variable is written.
    fn read(table: &Table<'_>, function: &impl Function, merges: Merges) -> (Self, bool) {
        let blocks = function.block_count();
        let mut code = Self {
            classes: function.variables().map(|variable| function.class(variable)).collect(),
            parameters: function.parameters().collect(),
            links: Vec::with_capacity(blocks),
            choices: vec![],
            copies: vec![],
            merges,
            phi_sources: Lists::new(),
            named_units: vec![],
            entry: function.entry(),
            successors: Lists::with_capacity(blocks, 2 * blocks),
            starts: Vec::with_capacity(blocks + 1),
            accesses: Lists::new(),
            manners: vec![],
        };
        code.starts.push(0);
        for block in function.blocks() {
            code.successors.push(function.successors(block));
            code.starts.push(code.starts[block.index()] + function.instruction_count(block));
        }
        code.accesses = Lists::with_capacity(code.starts[blocks], 4 * code.starts[blocks]);
        let values = vec![None; table.unit_count()];
        let mut reader = Reader {
            table,
            code,
            values,
            accesses: Vec::with_capacity(16),
            phi_sources: Vec::with_capacity(blocks),
            with_part: FxHashMap::default(),
            writes_part: false,
        };
        for instruction in function.instructions() {
            for (index, operand) in function.operands(instruction).enumerate() {
                if let Operand::Read(Holder::Variable(variable)) = operand {
                    reader.accesses.push(Access::Read(variable.into()));
                    continue;
                }
                reader.access(&operand);
                reader.part(&operand, instruction, index);
                reader.constrain(operand, instruction, index);
            }
            reader.code.accesses.push(reader.accesses.iter().copied());
            reader.accesses.clear();
        }
        let phi_sources = Lists::grouped(function.block_count(), reader.phi_sources.into_iter());
        (Self { phi_sources, ..reader.code }, reader.writes_part)
    }
}

struct Reader<'a> {
    table: &'a Table<'a>,
    code: Code,
    /// The value of each unit that has been named.
    values: Vec<Option<Value>>,
    /// Those of the current instruction.
    accesses: Vec<Access>,
    phi_sources: Vec<(usize, (Value, InstId))>,
    /// The members of a class that have a part; with the flag, one whose write spares the rest.
    with_part: FxHashMap<(ClassId, BitRange, bool), Vec<RegId>>,
    writes_part: bool,
}

impl Reader<'_> {
    fn access(&mut self, operand: &Operand) {
        let first = self.accesses.len();
        if let Some(place) = operand.input() {
            self.add(place, Access::Read);
        }
        if let Some(place) = operand.assigned() {
            self.add(place, Access::Define);
        }
        if let Some(Output { place, early, reach }) = operand.output() {
            let manners = &mut self.code.manners;
            let manner = manners.iter().position(|&known| known == (reach, early));
            let manner = manner.unwrap_or_else(|| {
                manners.push((reach, early));
                manners.len() - 1
            });
            self.accesses.push(Access::Write(place.whole(), narrow(manner)));
            if let Holder::Register(register) = place {
                self.add(reach.changed(self.table, register).into(), Access::Define);
            }
        }
        if let Some(Holder::Register(named)) =
            operand.assigned().filter(|_| self.table.uses_machine())
        {
            let is_spared = |access: &mut Access| match *access {
                Access::Define(value) => mask_spares(self.table, named, self.code.unit(value).0),
                _ => false,
            };
            self.accesses.extract_if(first.., is_spared).for_each(drop);
        }
        match *operand {
            Operand::ReadLate(place) => self.add(place, Access::ReadLate),
            Operand::Call => self.accesses.push(Access::Call),
            Operand::Equal(a, b) => self.accesses.push(Access::Tie(a, b)),
            _ => {}
        }
    }

    fn part(&mut self, operand: &Operand, instruction: InstId, index: usize) {
        let Some(Holder::Part(variable, bits)) = operand.input().or(operand.assigned()) else {
            return;
        };
        let output = operand.output();
        self.writes_part |= output.is_some();
        let merges = output.is_some() && self.code.merges(instruction, variable);
        if merges {
            self.accesses
                .extend([Access::Read(variable.into()), Access::ReadLate(variable.into())]);
        }
        let must_spare = merges && output.is_some_and(|output| !output.reach.is_stated());
        let (table, class) = (self.table, self.code.classes[variable.index()]);
        let registers = self.with_part.entry((class, bits, must_spare)).or_insert_with(|| {
            let suits = |&whole: &RegId| {
                bits.register_in(table, whole).is_some_and(|part| {
                    let changed = table.written(part);
                    let mut rest =
                        table.units(whole).filter(|&unit| table.units(part).all(|own| own != unit));
                    !must_spare || rest.all(|unit| table.units(changed).all(|lost| lost != unit))
                })
            };
            table.members(class).filter(suits).collect()
        });
        let step =
            Step { site: Site::Operand(instruction, index), cause: Cause::Part(variable, bits) };
        self.code.choices.push(Choice {
            variable,
            registers: registers.clone(),
            is_renaming: false,
            step,
        });
    }

    fn constrain(&mut self, operand: Operand, instruction: InstId, index: usize) {
        let step = |cause| Step { site: Site::Operand(instruction, index), cause };
        let mut link = |a, b, cause| self.code.links.push(Link { ends: [a, b], step: step(cause) });
        let is_renaming = matches!(operand, Operand::Rename { .. });
        let mut choose = |variable, registers, cause| {
            self.code.choices.push(Choice { variable, registers, is_renaming, step: step(cause) });
        };
        match operand {
            Operand::Equal(a, b) => link(a, b, Cause::Equal(a, b)),
            Operand::Rename { to: Holder::Variable(to), from: Holder::Variable(from) } => {
                link(to, from, Cause::Renamed { to, from });
            }
            Operand::Phi(to, sources) => {
                for (block, from) in sources {
                    link(to, from, Cause::Phi { to, from });
                    self.phi_sources.push((block.index(), (from.into(), instruction)));
                }
            }
            Operand::Fix(variable, register)
            | Operand::Rename {
                to: Holder::Variable(variable),
                from: Holder::Register(register),
            }
            | Operand::Rename {
                to: Holder::Register(register),
                from: Holder::Variable(variable),
            } => {
                choose(variable, vec![register], Cause::Fixed(variable, register));
            }
            Operand::Prefer(a, b) => self.code.copies.push((instruction, [a, b])),
            Operand::OneOf(variable, registers) => {
                choose(variable, registers, Cause::OneOf(variable));
            }
            _ => {}
        }
    }

    #[inline]
    fn add(&mut self, place: Holder, access: fn(Value) -> Access) {
        match place {
            Holder::Variable(variable) | Holder::Part(variable, _) => {
                self.accesses.push(access(variable.into()));
            }
            Holder::Register(register) => {
                for unit in self.table.units(register) {
                    let value = *self.values[unit.index()].get_or_insert_with(|| {
                        self.code.named_units.push((unit, register));
                        Value::new(self.code.value_count() - 1)
                    });
                    self.accesses.push(access(value));
                }
            }
        }
    }
}
