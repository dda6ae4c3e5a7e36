//! Chooses the equations: tableau rows, their sums, and sums of the markets' balances.

use super::equation::{Equation, Solution};
use super::{Knapsacks, Solved, total_loss};
use crate::solver::certificate::Row;
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::lp::{Kind, Lp};
use crate::solver::native::model::Objective;

/// With more free blocks than this, some cheap choice nearly always balances their markets.
const FEW_FREE_BLOCKS: usize = 32;

/// Tableau rows that divisible moves link, with their sum and the best way found to split it.
struct Cluster {
    whole: Solved,
    parts: Vec<Solved>,
    is_final: bool,
}

impl Knapsacks {
    /// Where the best choice for one row pushes the error into another, their sum, in which that
    /// move cancels out, may lose more than the two apart.
    pub(super) fn best_clusters(
        &mut self,
        lp: &Lp,
        rows: Vec<Equation>,
        limit: Objective,
        budget: &mut Budget,
    ) -> Result<Vec<Solved>, Stop> {
        self.groups.share_among(rows.iter().map(|row| (row, 1)));
        let mut solve = |equation: Equation| {
            let mut own = Solved { equation, best: Solution::default(), share: 1 };
            self.solve_again(&mut own, limit, budget).map(|()| own)
        };
        let mut clusters = Vec::new();
        for row in rows {
            let whole = solve(row)?;
            clusters.push(Cluster { parts: vec![whole.clone()], whole, is_final: false });
        }
        while let Some(index) = clusters.iter().position(|cluster| !cluster.is_final) {
            let mut own = clusters.swap_remove(index);
            let Solved { equation, best, .. } = &own.whole;
            let mut links =
                best.moves.iter().flatten().rev().filter(|own| own.kind == Kind::Divisible);
            let merger = links.find_map(|link| {
                let other = clusters.iter().position(|own| own.whole.equation.shift(link) != 0)?;
                Some((other, equation.merged(lp, &clusters[other].whole.equation, link)?))
            });
            if let Some((other, merged)) = merger {
                own.parts.extend(clusters.swap_remove(other).parts);
                own.whole = solve(merged)?;
                if own.whole.best.loss > total_loss(&own.parts) {
                    own.parts = vec![own.whole.clone()];
                }
            } else {
                own.is_final = true;
            }
            clusters.push(own);
        }
        Ok(clusters.into_iter().flat_map(|cluster| cluster.parts).collect())
    }
}

/// For each set of markets that a few free blocks share and no divisible bid can enter: the row
/// weights that add up its balances. Only whole blocks can shift that sum.
pub fn closed_balances(lp: &Lp) -> Vec<Vec<i64>> {
    let (model, state) = (lp.model(), lp.state());
    let bids = 0..model.problem.bids.len() as u32;
    let markets = |bid: u32| {
        let columns = model.gub(bid).trading_columns().map(|column| model.column(column));
        columns.filter(|own| state.is_open(own)).map(|own| own.order as usize / 2)
    };
    // Where free blocks are this many in all, a set with few of them is too rare to look for.
    let is_free_block = |bid: &&u32| state.is_free(**bid) && model.is_indivisible(**bid);
    if model.with_minimum.iter().filter(is_free_block).count() > 2 * FEW_FREE_BLOCKS {
        return Vec::new();
    }
    let mut set_of: Vec<usize> = (0..model.problem.limits.len()).collect();
    for bid in bids.clone() {
        for (first, second) in markets(bid).zip(markets(bid).skip(1)) {
            let (kept, joined) = (set_of[first], set_of[second]);
            if kept != joined {
                set_of.iter_mut().filter(|set| **set == joined).for_each(|set| *set = kept);
            }
        }
    }
    let mut free = vec![Some(0); set_of.len()];
    for (bid, market) in bids.filter_map(|bid| Some((bid, markets(bid).next()?))) {
        let count = &mut free[set_of[market]];
        let blocks = count.filter(|_| model.is_indivisible(bid));
        *count = blocks.map(|blocks| blocks + usize::from(state.is_free(bid)));
    }
    let weights = |set| {
        let is_in = |label: &Row| matches!(*label, Row::Balance(market) if set_of[market] == set);
        state.matrix().labels.iter().map(|label| is_in(label).into()).collect()
    };
    let has_few = |&set: &usize| free[set].is_some_and(|n| (1..=FEW_FREE_BLOCKS).contains(&n));
    (0..free.len()).filter(has_few).map(weights).collect()
}
