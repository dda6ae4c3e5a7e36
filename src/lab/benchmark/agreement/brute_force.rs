//! Tries every allocation in which each market balances.

use std::collections::HashMap;

use crate::auction::case::Side;
use crate::solver::problem::Problem;

pub fn best(problem: &Problem) -> Vec<i64> {
    let mut sales: HashMap<_, Vec<_>> = HashMap::new();
    each_choice(problem, Side::Sell, &mut |volumes| {
        sales.entry(by_market(problem, volumes)).or_default().push(volumes.to_vec());
    });
    let mut best = vec![0; problem.model_bids.len()];
    each_choice(problem, Side::Buy, &mut |bought| {
        for sold in sales.get(&by_market(problem, bought)).into_iter().flatten() {
            let volumes: Vec<_> = sold.iter().zip(bought).map(|(a, b)| a + b).collect();
            if problem.prefers(&volumes, &best) && problem.check(&volumes).is_ok() {
                best = volumes;
            }
        }
    });
    best
}

fn by_market(problem: &Problem, volumes: &[i64]) -> Vec<i64> {
    let mut totals = vec![0; problem.limits.len()];
    for (model_bid, volume) in problem.accepted(volumes) {
        totals[problem.path_of(model_bid).market] += volume;
    }
    totals
}

/// Every way for one side's bids to spread their volumes over markets that have the other side.
fn each_choice(problem: &Problem, side: Side, visit: &mut dyn FnMut(&[i64])) {
    let paths = || problem.model_bids.iter().map(|model_bid| problem.path_of(model_bid));
    let open: Vec<_> = (paths().enumerate())
        .filter(|(_, own)| own.side == side)
        .filter(|(_, own)| paths().any(|other| other.side != side && other.market == own.market))
        .map(|(index, _)| index)
        .collect();
    let mut volumes = vec![0; problem.model_bids.len()];
    'odometer: loop {
        visit(&volumes);
        for &index in &open {
            let bid = problem.bid_of(&problem.model_bids[index]);
            if volumes[bid.model_bids.clone()].iter().sum::<i64>() < bid.volume {
                volumes[index] += 1;
                continue 'odometer;
            }
            volumes[index] = 0;
        }
        return;
    }
}
