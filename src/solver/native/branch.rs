//! Finds the rules that a relaxation breaks, and the splits that would mend them.

mod price;
mod sums;

use std::rc::Rc;

use super::lp::{Decision, Lp, approximate};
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
    pub fn sides(&self, lp: &Lp) -> Option<[Decision; 2]> {
        Some(match *self {
            Self::Price { market, price } => {
                [Side::Sell, Side::Buy].map(|closes| Decision::Price { market, price, closes })
            }
            Self::Minimum { bid } => [false, true].map(|is_on| Decision::Bid { bid, is_on }),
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
