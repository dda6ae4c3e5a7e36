//! The summary, and the manners that all commands share.

use std::process::{Command, Output};

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::{BIDS, Day};
use crate::support::{crossclear, testcase};

const PROGRAM: &str = env!("CARGO_BIN_EXE_crossclear");

#[test]
fn the_summary_tells_the_day_in_either_language() {
    let day = Day::new(BIDS);
    let summary = "\
Day            2027-01-15: 3 of 3 hours optimal
Welfare        40,612.5 RUB
Volume         90.125 MWh
Deals          3
Bids           4 admitted, 1 rejected; collateral not checked
Full sections  B>C 1 h
Result         out

Market  Hours     MWh  Lowest price  Highest, RUB/MWh
A>B         2  90.125         1,000           1,100.5
";
    day.clear(&[])
        .stdout(summary)
        .stderr(contains("warning: bid lot-e is rejected: bids.csv, line 8"));
    day.clear(&["--lang", "ru"])
        .stdout(contains("40 612,5 RUB").and(contains("обеспечение не проверялось")))
        .stderr(contains("предупреждение: заявка lot-e отклонена: bids.csv, строка 8"));
    day.clear(&["--quiet"]).stdout("").stderr("");
}

#[test]
fn the_summary_in_json_is_exact() {
    let cleared = Day::new(BIDS).clear(&["--json", "--quiet"]).stderr("");
    let summary: Value = serde_json::from_slice(&cleared.get_output().stdout).unwrap();
    assert_eq!(summary["welfare"], "40612.5");
    assert_eq!(summary["markets"][0]["highest_price"], "1100.5");
    assert_eq!(
        summary["full_sections"],
        json!([{ "section": "BC", "from": "B", "to": "C", "hours": [1], "counterflow_cap_hours": [] }])
    );
}

#[test]
fn the_summary_names_the_counter_flow_cap() {
    let scratch = tempfile::tempdir().unwrap();
    let mut clear = crossclear();
    clear.arg("clear").arg(testcase("eaeu-day")).arg("--out").arg(scratch.path().join("out"));
    clear.assert().stdout(contains("RU-1>BY 3 h (counter-flow cap), RU-1>AM 3 h\n"));
}

#[test]
fn a_flood_of_rejections_is_counted() {
    let faulty = (0..30).map(|n| format!("x{n},P,buy,B,2027-01-14T08:00:00,1,-5,,yes,AB,1\n"));
    let cleared = Day::new(&(BIDS.to_owned() + &faulty.collect::<String>())).clear(&[]);
    let warnings = String::from_utf8_lossy(&cleared.get_output().stderr);
    assert_eq!(warnings.lines().count(), 6, "{warnings}");
    assert!(warnings.ends_with("and 26 more: 31 bids are rejected in all\n"), "{warnings}");
}

#[test]
fn an_error_is_on_standard_error_and_also_in_json() {
    for arguments in [&["clear", "nowhere", "--out", "out", "--json"][..], &["clear", "--json"]] {
        let failed = Day::new(BIDS).command(arguments).assert().code(2).stderr(contains("error:"));
        let answer: Value = serde_json::from_slice(&failed.get_output().stdout).unwrap();
        assert!(answer["errors"][0].is_string(), "{answer}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let day = Day::new(BIDS);
    let calls =
        [&["clear", "case", "--out", "out"][..], &["man"], &["completions", "bash"], &["--help"]];
    for arguments in calls {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(PROGRAM);
        command.current_dir(day.0.path()).args(arguments);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_printed_is_a_failure() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let Output { status, stderr, .. } =
        Command::new(PROGRAM).arg("man").stdout(full).output().unwrap();
    assert_eq!(status.code(), Some(1));
    assert!(stderr.starts_with(b"error: standard output"));
}

#[cfg(target_os = "linux")]
#[test]
fn colour_needs_a_terminal_and_no_no_color() {
    let day = Day::new(BIDS);
    let is_coloured_on_terminal = |no_color: &str| {
        let mut script = Command::new("script");
        script.current_dir(day.0.path()).env("TERM", "xterm").env("NO_COLOR", no_color);
        script.args(["-qec", &format!("'{PROGRAM}' clear case --out out"), "/dev/null"]);
        let shown = String::from_utf8(script.output().unwrap().stdout).unwrap();
        assert!(shown.contains("warning:"), "{shown}");
        shown.contains('\x1b')
    };
    assert!(is_coloured_on_terminal(""));
    assert!(!is_coloured_on_terminal("1"));
    day.clear(&[]).stderr(contains("\x1b").not());
}

#[test]
fn bash_completes_a_flag() {
    let script = r#"source <("$0" completions bash --quiet)
        COMP_WORDS=(crossclear clear --stat) COMP_CWORD=2
        _crossclear crossclear --stat clear && echo "${COMPREPLY[@]}""#;
    assert_cmd::Command::new("bash")
        .args(["-c", script, PROGRAM])
        .assert()
        .stdout("--statements\n");
}

#[test]
fn groff_sets_the_manual_page_with_no_warning() {
    let page = crossclear().arg("man").output().unwrap().stdout;
    let mut groff = assert_cmd::Command::new("groff");
    groff.args(["-man", "-Tutf8", "-P-cbou", "-ww", "-Wbreak"]).write_stdin(page);
    let set = groff.assert().success().stderr("");
    set.stdout(contains("CROSSCLEAR VERIFY").and(contains("crossclear man > crossclear.1")));
}
