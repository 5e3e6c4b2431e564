//! Runs a program along a random path twice at once: on its variables, and on a machine with
//! registers and memory that also runs the edits. Every read must find the same bits in both.

use std::collections::HashMap;

use fastrand::Rng;
use regtab_core::{RegId, Table};
use regtab_regalloc::{BitRange, ControlFlow, Edit, Function, InstId, Location, Point, VarId};

use super::program::{Access, Instruction, Program, Role};

pub(super) struct Plan<'a> {
    /// Given an instruction, the index of an operand and its variable.
    pub(super) location: &'a dyn Fn(InstId, usize, VarId) -> Location,
    pub(super) edits: &'a [Edit],
    pub(super) arrivals: &'a [Location],
}

/// A byte that was made once. Zero is one that nobody may rely on.
type Byte = u32;

struct Machine<'a> {
    table: Table<'a>,
    plan: &'a Plan<'a>,
    variables: Vec<Vec<Byte>>,
    /// By basis register or region of the stack, and by byte.
    storage: HashMap<Cell, Byte>,
    made: Byte,
    agrees: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Register(RegId, u32),
    Slot(u32),
    Incoming(u32),
    Outgoing(u32),
}

pub(super) fn agrees(
    table: Table<'_>,
    program: &Program,
    plan: &Plan<'_>,
    random: &mut Rng,
) -> bool {
    let body = &program.body;
    let bytes = |variable| table.bits(table.member(body.class(variable), 0).unwrap()) as usize / 8;
    let variables = body.variables().map(|variable| vec![0; bytes(variable)]).collect();
    let mut machine =
        Machine { table, plan, variables, storage: HashMap::new(), made: 0, agrees: true };
    for (parameter, &location) in body.parameters().zip(plan.arrivals) {
        let value = machine.fresh(bytes(parameter));
        machine.put(location, &value);
        machine.variables[parameter.index()] = value;
    }
    machine.edit(Point::Entry);
    let mut block = body.entry();
    for _ in 0..16 {
        let code = &program.blocks[block.index()];
        for (index, instruction) in code.instructions.iter().enumerate() {
            let at = InstId::new(block, code.phis.len() + index);
            machine.edit(Point::Before(at));
            machine.execute(at, instruction);
        }
        let Some((index, next)) =
            random.choice(body.successors(block).enumerate().collect::<Vec<_>>())
        else {
            break;
        };
        machine.edit(Point::Edge(block, index));
        let old = machine.variables.clone();
        for (to, sources) in &program.blocks[next.index()].phis {
            let (_, from) = sources.iter().find(|source| source.0 == block).unwrap();
            machine.variables[to.index()].clone_from(&old[from.index()]);
        }
        block = next;
    }
    machine.agrees
}

impl Machine<'_> {
    fn edit(&mut self, point: Point) {
        for edit in self.plan.edits.iter().filter(|edit| edit.point == point) {
            let value = self.get(edit.from);
            if let Location::Register(register) = edit.to {
                self.spoil(self.table.written(register));
            }
            self.put(edit.to, &value);
        }
    }

    fn execute(&mut self, at: InstId, instruction: &Instruction) {
        let accesses = instruction.accesses.iter().enumerate();
        let accesses: Vec<_> = accesses
            .map(|(index, access)| {
                (access, self.part((self.plan.location)(at, index, access.variable), access.bits))
            })
            .collect();
        let with = |roles: &'static [Role]| {
            accesses.iter().filter(move |(access, _)| roles.contains(&access.role)).copied()
        };
        let (inputs, outputs) = (
            with(&[Role::Read, Role::ReadLate, Role::Passed]),
            with(&[Role::Write, Role::WriteEarly, Role::Result]),
        );

        inputs.clone().for_each(|(access, location)| self.read(access, location));
        for (early, written) in with(&[Role::WriteEarly]) {
            let before = self.storage.clone();
            self.spoil(self.changed(early, written));
            let is_spared = |(input, _): &(&Access, Location)| {
                input.variable != early.variable
                    && instruction.tied != Some((early.variable, input.variable))
            };
            inputs
                .clone()
                .filter(is_spared)
                .for_each(|(access, location)| self.read(access, location));
            self.storage = before;
        }
        if instruction.is_call {
            let saved = self.table.callee_saved(self.table.default_convention().unwrap());
            let saved: Vec<_> =
                saved.flat_map(|each| self.cells(Location::Register(each))).collect();
            self.storage.retain(|cell, _| {
                matches!(cell, Cell::Slot(_) | Cell::Incoming(_)) || saved.contains(cell)
            });
        }
        for (access, location) in outputs.clone() {
            self.spoil(self.changed(access, location));
            let value = self.fresh(self.bytes(access).len());
            self.put(location, &value);
            let bytes = self.bytes(access);
            self.variables[access.variable.index()][bytes].copy_from_slice(&value);
        }
        outputs.clone().for_each(|(access, location)| self.read(access, location));
        for (late, location) in with(&[Role::ReadLate]) {
            // Only a variable's own write may change it, and that of a part may extend over the rest.
            let own = outputs.clone().filter(|(own, _)| own.variable == late.variable);
            let changed = own.map(|(own, location)| self.changed(own, location));
            let excused: Vec<_> =
                changed.flat_map(|each| self.cells(Location::Register(each))).collect();
            self.read_all_but(&excused, late, location);
        }
    }

    fn read(&mut self, access: &Access, location: Location) {
        self.read_all_but(&[], access, location);
    }

    fn read_all_but(&mut self, excused: &[Cell], access: &Access, location: Location) {
        let (expected, cells) =
            (&self.variables[access.variable.index()][self.bytes(access)], self.cells(location));
        let holds = |cell, byte| excused.contains(cell) || self.storage.get(cell) == Some(byte);
        self.agrees &= expected.iter().enumerate().all(|(index, byte)| {
            *byte == 0 || cells.get(index).is_some_and(|cell| holds(cell, byte))
        });
    }

    fn bytes(&self, access: &Access) -> std::ops::Range<usize> {
        let all = 0..self.variables[access.variable.index()].len();
        access.bits.map_or(all, |bits| bits.lo() as usize / 8..bits.hi() as usize / 8 + 1)
    }

    fn part(&self, whole: Location, bits: Option<BitRange>) -> Location {
        let Some(bits) = bits else { return whole };
        let cells = &self.cells(whole)[bits.lo() as usize / 8..=bits.hi() as usize / 8];
        let mut parts = self.table.sub_registers(whole.register().unwrap()).map(Location::Register);
        parts
            .find(|&part| {
                self.table.bits(part.register().unwrap()).is_multiple_of(8)
                    && self.cells(part) == cells
            })
            .unwrap()
    }

    fn changed(&self, access: &Access, location: Location) -> RegId {
        let register = location.register().unwrap();
        if access.keeps { register } else { self.table.written(register) }
    }

    fn spoil(&mut self, register: RegId) {
        self.put(Location::Register(register), &[]);
    }

    fn fresh(&mut self, count: usize) -> Vec<Byte> {
        let first = self.made + 1;
        self.made += Byte::try_from(count).unwrap();
        (first..=self.made).collect()
    }

    fn get(&self, location: Location) -> Vec<Byte> {
        self.cells(location)
            .iter()
            .map(|cell| self.storage.get(cell).copied().unwrap_or(0))
            .collect()
    }

    fn put(&mut self, location: Location, value: &[Byte]) {
        let padded = value.iter().copied().chain(std::iter::repeat(0));
        self.storage.extend(self.cells(location).into_iter().zip(padded));
    }

    /// Least significant first.
    fn cells(&self, location: Location) -> Vec<Cell> {
        let (cell, area): (fn(u32) -> Cell, _) = match location {
            Location::Register(register) => {
                let slices: Vec<_> = self.table.slices(register).collect();
                let bytes = |slice: regtab_core::Slice| {
                    (slice.lo / 8..=slice.hi / 8)
                        .map(move |byte| Cell::Register(slice.register, byte))
                };
                return slices.into_iter().rev().flat_map(bytes).collect();
            }
            Location::Slot(area) => (Cell::Slot, area),
            Location::Incoming(area) => (Cell::Incoming, area),
            other => (Cell::Outgoing, other.area().unwrap()),
        };
        (area.offset..area.offset + area.bytes).map(cell).collect()
    }
}
