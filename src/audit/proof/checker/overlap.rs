//! How much the price condition lowers a bound on welfare (§4.4).
//!
//! Every allocation has, in each market, a price with no sell above it and no buy below it. A bid
//! whose best model bid is on the wrong side of that price earns at most its next best.

use super::bound::{Bound, earnings};
use super::{Flaw, Node, add};
use crate::auction::case::Side;

/// A bid's best model bid, and what the bid loses without it.
struct BestOffer {
    market: usize,
    price: i64,
    side: Side,
    regret: i128,
}

impl Node<'_> {
    /// The sum over the markets of the least total regret at any market price.
    pub(super) fn least_regret(&self, bound: &Bound<1>) -> Result<i128, Flaw> {
        let mut offers = Vec::new();
        for bid in 0..self.totals.len() {
            offers.extend(self.best_offer(bound, bid)?.filter(|offer| offer.regret > 0));
        }
        // At one price the sells come first, so the sweep passes the point where both may trade.
        offers.sort_unstable_by_key(|offer| (offer.market, offer.price, offer.side));
        let mut total = 0;
        for offers in offers.chunk_by(|a, b| a.market == b.market) {
            let mut sells = offers.iter().filter(|offer| offer.side == Side::Sell);
            let mut excluded = sells.try_fold(0, |sum, sell| add(sum, sell.regret, 1))?;
            let mut least = excluded;
            for offer in offers {
                excluded = add(excluded, offer.regret, offer.side.sign().into())?;
                least = least.min(excluded);
            }
            total = add(total, least, 1)?;
        }
        Ok(total)
    }

    fn best_offer(&self, bound: &Bound<1>, bid: usize) -> Result<Option<BestOffer>, Flaw> {
        let own = &self.hour.bids[bid];
        let open = || {
            own.model_bids
                .clone()
                .filter_map(|at| Some((bound.by_model_bid[at]?, &self.hour.model_bids[at])))
        };
        let Some((profit, best)) = open().max_by_key(|&(profit, offer)| (profit, offer.value()))
        else {
            return Ok(None);
        };
        // A price that excludes the best also excludes the bid's worse offers in that market.
        let others = open().filter(|(_, other)| {
            other.route.market != best.route.market || other.value() > best.value()
        });
        let next = others.map(|(profit, _)| profit).max();
        let [with, without] = [Some(profit), next].map(|profit| earnings(self.totals[bid], profit));
        let Some(([with], [without])) = with?.zip(without?) else { return Ok(None) };
        let (market, side) = (best.route.market.index(), best.route.side);
        Ok(Some(BestOffer { market, price: best.price, side, regret: add(with, without, -1)? }))
    }
}
