//! A result appears whole or not at all, and `--out` destroys nothing else.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use predicates::str::contains;
use serde_json::Value;

use super::day::{Day, copy_files};
use crate::support::testcase;

const BINARY: &str = env!("CARGO_BIN_EXE_crossclear");

/// The result of `case` is in `out`; `other` is a second case.
fn two_cases() -> Day {
    let day = Day::of("worked/transit");
    copy_files(&testcase("worked/price-rules"), &day.path("other"));
    day.clear("");
    day
}

fn start(day: &Day, case: &str) -> Child {
    let mut command = Command::new(BINARY);
    command.current_dir(day.path("")).args(["clear", case, "--out", "out", "--prove"]);
    command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

/// The manifest's hashes make `verify` a test of wholeness.
fn is_result_of(day: &Day, case: &str) -> bool {
    let verdict = crossclear::verify(day.path(case), day.path("out")).unwrap();
    day.path("out/manifest.json").exists() && verdict.is_valid()
}

fn hidden_names(day: &Day) -> Vec<String> {
    let names = fs::read_dir(day.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    names.map(|name| name.into_string().unwrap()).filter(|name| name.starts_with('.')).collect()
}

/// strace sends the signal at the first such system call, then at the second, and so on.
#[test]
fn a_kill_while_publishing_leaves_a_whole_result() {
    let day = two_cases();
    let mut signals = [("KILL", 9), ("INT", 2), ("TERM", 15)].into_iter().cycle();
    let (mut kept_old, mut got_new) = (0, 0);
    for call in ["?mkdir,mkdirat", "writev", "fsync", "renameat2", "unlinkat"] {
        for (count, (signal, number)) in (1..).zip(&mut signals) {
            // A shell starts a background job with SIGINT ignored, and children inherit that.
            let status = Command::new("env")
                .current_dir(day.path(""))
                .args(["--default-signal", "strace", "-o", "/dev/null", "-e"])
                .arg(format!("inject={call}:signal={signal}:when={count}"))
                .args([BINARY, "clear", "other", "--out", "out", "--threads", "1", "--quiet"])
                .status()
                .unwrap();
            let is_new = is_result_of(&day, "other");
            assert!(is_new || is_result_of(&day, "case"), "{call} {count}");
            day.clear("");
            assert_eq!(hidden_names(&day), [""; 0]);
            if status.success() {
                assert!(is_new && count > 1, "no {call} was interrupted");
                break;
            }
            assert_eq!(
                status.signal(),
                Some(number),
                "strace is needed: run scripts/install-tools"
            );
            *(if is_new { &mut got_new } else { &mut kept_old }) += 1;
        }
    }
    assert!(kept_old > 10 && got_new > 1, "{kept_old} before the swap, {got_new} after it");
}

#[test]
fn a_failed_write_keeps_the_earlier_result() {
    let day = two_cases();
    // The system refuses to let any file grow past one block, as a full disk would.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" clear other --out out";
    let mut shell = assert_cmd::Command::new("sh");
    shell.current_dir(day.path("")).args(["-c", script, BINARY]);
    shell.assert().code(1).stderr(contains("error: out/"));
    assert!(is_result_of(&day, "case"));
    assert_eq!(hidden_names(&day), [""; 0]);
}

#[test]
fn runs_at_once_leave_one_whole_result() {
    let day = two_cases();
    for round in 0..8 {
        if round % 2 == 0 {
            fs::remove_dir_all(day.path("out")).unwrap();
        }
        let children = ["case", "other", "case", "other"].map(|case| start(&day, case));
        for mut child in children {
            assert!(child.wait().unwrap().success());
        }
        assert!(is_result_of(&day, "case") || is_result_of(&day, "other"));
        assert_eq!(hidden_names(&day), [""; 0]);
    }
}

#[test]
fn nothing_but_an_earlier_result_is_replaced() {
    let day = two_cases();
    for folder in ["mine", "app", "empty"] {
        fs::create_dir(day.path(folder)).unwrap();
    }
    let files = ["out/notes.txt", "mine/prices.csv", "app/manifest.json", "file"];
    files.iter().for_each(|name| day.write(name, "{}"));
    symlink("nowhere", day.path("dangling")).unwrap();
    for out in ["out", "mine", "app", "file", "file/below", "case", ".", "empty/..", "dangling"] {
        day.run(&format!("clear case --out {out}")).assert().code(2).stderr(contains(out));
    }
    let mut from_inside = day.run("clear ../case --out .");
    from_inside.current_dir(day.path("empty")).assert().code(2).stderr(contains("./result"));
    assert!(files.iter().all(|name| day.read(name) == "{}") && is_result_of(&day, "case"));

    for out in ["empty", "new/deep/", "case/out", "case/out"] {
        day.run(&format!("clear case --out {out}")).assert().success();
    }
}

#[test]
fn a_studys_result_is_refused_as_another_kind() {
    let day = Day::of("worked/transit");
    day.write("study.toml", "cases = [\"case\"]\n");
    day.run("study study.toml --out out").assert().success();
    let before = day.read("out/manifest.json");
    let refused = day.run("clear case --out out").assert().code(2);
    refused.stderr(contains("another kind of result, \"study\""));
    assert_eq!(day.read("out/manifest.json"), before);
}

#[test]
fn a_link_stays_a_link_and_a_closed_folder_stays_closed() {
    let day = two_cases();
    symlink("out", day.path("today")).unwrap();
    fs::set_permissions(day.path("out"), fs::Permissions::from_mode(0o750)).unwrap();
    day.run("clear other --out today").assert().success();
    assert!(day.path("today").is_symlink() && is_result_of(&day, "other"));
    assert_eq!(fs::metadata(day.path("out")).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn no_file_of_the_earlier_result_stays_behind() {
    let day = Day::of("worked/transit");
    assert!(day.clear("--prove").path("out/proof.txt").exists());
    assert!(!day.clear("").path("out/proof.txt").exists());
}

#[test]
fn a_lost_report_fails_verify_but_can_be_written_again() {
    let day = Day::of("worked/transit");
    day.clear("--report --public").remove(&["out/report.html", "out/public/prices.csv"]);
    assert_eq!(day.broken_rules(), ["manifest"]);
    day.run("report case out --public").assert().success();
    assert!(is_result_of(&day, "case"));
    assert!(!day.clear("").path("out/public").exists());
}

#[test]
fn strict_writes_nothing_where_a_bid_is_rejected() {
    let day = Day::of("worked/faulty-bids");
    day.run("clear case --out new/out --strict").assert().code(2).stderr(contains("bid X10"));
    assert!(!day.path("new").exists());
    Day::of("worked/transit").clear("--strict");
}

#[test]
fn a_deadline_must_be_still_to_come() {
    let day = Day::small([9, 0], &["S sell A 5 0 10", "B buy B 5 0 20"]);
    day.replace("case/market.toml", "2027-01-15", "2020-01-15");
    let past = "2020-01-14 09:30:00 market time, is already past";
    day.run("clear case --out out --deadline 09:30").assert().code(2).stderr(contains(past));
    day.run("clear case --out out --deadline 25:00").assert().code(2);
    assert!(!day.path("out").exists());
    day.replace("case/market.toml", "2020-01-15", "2999-01-15");
    day.clear("--deadline 09:30");
}

#[test]
fn a_run_with_a_deadline_warns_until_the_gate_has_closed() {
    let day = Day::small([9, 0], &["S sell A 5 0 10", "B buy B 5 0 20"]);
    day.replace("case/market.toml", "2027-01-15", "2999-01-15\ngate_closes = 2999-01-14T05:30:00Z");
    let warning = "warning: the gate closes at 2999-01-14 08:30:00 market time";
    day.run("clear case --out out --deadline 09:30").assert().success().stderr(contains(warning));
    day.run("clear case --out out").assert().success().stderr("");
    day.replace("case/market.toml", "2999-01-14", "2020-01-14");
    day.replace("case/bids.csv", "2027-01-14", "2020-01-13");
    day.run("clear case --out out --deadline 09:30").assert().success().stderr("");
}

#[test]
fn the_manifest_records_the_run() {
    let day = Day::of("worked/collateral");
    day.clear("--prove --cross-check --threads 1");
    let manifest: Value = serde_json::from_str(&day.read("out/manifest.json")).unwrap();
    assert_eq!(manifest["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(manifest["collateral_checked"], true);
    assert_eq!(manifest["settings"]["threads"], 1);
    let hour = &manifest["hours"][1];
    assert!(hour["solver"] == "native" && hour["gap"] == "0" && hour["proof"] == true, "{hour}");
    assert!(hour["confirmed_by"].is_string() && hour["seconds"].is_number(), "{hour}");
    assert_eq!(manifest["inputs"].as_object().unwrap().len(), 4);
    assert_eq!(manifest["outputs"].as_object().unwrap().len(), 8);
}
