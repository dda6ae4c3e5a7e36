//! Finds the reasons of one hour from its result, with no solver.
//!
//! Prices are compared as *worth*: a buy's model price, or a sell's with its sign turned. Greater
//! is better on both sides, and two model bids meet where their worths add up to 0 or more.

mod queues;

use std::borrow::Cow;
use std::cell::OnceCell;

use super::Reason;
use crate::auction::case::{Direction, Side};
use crate::auction::clearing::{ClearedHour, Status};
use crate::auction::routing::{Route, RouteId};
use crate::auction::{Auction, HourProblem};
use crate::base::units::Steps;
use crate::solver::problem::HourBid;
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
    /// The model bids of each queue, which few hours need.
    members: OnceCell<Vec<Vec<usize>>>,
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
            members: OnceCell::new(),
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

    fn reason(&self, index: usize) -> Reason {
        let bid = &self.problem.bids[index];
        if self.totals[index] == bid.volume {
            return Reason::Filled;
        }
        let on_routes = bid.model_bids.clone().map(|model_bid| self.reason_on_route(model_bid));
        let reason = on_routes.min_by_key(|reason| reason.precedence()).unwrap_or(Reason::NoRoute);
        let is_in_the_money = reason.precedence() < Reason::PriceTooHigh.precedence();
        let is_left_out = is_in_the_money && self.totals[index] == 0;
        if is_left_out && bid.minimum > 1 && (1..bid.minimum).contains(&self.reach(bid)) {
            return Reason::MinimumNotReachable;
        }
        reason
    }

    /// Why a bid with volume left got no more on the route of this model bid.
    #[inline(always)]
    pub fn reason_on_route(&self, own: usize) -> Reason {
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
        let partner = other.waiting.filter(|&partner| self.meet(own, partner));
        let is_marginal = margin == Some(0) && self.volumes[own] > 0;
        if is_marginal && partner.is_none() {
            return Reason::Marginal;
        }
        let is_outbid = partner.is_none()
            && same.accepted.first().is_none_or(|&worst| self.worths[worst] > worth);
        let worse = || same.worst_by_route.iter().filter(|&&rival| self.worths[rival] < worth);
        // A section that carries a worse bid of this market is not what kept this one out.
        let carries_worse = |d| worse().any(|&rival| self.route(rival).directions.contains(&d));
        if let Some(full) = self.first_full(own, |direction| !carries_worse(direction)) {
            return full;
        }
        let partner = partner.filter(|_| worse().next().is_none());
        let are_all_blocked = other.unblocked.is_none_or(|best| worth + best < 0);
        let blocked = partner.filter(|_| are_all_blocked);
        if let Some(full) = blocked.and_then(|partner| self.first_full(partner, |_| true)) {
            return full;
        }
        let most = self.most(own);
        if is_marginal {
            Reason::Marginal
        } else if partner.is_some() && self.able_partners(own).iter().all(|&p| self.need(p) > most)
        {
            Reason::CounterpartyMinimum
        } else if is_outbid {
            Reason::Outbid
        } else if self.cleared.status == Status::Optimal {
            Reason::TotalWelfare
        } else {
            Reason::SearchStopped
        }
    }

    /// An upper bound on what a bid could get if nobody else used its routes in its direction.
    /// The count stops at its minimum.
    fn reach(&self, bid: &HourBid) -> i64 {
        let mut reach = 0;
        for own in bid.model_bids.clone() {
            let flows = &self.cleared.settlement.flows;
            let alone = |&d: &Direction| self.room_in(d).saturating_add(flows[d.index()].0);
            let width = self.route(own).directions.iter().map(alone).min().unwrap_or(0);
            let enough = width.min(bid.minimum - reach);
            let mut wanted = 0;
            for &partner in self.members(self.way(own).queue ^ 1) {
                if wanted >= enough {
                    break;
                }
                if self.meet(own, partner) {
                    wanted += self.bid(partner).volume;
                }
            }
            reach += wanted.min(enough);
        }
        reach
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
            let has_room = |d: &Direction| {
                self.room_in(*d) >= taken || self.route(rival).directions.contains(d)
            };
            (need..=held.min(self.left(own))).contains(&taken)
                && self.route(own).directions.iter().all(has_room)
        })
    }

    fn able_partners(&self, own: usize) -> &[usize] {
        let able = &self.sides(own).1.able;
        &able[..able.partition_point(|&partner| self.meet(own, partner))]
    }

    fn meet(&self, one: usize, other: usize) -> bool {
        self.worths[one] + self.worths[other] >= 0
    }

    fn first_full(&self, index: usize, counts: impl Fn(Direction) -> bool) -> Option<Reason> {
        let mut directions = self.route(index).directions.iter().copied();
        let full = directions.find(|&d| self.room_in(d) <= 0 && counts(d))?;
        let by_capacity = self.cleared.settlement.fullness[full.index()].capacity;
        Some(if by_capacity { Reason::SectionFull(full) } else { Reason::CounterflowCap(full) })
    }

    fn room_in(&self, direction: Direction) -> i64 {
        let settlement = &self.cleared.settlement;
        let limit = self.problem.stated_limits[direction.index()];
        let net = limit.net.saturating_sub(settlement.net_flow(direction).0);
        limit.gross.map_or(net, |gross| net.min(gross - settlement.flows[direction.index()].0))
    }

    /// The queue of a model bid, and the one across from it.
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
