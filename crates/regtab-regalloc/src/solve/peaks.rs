//! The nodes that are live together at each peak, by which the SAT solver counts.

use regtab_index::{Lists, narrow};
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Event};

pub(crate) struct Peaks {
    nodes: Lists<u32>,
    of_node: Lists<u32>,
}

impl Peaks {
    pub(crate) fn new(analysis: &Analysis) -> Self {
        let (classes, mut nodes) = (analysis.classes(), Lists::new());
        // For each node, the last peak that it was listed in.
        let mut listed = vec![usize::MAX; classes.count()];
        analysis.sweep(|event| {
            let Event::Peak { live, .. } = event else { return };
            let peak = nodes.len();
            let live = live.iter().filter_map(|&value| analysis.code.variable(value));
            let rivals = live.map(|variable| classes.node(variable)).filter(|&node| {
                !classes.renames_register[node]
                    && std::mem::replace(&mut listed[node], peak) != peak
            });
            nodes.push(rivals.map(narrow));
        });
        let pairs = (0..).zip(nodes.iter()).flat_map(|(peak, nodes): (u32, &[u32])| {
            nodes.iter().map(move |&node| (node as usize, peak))
        });
        Self { of_node: Lists::grouped(classes.count(), pairs), nodes }
    }

    /// What the peaks hold of `region`, whose nodes are numbered as they are listed.
    pub(crate) fn within(&self, region: &[usize]) -> Vec<Vec<usize>> {
        let numbers: FxHashMap<_, _> =
            region.iter().enumerate().map(|(new, &old)| (narrow(old), new)).collect();
        let mut peaks: Vec<_> = region.iter().flat_map(|&node| &self.of_node[node]).collect();
        peaks.sort_unstable();
        peaks.dedup();
        let inside = |&peak: &u32| {
            let mut nodes = self.nodes[peak as usize].to_vec();
            nodes.sort_unstable();
            nodes.iter().filter_map(|node| numbers.get(node).copied()).collect()
        };
        let mut parts: Vec<Vec<_>> = peaks.into_iter().map(inside).collect();
        parts.sort_unstable();
        parts.dedup();
        parts
    }
}
