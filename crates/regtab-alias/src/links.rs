//! Equations taken apart into links between equal ranges, and an index of those by bit.

use std::ops::Range;

use crate::{EquationId, System, Var};

/// Two ranges of `bits` bits that an equation makes the same.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) equation: EquationId,
    pub(crate) ends: [End; 2],
    pub(crate) bits: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub(crate) register: Var,
    pub(crate) lo: u32,
}

/// A link, crossed in one direction.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub(crate) link: usize,
    backwards: bool,
}

/// The crossings that leave each register, in an implicit interval tree: a wide alias may have
/// very many links, and be placed in very many steps.
pub(crate) struct LinkIndex {
    /// Sorted by register, then by first bit. The middle of any range is the root of its tree.
    nodes: Vec<Node>,
    starts: Vec<usize>,
}

struct Node {
    register: Var,
    bits: Range<u32>,
    /// The highest `bits.end` in this node's tree.
    reach: u32,
    crossing: Crossing,
}

impl Crossing {
    /// The end that is left, and the end that is reached.
    pub(crate) fn ends(self, system: &System) -> (End, End) {
        let [whole, part] = system.links[self.link].ends;
        if self.backwards { (part, whole) } else { (whole, part) }
    }
}

impl LinkIndex {
    pub(crate) fn new(system: &System) -> Self {
        let mut nodes = Vec::with_capacity(system.links.len() * 2);
        let mut starts = vec![0; system.registers.len() + 1];
        for (index, link) in system.links.iter().enumerate() {
            for (End { register, lo }, backwards) in link.ends.into_iter().zip([false, true]) {
                let crossing = Crossing { link: index, backwards };
                nodes.push(Node { register, bits: lo..lo + link.bits, reach: 0, crossing });
                starts[register.0 + 1] += 1;
            }
        }
        nodes.sort_by_key(|node| (node.register, node.bits.start));
        for register in 0..system.registers.len() {
            starts[register + 1] += starts[register];
            set_reach(&mut nodes[starts[register]..starts[register + 1]]);
        }
        Self { nodes, starts }
    }

    /// Appends each crossing that leaves from `bits` of the register, with those that it takes.
    pub(crate) fn find(
        &self,
        var: Var,
        bits: &Range<u32>,
        found: &mut Vec<(Crossing, Range<u32>)>,
    ) {
        search(&self.nodes[self.starts[var.0]..self.starts[var.0 + 1]], bits, found);
    }
}

fn set_reach(nodes: &mut [Node]) -> u32 {
    let (before, rest) = nodes.split_at_mut(nodes.len() / 2);
    let Some((root, after)) = rest.split_first_mut() else { return 0 };
    root.reach = root.bits.end.max(set_reach(before)).max(set_reach(after));
    root.reach
}

fn search(nodes: &[Node], bits: &Range<u32>, found: &mut Vec<(Crossing, Range<u32>)>) {
    let (before, rest) = nodes.split_at(nodes.len() / 2);
    let Some((root, after)) = rest.split_first() else { return };
    if root.reach <= bits.start {
        return;
    }
    search(before, bits, found);
    if root.bits.start < bits.end {
        if bits.start < root.bits.end {
            found.push((
                root.crossing,
                root.bits.start.max(bits.start)..root.bits.end.min(bits.end),
            ));
        }
        search(after, bits, found);
    }
}
