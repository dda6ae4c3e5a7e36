//! Reuse, resuming and shards.

use std::fs;
use std::process::{Command, Stdio};

use super::Desk;
use crate::support::testcase;

const SWEEP: &str = "bottlenecks = 1\n[[sweep]]\nsection = 'A-B'\nadd = [1, 2]\n";

#[test]
fn only_hours_whose_answer_may_change_are_solved() {
    let desk = Desk::with_days(2);
    desk.plan(
        "[[scenario]]
        name = 'one hour of one day'
        capacity = [{ section = 'A-B', add = -1, hours = [1], dates = [2027-02-02] }]
        [[scenario]]
        name = 'a lower limit that the flow still keeps'
        capacity = [{ section = 'B-C', set = 10 }]
        [[scenario]]
        name = 'the same rate, once it is rounded up'
        tariffs = [{ state = 'B', add = 0.25 }]",
    );
    assert_eq!(desk.study("--out out")["hours_solved"], 2 * 2 + 1);
}

#[test]
fn the_quick_and_the_full_search_give_one_result() {
    let desk = Desk::with_days(0);
    desk.run("generate --days 1 --bids 30 --hours 3 --out days").success();
    // More variants than go through an hour together.
    desk.plan(
        "bottlenecks = 40\n[[sweep]]\nsection = 'KZS-KG'\nset = { first = 0, last = 90, step = 3 }",
    );
    let quick = desk.study("--out quick --threads 3");
    // No work is allowed for a quick search.
    let full = desk.study("--out full --threads 1 --solver native --work-budget 0");
    assert_eq!(desk.result("quick"), desk.result("full"));
    assert_eq!(quick["hours_solved"], full["hours_solved"]);
    assert!(quick["hours_solved"].as_u64() > Some(20), "{quick}");
}

#[test]
fn changed_inputs_are_solved_again_and_no_others() {
    let desk = Desk::with_days(3);
    desk.plan(SWEEP).study("--out out");
    assert_eq!(desk.study("--out out")["hours_solved"], 0);

    desk.replace("days/02/bids.csv", "50.4", "60.4");
    assert_eq!(desk.study("--out out")["days_already_done"], 2);
    desk.replace("study.toml", "[1, 2]", "[1, 3]");
    assert_eq!(desk.study("--out out")["hours_solved"], 3 * 2);
    desk.study("--out fresh");
    assert_eq!(desk.result("out"), desk.result("fresh"));
    assert!(!desk.path("out.unfinished").exists());
}

#[test]
fn damaged_state_is_solved_again() {
    let desk = Desk::with_days(3);
    desk.plan(SWEEP).study("--out out");
    let whole = desk.result("out");
    let files: Vec<_> =
        fs::read_dir(desk.path("out/state")).unwrap().map(|entry| entry.unwrap().path()).collect();
    let text = fs::read_to_string(&files[0]).unwrap();
    fs::write(&files[0], &text[..text.len() - 9]).unwrap();
    desk.replace(&files[1].to_string_lossy(), "\"welfare\":5", "\"welfare\":6");
    assert_eq!(desk.study("--out out")["days_already_done"], 1);
    assert_eq!(desk.result("out"), whole);
}

#[test]
fn a_killed_study_goes_on_where_it_was() {
    let desk = Desk::with_days(12);
    desk.plan("[[sweep]]\nsection = 'A-B'\nadd = { first = 0.2, last = 12, step = 0.2 }");
    let all_hours = desk.study("--out whole")["hours_solved"].as_u64();
    let mut child = Command::new(env!("CARGO_BIN_EXE_crossclear"))
        .args(["study", "study.toml", "--out", "out", "--threads", "1"])
        .current_dir(desk.path(""))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    // The lock, two whole days and the start of the third.
    let files = || fs::read_dir(desk.path("out.unfinished")).map_or(0, Iterator::count);
    while files() < 4 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();

    let resumed = desk.study("--out out");
    assert!(resumed["days_already_done"].as_u64() >= Some(2), "{resumed}");
    assert!(resumed["hours_solved"].as_u64() < all_hours);
    assert_eq!(desk.result("out"), desk.result("whole"));
}

#[test]
fn two_runs_never_share_a_result() {
    let desk = Desk::with_days(1);
    desk.plan("").write("out.unfinished/lock", "");
    let lock = fs::File::open(desk.path("out.unfinished/lock")).unwrap();
    lock.lock().unwrap();
    assert!(desk.refuses("study study.toml --out out").contains("another run"));
}

#[test]
fn merged_shards_give_the_result_of_one_run() {
    let desk = Desk::with_days(3);
    desk.replace("days/01/market.toml", "02-01", "02-09");
    desk.replace("days/02/bids.csv", "50.4", "60.4");
    desk.plan(SWEEP).study("--out whole");
    for shard in [1, 2, 4] {
        desk.study(&format!("--out shards --shard {shard}/4"));
    }
    assert!(desk.refuses("merge shards --out out").contains("missing or unfinished: 3/4"));
    desk.study("--out elsewhere --shard 3/4");
    desk.run("merge elsewhere/shard-3-of-4 shards --out out").success();
    assert_eq!(desk.result("out"), desk.result("whole"));
    assert_eq!(desk.study("--out out")["hours_solved"], 0);

    assert!(desk.refuses("merge shards shards elsewhere --out out").contains("each shard once"));
    assert!(desk.refuses("merge whole --out out").contains("no finished shard"));
    for shard in ["0/4", "5/4", "1", "1/0"] {
        desk.refuses(&format!("study study.toml --out shards --shard {shard}"));
    }
}

#[test]
fn shards_of_other_inputs_are_never_mixed() {
    let desk = Desk::with_days(2);
    let run = |shard| desk.study(&format!("--out shards --shard {shard}/2"));
    desk.plan(SWEEP);
    run(1);
    desk.replace("study.toml", "[1, 2]", "[1, 3]");
    run(2);
    assert!(desk.refuses("merge shards --out out").contains("differ"));
    run(1);
    desk.replace("days/02/bids.csv", "50.4", "60.4");
    assert!(desk.refuses("merge shards --out out").contains("days/02 (2/2)"));
    desk.run("merge shards --out out --as-run").success();

    fs::remove_file(desk.path("study.toml")).unwrap();
    desk.run("merge shards --out out").success().stderr(predicates::str::contains("not compared"));
    fs::remove_dir_all(desk.path("shards/shard-1-of-2/state")).unwrap();
    assert!(desk.refuses("merge shards --out out").contains("days/01"));
    desk.replace("shards/shard-2-of-2/manifest.json", "\"study_format\": 1", "\"study_format\": 2");
    assert!(desk.refuses("merge shards --out out").contains("format 2"));
}

#[cfg(unix)]
#[test]
fn the_slurm_script_runs_the_shard_of_its_task() {
    let desk = Desk::with_days(2);
    desk.plan(SWEEP).study("--out whole");
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_crossclear")).parent().unwrap();
    for task in ["1", "2"] {
        assert_cmd::Command::new("/bin/sh")
            .arg(testcase("../docs/cluster/study.sbatch"))
            .args(["study.toml", "shards", "2"])
            .env("PATH", programs)
            .env("SLURM_ARRAY_TASK_ID", task)
            .current_dir(desk.path(""))
            .assert()
            .success();
    }
    desk.run("merge shards --out out").success();
    assert_eq!(desk.result("out"), desk.result("whole"));
}
