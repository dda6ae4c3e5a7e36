//! The solvers that a benchmark can run, and how one run is timed.

use std::time::{Duration, Instant};

use cpu_time::ProcessTime;

use super::{Setup, cbc};
use crate::solver::milp::{Backend, Criteria, Milp};
use crate::solver::native::Native;
use crate::solver::problem::Problem;
use crate::solver::{Answer, Request, Solver, SolverError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum SolverKind {
    /// The native branch and bound, under all five criteria
    Native,
    /// The MILP on HiGHS, in a build with the feature `highs`
    Highs,
    /// The MILP on microlp
    Microlp,
    /// The exported MILP on the program `cbc`, for welfare alone
    Cbc,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    Feasible,
    /// It broke down, or its answer failed the exact check.
    Failed(String),
}

impl Outcome {
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Failed(_) => "failed",
        }
    }
}

/// One solver on one hour. Welfare and gap are in steps × hundredths.
#[derive(Clone, Debug)]
pub struct Run {
    pub solver: SolverKind,
    pub outcome: Outcome,
    pub cpu_time: Duration,
    pub nodes: u64,
    pub welfare: i128,
    pub gap: i128,
}

impl Run {
    pub fn has_answer(&self) -> bool {
        !matches!(self.outcome, Outcome::Failed(_))
    }
}

impl SolverKind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Highs => "highs",
            Self::Microlp => "microlp",
            Self::Cbc => "cbc",
        }
    }

    pub fn is_available(self) -> bool {
        match self {
            Self::Native | Self::Microlp => true,
            Self::Highs => cfg!(feature = "highs"),
            Self::Cbc => cbc::is_on_path(),
        }
    }

    /// How many of the five criteria its optimum is proven under.
    pub fn criteria(self, setup: &Setup) -> usize {
        match (self, setup.criteria) {
            (Self::Cbc, _) => 1,
            (Self::Native, _) | (_, Criteria::All) => 5,
            (_, Criteria::FirstThree) => 3,
        }
    }

    /// The time is the whole process's, so nothing else may run meanwhile.
    pub(super) fn run(self, problem: &Problem, setup: &Setup) -> (Run, Vec<i64>) {
        let time_limit = setup.time_limit.min(Duration::from_secs(1 << 30));
        let request = Request::until(Instant::now() + time_limit);
        let started = ProcessTime::now();
        let mut child_time = Duration::ZERO;
        let milp = |backend| {
            Milp::new(backend)
                .criteria(setup.criteria)
                .options(&setup.highs_options)
                .solve(problem, &request)
        };
        let answer = match self {
            Self::Native => Native.solve(problem, &request),
            #[cfg(feature = "highs")]
            Self::Highs => milp(Backend::Highs),
            #[cfg(not(feature = "highs"))]
            Self::Highs => Err(SolverError("it is not built in".into())),
            Self::Microlp => milp(Backend::Microlp),
            Self::Cbc => cbc::solve(problem, request.deadline, &mut child_time),
        };
        let cpu_time = if self == Self::Cbc { child_time } else { started.elapsed() };
        let checked = answer.and_then(|answer| match problem.check(&answer.volumes) {
            Ok(()) => Ok(answer),
            Err(breach) => Err(SolverError(breach.to_string())),
        });
        let (outcome, answer) = match checked {
            Ok(answer) if answer.is_optimal => (Outcome::Optimal, answer),
            Ok(answer) => (Outcome::Feasible, answer),
            Err(SolverError(reason)) => (Outcome::Failed(reason), Answer::no_trade(problem)),
        };
        let welfare = problem.score(&answer.volumes).welfare;
        let gap = if answer.is_optimal { 0 } else { answer.bound - welfare };
        (Run { solver: self, outcome, cpu_time, nodes: answer.nodes, welfare, gap }, answer.volumes)
    }
}
