//! Why one bid traded as it did: its routes, prices and deals, and the price that it would need.

mod json;
mod threshold;
mod words;

use std::fmt;

use rayon::prelude::*;

use crate::auction::Auction;
use crate::auction::case::{Quote, Rejection, Side, SubmittedBid};
use crate::auction::clearing::{Clearing, Settings, Status};
use crate::auction::deals::Payment;
use crate::auction::routing::{Route, model_price};
use crate::auction::settlement::SettledMarket;
use crate::base::error::Error;
use crate::base::fault::{Fault, suggestion};
use crate::base::text::{Lang, text};
use crate::base::units::{Exact, Price, Steps};
use crate::results::outcomes::{HourView, Reason};
use crate::tables::formula::unguard;
use threshold::Threshold;

/// What became of one bid and why, and at what price it would have traded.
pub struct Explanation<'a> {
    auction: &'a Auction,
    subject: Subject<'a>,
    hours: Vec<ExplainedHour<'a>>,
}

#[derive(Clone, Copy)]
enum Subject<'a> {
    Rejected(&'a Rejection),
    Admitted { bid: &'a SubmittedBid, rank: u32 },
}

struct ExplainedHour<'a> {
    hour: usize,
    status: Status,
    quotes: &'a [Quote],
    accepted: Steps,
    reason: Reason,
    routes: Vec<ExplainedRoute<'a>>,
    deals: Vec<ExplainedDeal<'a>>,
    /// `None` where the bid offers no volume.
    threshold: Option<Threshold>,
}

struct ExplainedRoute<'a> {
    route: &'a Route,
    price: Price,
    /// The transit rate and the model price; `None` where a leg has no tariff.
    terms: Option<(Price, Price)>,
    market: Option<&'a SettledMarket>,
    accepted: Steps,
    /// Why it got no more here, if it had volume left.
    reason: Option<Reason>,
}

struct ExplainedDeal<'a> {
    other: &'a SubmittedBid,
    route: String,
    volume: Steps,
    price: Exact,
    payment: Payment,
}

impl Clearing {
    /// Explains the bid with this id in one hour, or in every hour that it names.
    ///
    /// Finding the price at which it would trade clears its hours again, under `settings`.
    /// The explanation names other participants' bids, so it is confidential.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] where the case has no such bid or hour.
    pub fn explain(
        &self,
        id: &str,
        hour: Option<u32>,
        settings: &Settings,
    ) -> Result<Explanation<'_>, Error> {
        let auction = &self.auction;
        let only = hour.map(|number| hour_index(auction, number)).transpose()?;
        let subject = find(auction, id).or_else(|| find(auction, unguard(id)));
        let subject = subject.ok_or_else(|| unknown_bid(auction, id))?;
        let Subject::Admitted { bid, rank } = subject else {
            return Ok(Explanation { auction, subject, hours: Vec::new() });
        };
        let is_asked =
            |quotes: &&[Quote]| only.is_none_or(|hour| hour == usize::from(quotes[0].hour));
        let asked: Vec<&[Quote]> = auction.case.book.hours_of(bid).filter(is_asked).collect();
        let turns = asked.len().div_ceil(rayon::current_num_threads()).max(1);
        let settings = settings.clone().time_limit(settings.time_limit / turns as u32);
        let hours = asked.into_par_iter().with_max_len(1).map(|quotes| {
            let mut explained = ExplainedHour::new(self, rank, quotes);
            if quotes[0].volume > Steps(0) {
                explained.threshold =
                    Some(threshold::find(auction, rank, explained.hour, &settings)?);
            }
            Ok(explained)
        });
        Ok(Explanation { auction, subject, hours: hours.collect::<Result<_, Error>>()? })
    }
}

impl Explanation<'_> {
    /// As `crossclear explain --json` prints it.
    pub fn to_json(&self, lang: Lang) -> String {
        format!("{:#}", self.json(lang))
    }
}

impl fmt::Debug for Explanation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_json(Lang::En))
    }
}

fn find<'a>(auction: &'a Auction, id: &str) -> Option<Subject<'a>> {
    let mut ranks = 1..=auction.admission.ranked.len() as u32;
    let admitted = ranks.find(|&rank| auction.bid_of_rank(rank).id == id);
    admitted.map(|rank| Subject::Admitted { bid: auction.bid_of_rank(rank), rank }).or_else(|| {
        auction
            .admission
            .rejections
            .iter()
            .find(|found| found.bid == id)
            .map(|rejection| Subject::Rejected(rejection))
    })
}

fn unknown_bid(auction: &Auction, id: &str) -> Error {
    let book = &auction.case.book;
    let ids = book.bids.iter().map(|bid| &bid.id).chain(book.malformed.iter().map(|bid| &bid.bid));
    let remedy = suggestion(id, ids.map(String::as_str)).unwrap_or_else(|| {
        text!("take an id from the table of bids", "возьмите идентификатор из таблицы заявок")
    });
    let problem = text!("the case has no bid {id}", "в задаче нет заявки {id}");
    Fault::new("unknown bid", problem, remedy).into()
}

fn hour_index(auction: &Auction, number: u32) -> Result<usize, Error> {
    let terms = &auction.case.terms;
    terms.hour_index(number).ok_or_else(|| {
        let (first, last) = (terms.first_hour, terms.hour_number(terms.hours - 1));
        let problem = text!("the day has no hour {number}", "в сутках нет часа {number}");
        let remedy = text!("give one from {first} to {last}", "укажите час от {first} до {last}");
        Fault::new("unknown hour", problem, remedy).into()
    })
}

impl<'a> ExplainedHour<'a> {
    fn new(clearing: &'a Clearing, rank: u32, quotes: &'a [Quote]) -> Self {
        let (auction, hour) = (&clearing.auction, usize::from(quotes[0].hour));
        let (bid, cleared) = (auction.bid_of_rank(rank), &clearing.hours[hour]);
        let view = HourView::new(auction, hour, cleared);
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
    let is_sell = auction.bid_of_rank(rank).side == Side::Sell;
    let mut deals = Vec::new();
    for market in &clearing.hours[hour].settlement.markets {
        let Some(price) = market.price else { continue };
        for deal in market.deals.iter().filter(|d| d.sell.rank == rank || d.buy.rank == rank) {
            let other = auction.bid_of_rank(if is_sell { deal.buy.rank } else { deal.sell.rank });
            let mut route = String::new();
            deal.write_route(&auction.routes, &mut route);
            let payment = deal.payment(auction.case.terms.volume_step, price);
            deals.push(ExplainedDeal { other, route, volume: deal.volume, price, payment });
        }
    }
    deals
}
