//! The column of delivery days, and series.

use std::fs;

use crossclear::{CaseFiles, Date, Settings, clear};
use predicates::str::contains;

use super::{BIDS, Day, GRID, HEADER, TERMS};
use crate::support::crossclear;

/// The usual two bids for each date, the buyer's with this volume.
fn dated(column: &str, days: &[(&str, u32)]) -> Day {
    let rows = |(date, volume): &(&str, u32)| {
        BIDS.replace(",60,", &format!(",{volume},")).replace('\n', &format!(",{date}\n"))
    };
    let header = HEADER.replace('\n', &format!(",{column}\n"));
    Day::new().file("bids.csv", header + &days.iter().map(rows).collect::<String>())
}

fn series(keys: &str) -> Day {
    let market = format!("{}{keys}\n{GRID}", TERMS.replace("date = 2027-01-15\n", ""));
    dated("date", &[("2027-01-15", 60), ("2027-01-16", 7)]).file("market.toml", market)
}

#[test]
fn a_day_takes_its_own_rows_and_counts_the_others() {
    for (column, own, other) in [
        ("date", "2027-01-15", "2027-01-16"),
        ("Дата поставки", "15.01.2027", "16.01.2027"),
        ("delivery_date", "2027-01-15 00:00:00", "2027-01-16 00:00:00"),
        ("Дата", "1/15/2027", "2/1/2027"),
        ("date", "", "2027-01-16"),
    ] {
        let day = dated(column, &[(other, 7), (own, 60)]);
        day.assert_accepted(&["bids.csv: rows of other days are passed over: 2", "rejected: 0"]);
        assert_eq!(day.volume(), 60.into());
    }
    let capacity =
        "from,to,hour,capacity,date\nRU,BY,,9,2027-01-14\nRU,BY,,8,2027-01-15\nBY,RU,,0,\n";
    assert_eq!(Day::new().file("capacity.csv", capacity).volume(), 8.into());
}

#[test]
fn a_dated_table_needs_a_row_for_the_day() {
    let refusal = ["no row for 2027-01-15, only for 2027-01-14"];
    dated("delivery_date", &[("2027-01-14", 60)]).assert_refused(&refusal);
    for (file, text) in [
        ("capacity.csv", "from,to,hour,capacity,date\nRU,BY,,9,2027-01-14\nBY,RU,,9,2027-01-14\n"),
        ("tariffs.csv", "state,entry,exit,hour,rate,delivery_date\nRU,,,,1,2027-01-14\n"),
        ("collateral.csv", "participant,free_funds,date\nMinsk,1,2027-01-14\nMinsk,1,2027-01-16\n"),
    ] {
        Day::new().file(file, text).assert_refused(&refusal);
    }
}

#[test]
fn a_plain_date_of_something_else_is_an_extra_column() {
    let funds = "participant,free_funds,Дата\nMinsk,1000000,01.12.2026\nBrest,1,01.12.2026\n";
    for day in [dated("Дата", &[("14.01.2027", 60)]), Day::new().file("collateral.csv", funds)]
    {
        let (_, said) = day.check(&[]);
        assert!(said.contains("\"Дата\" is not taken for the delivery day"), "{said}");
        assert_eq!((said.matches("warning").count(), day.volume()), (1, 60.into()), "{said}");
    }
    let both =
        dated("date,delivery_date", &[("2027-01-01,2027-01-15", 60), ("2027-01-01,2027-01-16", 7)]);
    assert_eq!(both.volume(), 60.into());
}

#[test]
fn an_unreadable_date_is_a_fault_of_its_row() {
    let day = dated("date", &[("2027-01-15", 60)]);
    let bids = fs::read_to_string(day.path().join("bids.csv")).unwrap();
    let row = "X,P,buy,BY,2027-01-14T08:01:00,1,5,,yes,RU-BY,2000,";
    let day =
        day.file("bids.csv", format!("{bids}{row}2027-01-15\n{}soon\n", row.replace(",1,", ",2,")));
    day.assert_accepted(&["line 5, column date: bid X is rejected", "\"soon\""]);
    let capacity = "from,to,hour,capacity,date\nRU,BY,,9,soon\nBY,RU,,9,\n";
    Day::new().file("capacity.csv", capacity).assert_refused(&["line 2, column date"]);
}

#[test]
fn a_series_needs_one_of_its_days() {
    let day = series("");
    day.assert_refused(&["series of days: 2027-01-15, 2027-01-16", "--date"]);
    assert!(day.check(&["--date", "2027-01-17"]).1.contains("has no day 2027-01-17"));
    assert_eq!(Day::new().check(&["--date", "2027-01-16"]).0, 2);
    assert_eq!(Day::new().check(&["--date", "15.01.2027"]).0, 0);
    let files = CaseFiles::folder(day.path()).date(Date::constant(2027, 1, 16));
    assert_eq!(
        clear(files.read().unwrap().case(), &Settings::default()).unwrap().volume(),
        7.into()
    );
    day.bids("").assert_refused(&["the key date is missing"]);
}

#[test]
fn a_series_has_a_limit_on_its_days() {
    let dates = std::iter::successors(Some(Date::constant(2027, 1, 15)), |day| day.tomorrow().ok());
    let dates: Vec<String> = dates.take(4_001).map(|date| date.to_string()).collect();
    let day = dated("date", &dates.iter().map(|date| (&**date, 1)).collect::<Vec<_>>());
    let market = format!("{}{GRID}", TERMS.replace("date = 2027-01-15\n", ""));
    day.file("market.toml", market).assert_refused(&["past the limit of 4000 days"]);
}

#[test]
fn the_gates_of_a_series_are_on_the_day_before_each_delivery() {
    let day = series("gate_opens = \"06:00\"\ngate_closes = 08:00:30");
    let said = |date| day.check(&["--date", date]).1;
    assert!(said("2027-01-15").contains("after the gate closed at 2027-01-14T08:00:30+03:00"));
    assert!(said("2027-01-16").contains("before the gate opened at 2027-01-15T06:00:00+03:00"));
    series("gate_closes = 2027-01-14T08:00:00").assert_refused(&["times of day"]);
}

#[test]
fn every_command_on_one_day_takes_a_day_of_a_series() {
    let (day, scratch) = (series(""), tempfile::tempdir().unwrap());
    let run = |command: &str, rest: &str| {
        let mut call = crossclear();
        call.current_dir(scratch.path()).arg(command).arg(day.path()).args(rest.split(' ')).assert()
    };
    run("clear", "--date 2027-01-16 --out out --prove").success();
    run("verify", "out --require-proof").success();
    run("verify", "out --date 2027-01-15").code(1);
    run("explain", "out B1").success().stdout(contains("7"));
    run("report", "out --date 2027-01-16").success();
    run("routes", "--bid B1 --date 2027-01-16").success();
    run("export", "--hour 1 --date 2027-01-16 --out milp").success();
    run("bench", "--solvers native --date 2027-01-16 --out bench").success();
    assert!(crossclear::verify(day.path(), scratch.path().join("out")).unwrap().is_valid());
}

#[test]
fn a_study_takes_all_the_days_of_a_series_in_shards_too() {
    let day = series("").file("study.toml", "cases = [\".\"]\n");
    let scratch = tempfile::tempdir().unwrap();
    let run = |command: &str, path: &std::path::Path, rest: &str| {
        let mut call = crossclear();
        call.current_dir(scratch.path()).arg(command).arg(path).args(rest.split(' '));
        call.assert().success();
    };
    let study = day.path().join("study.toml");
    run("study", &study, "--out whole");
    run("study", &study, "--out parts --shard 1/2");
    run("study", &study, "--out parts --shard 2/2");
    run("merge", "parts".as_ref(), "--out merged");
    for out in ["whole", "merged"] {
        let sums = fs::read_to_string(scratch.path().join(out).join("scenarios.csv")).unwrap();
        assert!(sums.contains("base,67000,67,"), "{sums}");
    }
}
