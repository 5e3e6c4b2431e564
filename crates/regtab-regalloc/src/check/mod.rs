//! Checks an assignment without trusting the allocator.
//!
//! It shares only the reading of the input with it: no live sets, classes or interference. From
//! each read it walks every path backwards to an assignment, and no instruction on the way may
//! change the register. A renaming is sound if both names have one register, as it reads the old.

mod operands;
mod parts;
mod reserved;
mod rewrite;

use std::fmt;

use regtab_core::{ConventionId, RegId, Table, UnitId};
use regtab_ssa::{BlockId, Predecessors};

use self::parts::{Fate, Lanes, fate, has_register};
use self::reserved::Reserved;
pub use self::rewrite::check_rewrite;
use crate::input::convention::KnownSignatures;
use crate::input::{convention, machine, validate};
use crate::{Body, Error, Function, Holder, InstId, Operand, Output, Point, Site, VarId};

/// Why an assignment is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The function has no valid assignment, for it is malformed or defies the convention.
    Input(Error),
    /// There is not one register for each variable, or the rewrite is of another function.
    WrongCount,
    /// The variable's register is not in its class.
    OutsideClass(VarId),
    /// The variable's register, or what writing it changes, is reserved or constant.
    Reserved(VarId),
    /// A constraint, renaming or rule of the calling convention is not met.
    Unmet(Site),
    /// The value in this place is destroyed while it is needed.
    Overwritten(Holder, Site),
    /// An edit at this point destroys the value while it is needed.
    OverwrittenByEdit(Holder, Point),
    /// An edit at this point cannot be made: it goes from memory to memory, changes a reserved
    /// register, or names a place that does not exist or is too narrow.
    BadEdit(Point),
}

/// Checks that `function` computes the same with `registers`, one for each variable, as with its
/// variables, and that they meet every constraint.
///
/// # Errors
/// The first violation found.
pub fn check(
    table: &Table<'_>,
    convention: Option<ConventionId>,
    function: &impl Function,
    registers: &[RegId],
) -> Result<(), Violation> {
    validate(table, function).map_err(Violation::Input)?;
    require(registers.len() == function.variable_count(), Violation::WrongCount)?;
    let passings = convention::passed(table, convention, function, &mut KnownSignatures::default())
        .map_err(Violation::Input)?;
    passings.require_registers().map_err(Violation::Input)?;
    let checker = Checker {
        passings: &passings,
        table,
        convention,
        registers,
        reserved: Reserved::new(table, convention),
        code: Body::copy_of(function).code,
        predecessors: Predecessors::new(function),
        entry: function.entry(),
        lanes: Lanes::new(table, function),
    };
    for (variable, &register) in function.variables().zip(registers) {
        let in_class = table.members(function.class(variable)).any(|member| member == register);
        require(in_class, Violation::OutsideClass(variable))?;
        require(checker.reserved.leaves_usable(register), Violation::Reserved(variable))?;
    }
    for passed in &passings.values {
        require(
            Some(registers[passed.variable.index()]) == passed.register(),
            Violation::Unmet(passed.site),
        )?;
    }
    function.instructions().try_for_each(|instruction| checker.instruction(instruction))?;
    let mut arrivals = checker.paths(function.instructions())?;
    arrivals.extend(function.parameters().map(|parameter| Followed::Variable(parameter, 0)));
    checker.arrivals(&arrivals)
}

struct Checker<'a> {
    table: &'a Table<'a>,
    convention: Option<ConventionId>,
    passings: &'a convention::Passings,
    registers: &'a [RegId],
    reserved: Reserved<'a>,
    code: Vec<Vec<Vec<Operand>>>,
    predecessors: Predecessors,
    entry: BlockId,
    lanes: Lanes,
}

/// What one walk follows. A named register is followed unit by unit, as it may be written so.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Followed {
    /// One [lane](parts) of a variable.
    Variable(VarId, u32),
    Unit(UnitId, RegId),
}

impl Checker<'_> {
    /// Checks that the values which the function starts with have a place each.
    fn arrivals(&self, arrivals: &[Followed]) -> Result<(), Violation> {
        let mut owners = vec![None; self.table.unit_count()];
        for &followed in arrivals {
            let owner = followed.place().variable();
            for unit in self.table.units(self.register(followed.place())) {
                let shared = !matches!(followed, Followed::Unit(own, _) if own != unit)
                    && *owners[unit.index()].get_or_insert(owner) != owner;
                require(
                    !shared,
                    Violation::Overwritten(followed.place(), Site::Start(self.entry)),
                )?;
            }
        }
        Ok(())
    }

    /// Checks what can be seen in one instruction alone.
    fn instruction(&self, instruction: InstId) -> Result<(), Violation> {
        let operands = self.operands(instruction);
        for (index, operand) in operands.iter().enumerate() {
            let site = Site::Operand(instruction, index);
            require(self.is_met(operand), Violation::Unmet(site))?;
            if let Operand::ReadLate(place) = *operand {
                let lost = self.followed(place).any(|each| self.destroys(instruction, each));
                require(!lost, Violation::Overwritten(place, site))?;
            }
            let Some(output) = operand.output() else { continue };
            if let Some(variable) = output.place.variable() {
                require(
                    !self.reserved.overlaps(self.changed(output)),
                    Violation::Reserved(variable),
                )?;
            }
            let inputs = operands.iter().filter_map(Operand::input);
            let untied =
                inputs.filter(|&input| output.early && !ties(operands, output.place, input));
            for place in operands.iter().filter_map(Operand::assigned).chain(untied) {
                let lost = self.followed(place).any(|each| self.overwrites(output, each));
                require(!lost, Violation::Overwritten(place, site))?;
            }
        }
        Ok(())
    }

    fn is_met(&self, operand: &Operand) -> bool {
        match *operand {
            Operand::Fix(variable, register) => self.register(variable) == register,
            Operand::OneOf(variable, ref allowed) => allowed.contains(&self.register(variable)),
            Operand::Equal(a, b) => self.register(a) == self.register(b),
            Operand::Rename { to, from } => self.register(to) == self.register(from),
            Operand::Phi(to, ref sources) => {
                sources.iter().all(|&(_, from)| self.register(from) == self.register(to))
            }
            _ => (operand.input().or(operand.assigned()))
                .is_none_or(|holder| has_register(self.table, holder, self.register(holder))),
        }
    }

    /// Checks that each value is still there wherever it is read, and gives those that are needed
    /// from the start of the function.
    fn paths(
        &self,
        instructions: impl Iterator<Item = InstId>,
    ) -> Result<Vec<Followed>, Violation> {
        let mut needs = Vec::new();
        for instruction in instructions {
            for operand in self.operands(instruction) {
                let read = operand.input().into_iter().flat_map(|place| self.followed(place));
                needs.extend(read.map(|followed| (followed, instruction)));
                if let Operand::Phi(_, sources) = operand {
                    let ends = sources.iter().flat_map(|&(block, from)| {
                        self.followed(from.into()).map(move |followed| (followed, self.end(block)))
                    });
                    needs.extend(ends);
                }
            }
        }
        needs.sort_unstable();
        // A point lies before an instruction or at a block's end, and knows who passed it last.
        let mut passed: Vec<_> = self.code.iter().map(|code| vec![None; code.len() + 1]).collect();
        let (mut points, mut arrivals) = (Vec::new(), Vec::new());
        for (followed, start) in needs {
            points.push(start);
            while let Some(point) = points.pop() {
                let last = &mut passed[point.block().index()][point.index()];
                if last.replace(followed) != Some(followed) {
                    self.step_back(followed, point, &mut points)?;
                    arrivals.extend((point == InstId::new(self.entry, 0)).then_some(followed));
                }
            }
        }
        Ok(arrivals)
    }

    /// Adds the points at which `followed` must be in place, if it is to be at `point`.
    fn step_back(
        &self,
        followed: Followed,
        point: InstId,
        points: &mut Vec<InstId>,
    ) -> Result<(), Violation> {
        let (block, place) = (point.block(), followed.place());
        let Some(index) = point.index().checked_sub(1) else {
            points.extend(self.predecessors.of(block).iter().map(|&before| self.end(before)));
            return Ok(());
        };
        let previous = InstId::new(block, index);
        let operands = self.operands(previous);
        if operands.iter().any(|operand| self.assigns(operand, followed)) {
            return Ok(());
        }
        points.push(previous);
        let lost = self.destroys(previous, followed)
            || operands.iter().any(|operand| self.fate(operand, followed) == Some(Fate::Destroyed));
        require(!lost, Violation::Overwritten(place, Site::Instruction(previous)))
    }

    fn assigns(&self, operand: &Operand, followed: Followed) -> bool {
        match (operand.assigned(), followed) {
            (Some(Holder::Register(register)), Followed::Unit(unit, _)) => {
                !machine::mask_spares(self.table, register, unit)
                    && self.lies_in(
                        followed,
                        operand.output().map_or(register, |each| self.changed(each)),
                    )
            }
            _ => self.fate(operand, followed) == Some(Fate::Assigned),
        }
    }

    /// What the operand does to a lane, if it assigns that lane's variable or a part of it.
    fn fate(&self, operand: &Operand, followed: Followed) -> Option<Fate> {
        let Followed::Variable(variable, lane) = followed else { return None };
        let own = |output| fate(self.table, output, self.register(variable), lane);
        (operand.assigned()?.variable() == Some(variable))
            .then(|| operand.output().map_or(Fate::Assigned, own))
    }

    fn destroys(&self, at: InstId, followed: Followed) -> bool {
        self.operands(at).iter().any(|operand| match (operand, followed) {
            (Operand::Call, Followed::Variable(variable, _)) => {
                let saves_more = self.passings.calls_that_save_more.contains(&at);
                !self.passings.survives(
                    self.table,
                    self.convention,
                    saves_more,
                    self.register(variable),
                )
            }
            _ => operand.output().is_some_and(|output| self.overwrites(output, followed)),
        })
    }

    /// What one named register does to another is the program's own affair.
    fn overwrites(&self, output: Output, followed: Followed) -> bool {
        let both_named =
            matches!((output.place, followed), (Holder::Register(_), Followed::Unit(..)));
        !both_named
            && output.place.whole() != followed.place()
            && (self.lies_in(followed, self.register(output.place))
                || self.lies_in(followed, self.changed(output)))
    }

    fn lies_in(&self, followed: Followed, register: RegId) -> bool {
        match followed {
            Followed::Variable(variable, _) => {
                self.table.overlaps(self.register(variable), register)
            }
            Followed::Unit(unit, _) => self.table.units(register).any(|each| each == unit),
        }
    }

    fn followed(&self, place: Holder) -> impl Iterator<Item = Followed> {
        let variable =
            self.lanes.of(place).map(|(variable, lane)| Followed::Variable(variable, lane));
        let register = if let Holder::Register(register) = place { Some(register) } else { None };
        let units =
            |register| self.table.units(register).map(move |unit| Followed::Unit(unit, register));
        variable.chain(register.into_iter().flat_map(units))
    }

    fn changed(&self, output: Output) -> RegId {
        output.reach.changed(self.table, self.register(output.place))
    }

    fn register(&self, place: impl Into<Holder>) -> RegId {
        match place.into() {
            Holder::Variable(variable) | Holder::Part(variable, _) => {
                self.registers[variable.index()]
            }
            Holder::Register(register) => register,
        }
    }

    fn operands(&self, instruction: InstId) -> &[Operand] {
        &self.code[instruction.block().index()][instruction.index()]
    }

    fn end(&self, block: BlockId) -> InstId {
        InstId::new(block, self.code[block.index()].len())
    }
}

impl Followed {
    fn place(self) -> Holder {
        match self {
            Self::Variable(variable, _) => variable.into(),
            Self::Unit(_, register) => register.into(),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::WrongCount => f.write_str("there is not one register for each variable"),
            Self::OutsideClass(variable) => write!(f, "{variable} is outside its class"),
            Self::Reserved(variable) => {
                write!(f, "{variable} uses a reserved or constant register")
            }
            Self::Unmet(site) => write!(f, "a constraint is not met at {site}"),
            Self::Overwritten(place, site) => write!(f, "{place} is overwritten at {site}"),
            Self::OverwrittenByEdit(place, point) => {
                write!(f, "{place} is overwritten by an edit {point}")
            }
            Self::BadEdit(point) => write!(f, "an edit {point} cannot be made"),
        }
    }
}

impl std::error::Error for Violation {}

fn ties(operands: &[Operand], output: Holder, input: Holder) -> bool {
    let (Some(a), Some(b)) = (output.variable(), input.variable()) else { return false };
    operands.contains(&Operand::Equal(a, b)) || operands.contains(&Operand::Equal(b, a))
}

fn require(holds: bool, violation: Violation) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(violation) }
}
