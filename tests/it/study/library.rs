//! A study that a program runs.

use std::fs;

use crossclear::{CaseFiles, Error, Interrupt, Lang, Settings, Study, Value};

use super::Desk;

const SCENARIO: &str = "[[scenario]]\nname = 'more'\ncapacity = [{ section = 'A-B', add = 5 }]";

fn in_memory(desk: &Desk) -> CaseFiles {
    let names = ["market.toml", "bids.csv", "capacity.csv", "tariffs.csv"];
    CaseFiles::from_bytes(names.map(|name| (name, desk.read(&format!("days/01/{name}")))))
}

#[test]
fn a_study_in_memory_gives_what_the_command_writes() {
    let desk = Desk::with_days(2);
    desk.plan(SCENARIO).study("--out out");
    let study = Study::from_toml(SCENARIO)
        .case("days/02", CaseFiles::folder(desk.path("days/02")))
        .case("days/01", in_memory(&desk));
    let result = study.run().unwrap();
    assert!(result.is_optimal() && result.warnings().next().is_none());
    assert_eq!(result.page(Lang::En), desk.read("out/study.html"));
    assert!(result.summary(Lang::En).contains("+370"));
    let tables = result.tables().unwrap();
    assert_eq!(tables.len() + 1, desk.result("out").len());
    for table in tables {
        let mut lines = vec![table.columns().map(|(name, _)| name).collect::<Vec<_>>().join(",")];
        table.for_each_row(|row| {
            let cells = row.map(|value| match value {
                Value::Text(text) => text.to_owned(),
                Value::Number(number) => number.normalize().to_string(),
                _ => String::new(),
            });
            lines.push(cells.collect::<Vec<_>>().join(","));
        });
        assert_eq!(lines.join("\n") + "\n", desk.read(&format!("out/{}.csv", table.name())));
    }

    study.clone().out(desk.path("published")).run().unwrap();
    assert_eq!(desk.result("published"), desk.result("out"));
    let twice = study.case("days/01", in_memory(&desk)).run().unwrap_err();
    assert!(twice.to_string().contains("two cases are named days/01"), "{twice}");
    let none = Study::from_toml(SCENARIO).run().unwrap_err();
    assert!(none.to_string().contains("the key cases is missing"), "{none}");
}

#[test]
fn an_interrupted_study_publishes_nothing_even_if_it_may_skip_days() {
    let (desk, interrupt) = (Desk::with_days(2), Interrupt::default());
    desk.plan(SCENARIO);
    interrupt.raise();
    let study = Study::file(desk.path("study.toml")).skip_broken(true).out(desk.path("out"));
    let outcome = study.settings(Settings::default().interrupt(interrupt)).run();
    assert!(matches!(outcome, Err(Error::Interrupted)), "{outcome:?}");
    assert!(!fs::exists(desk.path("out")).unwrap());
}
