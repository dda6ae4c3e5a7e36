//! `crossclear bench` with outside solvers: a real one, and ones that crash, hang or lie.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use assert_cmd::assert::Assert;
use predicates::str::contains;
use serde_json::Value;
use tempfile::{TempDir, tempdir};

use super::rows;
use crate::support::{crossclear, testcase};

fn bench(scratch: &Path, outside: &str, flags: &str) -> Assert {
    let mut command = crossclear();
    command.current_dir(scratch).arg("bench").arg(testcase("eaeu-day"));
    command.args(["--solvers", "native", "--outside", outside, "--out", "bench"]);
    command.args(flags.split_whitespace()).assert()
}

/// The script gets the model's path as `$1` and the solution's as `$2`.
fn with_script(script: &str, model: &str, flags: &str) -> (TempDir, Assert) {
    let scratch = tempdir().unwrap();
    fs::write(scratch.path().join("my solver"), script).unwrap();
    let outside = format!("mine=sh 'my solver' {model} {{solution}}");
    let run = bench(scratch.path(), &outside, &format!("--hours 19 {flags}"));
    (scratch, run)
}

fn assert_proves_what_native_does(outside: &str) {
    let scratch = tempdir().unwrap();
    bench(scratch.path(), outside, "--hours 4,12,19").success();
    let runs = rows(&scratch.path().join("bench/runs.csv"));
    assert_eq!(runs.len(), 6);
    for pair in runs.chunks(2) {
        assert_eq!([&*pair[1]["status"], &pair[1]["welfare"]], ["optimal", &pair[0]["welfare"]]);
    }
}

#[test]
fn scip_reaches_our_welfare() {
    let root = env!("CARGO_MANIFEST_DIR");
    let python = format!("{root}/target/scip/bin/python");
    assert!(Path::new(&python).exists(), "pyscipopt is needed: run scripts/install-tools");
    assert_proves_what_native_does(&format!(
        "scip='{python}' '{root}/examples/scip.py' {{model}} {{solution}} {{seconds}}"
    ));
}

#[test]
fn cbc_needs_no_wrapper() {
    assert_proves_what_native_does("cbc {lp} -ratioGap 0 -solve -solution {solution}");
}

#[test]
fn a_solver_of_the_plain_hour_sees_no_optimum_and_may_prove_all_criteria() {
    let scratch = tempdir().unwrap();
    let mut export = crossclear();
    export.arg("export").arg(testcase("eaeu-day")).args("--hour 19 --format json --out".split(' '));
    export.arg(scratch.path().join("hours")).assert().success();
    let hour = fs::read(scratch.path().join("hours/hour-19.json")).unwrap();
    let volumes = &serde_json::from_slice::<Value>(&hour).unwrap()["optimum"]["volumes"];
    let answer = format!(r#"{{"volumes": {volumes}, "optimal_criteria": 5}}"#);
    let script = format!("grep -q model_bids $1 && ! grep -q optimum $1 && echo '{answer}' >$2");
    let report = with_script(&script, "{json}", "--json").1.success().get_output().stdout.clone();
    let report: Value = serde_json::from_slice(&report).unwrap();
    assert!(report["criteria"]["mine"] == 5 && report["totals"][1]["proven"] == 1, "{report}");
}

#[test]
fn a_solver_that_crashes_or_lies_is_named_and_fails_the_run() {
    let milp = [
        ("echo no licence >&2; exit 7", "exit status: 7; it last printed \"no licence\""),
        ("kill -KILL $$", "mine failed: it ended with signal: 9"),
        ("true", "it wrote nothing to {solution}"),
        ("mkdir $2", "not a plain file"),
        ("echo hello >$2", "has no status and names no column"),
        ("echo x0 nan >$2", "line 1 of its solution gives x0 as \"nan\""),
        ("echo x99999 1 >$2", "names x99999, which the model lacks"),
        ("echo x0 1 >$2", "mine failed: its answer was refused"),
        ("echo x0 1.0005 >$2", "mine failed: its answer was refused"),
        ("echo x0 -7.0005 >$2", "mine failed: its answer was refused"),
        ("echo status infeasible >$2", "calls the model infeasible"),
        ("printf 'status optimal\\nx0 1e300\\n' >$2", "its answer was refused"),
        ("echo status optimal >$2", "native beats the proven optimum of mine under criterion 1"),
        ("echo bound 5 >$2", "native has more welfare than the bound of mine allows"),
    ];
    let json = [
        ("echo '{\"volumes\": [1]}' >$2", "does not give one volume for each model bid"),
        ("echo '{\"volumes\": [1.5]}' >$2", "its solution cannot be read"),
    ];
    for (model, cases) in [("{model}", &milp[..]), ("{json}", &json[..])] {
        for (script, message) in cases {
            let (scratch, run) = with_script(script, model, "");
            run.code(1).stderr(contains(*message));
            assert_eq!(rows(&scratch.path().join("bench/runs.csv"))[0]["status"], "optimal");
        }
    }
    with_script("exit 7", "{lp}", "--lang ru").1.stderr(contains("он завершился с ошибкой"));
    with_script("echo status timelimit >$2", "{model}", "").1.success();
}

#[test]
fn a_solver_that_prints_without_end_fills_no_disk() {
    let script = "head -c 100000000 /dev/zero; log=$(dirname $2)/log
        until [ $(wc -c <$log) -lt 100000000 ]; do sleep 0.05; done; echo status timelimit >$2";
    with_script(script, "{model}", "").1.success();
}

const HANGS_WITH_A_CHILD: &str = "sleep 600 & echo $! >pid; mv pid child; wait";

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let mut tries = (0..1200).map(|_| std::thread::sleep(Duration::from_millis(50)));
    assert!(tries.any(|()| holds()), "{what}");
}

fn assert_child_ends(scratch: &Path) {
    let pid = fs::read_to_string(scratch.join("child")).unwrap();
    let stat = || fs::read_to_string(format!("/proc/{}/stat", pid.trim()));
    wait_until("its child still runs", || stat().map_or(true, |stat| stat.contains(") Z ")));
}

#[test]
fn a_solver_that_hangs_is_killed_with_its_children() {
    let (scratch, run) = with_script(HANGS_WITH_A_CHILD, "{model}", "--time-limit 0.1");
    run.code(1).stderr(contains("after its time limit, and was killed"));
    assert_child_ends(scratch.path());
}

#[test]
fn stopping_a_benchmark_stops_its_solver() {
    let scratch = tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_crossclear"));
    command.current_dir(&scratch).args("bench --family tight --bids 9 --solvers native".split(' '));
    let outside = format!("sh -c '{HANGS_WITH_A_CHILD}' {{model}} {{solution}}");
    let mut bench = command.args(["--outside", &outside, "--out", "bench"]).spawn().unwrap();
    wait_until("it never started", || scratch.path().join("child").exists());
    let pid = rustix::process::Pid::from_child(&bench);
    rustix::process::kill_process(pid, rustix::process::Signal::INT).unwrap();
    assert_eq!(bench.wait().unwrap().code(), None);
    assert_child_ends(scratch.path());
}

#[test]
fn a_command_is_checked_first_and_is_read_by_no_shell() {
    let scratch = tempdir().unwrap();
    fs::write(scratch.path().join("notes"), "").unwrap();
    fs::copy("/bin/true", scratch.path().join("solver-here")).unwrap();
    for (outside, message) in [
        ("cbc {model}", "and also {solution}"),
        ("cbc {model} {lp} {solution}", "one of {model}, {lp} and {json}"),
        ("cbc '{model} {solution}", "close the quotes"),
        ("", "and also {solution}"),
        ("no-such-solver {model} {solution}", "is not on the PATH"),
        ("solver-here {model} {solution}", "as ./NAME"),
        ("./notes {model} {solution}", "no executable file"),
        ("native=cbc {model} {solution}", "two solvers are called native"),
    ] {
        bench(scratch.path(), outside, "").code(2).stderr(contains(message));
    }
    let printed = bench(scratch.path(), "echo {model} {solution} $HOME >file", "--hours 1");
    printed.code(1).stderr(contains("$HOME >file"));
    assert!(!scratch.path().join("file").exists());
}
