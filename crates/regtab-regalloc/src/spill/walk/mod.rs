//! Walks forwards through the blocks, and keeps track of which variable is in which register.
//!
//! Each instruction takes the registers that it needs and evicts what is in the way. Each block
//! starts from what its predecessors left. Where the two ends of an edge differ, a later pass
//! inserts edits, so no choice made here can be wrong, only slow.

mod blocks;
mod choose;
mod cost;
mod file;
mod instruction;
mod snapshots;

use regtab_ssa::{BlockId, ControlFlow};

use self::choose::Claims;
use self::cost::Wishes;
pub(super) use self::file::{RegisterFile, Resident};
use self::snapshots::Snapshots;
use super::buffers::{Buffers, emptied, filled};
use super::outlook::{Outlook, Outlooks};
use super::parallel::{Resolver, Storage, Transfer};
use super::steps::SetId;
use super::{Context, Draft, Failure};
use crate::analysis::Loop;
use crate::bits;
use crate::{InstId, VarId};

/// What the walk decides.
pub(super) struct Walk {
    /// For each group.
    pub(super) colours: Vec<usize>,
    /// The moves and loads before instructions, and the stores of arguments.
    pub(super) drafts: Vec<Draft>,
    /// The variables that leave their registers before an instruction, and are not clean.
    pub(super) evictions: Vec<(InstId, Resident)>,
    /// Where each parameter arrives.
    pub(super) parameters: Vec<Storage>,
    pub(super) snapshots: Snapshots,
    /// Whether something was seen that no single register for each variable could serve.
    pub(super) needs_edits: bool,
}

struct Walker<'a> {
    context: &'a Context<'a>,
    outlooks: &'a Outlooks,
    walk: Walk,
    file: RegisterFile,
    block: BlockId,
    position: u32,
    /// The innermost loop around the block.
    within: Option<&'a Loop>,
    variables: Vec<Tracked>,
    /// The variables that have a colour at the header of that loop, and all that those overlap.
    anchored: Vec<VarId>,
    anchored_colours: Vec<u64>,
    /// The callee-saved colours that the function would have to save, as nothing has used them yet.
    costly: Vec<u64>,
    claims: Claims,
    wishes: Wishes,
    resolver: Resolver<'a>,
    transfers: Vec<Transfer>,
    displaced: Vec<Resident>,
    kept: Vec<Resident>,
    votes: Vec<blocks::Vote>,
}

#[derive(Clone, Copy)]
pub(super) struct Tracked {
    /// As of the start of the block, or the variable's last mention in it.
    outlook: Outlook,
    /// The last block that it was live at the start of.
    live_in: Option<BlockId>,
    /// The position after the last instruction that read, wrote or moved it.
    touched: u32,
    /// Its colour at the header of the current loop.
    anchor: Option<u32>,
    /// Its colour on the first way into the next join.
    at_join: Option<u32>,
    /// The one colour that some operand has demanded for it.
    demanded: Option<u32>,
    /// The colours destroyed by the last call, or the like, that it was seen to live through.
    outlived: SetId,
}

pub(super) fn walk(
    context: &Context<'_>,
    outlooks: &Outlooks,
    buffers: &mut Buffers,
) -> Result<Walk, Failure> {
    let (code, layout, colours) = (context.code(), context.layout, context.palette().len());
    let tracked = Tracked {
        outlook: Outlook::NONE,
        live_in: None,
        touched: 0,
        anchor: None,
        at_join: None,
        demanded: None,
        outlived: SetId::EMPTY,
    };
    let mut walker = Walker {
        context,
        outlooks,
        walk: Walk {
            colours: filled(&mut buffers.colours, 0, context.steps.groups.len()),
            drafts: emptied(&mut buffers.drafts, 32),
            evictions: vec![],
            parameters: vec![],
            snapshots: Snapshots::new(code.block_count(), buffers),
            // Two names of one value need only one register.
            needs_edits: outlooks.is_crowded
                && !context.steps.groups.iter().any(|group| group.is_renaming),
        },
        file: RegisterFile::new(colours, code.variable_count()),
        block: code.entry(),
        position: 0,
        within: None,
        variables: filled(&mut buffers.variables, tracked, code.variable_count()),
        anchored: vec![],
        anchored_colours: bits::empty(colours),
        costly: context.costly.to_vec(),
        claims: Claims::new(colours),
        wishes: Wishes::new(colours),
        resolver: Resolver::new(context),
        transfers: Vec::with_capacity(colours),
        displaced: vec![],
        kept: Vec::with_capacity(colours),
        votes: Vec::with_capacity(colours),
    };
    walker.arrive()?;
    for &block in &layout.order {
        walker.enter(block);
        for instruction in code.instructions(block) {
            walker.position += 1;
            walker.instruction(instruction)?;
        }
        walker.leave();
    }
    buffers.variables = walker.variables;
    Ok(walker.walk)
}

impl Walk {
    pub(super) fn give_back(self, buffers: &mut Buffers) {
        (buffers.colours, buffers.drafts) = (self.colours, self.drafts);
        self.snapshots.give_back(buffers);
    }
}
