//! The HiGHS back end. good_lp builds the model, but hides the bound, so it is run from here.

use good_lp::SolverModel;
use highs::{ColProblem, HighsModelStatus, HighsSolutionStatus, Model, SolvedModel};

use super::floats::{HighsOption, Posed, Reply, Tuning, seconds_until};

pub fn accepts(option: &HighsOption) -> bool {
    Model::try_new(ColProblem::default()).is_ok_and(|mut model| set(&mut model, option).is_some())
}

/// HiGHS reads a value of any type from its text.
fn set(model: &mut Model, option: &HighsOption) -> Option<()> {
    model.try_set_option(option.name.as_str(), option.value.as_str()).ok()
}

pub fn solve(posed: Posed, options: &[HighsOption]) -> Reply {
    let has_integers = posed.tuning.has_integers;
    let mut solved = run(posed.clone(), options, has_integers);
    // Where presolve improves on the start, HiGHS may prove the better value and yet hand back
    // the start. Without one it gives the point that it proved.
    let is_stale = |solved: &SolvedModel| {
        let (solution, start) = (solved.get_solution(), posed.start.iter());
        headroom(solved, true) > posed.tuning.grain / 2.0
            && solved.status() != HighsModelStatus::ReachedTimeLimit
            && start.zip(solution.columns()).all(|((_, start), value)| (start - value).abs() < 1e-9)
    };
    if has_integers && solved.as_ref().is_none_or(is_stale) {
        solved = run(posed, options, false);
    }
    solved.map_or(Reply::NOTHING, |solved| {
        // Without a solution HiGHS gives zeros, which would read as one.
        let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        Reply {
            values: has_solution.then(|| solved.get_solution().columns().to_vec()),
            headroom: headroom(&solved, has_integers),
            nodes: nodes(&solved),
        }
    })
}

fn headroom(solved: &SolvedModel, has_integers: bool) -> f64 {
    let least = match solved.status() {
        HighsModelStatus::Optimal | HighsModelStatus::ReachedTimeLimit if has_integers => {
            solved.double_info_value(c"mip_dual_bound").ok()
        }
        HighsModelStatus::Optimal => Some(solved.objective_value()),
        _ => None,
    };
    least.filter(|least| least.is_finite()).map_or(f64::INFINITY, |least| -least)
}

fn run(posed: Posed, options: &[HighsOption], is_warm: bool) -> Option<SolvedModel> {
    let model =
        posed.variables.minimise(posed.cost).using(good_lp::highs).with_all(posed.constraints);
    let mut model = model.try_into_inner().ok()?;
    tune(&mut model, &posed.tuning)?;
    options.iter().try_for_each(|option| set(&mut model, option))?;
    if is_warm {
        let start: Vec<_> = posed.start.iter().map(|&(_, value)| value).collect();
        model.try_set_solution(Some(&start), None, None, None).ok()?;
    }
    model.try_set_option("time_limit", seconds_until(posed.deadline)).ok()?;
    model.try_solve().ok()
}

fn tune(model: &mut Model, tuning: &Tuning) -> Option<()> {
    // Hours run side by side, so each solve keeps to its own thread.
    model.try_set_option("threads", 1).ok()?;
    model.try_set_option("parallel", "off").ok()?;
    // The objective moves in whole grains, so a gap of less than one is no gap.
    model.try_set_option("mip_rel_gap", 0.0).ok()?;
    model.try_set_option("mip_abs_gap", tuning.grain / 4.0).ok()?;
    // A binary that is nearly 0 must not let a step of the largest volume through.
    let tolerance = (0.05 / tuning.largest_volume).clamp(1e-9, 1e-6);
    model.try_set_option("mip_feasibility_tolerance", tolerance).ok()?;
    // On ordinary books, presolve, restarts and the costly heuristics take more than they save.
    model.try_set_option("presolve", "off").ok()?;
    for option in [
        "mip_allow_restart",
        "mip_heuristic_run_feasibility_jump",
        "mip_heuristic_run_rens",
        "mip_heuristic_run_rins",
        "mip_heuristic_run_root_reduced_cost",
    ] {
        model.try_set_option(option, false).ok()?;
    }
    Some(())
}

/// The highs crate reads no 64-bit figure, and this is one.
#[allow(unsafe_code)]
fn nodes(solved: &SolvedModel) -> u64 {
    let mut count = 0;
    // SAFETY: the model is alive, the name ends in a nul, and `count` outlives the call.
    unsafe {
        highs_sys::Highs_getInt64InfoValue(
            solved.as_ptr(),
            c"mip_node_count".as_ptr(),
            &raw mut count,
        )
    };
    count.try_into().unwrap_or(0)
}
