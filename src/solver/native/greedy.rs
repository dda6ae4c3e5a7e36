//! A greedy feasible allocation, for a search that was stopped before it found a better one.

use std::collections::BinaryHeap;

use super::model::{MeritEntry, MeritOrders, Model, ModelBidIndex};
use crate::solver::problem::Side;

struct Matching<'a> {
    model: &'a Model<'a>,
    volumes: Vec<i64>,
    /// By bid.
    totals: Vec<i64>,
    /// By direction.
    flows: Vec<i64>,
}

/// Repeatedly matches the best sell and buy of any market. Their prices only draw closer, so the
/// price condition holds.
pub fn allocation(model: &Model) -> Vec<i64> {
    let problem = model.problem;
    let mut matching = Matching {
        model,
        volumes: vec![0; problem.model_bids.len()],
        totals: vec![0; problem.bids.len()],
        flows: vec![0; problem.limits.len()],
    };
    let queue = |market, side| model.merit_orders.get(MeritOrders::of(market, side));
    let mut markets: Vec<_> = (0..problem.limits.len())
        .map(|market| [queue(market, Side::Sell), queue(market, Side::Buy)])
        .collect();
    let heads = |market: usize, [sells, buys]: &[&[MeritEntry]; 2]| {
        let pair = [sells.first()?, buys.first()?].map(|entry| model.column(entry.column()));
        Some((pair[0].welfare + pair[1].welfare, market, pair.map(|column| column.model_bid)))
    };
    let mut best: BinaryHeap<_> =
        markets.iter().enumerate().filter_map(|(market, queues)| heads(market, queues)).collect();
    while let Some((0.., market, pair)) = best.pop() {
        markets[market][matching.trade(pair)].split_off_first();
        best.extend(heads(market, &markets[market]));
    }
    matching.volumes
}

impl<'a> Matching<'a> {
    /// Trades as much as the pair can, and returns the side whose bid is to be dropped.
    fn trade(&mut self, pair: [ModelBidIndex; 2]) -> usize {
        let most = pair.map(|model_bid| self.max_volume(model_bid));
        let need = pair.map(|model_bid| {
            let bid = self.bid_of(model_bid);
            (self.model.bid(bid).minimum - self.totals[bid as usize]).max(1)
        });
        // A direction that is on both routes carries the volume twice.
        let [sell, buy] = pair.map(|model_bid| self.loaded(model_bid));
        let shared = sell.iter().filter(|direction| buy.contains(direction));
        let volume = shared.fold(most[0].min(most[1]), |most, &d| most.min(self.spare(d) / 2));
        if volume < need[0].max(need[1]) {
            let too_small = (0..2).find(|&side| most[side] < need[side]);
            return too_small.unwrap_or(usize::from(need[1] > need[0]));
        }
        for model_bid in pair {
            self.volumes[model_bid as usize] += volume;
            let bid = self.bid_of(model_bid);
            self.totals[bid as usize] += volume;
            self.loaded(model_bid).iter().for_each(|&direction| self.flows[direction] += volume);
        }
        usize::from(most[1] < most[0])
    }

    fn max_volume(&self, model_bid: ModelBidIndex) -> i64 {
        let bid = self.bid_of(model_bid);
        let left = self.model.bid(bid).volume - self.totals[bid as usize];
        self.loaded(model_bid).iter().fold(left, |most, &direction| most.min(self.spare(direction)))
    }

    fn bid_of(&self, model_bid: ModelBidIndex) -> u32 {
        self.model.problem.model_bids[model_bid as usize].bid
    }

    fn loaded(&self, model_bid: ModelBidIndex) -> &'a [usize] {
        &self.model.problem.path_of(&self.model.problem.model_bids[model_bid as usize]).loaded
    }

    /// The capacity left in a direction.
    fn spare(&self, direction: usize) -> i64 {
        let (limit, flow) = (self.model.problem.limits[direction], self.flows[direction]);
        let net = limit.net - flow + self.flows[direction ^ 1];
        limit.gross.map_or(net, |gross| net.min(gross - flow))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::auction::Auction;
    use crate::lab::generate::{FIRST_DATE, Family, Recipe};

    #[test]
    fn it_trades_and_keeps_every_constraint() {
        for (family, seed) in Family::EVERY.iter().flat_map(|&family| [(family, 1), (family, 2)]) {
            let auction =
                Auction::open(&Recipe::new(family, 120, seed).day(FIRST_DATE).unwrap()).unwrap();
            for hour in 0..24 {
                let problem = auction.problem(hour);
                let volumes = allocation(&Model::new(&problem));
                assert_eq!(problem.check(&volumes), Ok(()));
                // Two blocks match only if they are of one size.
                let is_all_blocks = problem.bids.iter().all(|bid| bid.minimum == bid.volume);
                assert!(problem.score(&volumes).welfare > 0 || is_all_blocks, "{family:?}");
            }
        }
    }
}
