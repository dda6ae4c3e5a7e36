//! What `verify` accepts, and what it says.

use std::fs;

use predicates::prelude::*;
use predicates::str::contains;

use super::day::{Day, cases_in};
use crate::support::testcase;

const SIX: [&str; 6] = ["hours", "prices", "allocations", "deals", "flows", "rejections"];

#[test]
fn the_expected_tables_of_every_case_are_accepted() {
    for name in cases_in(&["worked", "mesh", "as-saved"]) {
        let case = testcase(&name);
        if !case.join("expected/deals.csv").exists() {
            continue;
        }
        let verdict = crossclear::verify(&case, case.join("expected")).unwrap();
        assert!(verdict.is_valid(), "{name}: {}", verdict.describe(crossclear::Lang::En));
        assert!(!verdict.is_proven());
    }
}

#[test]
fn rows_and_columns_come_in_any_order_and_numbers_by_value() {
    let day = Day::of("mesh/mesh-2");
    day.clear("").remove(&["out/manifest.json"]);
    for name in SIX.into_iter().chain(["outcomes"]).map(|name| format!("out/{name}.csv")) {
        let mut rows = day.table(&name);
        rows[1..].reverse();
        for (index, row) in rows.iter_mut().enumerate() {
            for cell in row.iter_mut().filter(|cell| cell.parse::<i64>().is_ok()) {
                *cell += ".00";
            }
            row.reverse();
            row.push(if index == 0 { "remark" } else { "" }.into());
        }
        day.write_table(&name, &rows);
        day.write(&name, &day.read(&name).replace('\n', "\r\n"));
    }
    day.run("verify case out").assert().success().stdout(contains("flows.csv: \"remark\""));
}

#[test]
fn names_that_look_like_formulas_match_in_both_dialects() {
    let day =
        Day::small([100, 0], &["=1+1 sell A 10 0 10.25", "'@x;y buy B 10 0 21", "-5 buy B 1 0 1"]);
    for flags in ["", "--russian-csv"] {
        day.clear(flags);
        assert!(day.read("out/allocations.csv").contains("'=1+1"));
        day.run("verify case out").assert().success();
        for (asked, id) in [("=1+1", "=1+1"), ("'=1+1", "=1+1"), ("'@x;y", "'@x;y"), ("-5", "-5")] {
            assert_eq!(day.json(&format!("explain case out {asked}"))["bid"], id);
        }
    }
}

#[test]
fn the_verdict_tells_keeping_the_rules_from_being_optimal() {
    let day = Day::of("worked/time-priority");
    day.clear("").run("verify case out").assert().success().stdout(
        contains("keeps every rule")
            .and(contains("Not checked: that the result is optimal"))
            .and(contains("no proof: 1, 2.")),
    );
    day.run("verify case out --require-proof").assert().code(1).stdout(contains(": 1, 2"));
    day.clear("--prove").run("verify case out --require-full-proof").assert().success().stdout(
        contains("Proven for 2 of 2 hours: no allocation is better under the five criteria"),
    );
    day.run("verify case out --lang ru").assert().stdout(contains("соответствует всем правилам"));
    day.run("verify case nowhere").assert().code(2);
}

#[test]
fn a_fault_names_the_rule_the_hour_and_the_row() {
    let day = Day::of("worked/faulty-bids");
    day.clear("").remove(&["out/manifest.json"]);
    day.replace("out/deals.csv", "105000,0,105000", "105000,0,105000.01");
    day.replace("out/deals.csv", "\n", "\r\n");
    let line = "deals.csv, line 4, hour 2: money (§1.5): buyer_pays is \"105000.01\", and should be \"105000\"";
    day.run("verify case out").assert().code(1).stdout(contains(line));
    assert_eq!(day.json("verify case out")["fault_count"], 1);
}

#[test]
fn each_constraint_is_checked_by_itself() {
    let cases = [
        ("case/capacity.csv", "A,B,,100", "A,B,,29.9", "capacity"),
        ("case/market.toml", "coefficient = 2", "coefficient = 0.299", "counterflow"),
        ("case/bids.csv", "40,0,yes", "40,31,yes", "range"),
        ("case/market.toml", "\"C\"] }", "\"C\"], deviation_contract = false }", "admission"),
        ("case/tariffs.csv", ",1\n", ",1.01\n", "model_prices"),
        ("out/allocations.csv", "A>B>C", "A>C", "routes"),
        ("out/allocations.csv", "10,30", "10,29", "balance"),
    ];
    for (file, from, to, rule) in cases {
        let day = Day::small([100, 100], &["S sell A 40 0 10", "B buy C 30 0 21"]);
        day.clear("").remove(&["out/manifest.json", "out/outcomes.csv"]);
        day.replace(file, from, to);
        let broken = day.broken_rules();
        assert!(broken.contains(&rule), "{to}: {broken:?}");
    }
    let day = Day::small([100, 100], &["S sell A 30 0 10", "B buy B 30 0 20"]);
    day.clear("").remove(&["out/manifest.json"]);
    day.replace("case/bids.csv", "AB,10", "AB,21");
    day.replace("out/allocations.csv", "10,30", "21,30");
    assert_eq!(day.broken_rules()[0], "price_condition");
}

#[test]
fn a_result_cleared_from_other_inputs_is_caught_with_no_manifest() {
    let changes = [
        ("case/capacity.csv", "A,B,,25", "A,B,,20"),
        ("case/capacity.csv", "A,B,,25", "A,B,,26"),
        ("case/tariffs.csv", ",1\n", ",2\n"),
        ("case/bids.csv", "AB,10", "AB,10.01"),
        ("case/bids.csv", "40,0", "41,0"),
        ("case/bids.csv", "30,0", "24,0"),
        ("case/bids.csv", "pS", "another"),
    ];
    for (file, from, to) in changes {
        let day = Day::small([25, 100], &["S sell A 40 0 10", "B buy C 30 0 21"]);
        day.clear("").remove(&["out/manifest.json"]);
        day.replace(file, from, to);
        assert!(!day.broken_rules().is_empty(), "{to}");
    }
}

#[test]
fn a_plainly_false_claim_of_optimality_is_a_fault() {
    let day = Day::small([25, 0], &["S sell A 40 0 10", "B buy B 30 0 21"]);
    day.clear("").remove(&["out/manifest.json", "out/outcomes.csv"]);
    day.set_capacities([26, 0]);
    let fault =
        r#"hours.csv, line 2, hour 1: totals (§4.1): status is optimal, but bids "S" and "B""#;
    day.run("verify case out").assert().code(1).stdout(contains(fault));
    assert_eq!(day.json("verify case out")["hours_shown_not_optimal"][0], 1);
    day.replace("out/hours.csv", "optimal", "feasible");
    day.run("verify case out").assert().success();
}

#[test]
fn the_manifest_notices_every_change() {
    let changes = [
        ("case/market.toml", "format = 1", "format = 1 # edited", "the case's market.toml"),
        ("out/rejections.csv", "bid,", "\"bid\",", "rejections.csv has changed"),
        ("out/manifest.json", "\"format\": 1", "\"format\": 2", "format 2"),
        ("out/manifest.json", "\"crossclear\"", "\"x\"", "no hash was checked"),
        ("out/manifest.json", "\"program\"", "\"programme\"", "no hash was checked"),
        ("out/manifest.json", "\"day\"", "\"study\"", "/kind"),
        ("out/manifest.json", "\"gap\": \"0\"", "\"gap\": \"5\"", "/hours/0/gap"),
        ("out/manifest.json", "\"proof\": false", "\"proof\": true", "/hours/0/proof"),
        ("out/manifest.json", "\"deals.csv\"", "\"../case/bids.csv\"", "is listed, and is missing"),
    ];
    for (file, from, to, message) in changes {
        let day = Day::small([25, 0], &["S sell A 40 0 10", "B buy B 30 0 21"]);
        day.clear("").replace(file, from, to);
        day.run("verify case out").assert().code(1).stdout(contains(message));
        assert_eq!(day.broken_rules(), ["manifest"]);
    }
}

#[test]
fn only_a_plainly_foreign_manifest_is_passed_over() {
    let day = Day::of("worked/transit");
    let ours = day.clear("").read("out/manifest.json");
    let keys: serde_json::Map<_, _> = serde_json::from_str(&ours).unwrap();
    let remnants = keys.keys().map(|key| format!(r#"{{"name": "an app", "{key}": 1}}"#));
    for damaged in remnants.chain(["", "{}", "[]", "null", &ours[..40]].map(String::from)) {
        day.write("out/manifest.json", &damaged);
        assert_eq!(day.broken_rules(), ["manifest"], "{damaged}");
    }
    day.write("out/manifest.json", r#"{"name": "an app"}"#);
    day.run("verify case out").assert().success().stdout(contains("is another program's"));
    day.remove(&["out/manifest.json"]);
    day.run("verify case out").assert().success().stdout(contains("there is no manifest"));
    fs::create_dir(day.path("out/manifest.json")).unwrap();
    assert_eq!(day.broken_rules(), ["manifest"]);
}

#[test]
fn quiet_hides_a_pass_and_never_a_fault() {
    let day = Day::of("worked/transit");
    day.clear("").run("verify case out -q").assert().success().stdout("").stderr("");
    let refused = day.run("verify case out -q --require-proof").assert().code(1);
    refused.stdout("").stderr(contains("a proof is required"));
    assert_eq!(day.json("verify case out -q --require-proof")["fault_count"], 1);
}

#[test]
fn the_publics_and_the_registrars_tables_must_agree_with_the_result() {
    let day = Day::of("worked/transit");
    day.clear("--russian-csv");
    day.run("report case out --public --registrar --format csv").assert().success();
    day.run("verify case out").assert().success().stdout(contains("registrar/flows.csv."));
    day.remove(&["out/manifest.json"]);
    for name in
        ["public/hours", "public/prices", "public/flows", "registrar/deals", "registrar/flows"]
    {
        let name = format!("out/{name}.csv");
        let rows = day.table(&name);
        let mut changed = rows.clone();
        *changed[1].last_mut().unwrap() += "1";
        for mutant in [&changed, &rows[..rows.len() - 1], &[&rows[..], &rows[1..2]].concat()] {
            day.write_table(&name, mutant);
            assert_eq!(day.broken_rules(), ["tables"], "{name}");
        }
        day.write_table(&name, &rows);
    }
}

#[test]
fn broken_files_are_faults() {
    let day = Day::of("worked/transit");
    day.clear("").remove(&["out/manifest.json"]);
    for name in SIX.map(|name| format!("out/{name}.csv")) {
        let whole = day.read(&name);
        let huge = format!("{whole}1{}\n", format!(",{}", "9".repeat(38)).repeat(4));
        for bytes in [b"".as_slice(), b"\xff\xfe\0", b"hour\n\"", huge.as_bytes()] {
            fs::write(day.path(&name), bytes).unwrap();
            assert!(!day.broken_rules().is_empty(), "{name}");
        }
        day.remove(&[&name]);
        assert_eq!(day.broken_rules(), ["tables"]);
        day.write(&name, &whole);
    }
}
