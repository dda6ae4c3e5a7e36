//! `check`, `routes`, `init` and `example`.

use std::fs;
use std::io::Read;

use predicates::str::contains;
use serde_json::{Value, json};

use super::Day;
use crate::support::{crossclear, testcase};

fn json_of(command: &mut assert_cmd::Command) -> Value {
    serde_json::from_slice(&command.arg("--json").assert().success().get_output().stdout).unwrap()
}

#[test]
fn check_says_how_each_file_was_read() {
    let said =
        crossclear().arg("check").arg(testcase("as-saved/russian-excel-csv")).assert().success();
    said.stdout(contains("bids.csv: windows-1251, semicolons; decimal comma; header on line 3"))
        .stdout(contains("Collateral is not checked"));
    let report = json_of(crossclear().arg("check").arg(testcase("eaeu-day")));
    assert_eq!((&report["admitted"], &report["collateral_checked"]), (&json!(23), &json!(true)));
    let reasons: Vec<_> =
        report["rejections"].as_array().unwrap().iter().map(|row| &row["reason"]).collect();
    assert_eq!(reasons, ["collateral", "form", "form", "gate"]);
}

#[test]
fn strict_turns_a_rejection_into_a_refusal() {
    assert_eq!(Day::new().check(&["--strict", "--quiet"]), (0, String::new()));
    let day = Day::new().bids("X,P,sell,RU,2027-01-14T08:00:00,1,ten,,yes,RU-BY,1\n");
    day.assert_accepted(&["warning: bids.csv, line 4, column volume: bid X is rejected"]);
    let (status, said) = day.check(&["--strict", "--lang", "ru"]);
    assert!(
        status == 2 && said.contains("строка 4, столбец volume (объем): заявка X отклонена"),
        "{said}"
    );
}

#[test]
fn routes_gives_rates_and_model_prices() {
    let routes = |flags: &[&str]| {
        let mut command = crossclear();
        command.arg("routes").arg(testcase("eaeu-day")).args(flags);
        command
    };
    let listed = json_of(&mut routes(&["--zone", "BY", "--hour", "1"]));
    let far = listed["routes"]
        .as_array()
        .unwrap()
        .iter()
        .find(|line| line["route"] == "KG>KZ-S>KZ-N>RU-1>BY");
    // 212.4 through Kazakhstan and 168.25 through Russia, rounded up.
    assert_eq!(far.unwrap()["transit_rate"], "381");
    routes(&["--zone", "BY"]).assert().success().stdout(contains("18-20"));
    let listed = json_of(&mut routes(&["--bid", "BY-STEEL", "--hour", "1"]));
    let prices: Vec<_> =
        listed["routes"].as_array().unwrap().iter().map(|line| &line["model_price"]).collect();
    assert!(prices.contains(&&json!("1950")) && prices.contains(&&json!("1569")), "{prices:?}");
    routes(&["--bid", "KZ-LATE"]).assert().code(2).stderr(contains("after the gate closed"));
    routes(&["--bid", "BY-STEAL"]).assert().code(2).stderr(contains("BY-STEEL"));
    routes(&["--zone", "ВY"]).assert().code(2).stderr(contains("Cyrillic"));
    routes(&["--zone", "BY", "--hour", "25"]).assert().code(2).stderr(contains("outside the day"));
}

#[test]
fn every_form_of_init_clears_to_one_result() {
    let mut welfares = Vec::new();
    let forms = [("csv", "en"), ("csv", "ru"), ("xlsx", "en"), ("xlsx", "ru")];
    for ((format, lang), wide) in
        forms.into_iter().flat_map(|form| [(form, None), (form, Some("--wide"))])
    {
        let scratch = tempfile::tempdir().unwrap();
        let case = scratch.path().join("day");
        crossclear()
            .arg("init")
            .arg(&case)
            .args(["--format", format, "--lang", lang])
            .args(wide)
            .assert()
            .success();
        crossclear().arg("check").arg(&case).arg("--strict").assert().success().stderr("");
        welfares.push(
            crossclear::clear(&crossclear::read_case(&case).unwrap(), &Default::default())
                .unwrap()
                .welfare(),
        );
        if format == "xlsx" {
            let mut book =
                zip::ZipArchive::new(fs::File::open(case.join("case.xlsx")).unwrap()).unwrap();
            let mut sheet = String::new();
            book.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut sheet).unwrap();
            assert!(sheet.contains(if lang == "ru" {
                "продажа,покупка"
            } else {
                "sell,buy"
            }));
        }
    }
    assert!(
        welfares[0] > 0.into() && welfares.iter().all(|welfare| *welfare == welfares[0]),
        "{welfares:?}"
    );
}

#[test]
fn starters_never_overwrite() {
    let day = Day::new();
    crossclear()
        .arg("init")
        .arg(day.path())
        .assert()
        .code(2)
        .stderr(contains("not an empty folder"));
    crossclear()
        .args(["example", "transit", "--out"])
        .arg(day.path().join("bids.csv"))
        .assert()
        .code(2);
    assert_eq!(day.volume(), 60.into());
}

#[test]
fn every_example_is_whole_without_the_checkout() {
    let scratch = tempfile::tempdir().unwrap();
    let run = |args: &[&str]| crossclear().current_dir(scratch.path()).args(args).assert();
    let listed = json_of(crossclear().arg("example"));
    let mut examples = listed["examples"].as_array().unwrap().clone();
    // The national markets come last, and have a test of their own.
    examples.truncate(examples.len() - if cfg!(feature = "national") { 5 } else { 0 });
    assert_eq!(examples.len(), 2 + fs::read_dir(testcase("worked")).unwrap().count());
    for name in examples.iter().map(|example| example["name"].as_str().unwrap()) {
        run(&["example", name]).success();
        run(&["check", if name == "study" { "study/days/2027-01-20" } else { name }]).success();
        assert!(!scratch.path().join(name).join("expected").exists());
    }
    run(&["example", "tranzit"]).code(2).stderr(contains("transit"));
}
