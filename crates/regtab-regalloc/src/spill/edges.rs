//! The edges of a function, and what becomes of its φs.
//!
//! The variables of a φ that are never live at once are merged into one, which then has one slot
//! and needs no move. What is left of the φs is a parallel copy on each edge.

use std::cmp::Reverse;

use regtab_index::{Lists, narrow};
use regtab_ssa::{BlockId, ControlFlow};
use rustc_hash::FxHashMap;

use super::ranges::live_ranges;
use crate::analysis::{Analysis, Layout};
use crate::{Function, InstId, Operand, Point, VarId};

pub(super) struct Edges {
    /// For each variable, the one that it is merged into. All later passes see only those.
    merged: Vec<VarId>,
    /// For each block, the edges that enter it.
    pub(super) incoming: Lists<Edge>,
    /// Sorted by destination.
    copies: FxHashMap<[BlockId; 2], Vec<PhiCopy>>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) point: Point,
    /// Nothing, for the way into the function.
    pub(super) from: Option<BlockId>,
    pub(super) to: BlockId,
}

#[derive(Clone, Copy)]
pub(super) struct PhiCopy {
    pub(super) to: VarId,
    pub(super) from: VarId,
}

/// One source of a φ.
struct Source {
    phi: InstId,
    predecessor: BlockId,
    copy: PhiCopy,
}

impl Edges {
    pub(super) fn new(function: &impl Function, analysis: &Analysis, layout: &Layout) -> Self {
        let code = &analysis.code;
        let mut edges = Vec::with_capacity(2 * code.block_count());
        edges.push(Edge { point: Point::Entry, from: None, to: code.entry() });
        for &from in &layout.order {
            let successors = code.successors(from).enumerate();
            edges.extend(successors.map(|(index, to)| Edge {
                point: Point::Edge(from, index),
                from: Some(from),
                to,
            }));
        }
        let incoming = edges.iter().map(|&edge| (edge.to.index(), edge));
        let sources = if code.phi_sources.total() == 0 {
            vec![]
        } else {
            sources(function, code.phi_sources.total())
        };
        let merged = merge(&sources, analysis, layout);

        let mut copies = FxHashMap::<_, Vec<PhiCopy>>::default();
        let each_copy = sources.iter().rev().map(|Source { phi, predecessor, copy }| {
            let [to, from] = [copy.to, copy.from].map(|variable| merged[variable.index()]);
            ([*predecessor, phi.block()], PhiCopy { to, from })
        });
        let unmerged = each_copy.clone().filter(|(_, copy)| copy.to != copy.from);
        copies.extend(unmerged.map(|(edge, _)| (edge, vec![])));
        // Of two φs that assign one variable, the later counts.
        for (edge, copy) in each_copy {
            copies.entry(edge).and_modify(|copies| copies.push(copy));
        }
        copies.retain(|_, copies| {
            copies.sort_by_key(|copy| copy.to);
            copies.dedup_by_key(|copy| copy.to);
            copies.retain(|copy| copy.to != copy.from);
            !copies.is_empty()
        });
        Self { merged, incoming: Lists::grouped(code.block_count(), incoming), copies }
    }

    #[inline]
    pub(super) fn merged(&self, variable: VarId) -> VarId {
        self.merged[variable.index()]
    }

    #[inline]
    pub(super) fn copies(&self, from: Option<BlockId>, to: BlockId) -> &[PhiCopy] {
        let copies =
            from.filter(|_| !self.copies.is_empty()).and_then(|from| self.copies.get(&[from, to]));
        copies.map_or(&[], Vec::as_slice)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Edge> + Clone {
        self.incoming.iter().flatten().copied()
    }

    /// The one edge into `block`, if its registers can simply be those of the block before.
    pub(super) fn only_way_into(&self, block: BlockId) -> Option<Edge> {
        match self.incoming[block.index()] {
            [only] if only.from.is_some() && self.copies(only.from, block).is_empty() => Some(only),
            _ => None,
        }
    }
}

/// The variable whose value `variable` takes on an edge with these copies.
#[inline]
pub(super) fn source_of(copies: &[PhiCopy], variable: VarId) -> VarId {
    copies.binary_search_by_key(&variable, |copy| copy.to).map_or(variable, |at| copies[at].from)
}

fn sources(function: &impl Function, count: usize) -> Vec<Source> {
    let mut all = Vec::with_capacity(count);
    for block in function.blocks() {
        for phi in (0..function.instruction_count(block)).map(|index| InstId::new(block, index)) {
            let mut is_past_phis = false;
            for operand in function.operands(phi) {
                let Operand::Phi(to, sources) = operand else {
                    is_past_phis = true;
                    break;
                };
                all.extend(sources.into_iter().map(|(predecessor, from)| Source {
                    phi,
                    predecessor,
                    copy: PhiCopy { to, from },
                }));
            }
            if is_past_phis {
                break;
            }
        }
    }
    all
}

/// Merges along the edges of the innermost loops first.
fn merge(sources: &[Source], analysis: &Analysis, layout: &Layout) -> Vec<VarId> {
    let code = &analysis.code;
    let mut merged: Vec<_> = (0..code.variable_count()).map(VarId::new).collect();
    if sources.is_empty() {
        return merged;
    }
    let (mut numbers, mut count) = (vec![None; merged.len()], 0);
    for variable in sources.iter().flat_map(|source| [source.copy.to, source.copy.from]) {
        numbers[variable.index()].get_or_insert_with(|| {
            count += 1;
            narrow(count - 1)
        });
    }
    let number = |variable: VarId| numbers[variable.index()].map(|number| number as usize);
    let mut ranges = live_ranges(analysis, layout, count, number);
    let number = |variable: VarId| number(variable).expect("it is in a φ");
    for Source { phi, copy, .. } in sources {
        ranges[number(copy.to)].add(2 * layout.start(phi.block())..2 * layout.position(*phi) + 2);
    }

    let mut sources: Vec<_> = sources.iter().collect();
    sources.sort_by_key(|each| Reverse(layout.edge_depth(each.predecessor, each.phi.block())));
    for Source { copy, .. } in sources {
        let [a, b] = [copy.to, copy.from].map(|variable| root(&mut merged, variable));
        if a != b
            && code.classes[a.index()] == code.classes[b.index()]
            && !ranges[number(a)].overlaps(&ranges[number(b)])
        {
            let (kept, lost) = (a.min(b), a.max(b));
            let lost_ranges = std::mem::take(&mut ranges[number(lost)]);
            ranges[number(kept)].absorb(lost_ranges);
            merged[lost.index()] = kept;
        }
    }
    for index in 0..merged.len() {
        merged[index] = merged[merged[index].index()];
    }
    merged
}

fn root(merged: &mut [VarId], mut variable: VarId) -> VarId {
    while merged[variable.index()] != variable {
        merged[variable.index()] = merged[merged[variable.index()].index()];
        variable = merged[variable.index()];
    }
    variable
}
