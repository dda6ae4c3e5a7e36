//! `crossclear bench`.

use std::fs;

use predicates::str::contains;
use serde_json::Value;
use tempfile::tempdir;

use super::{SOLVERS, rows};
use crate::support::{crossclear, testcase};

#[test]
fn every_solver_at_hand_runs_and_reaches_the_expected_welfare() {
    let scratch = tempdir().unwrap();
    let (case, out) = (testcase("mesh/mesh-2"), scratch.path().join("bench"));
    let mut command = crossclear();
    command.arg("bench").arg(&case).args(["--hours", "2,5-6", "--out"]).arg(&out);
    command.assert().success().stdout(contains("× native"));

    let (runs, expected) = (rows(&out.join("runs.csv")), rows(&case.join("expected/hours.csv")));
    let profile = fs::read_to_string(out.join("profile.svg")).unwrap();
    for solver in SOLVERS.iter().chain(&["cbc"]) {
        let found: Vec<_> = (runs.iter().filter(|run| run["solver"] == *solver))
            .map(|run| ["hour", "status", "welfare", "gap"].map(|column| &*run[column]))
            .collect();
        let hour =
            |index: usize| [&*expected[index]["hour"], "optimal", &expected[index]["welfare"], "0"];
        assert_eq!(found, [1, 4, 5].map(hour), "{solver}");
        assert!(profile.contains(&format!(">{solver}</text>")));
    }
}

#[test]
fn solvers_agree_on_every_volume_in_every_family() {
    let scratch = tempdir().unwrap();
    let mut command = crossclear();
    command.args(["bench", "--json", "--all-criteria", "--solvers", &SOLVERS.join(",")]);
    command.args(["--family", "ordinary,indivisible,round-lots,tight,mesh", "--bids", "14"]);
    command.args(["--seeds", "1-4", "--hours", "9", "--out"]).arg(scratch.path().join("bench"));
    let report: Value =
        serde_json::from_slice(&command.assert().success().get_output().stdout).unwrap();
    let totals = report["totals"].as_array().unwrap();
    assert_eq!(totals.len(), 5 * SOLVERS.len());
    assert!(totals.iter().all(|total| total["proven"] == 4), "{report}");
}

/// In these hours HiGHS's presolve improves on its start, and it hands the start back as optimal.
#[cfg(feature = "highs")]
#[test]
fn highs_proves_hours_whose_ties_its_presolve_settles() {
    let scratch = tempdir().unwrap();
    let out = scratch.path().join("bench");
    let mut command = crossclear();
    command.args(["bench", "--solvers", "native,highs", "--all-criteria", "--family", "ordinary"]);
    command.args(["--bids", "200", "--seeds", "3-5", "--hours", "19", "--out"]).arg(&out);
    command.args(["--highs-options", "presolve=on"]).assert().success();
    assert!(rows(&out.join("runs.csv")).iter().all(|run| run["status"] == "optimal"));
}

#[test]
fn options_reach_highs_and_unknown_ones_are_refused() {
    let scratch = tempdir().unwrap();
    let out = scratch.path().join("bench");
    let bench = |options: &str| {
        let mut command = crossclear();
        command.args("bench --solvers highs --family indivisible --bids 40 --hours 19".split(' '));
        command.args(["--highs-options", options, "--out"]).arg(&out).assert()
    };
    bench("presolve").code(2).stderr(contains("NAME=VALUE"));
    if cfg!(feature = "highs") {
        bench("presolver=on").code(2).stderr(contains("no such option"));
        bench("mip_max_nodes=many").code(2).stderr(contains("does not allow that value"));
        for (options, status) in [("presolve=on", "optimal"), ("mip_max_nodes=0", "feasible")] {
            bench(options).success();
            assert_eq!(rows(&out.join("runs.csv"))[0]["status"], status);
        }
    } else {
        bench("presolve=on").code(2).stderr(contains("--features highs"));
    }
}

/// A stand-in for CBC that calls no trade the optimum.
#[cfg(unix)]
#[test]
fn a_false_optimum_fails_the_run_and_its_case_is_kept() {
    let scratch = tempdir().unwrap();
    let (script, out) = (scratch.path().join("script"), scratch.path().join("bench"));
    let text = "#!/bin/sh\necho 'Result - Optimal solution found'\n\
                [ \"$1\" = -quit ] || printf '\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0\\0' >solution\n";
    fs::write(&script, text).unwrap();
    // Copied by another process: a file that this one has open for writing cannot be run.
    let mut install = assert_cmd::Command::new("install");
    install.arg(script).arg(scratch.path().join("cbc")).assert().success();
    let mut command = crossclear();
    command.env("PATH", scratch.path()).args(["bench", "--solvers", "native,cbc", "--hours", "3"]);
    command.args(["--family", "tight", "--bids", "20", "--out"]).arg(&out);
    command.assert().code(1).stderr(contains("native beats the proven optimum of cbc"));
    assert!(out.join("faults/tight-20-seed-1/bids.csv").exists());
}

#[test]
fn a_solver_that_is_not_there_is_refused() {
    let scratch = tempdir().unwrap();
    let mut command = crossclear();
    command.env("PATH", scratch.path()).args(["bench", "--family", "tight", "--solvers", "cbc"]);
    command.arg("--out").arg(scratch.path().join("bench"));
    command.assert().code(2).stderr(contains("coinor-cbc"));
}

#[test]
fn the_suite_runs_with_one_command_and_contradicts_no_known_value() {
    let scratch = tempdir().unwrap();
    let out = scratch.path().join("bench");
    let mut command = crossclear();
    command.args("bench --suite standard --solvers native --time-limit 0.1 --out".split(' '));
    command.arg(&out).assert().success().stdout(contains("Welfare less the best known"));
    let runs = rows(&out.join("runs.csv"));
    assert_eq!(runs.len(), 15);
    assert!(runs.iter().all(|run| super::number(run, "best_known") > 0.0));
}
