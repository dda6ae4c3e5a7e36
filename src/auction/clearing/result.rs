//! A cleared day.

use std::time::Duration;

use crate::auction::deals::Trade;
use crate::auction::settlement::Settlement;
use crate::auction::{Auction, HourProblem};
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::text;
use crate::solver::certificate::{Certificate, Claim};

/// How sure an hour's result is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Proven best under all five criteria.
    Optimal,
    /// It keeps every constraint, but a better one may exist.
    Feasible,
}

impl Status {
    /// The word used in the files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        }
    }
}

/// What it took to solve an hour.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    /// The solver whose answer stands.
    pub solver: &'static str,
    pub time: Duration,
    pub nodes: u64,
    /// By how much welfare might still rise, in steps × hundredths.
    pub gap: i128,
    /// The second solver that proved the same volumes optimal, under a cross-check.
    pub confirmed_by: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub struct ClearedHour {
    pub status: Status,
    pub settlement: Settlement,
    pub effort: Effort,
    pub certificate: Option<Certificate>,
    /// Where it is still at hand from solving.
    pub problem: Option<HourProblem>,
}

impl ClearedHour {
    pub fn has_proof_of_welfare_only(&self) -> bool {
        self.certificate.as_ref().is_some_and(|proof| proof.claim == Claim::Welfare)
    }
}

/// The result of a day.
#[derive(Clone, Debug)]
pub struct Clearing {
    pub(crate) auction: Auction,
    pub(crate) hours: Vec<ClearedHour>,
}

impl Clearing {
    /// Fails where a total has more digits than the public `Decimal`s hold.
    pub(crate) fn new(auction: Auction, hours: Vec<ClearedHour>) -> Result<Self, Error> {
        let step = auction.case.terms.volume_step;
        let sum = |part: fn(&ClearedHour) -> i128| hours.iter().map(part).sum();
        let totals = [
            step.currency(sum(|hour| hour.settlement.score.welfare)),
            step.scaled(sum(|hour| hour.settlement.score.priority)),
        ];
        if totals.iter().any(|total| total.to_decimal().is_none()) {
            let problem = text!(
                "the day's totals have more than 28 digits, too many for exact arithmetic",
                "итоги суток длиннее 28 цифр, это слишком много для точного расчёта"
            );
            let remedy = text!(
                "use a larger volume_step or unit of currency",
                "увеличьте volume_step или денежную единицу"
            );
            return Err(Fault::new("totals too large", problem, remedy).into());
        }
        Ok(Self { auction, hours })
    }

    /// The hours with their numbers as the case counts them.
    pub(crate) fn numbered_hours(&self) -> impl Iterator<Item = (u32, &ClearedHour)> {
        (self.auction.case.terms.first_hour..).zip(&self.hours)
    }

    /// The numbers of the hours of which something holds.
    pub(crate) fn hours_where(&self, holds: impl Fn(&ClearedHour) -> bool) -> Vec<u32> {
        self.numbered_hours().filter(|(_, hour)| holds(hour)).map(|(number, _)| number).collect()
    }

    /// Every deal of the day, in the order of the result tables.
    pub(crate) fn trades(&self) -> impl Iterator<Item = Trade<'_>> {
        self.hours.iter().enumerate().flat_map(|(index, hour)| hour.settlement.trades(index))
    }

    /// Deals are numbered from 1 through the day, so those of this hour follow this number.
    pub(crate) fn deals_before(&self, hour: usize) -> u32 {
        let markets = self.hours[..hour].iter().flat_map(|hour| &hour.settlement.markets);
        markets.map(|market| market.deals.len() as u32).sum()
    }

    /// Whether every hour is proven best under all five criteria.
    pub fn is_optimal(&self) -> bool {
        self.hours.iter().all(|hour| hour.status == Status::Optimal)
    }
}
