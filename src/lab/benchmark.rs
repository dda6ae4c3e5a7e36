//! Exports an hour's MILP as a file, and compares solvers on the same hours.

#[cfg(test)]
mod agreement;
mod cbc;
pub mod export;
mod formats;
mod names;
pub mod profile;
pub mod selection;
mod solvers;
pub mod summary;

use std::time::Duration;

pub use solvers::{Outcome, Run, SolverKind};

use crate::base::units::VolumeStep;
use crate::solver::milp::{Criteria, HighsOption};
use crate::solver::problem::Problem;

/// The settings that all hours of a benchmark share.
#[derive(Clone, Debug)]
pub struct Setup {
    pub solvers: Vec<SolverKind>,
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
}

/// Why the answers to one hour cannot all be right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// The first proved an optimum that the second's allocation beats under this criterion.
    Optimum { claimant: SolverKind, witness: SolverKind, criterion: usize },
    /// The first gave a bound that the second's welfare exceeds.
    Bound { claimant: SolverKind, witness: SolverKind },
}

impl Setup {
    /// Runs each solver in turn, and checks every claimed optimum and bound against every answer.
    pub fn compare(&self, problem: &Problem) -> (Vec<Run>, Vec<Conflict>) {
        let (runs, volumes): (Vec<_>, Vec<_>) =
            self.solvers.iter().map(|solver| solver.run(problem, self)).unzip();
        let conflicts = self.conflicts(problem, &runs, &volumes);
        (runs, conflicts)
    }

    fn conflicts(&self, problem: &Problem, runs: &[Run], volumes: &[Vec<i64>]) -> Vec<Conflict> {
        let answered = || (runs.iter().zip(volumes)).filter(|(run, _)| run.has_answer());
        let mut conflicts = Vec::new();
        for (claim, own) in answered() {
            for (other, volumes) in answered() {
                let (claimant, witness) = (claim.solver, other.solver);
                let criterion = first_difference(problem, own, volumes);
                if claim.outcome == Outcome::Optimal
                    && criterion <= claimant.criteria(self)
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
}

/// The number of the first criterion that may tell two allocations apart.
fn first_difference(problem: &Problem, a: &[i64], b: &[i64]) -> usize {
    let [a, b] = [a, b].map(|volumes| {
        let score = problem.score(volumes);
        [score.welfare, score.volume, score.priority, score.length]
    });
    1 + a.iter().zip(b).take_while(|&(&a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::auction::Auction;
    use crate::lab::generate::{FIRST_DATE, Family, Recipe};

    #[test]
    fn a_false_claim_is_caught() {
        let case = Recipe::new(Family::Ordinary, 20, 1).day(FIRST_DATE).unwrap();
        let problem = Auction::open(&case).unwrap().problem(0);
        let solvers = vec![SolverKind::Native, SolverKind::Microlp];
        let setup = Setup {
            solvers,
            time_limit: Duration::MAX,
            criteria: Criteria::All,
            highs_options: Vec::new(),
        };
        let (right, volumes) = SolverKind::Native.run(&problem, &setup);
        assert!(right.welfare > 0);
        let volumes = [volumes, vec![0; problem.model_bids.len()]];
        let conflicts = |outcome, gap| {
            let idle = Run { solver: SolverKind::Microlp, outcome, welfare: 0, gap, ..right };
            setup.conflicts(&problem, &[right.clone(), idle], &volumes)
        };
        let (claimant, witness) = (SolverKind::Microlp, SolverKind::Native);
        assert_eq!(
            conflicts(Outcome::Optimal, 0),
            [Conflict::Optimum { claimant, witness, criterion: 1 }]
        );
        assert_eq!(
            conflicts(Outcome::Feasible, right.welfare - 1),
            [Conflict::Bound { claimant, witness }]
        );
        assert_eq!(conflicts(Outcome::Feasible, right.welfare), []);
    }
}
