//! The ways to solve an hour (§4). Floats stay in here, and no answer is trusted unchecked.

pub mod certificate;
pub mod milp;
pub mod native;
pub mod plugin;
pub mod problem;

use std::time::{Duration, Instant};

use crate::solver::certificate::Certificate;
use crate::solver::problem::Problem;

/// What a solver may spend, and what is asked of it.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub deadline: Instant,
    /// A cap on the native solver's work, in units that are the same on every machine.
    pub work: Option<u64>,
    /// How long after the deadline the native solver may go on to finish a node. If it has any
    /// grace, it also finishes the node in which its work runs out.
    pub grace: Duration,
    /// Whether to record a certificate, where the solver can.
    pub prove: bool,
}

impl Request {
    pub fn until(deadline: Instant) -> Self {
        Self { deadline, work: None, grace: Duration::ZERO, prove: false }
    }
}

/// The best allocation found. Where nothing better is known, that is no trade.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Steps for each model bid.
    pub volumes: Vec<i64>,
    /// Whether every criterion that the solver was set to is proven.
    pub is_optimal: bool,
    /// No allocation has greater welfare than this, in steps × hundredths.
    pub bound: i128,
    pub nodes: u64,
    pub certificate: Option<Certificate>,
}

impl Answer {
    pub fn no_trade(problem: &Problem) -> Self {
        let volumes = vec![0; problem.model_bids.len()];
        Self {
            volumes,
            is_optimal: false,
            bound: problem.plain_bound(),
            nodes: 0,
            certificate: None,
        }
    }
}

/// A solver broke down. Running out of time is no error: it gives an answer that is not optimal.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct SolverError(pub String);

pub trait Solver: Sync {
    /// As the manifest and `--solver` spell it.
    fn name(&self) -> &'static str;

    fn solve(&self, problem: &Problem, request: &Request) -> Result<Answer, SolverError>;
}

fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
