//! Allocation with moves and spills, in time that grows about as the function does.
//!
//! 1. [`edges`] merges the variables of φs, and [`steps`] states what each instruction demands.
//! 2. [`outlook`] finds how soon each value is read, and which registers would suit it.
//! 3. [`walk`] hands out registers from the first block to the last, and evicts where it must.
//! 4. [`resolve`] joins the blocks and places the stores, with [`parallel`] to order moves.
//! 5. [`frame`] shares out the slots.
//!
//! Only an instruction whose own demands cannot be met makes it fail; [`fit`] proves that.

mod buffers;
mod edges;
mod fit;
mod frame;
mod outlook;
mod parallel;
mod ranges;
mod resolve;
mod steps;
mod walk;

use regtab_core::RegId;
use regtab_ssa::ControlFlow;
use rustc_hash::FxHashMap;

pub(crate) use self::buffers::Buffers;
use self::edges::Edges;
use self::frame::Frame;
use self::outlook::Outlooks;
use self::parallel::Transfer;
use self::steps::Steps;
use self::walk::Walk;
use crate::analysis::{Code, Layout};
use crate::bits::Set;
use crate::input::Reach;
use crate::problem::{Palette, Problem, Relation};
use crate::{Area, Edit, Error, Function, Location, Point, Pressure, Site, VarId};

/// The parts of a [`Rewrite`](crate::Rewrite).
pub(crate) struct Spilled {
    pub(crate) locations: Vec<Option<Location>>,
    pub(crate) starts: Vec<usize>,
    pub(crate) parameters: Vec<Location>,
    pub(crate) edits: Vec<Edit>,
    pub(crate) slots: Vec<Area>,
    /// The registers that variables are written or moved to, each with its reach.
    pub(crate) writes: Vec<(RegId, Reach)>,
    /// Whether it is certain that no allocation does without edits.
    pub(crate) needs_edits: bool,
}

/// What every pass reads.
struct Context<'a> {
    problem: &'a Problem<'a>,
    layout: &'a Layout,
    edges: &'a Edges,
    steps: &'a Steps,
    /// The colours that the function would have to save.
    costly: &'a [u64],
    /// The limit on the search for the registers of one instruction.
    max_steps: u64,
    /// What a move or a load destroys.
    usual: Relation,
    /// Whether any two colours overlap.
    has_overlap: bool,
    /// For each class that is in use: its colours, best first, and the size of a slot for it.
    classes: Vec<(&'a [usize], u32)>,
    incoming: FxHashMap<VarId, Area>,
}

/// An edit, before the frame is laid out.
struct Draft {
    point: Point,
    phase: Phase,
    transfer: Transfer,
}

/// The order of the edits at one point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Stores,
    Moves,
    /// Of what the moves for φs have just assigned.
    StoresOfCopies,
}

enum Failure {
    /// These groups cannot all have colours.
    Unsatisfiable(Site, Vec<usize>),
    GaveUp(Site, Vec<usize>),
    Stuck(VarId, Site),
}

/// The colours in `costly` are avoided where that is easy.
pub(crate) fn allocate(
    function: &impl Function,
    problem: &mut Problem<'_>,
    costly: &[u64],
    max_steps: u64,
    buffers: &mut Buffers,
) -> Result<Spilled, Error> {
    if !problem.analysis.is_complete() {
        return Err(Error::TooLarge);
    }
    let layout = Layout::new(&problem.analysis.code);
    let edges = Edges::new(function, &problem.analysis, &layout);
    let steps = Steps::new(function, problem, &layout, &edges, buffers);
    let context = Context::new(problem, &layout, &edges, &steps, costly, max_steps);
    let outlooks = Outlooks::new(&context, buffers);
    let explain = |failure| context.error(function, failure);
    let mut walk = walk::walk(&context, &outlooks, buffers).map_err(explain)?;
    let drafts = resolve::resolve(&context, &outlooks, &walk).map_err(explain)?;
    walk.drafts.extend(drafts);
    let spilled = context.finish(&mut walk);
    walk.give_back(buffers);
    outlooks.give_back(buffers);
    steps.give_back(buffers);
    Ok(spilled)
}

impl<'a> Context<'a> {
    fn new(
        problem: &'a Problem<'a>,
        layout: &'a Layout,
        edges: &'a Edges,
        steps: &'a Steps,
        costly: &'a [u64],
        max_steps: u64,
    ) -> Self {
        let (table, palette) = (&problem.table, &problem.palette);
        let mut classes = vec![(&[][..], 0); table.classes().len()];
        for &class in &problem.analysis.code.classes {
            if classes[class.index()].1 == 0 {
                let bits = table.members(class).map(|member| table.bits(member)).max().unwrap_or(0);
                classes[class.index()] = (&palette.class(class).order[..], bits.div_ceil(8).max(1));
            }
        }
        let overlaps_another = |colour| palette.blocked(Relation::OVERLAP, colour).size() > 1;
        Self {
            problem,
            layout,
            edges,
            steps,
            costly,
            max_steps,
            usual: palette.effect(Reach::USUAL).relation,
            has_overlap: (0..palette.len()).any(overlaps_another),
            classes,
            incoming: steps.incoming.iter().copied().collect(),
        }
    }

    #[inline]
    fn code(&self) -> &'a Code {
        &self.problem.analysis.code
    }

    #[inline]
    fn palette(&self) -> &'a Palette {
        &self.problem.palette
    }

    /// The colours of the variable's class, best first.
    #[inline]
    fn order(&self, variable: VarId) -> &'a [usize] {
        self.classes[self.code().classes[variable.index()].index()].0
    }

    fn bytes(&self, variable: VarId) -> u32 {
        self.classes[self.code().classes[variable.index()].index()].1
    }

    /// The colours that a move or load into `colour` destroys.
    #[inline]
    fn harmed_by_load(&self, colour: usize) -> &'a [u64] {
        self.palette().blocked(self.usual, colour)
    }

    /// The colours of which a move or load destroys `colour`.
    #[inline]
    fn harming_by_load(&self, colour: usize) -> &'a [u64] {
        self.palette().blocked(self.usual.reversed(), colour)
    }

    /// Where a parameter arrives, if that is on the stack.
    fn incoming(&self, variable: VarId) -> Option<Area> {
        self.incoming.get(&variable).copied()
    }

    /// The same, if it never changes and so needs no slot of its own.
    fn incoming_home(&self, variable: VarId) -> Option<Area> {
        self.incoming(variable).filter(|_| self.steps.never_assigns(variable))
    }

    fn finish(&self, walk: &mut Walk) -> Spilled {
        let (code, steps) = (self.code(), self.steps);
        let registers = &self.palette().registers;
        walk.drafts.sort_by_key(|draft| (draft.point, draft.phase));
        let used = walk.drafts.iter().flat_map(|draft| [draft.transfer.from, draft.transfer.to]);
        let frame = Frame::new(self, used.chain(walk.parameters.iter().copied()));
        let edits = walk.drafts.iter().map(|&Draft { point, transfer, .. }| {
            let [from, to] = [transfer.from, transfer.to].map(|storage| frame.location(storage));
            Edit { point, variable: transfer.variable, from, to }
        });

        let (mut locations, mut starts) =
            (Vec::with_capacity(steps.operands.total()), Vec::with_capacity(steps.operands.len()));
        starts.push(0);
        for at in code.blocks().flat_map(|block| code.instructions(block)) {
            locations.extend(steps.operands[self.layout.position(at) as usize].iter().map(
                |&number| {
                    let number = number? as usize;
                    let register = || Location::Register(registers[walk.colours[number]]);
                    Some(
                        steps
                            .extra(&steps.groups[number])
                            .outgoing
                            .map_or_else(register, Location::Outgoing),
                    )
                },
            ));
            starts.push(locations.len());
        }
        let loaded = walk.drafts.iter().filter_map(|draft| draft.transfer.to.colour());
        let written = steps.writes().map(|(number, reach)| (walk.colours[number], reach));
        // A repeat does no harm, so only the last reach of each colour is remembered.
        let mut last = vec![None; registers.len()];
        let writes = loaded
            .map(|colour| (colour, Reach::USUAL))
            .chain(written)
            .filter(|&(colour, reach)| last[colour].replace(reach) != Some(reach));
        Spilled {
            locations,
            starts,
            parameters: walk.parameters.iter().map(|&storage| frame.location(storage)).collect(),
            edits: edits.collect(),
            writes: writes.map(|(colour, reach)| (registers[colour], reach)).collect(),
            slots: frame.slots,
            needs_edits: walk.needs_edits,
        }
    }

    fn error(&self, function: &impl Function, failure: Failure) -> Error {
        match failure {
            Failure::Unsatisfiable(site, groups) => {
                let variables = fit::variables(self, function, site, &groups);
                Error::Impossible(Box::new(fit::conflict(self, site, variables)))
            }
            Failure::GaveUp(site, groups) => {
                let rivals = fit::variables(self, function, site, &groups);
                let mut colours = crate::bits::empty(self.palette().len());
                for each in groups {
                    colours.add_all(&self.steps.sets[self.steps.groups[each].allowed]);
                }
                let registers =
                    colours.members().map(|each| self.palette().registers[each]).collect();
                Error::GaveUp(Box::new(Pressure {
                    site,
                    live: rivals.clone(),
                    rivals,
                    registers,
                    idlest: None,
                }))
            }
            Failure::Stuck(variable, site) => Error::CannotMove(variable, site),
        }
    }
}
