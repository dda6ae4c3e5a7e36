//! Finds the rules that a relaxation violates, and the branchings that would enforce them.

mod block_sums;
mod branching;
mod gomory;
mod price;
mod price_pseudo_costs;

pub use block_sums::BlockSums;
pub use branching::{Branching, Candidate};
pub use price::PriceViolations;
pub use price_pseudo_costs::{Estimate, PricePseudoCosts};

use super::lp::{BidCost, Lp, Partial};
use super::model::Model;

/// Reduced-cost fixing: the bids that cannot change between accepted and rejected without losing
/// more than the node's gap to the incumbent, each with whether it is on.
pub fn fixable_bids(lp: &Lp, bid_costs: &[BidCost], gap: [i128; 4]) -> Vec<(u32, bool)> {
    let model = lp.model();
    // Turning on a divisible bid activates its second GUB row, which costs more than it saves.
    let wanted = bid_costs.iter().filter(|own| !own.is_accepted || model.is_indivisible(own.bid));
    let fixable = wanted.filter(|own| {
        let total = |cost: i64| i128::from(cost) * i128::from(model.gub(own.bid).minimum);
        let order = total(own.reduced_cost).cmp(&gap[0]);
        order.then_with(|| lp.bid_cost(own.bid).map(total).cmp(&gap)).is_gt()
    });
    fixable.map(|own| (own.bid, own.is_accepted)).collect()
}

/// The branching candidates, most promising first; none if the relaxation satisfies every rule.
/// With `bid_costs` all are listed, for strong branching; without, only the first matter.
pub fn candidates(
    lp: &Lp,
    violations: &PriceViolations,
    blocks: &mut BlockSums,
    bid_costs: Option<&[BidCost]>,
) -> Vec<Candidate> {
    let (model, wants_all) = (lp.model(), bid_costs.is_some());
    let mut candidates = heaviest_first(violations.candidates(), wants_all);
    if candidates.is_empty() || wants_all {
        let minimums = heaviest_first(below_minimum(model, lp), wants_all);
        let mut sums = Vec::new();
        for minimum in &minimums {
            if let Branching::Minimum { bid } = minimum.branching {
                blocks.add_branchings(lp, bid, bid_costs, &mut sums);
            }
        }
        candidates.splice(..0, sums.into_iter().map(Candidate::from));
        candidates.extend(minimums);
    }
    if candidates.is_empty() && lp.state().det() > 1 {
        candidates.extend(gomory::cuts(model, lp, wants_all).into_iter().map(Candidate::from));
    }
    candidates
}

fn heaviest_first(
    weighted: impl Iterator<Item = (f64, Candidate)>,
    wants_all: bool,
) -> Vec<Candidate> {
    let order = |a: &(f64, _), b: &(f64, _)| b.0.total_cmp(&a.0);
    if !wants_all {
        return weighted.min_by(order).into_iter().map(|(_, candidate)| candidate).collect();
    }
    let mut weighted: Vec<_> = weighted.collect();
    weighted.sort_by(order);
    weighted.into_iter().map(|(_, candidate)| candidate).collect()
}

/// The bids accepted below their minimum (§4.2). The weight is the product of the distances to 0
/// and to the minimum, over the dual steepest-edge weight.
fn below_minimum(model: &Model, lp: &Lp) -> impl Iterator<Item = (f64, Candidate)> {
    let det = lp.state().det();
    lp.partial_bids().filter_map(move |Partial { bid, total, position }| {
        let shortfall = model.gub(bid).minimum * det - total;
        (shortfall > 0).then(|| {
            let weight = shortfall as f64 * total as f64 / lp.edge_weight(position);
            let distances = [total, shortfall].map(|scaled| (scaled as f64 / det as f64).sqrt());
            (weight, Candidate { branching: Branching::Minimum { bid }, distances })
        })
    })
}
