//! Finds the rules that a relaxation breaks, and the splits that would mend them.

mod price;
mod sums;

use std::rc::Rc;

use super::lp::{BidState, Decision, Lp, approximate};
use super::matrix::Range;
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

/// A split with a guess at how much it matters. Guesses compare within one kind of split.
pub struct Candidate {
    pub split: Split,
    pub weight: f64,
}

impl Split {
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

/// The splits worth trying, the most promising first. None are left where the relaxation keeps
/// every rule.
pub fn candidates(model: &Model, lp: &Lp, accepted: &[(Column, i128)]) -> Vec<Split> {
    let by_weight = |mut candidates: Vec<Candidate>| {
        candidates.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        candidates.into_iter().map(|candidate| candidate.split)
    };
    let mut splits: Vec<Split> = by_weight(price::candidates(model, accepted)).collect();
    if splits.is_empty() {
        let short = below_minimum(model, lp);
        for split in by_weight(short) {
            if let Split::Minimum { bid } = split {
                splits.extend(sums::of_lots(model, lp, accepted, bid));
            }
            splits.push(split);
        }
    }
    if splits.is_empty() && lp.det() > 1 {
        splits = sums::off_the_step(model, lp, accepted);
    }
    splits
}

fn below_minimum(model: &Model, lp: &Lp) -> Vec<Candidate> {
    let short = lp.partial_bids(model).into_iter().filter_map(|(bid, total)| {
        let lack = i128::from(model.bid(bid).minimum) * i128::from(lp.det()) - total;
        (lack > 0).then(|| Candidate {
            split: Split::Minimum { bid },
            weight: approximate(lack.min(total)),
        })
    });
    short.collect()
}
