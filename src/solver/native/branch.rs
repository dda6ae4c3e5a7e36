//! Finds the rules that a relaxation breaks, and the splits that would mend them.

mod lots;
mod price;
mod pushing;
mod step;

use std::rc::Rc;

pub use lots::Lots;
pub use price::Crossings;
pub use pushing::{Forecast, Pushing};

use super::lp::{Decision, Lp, Partial, State, Switch};
use super::matrix::{Matrix, Range};
use super::model::Model;
use crate::solver::certificate::Step;
use crate::solver::problem::Side;

/// Two restrictions that between them leave out no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Split {
    Price { market: usize, price: i64 },
    Minimum { bid: u32 },
    Sum { terms: Vec<(u32, i32)>, grain: i64, at_most: i64 },
}

/// A split on offer.
pub struct Candidate {
    pub split: Split,
    /// How far the node's solution is from each side, in some measure of the split's own.
    pub ways: [f64; 2],
}

impl From<Split> for Candidate {
    fn from(split: Split) -> Self {
        Self { split, ways: [1.0; 2] }
    }
}

impl Split {
    /// Splits a sum, given by the slots of the bids' first groups, that must be a multiple of the
    /// grain. `None` where it is one already, or its coefficients are too large.
    fn of_sum(
        model: &Model,
        lp: &Lp,
        coefficients: impl Iterator<Item = (u32, i64)>,
        grain: i64,
    ) -> Option<Self> {
        let (mut terms, mut sum) = (Vec::new(), 0);
        for (slot, coefficient) in coefficients {
            if coefficient.abs() > Matrix::LARGEST_KIND.into() {
                return None;
            }
            if coefficient != 0 && lp.state().is_open(model.slot(slot)) {
                sum += i128::from(lp.joint_volume(slot)) * i128::from(coefficient);
                terms.push((slot, coefficient as i32));
            }
        }
        let unit = i128::from(grain) * i128::from(lp.state().det());
        (sum % unit != 0).then(|| {
            terms.sort_unstable();
            Self::Sum { terms, grain, at_most: sum.div_euclid(unit) as i64 }
        })
    }

    /// `None` where the matrix can take no such row.
    pub fn sides(&self, model: &Model, state: &State) -> Option<[Decision; 2]> {
        Some(match *self {
            Self::Price { market, price } => {
                [Side::Sell, Side::Buy].map(|closes| Decision::Price { market, price, closes })
            }
            Self::Minimum { bid } => {
                [false, true].map(|is_on| with_followers(model, state, bid, is_on))
            }
            Self::Sum { ref terms, grain, at_most } => {
                let twins = terms.iter().filter_map(|&(slot, c)| Some((model.twin_slot(slot)?, c)));
                let terms: Vec<_> = terms.iter().copied().chain(twins).collect();
                let extended = state.matrix().extended(&terms)?;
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

    pub fn step(&self, model: &Model) -> Step {
        match *self {
            Self::Price { market, price } => Step::Price { market, price },
            Self::Minimum { bid } => Step::Minimum { bid: bid as usize },
            Self::Sum { ref terms, grain, at_most } => {
                let terms = terms
                    .iter()
                    .map(|&(slot, factor)| (model.slot(slot).column as usize, factor.into()))
                    .collect();
                Step::Sum { terms, grain, at_most }
            }
        }
    }
}

/// The bid first; then the bids that it dominates if it is off, or that dominate it if it is on.
fn with_followers(model: &Model, state: &State, bid: u32, is_on: bool) -> Decision {
    let follows = |&other: &u32| {
        let (better, worse) = if is_on { (other, bid) } else { (bid, other) };
        model.dominates(better, worse) && state.is_free(other)
    };
    let followers = model.of_equal_volume(bid).filter(follows);
    Decision::Bids([bid].into_iter().chain(followers).map(|bid| (bid, is_on)).collect())
}

/// The bids whose change from in to out, or from out to in, would lose more than the node's lead
/// over the best allocation.
pub fn settled_bids(
    model: &Model,
    lp: &Lp,
    switches: &[Switch],
    lead: [i128; 4],
) -> Vec<(u32, bool)> {
    // Turning on a divisible bid adds a group, which costs more than it saves.
    let wanted = switches.iter().filter(|own| !own.is_in || model.is_indivisible(own.bid));
    let settled = wanted.filter(|own| {
        let in_all = |loss: i64| i128::from(loss) * i128::from(model.group(own.bid).minimum);
        let order = in_all(own.loss).cmp(&lead[0]);
        order.then_with(|| lp.switch_loss(own.bid).map(in_all).cmp(&lead)).is_gt()
    });
    settled.map(|own| (own.bid, own.is_in)).collect()
}

/// The splits worth trying, the likeliest first. There are none where the relaxation keeps every
/// rule. All are wanted if the node's switches are given, and else only the first.
pub fn candidates(
    lp: &Lp,
    crossings: &Crossings,
    lots: &mut Lots,
    switches: Option<&[Switch]>,
) -> Vec<Candidate> {
    let (model, wants_all) = (lp.model(), switches.is_some());
    let mut candidates = heaviest_first(crossings.candidates(), wants_all);
    if candidates.is_empty() || wants_all {
        let minimums = heaviest_first(below_minimum(model, lp), wants_all);
        let mut sums = Vec::new();
        for minimum in &minimums {
            if let Split::Minimum { bid } = minimum.split {
                lots.add_splits(lp, bid, switches, &mut sums);
            }
        }
        candidates.splice(..0, sums.into_iter().map(Candidate::from));
        candidates.extend(minimums);
    }
    if candidates.is_empty() && lp.state().det() > 1 {
        candidates.extend(step::splits(model, lp, wants_all).into_iter().map(Candidate::from));
    }
    candidates
}

fn heaviest_first(
    weighted: impl Iterator<Item = (f64, Candidate)>,
    wants_all: bool,
) -> Vec<Candidate> {
    let order = |a: &(f64, _), b: &(f64, _)| b.0.total_cmp(&a.0);
    if !wants_all {
        return weighted.min_by(order).into_iter().map(|(_, candidate)| candidate).collect();
    }
    let mut weighted: Vec<_> = weighted.collect();
    weighted.sort_by(order);
    weighted.into_iter().map(|(_, candidate)| candidate).collect()
}

/// The bids accepted below their minimum (§4.2), weighted by the way to either side along the
/// steepest edge.
fn below_minimum(model: &Model, lp: &Lp) -> impl Iterator<Item = (f64, Candidate)> {
    let det = lp.state().det();
    lp.partial_bids().filter_map(move |Partial { bid, total, place }| {
        let lack = model.group(bid).minimum * det - total;
        (lack > 0).then(|| {
            let weight = lack as f64 * total as f64 / lp.edge(place);
            let ways = [total, lack].map(|way| (way as f64 / det as f64).sqrt());
            (weight, Candidate { split: Split::Minimum { bid }, ways })
        })
    })
}
