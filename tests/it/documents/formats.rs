//! Workbooks, JSON and CSV for Excel hold the right values.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::{BIDS, Day, EVERY_DOCUMENT, contents, files_in, rows};
use crate::browser::node;
use crate::support::{crossclear, testcase};

const TABLES: [&str; 7] =
    ["hours", "prices", "allocations", "deals", "flows", "rejections", "outcomes"];

#[test]
fn json_holds_the_cells_of_the_csv_tables() {
    let day = Day::new(BIDS);
    day.clear(&["--format", "json", "--format", "json,csv"]);
    let result = day.json("result.json");
    assert_eq!((&result["welfare"], &result["volume"]), (&json!("40612.5"), &json!("90.125")));
    for table in TABLES {
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        };
        let objects = result["tables"][table].as_array().unwrap().iter();
        let objects: Vec<_> = objects.map(|row| row.as_object().unwrap()).collect();
        let mut found = vec![objects[0].keys().cloned().collect::<Vec<_>>()];
        found.extend(objects.iter().map(|row| row.values().map(cell).collect()));
        assert_eq!(found, rows(&day.out().join(format!("{table}.csv"))));
    }
    let states = result["tables"]["states"].as_array().unwrap().iter();
    let states = states
        .map(|row| json!([row["state"], row["exports"], row["imports"], row["transit_income"]]));
    let expected = json!([
        ["X", "90.125", "0", "0"],
        ["Y", "0", "50.125", "416"],
        ["Z", "0", "40", "0"],
        ["W", "0", "0", "0"],
        [null, "0", "0", "24"],
    ]);
    assert_eq!(states.collect::<Value>(), expected);
}

#[test]
fn every_document_fits_the_published_schema() {
    let day = Day::new("");
    let mut clear = crossclear();
    clear.arg("clear").arg(testcase("eaeu-day")).arg("--out").arg(day.out());
    clear.args(EVERY_DOCUMENT).args(["--format", "json"]).assert().success();
    let rounded = day.0.path().join("rounded.json");
    let mut result = day.json("result.json");
    result["welfare"] = json!(1.5);
    std::fs::write(&rounded, result.to_string()).unwrap();

    let mut documents = files_in(&day.out(), "*.json");
    documents.retain(|path| !path.ends_with("manifest.json"));
    assert!(documents.len() > 10);
    let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join("schema/paper.schema.json");
    let arguments: Vec<&Path> =
        [&schema, &rounded].into_iter().chain(&documents).map(AsRef::as_ref).collect();
    assert_eq!(node("documents/schema.js", &arguments), json!([rounded]));
}

#[test]
fn a_statement_holds_its_participants_deals_and_money() {
    let day = Day::new(BIDS);
    day.clear(&["--statements", "--registrar", "--format", "json"]);
    let statement = |participant| day.json(&format!("{}.json", day.statement(participant)));
    let money = |participant| {
        let statement = statement(participant);
        ["sold", "bought", "receives", "pays", "pays_for_transit", "balance"]
            .map(|key| statement[key].clone())
    };
    assert_eq!(money("Alpha"), ["90.125", "0", "92135", "0", "0", "92135"]);
    assert_eq!(money("Gamma"), ["0", "40", "0", "40440", "440", "-40440"]);
    assert_eq!(money("Delta"), ["0"; 6]);
    let column = |document: Value, table: &str, name: &str| -> Vec<Value> {
        document["tables"][table].as_array().unwrap().iter().map(|row| row[name].clone()).collect()
    };
    assert_eq!(column(statement("Alpha"), "deals", "counterparty"), ["Beta", "Gamma", "Beta"]);
    assert_eq!(column(statement("Gamma"), "outcomes", "reason"), ["section_full"]);
    assert_eq!(column(statement("Beta"), "bids", "price"), ["1500", "1600"]);
    assert_eq!(column(statement("Beta"), "rejections", "bid"), ["lot-e"]);

    let registrar = || day.json("registrar.json");
    assert_eq!(column(registrar(), "deals", "volume"), ["30.125", "40", "20"]);
    assert_eq!(column(registrar(), "flows", "flow")[..4], ["70.125", "0", "40", "0"]);
}

#[test]
fn libreoffice_opens_the_workbook_with_the_right_values() {
    let day = Day::new(&BIDS.replace("Beta", "=1+1").replace("Gamma", "007"));
    day.clear(&["--format", "xlsx", "--lang", "ru"]);
    // Every sheet, in UTF-8, as values and not as shown, with every text in quotes.
    let filter = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,false,false,false,-1";
    let profile = format!("-env:UserInstallation=file://{}/profile", day.0.path().display());
    let mut office = Command::new("soffice");
    office.current_dir(day.out()).env("LC_ALL", "C.UTF-8");
    office.args([&profile, "--headless", "--convert-to", filter, "result.xlsx"]);
    let converted = office.output().expect("LibreOffice is needed: run scripts/install-tools");
    assert!(converted.status.success(), "{converted:?}");

    let deals = day.text("result-Сделки.csv");
    let deals: Vec<&str> = deals.lines().collect();
    assert!(deals[0].contains(r#""Объём, МВт·ч","Цена, RUB/МВт·ч""#), "{}", deals[0]);
    let expected = [
        r#"1,"AB","A","B","lot-a","lot-b","A>B",30.125,1000,0,30125,0,30125,"Alpha","=1+1",1"#,
        r#"1,"AB","A","B","lot-a","lot-c","A>B>C",40,1000,11,40000,440,40440,"Alpha","007",2"#,
        r#"3,"AB","A","B","lot-a","lot-b","A>B",20,1100.5,0,22010,0,22010,"Alpha","=1+1",3"#,
    ];
    assert_eq!(deals[1..], expected);
    assert!(day.text("result-Цены.csv").contains(r#"2,"AB","A","B",,0,"нет сделок""#));
    assert!(day.text("result-Общие сведения.csv").contains(r#""Благосостояние, RUB",40612.5"#));
    let frozen = contents(&day.out().join("result.xlsx")).matches(r#"state="frozen""#).count();
    assert_eq!(frozen, TABLES.len() + 1);
}

#[test]
fn csv_for_russian_excel_verifies() {
    let day = Day::new(BIDS);
    day.clear(&["--russian-csv", "--public"]);
    for name in ["prices.csv", "public/prices.csv"] {
        let prices = day.text(name);
        assert!(prices.starts_with("\u{feff}hour;section;"), "{prices}");
        assert!(prices.contains("\n3;AB;A;B;1100,5;20;excess_supply"), "{prices}");
    }
    day.command(&["verify", "case", "out"]).assert().success();
}

#[test]
fn a_stored_result_gives_the_same_documents() {
    let (direct, later) = (Day::new(BIDS), Day::new(BIDS));
    direct.clear(&[&EVERY_DOCUMENT[..], &["--prove"]].concat());
    later.clear(&["--prove"]);
    assert!(files_in(&later.out(), "*.html").is_empty());
    later.command(&["report", "case", "out", "--out", "apart"]).assert().success();
    assert!(files_in(&later.out(), "*.html").is_empty());
    assert!(contents(&later.0.path().join("apart/report.html")) == direct.text("report.html"));

    later.command(&["report", "case", "out"]).args(&EVERY_DOCUMENT[1..]).assert().success();
    assert_eq!(later.json("manifest.json")["outputs"], direct.json("manifest.json")["outputs"]);
    later.command(&["verify", "case", "out"]).assert().success();
    later.clear(&[]);
    assert!(!later.out().join("statements").exists());
}

#[test]
fn a_result_of_another_case_gets_no_report() {
    let day = Day::new(BIDS);
    day.clear(&[]);
    day.write("bids.csv", &BIDS.replace("1100.5", "1100"));
    day.command(&["report", "case", "out"]).assert().code(2);
    assert!(!day.out().join("report.html").exists());
}
