//! Each bid's outcome as the public API gives it: names and `Decimal`s.

use rust_decimal::Decimal;

use super::outcomes;
use crate::auction::case::Side;
use crate::auction::clearing::{Clearing, Crossing};

/// What became of one bid in one hour: a row of `outcomes.csv`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BidOutcome<'a> {
    /// The hour's number in the case. A bid rejected for its form has one outcome, with no hour.
    pub hour: Option<u32>,
    /// The id of the bid.
    pub bid: &'a str,
    /// `None` where it could not be read.
    pub participant: Option<&'a str>,
    /// `None` for a bid rejected for its form.
    pub side: Option<Side>,
    /// In MWh; `None` for a bid rejected for its form.
    pub offered: Option<Decimal>,
    /// In MWh.
    pub accepted: Decimal,
    /// Why it got that much, as `outcomes.csv` spells it: `filled`, `outbid` and so on.
    pub reason: &'static str,
    /// The direction that was full, where that is the reason.
    pub full: Option<Crossing<'a>>,
}

impl Clearing {
    /// Every bid in every hour that it names, in the order of `outcomes.csv`.
    pub fn outcomes(&self) -> impl Iterator<Item = BidOutcome<'_>> {
        let case = &self.auction.case;
        let mwh = |volume| case.terms.volume_step.mwh(volume).to_decimal().expect("within limits");
        let mut all = Vec::new();
        outcomes::for_each(self, |outcome| {
            all.push(BidOutcome {
                hour: outcome.hour.map(|hour| case.terms.hour_number(hour)),
                bid: outcome.bid,
                participant: outcome.participant,
                side: outcome.side,
                offered: outcome.offered.map(mwh),
                accepted: mwh(outcome.accepted),
                reason: outcome.reason.as_str(),
                full: outcome.reason.direction().map(|full| Crossing::of(&case.topology, full)),
            });
        });
        all.into_iter()
    }
}
