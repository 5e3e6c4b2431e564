//! Describes a point of pressure: who competes there, and for what.

use crate::analysis::Peak;
use crate::bits::{self, Set};
use crate::problem::Problem;
use crate::solve::{Budget, COUNTING_STEPS, is_overfull};
use crate::{Pressure, VarId};

/// Variables that are live at once, each with the colours that it could have.
pub(super) type Rivals = Vec<(VarId, Vec<u64>)>;

/// Each candidate costs a walk through the function.
const MAX_IDLE_CANDIDATES: usize = 64;

pub(super) fn do_not_fit(
    problem: &Problem<'_>,
    rivals: &[(VarId, Vec<u64>)],
    budget: &mut Budget,
) -> bool {
    let domains: Vec<_> = rivals.iter().map(|(_, domain)| domain.as_slice()).collect();
    is_overfull(&problem.palette, &domains, budget)
}

/// Of rivals that do not fit, those that compete for the registers that run out.
pub(super) fn to_blame(problem: &Problem<'_>, mut rivals: Rivals) -> Rivals {
    let mut budget = Budget::new(COUNTING_STEPS);
    let mut kinds: Vec<_> = rivals.iter().map(|(_, domain)| domain.clone()).collect();
    kinds.sort_by_cached_key(|domain| (std::cmp::Reverse(domain.size()), domain.clone()));
    kinds.dedup();
    let mut needed = rivals.clone();
    for kind in kinds {
        if budget.is_spent() {
            break;
        }
        budget.spend(needed.len() * 16);
        let rest: Rivals = needed.iter().filter(|(_, domain)| *domain != kind).cloned().collect();
        if do_not_fit(problem, &rest, &mut budget) {
            needed = rest;
        }
    }
    let mut is_scarce = vec![false; problem.palette.atoms().count];
    let atoms = |domain: &[u64]| -> Vec<_> {
        domain.members().flat_map(|colour| &problem.palette.atoms()[colour]).collect()
    };
    for &atom in atoms(&union(problem, &needed)) {
        is_scarce[atom] = true;
    }
    rivals.retain(|(_, domain)| atoms(domain).into_iter().all(|&atom| is_scarce[atom]));
    rivals
}

pub(super) fn union(problem: &Problem<'_>, rivals: &Rivals) -> Vec<u64> {
    let mut colours = bits::empty(problem.palette.len());
    for (_, domain) in rivals {
        colours.add_all(domain);
    }
    colours
}

pub(super) fn describe(problem: &Problem<'_>, peak: Peak, rivals: &Rivals) -> Pressure {
    let (analysis, Peak { site, live, .. }) = (&problem.analysis, peak);
    let registers =
        union(problem, rivals).members().map(|colour| problem.palette.registers[colour]).collect();
    let rivals: Vec<_> = rivals.iter().map(|&(rival, _)| rival).collect();
    let is_busy =
        |variable: VarId| site.instruction().is_some_and(|at| analysis.code.mentions(at, variable));
    let idle = rivals.iter().copied().take(MAX_IDLE_CANDIDATES).filter(|&rival| !is_busy(rival));
    let waits =
        idle.filter_map(|rival| analysis.next_read(site, rival).map(|(_, wait)| (wait, rival)));
    let idlest = waits.max().map(|(_, rival)| rival);
    Pressure { site, live, rivals, registers, idlest }
}

/// The point with the most nodes that count, among those at which `around` is live.
pub(super) fn highest(
    problem: &Problem<'_>,
    counts: impl Fn(usize) -> bool,
    around: Option<usize>,
) -> Option<Pressure> {
    let analysis = &problem.analysis;
    let peak = analysis.highest_peak_by(|live, _| {
        let nodes = live.iter().filter_map(|&value| analysis.node_of(value));
        let is_near = around.is_none_or(|wanted| nodes.clone().any(|node| node == wanted));
        if is_near { nodes.filter(|&node| counts(node)).count() } else { 0 }
    })?;
    let rivals = peak.rivals.iter().filter(|&&rival| counts(analysis.classes().node(rival)));
    let rivals = rivals.map(|&rival| (rival, problem.usable_for(rival))).collect();
    Some(describe(problem, peak, &rivals))
}
