//! A result as the public sees it: names and `Decimal`s.

use std::time::Duration;

use rust_decimal::Decimal;

use super::{ClearedHour, Clearing, Status};
use crate::auction::Auction;
use crate::auction::case::{Direction, Rejection, Topology};
use crate::auction::deals::Trade;
use crate::auction::pricing::PriceRule;
use crate::base::units::{Exact, Steps};

/// One hour of a result.
#[derive(Clone, Copy, Debug)]
pub struct Hour<'a> {
    auction: &'a Auction,
    cleared: &'a ClearedHour,
    number: u32,
    deals_before: u32,
}

/// One direction of a section, by the ids of the case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossing<'a> {
    /// The section.
    pub section: &'a str,
    /// The zone that the energy leaves.
    pub from: &'a str,
    /// The zone that it enters.
    pub to: &'a str,
}

/// The price and volume of one market (§5).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Market<'a> {
    /// The interstate section and its direction.
    pub crossing: Crossing<'a>,
    /// Per MWh; `None` where nothing traded.
    pub price: Option<Decimal>,
    /// In MWh.
    pub volume: Decimal,
    /// What set the price.
    pub rule: PriceRule,
}

/// An accepted model bid (§4).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Allocation<'a> {
    /// The id of the bid.
    pub bid: &'a str,
    /// Zone ids joined by `>`.
    pub route: &'a str,
    /// Per MWh, net of transit for a buyer.
    pub model_price: Decimal,
    /// In MWh.
    pub volume: Decimal,
}

/// A deal between one seller and one buyer (§6).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deal<'a> {
    /// Counted from 1 through the day, as in the tables and statements.
    pub number: u32,
    /// The market in which it is priced.
    pub crossing: Crossing<'a>,
    /// The id of the sell bid.
    pub sell_bid: &'a str,
    /// The id of the buy bid.
    pub buy_bid: &'a str,
    /// The selling participant.
    pub seller: &'a str,
    /// The buying participant.
    pub buyer: &'a str,
    /// Zone ids from the seller to the buyer, joined by `>`.
    pub route: String,
    /// In MWh.
    pub volume: Decimal,
    /// Per MWh.
    pub price: Decimal,
    /// Per MWh.
    pub transit_rate: Decimal,
    /// Volume × price, rounded to 0.01.
    pub seller_receives: Decimal,
    /// Volume × transit rate, rounded to 0.01.
    pub transit_cost: Decimal,
    /// The sum of those two.
    pub buyer_pays: Decimal,
}

/// The energy over one direction of a section (§1.7).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flow<'a> {
    /// The section and its direction.
    pub crossing: Crossing<'a>,
    /// In MWh.
    pub flow: Decimal,
    /// The flow less the opposite one.
    pub net_flow: Decimal,
}

fn decimal(number: Exact) -> Decimal {
    number
        .to_decimal()
        .expect("the limits on bids and `Clearing::new` keep every figure within a Decimal")
}

impl Clearing {
    /// The hours in order.
    pub fn hours(&self) -> impl Iterator<Item = Hour<'_>> {
        let auction = &self.auction;
        self.numbered_hours().enumerate().map(move |(index, (number, cleared))| Hour {
            auction,
            cleared,
            number,
            deals_before: self.deals_before(index),
        })
    }

    /// An hour by its number in the case.
    pub fn hour(&self, number: u32) -> Option<Hour<'_>> {
        self.hours().find(|hour| hour.number == number)
    }

    /// The price of the market from one zone to another. `None` where nothing traded there, or
    /// there is no such market or hour.
    pub fn price(&self, hour: u32, from: &str, to: &str) -> Option<Decimal> {
        self.hour(hour)?
            .markets()
            .find(|market| (market.crossing.from, market.crossing.to) == (from, to))?
            .price
    }

    /// The day's welfare, in currency.
    pub fn welfare(&self) -> Decimal {
        self.hours().map(Hour::welfare).sum::<Decimal>().normalize()
    }

    /// The day's traded volume, in MWh.
    pub fn volume(&self) -> Decimal {
        self.hours().map(Hour::volume).sum::<Decimal>().normalize()
    }

    /// The bids that were not admitted, by id.
    pub fn rejections(&self) -> impl Iterator<Item = &Rejection> {
        self.auction.admission.rejections.iter().map(|rejection| &**rejection)
    }
}

impl<'a> Hour<'a> {
    /// Its number in the case.
    pub fn number(self) -> u32 {
        self.number
    }

    /// Whether it is proven best.
    pub fn status(self) -> Status {
        self.cleared.status
    }

    /// In currency.
    pub fn welfare(self) -> Decimal {
        decimal(self.auction.case.terms.volume_step.currency(self.cleared.settlement.score.welfare))
    }

    /// The traded volume, in MWh.
    pub fn volume(self) -> Decimal {
        decimal(self.auction.case.terms.volume_step.scaled(self.cleared.settlement.score.volume))
    }

    /// By how much welfare might still rise; 0 in an optimal hour.
    pub fn gap(self) -> Decimal {
        let gap = self.auction.case.terms.volume_step.currency(self.cleared.effort.gap);
        gap.to_decimal().unwrap_or(Decimal::MAX)
    }

    /// The solver whose answer stands.
    pub fn solver(self) -> &'a str {
        self.cleared.effort.solver
    }

    /// The time spent on solving it.
    pub fn solving_time(self) -> Duration {
        self.cleared.effort.time
    }

    /// Every market, traded or not.
    pub fn markets(self) -> impl Iterator<Item = Market<'a>> {
        self.cleared.settlement.markets.iter().map(move |market| Market {
            crossing: self.crossing(market.direction),
            price: market.price.map(decimal),
            volume: self.mwh(market.volume),
            rule: market.rule,
        })
    }

    /// The accepted model bids, by rank and then by route.
    pub fn allocations(self) -> impl Iterator<Item = Allocation<'a>> {
        self.cleared.settlement.accepted.iter().map(move |accepted| Allocation {
            bid: &self.auction.bid_of_rank(accepted.rank).id,
            route: &self.auction.routes.get(accepted.route).label,
            model_price: decimal(accepted.model_price.exact()),
            volume: self.mwh(accepted.volume),
        })
    }

    /// The deals, market by market.
    pub fn deals(self) -> impl Iterator<Item = Deal<'a>> {
        let (auction, terms) = (self.auction, &self.auction.case.terms);
        let trades = self.cleared.settlement.trades((self.number - terms.first_hour) as usize);
        (self.deals_before + 1..).zip(trades).map(
            move |(number, Trade { market, price, deal, .. })| {
                let [sell, buy] = [deal.sell, deal.buy].map(|side| auction.bid_of_rank(side.rank));
                let payment = deal.payment(terms.volume_step, price);
                let mut route = String::new();
                deal.write_route(&self.auction.routes, &mut route);
                Deal {
                    number,
                    crossing: self.crossing(market),
                    sell_bid: &sell.id,
                    buy_bid: &buy.id,
                    seller: &sell.participant,
                    buyer: &buy.participant,
                    route,
                    volume: self.mwh(deal.volume),
                    price: decimal(price),
                    transit_rate: decimal(deal.buy.transit_rate.exact()),
                    seller_receives: decimal(payment.seller_receives.exact()),
                    transit_cost: decimal(payment.transit_cost.exact()),
                    buyer_pays: decimal(payment.buyer_pays.exact()),
                }
            },
        )
    }

    /// Both directions of every section.
    pub fn flows(self) -> impl Iterator<Item = Flow<'a>> {
        let settlement = &self.cleared.settlement;
        self.auction.case.topology.directions().map(move |direction| Flow {
            crossing: self.crossing(direction),
            flow: self.mwh(settlement.flows[direction.index()]),
            net_flow: self.mwh(settlement.net_flow(direction)),
        })
    }

    fn mwh(self, volume: Steps) -> Decimal {
        decimal(self.auction.case.terms.volume_step.mwh(volume))
    }

    fn crossing(self, direction: Direction) -> Crossing<'a> {
        Crossing::of(&self.auction.case.topology, direction)
    }
}

impl<'a> Crossing<'a> {
    #[inline(always)]
    pub(crate) fn of(topology: &'a Topology, direction: Direction) -> Self {
        let (from, to) = topology.ends(direction);
        let section = &topology.section(direction.section()).id;
        Self { section, from: &topology.zone(from).id, to: &topology.zone(to).id }
    }
}
