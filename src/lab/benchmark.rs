//! Exports an hour as files, and compares solvers on the same hours.

#[cfg(test)]
mod agreement;
mod cbc;
pub mod export;
mod exported;
mod formats;
mod names;
mod outside;
mod plain;
mod process;
pub mod profile;
pub mod selection;
mod solvers;
pub mod suite;
pub mod summary;

use std::time::Duration;

pub use outside::Outside;
pub use solvers::{Contender, Outcome, Run, SolverKind};

use crate::auction::{Auction, HourProblem};
use crate::base::units::VolumeStep;
use crate::solver::milp::{Criteria, HighsOption};
use crate::solver::problem::Problem;

/// The settings that all hours of a benchmark share.
#[derive(Clone, Debug)]
pub struct Setup {
    pub solvers: Vec<Contender>,
    /// For each solver in each hour.
    pub time_limit: Duration,
    /// What HiGHS and microlp must prove. The native solver always proves all five.
    pub criteria: Criteria,
    pub highs_options: Vec<HighsOption>,
}

/// A benchmark instance: one hour, with the run of each solver.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Hours of one group are summed together.
    pub group: String,
    pub case: String,
    /// As the case numbers it.
    pub hour: u32,
    pub step: VolumeStep,
    pub model_bids: usize,
    /// In the order of the solvers.
    pub runs: Vec<Run>,
    /// For an hour of the suite.
    pub known: Option<suite::Known>,
}

/// Why the answers to one hour cannot all be right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// The first proved an optimum that the second's allocation beats under this criterion.
    Optimum { claimant: &'static str, witness: &'static str, criterion: usize },
    /// The first gave a bound that the second's welfare exceeds.
    Bound { claimant: &'static str, witness: &'static str },
}

/// What conflicts call the suite's own figures.
const BEST_KNOWN: &str = "best-known";

impl Setup {
    /// Runs each solver in turn, and checks every claimed optimum and bound against every answer.
    pub fn compare(&self, auction: &Auction, problem: &HourProblem) -> (Vec<Run>, Vec<Conflict>) {
        let (runs, volumes): (Vec<_>, Vec<_>) =
            self.solvers.iter().map(|solver| solver.run(auction, problem, self)).unzip();
        let conflicts = conflicts(problem, &runs, &volumes);
        (runs, conflicts)
    }
}

impl Instance {
    /// With the suite's figures, which are as binding as any solver's.
    pub fn conflicts_with_known(&self) -> impl Iterator<Item = Conflict> {
        self.runs.iter().filter(|run| run.has_answer()).filter_map(|run| match self.known? {
            known if known.welfare > run.welfare + run.gap => {
                Some(Conflict::Bound { claimant: run.solver, witness: BEST_KNOWN })
            }
            known if run.welfare > known.bound => {
                Some(Conflict::Bound { claimant: BEST_KNOWN, witness: run.solver })
            }
            _ => None,
        })
    }
}

fn conflicts(problem: &Problem, runs: &[Run], volumes: &[Vec<i64>]) -> Vec<Conflict> {
    let answered = || (runs.iter().zip(volumes)).filter(|(run, _)| run.has_answer());
    let mut conflicts = Vec::new();
    for (claim, own) in answered() {
        for (other, volumes) in answered() {
            let (claimant, witness) = (claim.solver, other.solver);
            let criterion = problem.score(own).first_difference(problem.score(volumes));
            if matches!(claim.outcome, Outcome::Optimal { criteria } if criterion <= criteria)
                && problem.prefers(volumes, own)
            {
                conflicts.push(Conflict::Optimum { claimant, witness, criterion });
            } else if other.welfare > claim.welfare + claim.gap {
                conflicts.push(Conflict::Bound { claimant, witness });
            }
        }
    }
    conflicts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::generate::{FIRST_DATE, Family, Recipe};

    #[test]
    fn a_false_claim_is_caught() {
        let case = Recipe::new(Family::Ordinary, 20, 1).day(FIRST_DATE).unwrap();
        let auction = Auction::open(&case).unwrap();
        let problem = auction.hour_problem(0);
        let setup = Setup {
            solvers: Vec::new(),
            time_limit: Duration::MAX,
            criteria: Criteria::All,
            highs_options: Vec::new(),
        };
        let (right, volumes) =
            Contender::BuiltIn(SolverKind::Native).run(&auction, &problem, &setup);
        assert!(right.welfare > 0);
        let volumes = [volumes, vec![0; problem.model_bids.len()]];
        let (claimant, witness) = ("idle", "native");
        let conflicts = |outcome, gap| {
            let idle = Run { solver: claimant, outcome, welfare: 0, gap, ..right };
            conflicts(&problem, &[right.clone(), idle], &volumes)
        };
        assert_eq!(
            conflicts(Outcome::Optimal { criteria: 1 }, 0),
            [Conflict::Optimum { claimant, witness, criterion: 1 }]
        );
        assert_eq!(
            conflicts(Outcome::Feasible, right.welfare - 1),
            [Conflict::Bound { claimant, witness }]
        );
        assert_eq!(conflicts(Outcome::Feasible, right.welfare), []);
    }
}
