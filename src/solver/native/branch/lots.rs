//! Splits on sums of all-or-nothing lots.
//!
//! Where other lots can take the place of one that is cut, a split on that lot alone only moves
//! the cut. But lots of 10 to 50 together are a multiple of 10, so their sum can be split.

use super::Split;
use crate::solver::native::lp::{BidState, Lp};
use crate::solver::native::model::{Column, Model, gcd};

/// Adds the sums around a cut bid: the lots of its zone and side at its price, and with
/// `wants_all` also those at any price and those that the basis ties to it.
pub fn add_splits(
    model: &Model,
    lp: &Lp,
    accepted: &[(Column, i64)],
    cut: u32,
    wants_all: bool,
    splits: &mut Vec<Split>,
) {
    if !model.is_indivisible(cut) {
        return;
    }
    let prices = |bid: u32| model.columns_of(bid).map(|column| model.offers[column as usize].price);
    let shares_a_price = |bid: &u32| prices(*bid).any(|price| prices(cut).any(|own| own == price));
    let neighbours: Vec<u32> =
        free_lots(model, lp).filter(|&bid| model.home(bid) == model.home(cut)).collect();
    let equals: Vec<u32> = neighbours.iter().copied().filter(shares_a_price).collect();
    let mut sums = vec![round_ones(model, &equals, cut), whole(model, &equals)];
    if wants_all {
        sums.extend([whole(model, &neighbours), tied(model, lp, cut)]);
    }
    for Sum { lots, grain } in sums.into_iter().flatten() {
        // A fine grain moves the relaxation too little to be worth a row, unless the bound could
        // otherwise be held up by a crowd at one price.
        if grain * FINEST_GRAIN < model.bid(cut).volume && equals.len() < CROWD {
            continue;
        }
        let mut coefficients = vec![0; model.offers.len()];
        for (bid, coefficient) in lots {
            coefficients[model.bid(bid).model_bids.clone()].fill(coefficient);
        }
        let split = Split::of_sum(lp, accepted, &coefficients, grain);
        splits.extend(split.filter(|split| !splits.contains(split)));
    }
}

/// The most grains in the cut lot.
const FINEST_GRAIN: i64 = 32;
const CROWD: usize = 12;

/// Bids' totals with coefficients, each term a multiple of the grain.
struct Sum {
    lots: Vec<(u32, i64)>,
    grain: i64,
}

fn free_lots(model: &Model, lp: &Lp) -> impl Iterator<Item = u32> {
    let is_free_lot = |&bid: &u32| model.is_indivisible(bid) && lp.bid_state(bid) == BidState::Free;
    model.with_minimum.iter().copied().filter(is_free_lot)
}

fn whole(model: &Model, lots: &[u32]) -> Option<Sum> {
    let grain = lots.iter().fold(0, |grain, &bid| gcd(model.bid(bid).volume, grain));
    (lots.len() > 1).then(|| Sum { lots: lots.iter().map(|&bid| (bid, 1)).collect(), grain })
}

/// The lots on the coarsest grain that the cut lot shares with two in three, so that a few odd
/// sizes do not spoil it.
fn round_ones(model: &Model, lots: &[u32], cut: u32) -> Option<Sum> {
    let volume = |bid: u32| model.bid(bid).volume;
    let mut grains: Vec<i64> = lots.iter().map(|&bid| gcd(volume(bid), volume(cut))).collect();
    grains.sort_unstable();
    grains.dedup();
    let multiples = |grain: i64| lots.iter().copied().filter(move |&bid| volume(bid) % grain == 0);
    let grain =
        grains.into_iter().rev().find(|&grain| 3 * multiples(grain).count() >= 2 * lots.len())?;
    let round: Vec<u32> = multiples(grain).collect();
    whole(model, &round).filter(|_| round.len() < lots.len())
}

/// The cut lot with every lot whose change would change it, in that measure. The grain is that of
/// the lots that can change at no loss of welfare.
fn tied(model: &Model, lp: &Lp, cut: u32) -> Option<Sum> {
    let det = lp.det();
    let mut rates = Vec::new();
    lp.matrix().combine((0..).zip(lp.total_weights(model, cut)), &mut rates);
    let mut lots = vec![(cut, 1)];
    let (mut grain, mut has_twin) = (model.bid(cut).volume, false);
    for bid in free_lots(model, lp) {
        let Some((column, _, loss)) = lp.switch(model, bid) else { continue };
        let coefficient = (2 * rates[lp.matrix().kind(column)] + det).div_euclid(2 * det);
        if let Some(term) = coefficient.checked_mul(model.bid(bid).volume).filter(|&term| term != 0)
        {
            lots.push((bid, coefficient));
            if loss[0] == 0 {
                grain = gcd(grain, term);
                has_twin = true;
            }
        }
    }
    lots.retain(|&(bid, coefficient)| coefficient * model.bid(bid).volume % grain == 0);
    has_twin.then_some(Sum { lots, grain })
}
