//! The reasons that blame a minimum: the bid's own, or its counterparties'.

use super::{HourView, Reason};
use crate::auction::case::Direction;
use crate::solver::problem::HourBid;

impl HourView<'_> {
    /// Whether it could trade with a waiting partner, but for the partners' minimums.
    pub(super) fn only_minimums_forbid(&self, own: usize, worth: i64) -> bool {
        let ((same, other), need, most) = (self.sides(own), self.need(own), self.most(own));
        need <= most
            && other.unblocked.is_some_and(|best| worth + best >= 0)
            && same.accepted.first().is_none_or(|&worst| self.worths[worst] >= worth)
            && self.across(own, -worth).all(|p| self.need(p) > most.min(self.most(p)))
            && self.across(own, -worth).any(|p| self.most(p) >= need)
    }

    /// The reason of a bid that got nothing, unless its minimum is out of reach at these worths.
    pub(super) fn unless_minimum(
        &self,
        reason: Reason,
        bid: &HourBid,
        worth: impl Fn(usize) -> i64,
    ) -> Reason {
        let is_open = |own| {
            let mut others = self.across(own, -worth(own));
            others.any(|other| self.room_to_trade([own, other], |d| self.limit_of(d)) > 0)
        };
        let is_out_of_reach = bid.minimum > 1
            && !matches!(reason, Reason::NoCounterparty | Reason::Outbid)
            && (1..bid.minimum).contains(&self.reach(bid, &worth))
            && bid.model_bids.clone().any(is_open);
        if is_out_of_reach { Reason::MinimumNotReachable } else { reason }
    }

    /// An upper bound on what a bid could get if nobody else used its routes in its direction.
    /// The count stops at its minimum.
    fn reach(&self, bid: &HourBid, worth: impl Fn(usize) -> i64) -> i64 {
        let mut reach = 0;
        for own in bid.model_bids.clone() {
            let flows = &self.cleared.settlement.flows;
            let alone = |&d: &Direction| self.room_in(d).saturating_add(flows[d.index()].0);
            let width = self.route(own).directions.iter().map(alone).min().unwrap_or(0);
            let enough = width.min(bid.minimum - reach);
            let (mut others, mut wanted) = (self.across(own, -worth(own)), 0);
            while wanted < enough
                && let Some(other) = others.next()
            {
                wanted += self.bid(other).volume;
            }
            reach += wanted.min(enough);
        }
        reach
    }
}
