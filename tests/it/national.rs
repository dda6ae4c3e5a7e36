//! The national markets.

mod commands;
mod faults;
mod properties;
mod readings;
mod saved;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crossclear::national::{Files, Market, Settlement, Value};
use crossclear::{Decimal, Error};

use crate::support::{crossclear, testcase};

/// Each file's text by its name.
#[derive(Clone, Debug, Default)]
struct Case(BTreeMap<String, String>);

/// A row of a result, by column. Numbers are spelt without trailing zeros.
type Row = BTreeMap<&'static str, String>;

impl Case {
    fn worked(name: &str) -> Self {
        let paths = fs::read_dir(testcase("national").join(name))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let file = |path: PathBuf| {
            (path.file_name().unwrap().to_str().unwrap().into(), fs::read_to_string(path).unwrap())
        };
        Self(paths.filter(|path| path.is_file()).map(file).collect())
    }

    /// Adds a line to a file, or starts the file with it.
    fn add(&mut self, file: &str, line: impl AsRef<str>) {
        self.0.entry(file.into()).or_default().extend([line.as_ref(), "\n"]);
    }

    /// Replaces the last `old` in a file. An empty one adds a line.
    fn edit(mut self, file: &str, old: &str, new: &str) -> Self {
        if old.is_empty() {
            self.add(file, new);
        } else {
            let text = self.0.get_mut(file).unwrap();
            let at = text.rfind(old).unwrap_or_else(|| panic!("{file} has no {old}"));
            text.replace_range(at..at + old.len(), new);
        }
        self
    }

    fn market(&self) -> Market {
        let files =
            ["auction.toml", "month.toml", "balancing.toml", "single-buyer.toml", "retail.toml"];
        Market::ALL[files.iter().position(|&file| self.0.contains_key(file)).unwrap()]
    }

    fn try_settle(&self) -> Result<Settlement, Error> {
        self.market().settle(&Files::from_bytes(self.0.clone()))
    }

    fn settle(&self) -> Settlement {
        self.try_settle().unwrap_or_else(|error| panic!("{error}\n{self:#?}"))
    }
}

fn worked_cases() -> Vec<String> {
    let names = |folder: PathBuf| {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap())
    };
    let within = |market: String| {
        names(testcase("national").join(&market)).map(move |case| format!("{market}/{case}"))
    };
    names(testcase("national")).flat_map(within).collect()
}

fn rows(settlement: &Settlement, table: &str) -> Vec<Row> {
    let table = settlement.table(table).unwrap();
    let text = |value| match value {
        Value::Text(text) => text.to_owned(),
        Value::Number(number) => number.normalize().to_string(),
        _ => String::new(),
    };
    table
        .rows()
        .map(|row| table.columns().into_iter().zip(row.into_iter().map(text)).collect())
        .collect()
}

/// Every table, but for where in its file a rejected bid stood.
fn all_rows(settlement: &Settlement) -> Vec<Vec<Row>> {
    let mut tables: Vec<_> =
        settlement.tables().iter().map(|table| rows(settlement, table.name())).collect();
    for row in tables.iter_mut().flatten().filter(|row| row.contains_key("reason")) {
        row.retain(|&column, _| matches!(column, "bid" | "reason"));
    }
    tables
}

fn number(row: &Row, column: &str) -> Decimal {
    row[column].parse().unwrap()
}

#[test]
fn the_worked_cases_give_their_tables_byte_for_byte() {
    let cases = worked_cases();
    assert_eq!(cases.len(), 26);
    for name in cases {
        let (case, scratch) = (testcase("national").join(&name), tempfile::tempdir().unwrap());
        let (market, out) = (Case::worked(&name).market().name(), scratch.path().join("out"));
        crossclear()
            .args(["national", market])
            .arg(&case)
            .arg("--out")
            .arg(&out)
            .assert()
            .success();
        for entry in fs::read_dir(case.join("expected")).unwrap().map(Result::unwrap) {
            let mut written = fs::read_to_string(out.join(entry.file_name())).unwrap();
            if entry.file_name() == "rejections.csv" {
                let start =
                    |line: &str| line.split(',').take(2).collect::<Vec<_>>().join(",") + "\n";
                written = written.lines().map(start).collect();
            }
            assert_eq!(written, fs::read_to_string(entry.path()).unwrap(), "{:?}", entry.path());
        }
    }
}
