//! The constraint network: the colours that each node may have, and the interferences between nodes.

use std::collections::VecDeque;
use std::mem::replace;

use regtab_index::{Lists, narrow};
use regtab_ssa::ControlFlow;
use rustc_hash::FxHashMap;

use super::Budget;
use crate::Error;
use crate::analysis::{Analysis, Event, Write};
use crate::bits::{Rows, Set};
use crate::problem::{Fact, Palette, Problem, Relation};

pub(crate) struct Network<'a> {
    pub(crate) palette: &'a Palette,
    pub(crate) domains: Rows,
    pub(crate) edges: Lists<Edge>,
}

/// One end's view of an interference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    other: u32,
    pub(crate) relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interference {
    node: u32,
    edge: Edge,
}

/// Removes each colour that every colour of some neighbour blocks, until none is left to remove.
pub(crate) struct Propagator {
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// For each relation, what the current node blocks whichever colour it gets.
    certain: Rows,
}

impl<'a> Network<'a> {
    /// A node for each equality class.
    pub(crate) fn of(problem: &'a Problem<'_>) -> Result<Self, Error> {
        let Problem { analysis, palette, .. } = problem;
        let count = Self::interference_count(analysis);
        if !analysis.is_complete() || count > analysis.code.max_entries() * 4 {
            return Err(Error::TooLarge);
        }

        let node = |variable| analysis.classes().node(variable);
        let mut domains = Rows::filled(analysis.classes().count(), &palette.all);
        let mut interferences = Vec::with_capacity(count);
        problem.facts(|fact, _| match fact {
            Fact::Limit(variable, allowed) => domains[node(variable)].keep_only(allowed),
            Fact::Interference(a, b, relation) => {
                interferences.push(Interference::new(node(a), node(b), relation));
            }
        });
        Ok(Self::new(palette, domains, &interferences))
    }

    /// At most how many there are, or only a guess if the function is too short to have too many.
    fn interference_count(analysis: &Analysis) -> usize {
        let (code, values) = (&analysis.code, analysis.code.value_count());
        let rough = values.saturating_mul(2 * code.access_count() + values * code.block_count());
        if rough <= code.max_entries() {
            return 4 * code.access_count();
        }
        let mut count = 0;
        analysis.sweep(|event| {
            count += match event {
                Event::Write(Write { spared: live, .. }) | Event::Call { live, .. } => live.len(),
                Event::Arrival { live, .. } => live.len().saturating_mul(live.len()) / 2,
                Event::Peak { .. } => 0,
            };
        });
        count
    }

    pub(crate) fn new(palette: &'a Palette, domains: Rows, interferences: &[Interference]) -> Self {
        let ends = interferences.iter().flat_map(|&Interference { node, edge }| {
            let back = Edge { other: node, relation: edge.relation.reversed() };
            [(node as usize, edge), (edge.other(), back)]
        });
        let mut edges = Lists::grouped(domains.len(), ends);
        // A variable that is assigned often meets the same others each time.
        let relations = palette.relations().len();
        let mut last_seen = vec![usize::MAX; domains.len() * relations];
        edges.retain(|node, edge| {
            replace(&mut last_seen[edge.other() * relations + edge.relation.index()], node) != node
        });
        Self { palette, domains, edges }
    }

    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }

    /// The network of these nodes alone, numbered as they are listed.
    pub(crate) fn part(&self, nodes: &[usize]) -> Self {
        let numbers: FxHashMap<_, _> =
            nodes.iter().enumerate().map(|(new, &old)| (old, narrow(new))).collect();
        let mut domains = Rows::new(nodes.len(), self.palette.len());
        let mut edges = Lists::new();
        for (new, &old) in nodes.iter().enumerate() {
            domains[new].copy_from_slice(&self.domains[old]);
            edges.push(self.edges[old].iter().filter_map(|&edge| {
                numbers.get(&edge.other()).map(|&other| Edge { other, ..edge })
            }));
        }
        Self { palette: self.palette, domains, edges }
    }

    /// A node that has no colour, or that interferes with itself.
    pub(crate) fn uncolourable_node(&self) -> Option<usize> {
        (0..self.len()).find(|&node| {
            self.domains[node].has_no_members()
                || self.edges[node].iter().any(|edge| edge.other() == node)
        })
    }

    /// The domains after propagation from every node, and the node that it left with no colour.
    /// `pruned` is told each node that loses colours, and to which.
    pub(crate) fn propagated(&self, mut pruned: impl FnMut(usize, usize)) -> (Rows, Option<usize>) {
        let mut domains = self.domains.clone();
        let mut propagator = Propagator::new(self);
        (0..self.len()).for_each(|node| propagator.enqueue(node));
        let mut unlimited = Budget::new(u64::MAX);
        let emptied =
            propagator.run(self, &mut domains, &mut unlimited, |node, by, _| pruned(node, by));
        (domains, emptied.map(|(node, _)| node))
    }
}

impl Propagator {
    pub(crate) fn new(network: &Network<'_>) -> Self {
        Self {
            queue: VecDeque::new(),
            is_queued: vec![false; network.len()],
            certain: Rows::new(network.palette.relations().len(), network.palette.len()),
        }
    }

    pub(crate) fn enqueue(&mut self, node: usize) {
        if !replace(&mut self.is_queued[node], true) {
            self.queue.push_back(node);
        }
    }

    /// Gives the first node to be left with no colour, and its neighbour that took the last.
    /// `before_change` is told a node, that neighbour and the old domain.
    ///
    /// It goes breadth first, so the chain of reasons for a failure is a shortest one.
    pub(crate) fn run(
        &mut self,
        network: &Network<'_>,
        domains: &mut Rows,
        budget: &mut Budget,
        mut before_change: impl FnMut(usize, usize, &[u64]),
    ) -> Option<(usize, usize)> {
        while let Some(node) = self.queue.pop_front() {
            self.is_queued[node] = false;
            budget.spend(1);
            if !self.find_certain(network.palette, &domains[node]) {
                continue;
            }
            budget.spend(network.edges[node].len());
            for edge in &network.edges[node] {
                let (other, lost) = (edge.other(), &self.certain[edge.relation.index()]);
                if domains[other].meets(lost) {
                    before_change(other, node, &domains[other]);
                    domains[other].remove_all(lost);
                    if domains[other].has_no_members() {
                        self.queue.drain(..).for_each(|queued| self.is_queued[queued] = false);
                        return Some((other, node));
                    }
                    self.enqueue(other);
                }
            }
        }
        None
    }

    /// Gives whether anything is certain.
    fn find_certain(&mut self, palette: &Palette, domain: &[u64]) -> bool {
        let mut found = false;
        for relation in palette.relations() {
            let certain = &mut self.certain[relation.index()];
            certain.copy_from_slice(&palette.all);
            found |= domain.members().all(|colour| {
                certain.keep_only(palette.blocked(relation, colour));
                !certain.has_no_members()
            });
        }
        found
    }
}

impl Edge {
    #[inline]
    pub(crate) fn other(self) -> usize {
        self.other as usize
    }
}

impl Interference {
    #[inline]
    pub(crate) fn new(from: usize, to: usize, relation: Relation) -> Self {
        Self { node: narrow(from), edge: Edge { other: narrow(to), relation } }
    }

    pub(crate) fn ends(self) -> [usize; 2] {
        [self.node as usize, self.edge.other()]
    }
}
