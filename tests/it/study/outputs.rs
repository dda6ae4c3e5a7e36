//! What a study writes on request: details, workbooks, Russian CSV, and a scenario as a case.

use calamine::{Reader, Xlsx, open_workbook};

use super::Desk;

const SCENARIOS: &str = "[[scenario]]
    name = 'demand'
    bids = [{ side = 'buy', hours = [2], volume = { scale = 1.1 }, price = { add = 10 } }]
    [[scenario]]
    name = 'alone'
    leave_out = ['Town']";

#[test]
fn details_are_added_to_a_stored_study_and_to_merged_shards() {
    let desk = Desk::with_days(2);
    desk.plan(SCENARIOS).study("--out out");
    assert!(!desk.path("out/participants.csv").exists());
    let details = "--by-hour --by-participant";
    desk.study(&format!("--out out {details}"));
    assert_eq!(desk.study(&format!("--out out {details}"))["hours_solved"], 0);

    let hours = desk.columns("out/scenarios_by_hour.csv", "scenario hour volume welfare_change");
    // Half a MWh more, and each of the 5.5 is worth 47 in place of 37.
    assert_eq!(hours[..4], ["base 1 10 0", "base 2 5 0", "demand 1 10 0", "demand 2 5.5 73.5"]);
    let flows =
        desk.columns("out/flows_by_hour.csv", "scenario hour from to net_flow flow_change full");
    assert_eq!(flows[..2], ["base 1 A B 10 0 yes", "base 1 B A -10 0 no"]);
    assert_eq!(flows[12], "demand 2 A B 5.5 0.5 no");
    let prices = desk
        .columns("out/prices_by_hour.csv", "scenario hour from price price_change volume_change");
    assert_eq!([&prices[12], &prices[16]], ["demand 2 A 10 0 0.5", "alone 1 A   -10"]);
    let gains =
        desk.columns("out/participants.csv", "scenario participant bought_change gain_change");
    assert_eq!(gains[3..], ["demand Town 1 147.4", "alone Hydro 0 0", "alone Town -30 -1122"]);

    desk.study(&format!("--out shards --shard 1/2 {details}"));
    desk.study("--out shards --shard 2/2");
    assert!(desk.refuses("merge shards --out merged").contains("--by-hour"));
    desk.study(&format!("--out shards --shard 2/2 {details}"));
    desk.run("merge shards --out merged").success();
    assert_eq!(desk.result("merged"), desk.result("out"));
}

#[test]
fn the_workbook_and_russian_csv_hold_the_same_figures() {
    let desk = Desk::with_days(1);
    desk.plan(SCENARIOS).study("--out out --by-hour --format xlsx,json --russian-csv --lang ru");
    for name in ["scenarios", "scenarios_by_day"] {
        let table = desk.read(&format!("out/{name}.csv"));
        assert!(table.starts_with("\u{feff}scenario;") && table.contains(";628,5;15,5;73,5;"));
    }
    let mut workbook: Xlsx<_> = open_workbook(desk.path("out/study.xlsx")).unwrap();
    let mut cell =
        |sheet, at: (usize, usize)| workbook.worksheet_range(sheet).unwrap()[at].to_string();
    assert_eq!(cell("Сценарии", (0, 3)), "Изменение благосостояния, RUB");
    assert_eq!([cell("Сценарии", (2, 3)), cell("Сценарии по часам", (4, 6))], ["73.5"; 2]);
    let json: serde_json::Value = serde_json::from_str(&desk.read("out/study.json")).unwrap();
    assert_eq!(json["tables"]["scenarios"][1]["welfare_change"], "73.5");
}

#[test]
fn a_written_case_keeps_its_terms_and_says_what_it_lacks() {
    let desk = Desk::with_days(2);
    let terms =
        "hours = 3\nfirst_hour = 0\nutc_offset = '+05:30'\ngate_closes = 2027-01-01T07:00:30";
    desk.replace("days/02/market.toml", "hours = 2", terms);
    let faulty = "X,Mill,buy,C,2027-01-01T07:00:00,1,-1,,yes,B-C,9\n";
    desk.write("days/02/bids.csv", &(desk.read("days/02/bids.csv") + faulty));
    desk.plan(SCENARIOS);
    let write = |flags| format!("study study.toml --out case --write-case {flags}");
    assert!(desk.refuses(&write("demand")).contains("which of 2 days"));
    assert!(desk.refuses(&write("demnad --date days/02")).contains("demand"));
    assert!(desk.refuses(&write("demand --date 2027-03-01")).contains("there is no day"));
    let run = desk.run(&write("demand --date 02.02.2027")).success();
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("are not written: 1"));
    assert!(desk.read("case/bids.csv").contains("T07:01:00,2,5.5,,yes,B-C,60.4"));
    desk.run("clear case --out cleared").success();
    assert_eq!(desk.columns("cleared/rejections.csv", "bid reason"), ["B gate"]);
    assert_eq!(desk.columns("cleared/hours.csv", "hour"), ["0", "1", "2"]);
}

#[test]
fn a_faulty_change_to_bids_is_refused_at_its_line() {
    let desk = Desk::with_days(1);
    for (entry, message) in [
        ("side = 'buy'", "not clear what to do with the bids"),
        ("side = 'both', price = { add = 1 }", "give \"sell\" or \"buy\""),
        ("price = 100", "as in price = { add = 100 }"),
        ("price = { add = 1, scale = 2 }", "give one of add, scale and set"),
        ("volume = { add = 1 }", "as in volume = { scale = 1.1 }"),
        ("volume = { scale = -1 }", "a factor of 0 or more"),
        ("volume = { scale = 1000000 }", "the volume of bid S in hour 1 would pass the limit"),
        ("price = { add = 1000000000 }", "the price of bid S in hour 1 would pass the limit"),
        ("zone = 'D', price = { add = 1 }", "there is no zone \"D\""),
        ("zone = 'A', state = 'B', price = { add = 1 }", "both in zone A and in state B"),
        ("participant = 'Towm', price = { add = 1 }", "Town"),
        ("hours = [3], price = { add = 1 }", "no case has hour 3"),
    ] {
        desk.plan(&format!("[[scenario]]\nname = 'x'\nbids = [{{ {entry} }}]"));
        let said = desk.refuses("study study.toml --out out");
        assert!(said.contains("study.toml, line 4") && said.contains(message), "{said}");
    }
}

#[test]
fn a_generated_series_is_the_run_of_days_in_one_case() {
    let desk = Desk::with_days(0);
    let welfare = |flags| {
        desk.run(&format!("generate --days 3 --bids 12 --hours 2 {flags}")).success();
        desk.study("--out out");
        desk.columns("out/scenarios_by_day.csv", "date welfare volume")
    };
    desk.plan("");
    let of_folders = welfare("--out days");
    desk.write("study.toml", "cases = 'series'");
    assert_eq!((of_folders.len(), &of_folders), (3, &welfare("--out series --series")));
    assert!(desk.refuses("generate --days 3000 --series --out long").contains("pass the limit"));
}
