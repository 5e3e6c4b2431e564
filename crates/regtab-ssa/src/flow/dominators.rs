//! The dominator tree, by the Semi-NCA algorithm of Georgiadis and Tarjan, without recursion.

use std::ops::Range;

use super::{BlockId, ControlFlow, Predecessors};

/// Which blocks lie on every path from the entry to which others.
#[derive(Clone, Debug)]
pub struct Dominators {
    immediate: Vec<Option<BlockId>>,
    /// Each block's subtree in a preorder of the dominator tree; empty if it is unreachable.
    subtrees: Vec<Range<usize>>,
}

impl Dominators {
    /// Finds the dominators of `graph`.
    pub fn new(graph: &(impl ControlFlow + ?Sized)) -> Self {
        let search = Search::new(graph);
        let above = search.immediate_dominators(&Predecessors::new(graph));
        let mut sizes = vec![1; above.len()];
        for node in (1..above.len()).rev() {
            sizes[above[node]] += sizes[node];
        }
        let mut immediate = vec![None; graph.block_count()];
        let mut subtrees = vec![0..0; graph.block_count()];
        let mut next_child = vec![1; above.len()];
        subtrees[graph.entry().index()] = 0..above.len();
        for (node, block) in search.blocks.iter().enumerate().skip(1) {
            let start = next_child[above[node]];
            next_child[above[node]] += sizes[node];
            next_child[node] = start + 1;
            immediate[block.index()] = Some(search.blocks[above[node]]);
            subtrees[block.index()] = start..start + sizes[node];
        }
        Self { immediate, subtrees }
    }

    /// The nearest other block that dominates `block`. The entry and unreachable blocks have none.
    #[must_use]
    pub fn immediate(&self, block: BlockId) -> Option<BlockId> {
        self.immediate[block.index()]
    }

    /// Whether some path leads from the entry to `block`.
    #[must_use]
    pub fn is_reachable(&self, block: BlockId) -> bool {
        !self.subtrees[block.index()].is_empty()
    }

    /// Whether `block` is reachable and every path to it passes `above`, which may be itself.
    #[must_use]
    pub fn dominates(&self, above: BlockId, block: BlockId) -> bool {
        self.is_reachable(block)
            && self.subtrees[above.index()].contains(&self.subtrees[block.index()].start)
    }
}

/// For each reachable block, its highest dominator below the entry, which may be itself.
pub(crate) fn highest_dominators(graph: &impl ControlFlow) -> Vec<Option<BlockId>> {
    let search = Search::new(graph);
    let semi = search.semidominators(&Predecessors::new(graph));
    let mut highest = vec![None; graph.block_count()];
    for (node, &block) in search.blocks.iter().enumerate().skip(1) {
        // The immediate dominator is the nearest common dominator of these two.
        let [parent, semi] =
            [search.parents[node], semi[node]].map(|node| highest[search.blocks[node].index()]);
        highest[block.index()] = parent.filter(|_| parent == semi).or(Some(block));
    }
    highest
}

/// A depth-first spanning tree. A *node* is a block's number in its preorder.
struct Search {
    blocks: Vec<BlockId>,
    parents: Vec<usize>,
    nodes: Vec<Option<usize>>,
}

impl Search {
    fn new(graph: &(impl ControlFlow + ?Sized)) -> Self {
        let (mut blocks, mut parents) = (Vec::new(), Vec::new());
        let mut nodes = vec![None; graph.block_count()];
        let mut stack = vec![(graph.entry(), 0)];
        while let Some((block, parent)) = stack.pop() {
            if nodes[block.index()].is_none() {
                let node = blocks.len();
                nodes[block.index()] = Some(node);
                blocks.push(block);
                parents.push(parent);
                stack.extend(graph.successors(block).map(|next| (next, node)));
            }
        }
        Self { blocks, parents, nodes }
    }

    fn immediate_dominators(&self, predecessors: &Predecessors) -> Vec<usize> {
        let semi = self.semidominators(predecessors);
        let mut above = self.parents.clone();
        for node in 1..above.len() {
            while above[node] > semi[node] {
                above[node] = above[above[node]];
            }
        }
        above
    }

    fn semidominators(&self, predecessors: &Predecessors) -> Vec<usize> {
        let count = self.blocks.len();
        let mut semi: Vec<usize> = (0..count).collect();
        // The lowest semidominator on the tree path from a node up to its `ancestors` entry.
        let mut lowest = semi.clone();
        let mut ancestors = self.parents.clone();
        let mut path = Vec::new();
        for node in (1..count).rev() {
            let sources = predecessors.of(self.blocks[node]).iter();
            for source in sources.filter_map(|block| self.nodes[block.index()]) {
                let mut top = source;
                while ancestors[top] > node {
                    path.push(top);
                    top = ancestors[top];
                }
                while let Some(below) = path.pop() {
                    lowest[below] = lowest[below].min(lowest[top]);
                    ancestors[below] = ancestors[top];
                    top = below;
                }
                semi[node] = semi[node].min(lowest[source]);
            }
            lowest[node] = semi[node];
        }
        semi
    }
}
