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
        let accepted = volumes.iter().copied().enumerate().filter(|&(_, volume)| volume != 0);
        let (score, flows) = (problem.score(volumes), problem.flows(volumes));
        Self::of_accepted(auction, problem, &accepted.collect::<Vec<_>>(), score, &flows)
    }

    /// From the position and the volume of each accepted model bid, and what those add up to.
    pub fn of_accepted(
        auction: &Auction,
        problem: &HourProblem,
        volumes: &[(usize, i64)],
        score: Score,
        flows: &[i64],
    ) -> Self {
        let (mut accepted, mut queue_of) =
            (Vec::with_capacity(volumes.len()), Vec::with_capacity(volumes.len()));
        let bid_at = |position: usize| problem.model_bids[position].bid;
        for parts in volumes.chunk_by(|a, b| bid_at(a.0) == bid_at(b.0)) {
            let bid = &problem.bids[bid_at(parts[0].0) as usize];
            let is_short = parts.iter().map(|(_, volume)| volume).sum::<i64>() < bid.volume;
            for &(position, volume) in parts {
                let model_bid = &problem.model_bids[position];
                accepted.push(Accepted {
                    rank: bid.rank as u32,
                    route: RouteId(model_bid.path),
                    model_price: Price(model_bid.price),
                    transit_rate: problem.transit_rates[model_bid.path as usize]
                        .unwrap_or_default(),
                    volume: Steps(volume),
                    is_short,
                });
                queue_of.push(
                    2 * problem.path_of(model_bid).market + usize::from(bid.side == Side::Buy),
                );
            }
        }
        let (mut queued, starts) = grouped(&accepted, &queue_of, 2 * problem.limits.len());
        let markets = auction.case.topology.markets().map(|direction| {
            let [start, middle, end] = [0, 1, 2].map(|at| starts[2 * direction.index() + at]);
            let (sells, buys) = queued[start..end].split_at_mut(middle - start);
            settle_market(direction, sells, buys)
        });
        let fullness =
            problem.stated_limits.iter().enumerate().map(|(direction, limit)| Fullness {
                capacity: flows[direction] - flows[direction ^ 1] >= limit.net,
                counterflow: limit.gross.is_some_and(|gross| flows[direction] >= gross),
            });
        Self {
            score,
            accepted,
            markets: markets.collect(),
            fullness: fullness.collect(),
            flows: flows.iter().copied().map(Steps).collect(),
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

/// The entries by group, each group in its former order, and where each group starts.
fn grouped(entries: &[Accepted], group_of: &[usize], groups: usize) -> (Vec<Accepted>, Vec<usize>) {
    let mut starts = vec![0; groups + 1];
    group_of.iter().for_each(|&group| starts[group] += 1);
    (0..groups).for_each(|group| starts[group + 1] += starts[group]);
    let mut all = entries.to_vec();
    for (entry, &group) in entries.iter().zip(group_of).rev() {
        starts[group] -= 1;
        all[starts[group]] = *entry;
    }
    (all, starts)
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
