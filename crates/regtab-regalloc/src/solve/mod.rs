//! Finds a colouring, or a proof that there is none, in stages that cost more and more.
//!
//! 1. Count at the point of highest pressure.
//! 2. Propagate the fixed registers.
//! 3. Colour greedily. Most functions end here.
//! 4. [Search](search), within a budget.
//!
//! A colouring is then improved by [coalescing](coalesce).

mod capacity;
mod coalesce;
mod evict;
mod exhaust;
mod greedy;
mod network;
mod peaks;
mod sat;
mod search;
mod symmetry;

use regtab_core::RegId;
use rustc_hash::FxHashSet;

use crate::Error;
use crate::analysis::Peak;
use crate::bits::{Rows, Set};
use crate::problem::Problem;
pub(crate) use capacity::is_overfull;
pub(crate) use exhaust::{Verdict, exhaust};
use network::Propagator;
pub(crate) use network::{Interference, Network};
pub(crate) use peaks::Peaks;
pub(crate) use sat::satisfy;
use search::Failure;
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

/// The colours in `costly` are avoided where that is easy.
pub(crate) fn solve(
    problem: &Problem<'_>,
    costly: &[u64],
    budget: &mut Budget,
) -> Result<Outcome, Error> {
    if let Some(peak) = overfull_peak(problem) {
        return Ok(Outcome::Overfull(peak, None));
    }
    let mut network = Network::of(problem)?;
    if let Some(node) = network.uncolourable_node() {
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
    Ok(match search::search(&problem.analysis, &network, colours, budget) {
        Ok(colours) => Outcome::Solved(registers(problem, &network, costly, colours)),
        Err(Failure::Region(nodes)) => Outcome::Core(narrowing.with_reasons(nodes)),
        Err(Failure::Overfull(peak)) => Outcome::Overfull(peak, Some(narrowing)),
        Err(Failure::GaveUp(node)) => Outcome::GaveUp(node),
    })
}

/// As [`solve`], for a caller that has no use for a proof. The cheapest stages come first.
pub(crate) fn solve_if_easy(
    problem: &Problem<'_>,
    costly: &[u64],
    budget: &mut Budget,
) -> Option<Vec<RegId>> {
    let mut network = Network::of(problem).ok().filter(|it| it.uncolourable_node().is_none())?;
    let (propagated, None) = network.propagated(|_, _| {}) else { return None };
    network.domains = propagated;
    let colours = greedy::colour(problem, &network, costly);
    if colours.contains(&None) && overfull_peak(problem).is_some() {
        return None;
    }
    let colours = search::search(&problem.analysis, &network, colours, budget).ok()?;
    Some(registers(problem, &network, costly, colours))
}

/// The point of highest pressure, if counting shows that what is live there does not fit.
fn overfull_peak(problem: &Problem<'_>) -> Option<Peak> {
    problem.analysis.highest_peak().filter(|peak| {
        let domains: Vec<_> = peak.rivals.iter().map(|&rival| problem.usable_for(rival)).collect();
        let domains: Vec<_> = domains.iter().map(Vec::as_slice).collect();
        !domains.iter().any(|domain| domain.has_no_members())
            && is_overfull(&problem.palette, &domains, &mut Budget::new(COUNTING_STEPS))
    })
}

fn registers(
    problem: &Problem<'_>,
    network: &Network<'_>,
    costly: &[u64],
    mut colours: Vec<usize>,
) -> Vec<RegId> {
    coalesce::coalesce(problem, network, costly, &mut colours);
    colours.iter().map(|&colour| problem.palette.registers[colour]).collect()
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

    pub(crate) fn left(&self) -> u64 {
        self.0
    }

    pub(crate) fn affords(&self, steps: usize) -> bool {
        self.0 >= steps as u64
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
