//! The proof: what gets one, and what the checker refuses.

use predicates::prelude::*;
use predicates::str::contains;

use super::day::{BIDS_HEADER, Day, cases_in};
use super::random;

const MAY_GAIN: &str = "does not rule out";

fn assert_refused(day: &Day, message: &str) {
    day.run("verify case out").assert().code(1).stdout(contains(message));
    assert_eq!(day.broken_rules(), ["proof"]);
}

/// A day whose proof has splits, with no manifest to give a change away.
fn proven_day() -> Day {
    let day = random::day(2, 6, 24);
    day.clear("--prove").remove(&["out/manifest.json"]);
    day.run("verify case out --require-proof").assert().success();
    day
}

#[test]
fn every_case_gets_a_proof() {
    for name in cases_in(&["worked", "mesh", "hard"]) {
        let day = Day::of(&name);
        day.clear("--prove").run("verify case out --require-full-proof").assert().success();
    }
}

#[test]
fn every_random_day_gets_a_proof() {
    for seed in 0..20 {
        let day = random::day(seed, 6, 10 + seed as usize);
        day.clear("--prove").run("verify case out --require-full-proof").assert().success();
    }
}

#[test]
fn round_lots_get_a_proof() {
    let lots: Vec<String> = (0..40)
        .map(|lot| {
            let (place, size) = (["sell A", "buy B"][lot % 2], 10 + lot * 7 % 5 * 10);
            format!("L{lot} {place} {size} {size} {}", 10 + lot % 2 * 10)
        })
        .collect();
    let day = Day::small([347, 0], &lots.iter().map(String::as_str).collect::<Vec<_>>());
    day.clear("--prove").run("verify case out --require-full-proof").assert().success();
    assert!(day.read("out/hours.csv").contains("1,optimal,3400,340,"));
}

#[test]
fn any_dropped_branch_is_refused() {
    let day = proven_day();
    let proof = day.read("out/proof.txt");
    let lines: Vec<&str> = proof.lines().collect();
    let leaves: Vec<usize> =
        (0..lines.len()).filter(|&at| lines[at].starts_with("bound")).collect();
    assert!(leaves.len() > 10, "{proof}");
    for &leaf in leaves.iter().step_by(leaves.len() / 10) {
        day.write("out/proof.txt", &[&lines[..leaf], &lines[leaf + 1..]].concat().join("\n"));
        assert_eq!(day.broken_rules(), ["proof"], "line {leaf}");
    }
}

#[test]
fn a_truncated_file_is_refused() {
    let day = proven_day();
    let proof = day.read("out/proof.txt");
    for length in [0, proof.len() / 2, proof.rfind("hour").unwrap(), proof.len() - "end\n".len()] {
        day.write("out/proof.txt", &proof[..length]);
        assert_eq!(day.broken_rules(), ["proof"], "{length}");
    }
}

#[test]
fn the_proof_of_another_case_is_refused() {
    let (day, other) = (proven_day(), random::day(4, 6, 24));
    day.write("out/proof.txt", &other.clear("--prove").read("out/proof.txt"));
    assert_eq!(day.broken_rules(), ["proof"]);
}

#[test]
fn an_hour_with_no_proof_is_named() {
    let day = proven_day();
    let proof = day.read("out/proof.txt");
    day.write("out/proof.txt", &format!("{}end\n", &proof[..proof.find("hour 6").unwrap()]));
    day.run("verify case out").assert().success().stdout(contains("no proof: 6."));
    day.run("verify case out --require-proof").assert().code(1).stdout(contains("valid one: 6"));

    let stopped = day.run("clear case --out stopped --prove --time-limit 0").assert().code(3);
    stopped.stderr(contains("these hours have no proof: "));
    day.run("verify case stopped")
        .assert()
        .success()
        .stdout(contains("no proof").and(contains("Warning").not()));
}

/// The example of `docs/reference/proof.md`, cleared with a capacity of `cleared_with`, not 7.
fn example(cleared_with: u32) -> Day {
    let day =
        Day::small([cleared_with, 0], &["S sell A 7 0 10", "T sell A 7 0 30", "B buy B 7 0 20"]);
    day.clear("").remove(&["out/manifest.json", "out/outcomes.csv"]);
    day.set_capacities([7, 0]);
    if cleared_with < 7 {
        // Marked optimal, a worse result would be refused even with no proof.
        day.replace("out/hours.csv", "optimal", "feasible");
    }
    day
}

fn write_proof(day: &Day, steps: &str) {
    let steps = steps.replace("; ", "\n");
    day.write("out/proof.txt", &format!("crossclear-proof 1\nhour 1\n{steps}\nend\n"));
}

#[test]
fn a_bound_must_be_below_the_next_possible_welfare() {
    let day = example(7);
    write_proof(&day, "bound 1 b0:1500");
    day.run("verify case out --require-proof").assert().success();
    // The bound is 7 × 7 × (2000 − y) for y below 1000, and must be below 7 × (7000 + 1000).
    write_proof(&day, "bound 7 b0:6001");
    assert!(day.broken_rules().is_empty());
    write_proof(&day, "bound 7 b0:6000");
    assert_refused(&day, MAY_GAIN);
}

#[test]
fn a_worse_result_that_keeps_every_constraint_is_refused() {
    let worse = example(6);
    worse.run("verify case out").assert().success();
    worse.run("clear case --out best --prove").assert().success();
    worse.write("out/proof.txt", &worse.read("best/proof.txt"));
    assert_refused(&worse, MAY_GAIN);
}

#[test]
fn a_proof_of_welfare_is_not_a_full_proof() {
    let day = example(7);
    for head in ["crossclear-proof 1\nhour 1", "crossclear-proof 2\nhour 1 welfare"] {
        day.write("out/proof.txt", &format!("{head}\nbound 1 b0:1500\nend\n"));
        let verified = day.run("verify case out --require-proof").assert().success();
        verified.stdout(contains("does not cover criteria 2 to 5"));
        let refused = day.run("verify case out --require-full-proof").assert().code(1);
        refused.stdout(contains("all five criteria is required"));
    }
    write_full_proof(&day, "bound 1 b0:1500");
    assert_refused(&day, MAY_GAIN);
    write_full_proof(&day, "tie 1 b0:1500");
    assert_eq!(day.json("verify case out --require-full-proof")["fully_proven"], true);
}

#[test]
fn a_tie_names_only_known_model_bids_in_rising_order() {
    let day = example(7);
    for entries in ["; 99 b0:1", "; 1 b0:1 ; 0 b0:1"] {
        write_full_proof(&day, &format!("tie 1 b0:1500 {entries}"));
        assert_refused(&day, "does not have");
    }
}

fn write_full_proof(day: &Day, step: &str) {
    day.write("out/proof.txt", &format!("crossclear-proof 2\nhour 1\n{step}\nend\n"));
}

/// Clears the case with one change, and passes that result off as the true case's. It must differ
/// from the best one, and have the same first `equal_totals` of welfare, volume and priority.
fn assert_only_the_full_proof_refuses(day: &Day, [file, from, to]: [&str; 3], equal_totals: usize) {
    let original = day.read(file);
    day.replace(file, from, to);
    day.clear("").remove(&["out/manifest.json", "out/outcomes.csv"]);
    day.replace("out/hours.csv", "optimal", "feasible");
    day.write(file, &original);
    day.run("clear case --out best --prove").assert().success();
    let [worse, best] =
        ["out", "best"].map(|name| day.table(&format!("{name}/hours.csv")).remove(1));
    let totals = worse[2..].iter().zip(&best[2..]);
    assert_eq!(totals.take_while(|(a, b)| a == b).count(), equal_totals);
    assert_ne!(day.read("out/allocations.csv"), day.read("best/allocations.csv"));

    let proof = day.read("best/proof.txt");
    day.write("out/proof.txt", &proof);
    assert_refused(day, MAY_GAIN);
    let of_welfare = proof.replace("hour 1", "hour 1 welfare").replace("tie", "bound");
    let lines = of_welfare.lines().map(|line| line.split(';').next().unwrap().to_owned() + "\n");
    day.write("out/proof.txt", &lines.collect::<String>());
    day.run("verify case out --require-proof").assert().success();
}

#[test]
fn a_result_with_less_volume_is_refused() {
    let day = Day::small([7, 0], &["S sell A 9 0 10", "B buy B 9 0 10"]);
    assert_only_the_full_proof_refuses(&day, ["case/capacity.csv", "A,B,,7", "A,B,,6"], 1);
}

#[test]
fn a_result_that_serves_the_later_bid_is_refused() {
    let bids = ["EARLY sell A 7 0 11", "LATE sell A 8 0 11", "B buy B 7 0 20"];
    let dearer = ["case/bids.csv", ",7,0,yes,AB,11", ",7,0,yes,AB,12"];
    assert_only_the_full_proof_refuses(&Day::small([9, 0], &bids), dearer, 2);
}

/// A seller in A and a buyer in B, with these ways from A to the border zone X.
fn day_with_routes(sections: &[&str]) -> Day {
    let day = Day::small([0, 0], &[]);
    let zone = |id: &str, state: &str| format!("[[zone]]\nid = \"{id}\"\nstate = \"{state}\"\n");
    let mut market = day.read("case/market.toml").split("zone =").next().unwrap().to_owned();
    market += &(["A", "M", "N", "X"].map(|id| zone(id, "a")).concat() + &zone("B", "b"));
    let mut capacity = "from,to,hour,capacity\n".to_owned();
    for id in sections.iter().chain(&["XB"]) {
        let (from, to) = id.split_at(1);
        market += &format!("[[section]]\nid = \"{id}\"\nzones = [\"{from}\", \"{to}\"]\n");
        capacity += &format!("{from},{to},,9\n{to},{from},,0\n");
    }
    day.write("case/market.toml", &market);
    day.write("case/capacity.csv", &capacity);
    let bid = |head: &str, price: u32| format!("{head},2027-01-14T08:00:00,1,7,0,yes,XB,{price}\n");
    day.write(
        "case/bids.csv",
        &[BIDS_HEADER, &bid("S,s,sell,A", 10), &bid("T,t,buy,B", 20)].concat(),
    );
    day
}

#[test]
fn a_result_on_a_longer_route_is_refused() {
    let day = day_with_routes(&["AM", "MN", "NX", "AX"]);
    assert_only_the_full_proof_refuses(&day, ["case/capacity.csv", "A,X,,9", "A,X,,6"], 3);
}

#[test]
fn a_result_on_the_later_of_two_equal_routes_is_refused() {
    let day = day_with_routes(&["AM", "MX", "AN", "NX"]);
    assert_only_the_full_proof_refuses(&day, ["case/capacity.csv", "A,M,,9", "A,M,,6"], 3);
}

/// The example of `docs/reference/proof.md`: blocks of 4 and 5 cannot fill a capacity of 7.
#[test]
fn a_knapsack_may_claim_its_least_loss_and_no_more() {
    let day = Day::small([7, 0], &["S sell A 20 0 10", "B buy B 4 4 20", "C buy B 5 5 20"]);
    day.clear("").remove(&["out/manifest.json"]);
    let prove = |knapsacks: &str| {
        let step = format!("knapsacks 1 b0:2000 n0:1000 ; {knapsacks}");
        day.write("out/proof.txt", &format!("crossclear-proof 2\nhour 1 welfare\n{step}\nend\n"));
    };
    prove("2000 b0:1 n0:1");
    day.run("verify case out --require-proof").assert().success();
    prove("1500*3 b0:1 n0:1 ; 500 b0:1 n0:1");
    day.run("verify case out --require-proof").assert().success();
    for (knapsacks, message) in [
        ("1501*3 b0:1 n0:1 ; 500 b0:1 n0:1", "at a smaller loss"),
        ("1500*3 b0:1 n0:1 ; 501 b0:1 n0:1", "at a smaller loss"),
        ("2000*0 b0:1 n0:1", "does not have"),
        ("2001 b0:1 n0:1", "at a smaller loss"),
        ("1000 b0:1 n0:1", MAY_GAIN),
        ("2000 b0:1", "at a smaller loss"),
        // Two copies share the loss of every move, so they prove no more than one.
        ("1001 b0:1 n0:1 ; 1001 b0:1 n0:1", "at a smaller loss"),
        ("2000 b0:1 s0:1", "does not have"),
    ] {
        prove(knapsacks);
        assert_refused(&day, message);
    }
}

/// Each would prove that no trade is best, but for the one check that it cheats.
#[test]
fn forged_steps_are_refused() {
    let day = example(0);
    let (no_seller, huge) = ("bound 1 b0:2000", i64::MAX);
    let none_sold = "bound 1 b0:2000 s0:1000";
    let no_flow = "bound 1 b0:2000 n0:1000";
    let forgeries = [
        (format!("limit n0:0; {no_flow}; {no_flow}"), MAY_GAIN),
        (format!("limit n0:-1; {no_flow}; {no_flow}"), "does not have"),
        (format!("limit n0:7; {no_flow}; bound 0 n0:-1"), "does not have"),
        (format!("sum 10 0 0:1; {none_sold}; bound 0 s0:-1"), "multiple of the grain"),
        (format!("sum 0 0 0:1; {none_sold}; {none_sold}"), "multiple of the grain"),
        (format!("sum 1 0 0:1; {none_sold}; bound 1 b0:2000 s0:999"), "does not have"),
        (format!("sum 1 0 0:1; {none_sold}; bound 0 s0:-1"), MAY_GAIN),
        (format!("fix 1 off:0; {no_seller}"), MAY_GAIN),
        (format!("minimum 1; order 1 0; {no_seller}; bound 0"), "does not settle"),
        (format!("minimum 0; {no_seller}; {no_seller}"), MAY_GAIN),
        (format!("price 0 999; {no_seller}; {no_seller}"), MAY_GAIN),
        (format!("price 0 999; {no_seller}"), "left open"),
        ("bound 0".to_owned(), MAY_GAIN),
        ("tie 0".to_owned(), MAY_GAIN),
        ("minimum 3".to_owned(), "does not have"),
        ("bound 1 n4:1".to_owned(), "does not have"),
        (format!("sum {huge} {huge} 0:{huge}; bound 0 s0:{huge}"), "too large"),
    ];
    for (steps, message) in forgeries {
        write_proof(&day, &steps);
        assert_refused(&day, message);
    }
}

#[test]
fn a_very_deep_proof_needs_no_stack() {
    let day = example(7);
    write_proof(&day, &["minimum 0; ".repeat(100_000), "bound 1 b0:1500".into()].concat());
    assert_refused(&day, "left open");
}

/// With no capacity nothing trades, so a bound must be below 100000, the prices' divisor.
#[test]
fn the_price_condition_lowers_a_bound_by_what_it_must_cost_and_no_more() {
    let bids = ["T sell A 10 0 2000", "B buy B 10 0 1000", "U sell A 1 0 1000", "C buy B 1 0 2000"];
    let day = Day::small([0, 0], &bids);
    day.clear("").remove(&["out/manifest.json", "out/outcomes.csv"]);
    // With U and C off, T and B earn these profits on 10 steps each, but only one can trade.
    let prove = |sell: i64, buy: i64| {
        let bound = format!("bound 1 b0:{} n0:{}", 100_000 - buy, -100_000 - buy - sell);
        write_proof(
            &day,
            &format!("minimum 2; minimum 3; {bound}; bound 0 b0:1 n0:1; bound 0 n0:1"),
        );
    };
    prove(9999, 9999);
    day.run("verify case out --require-proof").assert().success();
    for (sell, buy) in [(10_000, 9999), (9999, 10_000)] {
        prove(sell, buy);
        assert_refused(&day, MAY_GAIN);
    }
}
