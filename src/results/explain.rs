//! Why one bid traded as it did: its routes, prices and deals, and the price that it would need.

mod hour;
mod json;
mod participant;
mod summary;
mod threshold;
mod words;

use std::cell::LazyCell;
use std::fmt;

use rayon::prelude::*;

use crate::auction::Auction;
use crate::auction::case::{Quote, Rejection, SubmittedBid};
use crate::auction::clearing::{Clearing, Settings, Status};
use crate::auction::deals::Payment;
use crate::auction::routing::Route;
use crate::auction::settlement::SettledMarket;
use crate::base::error::Error;
use crate::base::fault::{Fault, suggestion};
use crate::base::parallel;
use crate::base::text::{Lang, text};
use crate::base::units::{Exact, Price, Steps};
use crate::results::outcomes::{HourView, Reason};
use crate::tables::formula::unguard;
pub use participant::{Portfolio, rejection_for_participant};
use threshold::Threshold;

/// What became of one bid and why, and at what price it would have traded.
pub struct Explanation<'a> {
    auction: &'a Auction,
    subject: Subject<'a>,
    hours: Vec<ExplainedHour<'a>>,
    is_for_participant: bool,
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
    /// `None` where the bid offers no volume, and in the participant's view.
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
    number: u32,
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
    /// The explanation gives other participants' bids away, so it is for the operator: hand a
    /// bidder only [`Explanation::for_participant`].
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
        let subject = find(auction, id).ok_or_else(|| unknown_bid(auction, id))?;
        let mut explanation = self.explain_all(&[subject], only).remove(0);
        let Subject::Admitted { rank, .. } = subject else { return Ok(explanation) };
        let turns = explanation.hours.len().div_ceil(rayon::current_num_threads()).max(1);
        let settings = settings.clone().time_limit(settings.time_limit / turns as u32);
        let hours = explanation.hours.par_iter_mut().with_max_len(1);
        hours.filter(|hour| hour.quotes[0].volume > Steps(0)).try_for_each(|hour| {
            hour.threshold = Some(threshold::find(auction, rank, hour.hour, &settings)?);
            Ok::<_, Error>(())
        })?;
        Ok(explanation)
    }

    /// Without the thresholds, and so with no solver.
    fn explain_all<'a>(
        &'a self,
        subjects: &[Subject<'a>],
        only: Option<usize>,
    ) -> Vec<Explanation<'a>> {
        let auction = &self.auction;
        let by_hour =
            parallel::map(only.map_or(0..self.hours.len(), |hour| hour..hour + 1), |hour| {
                let view = LazyCell::new(|| HourView::new(auction, hour, &self.hours[hour]));
                let explained = subjects.iter().map(|&subject| {
                    let Subject::Admitted { bid, rank } = subject else { return None };
                    let quotes = auction.case.book.quotes_in_hour(bid, hour);
                    (!quotes.is_empty()).then(|| ExplainedHour::new(self, &view, rank, quotes))
                });
                explained.collect::<Vec<_>>()
            });
        let mut by_hour: Vec<_> = by_hour.into_iter().map(Vec::into_iter).collect();
        let explanations = subjects.iter().map(|&subject| {
            let hours = by_hour.iter_mut().filter_map(|hour| hour.next().flatten()).collect();
            Explanation { auction, subject, hours, is_for_participant: false }
        });
        explanations.collect()
    }
}

impl<'a> Subject<'a> {
    fn id(self) -> &'a str {
        match self {
            Self::Rejected(rejection) => &rejection.bid,
            Self::Admitted { bid, .. } => &bid.id,
        }
    }

    fn participant(self) -> Option<&'a str> {
        match self {
            Self::Rejected(rejection) => rejection.participant.as_deref(),
            Self::Admitted { bid, .. } => Some(&bid.participant),
        }
    }
}

impl Explanation<'_> {
    /// The id of the bid.
    pub fn bid(&self) -> &str {
        self.subject.id()
    }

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

/// The admitted bids by rank, and then the others by id.
fn subjects(auction: &Auction) -> impl Iterator<Item = Subject<'_>> {
    let ranks = 1..=auction.admission.ranked.len() as u32;
    let admitted = ranks.map(|rank| Subject::Admitted { bid: auction.bid_of_rank(rank), rank });
    admitted.chain(auction.admission.rejections.iter().map(|one| Subject::Rejected(one)))
}

fn find<'a>(auction: &'a Auction, id: &str) -> Option<Subject<'a>> {
    [id, unguard(id)].into_iter().find_map(|id| subjects(auction).find(|bid| bid.id() == id))
}

fn unknown_bid(auction: &Auction, id: &str) -> Error {
    let remedy = suggestion(id, subjects(auction).map(Subject::id)).unwrap_or_else(|| {
        text!("take an id from the table of bids", "возьмите номер из таблицы заявок")
    });
    let problem = text!("the case has no bid {id}", "в исходных данных нет заявки {id}");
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
