//! The hour as a mixed-integer program, through good_lp.

use super::{Answer, Request, Solver, SolverError};
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    #[cfg(feature = "highs")]
    Highs,
    Microlp,
}

impl Backend {
    /// The best one that is built in.
    pub const fn best() -> Self {
        #[cfg(feature = "highs")]
        return Self::Highs;
        #[cfg(not(feature = "highs"))]
        Self::Microlp
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Milp {
    backend: Backend,
}

impl Milp {
    pub fn new(backend: Backend) -> Self {
        Self { backend }
    }
}

impl Solver for Milp {
    fn name(&self) -> &'static str {
        match self.backend {
            #[cfg(feature = "highs")]
            Backend::Highs => "highs",
            Backend::Microlp => "microlp",
        }
    }

    fn solve(&self, _: &Problem, _: &Request) -> Result<Answer, SolverError> {
        Err(SolverError("not built yet".into()))
    }
}
