//! What rejects a bid, and what stops the run.

use std::fs;

use super::{BIDS, Day, GRID, HEADER, TERMS};
use crate::support::crossclear;

const VALID: &str = "X,P,sell,RU,2027-01-14T08:00:00,2,10,,yes,RU-BY,5\n";

#[test]
fn a_fault_inside_a_bid_rejects_only_that_bid() {
    let long = "9".repeat(2000);
    let cases = [
        (",P,", ",,", "participant is missing"),
        (",P,", ",#N/A,", "a formula with no value"),
        ("sell", "sel", "did you mean \"sell\""),
        (",RU,", ",ВУ,", "Cyrillic"),
        ("T08:00:00", "", "a date with no time"),
        (",2,", ",3,", "hour 3 is outside the day"),
        (",10,,", ",10,11,", "above the volume"),
        (",10,", ",10.0001,", "off the volume step"),
        (",10,", ",-10,", "negative"),
        (",10,", ",1e8,", "past the limit of 10000000"),
        (",10,", ",10.000000000000000000000000000001,", "28 digits"),
        (",10,", &format!(",{long},"), "1000 characters"),
        ("X,", &format!("{long},"), "1000 characters"),
        ("yes", "", "partial is missing"),
        (",5\n", ",5.001\n", "more than two decimals"),
        (",5\n", ",-1e10\n", "past the limit"),
        (",5\n", ",5 kg\n", "cannot be read"),
        (",5\n", ",5,25\n", "12 cells"),
        (",10,,", ",10,", "10 cells"),
        ("\n", &format!("\n{VALID}"), "come twice"),
        ("\n", &format!("\n{}", VALID.replace(":00,2", ":01,1")), "disagree on submitted_at"),
    ];
    for (from, to, phrase) in cases {
        Day::new()
            .bids(&VALID.replacen(from, to, 1))
            .assert_accepted(&[phrase, "admitted: 2, rejected: 1"]);
    }
}

#[test]
fn the_order_of_rows_changes_no_rejection() {
    let rows = [
        "X,P,sell,RU,2027-01-14T08:00:00,1,ten,,yes,RU-BY,5\n",
        "X,Q,sell,RU,2027-01-14T08:00:00,2,six,,yes,RU-BY,5\n",
        "X,P,buy,BY,2027-01-14T08:00:00,2,6,,yes,RU-BY,5\n",
        "Y,P,sell,RU,2027-01-14T08:00:01,1,5,,yes,RU-BY,5\n",
        "Y,P,buy,RU,2027-01-14T08:00:00,2,5,,yes,RU-BY,5\n",
        "Y,P,sell,BY,2027-01-14T08:00:00,2,5,,yes,RU-BY,5\n",
    ];
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for order in orders {
        let day =
            Day::new().bids(&order.map(|index| [rows[index], rows[index + 3]].concat()).concat());
        day.assert_accepted(&[
            "X is rejected: volume \"six\"",
            "Y is rejected: the bid's rows disagree on side",
        ]);
    }
}

#[test]
fn all_faults_come_at_once_and_nothing_is_written() {
    let day = Day::new()
        .keys("price_flor = 0")
        .bids(&[VALID.replace("X,", ","), VALID.replace("yes", "maybe")].concat())
        .file("capacity.csv", "from,to,hour,capacity\nRU,BY,,-5\nRU,BY,,7\nRU,UA,,1\nBY,RU,1,1\n")
        .file("tariffs.csv", "state,entry,exit,hour,rate\nKZ,,,,1\nRU,X,,,1\nRU,,,9,1\nRU,,,,2e9\n")
        .file("collateral.csv", "participant,free_funds\nMinsk,1\nMinsk,2\n");
    day.assert_refused(&[
        "market.toml, line 6: unknown key \"price_flor\"; did you mean \"price_floor\"?",
        "bids.csv, line 4, column bid: the row has no bid id",
        "bids.csv, line 5, column partial: bid X is rejected",
        "capacity.csv, line 2, column capacity: capacity -5 is negative",
        "capacity.csv, line 3, column hour: the row's key is given twice",
        "capacity.csv, line 4, column to: unknown zone",
        "no capacity from BY to RU in hour 2",
        "tariffs.csv, line 2, column state: unknown state",
        "tariffs.csv, line 3, column entry: unknown section",
        "tariffs.csv, line 4, column hour",
        "tariffs.csv, line 5, column rate",
        "collateral.csv, line 3",
    ]);
    let out = day.path().join("out");
    crossclear().arg("clear").arg(day.path()).arg("--out").arg(&out).assert().code(2);
    assert!(!fs::exists(out).unwrap());
}

#[test]
fn a_misread_book_stops_the_run() {
    let book =
        |from, to| Day::new().file("bids.csv", format!("{HEADER}{}", BIDS.replace(from, to)));
    book("RU-BY", "RU_BY").assert_refused(&["every bid is rejected", "did you mean \"RU-BY\""]);
    Day::new()
        .bids(&["X", "Y", "Z"].map(|id| VALID.replace('X', id).replace(",2,", ",0,")).concat())
        .assert_refused(&["first_hour = 0"]);
    book(":00,1,", ":00,2,").keys("first_hour = 0").assert_refused(&["first_hour = 1"]);
}

#[test]
fn empty_and_one_sided_books_are_ordinary() {
    assert_eq!(Day::new().file("bids.csv", HEADER).volume(), 0.into());
    assert_eq!(Day::new().file("bids.csv", format!("{HEADER}{VALID}")).volume(), 0.into());
    Day::new().file("bids.csv", "").assert_refused(&["empty or has no header"]);
}

#[test]
fn market_toml_is_checked_key_by_key() {
    let cases = [
        ("first_hour = 2", "line 6: the value of first_hour is not allowed"),
        ("volume_step = 0", "volume_step"),
        ("volume_step = 0,001", "decimal point"),
        ("price_cap = nan", "price_cap cannot be nan"),
        ("price_cap = 1.00000000000000000000000000000001", "28 digits"),
        ("price_floor = 5\nprice_cap = 4", "below price_floor"),
        ("gate_closes = 2027-01-14", "a date and a time"),
        ("utc_offset = \"Asia/Almaty\"", "+03:00"),
        ("topology = \"grid.toml\"", "both"),
    ];
    for (keys, phrase) in cases {
        Day::new().keys(keys).assert_refused(&[phrase]);
    }
    let market = |text: String| Day::new().file("market.toml", text);
    market(format!("{TERMS}{GRID}price_cap = 5")).assert_refused(&["move it up"]);
    market(format!("{TERMS}topology = \"none.toml\"")).assert_refused(&["line 6", "none.toml"]);
    market(format!("{TERMS}{GRID}{GRID}")).assert_refused(&["declared twice"]);
    market(format!("{TERMS}{}", GRID.replace("\"RU\"", "\"R>U\"")))
        .assert_refused(&["holds \">\""]);
    market(format!("format = 2\n{GRID}"))
        .assert_refused(&["format = 1", "the key currency is missing"]);
    // A float would make this cap 2000.
    Day::new().keys("price_cap = 1_999.99999999999999999").assert_accepted(&["B1 is rejected"]);
}

#[test]
fn no_table_is_lost_or_doubled_in_silence() {
    let tariffs = "state,entry,exit,hour,rate\n";
    Day::new().file("tarifs.csv", tariffs).assert_refused(&["rename it to tariffs"]);
    Day::new().file("сollateral.csv", "").assert_refused(&["Cyrillic"]);
    Day::new().file("tariffs (2).csv", tariffs).assert_accepted(&["warning: tariffs (2).csv"]);
    Day::new().file("Bids.TXT", HEADER).assert_refused(&["twice"]);
    Day::new().without("capacity.csv").assert_refused(&["no table capacity"]);
    Day::new().file("~$bids.xlsx", "lock").file(".~lock.bids.csv#", "lock").assert_accepted(&[]);
    Day::new()
        .file("collateral.csv", "participant,free_funds\nМinsk,1e9\n")
        .assert_accepted(&["Cyrillic", "rejected: 1"]);
}

#[test]
fn no_row_is_lost_in_silence() {
    Day::new().bids(&[&VALID.replace(",P,", ",\"P,"), VALID].concat()).assert_accepted(&[
        "line 4",
        "quote",
        "admitted: 2, rejected: 1",
    ]);
    let between = [VALID.replace(",P,", ",\"P,"), VALID.replace(",P,", ",P\",")].concat();
    Day::new().bids(&between).assert_refused(&["line 4", "quote"]);
    Day::new()
        .file("bids.csv", format!("{VALID}{HEADER}{BIDS}"))
        .assert_refused(&["line 1", "above the header"]);
    let slipped = "participant,bid,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\nVolga, Inc,S1,sell,RU,2027-01-14T08:00:00,1,100,,yes,RU-BY,1000\n";
    Day::new().file("bids.csv", format!("{slipped}{BIDS}")).assert_refused(&["line 2", "12 cells"]);
    Day::new()
        .file("capacity.csv", "from,to,hour,capacity,note\nRU,BY,,12,5,\nBY,RU,,1,\n")
        .assert_refused(&["6 cells"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let (_, said) =
        Day::new().bids(&VALID.replace("X,P,sell", "\"\u{1b}[2J\nX\",P,\u{9b}31m")).check(&[]);
    assert!(said.contains(r"\u{1b}[2J\nX") && !said.contains(['\u{1b}', '\u{9b}']), "{said}");
}
