//! Proves by counting that values which are live at once cannot all have a register.
//!
//! Give each unit a price. If the cheapest registers of the values together cost more than all the
//! units, they cannot fit. Equal prices count bytes; but on x86-64, where only four registers hold
//! two bytes, other prices are needed. An auction finds them: each value bids up its cheapest
//! register, and then every price falls by one.

use super::Budget;
use crate::bits::Set;
use crate::problem::{Palette, Relation};

/// Whether nodes with these domains certainly cannot have colours that are clear of each other.
pub(crate) fn is_overfull(palette: &Palette, domains: &[&[u64]], budget: &mut Budget) -> bool {
    if domains.len() > palette.atoms().count || domains.iter().any(|domain| domain.has_no_members())
    {
        return true;
    }
    let mut domains = domains.to_vec();
    domains.sort_by_key(|&domain| (domain.size(), domain));
    let work = domains.iter().map(|domain| domain.size()).sum();
    budget.spend(work);
    if fit_at_once(palette, &domains) {
        return false;
    }

    let cheapest = |prices: &[usize], domain: &[u64]| {
        domain
            .members()
            .map(|colour| (palette.atoms().cost(prices, colour), colour))
            .min()
            .unwrap_or((0, 0))
    };
    let mut prices = vec![0; palette.atoms().count];
    for colour in domains.iter().flat_map(|domain| domain.members()) {
        palette.atoms()[colour].iter().for_each(|&atom| prices[atom] = 1);
    }
    for _ in 0..16 + domains.len() * 8 {
        let groups = domains.chunk_by(|a, b| a == b);
        let demand: usize = groups.map(|group| group.len() * cheapest(&prices, group[0]).0).sum();
        if demand > prices.iter().sum() {
            return true;
        }
        budget.spend(2 * work);
        if budget.is_spent() {
            break;
        }
        for domain in &domains {
            let (_, colour) = cheapest(&prices, domain);
            palette.atoms()[colour].iter().for_each(|&atom| prices[atom] += 1);
        }
        for price in &mut prices {
            *price = price.saturating_sub(1);
        }
    }
    false
}

/// Whether one pass finds room, which spares most sets the auction.
fn fit_at_once(palette: &Palette, domains: &[&[u64]]) -> bool {
    let overlapped = |colour| palette.blocked(Relation::OVERLAP, colour);
    let mut free = palette.all.clone();
    domains.iter().all(|domain| {
        let best = domain.common(&free).min_by_key(|&colour| overlapped(colour).common_size(&free));
        best.inspect(|&colour| free.remove_all(overlapped(colour))).is_some()
    })
}
