//! Markets in which a sell is accepted above a buy (§4.4): what that must cost, and the splits on
//! their prices.

use super::Split;
use crate::market::Side;
use crate::solver::native::lp::Lp;
use crate::solver::native::model::{Column, Model, Offer};

/// An accepted model bid that is priced past one on the other side. Both figures are times the
/// determinant.
struct Crossed {
    offer: Offer,
    volume: i64,
    /// What each step loses at the present duals if it is closed.
    regret: i64,
}

/// By market, then by price; so each market's entries go from a buy to a sell.
pub struct Crossings(Vec<Crossed>);

impl Crossings {
    pub fn find(model: &Model, lp: &Lp, accepted: &[(Column, i64)]) -> Self {
        // By market and side: the worst accepted price, as a gain.
        let mut worst = vec![[i64::MAX / 2; 2]; model.markets.len()];
        for &(column, _) in accepted {
            let offer = model.offers[column as usize];
            let gain = &mut worst[offer.market as usize][offer.side as usize];
            *gain = (*gain).min(offer.side.sign() * offer.price);
        }
        let mut crossed = Vec::new();
        if worst.iter().any(|[sell, buy]| sell + buy < 0) {
            for &(column, volume) in accepted {
                let offer = model.offers[column as usize];
                if offer.side.sign() * offer.price
                    + worst[offer.market as usize][1 - offer.side as usize]
                    < 0
                {
                    crossed.push(Crossed { offer, volume, regret: lp.regret(model, column) });
                }
            }
            crossed.sort_unstable_by_key(|entry| (entry.offer.market, entry.offer.price));
        }
        Self(crossed)
    }

    fn markets(&self) -> impl Iterator<Item = &[Crossed]> {
        self.0.chunk_by(|a, b| a.offer.market == b.offer.market)
    }

    /// By how much the bound on welfare can be lowered, times the determinant: whatever price a
    /// market ends with, the sells above it and the buys below it lose their regret.
    pub fn penalty(&self, det: i64) -> i128 {
        let least_loss = |entries: &[Crossed]| {
            let loss = |entry: &Crossed| i128::from(entry.volume / det) * i128::from(entry.regret);
            let sells = entries.iter().filter(|entry| entry.offer.side == Side::Sell);
            let mut closed: i128 = sells.map(loss).sum();
            let mut least = closed;
            for level in entries.chunk_by(|a, b| a.offer.price == b.offer.price) {
                let of = |side| {
                    level.iter().filter(|entry| entry.offer.side == side).map(loss).sum::<i128>()
                };
                closed -= of(Side::Sell);
                least = least.min(closed);
                closed += of(Side::Buy);
            }
            least
        };
        self.markets().map(least_loss).sum()
    }

    /// One split for each market, weighted by what its two sides stand to lose.
    pub fn splits(&self, det: i64) -> Vec<(f64, Split)> {
        self.markets().map(|entries| threshold(entries, det)).collect()
    }
}

/// The price with the greatest product of the stakes that each side closes.
fn threshold(entries: &[Crossed], det: i64) -> (f64, Split) {
    // Even a bid with a free way out pushes others aside, the more so in a wide overlap.
    let overlap = entries[entries.len() - 1].offer.price - entries[0].offer.price;
    let pushing = overlap as f64 * det as f64 / 8.0;
    let stake = |entry: &Crossed| entry.volume as f64 * (entry.regret as f64 + pushing);
    let sells = entries.iter().filter(|entry| entry.offer.side == Side::Sell);
    let (mut sells_above, mut buys_below) = (sells.map(stake).sum::<f64>(), 0.0);
    let mut best = (0.0, entries[0].offer.price);
    for [entry, next] in entries.array_windows() {
        match entry.offer.side {
            Side::Sell => sells_above -= stake(entry),
            Side::Buy => buys_below += stake(entry),
        }
        if entry.offer.price < next.offer.price && sells_above * buys_below > best.0 {
            best = (sells_above * buys_below, (entry.offer.price + next.offer.price).div_euclid(2));
        }
    }
    (best.0, Split::Price { market: entries[0].offer.market as usize, price: best.1 })
}
