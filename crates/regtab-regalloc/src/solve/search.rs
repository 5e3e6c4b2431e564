//! The search after a failed greedy pass. Three methods take turns, each round with twice the effort.
//!
//! Local search mends most functions. The other two work on a region around the node that is
//! hardest to place: depth-first search proves small and symmetric regions impossible, and a SAT
//! solver packs tight ones. A region with no colouring is a proof for the whole function.

use std::cell::OnceCell;
use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::evict::Evictor;
use super::{Budget, Network, Peaks, Symmetries, Verdict, exhaust, is_overfull, satisfy};
use crate::analysis::{Analysis, Peak};

pub(super) enum Failure {
    /// These nodes have no colouring, given their domains.
    Region(Vec<usize>),
    Overfull(Peak),
    /// This node was the hardest to place.
    GaveUp(usize),
}

const FIRST_EFFORT: u64 = 40_000;
/// Enough for every peak of a small function. A large one counts again when fewer nodes wait.
const LEAST_COUNTING: u64 = 5_000_000;
/// Counting and the SAT solver first list the peaks of the whole function. They wait until the
/// local methods have had about as much time.
const STEPS_PER_NODE_OF_PEAKS: u64 = 100;
/// A longer function that is stuck mostly has a few tight spots, so the SAT solver gets one turn
/// before all its peaks are counted.
const MOST_NODES_COUNTED_FIRST: usize = 2_000;
const FIRST_REGION: usize = 8;
const FIRST_SAT_REGION: usize = 128;

pub(super) fn search(
    analysis: &Analysis,
    network: &Network<'_>,
    greedy: Vec<Option<usize>>,
    budget: &mut Budget,
) -> Result<Vec<usize>, Failure> {
    let evictor = Evictor::new(network, greedy);
    let mut search = Search {
        analysis,
        network,
        evictor,
        symmetries: Symmetries::default(),
        peaks: OnceCell::new(),
    };
    let (mut scale, mut has_counted) = (FIRST_EFFORT, false);
    let mut counts_first = network.len() <= MOST_NODES_COUNTED_FIRST;
    loop {
        let effort = search.evict_while_it_helps(scale, budget);
        let Some(hardest) = search.evictor.hardest() else {
            return Ok(search.evictor.colours.into_iter().flatten().collect());
        };
        let affords_peaks = effort >= STEPS_PER_NODE_OF_PEAKS * network.len() as u64;
        let mut count = |search: &Search<'_>, budget: &mut Budget| {
            if !has_counted {
                let count = |budget: &mut Budget| search.count(budget).map(|()| !budget.is_spent());
                has_counted = budget.lend(LEAST_COUNTING + effort / 8, count)?;
            }
            Ok(())
        };
        if affords_peaks && counts_first {
            count(&search, budget)?;
        }
        if budget.is_spent() {
            return Err(Failure::GaveUp(hardest));
        }
        budget.lend(effort / 4, |budget| search.exhaust_around(hardest, budget))?;
        if affords_peaks {
            let satisfy = |budget: &mut Budget| search.satisfy_regions(budget);
            if let Err(failure) = budget.lend(effort.saturating_mul(2), satisfy) {
                // An overfull peak is the plainer proof.
                count(&search, budget)?;
                return Err(failure);
            }
            counts_first = true;
        }
        scale = scale.saturating_mul(2);
    }
}

struct Search<'a> {
    analysis: &'a Analysis,
    network: &'a Network<'a>,
    evictor: Evictor<'a>,
    symmetries: Symmetries,
    peaks: OnceCell<Peaks>,
}

impl Search<'_> {
    /// Gives the effort that the nodes which still wait deserve. It shrinks with their number, so
    /// one hard spot costs no more in a long function than in a short one.
    fn evict_while_it_helps(&mut self, scale: u64, budget: &mut Budget) -> u64 {
        loop {
            let waiting = self.evictor.waiting.len();
            let effort = scale.saturating_mul(1 + waiting as u64 / 8);
            budget.lend(effort, |budget| self.evictor.run(budget));
            if waiting < 8 || self.evictor.waiting.len() * 4 > waiting * 3 {
                return effort;
            }
        }
    }

    /// Looks for the highest peak that is overfull. Any such peak holds a waiting node.
    fn count(&self, budget: &mut Budget) -> Result<(), Failure> {
        let Self { analysis, network, .. } = self;
        let waiting: FxHashSet<_> = self.evictor.waiting.iter().copied().collect();
        let mut peaks = analysis.peaks_with(|node| waiting.contains(&node));
        peaks.sort_by_key(|peak| (Reverse(peak.rivals.len()), peak.site));
        let mut seen = FxHashSet::default();
        let overfull = peaks.into_iter().find(|peak| {
            let nodes = peak.rivals.iter().map(|&rival| analysis.classes().node(rival));
            let mut domains: Vec<_> = nodes.map(|node| &network.domains[node]).collect();
            domains.sort_unstable();
            !budget.is_spent()
                && seen.insert(domains.clone())
                && is_overfull(network.palette, &domains, budget)
        });
        overfull.map_or(Ok(()), |peak| Err(Failure::Overfull(peak)))
    }

    fn exhaust_around(&mut self, node: usize, budget: &mut Budget) -> Result<(), Failure> {
        let mut size = FIRST_REGION;
        loop {
            let region = self.evictor.region(node, size, budget);
            match exhaust(&self.network.part(&region), &mut self.symmetries, budget) {
                Verdict::Impossible => return Err(Failure::Region(region)),
                Verdict::Coloured(colours) if region.len() < size => {
                    self.evictor.adopt(&region, &colours);
                    return Ok(());
                }
                Verdict::Coloured(_) if !budget.is_spent() => size += size / 2,
                _ => return Ok(()),
            }
        }
    }

    /// Colours one region after another anew, between the colours of the nodes around it.
    fn satisfy_regions(&mut self, budget: &mut Budget) -> Result<(), Failure> {
        let peaks = self.peaks.get_or_init(|| Peaks::new(self.analysis));
        let mut size = FIRST_SAT_REGION;
        while let Some(node) = self.evictor.hardest().filter(|_| !budget.is_spent()) {
            let region = self.evictor.region(node, size, budget);
            let (free, peaks) = (self.network.part(&region), peaks.within(&region));
            let pruned_by_neighbours = self.evictor.pruned_by_neighbours(&region);
            match satisfy(&pruned_by_neighbours, &peaks, budget) {
                Verdict::Coloured(colours) => {
                    self.evictor.adopt(&region, &colours);
                    size = FIRST_SAT_REGION;
                }
                Verdict::Impossible if region.len() < size => return Err(Failure::Region(region)),
                Verdict::Impossible => {
                    match budget.lend(budget.left() / 2, |budget| satisfy(&free, &peaks, budget)) {
                        Verdict::Impossible => return Err(Failure::Region(region)),
                        _ => size *= 2,
                    }
                }
                Verdict::Unknown => break,
            }
        }
        Ok(())
    }
}
