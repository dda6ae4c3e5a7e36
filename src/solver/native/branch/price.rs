//! Splits on a market's price, where a sell is accepted above a buy (§4.4).

use super::Split;
use crate::market::Side;
use crate::solver::native::lp::Lp;
use crate::solver::native::model::{Column, Model, Offer};

/// An accepted model bid that is priced past one on the other side.
struct Crossed {
    offer: Offer,
    /// A guess at the welfare lost if it is closed.
    stake: f64,
}

/// One split for each such market, weighted by what its two sides stand to lose.
pub fn splits(model: &Model, lp: &Lp, accepted: &[(Column, i64)]) -> Vec<(f64, Split)> {
    // By market and side: the worst accepted price, as a gain.
    let mut worst = vec![[i64::MAX / 2; 2]; model.markets.len()];
    for &(column, _) in accepted {
        let offer = model.offers[column as usize];
        let gain = &mut worst[offer.market as usize][offer.side as usize];
        *gain = (*gain).min(offer.side.sign() * offer.price);
    }
    if worst.iter().all(|[sell, buy]| sell + buy >= 0) {
        return Vec::new();
    }
    let mut crossed = Vec::with_capacity(64);
    for &(column, volume) in accepted {
        let offer = model.offers[column as usize];
        let gains = worst[offer.market as usize];
        if offer.side.sign() * offer.price + gains[1 - offer.side as usize] < 0 {
            // Even a bid with a free way out pushes others aside, the more so in a wide overlap.
            let pushing = -(gains[0] + gains[1]) as f64 / 8.0;
            crossed.push(Crossed {
                offer,
                stake: volume as f64 * (lp.regret(model, column) + pushing),
            });
        }
    }
    crossed.sort_unstable_by_key(|entry| (entry.offer.market, entry.offer.price));
    crossed.chunk_by(|a, b| a.offer.market == b.offer.market).map(threshold).collect()
}

/// The price with the greatest product of the stakes that each side closes. The entries go by
/// price, from a buy to a sell.
fn threshold(entries: &[Crossed]) -> (f64, Split) {
    let sells = entries.iter().filter(|entry| entry.offer.side == Side::Sell);
    let (mut sells_above, mut buys_below) = (sells.map(|sell| sell.stake).sum::<f64>(), 0.0);
    let mut best = (0.0, entries[0].offer.price);
    for [entry, next] in entries.array_windows() {
        match entry.offer.side {
            Side::Sell => sells_above -= entry.stake,
            Side::Buy => buys_below += entry.stake,
        }
        if entry.offer.price < next.offer.price && sells_above * buys_below > best.0 {
            best = (sells_above * buys_below, (entry.offer.price + next.offer.price).div_euclid(2));
        }
    }
    (best.0, Split::Price { market: entries[0].offer.market as usize, price: best.1 })
}
