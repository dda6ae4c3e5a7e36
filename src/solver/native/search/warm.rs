//! Searches of one hour under many limits, which share its model and start from one solved root.

use std::cell::OnceCell;
use std::sync::Arc;
use std::time::Instant;

use super::{Search, Tree};
use crate::solver::Request;
use crate::solver::native::budget::Budget;
use crate::solver::native::lp::{Lp, State};
use crate::solver::native::model::Model;
use crate::solver::problem::{Limit, Problem};

/// Lends `work` a function that gives the problem's optimum under any limits, or `None` where the
/// request does not pay for it. It is quickest for limits near the `usual` ones, and not below the
/// `lowest`.
pub fn with_warm_start<T>(
    problem: &Problem,
    [usual, lowest]: [&[Limit]; 2],
    work: impl FnOnce(&mut dyn FnMut(&[Limit], &Request) -> Option<Vec<i64>>) -> T,
) -> T {
    let model = OnceCell::new();
    let mut solved: Option<(Lp, Arc<State>)> = None;
    work(&mut |limits, request| {
        (Instant::now() < request.deadline).then_some(())?;
        let model = model.get_or_init(|| Model::new(problem));
        let mut budget = Budget::new(request);
        let (mut lp, root) = solved.take().or_else(|| {
            let mut lp = Lp::root_within(model, usual, Some(lowest)).ok()?;
            lp.solve(0, &mut budget).ok()?;
            let root = lp.save();
            Some((lp, root))
        })?;
        let (volumes, lp) = if lp.restart(&root, limits) {
            optimum(lp, budget)?
        } else {
            (optimum(Lp::root_within(model, limits, None).ok()?, budget)?.0, lp)
        };
        solved = Some((lp, root));
        Some(volumes)
    })
}

/// Searches from a root that is not solved yet, and gives back the relaxation with its caches.
fn optimum(mut lp: Lp, mut budget: Budget) -> Option<(Vec<i64>, Lp)> {
    lp.solve(0, &mut budget).ok()?;
    let (model, tree) = (lp.model(), Tree::new(&lp, false));
    let (violations, bid_costs, blocks) = Default::default();
    let mut search = Search { model, budget, tree, lp, violations, bid_costs, blocks };
    search.explore().ok()?;
    Some((search.tree.incumbent.volumes, search.lp))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::auction::Auction;
    use crate::lab::generate::{FIRST_DATE, Family, Recipe};
    use crate::solver::Solver;
    use crate::solver::native::Native;

    #[test]
    fn any_limits_give_the_optimum_of_a_fresh_search() {
        let request = Request::until(Instant::now() + Duration::from_secs(600));
        // In per cent, by direction. Some close a section, and some leave its rows nothing to bind.
        let scaled = |limits: &[Limit], turn: usize| -> Vec<Limit> {
            let scale = |(d, limit): (usize, &Limit)| {
                let percent =
                    [100, 0, 0, 100, 35, 100, 160, 100, 5000][(d * (turn % 4) + turn) % 9];
                let scale = |steps: i64| steps * percent / 100;
                Limit { net: scale(limit.net), gross: limit.gross.map(scale) }
            };
            limits.iter().enumerate().map(scale).collect()
        };
        for (family, seed) in Family::ALL.into_iter().zip(1..) {
            let auction = Auction::open(&Recipe::new(family, 14, seed).day(FIRST_DATE).unwrap());
            for hour in 0..6 {
                let problem = auction.as_ref().unwrap().problem(hour);
                let [usual, lowest] = [hour, 2 * hour].map(|turn| scaled(&problem.limits, turn));
                with_warm_start(&problem, [&usual, &lowest], |solve| {
                    for limits in (0..12).map(|turn| scaled(&problem.limits, turn)) {
                        let warm = solve(&limits, &request);
                        let fresh = Native.solve(&Problem { limits, ..problem.clone() }, &request);
                        assert_eq!(warm, Some(fresh.unwrap().volumes), "{family:?}, hour {hour}");
                    }
                });
            }
        }
    }
}
