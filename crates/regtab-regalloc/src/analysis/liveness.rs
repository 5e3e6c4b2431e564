//! The values that are live on the way into and out of each block.
//!
//! Each value is followed backwards from its reads, so the time is that of writing the answer.

use regtab_index::Lists;
use regtab_ssa::{BlockId, ControlFlow, Predecessors};

use super::{Code, Value};
use crate::{InstId, VarId};

pub(crate) struct Liveness {
    pub(crate) live_in: Lists<Value>,
    pub(crate) live_out: Lists<Value>,
    /// The variables other than parameters that are live on entry, each with a read to blame.
    pub(crate) unassigned: Vec<(VarId, InstId)>,
    /// If not, the sets grew too large, and some variables were not followed.
    pub(crate) is_complete: bool,
}

impl Liveness {
    pub(crate) fn new(code: &Code) -> Self {
        let mut walk = Walk::new(code);
        let mut is_parameter = vec![false; code.variable_count()];
        code.parameters.iter().for_each(|parameter| is_parameter[parameter.index()] = true);

        let mut unassigned = Vec::new();
        let mut is_complete = true;
        for value in (0..code.value_count()).map(Value::new) {
            is_complete &= walk.live_in.len() + walk.live_out.len() <= code.max_entries();
            if is_complete {
                let variable =
                    code.variable(value).filter(|variable| !is_parameter[variable.index()]);
                unassigned.extend(variable.zip(walk.follow(value)));
            }
        }
        let by_block = |pairs: &[(BlockId, Value)]| {
            Lists::grouped(
                code.block_count(),
                pairs.iter().map(|&(block, value)| (block.index(), value)),
            )
        };
        Self {
            live_in: by_block(&walk.live_in),
            live_out: by_block(&walk.live_out),
            unassigned,
            is_complete,
        }
    }
}

/// A read that needs a value from outside one block.
#[derive(Clone, Copy)]
enum Need {
    /// The block of this instruction reads it before any definition.
    Into(InstId),
    /// This φ takes it from the end of that block.
    OutOf(BlockId, InstId),
}

struct Walk {
    entry: BlockId,
    predecessors: Predecessors,
    needs: Lists<Need>,
    defining: Lists<BlockId>,
    /// For each block, the last value that was found to be defined in, live into and out of it.
    marks: Vec<[Option<Value>; 3]>,
    stack: Vec<Need>,
    live_in: Vec<(BlockId, Value)>,
    live_out: Vec<(BlockId, Value)>,
}

/// Room for so many values in each block spares most functions the growing of two long lists.
const USUALLY_LIVE: usize = 16;

const DEFINED: usize = 0;
const LIVE_IN: usize = 1;
const LIVE_OUT: usize = 2;

impl Walk {
    fn new(code: &Code) -> Self {
        let mut needs = Vec::with_capacity(code.value_count());
        let mut defining = Vec::with_capacity(code.value_count());
        let mut defined_in = vec![None; code.value_count()];
        for block in code.blocks() {
            for instruction in code.instructions(block) {
                let exposed =
                    code.reads(instruction).filter(|read| defined_in[read.index()] != Some(block));
                needs.extend(exposed.map(|value| (value.index(), Need::Into(instruction))));
                for value in code.defines(instruction) {
                    if defined_in[value.index()].replace(block) != Some(block) {
                        defining.push((value.index(), block));
                    }
                }
            }
            let sources = code.phi_sources[block.index()].iter();
            needs.extend(sources.map(|&(value, phi)| (value.index(), Need::OutOf(block, phi))));
        }
        Self {
            entry: code.entry(),
            predecessors: Predecessors::new(code),
            needs: Lists::grouped(code.value_count(), needs.iter().copied()),
            defining: Lists::grouped(code.value_count(), defining.iter().copied()),
            marks: vec![[None; 3]; code.block_count()],
            stack: vec![],
            live_in: Vec::with_capacity(USUALLY_LIVE * code.block_count()),
            live_out: Vec::with_capacity(USUALLY_LIVE * code.block_count()),
        }
    }

    /// Records where `value` is live, and gives a read that the entry reaches with no definition.
    fn follow(&mut self, value: Value) -> Option<InstId> {
        let mut from_entry = None;
        for block in &self.defining[value.index()] {
            self.marks[block.index()][DEFINED] = Some(value);
        }
        self.stack.extend(self.needs[value.index()].iter().rev());
        while let Some(need) = self.stack.pop() {
            let (block, read) = match need {
                Need::Into(read) => (read.block(), read),
                Need::OutOf(block, read) => {
                    let marks = &mut self.marks[block.index()];
                    if marks[LIVE_OUT].replace(value) != Some(value) {
                        self.live_out.push((block, value));
                    }
                    if marks[DEFINED] == Some(value) {
                        continue;
                    }
                    (block, read)
                }
            };
            if self.marks[block.index()][LIVE_IN].replace(value) != Some(value) {
                self.live_in.push((block, value));
                from_entry = from_entry.or((block == self.entry).then_some(read));
                let before = self.predecessors.of(block).iter();
                self.stack.extend(before.map(|&before| Need::OutOf(before, read)));
            }
        }
        from_entry
    }
}
