//! A case and its result in a scratch folder, to run commands on and to tamper with.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{crossclear, testcase};

pub const BIDS_HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\n";

/// One hour and whole MWh; zones A and B in two states, and C beyond B in a third.
const LINE_OF_THREE: &str = r#"format = 1
date = 2027-01-15
currency = "RUB"
counterflow_coefficient = 2
hours = 1
volume_step = 1
zone = [{ id = "A", state = "a" }, { id = "B", state = "b" }, { id = "C", state = "c" }]
section = [{ id = "AB", zones = ["A", "B"] }, { id = "BC", zones = ["B", "C"] }]
"#;

pub struct Day {
    pub scratch: TempDir,
}

impl Day {
    pub fn empty() -> Self {
        let day = Self { scratch: tempfile::tempdir().unwrap() };
        fs::create_dir(day.path("case")).unwrap();
        day
    }

    pub fn of(name: &str) -> Self {
        let day = Self::empty();
        copy_files(&testcase(name), &day.path("case"));
        day
    }

    /// Each bid is `id side zone volume minimum price`, in order of submission. `capacities` are
    /// those of A→B and B→C; nothing can flow back.
    pub fn small(capacities: [u32; 2], bids: &[&str]) -> Self {
        let day = Self::empty();
        day.write("case/market.toml", LINE_OF_THREE);
        day.write("case/tariffs.csv", "state,entry,exit,hour,rate\nb,,,,1\n");
        day.set_capacities(capacities);
        let rows = bids.iter().enumerate().map(|(minute, bid)| {
            let parts: Vec<&str> = bid.split(' ').collect();
            let [id, side, zone, volume, minimum, price] = parts[..] else { panic!("{bid}") };
            let section = if zone == "C" { "BC" } else { "AB" };
            let at = format!("2027-01-14T08:{minute:02}:00");
            format!("{id},p{id},{side},{zone},{at},1,{volume},{minimum},yes,{section},{price}\n")
        });
        day.write("case/bids.csv", &(BIDS_HEADER.to_owned() + &rows.collect::<String>()));
        day
    }

    pub fn set_capacities(&self, [ab, bc]: [u32; 2]) {
        let table = format!("from,to,hour,capacity\nA,B,,{ab}\nB,A,,0\nB,C,,{bc}\nC,B,,0\n");
        self.write("case/capacity.csv", &table);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn replace(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}:\n{text}");
        self.write(name, &text.replace(from, to));
    }

    pub fn remove(&self, names: &[&str]) {
        names.iter().for_each(|name| fs::remove_file(self.path(name)).unwrap());
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Command {
        let mut command = crossclear();
        command.current_dir(self.scratch.path()).args(arguments.split_whitespace());
        command
    }

    pub fn clear(&self, flags: &str) -> &Self {
        self.run(&format!("clear case --out out {flags}")).assert().success();
        self
    }

    pub fn json(&self, arguments: &str) -> Value {
        let output = self.run(arguments).arg("--json").output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
    }

    /// The rules that `verify` finds broken, each once.
    pub fn broken_rules(&self) -> Vec<&'static str> {
        let verdict = crossclear::verify(self.path("case"), self.path("out")).unwrap();
        let mut rules: Vec<_> = verdict.findings().map(crossclear::Finding::rule).collect();
        rules.dedup();
        assert_eq!(rules.is_empty(), verdict.is_valid());
        rules
    }

    /// The header, then the rows.
    pub fn table(&self, name: &str) -> Vec<Vec<String>> {
        let reader = csv::ReaderBuilder::new().has_headers(false).from_path(self.path(name));
        reader.unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn write_table(&self, name: &str, rows: &[Vec<String>]) {
        let mut writer = csv::Writer::from_path(self.path(name)).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
    }
}

pub fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// The cases of some folders under `testcases/`, as `folder/case`.
pub fn cases_in(folders: &[&str]) -> Vec<String> {
    let cases = folders.iter().flat_map(|folder| {
        let entries = fs::read_dir(testcase(folder)).unwrap();
        entries.map(move |entry| format!("{folder}/{}", entry.unwrap().file_name().display()))
    });
    cases.collect()
}
