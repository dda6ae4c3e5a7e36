//! The researcher's kit: an hour's MILP as a file, and solvers run against each other.

#[cfg(test)]
mod agreement;
mod cbc;
mod contender;
pub mod export;
mod formats;
mod names;
pub mod profile;
pub mod selection;
pub mod summary;

use std::time::Duration;

pub use contender::{Contender, Outcome, Run};

use crate::base::units::VolumeStep;
use crate::solver::milp::Criteria;
use crate::solver::problem::Problem;

/// The same for every hour of a benchmark.
#[derive(Clone, Debug)]
pub struct Rules {
    pub contenders: Vec<Contender>,
    /// For each solver in each hour.
    pub time_limit: Duration,
    /// What HiGHS and microlp must prove. The native solver always proves all five.
    pub criteria: Criteria,
}

/// One hour, solved by every contender.
#[derive(Clone, Debug)]
pub struct Heat {
    /// Hours of one group are summed together.
    pub group: String,
    pub case: String,
    /// As the case numbers it.
    pub hour: u32,
    pub step: VolumeStep,
    pub model_bids: usize,
    /// In the order of the contenders.
    pub runs: Vec<Run>,
}

/// Why the answers to one hour cannot all be right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// The first proved an optimum that the second's allocation beats under this criterion.
    Optimum { claimant: Contender, witness: Contender, criterion: usize },
    /// The first gave a bound that the second's welfare passes.
    Bound { claimant: Contender, witness: Contender },
}

impl Rules {
    /// Runs each contender in turn, and holds every claim against every allocation.
    pub fn race(&self, problem: &Problem) -> (Vec<Run>, Vec<Conflict>) {
        let (runs, volumes): (Vec<_>, Vec<_>) =
            self.contenders.iter().map(|contender| contender.run(problem, self)).unzip();
        let conflicts = self.conflicts(problem, &runs, &volumes);
        (runs, conflicts)
    }

    fn conflicts(&self, problem: &Problem, runs: &[Run], volumes: &[Vec<i64>]) -> Vec<Conflict> {
        let answered = || (runs.iter().zip(volumes)).filter(|(run, _)| run.has_answer());
        let mut conflicts = Vec::new();
        for (claim, own) in answered() {
            for (other, volumes) in answered() {
                let (claimant, witness) = (claim.contender, other.contender);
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
        let contenders = vec![Contender::Native, Contender::Microlp];
        let rules = Rules { contenders, time_limit: Duration::MAX, criteria: Criteria::All };
        let (right, volumes) = Contender::Native.run(&problem, &rules);
        assert!(right.welfare > 0);
        let volumes = [volumes, vec![0; problem.model_bids.len()]];
        let conflicts = |outcome, gap| {
            let idle = Run { contender: Contender::Microlp, outcome, welfare: 0, gap, ..right };
            rules.conflicts(&problem, &[right.clone(), idle], &volumes)
        };
        let (claimant, witness) = (Contender::Microlp, Contender::Native);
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
