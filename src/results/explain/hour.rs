//! One hour of a bid's explanation: its routes, deals and reason.

use super::{ExplainedDeal, ExplainedHour, ExplainedRoute};
use crate::auction::case::Quote;
use crate::auction::clearing::Clearing;
use crate::auction::deals::Trade;
use crate::auction::routing::model_price;
use crate::base::units::Steps;
use crate::results::outcomes::{HourView, Reason};

impl<'a> ExplainedHour<'a> {
    pub(super) fn new(
        clearing: &'a Clearing,
        view: &HourView,
        rank: u32,
        quotes: &'a [Quote],
    ) -> Self {
        let (auction, hour) = (&clearing.auction, usize::from(quotes[0].hour));
        let (bid, cleared) = (auction.bid_of_rank(rank), &clearing.hours[hour]);
        let index = view.problem.bids.binary_search_by_key(&i64::from(rank), |bid| bid.rank).ok();
        let (accepted, reason) = view.outcome(index, quotes[0].volume);
        let model_bids = index.map_or(0..0, |index| view.problem.bids[index].model_bids.clone());
        let unfilled = index.filter(|_| reason != Reason::Filled);
        let reasons = unfilled.map_or(Vec::new(), |index| view.reasons_on_routes(index));
        let rates = auction.transit_rates(hour);
        let mut routes = Vec::new();
        for quote in quotes {
            for &id in auction.routes.at(bid.side, bid.zone, quote.section) {
                let own = &view.problem.model_bids[model_bids.clone()];
                let place = own.binary_search_by_key(&id.0, |model_bid| model_bid.path).ok();
                let model_bid = place.map(|place| model_bids.start + place);
                let (route, price) = (auction.routes.get(id), quote.price);
                routes.push(ExplainedRoute {
                    route,
                    price,
                    terms: rates[id.index()].map(|rate| (rate, model_price(bid.side, price, rate))),
                    market: cleared.settlement.market(route.market()),
                    accepted: Steps(model_bid.map_or(0, |at| view.volumes[at])),
                    reason: place.and_then(|place| reasons.get(place).copied()),
                });
            }
        }
        // The routes that traded, then the one that gave the bid its reason, then by price.
        routes.sort_by_key(|explained| {
            let worth = explained.terms.map(|(_, price)| bid.side.sign() * price.0);
            std::cmp::Reverse((explained.accepted, explained.reason == Some(reason), worth))
        });
        let (status, deals) = (cleared.status, deals(clearing, rank, hour));
        Self { hour, status, quotes, accepted, reason, routes, deals, threshold: None }
    }
}

fn deals(clearing: &Clearing, rank: u32, hour: usize) -> Vec<ExplainedDeal<'_>> {
    let auction = &clearing.auction;
    let all = (clearing.deals_before(hour) + 1..).zip(clearing.hours[hour].settlement.trades(hour));
    let own = all.filter_map(|(number, Trade { price, deal, .. })| {
        let other = match (deal.sell.rank, deal.buy.rank) {
            (own, other) | (other, own) if own == rank => auction.bid_of_rank(other),
            _ => return None,
        };
        let mut route = String::new();
        deal.write_route(&auction.routes, &mut route);
        let payment = deal.payment(auction.case.terms.volume_step, price);
        Some(ExplainedDeal { number, other, route, volume: deal.volume, price, payment })
    });
    own.collect()
}
