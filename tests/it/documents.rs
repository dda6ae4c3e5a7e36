//! The report, the documents and the command line's manners.

mod commands;
mod docs;
mod formats;
mod leaks;
mod report;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use crate::support::crossclear;

/// Three states in a line, and a fourth with no link.
const MARKET: &str = r#"
format = 1
date = 2027-01-15
currency = "RUB"
counterflow_coefficient = 2
hours = 3
zone = [
    { id = "A", state = "X" },
    { id = "B", state = "Y" },
    { id = "C", state = "Z" },
    { id = "D", state = "W" },
]
section = [{ id = "AB", zones = ["A", "B"] }, { id = "BC", zones = ["B", "C"] }]
"#;

/// In hour 1 Alpha sells 30.125 to Beta and 40 to Gamma, at 1000. Gamma pays 11 for transit, of
/// which Y earns 10.4, and gets no more because B>C is full. Hour 2 has no trade. In hour 3 Alpha
/// sells 20 to Beta at 1100.5. Delta asks too much, and one bid of Beta's has three decimals.
const BIDS: &str = "\
bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price
lot-a,Alpha,sell,A,2027-01-14T08:00:00,1,100,,yes,AB,1000
lot-a,Alpha,sell,A,2027-01-14T08:00:00,3,100,,yes,AB,1100.5
lot-b,Beta,buy,B,2027-01-14T08:01:00,1,30.125,,yes,AB,1500
lot-b,Beta,buy,B,2027-01-14T08:01:00,3,20,,yes,AB,1600
lot-c,Gamma,buy,C,2027-01-14T08:02:00,1,50,,yes,BC,1400
lot-d,Delta,sell,A,2027-01-14T08:03:00,1,10,,yes,AB,7777.77
lot-e,Beta,buy,B,2027-01-14T08:04:00,1,5,,yes,AB,1.234
";

const EVERY_DOCUMENT: [&str; 4] = ["--report", "--statements", "--registrar", "--public"];

/// A small case in a scratch folder, with its result beside it.
struct Day(TempDir);

impl Day {
    fn new(bids: &str) -> Self {
        let day = Self(tempfile::tempdir().unwrap());
        fs::create_dir(day.case()).unwrap();
        day.write("market.toml", MARKET);
        day.write("bids.csv", bids);
        day.write("capacity.csv", "from,to,hour,capacity\nA,B,,200\nB,A,,200\nB,C,,40\nC,B,,40\n");
        day.write("tariffs.csv", "state,entry,exit,hour,rate\nY,,,,10.4\n");
        day
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.case().join(name), text).unwrap();
    }

    fn case(&self) -> PathBuf {
        self.0.path().join("case")
    }

    fn out(&self) -> PathBuf {
        self.0.path().join("out")
    }

    /// A command that runs beside the folders `case` and `out`.
    fn command(&self, arguments: &[&str]) -> assert_cmd::Command {
        let mut command = crossclear();
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    fn clear(&self, flags: &[&str]) -> assert_cmd::assert::Assert {
        self.command(&["clear", "case", "--out", "out"]).args(flags).assert().success()
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.out().join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// The path of a participant's statement in the result, with no extension.
    fn statement(&self, participant: &str) -> String {
        let rows = rows(&self.out().join("statements.csv"));
        format!("statements/{}", rows.iter().find(|row| row[0] == participant).unwrap()[1])
    }
}

/// The rows of a CSV file, its header first.
fn rows(path: &Path) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(path).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

/// The files at any depth whose names fit a pattern.
fn files_in(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let folder = glob::Pattern::escape(folder.to_str().unwrap());
    let paths = glob::glob(&format!("{folder}/**/{pattern}")).unwrap().map(Result::unwrap);
    paths.filter(|path| path.is_file()).collect()
}

/// A file's text; for a workbook, that of all its parts.
fn contents(path: &Path) -> String {
    if path.extension().is_none_or(|extension| extension != "xlsx") {
        return fs::read_to_string(path).unwrap();
    }
    let mut archive = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    let parts = 0..archive.len();
    parts.map(|part| std::io::read_to_string(archive.by_index(part).unwrap()).unwrap()).collect()
}
