//! A case after admission and routing, from which each hour's problem is formed (§3).

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::sync::Arc;

use rust_decimal::Decimal;

use crate::auction::admission::{Admission, admit};
use crate::auction::case::{Case, Quote, Side, StateId, SubmittedBid, ZoneId};
use crate::auction::routing::{RouteId, Routes, model_price, transit_rates};
use crate::base::error::Error;
use crate::base::fault::{Fault, Place};
use crate::base::limits;
use crate::base::text::text;
use crate::base::units::Price;
use crate::solver::problem::{HourBid, Limit, ModelBid, Path, Problem};

/// An admitted bid's quotes in one hour.
#[derive(Clone, Debug)]
struct Entry {
    rank: u32,
    quotes: Range<u32>,
}

/// What an hour holds, to be set against the limits.
#[derive(Clone, Copy, Default)]
struct Size {
    model_bids: usize,
    steps: i64,
}

/// An hour's problem, with the rates and limits that it was formed from.
#[derive(Clone, Debug)]
pub struct HourProblem {
    pub hour: usize,
    pub problem: Problem,
    /// By route; `None` where it is closed in this hour.
    pub transit_rates: Vec<Option<Price>>,
    /// By direction. The problem's own limits are cut down to the volume on offer; these are not.
    pub stated_limits: Vec<Limit>,
}

impl HourProblem {
    /// Takes the limits as a case states them.
    pub fn set_limits(&mut self, stated: Vec<Limit>) {
        self.problem.limits = self.within_offers(&stated);
        self.stated_limits = stated;
    }

    pub fn within_offers(&self, stated: &[Limit]) -> Vec<Limit> {
        let on_offer = self.bids.iter().map(|bid| bid.volume).sum::<i64>();
        let cut = |limit: &Limit| Limit {
            net: limit.net.min(on_offer),
            gross: limit.gross.map(|gross| gross.min(on_offer)),
        };
        stated.iter().map(cut).collect()
    }

    /// A larger one is formed again when it is needed, so that a day of them need not fit in memory.
    pub fn is_worth_keeping(&self) -> bool {
        self.model_bids.len() <= 10_000
    }
}

impl Deref for HourProblem {
    type Target = Problem;

    fn deref(&self) -> &Problem {
        &self.problem
    }
}

/// Cloning is cheap, and a clone's capacities and coefficients may be changed in place.
#[derive(Clone, Debug)]
pub struct Auction {
    pub case: Case,
    pub admission: Arc<Admission>,
    pub routes: Arc<Routes>,
    paths: Arc<[Path]>,
    /// Each bid's side and zone, by rank from 0, to spare every hour a walk through the book.
    traders: Arc<[(Side, ZoneId)]>,
    /// By hour, then by rank.
    entries: Arc<[Vec<Entry>]>,
    /// By hour, with those of closed routes and of no volume.
    model_bid_counts: Arc<[usize]>,
}

impl Auction {
    /// Admits the bids and finds their routes. Fails past the limits on routes and model bids.
    pub fn open(case: &Case) -> Result<Self, Error> {
        let admission = admit(case);
        let ranked = || admission.ranked.iter().map(|&index| &case.book.bids[index as usize]);
        let by_rank: Arc<[_]> = ranked().map(|bid| (bid.side, bid.zone)).collect();
        let mut trades = vec![[None; 2]; case.topology.zones().len()];
        for &(side, zone) in by_rank.iter() {
            trades[zone.index()][side as usize] = Some((side, zone));
        }
        let traders = trades.into_iter().flatten().flatten();
        let routes = Routes::find(&case.topology, traders).map_err(|fault| *fault)?;

        let mut entries = vec![Vec::new(); case.terms.hours];
        let mut sizes = vec![Size::default(); case.terms.hours];
        for (bid, rank) in ranked().zip(1..) {
            let mut start = bid.quotes.start;
            for quotes in case.book.hours_of(bid) {
                let (hour, end) = (usize::from(quotes[0].hour), start + quotes.len() as u32);
                entries[hour].push(Entry { rank, quotes: start..end });
                start = end;
                let size = &mut sizes[hour];
                size.steps = size.steps.saturating_add(quotes[0].volume.0);
                for quote in quotes {
                    size.model_bids += routes.at(bid.side, bid.zone, quote.section).len();
                }
            }
        }
        sizes.iter().enumerate().try_for_each(|(hour, size)| size.check(case, hour))?;

        let paths = routes.all().iter().map(|route| Path {
            side: route.side,
            home: route.home().index(),
            market: route.market().index(),
            loaded: route.loaded().iter().map(|direction| direction.index()).collect(),
            sections: route.directions.len() as i64,
        });
        Ok(Self {
            case: case.clone(),
            admission: Arc::new(admission),
            paths: paths.collect(),
            routes: Arc::new(routes),
            traders: by_rank,
            model_bid_counts: sizes.iter().map(|size| size.model_bids).collect(),
            entries: entries.into(),
        })
    }

    #[inline]
    pub fn bid_of_rank(&self, rank: u32) -> &SubmittedBid {
        &self.case.book.bids[self.admission.ranked[rank as usize - 1] as usize]
    }

    pub fn state_of_rank(&self, rank: u32) -> StateId {
        self.case.topology.state_of(self.traders[rank as usize - 1].1)
    }

    /// The rank, the bid and its quotes, for each admitted bid that names the hour, by rank.
    pub fn bids_in(&self, hour: usize) -> impl Iterator<Item = (u32, &SubmittedBid, &[Quote])> {
        let entries = self.entries[hour].iter();
        entries.map(|entry| (entry.rank, self.bid_of_rank(entry.rank), self.quotes(entry)))
    }

    /// Empty where the bid does not name the hour.
    pub fn quotes_of_rank(&self, rank: u32, hour: usize) -> &[Quote] {
        let entries = &self.entries[hour];
        // Most bids name every hour.
        let guess = entries.get(rank as usize - 1).filter(|entry| entry.rank == rank);
        let search = || entries.get(entries.binary_search_by_key(&rank, |own| own.rank).ok()?);
        guess.or_else(search).map_or(&[], |entry| self.quotes(entry))
    }

    fn quotes(&self, entry: &Entry) -> &[Quote] {
        &self.case.book.quotes[entry.quotes.start as usize..entry.quotes.end as usize]
    }

    /// By route; `None` where it is closed in this hour.
    pub fn transit_rates(&self, hour: usize) -> Vec<Option<Price>> {
        transit_rates(&self.routes, &self.case.tariffs, hour)
    }

    /// The open routes of a bid's quotes with their model prices, in no set order.
    #[inline(always)]
    pub fn for_each_model_bid(
        &self,
        (side, zone): (Side, ZoneId),
        quotes: &[Quote],
        rates: &[Option<Price>],
        mut visit: impl FnMut(RouteId, Price),
    ) {
        for quote in quotes {
            for &route in self.routes.at(side, zone, quote.section) {
                if let Some(rate) = rates[route.index()] {
                    visit(route, model_price(side, quote.price, rate));
                }
            }
        }
    }

    pub fn problem(&self, hour: usize) -> Problem {
        self.hour_problem(hour).problem
    }

    pub fn kept_or_formed<'a>(
        &self,
        hour: usize,
        kept: Option<&'a HourProblem>,
    ) -> Cow<'a, HourProblem> {
        kept.map_or_else(|| Cow::Owned(self.hour_problem(hour)), Cow::Borrowed)
    }

    pub fn hour_problem(&self, hour: usize) -> HourProblem {
        let rates = self.transit_rates(hour);
        let mut bids = Vec::with_capacity(self.entries[hour].len());
        let mut model_bids = Vec::with_capacity(self.model_bid_counts[hour]);
        let entries = &self.entries[hour];
        // An hour's quotes lie all over the book. Fetched in one go, they are waited for together.
        let all = &self.case.book.quotes;
        let firsts: Vec<_> = entries.iter().map(|entry| all[entry.quotes.start as usize]).collect();
        for (entry, first) in entries.iter().zip(&firsts).filter(|(_, first)| first.volume.0 > 0) {
            let (trader, quotes) = (self.traders[entry.rank as usize - 1], self.quotes(entry));
            let (bid, start) = (bids.len() as u32, model_bids.len());
            self.for_each_model_bid(trader, quotes, &rates, |route, price| {
                model_bids.push(ModelBid { bid, path: route.0, price: price.0 });
            });
            if quotes.len() > 1 {
                model_bids[start..].sort_unstable_by_key(|model_bid| model_bid.path);
            }
            if model_bids.len() > start {
                bids.push(HourBid {
                    side: trader.0,
                    rank: entry.rank.into(),
                    minimum: first.least().0,
                    volume: first.volume.0,
                    model_bids: start..model_bids.len(),
                });
            }
        }
        let (step, paths) = (self.case.terms.volume_step, self.paths.clone());
        let problem = Problem { step, paths, bids, model_bids, limits: Vec::new() };
        let mut own =
            HourProblem { hour, problem, transit_rates: rates, stated_limits: Vec::new() };
        own.set_limits(self.limits(hour).collect());
        own
    }

    /// The limits of each direction in whole steps, as the case states them (§4.3.2, §4.3.3).
    pub fn limits(&self, hour: usize) -> impl Iterator<Item = Limit> {
        let case = &self.case;
        case.topology.directions().map(move |direction| {
            let within = |factor| {
                case.terms.volume_step.steps_within(case.capacities.get(direction, hour), factor).0
            };
            let section = direction.section();
            let gross = || within(case.counterflow_coefficient(section));
            let gross = case.topology.is_interstate(section).then(gross);
            Limit { net: within(Decimal::ONE), gross }
        })
    }
}

impl Size {
    fn check(self, case: &Case, hour: usize) -> Result<(), Error> {
        let (Self { model_bids, steps }, hour) = (self, case.terms.hour_number(hour));
        let (problem, remedy) = if model_bids > limits::MODEL_BIDS_IN_AN_HOUR {
            let limit = limits::MODEL_BIDS_IN_AN_HOUR;
            (
                text!(
                    "hour {hour} has {model_bids} model bids, past the limit of {limit}",
                    "в часе {hour} модельных заявок {model_bids}, а предел {limit}"
                ),
                text!(
                    "use fewer bids, or a grid with fewer routes",
                    "сократите число заявок или маршрутов в сети"
                ),
            )
        } else if steps > limits::HOUR_STEPS {
            (
                text!(
                    "the bids of hour {hour} add up to more steps than the limit for exact arithmetic",
                    "заявки часа {hour} в сумме дают больше шагов объёма, чем допускает точный расчёт"
                ),
                text!(
                    "set a larger volume_step in market.toml",
                    "увеличьте volume_step в market.toml"
                ),
            )
        } else {
            return Ok(());
        };
        let place = Place { file: case.book.file.clone(), ..Place::default() };
        Err(Fault::new("hour too large", problem, remedy).at(place).into())
    }
}
