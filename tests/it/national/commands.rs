//! `crossclear national`, with its templates and examples.

use std::fs;

use calamine::Reader;
use crossclear::national::Market;
use predicates::str::contains;
use serde_json::{Value, json};

use super::{Case, all_rows};
use crate::support::{crossclear, testcase};

#[test]
fn every_template_and_example_settles_as_it_stands() {
    for &market in Market::ALL {
        let (scratch, name) = (tempfile::tempdir().unwrap(), market.name());
        let run = |args: &[&str]| crossclear().current_dir(&scratch).args(args).assert().success();
        run(&["example", name]).stdout(contains(format!("crossclear national {name} {name}")));
        run(&["national", name, name, "--out", "out"]).stdout(contains("Edition"));
        let results =
            [("csv", "en"), ("csv", "ru"), ("xlsx", "en"), ("xlsx", "ru")].map(|(format, lang)| {
                let folder = format!("{format}-{lang}");
                run(&["init", &folder, "--market", name, "--format", format, "--lang", lang]);
                let settlement = market
                    .settle(&crossclear::national::Files::folder(scratch.path().join(&folder)));
                let settlement =
                    settlement.unwrap_or_else(|error| panic!("{name} {folder}: {error}"));
                let odd: Vec<_> = settlement
                    .warnings()
                    .filter(|warning| !warning.to_string().contains("whole month"))
                    .collect();
                assert!(odd.is_empty(), "{name} {folder}: {odd:?}");
                all_rows(&settlement)
            });
        assert!(
            !results[0][0].is_empty() && results.iter().all(|result| *result == results[0]),
            "{name}"
        );
    }
}

#[test]
fn a_result_comes_in_every_format_and_names_its_edition() {
    let (scratch, case) =
        (tempfile::tempdir().unwrap(), testcase("national/single-buyer/base-price"));
    let out = scratch.path().join("out");
    let mut command = crossclear();
    command.args(["national", "single-buyer"]).arg(&case).arg("--out").arg(&out);
    let run = command
        .args(["--format", "xlsx,json", "--russian-csv", "--lang", "ru", "--json"])
        .output()
        .unwrap();
    let summary: Value = serde_json::from_slice(&run.stdout).unwrap();
    assert_eq!(
        (&summary["totals"]["billed"], &summary["rows"]["bills"]),
        (&json!("58490"), &json!(3))
    );
    assert!(summary["edition"].as_str().unwrap().contains("приказ № 106"));

    let read = |name: &str| fs::read_to_string(out.join(name)).unwrap();
    let stored = |name: &str| serde_json::from_str::<Value>(&read(name)).unwrap();
    assert!(read("bills.csv").contains("MILL;3000;35490,00;41168,40\n"));
    assert_eq!(stored("result.json")["tables"]["bills"][1]["amount"], "35490.00");
    let manifest = stored("manifest.json");
    assert!(manifest["edition"].as_str().unwrap().contains("Order No. 106"));
    assert_eq!(manifest["inputs"].as_object().unwrap().len(), 4);
    let mut book = calamine::open_workbook_auto(out.join("result.xlsx")).unwrap();
    assert_eq!(book.worksheet_range("Счета").unwrap()[(2, 3)], calamine::Data::Float(41168.4));
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let case = Case::worked("retail/lambda").edit("readings.csv", "kiosk,,8", "kiosk,,-8");
    case.0.iter().for_each(|(name, text)| fs::write(scratch.path().join(name), text).unwrap());
    let run = |case: &std::path::Path, more: [&str; 2]| {
        crossclear()
            .current_dir(&scratch)
            .args(["national", "retail", "--out", "out"])
            .arg(case)
            .args(more)
            .assert()
            .code(2)
    };
    run(scratch.path(), ["--lang", "ru"])
        .stderr(contains("readings.csv, строка 3, столбец actual (факт)"));
    run(&testcase("national/retail/lambda"), ["--explain", "kiosc"])
        .stderr(contains("did you mean \"kiosk\""));
    assert!(!scratch.path().join("out").exists());
}

#[test]
fn an_explanation_shows_one_party_s_sums_and_marks_the_inputs() {
    let cases = [
        ("single-buyer/base-price", "MILL", "§48", "round(35490 × (1 + [0.16])) = 41168.4", "CITY"),
        (
            "single-buyer/base-price",
            "ABROAD",
            "Appendix 8, §2",
            "[1000] × ([30] + [0.5]) = 30500",
            "base price",
        ),
        ("balancing/special-prices", "GRID", "§88", "round([20] × 1.3) = 26", "MAIN"),
        ("balancing/register", "B", "§145", "min(300, 400) = 300", "A pays"),
        (
            "capacity/volume-to-buy",
            "N2",
            "§25",
            "max(0, [700] − ([100]) − ([290]) − max(0, [150] − [40])) = 200",
            "B1",
        ),
        ("capacity/month-producers", "GRES", "§43–45", "([300] − 32) × [1200] = 321600", "D3"),
        (
            "capacity/month-consumers",
            "G1",
            "§57–59",
            "[165] / 1.1 × 168 / 220 = 114.545454545…",
            "[55]",
        ),
        (
            "retail/lambda",
            "shop",
            "§25",
            "round(max(115000 − 50000 × 0.575, 0) / 150000) = 0.575",
            "one_rate",
        ),
    ];
    for (name, party, rule, sum, foreign) in cases {
        let mut command = crossclear();
        command.args(["national", Case::worked(name).market().name(), "--explain", party]);
        let printed = command.arg(testcase("national").join(name)).output().unwrap().stdout;
        let printed = String::from_utf8(printed).unwrap();
        let (_, sums) = printed.split_once("are inputs").expect(&printed);
        assert!(sums.lines().any(|line| line.starts_with(rule) && line.ends_with(sum)), "{sums}");
        assert!(!sums.contains(foreign), "{sums}");
    }
}

#[test]
fn a_retail_explanation_derives_each_factor_and_marks_no_computed_figure_as_an_input() {
    let files = crossclear::national::Files::folder(testcase("national/retail/mixed-contract"));
    let case = Market::Retail.read(&files).unwrap();
    for (account, sum) in [
        ("works", "round((103000000 − 0) / (100000000 − 0) − 1) = 0.03"),
        ("works", "round(1091.7 × 2033)"),
        ("works", "hour 12, deviation: [2.2] + [0] − 2 = 0.2"),
        ("works", "hour 12, factor past 5 %: |1.05 − 1| = 0.05"),
        ("works", "hour 4, deviation: [1] + [0] − [1.5] = -0.5"),
        ("works", "hour 4, factor past 25 %: |0.9 − 1| = 0.1"),
        ("shop", "round([400] × 2033)"),
        ("shop", "[400] + 0 − 348 = 52"),
    ] {
        let sums = case.explain(account).unwrap().explanation(crossclear::Lang::En).unwrap();
        assert!(sums.contains(sum), "{sum}\n{sums}");
    }
}
