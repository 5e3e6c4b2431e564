//! Tells the solver what counting shows: where the registers are nearly full, little may be wasted.
//!
//! Price the atoms somehow. At a peak, what they are worth beyond the nodes' cheapest colours is
//! the *slack*. An atom that nobody holds uses up slack, and so does a costlier colour. With none to
//! spare, each atom must be held by someone, which the solver would take ages to learn.

use batsat::Lit;

use super::{Formula, find};
use crate::bits::Set;

/// With more slack than this the clauses slow the solver more than they guide it.
const MAX_SLACK: usize = 2;

impl Formula<'_> {
    pub(super) fn add_peak(&mut self, peak: &[usize]) {
        let network = self.network;
        let mut nodes: Vec<usize> = Vec::new();
        for &node in peak {
            let mut others: Vec<_> = network.edges[node].iter().map(|edge| edge.other()).collect();
            others.sort_unstable();
            self.solver.cb_mut().budget.spend(4 * others.len());
            if nodes.iter().all(|earlier| others.binary_search(earlier).is_ok()) {
                nodes.push(node);
            }
        }
        for prices in &network.palette.atoms().price_lists {
            self.limit_waste(&nodes, prices);
        }
    }

    fn limit_waste(&mut self, nodes: &[usize], prices: &[usize]) {
        let palette = self.network.palette;
        let cheapest: Vec<_> = (nodes.iter())
            .map(|&node| {
                self.network.domains[node]
                    .members()
                    .map(|colour| palette.atoms().cost(prices, colour))
                    .min()
                    .unwrap_or(0)
            })
            .collect();
        let mut atoms: Vec<_> =
            nodes.iter().flat_map(|&node| &self.atoms[node]).map(|&(atom, _)| atom).collect();
        self.solver.cb_mut().budget.spend(2 * atoms.len());
        atoms.sort_unstable();
        atoms.dedup();
        atoms.retain(|&atom| prices[atom] > 0);
        let worth: usize = atoms.iter().map(|&atom| prices[atom]).sum();
        let Some(slack) = worth.checked_sub(cheapest.iter().sum()) else { return self.require([]) };
        if slack > MAX_SLACK {
            return;
        }

        let mut wastes = Vec::new();
        for atom in atoms {
            let holders: Vec<_> =
                nodes.iter().filter_map(|&node| find(&self.atoms[node], atom)).collect();
            wastes.push((prices[atom], !self.any_of(&holders)));
        }
        for (&node, least) in nodes.iter().zip(cheapest) {
            let extras = self.colours[node]
                .iter()
                .map(|&(colour, literal)| (palette.atoms().cost(prices, colour) - least, literal));
            let mut extras: Vec<_> = extras.filter(|&(extra, _)| extra > 0).collect();
            extras.sort_by_key(|&(extra, _)| extra);
            for alike in extras.chunk_by(|a, b| a.0 == b.0) {
                let literals: Vec<_> = alike.iter().map(|&(_, literal)| literal).collect();
                wastes.push((alike[0].0, self.any_of(&literals)));
            }
        }
        self.at_most(slack, &wastes);
    }

    /// The weights of the true literals add up to no more than `bound`: a sequential counter.
    fn at_most(&mut self, bound: usize, terms: &[(usize, Lit)]) {
        // `exceeds[k]` holds if the terms so far add up to more than `k`.
        let mut exceeds: Vec<Lit> = Vec::new();
        for &(weight, literal) in terms {
            let Some(room) = bound.checked_sub(weight) else {
                self.require([!literal]);
                continue;
            };
            let next: Vec<_> = (0..bound).map(|_| self.fresh()).collect();
            for &sum in &next[..weight] {
                self.require([!literal, sum]);
            }
            for (k, &before) in exceeds.iter().enumerate() {
                self.require([!before, next[k]]);
                self.require(
                    [!before, !literal].into_iter().chain((k < room).then(|| next[k + weight])),
                );
            }
            exceeds = next;
        }
    }
}
