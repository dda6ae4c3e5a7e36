//! No receipt is ever lost, and no day is left uncleared.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::{fs, thread};

use jiff::Timestamp;
use predicates::str::contains;
use serde_json::{Value, json};

use super::support::{BIDS, Desk, at, column, text, wait_for};
use crate::support::crossclear;

const SENDERS: usize = 8;

fn file(reference: &str) -> String {
    format!("{BIDS}{reference},sell,A,1,10,,yes,AB,100\n{reference},sell,A,2,10,,yes,AB,100\n")
}

/// Sends bids from several threads until the desk stops answering, and runs `meanwhile` once some
/// are in. Gives each key that was sent, with its receipt if one came.
fn under_load(
    desk: &Desk,
    round: usize,
    meanwhile: impl FnOnce(),
) -> BTreeMap<String, Option<Value>> {
    let sent = Mutex::new(BTreeMap::new());
    let send = |sender: usize| {
        (0..150).all(|index| {
            let key = format!("{round}-{sender}-{index}");
            let receipt = desk
                .keyed(&key, "alpha", "POST", "/bids", &file(&key))
                .map(|answer| answer.expect(200)["receipts"][0].take());
            let is_answered = receipt.is_some();
            sent.lock().unwrap().insert(key, receipt);
            is_answered
        })
    };
    thread::scope(|scope| {
        (0..SENDERS).for_each(|sender| _ = scope.spawn(move || send(sender)));
        wait_for("some receipts", || (sent.lock().unwrap().len() > 20 * (round + 1)).then_some(()));
        meanwhile();
    });
    sent.into_inner().unwrap()
}

fn entries(desk: &Desk) -> BTreeMap<String, Value> {
    let bids = desk.get("alpha", "/bids")["bids"].take();
    bids.as_array()
        .unwrap()
        .iter()
        .map(|bid| (text(&bid["reference"]), bid["entry"].clone()))
        .collect()
}

#[test]
fn kills_under_load_lose_no_receipt_and_double_no_bid() {
    let (mut desk, mut sent) = (Desk::new(""), BTreeMap::new());
    for round in 0..4 {
        desk.spawn();
        desk.close_in(3600);
        let mut process = desk.process.take().unwrap();
        sent.extend(under_load(&desk, round, || process.kill().unwrap()));
        process.wait().unwrap();
    }
    desk.spawn();
    assert!(sent.values().any(Option::is_none), "no request was cut off");
    let stored = entries(&desk);
    for (key, receipt) in &sent {
        // Other values, which would replace the bid if the key had been forgotten.
        let again = desk
            .keyed(key, "alpha", "POST", "/bids", &file(key).replace("100", "101"))
            .unwrap()
            .expect(200);
        if let Some(receipt) = receipt {
            assert_eq!((&stored[key], &again["receipts"][0]), (&receipt["entry"], receipt));
        }
    }
    assert_eq!(column(&desk.get("alpha", "/bids")["bids"], "status"), vec!["standing"; sent.len()]);
    desk.command("audit").assert().success();
}

#[test]
#[cfg(target_os = "linux")]
fn a_failing_write_takes_nothing_and_the_desk_goes_on() {
    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};

    let mut desk = Desk::new("");
    desk.spawn();
    desk.close_in(3600);
    let (process, usual) =
        (Some(Pid::from_child(desk.process.as_ref().unwrap())), getrlimit(Resource::Fsize));
    // The limit cuts a commit off in the middle.
    let room = fs::metadata(desk.folder.join("desk.sqlite-wal")).unwrap().len() + 200_000;
    prlimit(process, Resource::Fsize, Rlimit { current: Some(room), ..usual }).unwrap();
    let send = |desk: &Desk, index: usize| {
        desk.keyed(&index.to_string(), "alpha", "POST", "/bids", &file(&format!("r{index}")))
            .unwrap()
    };
    let failed = (0..200).find(|&index| send(&desk, index).status != 200).expect("a write fails");
    assert_eq!(send(&desk, failed).expect(503)["code"], "unavailable");
    assert!(failed > 0 && entries(&desk).len() == failed);

    prlimit(process, Resource::Fsize, usual).unwrap();
    send(&desk, failed).expect(200);
    desk.spawn();
    assert_eq!(entries(&desk).len(), failed + 1);
    desk.command("audit").assert().success();
}

#[test]
fn a_clock_that_is_set_back_lowers_no_time_and_reopens_no_gate() {
    let mut desk = Desk::served("");
    desk.set_time(at("08:00:00"));
    let first = desk.bid("gamma", "z,sell,A,1,10,,yes,AB,100");
    desk.set_time(at("07:00:00"));
    desk.serve();
    let second = desk.bid("alpha", "a,sell,A,1,10,,yes,AB,100");
    assert!(
        second["received_at"] == first["received_at"] && text(&second["bid"]) > text(&first["bid"])
    );
    desk.bid("beta", "b,buy,B,1,10,,yes,AB,200");
    desk.set_time(at("08:31:00"));
    desk.serve();
    desk.set_time(at("08:00:00"));
    desk.serve();
    assert_eq!(
        desk.call("alpha", "POST", "/bids", file("late")).expect(409)["code"],
        "gate_closed"
    );
    desk.publish();
    assert_eq!(column(&desk.get("op", "/result")["tables"]["deals"], "seller"), ["gamma"]);
}

#[test]
fn a_desk_that_was_down_at_the_gate_clears_when_it_starts_however_late() {
    let mut desk = Desk::served("");
    desk.send_tables();
    desk.stop();
    desk.set_time(at("23:00:00"));
    desk.serve();
    desk.wait_for_state("published");
    assert_eq!(column(&desk.get("", "/public")["tables"]["hours"], "volume"), ["0", "0"]);
    let manifest: Value =
        serde_json::from_slice(&fs::read(desk.day_folder().join("result/manifest.json")).unwrap())
            .unwrap();
    assert_eq!(
        (&manifest["settings"]["time_limit"], &manifest["settings"]["prove"]),
        (&json!(600.0), &json!(true))
    );
}

#[test]
fn hours_that_are_unsolved_at_the_deadline_are_published_as_feasible() {
    let mut desk = Desk::empty();
    let case = desk.scratch.path().join("case");
    let mut generate = crossclear();
    generate
        .args(["generate", "--family", "all-blocks-free-prices", "--bids", "200", "--out"])
        .arg(&case)
        .assert()
        .success();
    desk.command("init").arg("--like").arg(&case).assert().success();
    desk.add("op", "operator", &[]);
    desk.add("all", "participant", &["RU-1", "RU-2", "BY", "KZ-N", "KZ-S", "KZ-W", "KG", "AM"]);
    desk.serve();
    let read = |table: &str| fs::read_to_string(case.join(table).with_extension("csv")).unwrap();
    desk.call("all", "POST", "/bids", read("bids").replacen("participant", "note", 1)).expect(200);
    desk.call("op", "PUT", "/collateral", "participant,free_funds\nall,1000000000000").expect(200);
    ["capacity", "tariffs"].iter().for_each(|table| {
        _ = desk.call("op", "PUT", &format!("/{table}"), read(table)).expect(200)
    });
    desk.set_time(at("09:29:57"));
    desk.wait_for_state("published");
    let run = desk.get("op", "/readiness")["run"].take();
    assert!(run["attempt"] == 1 && run["optimal_hours"].as_u64() < Some(24), "{run}");
    assert_eq!(desk.get("", "/public")["status"], "feasible");
}

#[test]
fn a_run_that_fails_leaves_the_day_closed_says_why_and_is_tried_again() {
    let desk = Desk::served("");
    let obstacle = desk.day_folder().join("result/notes.txt");
    fs::create_dir_all(obstacle.parent().unwrap())
        .and_then(|()| fs::write(&obstacle, "mine"))
        .unwrap();
    desk.send_tables();
    desk.set_time(at("08:30:01"));
    let day = wait_for("a failure", || {
        Some(desk.get("op", "")).filter(|day| day["state"] == "closed" && !day["failure"].is_null())
    });
    assert!(text(&day["failure"]).contains("notes.txt"), "{day}");
    assert!(!text(&desk.get("", "")["failure"]).contains("notes.txt"));
    desk.call("", "GET", "/public", "").expect(409);
    fs::remove_file(obstacle).unwrap();
    desk.wait_for_state("published");
    let run = desk.get("op", "/readiness")["run"].take();
    assert!(
        run["attempt"].as_u64() > Some(1) && run["verified"] == true && run["failure"].is_null(),
        "{run}"
    );
    desk.command("audit").assert().success();
}

#[test]
fn a_run_that_is_killed_is_tried_again() {
    let mut desk = Desk::new("");
    // While this is held, the run waits to write its result.
    fs::create_dir_all(desk.day_folder()).unwrap();
    let lock = fs::File::create(desk.day_folder().join(".result.crossclear-lock")).unwrap();
    lock.lock().unwrap();
    desk.spawn();
    desk.close_in(3600);
    desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100");
    desk.bid("beta", "b,buy,B,1,10,,yes,AB,200");
    desk.send_tables();
    let gate = desk.close_in(2);
    desk.wait_for_state("clearing");
    assert!(Timestamp::now() > gate);
    desk.spawn();
    assert_eq!(desk.get("", "")["failure"], "the desk stopped during the run");
    drop(lock);
    desk.wait_for_state("published");
    assert_eq!(desk.get("alpha", "/statement")["sold"], "10");
    desk.command("audit").assert().success();
}

#[test]
#[cfg(unix)]
fn a_desk_that_was_told_to_stop_has_everything_in_its_one_database_file() {
    use rustix::process::{Pid, Signal, kill_process};

    let mut desk = Desk::new("");
    desk.spawn();
    desk.close_in(3600);
    let receipt = desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100");
    let mut process = desk.process.take().unwrap();
    kill_process(Pid::from_child(&process), Signal::TERM).unwrap();
    assert!(process.wait().unwrap().success());
    let moved = desk.scratch.path().join("moved");
    fs::create_dir(&moved).unwrap();
    for name in ["desk.toml", "desk.sqlite"] {
        fs::copy(desk.folder.join(name), moved.join(name)).unwrap();
    }
    desk.folder = moved;
    desk.spawn();
    assert_eq!(entries(&desk)["s"], receipt["entry"]);
}

#[test]
fn two_desks_cannot_serve_one_folder() {
    let desk = Desk::served("");
    let mut second = crossclear();
    second
        .arg("serve")
        .arg(&desk.folder)
        .args(["--listen", "127.0.0.1:0"])
        .timeout(std::time::Duration::from_secs(60));
    second.assert().code(2).stderr(contains("another desk is serving this folder"));
}

#[test]
fn a_backup_under_load_restores_to_a_sound_desk() {
    let mut desk = Desk::served("");
    let (copy, mut before) = (desk.scratch.path().join("copy"), BTreeMap::new());
    under_load(&desk, 0, || {
        before = entries(&desk);
        desk.command("backup").arg("--out").arg(&copy).assert().success();
    });
    desk.command("backup").arg("--out").arg(&copy).assert().code(2);
    desk.folder = copy;
    desk.command("audit").assert().success();
    desk.serve();
    let restored = entries(&desk);
    assert!(!before.is_empty() && before.iter().all(|(key, entry)| restored[key] == *entry));

    desk.publish();
    let (statement, copy) =
        (desk.get("alpha", "/statement"), desk.scratch.path().join("published"));
    desk.command("backup").arg("--out").arg(&copy).assert().success();
    desk.folder = copy;
    desk.command("audit").assert().success();
    desk.serve();
    assert_eq!(desk.get("alpha", "/statement"), statement);
}
