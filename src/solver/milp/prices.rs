//! The rule that no sell trades above a buy (§4.4), as ordered binaries.

use std::collections::BTreeMap;

use super::program::{Program, Variable, ones};
use crate::solver::problem::Side;

/// A model bid in its market.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub column: usize,
    pub side: Side,
    pub price: i64,
    pub bid: u32,
    /// The most that its bid can trade in this market.
    pub most: i64,
}

/// Sorted by price, a market falls into bands of sells followed by buys. The price lies in one
/// band: the sells up to it may trade, and the buys from it on.
pub fn add_price_rule(program: &mut Program, market: usize, offers: &mut [Offer]) {
    offers.sort_by_key(|offer| (offer.price, offer.side));
    let bands: Vec<_> =
        offers.chunk_by(|a, b| !(a.side == Side::Buy && b.side == Side::Sell)).collect();
    let at_least: Vec<_> = (bands[1..].iter())
        .map(|band| program.column(Variable::AtLeast { market, price: band[0].price }, 1))
        .collect();
    for pair in at_least.windows(2) {
        program.at_most("order", [(pair[1], 1), (pair[0], -1)], 0);
    }
    shut(program, Side::Sell, bands[1..].iter().copied().zip(at_least.iter().copied()).rev());
    shut(program, Side::Buy, bands.iter().copied().zip(at_least));
}

/// Walks one side from its worst price on. A band's binary shuts each of its bids on all the
/// routes passed so far, since they share one volume: that is tighter than a row for each route.
fn shut<'a>(program: &mut Program, side: Side, bands: impl Iterator<Item = (&'a [Offer], usize)>) {
    let mut passed: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (band, at_least) in bands {
        let mut bids = BTreeMap::new();
        for offer in band.iter().filter(|offer| offer.side == side) {
            passed.entry(offer.bid).or_default().push(offer.column);
            bids.insert(offer.bid, offer.most);
        }
        for (bid, most) in bids {
            let most = program.reach(&passed[&bid]).min(most);
            let (factor, limit) = if side == Side::Sell { (-most, 0) } else { (most, most) };
            program.at_most("price", ones(&passed[&bid]).chain([(at_least, factor)]), limit);
        }
    }
}
