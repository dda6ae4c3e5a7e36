//! A solver of one's own, plugged into the whole command line:
//!
//! ```text
//! cargo run --release --example greedy -- clear testcases/eaeu-day --out out
//! cargo run --release --example greedy -- bench --suite standard --solvers native --out bench
//! ```

use std::cmp::Reverse;
use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

use crossclear::Side;
use crossclear::plugin::{self, Answer, Problem, Solver};

/// Pairs sells with buys, the widest margin first, and keeps each trade that breaks no constraint.
struct Greedy;

impl Solver for Greedy {
    fn name(&self) -> &'static str {
        "greedy"
    }

    fn solve(
        &self,
        problem: &Problem,
        deadline: Instant,
    ) -> Result<Answer, Box<dyn Error + Send + Sync>> {
        let bids: Vec<_> = problem.bids().collect();
        let offers: Vec<_> = problem.model_bids().collect();
        let on = |side| {
            offers
                .iter()
                .enumerate()
                .filter(|(_, own)| bids[own.bid].side == side)
                .collect::<Vec<_>>()
        };
        let (sells, buys) = (on(Side::Sell), on(Side::Buy));
        let mut pairs = Vec::new();
        for (s, sell) in &sells {
            let met =
                buys.iter().filter(|(_, buy)| buy.market == sell.market && buy.price >= sell.price);
            pairs.extend(met.map(|(b, buy)| (Reverse(buy.price - sell.price), [*s, *b])));
        }
        pairs.sort_unstable();

        let mut volumes = vec![0; offers.len()];
        let mut left: Vec<i64> = bids.iter().map(|bid| bid.volume).collect();
        let mut room: Vec<i64> = problem.directions().map(|own| own.capacity).collect();
        for (_, pair) in pairs.into_iter().take_while(|_| Instant::now() < deadline) {
            let loads = || pair.iter().flat_map(|&at| offers[at].loads.iter().copied());
            let limits =
                pair.iter().map(|&at| left[offers[at].bid]).chain(loads().map(|d| room[d]));
            let Some(volume @ 1..) = limits.min() else { continue };
            pair.iter().for_each(|&at| volumes[at] += volume);
            if problem.check(&volumes).is_ok() {
                pair.iter().for_each(|&at| left[offers[at].bid] -= volume);
                loads().for_each(|direction| room[direction] -= volume);
            } else {
                pair.iter().for_each(|&at| volumes[at] -= volume);
            }
        }
        Ok(Answer::new(volumes))
    }
}

fn main() -> ExitCode {
    plugin::run(Greedy, std::env::args_os())
}

#[test]
fn it_clears_a_day_and_joins_a_benchmark() {
    let scratch = tempfile::tempdir().unwrap();
    let case = concat!(env!("CARGO_MANIFEST_DIR"), "/testcases/eaeu-day");
    let [result, bench] = ["result", "bench"].map(|name| scratch.path().join(name));
    let run = |words: &[&str], out: &std::path::Path| {
        plugin::run(
            Greedy,
            [&["greedy"], words, &[case, "-q", "--out", out.to_str().unwrap()]].concat(),
        )
    };

    assert_eq!(run(&["clear"], &result), ExitCode::from(3));
    assert!(crossclear::verify(case, &result).unwrap().is_valid());
    let manifest = std::fs::read_to_string(result.join("manifest.json")).unwrap();
    assert!(manifest.contains("\"greedy\"") && !manifest.contains("\"optimal\""));

    assert_eq!(run(&["bench", "--solvers", "native", "--hours", "19"], &bench), ExitCode::SUCCESS);
    let runs = std::fs::read_to_string(bench.join("runs.csv")).unwrap();
    let rows: Vec<Vec<_>> = runs.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!([rows[1][3], rows[1][6]], ["greedy", "feasible"]);
    let [best, greedy] = [0, 1].map(|row| rows[row][7].parse::<f64>().unwrap());
    assert!(0.0 < greedy && greedy <= best, "{runs}");
}
