//! Branch and bound over a dual simplex in integers, written for the auction's problem.
//!
//! Floats only choose what to try first; every bound and comparison is exact. `docs/solver.md`
//! explains the design and its terms.

mod bits;
mod branch;
mod budget;
mod greedy;
mod knapsack;
mod lp;
mod matrix;
mod model;
mod proof_tree;
mod pseudo_costs;
mod queue;
mod search;

use std::time::Instant;

pub use search::with_warm_start;

use super::{Answer, Request, Solver, SolverError};
use crate::solver::problem::Problem;

/// Why a search returned.
pub enum Ending {
    Finished,
    /// Its time or its work ran out. It has no tree if that happened in the root.
    Paused(Option<Box<search::Tree>>),
    /// A number could overflow, or the work allowed does not even pay for the root.
    GaveUp,
}

impl Ending {
    /// A search that is about to begin its last phase, which small books never reach.
    #[cfg(test)]
    pub fn before_the_last_phase(problem: &Problem, request: &Request) -> Self {
        let model = model::Model::new(problem);
        let mut lp = lp::Lp::root(&model).unwrap();
        lp.solve(0, &mut budget::Budget::new(&Request::until(request.deadline))).unwrap();
        let mut tree = search::Tree::new(&lp, request.prove);
        tree.rely_on_knapsacks();
        tree.begin_strong_phase();
        Self::Paused(Some(Box::new(tree)))
    }

    /// Makes a paused search fit in so many bytes, at worst by dropping it.
    pub fn shrink_to(&mut self, bytes: usize) {
        if let Self::Paused(paused) = self {
            paused.take_if(|tree| !tree.shrink_to(bytes));
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Solver for Native {
    fn name(&self) -> &'static str {
        "native"
    }

    fn solve(&self, problem: &Problem, request: &Request) -> Result<Answer, SolverError> {
        Ok(Self::resume(problem, request, &mut Ending::Paused(None)))
    }
}

impl Native {
    /// Goes on with the search of the same problem that ended so, or else starts one.
    pub fn resume(problem: &Problem, request: &Request, ending: &mut Ending) -> Answer {
        if Instant::now() >= request.deadline && !problem.model_bids.is_empty() {
            return Answer::no_trade(problem);
        }
        let paused = if let Ending::Paused(tree) = ending { tree.take() } else { None };
        let model = model::Model::new(problem);
        let mut answer;
        (answer, *ending) = search::run(&model, request, paused.map(|tree| *tree));
        if !answer.is_optimal {
            let matched = greedy::allocation(&model);
            if problem.prefers(&matched, &answer.volumes) {
                answer.volumes = matched;
            }
        }
        answer
    }
}
