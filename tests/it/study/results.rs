//! Results worked out on paper.

use super::{BIDS_HEADER, Desk, decimal, sum};
use crate::support::testcase;

const MORE: &str = "[[scenario]]\nname = 'more'\ncapacity = [{ section = 'A-B', add = 5 }]\n";

/// The buyer's model price is floor(50.4 - 3) = 47, so each MWh brings 37. The seller is short and
/// sets the price at 10. The base trades 10 + 5 MWh a day, and 5 MW more make that 15 + 5.
#[test]
fn the_tables_hold_the_worked_values() {
    let desk = Desk::with_days(2);
    desk.plan(MORE).study("--out out");
    assert!(desk.read("out/scenarios.csv").starts_with("scenario,welfare,volume,welfare_change,"));
    assert_eq!(
        desk.columns(
            "out/scenarios.csv",
            "scenario welfare volume welfare_change transit_cost hours"
        ),
        ["base 1110 30 0 90 4", "more 1480 40 370 120 4"]
    );
    assert_eq!(
        desk.columns("out/scenarios_by_day.csv", "case date welfare_change")[2..],
        ["days/02 2027-02-02 0", "days/02 2027-02-02 185"]
    );
    assert_eq!(
        desk.columns("out/gains.csv", "state part gain gain_change")[12..],
        ["C buyers 1496 374", " rounding -16 -4"]
    );
    assert_eq!(
        desk.columns("out/transit.csv", "state part income income_change")[4..],
        ["A transit 0 0", "B transit 100 25", "C transit 0 0", " rounding 20 5"]
    );
    assert_eq!(
        desk.columns("out/prices.csv", "from to mean_price volume hours_traded")[4..6],
        ["A B 10 40 4", "B A  0 0"]
    );
    assert_eq!(
        desk.columns("out/flows.csv", "from flow net_flow flow_change hours_full")[4..7],
        ["A 40 40 10 2", "B 0 -40 0 0", "B 40 40 10 0"]
    );
    let curve = desk.columns("out/flow_duration.csv", "percent net_flow");
    assert_eq!([0, 50, 51, 100].map(|at| &curve[at]), ["0 10", "50 10", "51 5", "100 5"]);
    assert_eq!(desk.columns("out/cases.csv", "status collateral"), ["cleared off"; 2]);
}

#[test]
fn sweeps_grids_and_bottlenecks_are_cleared_point_by_point() {
    let desk = Desk::with_days(1);
    desk.plan(
        "bottlenecks = 2
        [[sweep]]
        section = 'A-B'
        add = { first = 10, last = 30, step = 10 }
        [[grid]]
        axes = [
            { section = 'A-B', scale = [0.5, 2] },
            { section = 'B-C', from = 'B', set = [4, 12] },
        ]",
    )
    .study("--out out");
    assert_eq!(
        desk.columns("out/sweeps.csv", "scenario welfare_change"),
        [
            "A-B +10 370",
            "A-B +20 555",
            "A-B +30 555",
            "A-B x0.5 & B-C from B =4 -259",
            "A-B x0.5 & B-C from B =12 -185",
            "A-B x2 & B-C from B =4 -259",
            "A-B x2 & B-C from B =12 74",
        ]
    );
    assert_eq!(
        desk.columns("out/bottlenecks.csv", "rank from to welfare_change hours_full"),
        ["1 A B 74 1", "2 B A 0 0", "3 B C 0 0", "4 C B 0 0"]
    );
    assert_eq!(
        desk.columns("out/bottleneck_sections.csv", "section welfare_change hours_full"),
        ["A-B 74 1", "B-C 0 0"]
    );
    assert_eq!(desk.rows("out/scenarios.csv").len(), 8);
}

#[test]
fn every_kind_of_change_holds_on_its_dates_only() {
    let desk = Desk::with_days(3);
    let new = "id = 'A-C', zones = ['A', 'C'], capacity = 1, prices_from = ['A-B', 'B-C']";
    let changes = [
        "capacity = [{ section = 'A-B', add = 1, dates = [2027-02-01, 2027-02-03] }]",
        "tariffs = [{ state = 'B', add = 1, first_date = 2027-02-02 }]",
        "counterflow = [{ set = 0.8, last_date = 2027-02-02 }]",
        "leave_out = [{ participant = 'Town', first_date = 2027-02-02, last_date = 2027-02-02 }]",
        &format!("new_sections = [{{ {new}, first_date = 2027-02-03 }}]"),
    ];
    let plan = changes
        .iter()
        .zip(1..)
        .map(|(change, n)| format!("[[scenario]]\nname = 's{n}'\n{change}\n"));
    desk.plan(&plan.collect::<String>()).study("--out out");
    let by_day = desk.columns("out/scenarios_by_day.csv", "welfare_change");
    let days: Vec<String> = by_day.chunks(6).map(|day| day.join(" ")).collect();
    assert_eq!(days, ["0 37 0 -74 0 0", "0 0 -15 -74 -555 0", "0 37 -15 0 0 43"]);
}

#[test]
fn a_section_that_is_never_full_may_still_be_a_bottleneck() {
    let desk = Desk::with_days(1);
    let bids = "S,Hydro,sell,A,2027-01-01T07:00:00,1,25,,yes,A-B,10
B,Town,buy,B,2027-01-01T07:01:00,1,3,,yes,A-B,20
L,Smelter,buy,B,2027-01-01T07:02:00,1,12,,no,A-B,100\n";
    desk.write("days/01/bids.csv", &format!("{BIDS_HEADER}{bids}"));
    desk.plan("bottlenecks = 2").study("--out out");
    assert_eq!(
        desk.columns("out/bottlenecks.csv", "from welfare_change hours_full")[0],
        "A 1050 0"
    );
}

#[test]
fn a_capacity_below_zero_becomes_zero_and_is_reported() {
    let desk = Desk::with_days(1);
    desk.plan(
        "[[scenario]]\nname = 'cut'\ncapacity = [{ section = 'A-B', add = -11, hours = [1] }]",
    );
    desk.run("study study.toml --out out").success().stderr(predicates::str::contains("cut (2)"));
    assert_eq!(desk.columns("out/scenarios.csv", "volume cut_to_zero"), ["15 0", "5 2"]);
    assert!(desk.read("out/study.html").contains("became 0"));
    desk.plan("[[sweep]]\nname = 'less'\nsection = 'A-B'\nadd = [-1, -11, -12]\nhours = [1]");
    let warned = desk.run("study study.toml --out out").success();
    warned.stderr(predicates::str::contains("became 0 in: less (4)\n"));
}

#[test]
fn days_may_differ_in_step_length_and_grid() {
    let desk = Desk::with_days(2);
    desk.replace("days/02/market.toml", "hours = 2", "hours = 3\nvolume_step = 2.5");
    desk.replace(
        "days/02/market.toml",
        r#"id = "B-C", zones = ["B", "C"]"#,
        r#"id = "B-C", zones = ["C", "B"]"#,
    );
    desk.plan("bottlenecks = 1\n[[scenario]]\nname = 'x'\ncapacity = [{ section = 'A-B', add = 3, hours = [1, 3] }]");
    desk.study("--out out");
    assert_eq!(desk.columns("out/scenarios.csv", "volume hours"), ["30 5", "35.5 5"]);
    assert_eq!(desk.columns("out/bottleneck_sections.csv", "section hours"), ["A-B 5", "B-C 5"]);
    let curves =
        desk.rows_where("out/flow_duration.csv", &[("scenario", "base"), ("section", "B-C")]);
    assert_eq!((curves.len(), &*curves[20]["net_flow"]), (101, "10"));
}

#[test]
fn hours_that_are_only_feasible_are_counted_and_tried_again_with_more_time() {
    let desk = Desk::with_days(0);
    let case = testcase("mesh/mesh-2");
    desk.write(
        "study.toml",
        &format!("cases = [{case:?}]\n[[sweep]]\nsection = 'A1-B1'\nadd = [5]"),
    );
    desk.run("study study.toml --out out --time-limit 0").code(3);
    let totals = desk.rows("out/scenarios.csv");
    assert!(sum(&totals[..1], "feasible_hours") > decimal("0"));
    for (name, text) in desk.result("out").iter().filter(|(name, _)| *name != "cases.csv") {
        let word = if name.ends_with(".csv") { "feasible_hours" } else { "only feasible" };
        assert!(text.contains(word), "{name}");
    }
    assert_eq!(desk.rows("out/gains.csv")[0]["feasible_hours"], totals[0]["feasible_hours"]);
    assert_eq!(desk.study("--out out")["status"], "optimal");
    let expected = desk.rows(&case.join("expected/hours.csv").to_string_lossy());
    assert_eq!(sum(&desk.rows("out/scenarios.csv")[..1], "welfare"), sum(&expected, "welfare"));
}

#[test]
fn the_example_adds_up_and_gives_the_figure_in_the_manual() {
    let desk = Desk::with_days(0);
    let study = testcase("study/study.toml");
    crate::support::crossclear()
        .arg("study")
        .arg(study)
        .arg("--out")
        .arg(desk.path("out"))
        .assert()
        .success();
    let [by_day, gains, transit] =
        ["scenarios_by_day", "gains", "transit"].map(|name| desk.rows(&format!("out/{name}.csv")));
    let totals = desk.rows("out/scenarios.csv");
    for total in &totals {
        let parts = [
            (&by_day, "welfare", "welfare"),
            (&gains, "gain", "welfare"),
            (&gains, "gain_change", "welfare_change"),
            (&transit, "income", "transit_cost"),
        ];
        for (rows, part, whole) in parts {
            let own = rows.iter().filter(|row| row["scenario"] == total["scenario"]);
            assert_eq!(sum(own, part), decimal(&total[whole]), "{part} of {}", total["scenario"]);
        }
    }
    let manual = include_str!("../../../docs/guides/studies.md").replace(',', "");
    assert!(manual.contains(&format!("{} RUB", totals[1]["welfare_change"])));
}
