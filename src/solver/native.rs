//! Branch and bound over a dual simplex in integers, written for the auction's problem.
//!
//! Floats only choose what to try first; every bound and comparison is exact. `docs/solver.md`
//! explains the design and its terms.

mod bits;
mod branch;
mod budget;
mod greedy;
mod lp;
mod matrix;
mod model;
mod proof_tree;
mod pseudo_costs;
mod queue;
mod search;

use std::time::Instant;

use super::{Answer, Request, Solver, SolverError};
use crate::solver::problem::Problem;

#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Solver for Native {
    fn name(&self) -> &'static str {
        "native"
    }

    fn solve(&self, problem: &Problem, request: &Request) -> Result<Answer, SolverError> {
        if Instant::now() >= request.deadline && !problem.model_bids.is_empty() {
            return Ok(Answer::no_trade(problem));
        }
        let model = model::Model::new(problem);
        let mut answer = search::run(&model, request);
        if !answer.is_optimal {
            let matched = greedy::allocation(&model);
            if problem.prefers(&matched, &answer.volumes) {
                answer.volumes = matched;
            }
        }
        Ok(answer)
    }
}
