//! The openings of `docs/reference/reasons.md`: the volumes that a bid could trade on a route.
//! They are lists of ranges of steps, each with both its ends.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::{Markets, Unfilled};
use crate::auction::case::{Direction, Side};
use crate::audit::model::Route;
use crate::base::limits;

/// A model bid's route, and the least and the most that it can give.
type Source<'a> = (&'a Route, i64, i64);

impl<'a> Markets<'a> {
    /// The same model bid at the most generous price allowed.
    pub(super) fn at_best_price<'r>(&self, own: &Unfilled<'r>) -> Unfilled<'r> {
        let (hour, limit) = (self.allocation.hour, Decimal::from(limits::PRICE));
        let terms = &hour.day.case.terms;
        let offer = match own.route.side {
            Side::Sell => terms.price_floor.map(|floor| -floor),
            Side::Buy => terms.price_cap,
        };
        let offer = offer.unwrap_or(limit).clamp(-limit, limit) * Decimal::ONE_HUNDRED;
        let offer = offer.floor().normalize().mantissa() as i64;
        let value = match own.route.side {
            Side::Sell => offer,
            Side::Buy => (offer - hour.model_bids[own.at].transit_rate).div_euclid(100) * 100,
        };
        Unfilled { value, ..*own }
    }

    /// Whether it has an opening at the most generous price that beats the result.
    pub(super) fn could_win(&self, own: &Unfilled) -> bool {
        let mut winnable = self.winnable.borrow_mut();
        let volumes = winnable.entry(own.route.number).or_insert_with(|| {
            let own = &self.at_best_price(own);
            let mut ranges =
                [self.of_rivals(own), self.of_partners(own), self.of_the_hour(own)].concat();
            // Of those that start at one volume, only the longest matters.
            ranges.sort_unstable_by_key(|&(least, most)| (least, -most));
            ranges.dedup_by_key(|range| range.0);
            ranges
        });
        volumes.iter().any(|&range| self.suits(own, range))
    }

    pub(super) fn could_trade_alone(&self, own: &Unfilled) -> bool {
        self.alone(own.route, own.value).any(|range| self.suits(own, range))
    }

    /// Whether an empty grid could carry one step between it and a bid that meets its price.
    pub(super) fn has_open_way(&self, own: &Unfilled) -> bool {
        let mut others = self.meeting(own.route, own.value);
        others.any(|other| tradable([own.route, other.route], |d| self.limit(d)) > 0)
    }

    /// The most that can be taken off one route and put on another of the same market.
    pub(super) fn movable(&self, from: &Route, to: &Route) -> i64 {
        let (allocation, hour) = (self.allocation, self.allocation.hour);
        let uses = |route: &Route, d| i64::from(route.directions.contains(&d));
        let change = |d| uses(to, d) - uses(from, d);
        let touched = to.directions.iter().copied();
        let bounds = touched.chain(from.directions.iter().map(|d| d.opposite())).flat_map(|d| {
            let net = hour.capacities[d.index()].saturating_sub(allocation.net_flow(d));
            let cap = hour.counterflow_caps[d.index()].unwrap_or(i64::MAX);
            [
                (net, change(d) - change(d.opposite())),
                (cap - allocation.flows[d.index()], change(d)),
            ]
        });
        let bounds = bounds.filter(|&(_, rise)| rise > 0).map(|(room, rise)| room / rise);
        bounds.min().unwrap_or(i64::MAX)
    }

    /// What a direction carries on an empty grid.
    pub(super) fn limit(&self, direction: Direction) -> i64 {
        let (hour, at) = (self.allocation.hour, direction.index());
        hour.capacities[at].min(hour.counterflow_caps[at].unwrap_or(i64::MAX))
    }

    fn suits(&self, own: &Unfilled, (least, most): (i64, i64)) -> bool {
        let bid = &self.allocation.hour.bids[own.bid];
        least.max(bid.minimum) <= most.min(bid.volume)
    }

    /// What the rivals with a worse price could give up to it.
    fn of_rivals(&self, own: &Unfilled) -> Vec<(i64, i64)> {
        let mut sources = Vec::new();
        for rival in self.rivals(own).1.iter().map(|&at| self.view(at)) {
            let minimum = self.allocation.hour.bids[rival.bid].minimum;
            let (held, total) =
                (self.allocation.volumes[rival.at], self.allocation.totals[rival.bid]);
            if minimum == 1 {
                sources.push((rival.route, 1, held));
            } else {
                sources.push((rival.route, 1, held.min(total - minimum)));
                sources.extend((held == total).then_some((rival.route, held, held)));
            }
        }
        pooled(sources, |from| self.movable(from, own.route)).collect()
    }

    /// What it could trade on top of the result.
    fn of_partners(&self, own: &Unfilled) -> Vec<(i64, i64)> {
        let partners = super::compatible(&self.unblocked, own).iter();
        let partners = partners.filter(|partner| !self.would_cross(own, partner));
        let sources = partners.map(|partner| (partner.route, partner.increase, partner.left));
        pooled(sources, |other| tradable([own.route, other], |d| self.room(d))).collect()
    }

    /// The trades that would have more welfare by themselves than the whole result.
    fn of_the_hour(&self, own: &Unfilled) -> Vec<(i64, i64)> {
        let best = self.meeting(own.route, own.value).next();
        let gain = best.map_or(0, |best| (own.value + best.value()) / 2);
        if gain == 0 {
            return Vec::new();
        }
        let enough = i64::try_from(self.welfare / i128::from(gain) + 1).unwrap_or(i64::MAX);
        let volumes = self.alone(own.route, own.value - gain);
        volumes.map(|(least, most)| (least.max(enough), most)).collect()
    }

    /// What could trade on an empty grid with the bids that meet this value.
    fn alone(&self, route: &Route, value: i64) -> impl Iterator<Item = (i64, i64)> {
        let sources = self.meeting(route, value).map(|other| {
            let bid = &self.allocation.hour.bids[other.bid];
            (other.route, bid.minimum, bid.volume)
        });
        pooled(sources, move |other| tradable([route, other], |d| self.limit(d)))
    }
}

/// The sources on one route that can give any amount count as one.
fn pooled<'a>(
    sources: impl IntoIterator<Item = Source<'a>>,
    room: impl Fn(&Route) -> i64,
) -> impl Iterator<Item = (i64, i64)> {
    let mut by_route = FxHashMap::default();
    let ranges = sources.into_iter().map(move |(route, least, most)| {
        let (room, pool) = by_route.entry(route.number).or_insert_with(|| (room(route), 0));
        *pool += if least == 1 { most } else { 0 };
        (least, if least == 1 { *pool } else { most }.min(*room))
    });
    ranges.filter(|(least, most)| least <= most)
}

/// The most that a sell route and a buy route can carry together.
fn tradable(routes: [&Route; 2], room: impl Fn(Direction) -> i64) -> i64 {
    let loaded = || routes.iter().flat_map(|route| route.loaded());
    let share = |&d: &Direction| room(d) / loaded().filter(|&&other| other == d).count() as i64;
    loaded().map(share).min().unwrap_or(0)
}
