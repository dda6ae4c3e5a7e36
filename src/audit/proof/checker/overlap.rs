//! What the price condition takes off a bound (§4.4).
//!
//! Every allocation has, in each market, a price with no sell above it and no buy below it. A bid
//! whose best model bid is on the wrong side of that price earns at most its next best.

use super::{Bound, Flaw, Node, add, earnings};
use crate::auction::case::Side;

/// A bid's best model bid, and what the bid loses without it.
struct Stake {
    market: usize,
    price: i64,
    side: Side,
    regret: i128,
}

impl Node<'_> {
    /// The sum over the markets of the least regret that any price brings about.
    pub(super) fn least_regret(&self, bound: &Bound) -> Result<i128, Flaw> {
        let mut stakes = Vec::new();
        for bid in 0..self.is_on.len() {
            stakes.extend(self.stake(bound, bid)?.filter(|stake| stake.regret > 0));
        }
        // At one price the sells come first, so the sweep passes the point where both may trade.
        stakes.sort_unstable_by_key(|stake| (stake.market, stake.price, stake.side));
        let mut total = 0;
        for stakes in stakes.chunk_by(|a, b| a.market == b.market) {
            let mut sells = stakes.iter().filter(|stake| stake.side == Side::Sell);
            let mut shut_out = sells.try_fold(0, |sum, sell| add(sum, sell.regret, 1))?;
            let mut least = shut_out;
            for stake in stakes {
                shut_out = add(shut_out, stake.regret, stake.side.sign().into())?;
                least = least.min(shut_out);
            }
            total = add(total, least, 1)?;
        }
        Ok(total)
    }

    fn stake(&self, bound: &Bound, bid: usize) -> Result<Option<Stake>, Flaw> {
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
        // A price that shuts out the best shuts out the bid's worse offers in that market too.
        let others = open().filter(|(_, other)| {
            other.route.market != best.route.market || other.value() > best.value()
        });
        let next = others.map(|(profit, _)| profit).max();
        let [with, without] =
            [Some(profit), next].map(|profit| earnings(own, self.is_on[bid], profit));
        let Some((with, without)) = with?.zip(without?) else { return Ok(None) };
        let (market, side) = (best.route.market.index(), best.route.side);
        Ok(Some(Stake { market, price: best.price, side, regret: add(with, without, -1)? }))
    }
}
