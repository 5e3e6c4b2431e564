//! The view of a caller's control-flow graph, which register allocation shares.

mod dominators;

use std::fmt;

pub use dominators::Dominators;
pub(crate) use dominators::highest_dominators;

/// A basic block. The blocks of a function are numbered from zero, without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);

/// The control-flow graph of one function.
///
/// Any graph will do: it may be irreducible, hold unreachable blocks or repeat an edge, and the
/// entry may have predecessors. A slice that lists each block's successors is one.
pub trait ControlFlow {
    /// How many blocks there are; at least one.
    fn block_count(&self) -> usize;

    /// The blocks to which `block` may pass control.
    fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId>;

    /// The block at which the function starts.
    fn entry(&self) -> BlockId {
        BlockId::new(0)
    }

    /// Every block, in ascending order.
    fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> + ExactSizeIterator {
        (0..self.block_count()).map(BlockId::new)
    }
}

/// The edges of a graph, by the block that they enter.
#[derive(Clone, Debug)]
pub struct Predecessors {
    starts: Vec<usize>,
    blocks: Vec<BlockId>,
}

/// The blocks that the entry reaches, each before its successors except along back edges.
/// Where that leaves a choice, a block's first successor comes first.
pub fn reverse_post_order(graph: &(impl ControlFlow + ?Sized)) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(graph.block_count());
    let mut seen = vec![false; graph.block_count()];
    let mut stack = vec![(graph.entry(), false)];
    while let Some((block, finished)) = stack.pop() {
        if finished {
            order.push(block);
        } else if !std::mem::replace(&mut seen[block.index()], true) {
            stack.push((block, true));
            let unseen = graph.successors(block).filter(|next| !seen[next.index()]);
            stack.extend(unseen.map(|next| (next, false)));
        }
    }
    order.reverse();
    order
}

impl BlockId {
    /// The block at `index`.
    ///
    /// # Panics
    /// If `index` does not fit in 32 bits.
    #[inline]
    #[must_use]
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("a block's number has 32 bits"))
    }

    /// The block's number, for indexing side tables.
    #[inline]
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for BlockId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "block{}", self.0)
    }
}

impl ControlFlow for [Vec<BlockId>] {
    fn block_count(&self) -> usize {
        self.len()
    }

    fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self[block.index()].iter().copied()
    }
}

impl Predecessors {
    /// Turns the edges of `graph` round.
    pub fn new(graph: &(impl ControlFlow + ?Sized)) -> Self {
        let mut starts = vec![0; graph.block_count() + 1];
        for next in graph.blocks().flat_map(|block| graph.successors(block)) {
            starts[next.index()] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut blocks = vec![graph.entry(); total];
        for block in graph.blocks().rev() {
            for next in graph.successors(block) {
                starts[next.index()] -= 1;
                blocks[starts[next.index()]] = block;
            }
        }
        Self { starts, blocks }
    }

    /// The blocks with an edge to `block`, reachable or not: ascending, and once for each edge.
    #[must_use]
    pub fn of(&self, block: BlockId) -> &[BlockId] {
        &self.blocks[self.starts[block.index()]..self.starts[block.index() + 1]]
    }
}
