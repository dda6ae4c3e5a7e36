//! Every solver against two slow, plain ways of finding the one right allocation.
//!
//! `CROSSCLEAR_SEEDS=100 cargo test agreement` tries a hundred times as many books.

mod blocks;
mod books;
mod brute_force;
mod oracle;

use std::time::{Duration, Instant};

use crate::solver::milp::{Backend, Milp};
use crate::solver::native::{Ending, Native};
use crate::solver::problem::Problem;
use crate::solver::{Answer, Request, Solver};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CROSSCLEAR_SEEDS").map_or(1, |times| times.parse().unwrap())
}

fn milps() -> Vec<Milp> {
    let mut backends = vec![Backend::Microlp, Backend::best()];
    backends.dedup();
    backends.into_iter().map(Milp::new).collect()
}

fn answer(solver: &dyn Solver, problem: &Problem) -> Answer {
    solver.solve(problem, &Request::until(Instant::now() + Duration::from_secs(300))).unwrap()
}

/// The native solver's answer from its last phase alone, with knapsacks and dives.
fn strong_answer(problem: &Problem) -> Answer {
    let request =
        Request { prove: true, ..Request::until(Instant::now() + Duration::from_secs(300)) };
    Native::resume(problem, &request, &mut Ending::before_the_last_phase(problem, &request))
}

fn assert_proves(solver: &dyn Solver, problem: &Problem, right: &[i64], seed: u64) {
    let answer = answer(solver, problem);
    assert_eq!((answer.is_optimal, &*answer.volumes), (true, right), "{} {seed}", solver.name());
}

#[test]
fn every_solver_finds_what_brute_force_finds_on_tiny_meshes() {
    let mut with_trade = 0;
    for seed in seeds(100) {
        let problem = books::tiny(seed);
        let right = brute_force::best(&problem);
        with_trade += u64::from(right.iter().any(|&volume| volume > 0));
        assert_proves(&Native, &problem, &right, seed);
        assert_eq!(strong_answer(&problem).volumes, right, "{seed}");
        milps().iter().for_each(|milp| assert_proves(milp, &problem, &right, seed));
    }
    assert!(with_trade > seeds(100).end / 2, "only {with_trade} books trade");
}

#[test]
fn the_oracle_finds_what_brute_force_finds() {
    for seed in seeds(30) {
        let problem = books::tiny(seed);
        assert_eq!(oracle::best(&problem), brute_force::best(&problem), "{seed}");
    }
}

/// The native solver must prove every book. The MILP need not, but its claims must be true.
#[test]
fn no_solver_is_upset_by_a_wide_range_of_prices_and_volumes() {
    let (mut with_trade, mut proven_in_floats) = (0, 0);
    for seed in seeds(150) {
        let problem = books::wide(seed);
        let right = oracle::best(&problem);
        let welfare = problem.score(&right).welfare;
        with_trade += u64::from(welfare > 0);
        assert_proves(&Native, &problem, &right, seed);
        assert_eq!(strong_answer(&problem).volumes, right, "{seed}");
        for milp in milps() {
            let (answer, name) = (answer(&milp, &problem), milp.name());
            assert_eq!(problem.check(&answer.volumes), Ok(()), "{name} {seed}");
            assert!(answer.bound >= welfare, "{name} {seed}");
            assert!(!answer.is_optimal || answer.volumes == right, "{name} {seed}");
            proven_in_floats += u64::from(answer.is_optimal && welfare > 0);
        }
    }
    assert!(with_trade > seeds(150).end / 2, "only {with_trade} books trade");
    assert!(proven_in_floats > with_trade / 10, "floats proved only {proven_in_floats}");
}
