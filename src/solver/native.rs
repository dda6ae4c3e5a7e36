//! A branch and bound made for this problem.

use super::{Answer, Request, Solver, SolverError};
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Solver for Native {
    fn name(&self) -> &'static str {
        "native"
    }

    fn solve(&self, _: &Problem, _: &Request) -> Result<Answer, SolverError> {
        Err(SolverError("not built yet".into()))
    }
}
