//! Finds a colouring, or a proof that there is none, in stages that grow dearer.
//!
//! 1. Count at the point of highest pressure.
//! 2. Propagate the fixed registers.
//! 3. Colour greedily. Most functions end here.
//! 4. Take turns at local search and at exhaustive search around the node that is hardest to
//!    place, with twice the effort each time. A part with no colouring is a proof for the whole.

mod crowd;
mod evict;
mod exhaust;
mod greedy;
mod network;
mod symmetry;

use std::cmp::Reverse;

use regtab_core::RegId;
use rustc_hash::FxHashSet;

use crate::Error;
use crate::analysis::Peak;
use crate::bits::Rows;
use crate::problem::Problem;
pub(crate) use crowd::is_overfull;
use evict::Evictor;
pub(crate) use exhaust::{Verdict, exhaust};
use network::Propagator;
pub(crate) use network::{Clash, Network};
pub(crate) use symmetry::Symmetries;

/// The steps of search that are left. A step is about one look at a neighbour.
pub(crate) struct Budget(u64);

pub(crate) enum Outcome {
    /// The register of each node.
    Solved(Vec<RegId>),
    /// These nodes have no colouring, whatever the others do.
    Core(Vec<usize>),
    /// What is live here does not fit.
    Overfull(Peak, Option<Narrowing>),
    /// The budget is spent, and this node was the hardest to place.
    GaveUp(usize),
}

/// What the constraints leave of each node's class.
pub(crate) struct Narrowing {
    /// Before propagation, and after.
    pub(crate) domains: [Rows; 2],
    /// For each node, the neighbours that took colours from it.
    pruners: Vec<Vec<usize>>,
}

/// Enough for the auction at one point, on a target with hundreds of registers.
pub(crate) const COUNTING_STEPS: u64 = 100_000_000;
const FIRST_EFFORT: u64 = 20_000;

/// The colours in `costly` are avoided where that is easy.
pub(crate) fn solve(
    problem: &Problem<'_>,
    costly: &[u64],
    budget: &mut Budget,
) -> Result<Outcome, Error> {
    if let Some(peak) = problem.analysis.highest_peak() {
        let domains: Vec<_> = peak.rivals.iter().map(|&rival| problem.usable_for(rival)).collect();
        let domains: Vec<_> = domains.iter().map(Vec::as_slice).collect();
        let has_choice = domains.iter().all(|domain| domain.iter().any(|&word| word != 0));
        if has_choice && is_overfull(&problem.palette, &domains, &mut Budget::new(COUNTING_STEPS)) {
            return Ok(Outcome::Overfull(peak, None));
        }
    }

    let mut network = problem.network()?;
    if let Some(node) = network.hopeless_node() {
        return Ok(Outcome::Core(vec![node]));
    }
    let mut pruners = vec![vec![]; network.len()];
    let (propagated, emptied) = network.propagated(|node, by| pruners[node].push(by));
    let limited = std::mem::replace(&mut network.domains, propagated.clone());
    let narrowing = Narrowing { domains: [limited, propagated], pruners };
    if let Some(node) = emptied {
        return Ok(Outcome::Core(narrowing.with_reasons(vec![node])));
    }
    let colours = greedy::colour(problem, &network, costly);
    Ok(search(problem, &network, narrowing, Evictor::new(&network, colours), budget))
}

fn search(
    problem: &Problem<'_>,
    network: &Network<'_>,
    narrowing: Narrowing,
    mut evictor: Evictor<'_>,
    budget: &mut Budget,
) -> Outcome {
    let mut symmetries = Symmetries::default();
    let mut effort = FIRST_EFFORT * (1 + evictor.waiting.len() as u64 / 8);
    let mut has_counted = false;
    loop {
        budget.lend(effort, |budget| evictor.run(budget));
        let Some(hardest) = evictor.hardest() else {
            let colours = evictor.colours.into_iter().flatten();
            return Outcome::Solved(
                colours.map(|colour| problem.palette.registers[colour]).collect(),
            );
        };
        if !std::mem::replace(&mut has_counted, true) {
            let count = |budget: &mut _| overfull_peak(problem, network, &evictor.waiting, budget);
            if let Some(peak) = budget.lend(budget.0 / 8, count) {
                return Outcome::Overfull(peak, Some(narrowing));
            }
        }
        if budget.is_spent() {
            return Outcome::GaveUp(hardest);
        }
        let prove =
            |budget: &mut _| search_around(network, &mut evictor, hardest, &mut symmetries, budget);
        if let Some(core) = budget.lend(effort / 2, prove) {
            return Outcome::Core(narrowing.with_reasons(core));
        }
        effort = effort.saturating_mul(2);
    }
}

/// Searches ever wider regions, and gives the first that has no colouring.
fn search_around(
    network: &Network<'_>,
    evictor: &mut Evictor<'_>,
    node: usize,
    symmetries: &mut Symmetries,
    budget: &mut Budget,
) -> Option<Vec<usize>> {
    let mut size = 8;
    loop {
        let region = evictor.region(node, size);
        budget.spend(region.iter().map(|&node| network.edges[node].len()).sum());
        match exhaust(&network.part(&region), symmetries, budget) {
            Verdict::Impossible => return Some(region),
            Verdict::Coloured(colours) if region.len() < size => {
                evictor.adopt(&region, &colours);
                return None;
            }
            Verdict::Coloured(_) if !budget.is_spent() => size += size / 2,
            _ => return None,
        }
    }
}

/// The highest peak that is overfull. Any such peak holds one of the `waiting` nodes.
fn overfull_peak(
    problem: &Problem<'_>,
    network: &Network<'_>,
    waiting: &[usize],
    budget: &mut Budget,
) -> Option<Peak> {
    let analysis = &problem.analysis;
    let waiting: FxHashSet<_> = waiting.iter().copied().collect();
    let mut peaks = analysis.peaks_with(|node| waiting.contains(&node));
    peaks.sort_by_key(|peak| (Reverse(peak.rivals.len()), peak.site));
    let mut seen = FxHashSet::default();
    peaks.into_iter().find(|peak| {
        let nodes = peak.rivals.iter().map(|&rival| analysis.classes.node(rival));
        let mut domains: Vec<_> = nodes.map(|node| &network.domains[node]).collect();
        domains.sort_unstable();
        !budget.is_spent()
            && seen.insert(domains.clone())
            && is_overfull(network.palette, &domains, budget)
    })
}

impl Narrowing {
    /// `nodes`, and then those that their narrowed domains rest on.
    pub(crate) fn with_reasons(&self, mut nodes: Vec<usize>) -> Vec<usize> {
        let mut seen: FxHashSet<_> = nodes.iter().copied().collect();
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.pruners[node].iter().filter(|&&pruner| seen.insert(pruner)));
            next += 1;
        }
        nodes
    }
}

impl Budget {
    pub(crate) fn new(steps: u64) -> Self {
        Self(steps)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) {
        self.0 = self.0.saturating_sub(steps as u64);
    }

    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        self.0 == 0
    }

    /// Lets `work` use up to `steps` of what is left.
    pub(crate) fn lend<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut loan = Self(steps.min(self.0));
        self.0 -= loan.0;
        let result = work(&mut loan);
        self.0 += loan.0;
        result
    }
}
