//! A lawful allocation with no search, for an hour that was cut short before it found a better one.

use std::collections::BinaryHeap;

use super::ladders::{Ladders, Rung};
use super::model::{Column, Model};
use crate::solver::problem::Side;

struct Matching<'a> {
    model: &'a Model<'a>,
    volumes: Vec<i64>,
    /// By bid.
    totals: Vec<i64>,
    /// By direction.
    flows: Vec<i64>,
}

/// Matches the best sell and buy of any market, again and again. Prices only draw closer, so the
/// price condition holds.
pub fn allocation(model: &Model) -> Vec<i64> {
    let problem = model.problem;
    let mut matching = Matching {
        model,
        volumes: vec![0; problem.model_bids.len()],
        totals: vec![0; problem.bids.len()],
        flows: vec![0; problem.limits.len()],
    };
    let queue = |market, side| model.ladders.get(Ladders::of(market, side));
    let mut markets: Vec<_> = (0..problem.limits.len())
        .map(|market| [queue(market, Side::Sell), queue(market, Side::Buy)])
        .collect();
    let heads = |market: usize, [sells, buys]: &[&[Rung]; 2]| {
        let pair = [sells.first()?, buys.first()?].map(|rung| model.slot(rung.slot()));
        Some((pair[0].welfare + pair[1].welfare, market, pair.map(|slot| slot.column)))
    };
    let mut best: BinaryHeap<_> =
        markets.iter().enumerate().filter_map(|(market, queues)| heads(market, queues)).collect();
    while let Some((0.., market, pair)) = best.pop() {
        markets[market][matching.trade(pair)].split_off_first();
        best.extend(heads(market, &markets[market]));
    }
    matching.volumes
}

impl Matching<'_> {
    /// Trades what the pair can, and gives the side that is to make way.
    fn trade(&mut self, pair: [Column; 2]) -> usize {
        let most = pair.map(|column| self.most(column));
        let need = pair.map(|column| {
            let bid = self.bid_of(column);
            (self.model.bid(bid).minimum - self.totals[bid as usize]).max(1)
        });
        // A direction that is on both routes carries the volume twice.
        let shared = self
            .loaded(pair[0])
            .iter()
            .filter(|direction| self.loaded(pair[1]).contains(direction));
        let volume = shared
            .fold(most[0].min(most[1]), |volume, &direction| volume.min(self.room(direction) / 2));
        if volume < need[0].max(need[1]) {
            return (0..2)
                .find(|&side| most[side] < need[side])
                .unwrap_or(usize::from(need[1] > need[0]));
        }
        for column in pair {
            self.volumes[column as usize] += volume;
            let bid = self.bid_of(column);
            self.totals[bid as usize] += volume;
            let path = self.model.problem.path_of(&self.model.problem.model_bids[column as usize]);
            path.loaded.iter().for_each(|&direction| self.flows[direction] += volume);
        }
        usize::from(most[1] < most[0])
    }

    fn most(&self, column: Column) -> i64 {
        let bid = self.bid_of(column);
        let left = self.model.bid(bid).volume - self.totals[bid as usize];
        self.loaded(column).iter().fold(left, |most, &direction| most.min(self.room(direction)))
    }

    fn bid_of(&self, column: Column) -> u32 {
        self.model.problem.model_bids[column as usize].bid
    }

    fn loaded(&self, column: Column) -> &[usize] {
        &self.model.problem.path_of(&self.model.problem.model_bids[column as usize]).loaded
    }

    fn room(&self, direction: usize) -> i64 {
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
        for (family, seed) in Family::ALL.iter().flat_map(|&family| [(family, 1), (family, 2)]) {
            let auction =
                Auction::open(&Recipe::new(family, 120, seed).day(FIRST_DATE).unwrap()).unwrap();
            for hour in 0..24 {
                let problem = auction.problem(hour);
                let volumes = allocation(&Model::new(&problem));
                assert_eq!(problem.check(&volumes), Ok(()));
                assert!(problem.score(&volumes).welfare > 0);
            }
        }
    }
}
