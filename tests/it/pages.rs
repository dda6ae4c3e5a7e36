//! The desk's pages in a browser. The scripts in `pages/` hold the assertions.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use serde_json::Value;

use crate::browser::{drive_with, node};
use crate::support::crossclear;

struct Demo(Child);

impl Drop for Demo {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// With `CROSSCLEAR_SCREENSHOTS=FOLDER` it also saves every screen there.
#[test]
fn a_whole_morning_from_pasting_a_bid_to_reading_why_it_lost() {
    let scratch = tempfile::tempdir().unwrap();
    let file = |name: &str| scratch.path().join(name);
    let mut serve = Command::new(env!("CARGO_BIN_EXE_crossclear"));
    serve.args(["serve", "--demo", "--listen", "127.0.0.1:0", "--gate-in", "1800", "--json"]);
    serve.env("TMPDIR", scratch.path()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut demo = Demo(serve.spawn().unwrap());
    let mut line = String::new();
    BufReader::new(demo.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    fs::write(file("demo.json"), &line).unwrap();
    let started: Value = serde_json::from_str(&line).unwrap();
    let address = Path::new(started["url"].as_str().unwrap());
    let screenshots = PathBuf::from(env::var_os("CROSSCLEAR_SCREENSHOTS").unwrap_or_default());
    drive_with(address, "pages/morning.js", &[scratch.path(), &screenshots]);

    let mut audit = crossclear();
    audit.args(["desk", "audit", "--receipt"]).arg(file("receipt.json"));
    audit.arg("--digests").arg(file("digests.json")).assert().success();
}

#[test]
fn pasted_cells_land_where_a_trader_means_them_or_nowhere() {
    assert_eq!(node("pages/pasting.js", &[]), "done");
}
