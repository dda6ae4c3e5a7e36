//! `crossclear study` and `crossclear merge`.

mod by_hand;
mod library;
mod outputs;
mod page;
mod refusals;
mod results;
mod scale;
mod stored;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::assert::Assert;
use crossclear::Decimal;
use serde_json::Value;
use tempfile::TempDir;

use crate::support::crossclear;

type Row = BTreeMap<String, String>;

/// A sells to C through B. The sections carry 10 and 100 MW, and B charges 2.5 for transit.
const GRID: &str = r#"
zone = [{ id = "A", state = "A" }, { id = "B", state = "B" }, { id = "C", state = "C" }]
section = [{ id = "A-B", zones = ["A", "B"] }, { id = "B-C", zones = ["B", "C"] }]
"#;
const BIDS_HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\n";
const BIDS: &str = "\
S,Hydro,sell,A,2027-01-01T07:00:00,1,25,,yes,A-B,10
S,Hydro,sell,A,2027-01-01T07:00:00,2,25,,yes,A-B,10
B,Town,buy,C,2027-01-01T07:01:00,1,30,,yes,B-C,50.4
B,Town,buy,C,2027-01-01T07:01:00,2,5,,yes,B-C,50.4
";

/// A scratch folder in which commands run.
struct Desk(TempDir);

impl Desk {
    /// Holds `days/01` and so on, from 1 February: two hours each, of which the first is congested.
    fn with_days(days: usize) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for day in 1..=days {
            let terms = "format = 1\ncurrency = \"RUB\"\ncounterflow_coefficient = 1.5\nhours = 2";
            let write = |name, text: &str| desk.write(&format!("days/{day:02}/{name}"), text);
            write("market.toml", &format!("{terms}\ndate = 2027-02-{day:02}\n{GRID}"));
            write("bids.csv", &format!("{BIDS_HEADER}{BIDS}"));
            write("capacity.csv", "from,to,hour,capacity\nA,B,,10\nB,A,,10\nB,C,,100\nC,B,,100\n");
            write("tariffs.csv", "state,entry,exit,hour,rate\nB,,,,2.5\n");
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old}");
        self.write(name, &text.replace(old, new));
    }

    fn plan(&self, scenarios: &str) -> &Self {
        self.write("study.toml", &format!("cases = [\"days/*\"]\n{scenarios}"));
        self
    }

    fn run(&self, line: &str) -> Assert {
        crossclear().current_dir(self.0.path()).args(line.split_whitespace()).assert()
    }

    /// Runs `study.toml`, which must succeed, and gives the summary.
    fn study(&self, flags: &str) -> Value {
        let run = self.run(&format!("study study.toml --json {flags}")).success();
        serde_json::from_slice(&run.get_output().stdout).unwrap()
    }

    /// Gives the message.
    fn refuses(&self, line: &str) -> String {
        String::from_utf8(self.run(line).code(2).get_output().stderr.clone()).unwrap()
    }

    fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The rows that have all the given values.
    fn rows_where(&self, name: &str, values: &[(&str, &str)]) -> Vec<Row> {
        let mut rows = self.rows(name);
        rows.retain(|row| values.iter().all(|(column, value)| row[*column] == *value));
        rows
    }

    /// The given columns of every row, joined by blanks.
    fn columns(&self, name: &str, columns: &str) -> Vec<String> {
        let pick = |row: &Row| columns.split(' ').map(|c| &*row[c]).collect::<Vec<_>>().join(" ");
        self.rows(name).iter().map(pick).collect()
    }

    /// Every table and the page of a result, by name.
    fn result(&self, folder: &str) -> BTreeMap<String, String> {
        let names = fs::read_dir(self.path(folder)).unwrap().map(|e| e.unwrap().file_name());
        let names = names.map(|name| name.into_string().unwrap());
        names
            .filter(|name| Path::new(name).extension().is_some_and(|end| end != "json"))
            .map(|name| (name.clone(), self.read(&format!("{folder}/{name}"))))
            .collect()
    }
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn sum<'a>(rows: impl IntoIterator<Item = &'a Row>, column: &str) -> Decimal {
    rows.into_iter().map(|row| decimal(&row[column])).sum()
}
