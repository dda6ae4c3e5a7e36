//! One input has one result.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

use super::{TABLES, cleared, table};
use crate::support::{crossclear, testcase};

/// A copy of the case with the rows of every table in another order.
fn shuffled(case: &Path, keys: &[u32]) -> TempDir {
    let copy = tempfile::tempdir().unwrap();
    for path in
        fs::read_dir(case).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
    {
        let mut text = fs::read_to_string(&path).unwrap();
        if path.extension().unwrap() == "csv" {
            let mut rows: Vec<_> = text.lines().zip(keys.iter().cycle()).collect();
            rows[1..].sort_by_key(|&(_, key)| key);
            text = rows.iter().flat_map(|&(row, _)| [row, "\n"]).collect();
        }
        fs::write(copy.path().join(path.file_name().unwrap()), text).unwrap();
    }
    copy
}

fn without_line_numbers(rejections: &str) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_reader(rejections.as_bytes());
    let line = reader.headers().unwrap().iter().position(|name| name == "line").unwrap();
    let rows = reader.records().map(|row| {
        let mut cells: Vec<String> = row.unwrap().iter().map(str::to_owned).collect();
        cells.remove(line);
        cells
    });
    rows.collect()
}

fn assert_one_result(case: &Path, keys: &[u32], threads: u8, zone: &str) {
    let plain = cleared(case, &["--threads", "1"], 0);
    let (copy, other) = (shuffled(case, keys), tempfile::tempdir().unwrap());
    let mut clear = crossclear();
    clear.env("TZ", zone).arg("clear").arg(copy.path()).arg("--out").arg(other.path());
    clear.args(["--threads", &threads.to_string()]).assert().success();
    for name in TABLES {
        let (expected, found) = (table(&plain, name), table(&other, name));
        if name == "rejections" {
            assert_eq!(without_line_numbers(&expected), without_line_numbers(&found));
        } else {
            assert_eq!(expected, found, "{name}");
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn row_order_threads_and_time_zone_change_no_byte(
        seed in 0..1000_u32,
        family in prop::sample::select(&["mesh", "round-lots", "indivisible"][..]),
        with_rejections in prop::sample::select(&["worked/faulty-bids", "worked/settings", "worked/collateral"][..]),
        keys in prop::collection::vec(any::<u32>(), 211),
        threads in 2..5_u8,
        zone in prop::sample::select(&["Asia/Almaty", "America/Anchorage", "XXX-14"][..]),
    ) {
        let mesh = tempfile::tempdir().unwrap();
        let flags = ["--family", family, "--zones", "4", "--bids", "16", "--hours", "4", "--seed", &seed.to_string()];
        crossclear().arg("generate").args(flags).arg("--out").arg(mesh.path()).assert().success();
        assert_one_result(mesh.path(), &keys, threads, zone);
        assert_one_result(&testcase(with_rejections), &keys, threads, zone);
    }
}
