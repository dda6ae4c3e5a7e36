//! The disjunctions that the search branches on, and the decisions that make their two children.

use crate::solver::certificate::{Row, Step};
use crate::solver::native::lp::{Decision, Lp, State};
use crate::solver::native::matrix::{Bounds, Matrix};
use crate::solver::native::model::Model;
use crate::solver::problem::Side;

/// A disjunction: every allocation satisfies one of its two sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Branching {
    Price { market: usize, price: i64 },
    Minimum { bid: u32 },
    Limit { row: usize, label: Row, at_most: i64 },
    Sum { terms: Vec<(u32, i32)>, grain: i64, at_most: i64 },
}

/// A branching that cuts off the node's solution.
pub struct Candidate {
    pub branching: Branching,
    /// From the node's solution to each side, in the unit that the branching's pseudo-costs use.
    pub distances: [f64; 2],
}

impl From<Branching> for Candidate {
    fn from(branching: Branching) -> Self {
        Self { branching, distances: [1.0; 2] }
    }
}

impl Branching {
    /// Branches on a sum, over columns of the bids' first GUB rows, that must be a multiple of
    /// `grain`. `None` where it is one already, or its coefficients are too large.
    pub(super) fn of_sum(
        model: &Model,
        lp: &Lp,
        coefficients: impl IntoIterator<Item = (u32, i64)>,
        grain: i64,
    ) -> Option<Self> {
        let (mut terms, mut sum) = (Vec::new(), 0);
        for (column, coefficient) in coefficients {
            if coefficient.abs() > Matrix::MAX_NORM.into() {
                return None;
            }
            if coefficient != 0 && lp.state().is_open(model.column(column)) {
                sum += i128::from(lp.joint_volume(column)) * i128::from(coefficient);
                terms.push((column, coefficient as i32));
            }
        }
        let unit = i128::from(grain) * i128::from(lp.state().det());
        (sum % unit != 0).then(|| {
            terms.sort_unstable();
            Self::Sum { terms, grain, at_most: sum.div_euclid(unit) as i64 }
        })
    }

    /// The decision for each child. `None` where a new row would make a column too large.
    pub fn decisions(&self, model: &Model, state: &State) -> Option<[Decision; 2]> {
        Some(match *self {
            Self::Price { market, price } => {
                [Side::Sell, Side::Buy].map(|closes| Decision::Price { market, price, closes })
            }
            Self::Minimum { bid } => {
                [false, true].map(|is_on| with_dominance(model, state, bid, is_on))
            }
            Self::Limit { row, at_most, .. } => {
                let Bounds { lower, upper } = state.row_bounds(row);
                [Bounds { lower, upper: at_most }, Bounds { lower: at_most + 1, upper }]
                    .map(|bounds| Decision::Limit { row, bounds })
            }
            Self::Sum { ref terms, grain, at_most } => {
                let twins = terms.iter().filter_map(|&(c, a)| Some((model.twin_column(c)?, a)));
                let terms: Vec<_> = terms.iter().copied().chain(twins).collect();
                let (matrix, origins) = state.matrix().extended(&terms)?;
                let below = Bounds { lower: i64::MIN, upper: grain * at_most };
                let above = Bounds { lower: grain * (at_most + 1), upper: i64::MAX };
                [below, above].map(|bounds| Decision::Sum {
                    matrix: matrix.clone(),
                    origins: origins.clone(),
                    bounds,
                })
            }
        })
    }

    pub fn proof_step(&self, model: &Model) -> Step {
        match *self {
            Self::Price { market, price } => Step::Price { market, price },
            Self::Minimum { bid } => Step::Minimum { bid: bid as usize },
            Self::Limit { label, at_most, .. } => Step::Limit { row: label, at_most },
            Self::Sum { ref terms, grain, at_most } => {
                let model_bid = |column| model.column(column).model_bid as usize;
                let terms = terms.iter().map(|&(c, a)| (model_bid(c), a.into())).collect();
                Step::Sum { terms, grain, at_most }
            }
        }
    }
}

/// Fixes the bid, then the bids that it dominates if it is off, or that dominate it if it is on.
fn with_dominance(model: &Model, state: &State, bid: u32, is_on: bool) -> Decision {
    let follows = |&other: &u32| {
        let (better, worse) = if is_on { (other, bid) } else { (bid, other) };
        model.dominates(better, worse) && state.is_free(other)
    };
    let followers = model.of_equal_volume(bid).filter(follows);
    Decision::Bids([bid].into_iter().chain(followers).map(|bid| (bid, is_on)).collect())
}
