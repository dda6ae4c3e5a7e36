//! Finds the rules that a relaxation breaks, and the splits that would mend them.

mod lots;
mod price;
mod step;

use std::rc::Rc;

pub use price::Crossings;

use super::lp::{BidState, Decision, Lp};
use super::matrix::{Matrix, Range};
use super::model::{Column, Model};
use crate::certificate::Step;
use crate::market::Side;

/// Two restrictions that between them leave out no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Split {
    Price { market: usize, price: i64 },
    Minimum { bid: u32 },
    Sum { terms: Vec<(Column, i32)>, grain: i64, at_most: i64 },
}

/// How many splits the search wants to choose from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    First,
    /// The first price split where there is one, and else all.
    AllButPrices,
    All,
}

impl Split {
    /// Splits a sum, given by model bid, that must be a multiple of the grain. `None` where it is
    /// one already, or its coefficients are too large.
    fn of_sum(
        lp: &Lp,
        accepted: &[(Column, i64)],
        coefficients: &[i64],
        grain: i64,
    ) -> Option<Self> {
        let sum: i128 = accepted
            .iter()
            .map(|&(column, volume)| i128::from(volume) * i128::from(coefficients[column as usize]))
            .sum();
        let unit = i128::from(grain) * i128::from(lp.det());
        if sum % unit == 0 || coefficients.iter().any(|c| c.abs() > Matrix::LARGEST_KIND.into()) {
            return None;
        }
        let terms = (0..)
            .zip(coefficients)
            .filter(|&(column, &coefficient)| coefficient != 0 && lp.is_open(column));
        let terms = terms.map(|(column, &coefficient)| (column, coefficient as i32)).collect();
        Some(Self::Sum { terms, grain, at_most: sum.div_euclid(unit) as i64 })
    }

    /// `None` where the matrix can take no such row.
    pub fn sides(&self, model: &Model, lp: &Lp) -> Option<[Decision; 2]> {
        Some(match *self {
            Self::Price { market, price } => {
                [Side::Sell, Side::Buy].map(|closes| Decision::Price { market, price, closes })
            }
            Self::Minimum { bid } => {
                [false, true].map(|is_on| with_followers(model, lp, bid, is_on))
            }
            Self::Sum { ref terms, grain, at_most } => {
                let extended = lp.matrix().extended(terms)?;
                let (matrix, origins) =
                    (Rc::new(extended.matrix), Rc::<[_]>::from(extended.origins));
                let ranges = [
                    Range { least: i64::MIN, greatest: grain * at_most },
                    Range { least: grain * (at_most + 1), greatest: i64::MAX },
                ];
                ranges.map(|range| Decision::Sum {
                    matrix: matrix.clone(),
                    origins: origins.clone(),
                    range,
                })
            }
        })
    }

    pub fn step(&self) -> Step {
        match *self {
            Self::Price { market, price } => Step::Price { market, price },
            Self::Minimum { bid } => Step::Minimum { bid: bid as usize },
            Self::Sum { ref terms, grain, at_most } => {
                let terms = terms
                    .iter()
                    .map(|&(column, coefficient)| (column as usize, coefficient.into()))
                    .collect();
                Step::Sum { terms, grain, at_most }
            }
        }
    }
}

/// The bid first; then the bids that it dominates if it is off, or that dominate it if it is on.
fn with_followers(model: &Model, lp: &Lp, bid: u32, is_on: bool) -> Decision {
    let follows = |&other: &u32| {
        let (better, worse) = if is_on { (other, bid) } else { (bid, other) };
        model.dominates(better, worse) && lp.bid_state(other) == BidState::Free
    };
    let followers = (0..model.problem.bids.len() as u32).filter(follows);
    Decision::Bids([bid].into_iter().chain(followers).map(|bid| (bid, is_on)).collect())
}

/// The bids whose change from in to out, or from out to in, would lose more than the node's lead
/// over the best allocation.
pub fn settled_bids(model: &Model, lp: &Lp, lead: [i128; 4]) -> Vec<(u32, bool)> {
    let settled = model.with_minimum.iter().filter_map(|&bid| {
        // Turning on a divisible bid adds a group, which costs more than it saves.
        let (_, is_in, loss) =
            lp.switch(model, bid).filter(|&(_, is_in, _)| !is_in || model.is_indivisible(bid))?;
        let least = i128::from(model.bid(bid).minimum);
        (loss.map(|loss| i128::from(loss) * least) > lead).then_some((bid, is_in))
    });
    settled.collect()
}

/// The splits worth trying, the likeliest first. There are none where the relaxation keeps every
/// rule.
pub fn splits(
    model: &Model,
    lp: &Lp,
    accepted: &[(Column, i64)],
    crossings: &Crossings,
    breadth: Breadth,
) -> Vec<Split> {
    let mut splits = heaviest_first(crossings.splits(lp.det()));
    if breadth != Breadth::All {
        splits.truncate(1);
    }
    if splits.is_empty() || breadth == Breadth::All {
        let wants_all = breadth != Breadth::First;
        let mut minimums = heaviest_first(below_minimum(model, lp));
        minimums.truncate(if wants_all { usize::MAX } else { 1 });
        let mut sums = Vec::new();
        for minimum in &minimums {
            if let Split::Minimum { bid } = *minimum {
                lots::add_splits(model, lp, accepted, bid, wants_all, &mut sums);
            }
        }
        splits = [sums, splits, minimums].into_iter().flatten().collect();
    }
    if splits.is_empty() && lp.det() > 1 {
        splits = step::splits(model, lp, accepted);
    }
    splits
}

fn heaviest_first(mut weighted: Vec<(f64, Split)>) -> Vec<Split> {
    weighted.sort_by(|a, b| b.0.total_cmp(&a.0));
    weighted.into_iter().map(|(_, split)| split).collect()
}

/// The bids accepted below their minimum (§4.2), weighted by the way to either side along the
/// steepest edge.
fn below_minimum(model: &Model, lp: &Lp) -> Vec<(f64, Split)> {
    let short = lp.partial_bids(model).into_iter().filter_map(|(bid, total)| {
        let lack = model.bid(bid).minimum * lp.det() - total;
        (lack > 0).then(|| {
            let edge: f64 =
                lp.total_weights(model, bid).iter().map(|&weight| (weight as f64).powi(2)).sum();
            (lack as f64 * total as f64 / edge, Split::Minimum { bid })
        })
    });
    short.collect()
}
