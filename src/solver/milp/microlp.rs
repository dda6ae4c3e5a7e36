//! The microlp back end.

use good_lp::solvers::{SolutionStatus, WithTimeLimit};
use good_lp::{Solution, SolverModel, WithInitialSolution};

use super::floats::{Posed, Reply, seconds_until};

/// microlp drops a branch that beats its best point by less than this share of the objective.
const PRUNING_SLACK: f64 = 1e-9;

pub fn solve(posed: Posed) -> Reply {
    let model =
        posed.variables.minimise(posed.cost).using(good_lp::microlp).with_all(posed.constraints);
    let model = model.with_initial_solution(posed.start.iter().copied());
    let Ok(solution) = model.with_time_limit(seconds_until(posed.deadline)).solve() else {
        return Reply::NOTHING;
    };
    let values = posed.start.iter().map(|&(variable, _)| solution.value(variable)).collect();
    let is_complete = matches!(solution.status(), SolutionStatus::Optimal);
    let solution = solution.into_inner();
    let bound = if is_complete { Some(solution.objective()) } else { solution.stats().best_bound };
    Reply {
        values: Some(values),
        headroom: bound.map_or(f64::INFINITY, |bound| bound.abs() * PRUNING_SLACK - bound),
        nodes: solution.stats().nodes_solved,
    }
}
