//! The reasons of `outcomes.csv`, derived again as defined in `docs/reference/reasons.md`.

mod openings;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::allocation::Allocation;
use super::model::{Bid, ModelBid, Route};
use crate::auction::case::{Direction, Side};

/// The reason's name, and the direction that was full.
pub type Reason = (&'static str, Option<Direction>);

const NO_ROUTE: Reason = ("no_route", None);

/// Which definitions apply. Stored results hold the reasons of the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edition {
    First,
    Current,
}

/// Of the reasons on a bid's routes, the first in this list is the bid's.
const PRECEDENCE: [&[&str]; 7] = [
    &["time_priority"],
    &["price_condition"],
    &["section_full", "counterflow_cap"],
    &["marginal"],
    &["counterparty_minimum"],
    &["total_welfare", "search_stopped"],
    &["outbid"],
];

/// A model bid whose bid has volume left.
#[derive(Clone, Copy)]
struct Unfilled<'a> {
    at: usize,
    bid: usize,
    route: &'a Route,
    value: i64,
    left: i64,
    /// The least that its bid can add: its minimum, or one step if it already trades.
    increase: i64,
    /// What its route can still carry.
    room: i64,
}

impl Unfilled<'_> {
    fn could_take(&self, other: &Self) -> bool {
        other.increase <= self.left.min(self.room)
    }

    fn is_able(&self) -> bool {
        self.could_take(self)
    }
}

pub struct Markets<'a> {
    allocation: &'a Allocation<'a>,
    is_optimal: bool,
    welfare: i128,
    /// In thousandths.
    prices: Vec<Option<i64>>,
    /// By market and side, best price first: each model bid's value and its index.
    offered: Vec<[Vec<(i64, usize)>; 2]>,
    /// In the same order.
    unfilled: Vec<[Vec<Unfilled<'a>>; 2]>,
    /// Those of them whose routes have room.
    unblocked: Vec<[Vec<Unfilled<'a>>; 2]>,
    /// By market, side and direction: the worst value of the accepted model bids that use it.
    worst_carried: FxHashMap<(Direction, Side, Direction), i64>,
    /// By route: the ranges of volumes that a bid could win there at the most generous price.
    winnable: RefCell<FxHashMap<usize, Vec<(i64, i64)>>>,
}

impl<'a> Markets<'a> {
    pub fn new(allocation: &'a Allocation<'a>, is_optimal: bool) -> Self {
        let hour = allocation.hour;
        let mut markets = Self {
            allocation,
            is_optimal,
            welfare: allocation.welfare(),
            prices: hour.day.case.topology.directions().map(|d| allocation.price(d).0).collect(),
            offered: vec![Default::default(); hour.capacities.len()],
            unfilled: vec![Default::default(); hour.capacities.len()],
            unblocked: vec![Default::default(); hour.capacities.len()],
            worst_carried: FxHashMap::default(),
            winnable: RefCell::default(),
        };
        let mut order: Vec<_> = hour.model_bids.iter().map(|m| -m.value()).zip(0..).collect();
        order.sort_unstable();
        for (_, at) in order {
            let own = markets.view(at);
            let (market, side) = (own.route.market.index(), own.route.side as usize);
            markets.offered[market][side].push((own.value, at));
            markets.unfilled[market][side].extend((own.left > 0).then_some(own));
            markets.unblocked[market][side].extend((own.left.min(own.room) > 0).then_some(own));
            for &direction in own.route.directions.iter().filter(|_| allocation.volumes[at] > 0) {
                markets
                    .worst_carried
                    .insert((own.route.market, own.route.side, direction), own.value);
            }
        }
        markets
    }

    pub fn reason(&self, index: usize, edition: Edition) -> Reason {
        let (bid, total) = (&self.allocation.hour.bids[index], self.allocation.totals[index]);
        if total >= bid.volume {
            return ("filled", None);
        }
        let place = |word| PRECEDENCE.iter().position(|words| words.contains(&word));
        let order = |word| (word == "no_counterparty", place(word).unwrap_or(usize::MAX));
        let as_bid = || bid.model_bids.clone().map(|at| self.view(at));
        let on_routes = as_bid().map(|own| self.reason_on_route(&own, edition));
        let mut reason = on_routes.min_by_key(|&(word, _)| order(word)).unwrap_or(NO_ROUTE);
        let is_repriced = edition == Edition::Current
            && reason.0.starts_with("price_too")
            && !as_bid().any(|own| self.could_win(&own));
        let routes =
            || as_bid().map(|own| if is_repriced { self.at_best_price(&own) } else { own });
        if is_repriced {
            let on_routes = routes().map(|own| self.reason_at_best_price(&own));
            let first = on_routes.min_by_key(|&(word, _)| (word != "outbid", order(word)));
            reason = first.unwrap_or(NO_ROUTE);
        }
        if place(reason.0).is_some()
            && total == 0
            && (1..bid.minimum).contains(&routes().map(|own| self.reach(&own)).sum())
            && (edition == Edition::First || routes().any(|own| self.has_open_way(&own)))
        {
            return ("minimum_not_reachable", None);
        }
        reason
    }

    /// Two bids, by id, that could trade more with every rule kept. An optimal hour has none.
    pub fn pair_that_could_trade(&self) -> Option<[String; 2]> {
        let mut sells = self.unfilled.iter().flat_map(|[sells, _]| sells).filter(|s| s.is_able());
        let (sell, buy) = sells.find_map(|sell| {
            // A direction that both load would need room for the volume twice.
            let is_apart = |buy: &Unfilled| {
                !buy.route.loaded().iter().any(|d| sell.route.directions.contains(d))
            };
            let mut buys = self.matches(sell);
            Some((sell, buys.find(|buy| !self.would_cross(sell, buy) && is_apart(buy))?))
        })?;
        Some([sell, buy].map(|own| self.allocation.hour.bids[own.bid].submitted.id.clone()))
    }

    fn reason_on_route(&self, own: &Unfilled, edition: Edition) -> Reason {
        let Some(&(best_opposite, _)) = other_side(&self.offered, own.route).first() else {
            return ("no_counterparty", None);
        };
        let price = self.prices[own.route.market.index()];
        if price.is_some()
            && own.is_able()
            && self.matches(own).any(|partner| self.would_cross(own, partner))
        {
            return ("price_condition", None);
        }
        let own_price = 10 * self.allocation.hour.model_bids[own.at].price;
        match (own.route.side, price.unwrap_or(-10 * own.route.side.sign() * best_opposite)) {
            (Side::Sell, price) if own_price > price => return ("price_too_high", None),
            (Side::Buy, price) if own_price < price => return ("price_too_low", None),
            _ => {}
        }
        let (equal, worse) = self.rivals(own);
        if equal.iter().any(|&rival| self.could_replace(own, &self.view(rival), edition)) {
            return ("time_priority", None);
        }
        let is_marginal = price == Some(own_price) && self.allocation.volumes[own.at] > 0;
        let has_partner = !compatible(&self.unfilled, own).is_empty();
        if is_marginal && !has_partner {
            return ("marginal", None);
        }
        if let Some(full) = self.full_in_the_way(own, edition) {
            return full;
        }
        let is_outbid = !has_partner
            && equal.is_empty()
            && worse.is_empty()
            && (edition == Edition::First || price.is_some() && self.could_trade_alone(own));
        match (is_marginal, is_outbid) {
            (true, _) => ("marginal", None),
            (_, true) => ("outbid", None),
            _ => self.last_reason(own, edition),
        }
    }

    fn reason_at_best_price(&self, own: &Unfilled) -> Reason {
        if self.meeting(own.route, own.value).next().is_none() {
            ("no_counterparty", None)
        } else if self.prices[own.route.market.index()].is_some() && self.could_trade_alone(own) {
            ("outbid", None)
        } else {
            let full = self.full_in_the_way(own, Edition::Current);
            full.unwrap_or_else(|| self.last_reason(own, Edition::Current))
        }
    }

    fn full_in_the_way(&self, own: &Unfilled, edition: Edition) -> Option<Reason> {
        let (partners, has_worse) =
            (compatible(&self.unfilled, own), !self.rivals(own).1.is_empty());
        let could_use_room = edition == Edition::First || has_worse || !partners.is_empty();
        let is_in_the_way = |full| {
            let worst = self.worst_carried.get(&(own.route.market, own.route.side, full));
            worst.is_none_or(|&worst| worst >= own.value)
                && (could_use_room || self.limit(full) == 0)
        };
        let own_route = self.full_on(own.route).find(|(_, full)| full.is_some_and(is_in_the_way));
        let are_blocked = !has_worse && compatible(&self.unblocked, own).is_empty();
        own_route.or_else(|| self.full_on(partners.first().filter(|_| are_blocked)?.route).next())
    }

    fn last_reason(&self, own: &Unfilled, edition: Edition) -> Reason {
        let unblocked = compatible(&self.unblocked, own);
        let is_too_large = |partner: &Unfilled| !(partner.is_able() && own.could_take(partner));
        let would_fit = || own.is_able() && unblocked.iter().any(|p| p.could_take(own));
        let are_too_large = !compatible(&self.unfilled, own).is_empty()
            && self.rivals(own).1.is_empty()
            && unblocked.iter().all(is_too_large)
            && (edition == Edition::First || would_fit());
        match (are_too_large, self.is_optimal) {
            (true, _) => ("counterparty_minimum", None),
            (_, true) => ("total_welfare", None),
            (_, false) => ("search_stopped", None),
        }
    }

    /// What it could get with its route to itself. The count stops at its bid's minimum.
    fn reach(&self, own: &Unfilled) -> i64 {
        let alone = |&d: &Direction| self.room(d).saturating_add(self.allocation.flows[d.index()]);
        let width = own.route.directions.iter().map(alone).min().unwrap_or(0).min(own.increase);
        let mut met = 0;
        for other in self.meeting(own.route, own.value) {
            if met >= width {
                break;
            }
            met += self.allocation.hour.bids[other.bid].volume;
        }
        met.min(width)
    }

    fn could_replace(&self, own: &Unfilled, rival: &Unfilled, edition: Edition) -> bool {
        let total = self.allocation.totals[rival.bid];
        let may_keep_the_rest =
            total - own.increase >= self.allocation.hour.bids[rival.bid].minimum;
        let moved = if may_keep_the_rest { own.increase } else { total };
        let mut new_directions =
            own.route.directions.iter().filter(|d| !rival.route.directions.contains(d));
        rival.bid < own.bid
            && own.increase <= moved
            && moved <= own.left.min(self.allocation.volumes[rival.at])
            && new_directions.all(|&direction| self.room(direction) >= moved)
            && (edition == Edition::First || moved <= self.movable(rival.route, own.route))
    }

    /// The model bids on the other side of a route's market that meet this value, best first.
    fn meeting(&self, route: &Route, value: i64) -> impl Iterator<Item = &ModelBid<'a>> {
        let others = other_side(&self.offered, route).iter();
        let model_bids = &self.allocation.hour.model_bids;
        others.take_while(move |other| other.0 + value >= 0).map(|other| &model_bids[other.1])
    }

    /// Whether accepting the two would put a sell above a buy in their market.
    fn would_cross(&self, own: &Unfilled, partner: &Unfilled) -> bool {
        let (sell, buy) =
            if own.route.side == Side::Sell { (own, partner) } else { (partner, own) };
        let (sell, buy) = (-sell.value, buy.value);
        let (highest, lowest) = self.allocation.margins(own.route.market).unwrap_or((sell, buy));
        highest.max(sell) > lowest.min(buy)
    }

    /// The partners with which some volume suits both bids and both routes.
    fn matches(&self, own: &Unfilled<'_>) -> impl Iterator<Item = &Unfilled<'a>> {
        let suits = move |p: &&Unfilled| p.is_able() && own.could_take(p) && p.could_take(own);
        compatible(&self.unblocked, own).iter().filter(suits)
    }

    /// The accepted model bids of its market and side: those at its price, and those at a worse.
    fn rivals(&self, own: &Unfilled) -> (&[usize], &[usize]) {
        let value = |at: usize| self.allocation.hour.model_bids[at].value();
        let queue = &self.allocation.queues[own.route.market.index()][own.route.side as usize];
        let no_better = &queue[queue.partition_point(|&at| value(at) > own.value)..];
        no_better.split_at(no_better.partition_point(|&at| value(at) == own.value))
    }

    fn full_on(&self, route: &Route) -> impl Iterator<Item = Reason> {
        route.directions.iter().filter(|&&d| self.room(d) <= 0).map(|&full| {
            let capacity = self.allocation.hour.capacities[full.index()];
            let is_capacity = self.allocation.net_flow(full) >= capacity;
            (if is_capacity { "section_full" } else { "counterflow_cap" }, Some(full))
        })
    }

    fn room(&self, direction: Direction) -> i64 {
        let (allocation, at) = (self.allocation, direction.index());
        let by_cap =
            allocation.hour.counterflow_caps[at].unwrap_or(i64::MAX) - allocation.flows[at];
        allocation.hour.capacities[at].saturating_sub(allocation.net_flow(direction)).min(by_cap)
    }

    fn view(&self, at: usize) -> Unfilled<'a> {
        let model_bid = &self.allocation.hour.model_bids[at];
        let (bid, route) = (model_bid.bid, model_bid.route);
        let (Bid { minimum, volume, .. }, total) =
            (&self.allocation.hour.bids[bid], self.allocation.totals[bid]);
        let room = route.directions.iter().map(|&d| self.room(d)).min().unwrap_or(0);
        let increase = if total > 0 { 1 } else { *minimum };
        Unfilled { at, bid, route, value: model_bid.value(), left: volume - total, increase, room }
    }
}

/// The list of the other side of a route's market.
fn other_side<'l, T>(lists: &'l [[Vec<T>; 2]], route: &Route) -> &'l [T] {
    &lists[route.market.index()][1 - route.side as usize]
}

/// The model bids on the other side of its market that have a compatible price.
fn compatible<'l, 'a>(lists: &'l [[Vec<Unfilled<'a>>; 2]], own: &Unfilled) -> &'l [Unfilled<'a>] {
    let others = other_side(lists, own.route);
    &others[..others.partition_point(|other| own.value + other.value >= 0)]
}
