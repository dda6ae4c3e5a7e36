//! A short first try at an hour that is solved under many limits.

use std::time::{Duration, Instant};

use super::{Settings, SolverChoice};
use crate::solver::Request;
use crate::solver::native::with_warm_start;
use crate::solver::problem::{Limit, Problem};

/// About a second. A longer search has little to gain from a warm start.
const MOST_WORK: u64 = 300_000_000;

/// Lends `work` a function that gives the checked optimum of a problem which differs from `book`
/// only in its limits. After its first `None` it tries no more, and the hour is left to
/// [`solve_problems`](super::solve_problems). `time` is for one try.
pub fn with_quick_solver<T>(
    book: &Problem,
    usual_and_lowest: [&[Limit]; 2],
    (settings, time): (&Settings, Duration),
    work: impl FnOnce(&mut dyn FnMut(&Problem) -> Option<Vec<i64>>) -> T,
) -> T {
    let is_native = matches!(settings.solver, SolverChoice::Auto | SolverChoice::Native);
    let mut goes_on = is_native && !settings.cross_check;
    let (time, most) = (time.min(Duration::from_secs(60)), settings.work_budget.min(MOST_WORK));
    with_warm_start(book, usual_and_lowest, |solve| {
        work(&mut |problem| {
            let request = Request { work: Some(most), ..Request::until(Instant::now() + time) };
            let solve = || settings.interrupt.watch(|| solve(&problem.limits, &request));
            let volumes = goes_on.then(solve).flatten().filter(|own| problem.check(own).is_ok());
            goes_on = volumes.is_some();
            volumes
        })
    })
}
