//! The auction as the auditor derives it from the case: admission, ranks and model bids (§2, §3).

mod routes;

use std::ops::Range;

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

pub use routes::Route;

use super::number::{ceiling_of_sum, steps_in_product};
use crate::auction::case::{
    Case, Direction, Leg, Quote, RejectionReason, Side, SubmittedBid, TariffKey,
};
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::text;
use crate::base::units::{Exact, Steps};
use routes::Routes;

pub struct Day<'a> {
    pub case: &'a Case,
    /// The volume step in MWh.
    pub step: Exact,
    /// Rejected at the gate or for collateral, by id.
    pub turned_away: Vec<(&'a SubmittedBid, RejectionReason)>,
    /// For each hour, the admitted bids that name it, with their ranks.
    entries: Vec<Vec<(i64, &'a SubmittedBid, &'a [Quote])>>,
    routes: Routes,
}

impl<'a> Day<'a> {
    pub fn new(case: &'a Case) -> Result<Self, Error> {
        let mut day = Self {
            case,
            step: case.terms.volume_step.mwh(Steps(1)),
            turned_away: Vec::new(),
            entries: vec![Vec::new(); case.terms.hours],
            routes: Routes::default(),
        };
        let mut queue: Vec<&SubmittedBid> = case.book.bids.iter().collect();
        queue.sort_by(|a, b| a.submitted_at.cmp(&b.submitted_at).then_with(|| a.id.cmp(&b.id)));
        let mut held = FxHashMap::default();
        let mut model_bids = vec![0; case.terms.hours];
        let mut rank = 0;
        for bid in queue {
            if let Err(reason) = day.admit(bid, &mut held) {
                day.turned_away.push((bid, reason));
                continue;
            }
            rank += 1;
            day.routes.add(&case.topology, bid.side, bid.zone).ok_or_else(too_large)?;
            for quotes in case.book.hours_of(bid) {
                let hour = usize::from(quotes[0].hour);
                day.entries[hour].push((rank, bid, quotes));
                model_bids[hour] +=
                    quotes.iter().map(|q| day.routes.at(bid, q).len()).sum::<usize>();
            }
        }
        if model_bids.iter().any(|&count| count > limits::MODEL_BIDS_IN_AN_HOUR) {
            return Err(too_large());
        }
        day.turned_away.sort_by_key(|(bid, _)| &bid.id);
        Ok(day)
    }

    /// `held` is what each participant's admitted bids need, in steps × hundredths.
    fn admit(
        &self,
        bid: &'a SubmittedBid,
        held: &mut FxHashMap<&'a str, i128>,
    ) -> Result<(), RejectionReason> {
        let (terms, at) = (&self.case.terms, bid.submitted_at);
        if at < terms.gate_opens.unwrap_or(at) || at > terms.gate_closes.unwrap_or(at) {
            return Err(RejectionReason::Gate);
        }
        let (Side::Buy, Some(collateral)) = (bid.side, &self.case.collateral) else {
            return Ok(());
        };
        let mut need = held.get(&*bid.participant).copied().unwrap_or(0);
        for quotes in self.case.book.hours_of(bid) {
            let highest = quotes.iter().map(|quote| quote.price.0).max().unwrap_or(0);
            need += i128::from(quotes[0].volume.0) * i128::from(highest.max(0));
        }
        let funds = collateral.get(&*bid.participant).copied().unwrap_or(Decimal::ZERO);
        let funds =
            funds.mantissa() * 10_i128.pow(self.step.scale() + 2) / 10_i128.pow(funds.scale());
        if need * self.step.mantissa() > funds {
            return Err(RejectionReason::Collateral);
        }
        held.insert(&bid.participant, need);
        Ok(())
    }

    /// A number of steps, or of steps × hundredths with `decimals` 2, in MWh or in currency.
    pub fn in_units(&self, steps: impl Into<i128>, decimals: u32) -> Exact {
        Exact::new(steps.into() * self.step.mantissa(), self.step.scale() + decimals)
    }

    /// The section's id and those of the zones that the direction leaves and enters.
    pub fn names(&self, direction: Direction) -> [&'a str; 3] {
        let topology = &*self.case.topology;
        let (from, to) = topology.ends(direction);
        let zone = |zone| topology.zone(zone).id.as_str();
        [&topology.section(direction.section()).id, zone(from), zone(to)]
    }

    /// In hundredths. `None` where a leg has no tariff.
    fn transit_rate(&self, route: &Route, hour: usize) -> Option<i64> {
        let of_leg = |leg: &Leg| {
            let key = |entry: bool, exit: bool, timed: bool| TariffKey {
                state: leg.state,
                entry: entry.then_some(leg.entry),
                exit: exit.then_some(leg.exit),
                hour: timed.then_some(hour),
            };
            // Counting down in binary tries rows with an entry first, then an exit, then an hour.
            let mut keys = (0..8).rev().map(|bits| key(bits & 4 > 0, bits & 2 > 0, bits & 1 > 0));
            keys.find_map(|key| self.case.tariffs.rates.get(&key).copied())
        };
        let rates: Option<Vec<Decimal>> = route.legs.iter().map(of_leg).collect();
        Some(100 * ceiling_of_sum(&rates?))
    }
}

fn too_large() -> Error {
    let problem = text!(
        "the case is past the limits on routes or model bids",
        "в исходных данных слишком много маршрутов или модельных заявок"
    );
    let remedy = text!("run `crossclear check` on it", "проверьте их командой `crossclear check`");
    Fault::new("case too large", problem, remedy).into()
}

/// A bid that has volume and an open route in the hour. Volumes are steps.
pub struct Bid<'a> {
    pub submitted: &'a SubmittedBid,
    pub rank: i64,
    /// The least total other than 0; at least one step.
    pub minimum: i64,
    pub volume: i64,
    pub model_bids: Range<usize>,
}

/// Prices are hundredths.
pub struct ModelBid<'a> {
    pub bid: usize,
    pub route: &'a Route,
    pub price: i64,
    pub transit_rate: i64,
}

impl ModelBid<'_> {
    /// What one step of it adds to welfare.
    pub fn value(&self) -> i64 {
        if self.route.side == Side::Buy { self.price } else { -self.price }
    }
}

pub struct Hour<'a> {
    pub day: &'a Day<'a>,
    pub index: usize,
    pub number: u32,
    /// By rank.
    pub bids: Vec<Bid<'a>>,
    /// The admitted bids that have no volume or no open route, with their volumes.
    pub idle: Vec<(&'a SubmittedBid, i64)>,
    /// By rank, then by route.
    pub model_bids: Vec<ModelBid<'a>>,
    /// By direction, in whole steps (§4.3.2).
    pub capacities: Vec<i64>,
    /// By direction; `None` on an internal section (§4.3.3).
    pub counterflow_caps: Vec<Option<i64>>,
}

impl<'a> Hour<'a> {
    pub fn new(day: &'a Day<'a>, index: usize) -> Self {
        let (case, topology) = (day.case, &day.case.topology);
        let steps = |d, factor| steps_in_product(case.capacities.get(d, index), factor, day.step);
        let counterflow_cap = |direction: Direction| {
            let own = topology.section(direction.section()).counterflow_coefficient;
            let factor = own.unwrap_or(case.terms.counterflow_coefficient);
            topology.is_interstate(direction.section()).then(|| steps(direction, factor))
        };
        let mut hour = Self {
            day,
            index,
            number: case.terms.hour_number(index),
            bids: Vec::new(),
            idle: Vec::new(),
            model_bids: Vec::new(),
            capacities: topology.directions().map(|d| steps(d, Decimal::ONE)).collect(),
            counterflow_caps: topology.directions().map(counterflow_cap).collect(),
        };
        let rates: Vec<_> = hour.routes().iter().map(|r| day.transit_rate(r, index)).collect();
        for &(rank, bid, quotes) in &day.entries[index] {
            hour.enter(rank, bid, quotes, &rates);
        }
        hour
    }

    pub fn routes(&self) -> &'a [Route] {
        &self.day.routes.all
    }

    fn enter(&mut self, rank: i64, bid: &'a SubmittedBid, quotes: &[Quote], rates: &[Option<i64>]) {
        let Quote { volume: Steps(volume), min_volume, partial, .. } = quotes[0];
        let start = self.model_bids.len();
        for quote in quotes.iter().filter(|_| volume > 0) {
            for &number in self.day.routes.at(bid, quote) {
                let Some(transit_rate) = rates[number] else { continue };
                let price = match bid.side {
                    Side::Sell => quote.price.0,
                    Side::Buy => (quote.price.0 - transit_rate).div_euclid(100) * 100,
                };
                let route = &self.routes()[number];
                self.model_bids.push(ModelBid { bid: self.bids.len(), route, price, transit_rate });
            }
        }
        self.model_bids[start..].sort_by_key(|model_bid| model_bid.route.number);
        let model_bids = start..self.model_bids.len();
        if model_bids.is_empty() {
            self.idle.push((bid, volume));
        } else {
            let minimum = if partial { min_volume.0.max(1) } else { volume };
            self.bids.push(Bid { submitted: bid, rank, minimum, volume, model_bids });
        }
    }
}
