//! A branch and bound made for this problem, over a dual simplex in whole numbers.
//!
//! Floats only choose what to try first; every bound and comparison is exact.
//! `docs/solver.md` explains the design.

mod branch;
mod budget;
mod lp;
mod matrix;
mod model;
mod queue;
mod record;
mod search;
mod sequels;

use super::{Answer, Request, Solver, SolverError};
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Solver for Native {
    fn name(&self) -> &'static str {
        "native"
    }

    fn solve(&self, problem: &Problem, request: &Request) -> Result<Answer, SolverError> {
        Ok(search::run(&model::Model::new(problem), request))
    }
}
