//! The solvers that a benchmark can run, and how one run is timed.

use std::time::{Duration, Instant};

use cpu_time::ProcessTime;

use super::{Outside, Setup, cbc};
use crate::auction::{Auction, HourProblem};
use crate::base::interrupt::Interrupt;
use crate::base::text::{Text, text};
use crate::solver::milp::{Backend, Criteria, Milp};
use crate::solver::native::Native;
use crate::solver::plugin::{Answer, Plugin};
use crate::solver::problem::Problem;
use crate::solver::{Request, Solver};

#[derive(Clone, Debug)]
pub enum Contender {
    BuiltIn(SolverKind),
    Outside(Outside),
    Plugged(Plugin),
}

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
    /// It claims so under this many of the five criteria.
    Optimal {
        criteria: usize,
    },
    Feasible,
    /// It broke down, or its answer failed the exact check.
    Failed(Text),
}

impl Outcome {
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Optimal { .. } => "optimal",
            Self::Feasible => "feasible",
            Self::Failed(_) => "failed",
        }
    }
}

/// One solver on one hour. Welfare and gap are in steps × hundredths.
#[derive(Clone, Debug)]
pub struct Run {
    pub solver: &'static str,
    pub outcome: Outcome,
    pub cpu_time: Duration,
    pub nodes: u64,
    pub welfare: i128,
    pub gap: i128,
}

impl Run {
    pub fn is_proven(&self) -> bool {
        matches!(self.outcome, Outcome::Optimal { .. })
    }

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

    fn solve(self, problem: &Problem, setup: &Setup, deadline: Instant) -> Result<Answer, Text> {
        let milp =
            |backend| Milp::new(backend).criteria(setup.criteria).options(&setup.highs_options);
        let solver: &dyn Solver = match self {
            Self::Native => &Native,
            Self::Microlp => &milp(Backend::Microlp),
            #[cfg(feature = "highs")]
            Self::Highs => &milp(Backend::Highs),
            _ => return Err(text!("it is not built in", "он не включён в эту сборку")),
        };
        let own =
            solver.solve(problem, &Request::until(deadline)).map_err(|e| text!("{e}", "{e}"))?;
        let answer = Answer::new(own.volumes).nodes(own.nodes);
        Ok(if own.is_optimal {
            answer.optimal(self.criteria(setup))
        } else {
            answer.bound(own.bound)
        })
    }
}

impl Contender {
    pub fn name(&self) -> &'static str {
        match self {
            Self::BuiltIn(kind) => kind.as_str(),
            Self::Outside(outside) => outside.name,
            Self::Plugged(plugin) => plugin.name(),
        }
    }

    /// The time is the whole process's, so nothing else may run meanwhile.
    pub(super) fn run(
        &self,
        auction: &Auction,
        problem: &HourProblem,
        setup: &Setup,
    ) -> (Run, Vec<i64>) {
        let deadline = Instant::now() + setup.time_limit.min(Duration::from_secs(1 << 30));
        let (started, mut child_time) = (ProcessTime::now(), None);
        let answer = match self {
            Self::BuiltIn(SolverKind::Cbc) => {
                cbc::solve(problem, deadline, child_time.get_or_insert_default())
            }
            Self::BuiltIn(kind) => kind.solve(problem, setup, deadline),
            Self::Outside(outside) => {
                outside.solve(auction, problem, deadline, child_time.get_or_insert_default())
            }
            Self::Plugged(plugin) => plugin.solve(problem, deadline, &Interrupt::default()),
        };
        let cpu_time = child_time.unwrap_or_else(|| started.elapsed());
        let (outcome, answer) = match answer.and_then(|answer| answer.checked(problem)) {
            Ok(answer @ Answer { criteria: 0, .. }) => (Outcome::Feasible, answer),
            Ok(answer) => (Outcome::Optimal { criteria: answer.criteria }, answer),
            Err(reason) => {
                (Outcome::Failed(reason), Answer::new(vec![0; problem.model_bids.len()]))
            }
        };
        let welfare = problem.score(&answer.volumes).welfare;
        let bound = answer.bound.unwrap_or(i128::MAX).min(problem.plain_bound());
        let gap = if answer.criteria > 0 { 0 } else { bound - welfare };
        let (solver, nodes) = (self.name(), answer.nodes);
        (Run { solver, outcome, cpu_time, nodes, welfare, gap }, answer.volumes)
    }
}
