//! `crossclear settle`, and the plain JSON of `export`.

use crossclear::{CaseFiles, Decimal, Error, Status};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::audit::day::Day;

/// Our result is 6 from S1 and 3 from S2, to B.
fn day() -> Day {
    let bids = ["S1 sell A 6 0 10", "S2 sell A 6 2 10", "B buy B 10 0 20", "LOW buy B 5 0 9"];
    Day::small([9, 0], &bids)
}

fn give(day: &Day, rows: &str) {
    day.write("theirs.csv", &format!("hour,bid,route,volume\n{}\n", rows.replace(' ', "\n")));
}

const SETTLE: &str = "settle case theirs.csv --out out";

#[test]
fn our_own_volumes_give_our_own_tables_from_any_format() {
    let day = Day::of("eaeu-day");
    day.run("clear case --out ours --format xlsx --lang ru").assert().success();
    day.run("clear case --out russian --russian-csv").assert().success();
    for source in ["ours/allocations.csv", "ours/result.xlsx", "russian"] {
        let run = day.run(&format!("settle case {source} --out out")).assert();
        run.success().stdout(contains("equal ours in 24 of 24 hours"));
        for name in ["prices", "allocations", "deals", "flows", "rejections"] {
            assert_eq!(day.read(&format!("out/{name}.csv")), day.read(&format!("ours/{name}.csv")));
        }
        assert_eq!(
            day.read("out/hours.csv"),
            day.read("ours/hours.csv").replace("optimal", "feasible")
        );
        assert!(day.broken_rules().is_empty());
    }
}

#[test]
fn other_volumes_are_priced_and_set_against_ours() {
    let day = day();
    give(&day, "1,S1,A>B,5 1,B,A>B,5 1,LOW,A>B,0");
    let hour = day.json(SETTLE)["hours"][0].take();
    let difference = json!({ "welfare": "-40", "volume": "-4", "priority": "-19", "length": "-8", "moved": "8" });
    assert_eq!(
        [&hour["verdict"], &hour["criterion"], &hour["difference"]],
        [&json!("worse"), &json!(1), &difference]
    );
    assert!(day.read("out/prices.csv").contains("1,AB,A,B,10,5,excess_supply"));
    assert_eq!(day.read("out/manifest.json").parse::<Value>().unwrap()["hours"][0]["gap"], "40");
    assert!(day.broken_rules().is_empty());

    day.write("theirs.csv", "hour,bid,route,volume\n");
    day.run(SETTLE).assert().success();
    let explained = day.run("explain case out B").assert().success();
    explained.stdout(contains("not shown to be optimal").and(contains("time limit").not()));

    give(&day, "1,S1,A>B,3 1,S2,A>B,6 1,B,A>B,9");
    day.run(SETTLE).assert().success().stdout(contains("worse under 3"));
    day.write("theirs.csv", "hour,bid,route,volume\n");
    assert_eq!(day.json(SETTLE)["hours"][0]["difference"]["welfare"], "-90");
}

#[test]
fn a_dated_table_gives_the_day_only_its_own_rows() {
    let day = day();
    let date = CaseFiles::folder(day.path("case")).read().unwrap().case().date();
    let others = "hour,bid,route,volume,date\n1,S2,A>B,2,2001-01-01\n1,B,A>B,2,2001-01-01\n";
    day.write("theirs.csv", others);
    day.run(SETTLE).assert().code(2).stderr(contains(format!("has no row for {date}")));
    day.write("theirs.csv", &format!("{others}1,S1,A>B,5,{date}\n1,B,A>B,5,\n"));
    day.run(SETTLE).assert().success().stderr(contains("other days are passed over: 2"));
    assert!(day.read("out/hours.csv").contains("1,feasible,50,5,"));
    day.write("theirs.csv", &format!("{others}1,S1,A>B,5,soon\n"));
    day.run(SETTLE).assert().code(2).stderr(contains("line 4, column date"));
}

#[test]
fn a_floats_error_is_forgiven_aloud() {
    let day = day();
    give(
        &day,
        "1,S1,A>B,5.9999999997 1,S2,A>B,3.0000000002 1,B,A>B,9 1,LOW,A>B,-1.2345678901234567e-15",
    );
    let run = day.run(SETTLE).assert().success().stdout(contains("in 1 of 1 hours"));
    run.stderr(contains("theirs.csv, line 2").and(contains("such rows: 2")));
}

#[test]
fn a_broken_constraint_exits_with_1_and_an_unusable_table_with_2() {
    let day = day();
    for (rows, status, message) in [
        ("1,S1,A>B,5 1,B,A>B,4", 1, "5 MWh are sold and 4 bought"),
        ("1,S2,A>B,1 1,B,A>B,1", 1, "line 2: hour 1: a bid's volume (§4.2)"),
        ("1,S1,A>B,6 1,S2,A>B,4 1,B,A>B,10", 1, "the capacity allows 9"),
        ("1,S1,A>B,1 1,LOW,A>B,1", 1, "a sell at 10 and a buy at 9"),
        ("1,S1,A>B,7", 1, "at most 6"),
        ("1,S1,A>B,-1", 1, "above 0"),
        ("1,S1,A>B,1.5 1,B,A>B,1.5", 1, "a multiple of 1"),
        ("1,S1,A>B,7e28", 1, "at most 6"),
        ("1,S1,A>C,1", 1, "route \"A>C\" is not open"),
        ("1,s1,A>B,1", 2, "line 2: the case has no bid \"s1\"; did you mean \"S1\"?"),
        ("2,S1,A>B,1", 2, "the day has no hour 2"),
        ("1,S1,A>B,1 1,S1,A>B,1", 2, "line 3: line 2 has the same hour, bid and route"),
        ("1,S1,A>B,much", 2, "line 2, column volume"),
    ] {
        give(&day, rows);
        day.run(SETTLE).assert().code(status).stderr(contains(message));
    }
    day.write("theirs.csv", "hour,bid,volume\n1,S1,1\n");
    day.run(SETTLE).assert().code(2).stderr(contains("theirs.csv").and(contains("route")));
    day.run("settle case absent.csv --out out").assert().code(2).stderr(contains("absent.csv"));
    assert!(!day.path("out").exists());
}

#[test]
fn the_library_settles_and_honours_units() {
    let day = day();
    let case = CaseFiles::folder(day.path("case")).read().unwrap();
    let settle =
        || crossclear::settle(&case, day.path("theirs.csv"), |warning| panic!("{warning}"));
    day.write("theirs.csv", "Час;Заявка;Маршрут;Объём, кВт·ч\n1;S1;A>B;5000\n1;B;A>B;5000\n");
    let clearing = settle().unwrap();
    assert_eq!(
        (clearing.welfare(), clearing.hour(1).unwrap().status()),
        (50.into(), Status::Feasible)
    );
    give(&day, "1,S1,A>B,5");
    assert!(matches!(settle(), Err(Error::Constraint(faults)) if faults.count() == 1));
}

/// Works the criteria and the flows out from the file alone, as its reader would.
#[test]
fn the_plain_hour_holds_all_that_its_optimum_follows_from() {
    let day = Day::of("eaeu-day");
    day.clear("").run("export case --hour 19 --format json --out hours").assert().success();
    let hour: Value = day.read("hours/hour-19.json").parse().unwrap();
    let list = |value: &Value| value.as_array().unwrap().clone();
    let int = |value: &Value| value.as_i64().unwrap();
    let step: Decimal = hour["volume_step"].as_str().unwrap().parse().unwrap();
    let (mut totals, mut flows) = ([0; 4], vec![0; list(&hour["directions"]).len()]);
    let mut rows = Vec::new();
    for (own, volume) in list(&hour["model_bids"]).iter().zip(list(&hour["optimum"]["volumes"])) {
        let (bid, volume) = (&hour["bids"][int(&own["bid"]) as usize], int(&volume));
        let is_buy = i64::from(bid["side"] == "buy");
        let each = [
            (2 * is_buy - 1) * int(&own["price"]),
            is_buy,
            int(&bid["rank"]),
            int(&own["sections"]),
        ];
        totals.iter_mut().zip(each).for_each(|(total, each)| *total += each * volume);
        list(&own["loads"]).iter().for_each(|direction| flows[int(direction) as usize] += volume);
        let [id, route] = [&bid["id"], &own["route"]].map(|text| text.as_str().unwrap());
        rows.push(format!("19,{id},{route},{}", step * Decimal::from(volume)));
    }
    for ((name, scale), total) in
        [("welfare", 2), ("volume", 0), ("priority", 0), ("length", 0)].into_iter().zip(totals)
    {
        assert_eq!(
            hour["optimum"][name],
            (Decimal::new(total, scale) * step).normalize().to_string()
        );
    }
    assert!(totals[0] > 0 && hour["optimum"]["status"] == "optimal");
    let room = list(&hour["directions"]).into_iter().enumerate();
    assert_eq!(
        room.map(|(at, own)| int(&own["capacity"]) - flows[at] + flows[at ^ 1]).min(),
        Some(0)
    );
    give(&day, &rows.join(" "));
    assert_eq!(day.json(SETTLE)["hours"][18]["verdict"], "same");
}
