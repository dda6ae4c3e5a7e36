//! Entry points for the benchmarks. They are not public API, and may change at any time.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::auction::case::Case;
use crate::auction::clearing::{Clearing, Settings, clear_auction};
use crate::auction::settlement::Settlement;
use crate::auction::{Auction, HourProblem};
use crate::input::write::case_files;
use crate::lab::generate::{FIRST_DATE, Family, Recipe};
use crate::results::tables::{TABLES, render_in_pieces};
use crate::solver::milp::{Backend, Criteria, Milp};
use crate::solver::native::Native;
use crate::solver::problem::Problem;
use crate::solver::{Request, Solver};
use crate::tables::write::csv::Dialect;

/// A generated day of the family `ordinary`.
pub fn ordinary_day(bids: usize, seed: u64) -> Case {
    Recipe::new(Family::Ordinary, bids, seed).day(FIRST_DATE).expect("the Union has borders")
}

pub fn write_case(case: &Case, folder: &Path) -> std::io::Result<()> {
    let files = case_files(case, "Illustrative.");
    files.iter().try_for_each(|file| fs::write(folder.join(&file.name), &file.bytes))
}

/// A day with the input of every stage at hand, so that each can be run alone.
pub struct Stages {
    problems: Vec<HourProblem>,
    volumes: Vec<Vec<i64>>,
    clearing: Clearing,
}

impl Stages {
    pub fn new(case: &Case) -> Self {
        let auction = Auction::open(case).expect("the case is within the limits");
        let problems: Vec<_> =
            (0..case.terms.hours).map(|hour| auction.hour_problem(hour)).collect();
        let volumes = problems.iter().map(|problem| solve(&Native, problem)).collect();
        let clearing = clear_auction(auction, &Settings::default()).expect("the case clears");
        Self { problems, volumes, clearing }
    }

    /// Admission, routes and every hour's model bids.
    pub fn route(&self) {
        let auction = Auction::open(&self.clearing.auction.case).expect("it opened before");
        (0..self.problems.len()).for_each(|hour| drop(black_box(auction.problem(hour))));
    }

    pub fn hours(&self) -> usize {
        self.problems.len()
    }

    /// All five criteria.
    pub fn solve_natively(&self, hour: usize) {
        black_box(solve(&Native, &self.problems[hour]));
    }

    /// Criteria 1 to 3, on the best back end of this build.
    pub fn solve_as_milp(&self, hour: usize) {
        let problem = &self.problems[hour];
        let volumes = solve(&Milp::new(Backend::best()).criteria(Criteria::FirstThree), problem);
        let [ours, theirs] = [&self.volumes[hour], &volumes].map(|volumes| {
            let score = problem.score(volumes);
            (score.welfare, score.volume, score.priority)
        });
        assert_eq!(ours, theirs, "the two solvers differ");
    }

    /// Prices, deals and flows.
    pub fn price(&self) {
        for (problem, volumes) in self.problems.iter().zip(&self.volumes) {
            black_box(Settlement::new(&self.clearing.auction, problem, volumes));
        }
    }

    /// The result tables, in memory.
    pub fn write(&self) {
        for table in TABLES {
            black_box(render_in_pieces(table, &self.clearing, Dialect::Plain));
        }
    }
}

fn solve(solver: &dyn Solver, problem: &Problem) -> Vec<i64> {
    let request = Request::until(Instant::now() + Duration::from_secs(600));
    let answer = solver.solve(problem, &request).expect("the solver answers");
    assert!(answer.is_optimal, "{} did not prove its answer", solver.name());
    answer.volumes
}
