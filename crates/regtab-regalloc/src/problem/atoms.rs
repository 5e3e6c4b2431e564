//! The *atoms* of a palette: some of its units, enough that two colours overlap if they share one.

use std::ops::Index;

use regtab_core::UnitId;
use regtab_index::Lists;

use super::palette::{Palette, distinct};
use crate::bits::Set;

/// Indexed by colour.
#[derive(Clone)]
pub(crate) struct Atoms {
    of_colours: Lists<usize>,
    pub(crate) count: usize,
    /// Ways to price them: each makes all members of some class cost the same.
    pub(crate) price_lists: Vec<Vec<usize>>,
}

impl Atoms {
    /// Leaves out each unit that no colour holds without some one other unit. `units` are those of
    /// each colour.
    pub(super) fn new(palette: &Palette, units: &Lists<UnitId>) -> Self {
        let (mut pairs, mut count) = (Vec::new(), 0);
        for unit in distinct(units.iter().flatten().copied()) {
            let holders = palette.holders(unit);
            let Some(first) = holders.members().next() else { continue };
            let outdoes = |&other: &UnitId| {
                holders.is_within(palette.holders(other))
                    && (other < unit || holders != palette.holders(other))
            };
            if !units[first].iter().any(outdoes) {
                pairs.extend(holders.members().map(|colour| (colour, count)));
                count += 1;
            }
        }
        let of_colours = Lists::grouped(palette.len(), pairs.iter().copied());
        let atoms = Self { of_colours, count, price_lists: vec![] };
        let price_lists = distinct(palette.classes().map(|(_, own)| atoms.even_prices(&own.order)));
        Self { price_lists, ..atoms }
    }

    /// What those of a colour cost together.
    #[inline]
    pub(crate) fn cost(&self, prices: &[usize], colour: usize) -> usize {
        self[colour].iter().map(|&atom| prices[atom]).sum()
    }

    /// On x86-64 with bytes in use, `GR64` prices `al` and `ah` at 1 and `sil` at 2.
    fn even_prices(&self, class: &[usize]) -> Vec<usize> {
        let members = class.iter().map(|&colour| &self[colour]);
        let most = members.clone().map(<[_]>::len).max().unwrap_or(0);
        let mut prices = vec![0; self.count];
        for atoms in members {
            for &atom in atoms {
                prices[atom] = most / atoms.len();
            }
        }
        prices
    }
}

impl Index<usize> for Atoms {
    type Output = [usize];

    #[inline]
    fn index(&self, colour: usize) -> &[usize] {
        &self.of_colours[colour]
    }
}
