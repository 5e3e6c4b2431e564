//! Dominators, against their definition.

use fastrand::Rng;
use regtab_ssa::{BlockId, ControlFlow, Dominators, reverse_post_order};

#[test]
fn a_dominator_lies_on_every_path() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let count = rng.usize(1..14);
        let edges = |_| (0..rng.usize(..4)).map(|_| BlockId::new(rng.usize(..count))).collect();
        let graph: Vec<Vec<_>> = (0..count).map(edges).collect();
        let (graph, dominators) = (&graph[..], Dominators::new(&graph[..]));
        let (reachable, order) = (reached_without(graph, None), reverse_post_order(graph));
        assert_eq!(order.len(), reachable.iter().filter(|&&is| is).count());
        for above in graph.blocks() {
            let avoiding = reached_without(graph, Some(above));
            for block in graph.blocks() {
                let expected = reachable[block.index()] && !avoiding[block.index()];
                assert_eq!(dominators.dominates(above, block), expected, "{graph:?}");
                let rank = |wanted| order.iter().position(|&each| each == wanted);
                assert!(!expected || rank(above) <= rank(block), "{graph:?}");
            }
        }
    }
}

fn reached_without(graph: &[Vec<BlockId>], removed: Option<BlockId>) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; graph.len()], vec![graph.entry()]);
    while let Some(block) = pending.pop() {
        if Some(block) != removed && !std::mem::replace(&mut reached[block.index()], true) {
            pending.extend(graph.successors(block));
        }
    }
    reached
}
