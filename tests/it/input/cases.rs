//! Every folder of `testcases/` that has an answer, through the real binary.
//!
//! The answer is `expected/`, or else `refusal.txt` (exit status 2) or `warning.txt` (0 or 2), whose
//! first line is a pattern that the message must hold.

use std::fs;
use std::path::{Path, PathBuf};

use crossclear::Decimal;
use predicates::iter::in_iter;
use predicates::str::is_match;

use crate::support::{crossclear, testcase};

fn cases_under(folder: &Path, answer: &str) -> Vec<PathBuf> {
    if folder.join("market.toml").is_file() && folder.join(answer).exists() {
        return vec![folder.to_owned()];
    }
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_dir()).flat_map(|path| cases_under(&path, answer)).collect()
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
    let cases = cases_under(&testcase(""), "expected");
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

#[test]
fn every_awkward_case_that_cannot_be_read_gives_its_message() {
    let mut count = 0;
    for (answer, statuses) in [("refusal.txt", &[2][..]), ("warning.txt", &[0, 2])] {
        for case in cases_under(&testcase("awkward"), answer) {
            let text = fs::read_to_string(case.join(answer)).unwrap();
            let pattern = is_match(format!("(?i){}", text.lines().next().unwrap())).unwrap();
            let scratch = tempfile::tempdir().unwrap();
            let copy = scratch.path().join("case");
            copy_without(&case, &copy, answer);
            let out = scratch.path().join("out");
            let run = crossclear().arg("clear").arg(&copy).arg("--out").arg(&out).assert();
            let run = run.append_context("case", case.display().to_string());
            run.code(in_iter(statuses.iter().copied())).stderr(pattern);
            count += 1;
        }
    }
    assert!(count > 0);
}

fn copy_without(from: &Path, to: &Path, left_out: &str) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_without(&entry.path(), &target, left_out);
        } else if entry.file_name() != left_out {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
