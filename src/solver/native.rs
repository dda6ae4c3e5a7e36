//! A branch and bound made for this problem, over a dual simplex in whole numbers.
//!
//! Floats only choose what to try first; every bound and comparison is exact.
//! `docs/solver.md` explains the design.

mod bits;
mod branch;
mod budget;
mod experience;
mod greedy;
mod ladders;
mod lp;
mod matrix;
mod model;
mod queue;
mod record;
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
