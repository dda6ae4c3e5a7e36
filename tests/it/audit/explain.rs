//! `explain`, with its claims tried by changing the bid and clearing.

use std::collections::BTreeSet;

use crossclear::Decimal;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::day::Day;
use super::random;

/// The accepted volume and the reason, with the bid's price in that hour changed.
fn outcome_at(day: &Day, bid: &str, hour: &str, price: Decimal) -> [String; 2] {
    let original = day.table("case/bids.csv");
    let mut rows = original.clone();
    for row in rows.iter_mut().filter(|row| row[0] == bid && row[5] == hour) {
        row[10] = price.to_string();
    }
    day.write_table("case/bids.csv", &rows);
    day.run("clear case --out trial").assert().success();
    day.write_table("case/bids.csv", &original);
    let outcomes = day.table("trial/outcomes.csv");
    let row = outcomes.iter().find(|row| row[1] == bid && [hour, ""].contains(&&*row[0])).unwrap();
    [row[5].clone(), row[6].clone()]
}

/// Returns the kinds of claim that were tried.
fn try_claims(day: &Day, bid: &str) -> Vec<String> {
    let story = day.json(&format!("explain case out {bid}"));
    let tick = Decimal::new(if story["side"] == "buy" { 1 } else { -1 }, 2);
    let mut kinds = Vec::new();
    for hour in story["hours"].as_array().into_iter().flatten() {
        let claim = &hour["threshold"];
        let Some(kind) = claim["kind"].as_str() else { continue };
        let price = |key: &str| claim[key].as_str().unwrap().parse::<Decimal>().unwrap();
        let at = |price| outcome_at(day, bid, &hour["hour"].to_string(), price);
        let is_admitted_but_out =
            |[volume, reason]: [String; 2]| volume == "0" && reason != "not_admitted";
        match kind {
            "found" => {
                assert_eq!(price("fails_at"), price("price") - tick);
                assert_ne!(claim["volume"], "0");
                assert_eq!(claim["volume"], at(price("price"))[0], "{bid}: {claim}");
                assert!(is_admitted_but_out(at(price("fails_at"))), "{bid}: {claim}");
            }
            "no_price" => {
                assert!(is_admitted_but_out(at(price("fails_at"))), "{bid}: {claim}");
                assert_eq!(at(price("fails_at") + tick)[1], "not_admitted", "{bid}: {claim}");
            }
            "any_price" => {
                assert_ne!(at(price("price"))[0], "0", "{bid}: {claim}");
                assert_eq!(at(price("price") - tick)[1], "not_admitted", "{bid}: {claim}");
            }
            other => panic!("{other}"),
        }
        kinds.push(kind.to_owned());
    }
    kinds
}

fn threshold(day: &Day, bid: &str) -> Value {
    try_claims(day.clear(""), bid);
    day.json(&format!("explain case out {bid}"))["hours"][0]["threshold"].take()
}

#[test]
fn every_claim_about_a_random_day_holds() {
    let mut kinds = BTreeSet::new();
    for seed in 0..4 {
        let day = random::day(seed, 2, 10);
        day.clear("");
        kinds.extend((0..10).flat_map(|bid| try_claims(&day, &format!("b{bid}"))));
    }
    assert!(kinds.contains("found") && kinds.contains("no_price"), "{kinds:?}");
}

#[test]
fn a_buyer_must_cover_transit_in_whole_units() {
    let day = Day::small([9, 9], &["S sell A 5 0 10.25", "B buy C 5 0 3"]);
    let due = json!({ "kind": "found", "price": "12", "volume": "5", "fails_at": "11.99" });
    assert_eq!(threshold(&day, "B"), due);
    assert_eq!(threshold(&day, "S")["price"], "2");
}

#[test]
fn the_most_generous_price_is_set_by_the_limits_or_by_collateral() {
    let day = Day::small([4, 0], &["S sell A 5 5 10", "B buy B 5 0 3"]);
    assert_eq!(threshold(&day, "S")["fails_at"], "-1000000000");

    let day = Day::small([9, 0], &["S sell A 5 0 10", "B buy B 5 0 3"]);
    day.write("case/collateral.csv", "participant,free_funds\npB,49.99\n");
    let due = json!({ "kind": "no_price", "fails_at": "9.99", "set_by_collateral": true });
    assert_eq!(threshold(&day, "B"), due);
}

#[test]
fn a_bid_may_trade_at_every_allowed_price() {
    let day = Day::small([9, 0], &["S sell A 5 0 10", "B buy B 5 0 20"]);
    day.replace("case/market.toml", "hours = 1", "hours = 1\nprice_cap = 20");
    assert_eq!(threshold(&day, "S"), json!({ "kind": "any_price", "price": "20" }));
}

#[test]
fn the_story_has_routes_prices_deals_and_the_reason() {
    let day = Day::small([99, 20], &["S sell A 50 0 10", "B buy C 50 0 20.5"]);
    day.clear("").run("explain case out B").assert().success().stdout(
        contains("Route A>B>C: price 20.5 at BC, transit 1 (b 1), model price 19.")
            .and(contains("Market A>B cleared at 10 (excess supply)"))
            .and(contains("20 MWh from pS (S) by A>B>C at 10; it pays 220 RUB, of which 20 RUB"))
            .and(contains("section BC (B>C) is full"))
            .and(contains("With a price of 11 it would have traded 20 MWh; with 10.99, nothing")),
    );
    day.run("explain case out B --lang ru").assert().stdout(contains("а при 10,99 — ничего"));
}

#[test]
fn no_threshold_is_claimed_from_an_unfinished_search() {
    let day = Day::small([9, 0], &["S sell A 5 0 10", "B buy B 5 0 20"]);
    let story = day.clear("").json("explain case out S --time-limit 0");
    assert_eq!(story["hours"][0]["threshold"]["kind"], "unknown");
}

#[test]
fn rejected_and_unknown_bids_and_wrong_results_are_told_apart() {
    let day = Day::of("worked/faulty-bids");
    day.clear("").run("explain case out X10").assert().success().stdout(contains("(gate)"));
    day.run("explain case out s1").assert().code(2).stderr(contains("did you mean \"S1\"?"));
    day.run("explain case out S1 --hour 4").assert().code(2).stderr(contains("from 1 to 3"));
    assert_eq!(day.json("explain case out S1 --hour 2")["hours"].as_array().unwrap().len(), 1);
    day.replace("out/allocations.csv", "900,40", "900,41");
    day.run("explain case out S1").assert().code(2).stderr(contains("not a valid result"));
}
