//! Finds the reasons of one hour from its result, with no solver.
//!
//! Prices are compared as *worth*: a buy's model price, or a sell's with its sign turned. Greater
//! is better on both sides, and two model bids meet where their worths add up to 0 or more.

mod minimums;
mod openings;
mod queues;
mod room;

use std::borrow::Cow;
use std::cell::Cell;

use super::Reason;
use crate::auction::case::Side;
use crate::auction::clearing::{ClearedHour, Status};
use crate::auction::routing::{Route, RouteId};
use crate::auction::{Auction, HourProblem};
use crate::base::units::{Price, Steps};
use crate::solver::problem::HourBid;
use openings::Span;
use queues::Queue;

/// A route's market side and spare capacity in the hour's result.
#[derive(Clone, Copy)]
struct Way {
    queue: usize,
    /// The steps that it can still carry.
    room: i64,
}

/// An hour's result, arranged to say why each bid got no more.
pub struct HourView<'a> {
    auction: &'a Auction,
    cleared: &'a ClearedHour,
    pub problem: Cow<'a, HourProblem>,
    /// By model bid.
    pub volumes: Vec<i64>,
    worths: Vec<i64>,
    /// By bid.
    totals: Vec<i64>,
    /// By route.
    ways: Vec<Way>,
    /// By market, then by side, so that `q ^ 1` is across from `q`.
    queues: Vec<Queue>,
    /// By model bid: the one before it in its queue.
    previous: Vec<u32>,
    /// By side: the most generous price that a bid may name.
    allowed_prices: [Price; 2],
    /// By route: volumes that a bid is known to be able to trade there at that price.
    openings: Vec<Cell<Span>>,
    /// By route: a worth, and volumes that a bid of that worth is known to be able to trade alone.
    openings_alone: Vec<Cell<(i64, Span)>>,
}

impl<'a> HourView<'a> {
    pub fn new(auction: &'a Auction, hour: usize, cleared: &'a ClearedHour) -> Self {
        let problem = auction.kept_or_formed(hour, cleared.problem.as_ref());
        let mut view = Self {
            auction,
            cleared,
            volumes: vec![0; problem.model_bids.len()],
            worths: vec![0; problem.model_bids.len()],
            totals: vec![0; problem.bids.len()],
            ways: Vec::new(),
            queues: Vec::new(),
            previous: vec![0; problem.model_bids.len()],
            allowed_prices: super::allowed_prices(&auction.case.terms).map(Price),
            openings: vec![Cell::new(Span::EMPTY); auction.routes.all().len()],
            openings_alone: vec![Cell::new((0, Span::EMPTY)); auction.routes.all().len()],
            problem,
        };
        let way = |route: &Route| Way {
            queue: 2 * route.market().index() + route.side as usize,
            room: route.directions.iter().map(|&d| view.room_in(d)).min().unwrap_or(0),
        };
        view.ways = auction.routes.all().iter().map(way).collect();
        view.queue_up();
        view
    }

    /// What an admitted bid got, and why. `index` is its index in the problem, if it has one.
    pub fn outcome(&self, index: Option<usize>, offered: Steps) -> (Steps, Reason) {
        match index {
            Some(index) => (Steps(self.totals[index]), self.reason(index)),
            None if offered == Steps(0) => (Steps(0), Reason::NoVolume),
            None => (Steps(0), Reason::NoRoute),
        }
    }

    /// Why a bid with volume left got no more, on each of its routes.
    pub fn reasons_on_routes(&self, index: usize) -> Vec<Reason> {
        let bid = &self.problem.bids[index];
        let on_routes = bid.model_bids.clone();
        if self.first_reason(bid).blames_price() && !self.price_would_help(bid) {
            on_routes.map(|own| self.reason_at_best_price(own)).collect()
        } else {
            on_routes.map(|own| self.reason_on_route(own)).collect()
        }
    }

    fn reason(&self, index: usize) -> Reason {
        let bid = &self.problem.bids[index];
        if self.totals[index] == bid.volume {
            return Reason::Filled;
        }
        match self.first_reason(bid) {
            reason if self.totals[index] > 0 => reason,
            reason if !reason.blames_price() => {
                self.unless_minimum(reason, bid, |m| self.worths[m])
            }
            reason if self.price_would_help(bid) => reason,
            _ => {
                let on_routes = bid.model_bids.clone().map(|own| self.reason_at_best_price(own));
                let first = on_routes.min_by_key(|&r| (r != Reason::Outbid, r.precedence()));
                self.unless_minimum(first.unwrap_or(Reason::NoRoute), bid, |m| self.best_worth(m))
            }
        }
    }

    #[inline(always)]
    fn first_reason(&self, bid: &HourBid) -> Reason {
        let on_routes = bid.model_bids.clone().map(|own| self.reason_on_route(own));
        on_routes.min_by_key(|reason| reason.precedence()).unwrap_or(Reason::NoRoute)
    }

    #[inline(always)]
    fn reason_on_route(&self, own: usize) -> Reason {
        let (same, other) = self.sides(own);
        let worth = self.worths[own];
        let Some(best_other) = other.best else { return Reason::NoCounterparty };
        let has_able_partner = other.able.first().is_some_and(|&best| self.meet(own, best));
        if has_able_partner && self.only_price_condition_forbids(own) {
            return Reason::PriceCondition;
        }
        // By how much it is better than its market's price, in thousandths.
        let margin = same.worth_of_price.map(|price| 10 * worth - price);
        if margin.unwrap_or(worth + best_other) < 0 {
            let is_sell = self.bid(own).side == Side::Sell;
            return if is_sell { Reason::PriceTooHigh } else { Reason::PriceTooLow };
        }
        self.reason_in_the_money(own, margin)
    }

    fn reason_in_the_money(&self, own: usize, margin: Option<i64>) -> Reason {
        let ((same, other), worth) = (self.sides(own), self.worths[own]);
        if self.could_replace_earlier(own) {
            return Reason::TimePriority;
        }
        let has_partner = other.waiting.is_some_and(|partner| self.meet(own, partner));
        let is_marginal = margin == Some(0) && self.volumes[own] > 0;
        let full = (has_partner || !is_marginal).then(|| self.full_in_the_way(own, worth));
        if let Some(full) = full.flatten() {
            full
        } else if is_marginal {
            Reason::Marginal
        } else if !has_partner
            && same.accepted.first().is_some_and(|&worst| self.worths[worst] > worth)
            && self.could_trade_alone(own, worth)
        {
            Reason::Outbid
        } else {
            self.last_reason(own, worth)
        }
    }

    /// What would be in its way at the most generous price allowed.
    fn reason_at_best_price(&self, own: usize) -> Reason {
        let ((same, other), worth) = (self.sides(own), self.best_worth(own));
        if other.best.is_none_or(|best| worth + best < 0) {
            Reason::NoCounterparty
        } else if !same.accepted.is_empty() && self.could_trade_alone(own, worth) {
            Reason::Outbid
        } else {
            self.full_in_the_way(own, worth).unwrap_or_else(|| self.last_reason(own, worth))
        }
    }

    /// A full direction on its own route, or else on those of all its partners.
    fn full_in_the_way(&self, own: usize, worth: i64) -> Option<Reason> {
        let (same, other) = self.sides(own);
        let partner = other.waiting.filter(|&partner| worth + self.worths[partner] >= 0);
        let worse = || same.worst_by_route.iter().filter(|&&rival| self.worths[rival] < worth);
        let has_worse = worse().next().is_some();
        // A section that carries a worse bid of this market is not what kept this one out. Nor is
        // one whose room it would have no use for, unless it is closed altogether.
        let counts = |d| {
            (partner.is_some() || has_worse || self.limit_of(d) == 0)
                && !worse().any(|&rival| self.route(rival).directions.contains(&d))
        };
        let are_all_blocked = !has_worse && other.unblocked.is_none_or(|best| worth + best < 0);
        self.first_full(own, counts)
            .or_else(|| self.first_full(partner.filter(|_| are_all_blocked)?, |_| true))
    }

    fn last_reason(&self, own: usize, worth: i64) -> Reason {
        if self.only_minimums_forbid(own, worth) {
            Reason::CounterpartyMinimum
        } else if self.cleared.status == Status::Optimal {
            Reason::TotalWelfare
        } else {
            Reason::SearchStopped
        }
    }

    /// Whether it could trade with a waiting partner, but for the accepted prices (§4.4).
    fn only_price_condition_forbids(&self, own: usize) -> bool {
        let (same, other) = self.sides(own);
        let (Some(&worst_beside), Some(&worst_across)) =
            (same.accepted.first(), other.accepted.first())
        else {
            return false;
        };
        let mut partners = self.able_partners(own);
        if self.meet(own, worst_across) {
            partners = &partners[partners.partition_point(|&p| self.meet(p, worst_beside))..];
        }
        let (need, most) = (self.need(own), self.most(own));
        need <= most && partners.iter().any(|&p| need.max(self.need(p)) <= most.min(self.most(p)))
    }

    /// Whether it could take volume from an earlier bid of its price with every rule kept.
    fn could_replace_earlier(&self, own: usize) -> bool {
        let (accepted, worth) = (&self.sides(own).0.accepted, self.worths[own]);
        let equals = &accepted[accepted.partition_point(|&rival| self.worths[rival] < worth)..];
        let (need, first) = (self.need(own), self.bid(own).model_bids.start);
        let mut earlier = equals.iter().take_while(|&&r| self.worths[r] == worth && r < first);
        earlier.any(|&rival| {
            let (bid, held) = (self.bid(rival), self.volumes[rival]);
            let total = bid.volume - self.left(rival);
            let taken = if total - need >= bid.minimum { need } else { total };
            (need..=held.min(self.left(own))).contains(&taken)
                && taken <= self.room_to_replace(own, rival)
        })
    }

    fn able_partners(&self, own: usize) -> &[usize] {
        let able = &self.sides(own).1.able;
        &able[..able.partition_point(|&partner| self.meet(own, partner))]
    }

    fn meet(&self, one: usize, other: usize) -> bool {
        self.worths[one] + self.worths[other] >= 0
    }

    /// The queue of a model bid, and the one across from it.
    #[inline(always)]
    fn sides(&self, index: usize) -> (&Queue, &Queue) {
        let queue = self.way(index).queue;
        (&self.queues[queue], &self.queues[queue ^ 1])
    }

    fn way(&self, index: usize) -> Way {
        self.ways[self.problem.model_bids[index].path as usize]
    }

    fn route(&self, index: usize) -> &Route {
        self.auction.routes.get(RouteId(self.problem.model_bids[index].path))
    }

    fn bid(&self, index: usize) -> &HourBid {
        self.problem.bid_of(&self.problem.model_bids[index])
    }

    fn left(&self, index: usize) -> i64 {
        self.bid(index).volume - self.totals[self.problem.model_bids[index].bid as usize]
    }

    /// The least that a model bid can add to its bid's total.
    fn need(&self, index: usize) -> i64 {
        let bid = self.bid(index);
        (bid.minimum - (bid.volume - self.left(index))).max(1)
    }

    /// The most that it can add, with the flows as they stand.
    fn most(&self, index: usize) -> i64 {
        self.left(index).min(self.way(index).room)
    }
}
