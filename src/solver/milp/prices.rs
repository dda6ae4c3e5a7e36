//! The rule that no sell trades above a buy (§4.4), as ordered binaries.

use std::collections::BTreeMap;

use super::program::{Level, Program, Variable, ones};
use crate::market::Side;

/// A model bid in its market.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub column: usize,
    pub side: Side,
    pub price: i64,
    pub bid: u32,
    pub bid_volume: i64,
}

/// Sorted by price, a market falls into bands of sells followed by buys. The price lies in one
/// band: the sells up to it may trade, and the buys from it on.
pub fn add_price_rule(program: &mut Program, market: usize, sold: usize, offers: &mut [Offer]) {
    offers.sort_by_key(|offer| (offer.price, offer.side));
    let bands: Vec<_> =
        offers.chunk_by(|a, b| !(a.side == Side::Buy && b.side == Side::Sell)).collect();
    let levels: Vec<_> =
        bands[1..].iter().map(|band| Level { market, price: band[0].price }).collect();
    let at_least: Vec<_> =
        levels.iter().map(|&level| program.column(Variable::AtLeast(level), 1)).collect();
    for pair in at_least.windows(2) {
        program.at_most("order", [(pair[1], 1), (pair[0], -1)], 0);
    }
    let cap = program.columns[sold].upper;
    let (mut sells, mut buys) = (Gate::new(Side::Sell, cap), Gate::new(Side::Buy, cap));
    for (index, &level) in levels.iter().enumerate().rev() {
        sells.pass(program, bands[index + 1], at_least[index], Variable::SoldFrom(level));
    }
    for (index, &level) in levels.iter().enumerate() {
        buys.pass(program, bands[index], at_least[index], Variable::BoughtBelow(level));
    }
}

/// Walks one side of a market from its worst price on, and shuts what it has passed.
struct Gate {
    side: Side,
    cap: i64,
    by_bid: BTreeMap<u32, Vec<usize>>,
    total: Option<usize>,
}

impl Gate {
    fn new(side: Side, cap: i64) -> Self {
        Self { side, cap, by_bid: BTreeMap::new(), total: None }
    }

    /// Adds a band, and a row for each of its bids and one for all that has been passed.
    fn pass(&mut self, program: &mut Program, band: &[Offer], at_least: usize, total: Variable) {
        let mut bid_volumes = BTreeMap::new();
        let mut parts = Vec::from_iter(self.total);
        for offer in band.iter().filter(|offer| offer.side == self.side) {
            self.by_bid.entry(offer.bid).or_default().push(offer.column);
            bid_volumes.insert(offer.bid, offer.bid_volume);
            parts.push(offer.column);
        }
        for (bid, volume) in bid_volumes {
            self.shut(program, &self.by_bid[&bid], volume, at_least);
        }
        let total = program.sum(total, &parts, self.cap);
        self.shut(program, &[total], self.cap, at_least);
        self.total = Some(total);
    }

    fn shut(&self, program: &mut Program, columns: &[usize], most: i64, at_least: usize) {
        let most = program.reach(columns).min(most).min(self.cap);
        let (factor, limit) = if self.side == Side::Sell { (-most, 0) } else { (most, most) };
        program.at_most("price", ones(columns).chain([(at_least, factor)]), limit);
    }
}
