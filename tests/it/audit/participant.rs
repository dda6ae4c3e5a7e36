//! What a participant is handed: its view of an explanation, and its deals' numbers.

use crossclear::{Clearing, Lang, Settings};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::day::{BIDS_HEADER, Day};
use super::random;

fn cleared(day: &Day) -> Clearing {
    let case = crossclear::read_case(day.path("case")).unwrap();
    crossclear::clear(&case, &Settings::default()).unwrap()
}

/// The text and the JSON in both languages.
fn handed(clearing: &Clearing, participant: &str, bid: &str) -> String {
    let view = clearing.explain_to(participant, bid, None).unwrap();
    [Lang::En, Lang::Ru].map(|lang| view.describe(lang) + &view.to_json(lang)).concat()
}

fn bids_of(day: &Day, participant: &str) -> Vec<String> {
    let rows = day.table("case/bids.csv").into_iter().filter(|row| row[1] == participant);
    let mut ids: Vec<_> = rows.map(|row| row[0].clone()).collect();
    ids.dedup();
    ids
}

/// The reason of each bid's hours and routes, which a view is meant to give.
fn reasons(clearing: &Clearing, bids: &[String]) -> Vec<String> {
    let views = bids.iter().map(|bid| clearing.explain_to("p0", bid, None).unwrap());
    let json: String = views.map(|view| view.to_json(Lang::En)).collect();
    json.lines().filter(|line| line.contains("\"reason\"")).map(String::from).collect()
}

/// Whatever a view said of the others' ids, ranks, lines or of a price that it takes to trade would
/// differ between the two days.
#[test]
fn others_bids_that_change_no_outcome_change_no_byte_of_the_view() {
    let mut thresholds_moved = 0;
    for seed in 0..20 {
        let day = random::day(seed, 2, 14);
        let (before, own) = (cleared(&day), bids_of(&day, "p0"));
        let full = |clearing: &Clearing, bid: &str| -> Value {
            let explanation = clearing.explain(bid, None, &Settings::default()).unwrap();
            let json = explanation.to_json(Lang::En).parse().unwrap();
            let view = explanation.for_participant();
            assert!(handed(clearing, "p0", bid).starts_with(&view.describe(Lang::En)));
            assert!(handed(clearing, "p0", bid).ends_with(&view.to_json(Lang::Ru)));
            json
        };

        let twin = |moves_prices: bool| {
            let mut rows = day.table("case/bids.csv");
            for row in rows.iter_mut().filter(|row| row[1] == "p1") {
                // A bid that got nothing moves further out, and so does the price that would meet it.
                let mut outcomes = before.outcomes().filter(|o| o.hour == row[5].parse().ok());
                if moves_prices && outcomes.any(|o| o.bid == row[0] && o.accepted.is_zero()) {
                    let shift = if row[2] == "sell" { 1.25 } else { -1.25 };
                    row[10] = (row[10].parse::<f64>().unwrap() + shift).to_string();
                }
                // The suffix keeps the order of ids, which breaks ties of time.
                row[0] += "-secret";
            }
            let early = "early,p2,sell,B,2027-01-14T07:00:00,1,0,0,yes,B-C,1";
            rows.insert(1, early.split(',').map(String::from).collect());
            let twin = random::day(seed, 2, 14);
            twin.write_table("case/bids.csv", &rows);
            cleared(&twin)
        };
        let after = Some(twin(true)).filter(|after| reasons(after, &own) == reasons(&before, &own));
        let after = after.unwrap_or_else(|| twin(false));

        for bid in &own {
            assert_eq!(handed(&before, "p0", bid), handed(&after, "p0", bid), "seed {seed}");
            let (first, second) = (full(&before, bid), full(&after, bid));
            assert_ne!(first, second, "the operator sees a new rank or line");
            thresholds_moved += (0..2)
                .filter(|&at| first["hours"][at]["threshold"] != second["hours"][at]["threshold"])
                .count();
        }
    }
    assert!(thresholds_moved > 0);
}

#[test]
fn the_view_lacks_the_rivals_price_that_the_threshold_gives_away() {
    let bids = ["RIVAL sell A 5 0 13.37", "S sell A 5 0 30", "B buy B 5 0 41"];
    let day = Day::small([9, 0], &bids);
    day.clear("")
        .run("explain case out S")
        .assert()
        .stdout(contains("13.37").and(contains("rank 2")));
    for arguments in ["S --for-participant", "S --participant pS", "--participant pS", "pS"] {
        for form in ["", "--json", "--lang ru"] {
            let secret =
                predicate::str::is_match("13[.,]3[678]|RIVAL|rank|threshold|из 3 ").unwrap();
            let call = day.run(&format!("explain case out {arguments} {form}")).assert();
            call.success().stdout(secret.not().and(contains("A>B")));
        }
    }
}

#[test]
fn anothers_bid_looks_like_one_that_does_not_exist() {
    let day = Day::small([9, 0], &["LOT1 sell A 5 0 10", "B buy B 5 0 20"]);
    let clearing = cleared(&day);
    let refusal =
        |id| clearing.explain_to("pB", id, None).unwrap_err().to_string().replace(id, "?");
    assert_eq!(refusal("LOT1"), refusal("LOT2"));
    assert_eq!(refusal("LOT1"), "pB has no bid ?; take an id from its statement");
    let unknown = day.clear("").run("explain case out --participant pLOT2").assert();
    unknown.code(2).stderr(contains("did you mean \"pLOT1\"?"));
}

#[test]
fn a_rejection_names_no_other_participant_and_no_line() {
    let day = Day::small([9, 0], &["S sell A 5 0 10"]);
    let rows = "B,Alpha,buy,B,2027-01-14T08:00:00,1,5,0,yes,AB,20\n\
        S,Gamma,sell,A,2027-01-14T08:00:00,1,5,0,yes,AB,10\n\
        X,Alpha,buy,B,2027-01-14T08:00:00,1,5,0,yes,AB,20\n\
        X,Gamma,buy,B,2027-01-14T08:00:00,1,5,0,yes,AB,77.777\n";
    day.write("case/bids.csv", &(BIDS_HEADER.to_owned() + rows));
    day.write("case/collateral.csv", "participant,free_funds\nAlpha Trade,1000\n");
    day.clear("--statements --format json");
    let secret = || predicate::str::is_match("Alpha Trade|line \\d|77\\.777").unwrap();
    for bid in ["B", "X"] {
        day.run(&format!("explain case out {bid}")).assert().stdout(secret());
        let view = day.run(&format!("explain case out {bid} --for-participant")).assert();
        view.success().stdout(secret().not().and(contains("not admitted")));
    }
    assert!(!secret().eval(&statement(&day, "Alpha").to_string()));
}

#[test]
fn an_explanation_leads_with_its_totals_and_reasons() {
    let day = Day::small([9, 0], &[]);
    day.replace("case/market.toml", "hours = 1", "hours = 5");
    let rows = [20, 20, 20, 3, 20].iter().zip(1..).map(|(price, hour)| {
        format!(
            "S,Alpha,sell,A,2027-01-14T08:00:00,{hour},9,0,yes,AB,10\n\
             B,Beta,buy,B,2027-01-14T08:01:00,{hour},5,0,yes,AB,{price}\n"
        )
    });
    day.write("case/bids.csv", &(BIDS_HEADER.to_owned() + &rows.collect::<String>()));
    let lead = "In all it buys 20 of 25 MWh and pays 200 RUB.\n  filled: hours 1-3, 5\n  \
        price too low: hour 4\n\nHour 1:";
    day.clear("").run("explain case out B").assert().stdout(contains(lead));
    let all = day.json("explain case out --participant Beta");
    let due =
        json!({ "offered": "25", "sold": "0", "bought": "20", "receives": "0", "pays": "200" });
    assert_eq!(all["summary"], due);
    let reason = json!({ "reason": "price_too_low", "full": null, "hours": [4] });
    assert_eq!(all["bids"][0]["summary"]["reasons"][1], reason);
}

fn statement(day: &Day, participant: &str) -> Value {
    let list = day.table("out/statements.csv");
    let name = &list.iter().find(|row| row[0] == participant).unwrap()[1];
    day.read(&format!("out/statements/{name}.json")).parse().unwrap()
}

#[test]
fn a_deal_has_one_number_in_every_document() {
    let day = random::day(2, 3, 30);
    day.clear("--statements --registrar --format json");
    let paper = |name: &str| day.read(name).parse::<Value>().unwrap()["tables"]["deals"].take();
    let Value::Array(deals) = paper("out/result.json") else { panic!() };
    assert!(deals[0]["hour"] != deals[deals.len() - 1]["hour"]);
    assert!(deals.iter().zip(1..).all(|(deal, number)| deal["deal"] == number));

    let explained = day.json("explain case out p0")["bids"].take();
    let hours =
        explained.as_array().unwrap().iter().flat_map(|bid| bid["hours"].as_array().unwrap());
    let explained = hours.flat_map(|hour| hour["deals"].as_array().unwrap().clone()).collect();
    let own = statement(&day, "p0")["tables"]["deals"].take();
    for copies in [paper("out/registrar.json"), own, explained] {
        assert!(copies.as_array().unwrap().len() > 3);
        for copy in copies.as_array().unwrap() {
            let deal = &deals[copy["deal"].as_u64().unwrap() as usize - 1];
            assert!(["route", "volume"].iter().all(|&key| copy[key] == deal[key]), "{copy}");
        }
    }
}

#[test]
fn deal_numbers_are_verified_where_a_table_has_them() {
    let day = random::day(2, 3, 30);
    day.clear("--registrar --format csv").remove(&["out/manifest.json"]);
    for (name, rule) in [("out/registrar/deals.csv", "tables"), ("out/deals.csv", "deals")] {
        let mut rows = day.table(name);
        assert_eq!(rows[0].last().unwrap(), "deal");
        *rows[1].last_mut().unwrap() = "2".into();
        day.write_table(name, &rows);
        assert_eq!(day.broken_rules(), [rule]);
        rows.iter_mut().for_each(|row| drop(row.pop()));
        day.write_table(name, &rows);
        assert!(day.broken_rules().is_empty());
    }
}
