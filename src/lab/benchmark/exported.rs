//! Solves an hour's exported MILP with another program, and takes its floats back to whole steps.

use std::time::Instant;

use super::formats::{Listing, float};
use crate::base::text::{Text, text};
use crate::solver::milp::model::{Model, Pins};
use crate::solver::milp::program::{Domain, Wholeness};
use crate::solver::plugin::Answer;
use crate::solver::problem::Problem;

/// In steps.
const OFF_STEP: f64 = 1e-3;

/// What a program says of one model. Welfare is in currency.
#[derive(Debug, Default, PartialEq)]
pub struct Reply {
    /// By column. Those that are missing are 0.
    pub values: Vec<f64>,
    pub is_optimal: bool,
    pub bound: Option<f64>,
    pub nodes: u64,
}

/// As on the other back ends, whole steps are required only after an optimum between steps.
pub fn solve(
    problem: &Problem,
    deadline: Instant,
    mut ask: impl FnMut(&Listing) -> Result<Reply, Text>,
) -> Result<Answer, Text> {
    let model = Model::new(problem, &Pins::at_first(problem));
    let mwh_in_a_step = float(problem.step.scaled(1));
    let mut best = Answer::new(vec![0; problem.model_bids.len()]);
    for wholeness in [Wholeness::None, Wholeness::Sums, Wholeness::All] {
        let listing = Listing::new(&model, wholeness, |column, _| format!("x{column}"));
        let reply = ask(&listing)?;
        best.nodes = best.nodes.saturating_add(reply.nodes);

        let in_steps = reply.values.iter().zip(&listing.columns).map(|(value, column)| {
            if column.domain == Domain::Continuous { value / mwh_in_a_step } else { *value }
        });
        let in_steps: Vec<f64> = in_steps.collect();
        let is_whole = in_steps.iter().all(|value| (value - value.round()).abs() < OFF_STEP);
        let found = Answer::new(model.rounded(&in_steps)).checked(problem);
        let is_last = wholeness == Wholeness::All && reply.is_optimal;
        match found {
            Ok(found) if problem.prefers(&found.volumes, &best.volumes) => {
                best.volumes = found.volumes
            }
            // Otherwise it was our rounding that broke the constraint.
            Err(breach) if is_whole || is_last || !listing.roughly_allows(&reply.values) => {
                return Err(breach);
            }
            _ => {}
        }

        let welfare = problem.score(&best.volumes).welfare;
        let prices = model.model_bids.iter().map(|&index| {
            let model_bid = &problem.model_bids[index];
            (problem.bid_of(model_bid).side.sign() * model_bid.price) as f64
        });
        let objective: f64 = prices.zip(&in_steps).map(|(price, steps)| price * steps).sum();
        let is_reached = (objective - welfare as f64).abs() <= 0.5 + 1e-12 * objective;
        if reply.is_optimal && (is_whole || is_reached) {
            return Ok(best.optimal(1).bound(welfare));
        }
        let bound = reply.bound.map(|bound| bound * 100.0 / mwh_in_a_step);
        if let Some(bound) = if reply.is_optimal { Some(objective) } else { bound } {
            if bound * (1.0 + 1e-6) + 1.0 < welfare as f64 {
                return Err(text!(
                    "its bound is below the welfare of its own answer",
                    "его верхняя оценка ниже благосостояния в его же ответе"
                ));
            }
            let bound = welfare.max((bound * (1.0 + 1e-9)).ceil() as i128);
            best.bound = Some(best.bound.map_or(bound, |known| known.min(bound).max(welfare)));
        }
        if !reply.is_optimal || Instant::now() >= deadline {
            break;
        }
    }
    Ok(best)
}
