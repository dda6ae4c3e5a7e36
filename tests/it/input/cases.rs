//! Every folder of `testcases/` that has expected results, through the real binary.

use std::fs;
use std::path::{Path, PathBuf};

use crossclear::Decimal;

use crate::support::{crossclear, testcase};

fn cases_under(folder: &Path) -> Vec<PathBuf> {
    if folder.join("market.toml").is_file() && folder.join("expected").is_dir() {
        return vec![folder.to_owned()];
    }
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_dir()).flat_map(|path| cases_under(&path)).collect()
}

/// The named columns of every row, in the file's order, with numbers by value.
fn rows(table: &Path, columns: &csv::StringRecord) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_path(table).unwrap();
    let header = reader.headers().unwrap().clone();
    let index = |column| header.iter().position(|name| name == column).unwrap();
    let indexes: Vec<usize> = columns.iter().map(index).collect();
    let value = |cell: &str| {
        cell.parse::<Decimal>().map_or(cell.to_owned(), |number| number.normalize().to_string())
    };
    let row =
        |record: csv::StringRecord| indexes.iter().map(|&index| value(&record[index])).collect();
    reader.into_records().map(|record| row(record.unwrap())).collect()
}

#[test]
fn every_case_gives_its_expected_result() {
    let cases = cases_under(&testcase(""));
    assert!(cases.contains(&testcase("eaeu-day")) && cases.len() >= 20, "{cases:?}");
    for case in cases {
        let scratch = tempfile::tempdir().unwrap();
        let out = scratch.path().join("out");
        crossclear().arg("clear").arg(&case).arg("--out").arg(&out).assert().success();
        for entry in fs::read_dir(case.join("expected")).unwrap() {
            let expected = entry.unwrap().path();
            let columns = csv::Reader::from_path(&expected).unwrap().headers().unwrap().clone();
            let [mut found, mut wanted] = [&out.join(expected.file_name().unwrap()), &expected]
                .map(|table| rows(table, &columns));
            if expected.ends_with("rejections.csv") {
                found.sort();
                wanted.sort();
            }
            assert_eq!(found, wanted, "{}", expected.display());
        }
    }
}
