//! Looks for an opening: a way for a bid that got nothing to trade with every rule kept.

use super::HourView;
use crate::auction::routing::model_price;
use crate::solver::problem::HourBid;

/// The volumes from one number of steps to another, both included.
#[derive(Clone, Copy)]
pub struct Span(i64, i64);

impl Span {
    pub const EMPTY: Self = Self(1, 0);

    fn suits(self, bid: &HourBid) -> bool {
        self.0.max(bid.minimum) <= self.1.min(bid.volume)
    }

    /// With `known` joined to it, if they overlap.
    fn widened(self, known: Self) -> Self {
        let overlap = self.0.max(known.0) <= self.1.min(known.1);
        if overlap { Self(self.0.min(known.0), self.1.max(known.1)) } else { self }
    }
}

impl HourView<'_> {
    /// Whether, at the most generous price allowed, an allocation with it beats the result.
    #[inline]
    pub(super) fn price_would_help(&self, bid: &HourBid) -> bool {
        // At that price all bids on a route are alike, so one bid's opening serves the next.
        let known = |own: usize| &self.openings[self.problem.model_bids[own].path as usize];
        bid.model_bids.clone().any(|own| known(own).get().suits(bid))
            || bid.model_bids.clone().any(|own| {
                let found = self.opening_at_best_price(own);
                found.inspect(|span| known(own).set(span.widened(known(own).get()))).is_some()
            })
    }

    /// Its worth at the most generous price allowed.
    pub(super) fn best_worth(&self, own: usize) -> i64 {
        let (side, route) = (self.bid(own).side, self.problem.model_bids[own].path as usize);
        let rate = self.problem.transit_rates[route].expect("a model bid's route is open");
        side.sign() * model_price(side, self.allowed_prices[side as usize], rate).0
    }

    /// Whether it could trade at this worth if it had the other side and the grid to itself.
    pub(super) fn could_trade_alone(&self, own: usize, worth: i64) -> bool {
        let known = &self.openings_alone[self.problem.model_bids[own].path as usize];
        let (known_worth, span) = known.get();
        let span = if known_worth == worth { span } else { Span::EMPTY };
        span.suits(self.bid(own)) || {
            let found = self.opening_alone(own, -worth, 1);
            found.inspect(|found| known.set((worth, found.widened(span)))).is_some()
        }
    }

    #[inline(never)]
    fn opening_at_best_price(&self, own: usize) -> Option<Span> {
        let worth = self.best_worth(own);
        let greatest_gain = Some(worth + self.sides(own).1.best?).filter(|&gain| gain >= 0)?;
        let outweighing_the_hour = || {
            let gain = greatest_gain / 2;
            let enough = self.cleared.settlement.score.welfare.checked_div(gain.into())? + 1;
            self.opening_alone(own, gain - worth, enough.try_into().ok()?)
        };
        (self.opening_in_place_of_rivals(own, worth))
            .or_else(|| self.opening_with_partners(own, worth))
            .or_else(outweighing_the_hour)
    }

    fn opening_in_place_of_rivals(&self, own: usize, worth: i64) -> Option<Span> {
        let worse = self.sides(own).0.accepted.iter().take_while(|&&r| self.worths[r] < worth);
        let offers = worse.flat_map(|&rival| {
            let (bid, held) = (self.bid(rival), self.volumes[rival]);
            let total = bid.volume - self.left(rival);
            let spare = if bid.minimum > 1 { held.min(total - bid.minimum) } else { held };
            let whole = (bid.minimum > 1 && held == total).then_some(Span(total, total));
            [Span(1, spare)].into_iter().chain(whole).map(move |span| (rival, span))
        });
        self.first_that_suits(own, 1, offers, |rival| self.room_to_replace(own, rival))
    }

    fn opening_with_partners(&self, own: usize, worth: i64) -> Option<Span> {
        let (same, other) = self.sides(own);
        let worst = |accepted: &[usize]| accepted.first().map(|&index| self.worths[index]);
        let least = -worst(&same.accepted).map_or(worth, |worst| worst.min(worth));
        let would_cross = worst(&other.accepted).is_some_and(|worst| worth + worst < 0);
        if would_cross || other.unblocked? < least || self.most(own) < self.need(own) {
            return None;
        }
        let partners = self.across(own, least).filter(|&partner| self.left(partner) > 0);
        let offers = partners.map(|p| (p, Span(self.need(p), self.left(p))));
        self.first_that_suits(own, 1, offers, |p| self.room_to_trade([own, p], |d| self.room_in(d)))
    }

    /// A trade of `enough` or more on an empty grid, with bids that are worth `least` or more.
    fn opening_alone(&self, own: usize, least: i64, enough: i64) -> Option<Span> {
        let width = self.route(own).directions.iter().map(|&d| self.limit_of(d)).min()?;
        if !Span(enough, width).suits(self.bid(own)) {
            return None;
        }
        let whole = |bid: &HourBid| Span(bid.minimum.max(1), bid.volume);
        let offers = self.across(own, least).map(|other| (other, whole(self.bid(other))));
        let room = |other| self.room_to_trade([own, other], |d| self.limit_of(d));
        self.first_that_suits(own, enough, offers, room)
    }

    /// Volumes come from one model bid, or from several on one route that can each give any amount.
    fn first_that_suits(
        &self,
        own: usize,
        enough: i64,
        mut offers: impl Iterator<Item = (usize, Span)>,
        room_with: impl Fn(usize) -> i64,
    ) -> Option<Span> {
        // Each route met so far, with its room and its pooled volume.
        let mut routes: Vec<(u32, i64, i64)> = Vec::new();
        offers.find_map(|(other, Span(least, mut most))| {
            let route = self.problem.model_bids[other].path;
            let place = routes.iter().position(|met| met.0 == route).unwrap_or_else(|| {
                routes.push((route, room_with(other), 0));
                routes.len() - 1
            });
            let (_, room, pooled) = &mut routes[place];
            if least == 1 {
                *pooled += most;
                most = *pooled;
            }
            Some(Span(least.max(enough), most.min(*room))).filter(|span| span.suits(self.bid(own)))
        })
    }
}
