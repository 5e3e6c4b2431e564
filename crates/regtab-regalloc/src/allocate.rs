//! The allocator's interface: its settings, one call, and the result.

use std::fmt;

use regtab_core::{ConventionId, RegId, Table};

use crate::bits::Set;
use crate::input::Reach;
use crate::problem::{Cache, Problem};
use crate::solve::{self, Budget, Outcome};
use crate::spill::Buffers;
use crate::{Analysis, Body, Error, Function, Holder, Location, Rewrite, VarId, explain, spill};

/// Gives the variables of a function registers. It adds moves and spills only on request.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Allocator<'a> {
    table: Table<'a>,
    convention: Option<ConventionId>,
    max_steps: Option<u64>,
}

/// An [`Allocator`] for many functions, which keeps what it has read from the table, and the
/// memory that its longest function needed.
///
/// That saves time on very short and very long functions. No result depends on the functions that
/// came before.
pub struct Batch<'a> {
    allocator: Allocator<'a>,
    cache: Cache,
    buffers: Buffers,
}

/// The registers of a function's variables.
#[derive(Debug)]
pub struct Allocation {
    registers: Vec<RegId>,
    callee_saved: Vec<RegId>,
    outgoing_bytes: u32,
    analysis: Analysis,
}

const BASE_STEPS: u64 = 600_000_000;
const STEPS_PER_VARIABLE: u64 = 4_000;
/// For a function with a suggested copy in it, or one that may not need its spills.
const TRIAL_STEPS: u64 = 2_000_000;

impl<'a> Allocator<'a> {
    /// An allocator that follows the table's default calling convention. If there is none, only
    /// registers with the role `reserved` are held back, and a call or export is an error.
    pub fn new(table: &Table<'a>) -> Self {
        Self { table: *table, convention: table.default_convention(), max_steps: None }
    }

    /// Follows another of the table's conventions, or none.
    pub fn convention(self, convention: impl Into<Option<ConventionId>>) -> Self {
        Self { convention: convention.into(), ..self }
    }

    /// Limits the search that follows a failed greedy pass to this many steps, of a few
    /// nanoseconds each. The default is 600 million, and 4,000 more for each variable.
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// The earlier name of [`max_steps`](Self::max_steps).
    pub fn budget(self, steps: u64) -> Self {
        self.max_steps(steps)
    }

    /// Starts a run of functions with these settings.
    #[must_use]
    pub fn batch(self) -> Batch<'a> {
        Batch { allocator: self, cache: Cache::default(), buffers: Buffers::default() }
    }

    /// Gives each variable one register for its whole life. The same input always gives the same result.
    ///
    /// # Errors
    /// [`Error::Impossible`] with a proof, [`Error::GaveUp`] without one, or a fault in the input.
    ///
    /// # Panics
    /// May panic if the convention is not of the table.
    pub fn allocate(&self, function: &impl Function) -> Result<Allocation, Error> {
        self.batch().allocate(function)
    }

    fn exact(&self, function: &impl Function, cache: &mut Cache) -> Result<Allocation, Error> {
        let usual = BASE_STEPS + STEPS_PER_VARIABLE * function.variable_count() as u64;
        let steps = self.max_steps.unwrap_or(usual);
        let mut result = self.attempt(function, steps, explain::FINAL_SHRINKING_STEPS, cache);
        if let Err(Error::Impossible(conflict)) = &mut result {
            let steps = trial_steps(function);
            let trial = |changed: &Body| {
                self.attempt(changed, steps, explain::TRIAL_SHRINKING_STEPS, &mut Cache::default())
                    .map(drop)
            };
            explain::remedy::find(&self.table, function, conflict, trial);
        }
        result
    }

    /// Gives each operand a register, and adds the moves, stores and loads that this takes. A
    /// constraint then holds only in its own instruction. The same input always gives the same
    /// result, which has no edits if a short search finds that none is needed.
    ///
    /// # Errors
    /// [`Error::Impossible`] if one instruction alone cannot be satisfied, or a fault in the input.
    ///
    /// # Panics
    /// May panic if the convention is not of the table.
    pub fn allocate_with_spills(&self, function: &impl Function) -> Result<Rewrite, Error> {
        self.batch().allocate_with_spills(function)
    }

    fn spilling(
        &self,
        function: &impl Function,
        cache: &mut Cache,
        buffers: &mut Buffers,
    ) -> Result<Rewrite, Error> {
        let mut problem = Problem::new(self.table, self.convention, function, cache)?;
        let (costly, steps) = (costly(&problem, function), self.max_steps.unwrap_or(BASE_STEPS));
        let spilled = spill::allocate(function, &mut problem, &costly, steps, buffers);
        let is_on_stack = problem.passings.require_registers().is_err();
        if !is_on_stack
            && !spilled.as_ref().is_ok_and(|each| each.needs_edits || each.edits.is_empty())
        {
            let budget = &mut Budget::new(trial_steps(function).min(steps));
            if let Some(registers) = solve::solve_if_easy(&problem, &costly, budget) {
                return Ok(self.allocation(problem, &registers).into_rewrite(function));
            }
        }
        let spill::Spilled { locations, starts, parameters, edits, slots, writes, .. } = spilled?;
        let callee_saved = self.changed(&problem, writes.into_iter());
        Ok(Rewrite {
            locations,
            starts,
            parameters,
            edits,
            slots,
            callee_saved,
            outgoing_bytes: problem.passings.outgoing_bytes,
            analysis: problem.analysis,
        })
    }

    fn attempt(
        &self,
        function: &impl Function,
        steps: u64,
        explaining: u64,
        cache: &mut Cache,
    ) -> Result<Allocation, Error> {
        let problem = Problem::new(self.table, self.convention, function, cache)?;
        problem.passings.require_registers()?;
        let costly = costly(&problem, function);
        let explaining = &mut Budget::new(explaining);
        let conflict = match solve::solve(&problem, &costly, &mut Budget::new(steps))? {
            Outcome::Solved(registers) => return Ok(self.allocation(problem, &registers)),
            Outcome::Core(nodes) => explain::core(&problem, &nodes, explaining),
            Outcome::Overfull(peak, narrowing) => {
                explain::overfull(&problem, peak, narrowing.as_ref(), explaining)
            }
            Outcome::GaveUp(node) => {
                return Err(Error::GaveUp(Box::new(explain::hardest_point(&problem, node))));
            }
        };
        Err(Error::Impossible(Box::new(conflict)))
    }

    fn allocation(&self, problem: Problem<'_>, of_nodes: &[RegId]) -> Allocation {
        let (analysis, code) = (&problem.analysis, &problem.analysis.code);
        let variables = (0..code.variable_count()).map(VarId::new);
        let registers: Vec<_> =
            variables.map(|variable| of_nodes[analysis.classes().node(variable)]).collect();

        let writes = code
            .writes()
            .filter_map(|(holder, reach)| Some((registers[holder.variable()?.index()], reach)));
        let callee_saved = self.changed(&problem, writes);
        let outgoing_bytes = problem.passings.outgoing_bytes;
        Allocation { registers, callee_saved, outgoing_bytes, analysis: problem.analysis }
    }

    /// The callee-saved registers that these writes change, and those of the named registers.
    fn changed(
        &self,
        problem: &Problem<'_>,
        writes: impl Iterator<Item = (RegId, Reach)>,
    ) -> Vec<RegId> {
        let table = &self.table;
        let writes =
            writes.chain(problem.analysis.code.writes().filter_map(
                |(holder, reach)| match holder {
                    Holder::Register(named) => Some((named, reach)),
                    _ => None,
                },
            ));
        let mut is_changed = vec![false; table.unit_count()];
        for (register, reach) in writes {
            reach.units(table, register).for_each(|unit| is_changed[unit.index()] = true);
        }
        problem.passings.to_save(table, self.convention, &is_changed)
    }
}

impl Batch<'_> {
    /// As [`Allocator::allocate`].
    ///
    /// # Errors
    /// The same as there.
    pub fn allocate(&mut self, function: &impl Function) -> Result<Allocation, Error> {
        self.allocator.exact(function, &mut self.cache)
    }

    /// As [`Allocator::allocate_with_spills`].
    ///
    /// # Errors
    /// The same as there.
    pub fn allocate_with_spills(&mut self, function: &impl Function) -> Result<Rewrite, Error> {
        self.allocator.spilling(function, &mut self.cache, &mut self.buffers)
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").field("allocator", &self.allocator).finish_non_exhaustive()
    }
}

impl Allocation {
    /// The register of `variable`.
    ///
    /// # Panics
    /// If the function has no such variable.
    #[must_use]
    pub fn register(&self, variable: VarId) -> RegId {
        self.registers[variable.index()]
    }

    /// The register of each variable, in their order.
    #[must_use]
    pub fn registers(&self) -> &[RegId] {
        &self.registers
    }

    /// The callee-saved registers that the function changes, and so has to save and restore if it
    /// is to follow the convention. Reserved ones are left out.
    #[must_use]
    pub fn callee_saved(&self) -> &[RegId] {
        &self.callee_saved
    }

    /// The most bytes that any call needs at the top of the stack: its arguments there, and the room
    /// that the convention gives the callee.
    #[must_use]
    pub fn outgoing_bytes(&self) -> u32 {
        self.outgoing_bytes
    }

    /// The equality classes and live ranges that the registers were chosen for.
    #[must_use]
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    fn into_rewrite(self, function: &impl Function) -> Rewrite {
        let location = |variable| Location::Register(self.register(variable));
        let (mut locations, mut starts) = (Vec::new(), vec![0]);
        for at in function.instructions() {
            locations.extend(function.operands(at).map(|operand| {
                let mut holders = [operand.input(), operand.assigned()].into_iter().flatten();
                let is_phi = matches!(operand, crate::Operand::Phi(..));
                holders.find_map(Holder::variable).filter(|_| !is_phi).map(location)
            }));
            starts.push(locations.len());
        }
        let parameters = function.parameters().map(location).collect();
        let Self { callee_saved, outgoing_bytes, analysis, .. } = self;
        Rewrite {
            locations,
            starts,
            parameters,
            edits: vec![],
            slots: vec![],
            callee_saved,
            outgoing_bytes,
            analysis,
        }
    }
}

/// The colours that the function must save if it changes them.
fn costly(problem: &Problem<'_>, function: &impl Function) -> Vec<u64> {
    let mut costly = problem.saved().to_vec();
    if !function.is_exported() {
        costly.remove_all(&problem.palette.all);
    }
    costly
}

fn trial_steps(function: &impl Function) -> u64 {
    TRIAL_STEPS + STEPS_PER_VARIABLE / 4 * function.variable_count() as u64
}
