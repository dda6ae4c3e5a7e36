//! All that follows from one hour's volumes: prices, deals and flows.

use std::cmp::Reverse;

use crate::auction::case::{Direction, Side};
use crate::auction::deals::{Accepted, Pairing, Trade, pair};
use crate::auction::pricing::{Margin, PriceRule, market_price};
use crate::auction::routing::RouteId;
use crate::auction::{Auction, HourProblem};
use crate::base::units::{Exact, Price, Steps};
use crate::solver::problem::Score;

#[derive(Clone, Debug)]
pub struct SettledMarket {
    pub direction: Direction,
    pub rule: PriceRule,
    /// In thousandths.
    pub price: Option<Exact>,
    pub volume: Steps,
    pub deals: Vec<Pairing>,
}

/// Which of a direction's limits leave no room for one more step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fullness {
    pub capacity: bool,
    pub counterflow: bool,
}

#[derive(Clone, Debug)]
pub struct Settlement {
    pub score: Score,
    /// In the order of criterion 5.
    pub accepted: Vec<Accepted>,
    /// Every market, traded or not, in the order of the result tables.
    pub markets: Vec<SettledMarket>,
    /// By direction.
    pub flows: Vec<Steps>,
    /// By direction. One with no capacity is full even with no flow.
    pub fullness: Vec<Fullness>,
}

impl Settlement {
    /// The volumes must have passed `Problem::check`.
    pub fn new(auction: &Auction, problem: &HourProblem, volumes: &[i64]) -> Self {
        let mut accepted =
            Vec::with_capacity(volumes.iter().filter(|&&volume| volume != 0).count());
        let mut queues = vec![(Vec::new(), Vec::new()); problem.limits.len()];
        for (model_bid, volume) in problem.accepted(volumes) {
            let bid = problem.bid_of(model_bid);
            let entry = Accepted {
                rank: bid.rank as u32,
                route: RouteId(model_bid.path),
                model_price: Price(model_bid.price),
                transit_rate: problem.transit_rates[model_bid.path as usize].unwrap_or_default(),
                volume: Steps(volume),
                is_short: volumes[bid.model_bids.clone()].iter().sum::<i64>() < bid.volume,
            };
            accepted.push(entry);
            let (sells, buys) = &mut queues[problem.path_of(model_bid).market];
            if bid.side == Side::Sell { sells } else { buys }.push(entry);
        }
        let markets = auction.case.topology.markets().map(|direction| {
            let (sells, buys) = &mut queues[direction.index()];
            settle_market(direction, sells, buys)
        });
        let flows = problem.flows(volumes);
        let fullness =
            problem.stated_limits.iter().enumerate().map(|(direction, limit)| Fullness {
                capacity: flows[direction] - flows[direction ^ 1] >= limit.net,
                counterflow: limit.gross.is_some_and(|gross| flows[direction] >= gross),
            });
        Self {
            score: problem.score(volumes),
            accepted,
            markets: markets.collect(),
            fullness: fullness.collect(),
            flows: flows.into_iter().map(Steps).collect(),
        }
    }

    /// The deals, market by market. `hour` is the index of this settlement's hour.
    pub fn trades(&self, hour: usize) -> impl Iterator<Item = Trade<'_>> {
        self.markets.iter().flat_map(move |SettledMarket { direction, price, deals, .. }| {
            let trade =
                move |deal| Some(Trade { hour, market: *direction, price: (*price)?, deal });
            deals.iter().filter_map(trade)
        })
    }

    /// The first criterion that tells it from another of its hour, and whether it wins under that.
    pub fn first_difference(&self, other: &Self) -> Option<(usize, bool)> {
        let [own, others] = [self, other].map(|settlement| {
            let accepted = settlement.accepted.iter();
            let order = accepted.map(|own| (Reverse((own.rank, own.route.0)), own.volume));
            (settlement.score.merit(), order.collect::<Vec<_>>())
        });
        (own != others).then(|| (self.score.first_difference(other.score), own > others))
    }

    pub fn net_flow(&self, direction: Direction) -> Steps {
        self.flows[direction.index()] - self.flows[direction.opposite().index()]
    }

    /// Whether the direction carries energy and can carry no more.
    pub fn is_congested(&self, direction: Direction) -> bool {
        let full = self.fullness[direction.index()];
        self.flows[direction.index()] > Steps(0) && (full.capacity || full.counterflow)
    }

    pub fn market(&self, direction: Direction) -> Option<&SettledMarket> {
        let index =
            self.markets.binary_search_by_key(&direction, |market| market.direction).ok()?;
        Some(&self.markets[index])
    }
}

fn settle_market(
    direction: Direction,
    sells: &mut [Accepted],
    buys: &mut [Accepted],
) -> SettledMarket {
    // The sorts are stable, so equal prices stay in order of rank and route.
    sells.sort_by_key(|sell| sell.model_price);
    buys.sort_by_key(|buy| Reverse(buy.model_price));
    let margin = |queue: &[Accepted]| {
        let price = queue.last()?.model_price;
        Some(Margin { price, is_short: queue.iter().any(|entry| entry.is_short) })
    };
    let priced = margin(sells).zip(margin(buys)).map(|(sells, buys)| market_price(sells, buys));
    SettledMarket {
        direction,
        rule: priced.map_or(PriceRule::NoTrade, |(rule, _)| rule),
        price: priced.map(|(_, price)| price),
        volume: buys.iter().map(|buy| buy.volume).sum(),
        deals: pair(sells, buys),
    }
}
