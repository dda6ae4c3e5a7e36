//! Results written by earlier releases open whole. The folders are never written again.

use std::fs;

use crate::support::{crossclear, testcase};

#[test]
fn a_result_of_format_1_is_verified_explained_reported_and_replaced() {
    let (case, scratch) = (testcase("worked/transit"), tempfile::tempdir().unwrap());
    let result = scratch.path().join("result");
    fs::create_dir(&result).unwrap();
    for file in fs::read_dir(testcase("stored/format-1")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), result.join(file.file_name())).unwrap();
    }
    crossclear().arg("verify").args([&case, &result]).arg("--require-proof").assert().success();
    crossclear().arg("explain").args([&case, &result]).arg("B-BY").assert().success();
    crossclear().arg("report").args([&case, &result]).assert().success();
    assert!(result.join("report.html").exists());
    crossclear().arg("clear").arg(&case).arg("--out").arg(&result).assert().success();
}
