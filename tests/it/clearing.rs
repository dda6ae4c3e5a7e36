//! Clearing a day.

mod determinism;
mod edges;
mod solvers;
mod stored;

use std::path::Path;

use tempfile::TempDir;

use crate::support::crossclear;

const TABLES: [&str; 6] = ["hours", "prices", "allocations", "deals", "flows", "rejections"];

fn cleared(case: &Path, flags: &[&str], exit: i32) -> TempDir {
    let result = tempfile::tempdir().unwrap();
    crossclear()
        .arg("clear")
        .arg(case)
        .arg("--out")
        .arg(result.path())
        .args(flags)
        .assert()
        .code(exit);
    result
}

fn table(result: &TempDir, name: &str) -> String {
    std::fs::read_to_string(result.path().join(format!("{name}.csv"))).unwrap()
}
