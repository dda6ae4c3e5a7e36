//! The MILP on the sample cases, and every solver on a book that is too hard.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crossclear::{Decimal, Settings, SolverChoice, clear, read_case};
use tempfile::tempdir;

use super::{SOLVERS, generate, rows};
use crate::support::{crossclear, testcase};

fn assert_clears_as_expected(case: &Path, solver: &str) {
    let scratch = tempdir().unwrap();
    let out = scratch.path().join("out");
    crossclear()
        .arg("clear")
        .arg(case)
        .args(["--solver", solver, "--out"])
        .arg(&out)
        .assert()
        .success();
    let allocations = |folder: &Path| -> Vec<_> {
        let rows = rows(&folder.join("allocations.csv")).into_iter();
        rows.map(|row| ["hour", "bid", "route", "volume"].map(|column| row[column].clone()))
            .collect()
    };
    assert_eq!(allocations(&out), allocations(&case.join("expected")), "{solver} on {case:?}");
}

#[test]
fn the_milp_clears_the_worked_cases() {
    for case in fs::read_dir(testcase("worked")).unwrap().map(|entry| entry.unwrap().path()) {
        SOLVERS[1..].iter().for_each(|solver| assert_clears_as_expected(&case, solver));
    }
}

#[test]
fn the_milp_settles_the_ties_of_a_mesh() {
    for solver in &SOLVERS[1..] {
        assert_clears_as_expected(&testcase("mesh/mesh-2"), solver);
    }
}

/// The optimum leaves a single step on one route. HiGHS, microlp and CBC agree on its welfare.
#[test]
fn an_optimum_that_hangs_on_one_step_is_found() {
    let scratch = tempdir().unwrap();
    let case = generate(scratch.path(), "case", "--family mesh --bids 18 --seed 5");
    let settings = Settings::default().solver(SolverChoice::Native);
    let clearing = clear(&read_case(case).unwrap(), &settings).unwrap();
    assert_eq!(clearing.hour(19).unwrap().welfare(), Decimal::new(702_296_469, 3));
}

/// With every bid all or nothing, each of twenty markets must balance to the last kilowatt-hour.
#[test]
fn a_book_that_is_too_hard_ends_with_a_result_that_keeps_every_constraint() {
    let scratch = tempdir().unwrap();
    let case = generate(scratch.path(), "case", "--family mesh --bids 120 --hours 1");
    let bids = fs::read_to_string(case.join("bids.csv")).unwrap();
    fs::write(case.join("bids.csv"), bids.replace(",yes,", ",no,")).unwrap();

    for solver in SOLVERS.iter().chain(&["auto"]) {
        let out = scratch.path().join(solver);
        let mut command = crossclear();
        command.arg("clear").arg(&case).args(["--solver", solver, "--time-limit", "0.5", "--out"]);
        command.arg(&out).assert().code(3);
        assert_eq!(rows(&out.join("hours.csv"))[0]["status"], "feasible");
        crossclear().arg("verify").arg(&case).arg(&out).assert().success();
    }
}

#[test]
fn the_gap_of_a_search_that_was_cut_short_covers_the_optimum() {
    let scratch = tempdir().unwrap();
    let case = read_case(generate(scratch.path(), "easy", "--bids 100 --hours 1")).unwrap();
    let optimum = clear(&case, &Settings::default()).unwrap();
    assert!(optimum.is_optimal());
    let solvers = [SolverChoice::Native, SolverChoice::Microlp, SolverChoice::Highs];
    for solver in &solvers[..SOLVERS.len()] {
        for milliseconds in [0, 5, 40, 150] {
            let settings =
                Settings::default().solver(*solver).time_limit(Duration::from_millis(milliseconds));
            let clearing = clear(&case, &settings).unwrap();
            let hour = clearing.hour(1).unwrap();
            assert!(hour.welfare() <= optimum.welfare(), "{solver:?}");
            assert!(hour.welfare() + hour.gap() >= optimum.welfare(), "{solver:?}");
        }
    }
}
