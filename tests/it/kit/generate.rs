//! `crossclear generate`.

use std::fs;
use std::path::Path;

use predicates::str::contains;
use sha2::{Digest, Sha256};
use tempfile::tempdir;

use super::{clear_strictly, generate, number, rows};
use crate::support::{crossclear, testcase};

fn fingerprint(case: &Path) -> String {
    let tables = ["bids.csv", "capacity.csv", "tariffs.csv"];
    let hash = Sha256::digest(tables.map(|name| fs::read(case.join(name)).unwrap()).concat());
    hash[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Published figures name their cases by seed, so a change to these bytes breaks them.
#[test]
fn one_seed_gives_the_same_bytes_everywhere() {
    let scratch = tempdir().unwrap();
    let fingerprints = ["ordinary", "indivisible", "round-lots", "tight", "mesh"].map(|family| {
        fingerprint(&generate(
            scratch.path(),
            family,
            &format!("--family {family} --bids 50 --seed 7"),
        ))
    });
    assert_eq!(
        fingerprints,
        [
            "46aa3522edeab5c0",
            "302e6071793a1ae3",
            "3b6e365c434ebdbb",
            "9364b3ab85069852",
            "d5abbd8aa836ec84"
        ]
    );
    let other = generate(scratch.path(), "other", "--bids 50 --seed 8");
    assert_ne!(fingerprint(&other), fingerprints[0]);
}

#[test]
fn every_family_is_admitted_whole_and_trades() {
    let scratch = tempdir().unwrap();
    for family in ["ordinary", "indivisible", "round-lots", "tight", "mesh"] {
        let case =
            generate(scratch.path(), family, &format!("--family {family} --bids 30 --hours 2"));
        assert!(
            fs::read_to_string(case.join("market.toml")).unwrap().starts_with("# Illustrative")
        );
        let out = scratch.path().join("out");
        clear_strictly(&case, &out);
        assert!(rows(&out.join("hours.csv")).iter().all(|hour| number(hour, "volume") > 0.0));
    }
}

#[test]
fn the_families_are_what_their_names_say() {
    let scratch = tempdir().unwrap();
    let table = |family: &str, name| {
        rows(&generate(scratch.path(), family, &format!("--family {family} --hours 1")).join(name))
    };
    let indivisible = table("indivisible", "bids.csv");
    assert!(
        indivisible.iter().filter(|row| row["partial"] == "no").count() * 2 > indivisible.len()
    );
    for lot in table("round-lots", "bids.csv").iter().filter(|row| row["side"] == "sell") {
        assert!(
            lot["partial"] == "no" && lot["volume"].ends_with('0') && lot["price"].ends_with("00")
        );
    }
    let capacity = |family| -> f64 {
        table(family, "capacity.csv").iter().map(|row| number(row, "capacity")).sum()
    };
    assert!(capacity("tight") * 4.0 < capacity("ordinary"));
}

/// Each family of blocks: the shares of its sells and of its buys that are blocks, the share of
/// its buys at the price cap, and its fingerprint.
const BLOCK_FAMILIES: [(&str, [f64; 3], &str); 10] = [
    ("round-prices", [0.0, 0.0, 0.5], "3a267c63b29d61ec"),
    ("mixed", [0.18, 0.2, 0.5], "5ff31a36be8a1829"),
    ("sell-blocks", [1.0, 0.0, 0.5], "33ef021b3cc27daa"),
    ("blocks-at-cap", [0.0, 1.0, 1.0], "30f4d61da8513f23"),
    ("some-blocks-at-cap", [0.0, 0.33, 0.33], "3fef4452918a0f38"),
    ("all-blocks", [1.0, 1.0, 0.0], "4de4d3c6350018cb"),
    ("all-blocks-free-prices", [1.0, 1.0, 0.0], "6a1ad372f1e11ddb"),
    ("must-run", [0.33, 0.0, 1.0], "0160c71af67cf642"),
    ("must-run-minimums", [0.0, 0.0, 1.0], "01d3fff0a50051e0"),
    ("narrow-ranges", [0.0, 0.0, 1.0], "09235f58c223873a"),
];

#[test]
fn the_families_of_blocks_have_their_shares_and_keep_their_bytes() {
    let scratch = tempdir().unwrap();
    let mut fingerprints = Vec::new();
    for (family, due, _) in BLOCK_FAMILIES {
        let case =
            generate(scratch.path(), family, &format!("--family {family} --bids 2000 --hours 1"));
        let bids = rows(&case.join("bids.csv"));
        let share = |side: &str, column: &str, value: &str| {
            let of_side = || bids.iter().filter(|row| row["side"] == side);
            of_side().filter(|row| row[column] == value).count() as f64 / of_side().count() as f64
        };
        let found = [
            share("sell", "partial", "no"),
            share("buy", "partial", "no"),
            share("buy", "price", "6000"),
        ];
        assert!(
            found.iter().zip(due).all(|(found, due)| (found - due).abs() < 0.1),
            "{family}: {found:?}"
        );
        fingerprints.push(fingerprint(&case));
    }
    assert_eq!(fingerprints, BLOCK_FAMILIES.map(|family| family.2));
}

#[test]
fn the_families_of_blocks_are_admitted_whole_at_both_steps_and_on_any_grid() {
    let scratch = tempdir().unwrap();
    for (family, ..) in BLOCK_FAMILIES {
        for (flags, is_whole) in [("", false), ("--volume-step 1 --zones 4", true)] {
            let flags = format!("--family {family} --bids 12 --hours 1 {flags}");
            let case = generate(scratch.path(), family, &flags);
            let bids = rows(&case.join("bids.csv"));
            assert_eq!(bids.iter().all(|row| !row["volume"].contains('.')), is_whole);
            assert!(
                fs::read_to_string(case.join("market.toml")).unwrap().contains("price_cap = 6000")
            );
            clear_strictly(&case, &scratch.path().join("out"));
        }
    }
}

#[test]
fn bench_names_the_step_of_a_generated_case() {
    let scratch = tempdir().unwrap();
    let out = scratch.path().join("out");
    let flags =
        "bench --family mixed --bids 12 --volume-step 0.001,1 --hours 1 --solvers native --out";
    crossclear().args(flags.split(' ')).arg(&out).assert().success();
    let cases: Vec<_> = rows(&out.join("runs.csv")).iter().map(|run| run["case"].clone()).collect();
    assert_eq!(cases, ["mixed-12-seed-1", "mixed-12-step-1-seed-1"]);
}

#[test]
fn a_run_of_days_has_peaks_and_seasons() {
    let scratch = tempdir().unwrap();
    let run = generate(scratch.path(), "run", "--bids 12 --days 183 --date 2027-01-13");
    let demand = |date: &str, hour: &str| -> f64 {
        let bids = rows(&run.join(date).join("bids.csv"));
        let buys = bids.iter().filter(|row| row["side"] == "buy" && row["hour"] == hour);
        buys.map(|row| number(row, "volume")).sum()
    };
    assert!(demand("2027-01-13", "19") > 1.2 * demand("2027-01-13", "4"));
    assert!(demand("2027-01-13", "19") > 1.1 * demand("2027-06-16", "19"));
    let alone = generate(scratch.path(), "alone", "--bids 12 --date 2027-07-14");
    assert_eq!(fingerprint(&alone), fingerprint(&run.join("2027-07-14")));
}

#[test]
fn any_topology_with_a_border_will_do() {
    let scratch = tempdir().unwrap();
    let (case, grid) = (scratch.path().join("case"), scratch.path().join("grid.toml"));
    let command = || {
        let mut command = crossclear();
        command.args(["generate", "--bids", "20", "--topology"]).arg(&grid).arg("--out").arg(&case);
        command
    };
    let zones = "[[zone]]\nid = 'Север, \"1\"'\nstate = 'A'\n[[zone]]\nid = 'B 2'\nstate = 'B'\n";
    fs::write(&grid, zones).unwrap();
    command().assert().code(2).stderr(contains("no interstate section"));
    assert!(!case.exists());

    let section = "[[section]]\nid = '@1'\nzones = ['Север, \"1\"', 'B 2']\n";
    fs::write(&grid, format!("{zones}{section}")).unwrap();
    command().assert().code(2).stderr(contains("@1 would act as a formula"));

    let section = section.replace('@', "");
    let settings = fs::read_to_string(testcase("worked/settings/grid.toml")).unwrap();
    for text in [format!("{zones}{section}"), settings] {
        fs::write(&grid, text).unwrap();
        command().assert().success();
        let out = scratch.path().join("out");
        clear_strictly(&case, &out);
    }
}

#[test]
fn nothing_is_written_over_a_users_case_or_past_the_limits() {
    let scratch = tempdir().unwrap();
    let mine = scratch.path().join("mine");
    fs::create_dir(&mine).unwrap();
    fs::write(mine.join("bids.csv"), "my own").unwrap();
    crossclear().args(["generate", "--out"]).arg(&mine).assert().code(2);
    assert_eq!(fs::read_to_string(mine.join("bids.csv")).unwrap(), "my own");

    let huge = scratch.path().join("huge");
    let refusal = crossclear().args(["generate", "--bids", "1000000", "--out"]).arg(&huge).assert();
    refusal.code(2).stderr(contains("fewer bids"));
    assert!(!huge.exists());
}
