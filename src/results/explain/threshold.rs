//! The price at which a bid starts to trade, found by clearing its hour again.
//!
//! Each trial gives the bid one price at every section that it names in the hour, and changes
//! nothing else. Both prices of an answer were tried, so it holds even where a more generous price
//! would fail again, as it can when the bid's collateral pushes out another.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use crate::auction::Auction;
use crate::auction::case::Side;
use crate::auction::clearing::{Settings, Status, solve_problems};
use crate::base::error::Error;
use crate::base::units::{Price, Steps};
use crate::results::outcomes::allowed_prices;
use crate::solver::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threshold {
    /// It trades this volume at `price`, and nothing at `worse`, which is one tick worse.
    At { price: Price, volume: Steps, worse: Price },
    /// It trades even at this price, the least generous allowed.
    Always(Price),
    /// It does not trade even at this price, the most generous allowed.
    Never { price: Price, is_set_by_collateral: bool },
    /// A trial was not solved to the end within the time limit.
    Unknown,
}

/// Why a search ended early.
enum Stop {
    OutOfTime,
    Failed(Error),
}

pub fn find(
    auction: &Auction,
    rank: u32,
    hour: usize,
    settings: &Settings,
) -> Result<Threshold, Error> {
    let (bid, book) = (auction.bid_of_rank(rank), &auction.case.book);
    let earlier = book.quotes_of(bid).iter().filter(|quote| usize::from(quote.hour) < hour).count();
    let start = bid.quotes.start as usize + earlier;
    let mut trials = Trials {
        auction: auction.clone(),
        rank,
        hour,
        quotes: start..start + book.quotes_in_hour(bid, hour).len(),
        sign: bid.side.sign(),
        settings: settings.clone().threads(NonZeroUsize::MIN),
        started: Instant::now(),
        known: Vec::new(),
    };
    match trials.search() {
        Ok(threshold) => Ok(threshold),
        Err(Stop::OutOfTime) => Ok(Threshold::Unknown),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// Prices here are *offers*: hundredths, with a seller's sign turned so that more is more generous.
struct Trials {
    /// Its book is changed in place.
    auction: Auction,
    rank: u32,
    hour: usize,
    quotes: Range<usize>,
    sign: i64,
    settings: Settings,
    started: Instant,
    /// The latest problems in which it did and did not trade. A buyer's last trials differ by less
    /// than a unit, and so repeat one of them.
    known: Vec<(Problem, Steps)>,
}

impl Trials {
    fn search(&mut self) -> Result<Threshold, Stop> {
        let quotes = &self.auction.case.book.quotes[self.quotes.clone()];
        let own = quotes.iter().map(|quote| self.sign * quote.price.0).max().unwrap_or(0);
        let [floor, cap] = allowed_prices(&self.auction.case.terms);
        let (least, allowed) = if self.sign > 0 { (floor, cap) } else { (-cap, -floor) };
        let most = self.covered_by_collateral().map_or(allowed, |most| most.clamp(own, allowed));

        // Steps of growing length away from its own price, until the answer changes.
        let trades = self.volume_at(own)? > Steps(0);
        let (mut near, mut stride) = (own, 100_i64);
        let far = loop {
            let far = if trades { least.max(near - stride) } else { most.min(near + stride) };
            if (self.volume_at(far)? > Steps(0)) != trades {
                break far;
            }
            let price = Price(self.sign * far);
            if trades && far == least {
                return Ok(Threshold::Always(price));
            } else if !trades && far == most {
                return Ok(Threshold::Never { price, is_set_by_collateral: most < allowed });
            }
            (near, stride) = (far, stride * 8);
        };
        let (mut fails, mut works) = (near.min(far), near.max(far));
        while works - fails > 1 {
            let middle = fails.midpoint(works);
            *(if self.volume_at(middle)? > Steps(0) { &mut works } else { &mut fails }) = middle;
        }
        let [price, worse] = [works, fails].map(|offer| Price(self.sign * offer));
        Ok(Threshold::At { price, volume: self.volume_at(works)?, worse })
    }

    fn needs_collateral(&self) -> bool {
        self.sign > 0 && self.auction.case.collateral.is_some()
    }

    /// The highest price in this hour at which a buy bid is still admitted (§2.6).
    fn covered_by_collateral(&self) -> Option<i64> {
        let (case, bid) = (&self.auction.case, self.auction.bid_of_rank(self.rank));
        let collateral = case.collateral.as_ref().filter(|_| self.needs_collateral())?;
        let mut held = 0;
        for rank in 1..=self.rank {
            let other = self.auction.bid_of_rank(rank);
            if other.side == Side::Sell || other.participant != bid.participant {
                continue;
            }
            for quotes in case.book.hours_of(other) {
                let highest = quotes.iter().fold(0, |highest, quote| quote.price.0.max(highest));
                if (rank, usize::from(quotes[0].hour)) != (self.rank, self.hour) {
                    held += i128::from(quotes[0].volume.0) * i128::from(highest);
                }
            }
        }
        let funds = collateral.get(&*bid.participant).copied().unwrap_or_default();
        let unit = case.terms.volume_step.currency(1);
        let funds = funds.mantissa() * 10_i128.pow(unit.scale()) / 10_i128.pow(funds.scale());
        let volume = i128::from(case.book.quotes[self.quotes.start].volume.0);
        i64::try_from((funds / unit.mantissa() - held) / volume).ok()
    }

    fn volume_at(&mut self, offer: i64) -> Result<Steps, Stop> {
        let book = Arc::make_mut(&mut self.auction.case.book);
        for quote in &mut book.quotes[self.quotes.clone()] {
            quote.price = Price(self.sign * offer);
        }
        if self.needs_collateral() {
            // The participant's later bids may now be admitted or rejected. Its own rank stays.
            self.auction = Auction::open(&self.auction.case).map_err(Stop::Failed)?;
        }
        let problem = self.auction.hour_problem(self.hour);
        if let Some((_, volume)) = self.known.iter().find(|(known, _)| *known == *problem) {
            return Ok(*volume);
        }
        let time_left = self.settings.time_limit.saturating_sub(self.started.elapsed());
        let settings = self.settings.clone().time_limit(time_left);
        let hours = solve_problems(&self.auction, std::slice::from_ref(&problem), &settings);
        let hours = hours.map_err(Stop::Failed)?;
        let cleared = hours.first().filter(|cleared| cleared.status == Status::Optimal);
        let accepted = cleared.ok_or(Stop::OutOfTime)?.settlement.accepted.iter();
        let volume = accepted.filter(|own| own.rank == self.rank).map(|own| own.volume).sum();
        self.known.retain(|(_, known)| (*known > Steps(0)) != (volume > Steps(0)));
        self.known.push((problem.problem, volume));
        Ok(volume)
    }
}
