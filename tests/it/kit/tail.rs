//! Generated hours that defeat a plainer search. Node counts are the same on every machine.

use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use super::{generate, rows};
use crate::support::crossclear;

/// The last hour must have this welfare, volume and priority, proven within so many nodes.
fn assert_closes(flags: &str, score: [&str; 3], most_nodes: u64) {
    let scratch = tempdir().unwrap();
    let (case, out) = (generate(scratch.path(), "case", flags), scratch.path().join("out"));
    let mut clear = crossclear();
    clear.arg("clear").arg(&case).args(["--solver", "native", "--out"]).arg(&out);
    clear.assert().success();

    let hour = rows(&out.join("hours.csv")).pop().unwrap();
    assert_eq!(["welfare", "volume", "priority"].map(|column| &hour[column]), score);
    let manifest: Value =
        serde_json::from_slice(&fs::read(out.join("manifest.json")).unwrap()).unwrap();
    let nodes = manifest["hours"].as_array().unwrap().last().unwrap()["nodes"].as_u64().unwrap();
    assert!(nodes <= most_nodes, "{nodes} nodes");
}

/// Many relaxations trade 9 MWh more than any allocation of the best welfare. A search that is
/// led by priority takes 45,000 nodes to rule them out. HiGHS finds the same volumes.
#[test]
fn a_plateau_of_volume_is_closed_before_priority() {
    let flags = "--family round-lots --bids 300 --seed 48 --hours 3";
    assert_closes(flags, ["1865100", "2420", "618812"], 15_000);
}

/// Prices overlap in eight markets. Splits chosen by regret that the bound already counts take
/// over 5,000 nodes.
#[test]
fn a_large_book_with_wide_overlaps_has_a_small_tree() {
    assert_closes(
        "--bids 4000 --seed 4 --hours 1",
        ["2779603.488", "2708.656", "10675972.708"],
        1500,
    );
}
