//! The reasons of `outcomes.csv`.

use std::collections::BTreeSet;

use predicates::str::contains;
use serde_json::json;

use super::day::Day;
use super::random;

/// Each bid's `accepted reason from>to`.
fn outcomes(capacities: [u32; 2], bids: &[&str]) -> Vec<String> {
    let day = Day::small(capacities, bids);
    let verdict = day.clear("").json("verify case out");
    assert_eq!((&verdict["faults"], &verdict["outdated_reasons"]), (&json!([]), &json!([])));
    let describe = |row: &Vec<String>| {
        format!("{} {} {}>{}", row[5], row[6], row[8], row[9]).trim_end_matches(" >").to_owned()
    };
    day.table("out/outcomes.csv")[1..].iter().map(describe).collect()
}

#[test]
fn prices_decide_in_a_plain_market() {
    let bids = ["S sell A 50 0 10", "T sell A 5 0 11", "B buy B 30 0 20", "C buy B 5 0 9"];
    let due = ["30 marginal", "0 price_too_high", "30 filled", "0 price_too_low"];
    assert_eq!(outcomes([99, 0], &bids), due);
}

#[test]
fn a_bid_inside_a_midpoint_price_is_outbid() {
    let bids = ["S sell A 30 0 10", "T sell A 5 0 11", "B buy B 30 0 20"];
    assert_eq!(outcomes([99, 0], &bids), ["30 filled", "0 outbid", "30 filled"]);
}

#[test]
fn the_later_of_two_equal_bids_loses_on_time() {
    let bids = ["S sell A 30 0 10", "T sell A 30 0 10", "B buy B 40 0 20"];
    assert_eq!(outcomes([99, 0], &bids), ["30 filled", "10 time_priority", "40 filled"]);
}

#[test]
fn a_later_bid_that_would_lose_anyway_is_not_said_to_lose_on_time() {
    let bids = ["S sell A 50 50 10", "T sell A 30 30 10", "B buy B 50 0 20"];
    assert_eq!(outcomes([99, 0], &bids), ["50 filled", "0 total_welfare", "50 filled"]);
}

#[test]
fn a_full_section_is_named_to_both_sides() {
    let bids = ["S sell A 50 0 10", "B buy C 50 0 20"];
    assert_eq!(outcomes([99, 20], &bids), ["20 section_full B>C"; 2]);
    assert_eq!(outcomes([0, 20], &bids), ["0 section_full A>B"; 2]);
}

#[test]
fn a_minimum_is_blamed_only_where_it_cannot_be_reached() {
    let bids = ["S sell A 80 80 10", "B buy B 50 0 20"];
    assert_eq!(outcomes([99, 0], &bids), ["0 minimum_not_reachable", "0 counterparty_minimum"]);
    let bids = ["S sell A 60 0 10", "T sell A 80 80 12", "U sell A 40 0 13", "B buy B 200 0 20"];
    assert_eq!(outcomes([100, 0], &bids)[1], "0 total_welfare");
}

#[test]
fn the_price_condition_is_named_where_nothing_else_forbids_a_trade() {
    // T and B could trade, but C is accepted below T's price.
    let bids = ["S sell A 20 20 1", "T sell A 10 0 15", "B buy C 10 0 19", "C buy B 20 20 14"];
    let due = ["20 filled", "0 price_condition", "0 price_condition", "20 filled"];
    assert_eq!(outcomes([99, 99], &bids), due);
}

#[test]
fn bids_that_take_no_part_have_rows_too() {
    let bids = ["S sell A 5 0 1", "Z sell A 0 0 1", "X sell A 5 6 1"];
    assert_eq!(outcomes([9, 9], &bids), ["0 no_counterparty", "0 no_volume", "0 not_admitted"]);
}

#[test]
fn a_price_is_not_blamed_where_no_price_would_help() {
    let bids = ["S sell A 5 0 30", "B buy B 5 0 20"];
    assert_eq!(outcomes([9, 0], &bids), ["0 price_too_high", "0 price_too_low"]);
    assert_eq!(outcomes([0, 0], &bids), ["0 section_full A>B"; 2]);
    let bids = ["S sell A 8 8 30", "B buy B 5 0 20"];
    assert_eq!(outcomes([9, 0], &bids), ["0 minimum_not_reachable", "0 counterparty_minimum"]);
}

#[test]
fn a_buyer_at_the_cap_is_outbid_by_one_that_pays_no_transit() {
    let day = Day::small([9, 9], &["S sell A 5 0 20", "B buy B 9 0 20", "C buy C 5 0 20"]);
    day.replace("case/market.toml", "hours = 1", "hours = 1\nprice_cap = 20");
    let reason = || day.json("explain case out C")["hours"][0]["routes"][0]["reason"].take();
    day.clear("");
    assert_eq!(reason(), "no_counterparty");
    day.replace("case/bids.csv", "5,0,yes,AB,20", "5,0,yes,AB,10");
    day.clear("");
    assert_eq!(reason(), "outbid");
}

#[test]
fn a_rival_whose_route_makes_room_for_others_did_not_win_on_time() {
    let day = Day::of("worked/counterflow-rival");
    assert!(day.clear("").read("out/outcomes.csv").contains("LATE,buy,1,0,total_welfare"));
    assert_eq!(day.json("verify case out")["outdated_reasons"], json!([]));
}

#[test]
fn a_reason_of_the_first_release_draws_a_warning_and_any_other_is_a_fault() {
    let day = Day::of("worked/counterflow-rival");
    day.clear("").remove(&["out/manifest.json"]);
    day.replace("out/outcomes.csv", "total_welfare", "time_priority");
    let warning = "bid LATE has time_priority, which is now total_welfare";
    day.run("verify case out").assert().success().stdout(contains(warning));
    let due =
        json!([{ "hour": 1, "bid": "LATE", "stored": "time_priority", "reason": "total_welfare" }]);
    assert_eq!(day.json("verify case out")["outdated_reasons"], due);
    assert_eq!(day.json("explain case out LATE")["hours"][0]["reason"], "total_welfare");
    day.replace("out/outcomes.csv", "time_priority", "outbid");
    assert_eq!(day.broken_rules(), ["outcomes"]);
}

/// The auditor works the reasons out in its own code, so this holds the two against each other.
#[test]
fn the_auditor_agrees_on_every_reason() {
    let mut seen = BTreeSet::new();
    for seed in 100..130 {
        let day = random::day(seed, 8, 6 + seed as usize % 20);
        let limit = if seed % 10 == 0 { 0 } else { 600 };
        day.run(&format!("clear case --out out --time-limit {limit}")).output().unwrap();
        let verdict = day.json("verify case out");
        assert_eq!((&verdict["faults"], &verdict["outdated_reasons"]), (&json!([]), &json!([])));
        seen.extend(day.table("out/outcomes.csv").drain(1..).map(|mut row| row.remove(6)));
    }
    assert_eq!(seen.len(), 17, "{seen:?}");
}
