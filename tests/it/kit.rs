//! The researcher's kit, and the limits that every solver must keep.

mod bench;
mod export;
mod generate;
#[cfg(target_os = "linux")]
mod outside;
mod plugin;
mod settle;
mod solvers;
mod tail;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::support::crossclear;

/// The solvers of this build, as `--solver` spells them.
const SOLVERS: &[&str] =
    if cfg!(feature = "highs") { &["native", "microlp", "highs"] } else { &["native", "microlp"] };

fn generate(parent: &Path, name: &str, flags: &str) -> PathBuf {
    let out = parent.join(name);
    crossclear()
        .arg("generate")
        .args(flags.split_whitespace())
        .arg("--out")
        .arg(&out)
        .assert()
        .success();
    out
}

fn clear_strictly(case: &Path, out: &Path) {
    crossclear().arg("clear").arg(case).args(["--strict", "--out"]).arg(out).assert().success();
}

fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}
