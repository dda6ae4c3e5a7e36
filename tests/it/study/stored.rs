//! A study and its shards as release 0.1.0 wrote them, less the page. They are never written again.

use std::collections::BTreeMap;
use std::fs;

use super::Desk;
use crate::support::testcase;

/// Another release never builds on stored results, and names the days by other fingerprints.
fn is_the_same_release() -> bool {
    env!("CARGO_PKG_VERSION") == "0.1.0"
}

fn stored() -> Desk {
    let (desk, root) = (Desk::with_days(0), testcase("stored/study-format-1"));
    let mut folders = vec![root.clone()];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
            if path.is_dir() {
                folders.push(path);
            } else {
                desk.write(name, &fs::read_to_string(&path).unwrap());
            }
        }
    }
    desk
}

fn tables(desk: &Desk, folder: &str) -> BTreeMap<String, String> {
    let mut tables = desk.result(folder);
    tables.retain(|name, _| name != "study.html" && (is_the_same_release() || name != "cases.csv"));
    assert!(tables.len() > 12);
    tables
}

#[test]
fn stored_shards_merge_to_the_stored_result() {
    let desk = stored();
    desk.run("merge shards --out merged --as-run").success();
    assert_eq!(tables(&desk, "merged"), tables(&desk, "result"));
}

#[test]
fn a_stored_study_is_resumed_and_solved_anew_to_the_same_result() {
    let desk = stored();
    let expected = tables(&desk, "result");
    let days_done = |flags| desk.study(flags)["days_already_done"].as_u64().unwrap();
    let kept = u64::from(is_the_same_release());
    assert_eq!(days_done("--out result"), 2 * kept);
    assert_eq!(days_done("--out anew"), 0);

    assert_eq!(days_done("--out shards --shard 1/2"), kept);
    assert_eq!(days_done("--out shards --shard 2/2"), kept);
    desk.run("merge shards --out merged").success();

    // What a run leaves behind when it is stopped after its first day.
    let state = testcase("stored/study-format-1/shards/shard-1-of-2/state");
    let day = fs::read_dir(state).unwrap().next().unwrap().unwrap();
    let name = format!("stopped.unfinished/{}", day.file_name().display());
    desk.write(&name, &fs::read_to_string(day.path()).unwrap());
    assert_eq!(days_done("--out stopped"), kept);

    for folder in ["result", "anew", "merged", "stopped"] {
        assert_eq!(tables(&desk, folder), expected, "{folder}");
    }
}
