//! Reading cases, and the commands that need no solver.

mod builder;
mod cases;
mod commands;
mod days;
mod faults;
mod folders;
mod formats;
mod habits;
mod limits;
mod misreadings;
mod notes;
mod saved;
mod wide;
mod workbooks;

use std::fs;
use std::path::Path;

use crossclear::{Decimal, Settings, clear, read_case};
use tempfile::TempDir;

use crate::support::crossclear;

const TERMS: &str =
    "format = 1\ndate = 2027-01-15\ncurrency = \"RUB\"\ncounterflow_coefficient = 1\nhours = 2\n";
const GRID: &str = "[[zone]]\nid = \"RU\"\nstate = \"RU\"\n[[zone]]\nid = \"BY\"\nstate = \"BY\"\n\
                    [[section]]\nid = \"RU-BY\"\nzones = [\"RU\", \"BY\"]\n";
const HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\n";
/// They trade 60 MWh at a price of 1000.
const BIDS: &str = "S1,Volga,sell,RU,2027-01-14T08:00:00,1,100,,yes,RU-BY,1000\n\
                    B1,Minsk,buy,BY,2027-01-14T08:01:00,1,60,,yes,RU-BY,2000\n";

/// A small case in a scratch folder, to be altered.
struct Day(TempDir);

impl Day {
    fn new() -> Self {
        let day = Self(tempfile::tempdir().unwrap()).keys("").bids("");
        day.file("capacity.csv", "from,to,hour,capacity\nRU,BY,,5000\nBY,RU,,5000\n")
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path().join(name), content).unwrap();
        self
    }

    fn without(self, name: &str) -> Self {
        fs::remove_file(self.path().join(name)).unwrap();
        self
    }

    /// With more keys in `market.toml`.
    fn keys(self, keys: &str) -> Self {
        self.file("market.toml", format!("{TERMS}{keys}\n{GRID}"))
    }

    /// With more rows of bids, from line 4.
    fn bids(self, rows: &str) -> Self {
        self.file("bids.csv", format!("{HEADER}{BIDS}{rows}"))
    }

    #[track_caller]
    fn volume(&self) -> Decimal {
        clear(&read_case(self.path()).unwrap(), &Settings::default()).unwrap().volume()
    }

    /// The exit status of `check`, and all that it prints.
    fn check(&self, flags: &[&str]) -> (i32, String) {
        let output = crossclear().arg("check").arg(self.path()).args(flags).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stderr, output.stdout].concat()).unwrap(),
        )
    }

    #[track_caller]
    fn assert_check(&self, status: i32, phrases: &[&str]) {
        let (found, said) = self.check(&[]);
        assert!(
            found == status && phrases.iter().all(|phrase| said.contains(phrase)),
            "status {found}, not {status} with {phrases:?}:\n{said}"
        );
    }

    #[track_caller]
    fn assert_refused(&self, phrases: &[&str]) {
        self.assert_check(2, phrases);
    }

    #[track_caller]
    fn assert_accepted(&self, phrases: &[&str]) {
        self.assert_check(0, phrases);
    }
}
