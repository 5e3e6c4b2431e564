//! Tells when two colours are interchangeable, so that a failure with one stands for both.
//!
//! To swap `s0` with `s4` is to swap all of `q0` with all of `q1`. The swap is guessed from the
//! registers' shapes and then verified, so an odd target loses only time.

use rustc_hash::FxHashMap;

use super::Budget;
use crate::bits::{Rows, Set};
use crate::problem::{Palette, Relation};

/// The swaps that have been looked for in one palette.
#[derive(Default)]
pub(crate) struct Symmetries(FxHashMap<[usize; 2], Option<Swap>>);

/// Pairs of colours that can change places without changing any relation.
type Swap = Vec<[usize; 2]>;

impl Symmetries {
    /// Whether some swap of the two colours leaves every undecided node's domain as it is.
    /// Decided nodes do not matter: propagation has put all that they demand into those domains.
    pub(super) fn are_alike(
        &mut self,
        palette: &Palette,
        domains: &Rows,
        pair: [usize; 2],
        budget: &mut Budget,
    ) -> bool {
        let swap = self.0.entry(pair).or_insert_with(|| {
            let swap = guess(palette, pair);
            budget.spend(swap.len() * swap.len());
            (swap.contains(&pair) && keeps_relations(palette, &swap)).then_some(swap)
        });
        budget.spend(1);
        swap.as_ref().is_some_and(|swap| {
            domains.iter().all(|domain| {
                budget.spend(1);
                swap.iter().all(|&[a, b]| domain.has(a) == domain.has(b)) || domain.size() == 1
            })
        })
    }
}

fn guess(palette: &Palette, [a, b]: [usize; 2]) -> Swap {
    let overlapping = |colour| palette.blocked(Relation::OVERLAP, colour);
    // The widest register around one colour that is clear of the other.
    let top = |own, other| {
        let clear = overlapping(own).members().filter(|&near| !overlapping(near).has(other));
        clear.max_by_key(|&near| overlapping(near).size()).unwrap_or(own)
    };
    let side = |own, other| {
        let mut side = overlapping(own).to_vec();
        side.remove_all(overlapping(other));
        let mut side: Vec<_> = side.members().collect();
        side.sort_by_key(|&colour| overlapping(colour).size());
        side
    };
    let (top_a, top_b) = (top(a, b), top(b, a));
    side(top_a, top_b).into_iter().zip(side(top_b, top_a)).map(<[usize; 2]>::from).collect()
}

fn keeps_relations(palette: &Palette, swap: &Swap) -> bool {
    let both_ways = || swap.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
    let images: FxHashMap<_, _> = both_ways().collect();
    let image = |colour| images.get(&colour).copied().unwrap_or(colour);
    palette.relations().all(|relation| {
        both_ways().all(|(from, to)| {
            let blocked = palette.blocked(relation, to);
            palette.blocked(relation, from).members().all(|colour| blocked.has(image(colour)))
        })
    })
}
