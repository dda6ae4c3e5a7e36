//! Lowers a node's bound by what it must cost to make its partly accepted blocks whole.
//!
//! The tableau row of such a block is an equation that every allocation satisfies. Taken alone, it
//! is a knapsack: other blocks, and divisible volume, must make up for the fraction at the least
//! loss. The knapsacks share the loss of any move that is in several, so their losses add up.

mod choices;
mod clusters;
mod equation;
mod groups;
mod subset_sum;

use super::budget::{Budget, Stop};
use super::lp::{Kind, LOSS_SCALE, Lp, LpValue, Moves, Outcome, add_times};
use super::model::Objective;
use crate::solver::certificate::{Knapsack, Step};
use equation::{Equation, Solution};
use groups::{Groups, MOST_ROWS};
use subset_sum::{LARGEST_TOTAL, SubsetSolver};

const LARGEST_SHARE: i64 = 32;
const SHARING_PASSES: usize = 2;
const WORK_FOR_A_COLUMN: usize = 8;

/// The knapsacks of the current node.
#[derive(Default)]
pub struct Knapsacks {
    moves: Moves,
    groups: Groups,
    /// By tableau row: its partly accepted bid.
    bids: Vec<u32>,
    solver: SubsetSolver,
    /// With equal shares, and the greatest loss first.
    solved: Vec<Solved>,
    /// Those that make the bound, with the shares that its proof gives.
    counted: Vec<Solved>,
    /// Times the determinant and `LOSS_SCALE`.
    loss: Objective,
}

#[derive(Clone)]
struct Solved {
    equation: Equation,
    best: Solution,
    share: i64,
}

/// What the knapsacks are solved for.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// The node's gap to the incumbent. No loss above it is looked for.
    pub gap: [i128; 4],
    /// The last criterion in which the least loss is needed.
    pub criterion: usize,
    /// Set if they only guide a dive, so that their loss is an estimate. It tells the blocks that
    /// the dive makes whole later, which count as divisible.
    pub postponed: Option<&'a dyn Fn(u32) -> bool>,
}

fn total_loss(solved: &[Solved]) -> Objective {
    solved.iter().fold([0; 4], |sum, own| add_times(sum, 1, own.best.loss).unwrap_or(sum))
}

impl Knapsacks {
    /// Takes a solved node.
    pub fn solve(&mut self, lp: &Lp, goal: Goal, budget: &mut Budget) -> Result<(), Stop> {
        let most = i128::from(LARGEST_TOTAL / 2);
        let mut limit =
            goal.gap.map(|gap| gap.saturating_mul(LOSS_SCALE.into()).clamp(-most, most) as i64);
        limit[3] += 1;
        (self.loss, self.solved, self.counted) = Default::default();
        let is_postponed = goal.postponed.unwrap_or(&|_| false);
        let mut rows = self.tableau_rows(lp, is_postponed);
        if rows.is_empty() || lp.moves(limit, &mut self.moves).is_none() {
            return Ok(());
        }
        budget.spend(WORK_FOR_A_COLUMN * lp.model().columns.len())?;
        let is_bound = goal.postponed.is_none();
        for own in self.moves.list.iter_mut().filter(|_| !is_bound) {
            if matches!(own.kind, Kind::Whole { bid, .. } if is_postponed(bid)) {
                own.kind = Kind::Divisible;
            }
        }
        for weights in clusters::closed_balances(lp).into_iter().take(MOST_ROWS - rows.len()) {
            rows.extend(Equation::new(lp, weights, 1 << rows.len()));
        }
        self.groups.start(&rows);
        self.groups.add(&self.moves.list, 0);
        (self.solver.is_hasty, self.solver.criterion) = (!is_bound, goal.criterion);

        let balances = rows.split_off(self.bids.len());
        let balances = self.best_clusters(lp, balances, limit, budget)?;
        if total_loss(&balances) < limit {
            self.solved = self.best_clusters(lp, rows, limit, budget)?;
            self.solved.sort_by_key(|own| std::cmp::Reverse(own.best.loss));
        }
        let counted = if total_loss(&balances) > total_loss(&self.solved) {
            balances
        } else {
            self.solved.clone()
        };
        self.loss = total_loss(&counted).min(limit);
        if is_bound {
            self.share_by_losses(counted, limit, budget)?;
            self.admit_conditional_moves(lp, budget)?;
        }
        Ok(())
    }

    fn tableau_rows(&mut self, lp: &Lp, is_postponed: &dyn Fn(u32) -> bool) -> Vec<Equation> {
        let mut rows = Vec::<Equation>::new();
        self.bids.clear();
        let is_due = |bid: u32| lp.model().is_indivisible(bid) && !is_postponed(bid);
        for partial in lp.partial_bids().filter(|own| is_due(own.bid)) {
            let row = Equation::new(lp, lp.total_weights(partial.bid), 1 << rows.len());
            if let Some(row) = row.filter(|_| rows.len() < MOST_ROWS) {
                rows.push(row);
                self.bids.push(partial.bid);
            }
        }
        rows
    }

    /// Solves a knapsack under the current shares.
    fn solve_again(
        &mut self,
        own: &mut Solved,
        limit: Objective,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (moves, known) = ((&self.moves, &self.groups), std::mem::take(&mut own.best));
        own.best = own.equation.solve(moves, known, limit, &mut self.solver).unwrap_or_default();
        budget.spend(std::mem::take(&mut self.solver.work))
    }

    fn share_among(&mut self, knapsacks: &[Solved]) {
        self.groups.share_among(knapsacks.iter().map(|own| (&own.equation, own.share)));
    }

    /// Equal shares waste most of a move's loss on knapsacks that do not need the move. Shares in
    /// proportion to the knapsacks' losses come close to the best.
    fn share_by_losses(
        &mut self,
        mut knapsacks: Vec<Solved>,
        limit: Objective,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let leading = limit.iter().position(|&loss| loss != 0).unwrap_or(3);
        // Once the gap in the leading criterion is closed, rounding would only open it again.
        let is_open = |loss: Objective| loss[leading] < limit[leading];
        for pass in 0..SHARING_PASSES {
            if is_open(self.loss) {
                knapsacks.retain(|own| own.best.loss[leading] > 0);
                let most = knapsacks.iter().fold(1, |most, own| own.best.loss[leading].max(most));
                for own in &mut knapsacks {
                    let part = own.best.loss[leading] as f64 / most as f64;
                    own.share = (part * LARGEST_SHARE as f64).ceil() as i64;
                }
            }
            let shares = |all: &[Solved]| all.iter().map(|own| own.share).collect::<Vec<_>>();
            if pass > 0 && shares(&knapsacks) == shares(&self.counted) {
                break;
            }
            self.share_among(&knapsacks);
            knapsacks.iter_mut().try_for_each(|own| self.solve_again(own, limit, budget))?;
            let loss = total_loss(&knapsacks).min(limit);
            if pass == 0 || loss > self.loss {
                (self.counted, self.loss) = (knapsacks.clone(), loss);
            }
        }
        Ok(())
    }

    /// A bound must allow for the moves of every rejected bid that could be turned on for less.
    fn admit_conditional_moves(&mut self, lp: &Lp, budget: &mut Budget) -> Result<(), Stop> {
        let (start, mut counted) = (self.moves.list.len(), std::mem::take(&mut self.counted));
        if lp.conditional_moves(self.loss, &mut self.moves).is_none() {
            self.loss = [0; 4];
            return Ok(());
        }
        self.groups.add(&self.moves.list, start);
        self.share_among(&counted);
        for own in &mut counted {
            if self.moves.list[start..].iter().any(|new| own.equation.shift(new) != 0) {
                self.solve_again(own, own.best.loss, budget)?;
            }
        }
        (self.loss, self.counted) = (total_loss(&counted).min(self.loss), counted);
        Ok(())
    }

    /// The node's value, less the loss.
    pub fn lowered(&self, value: LpValue) -> LpValue {
        let scaled = |k: usize| value.scaled[k] * i128::from(LOSS_SCALE) - i128::from(self.loss[k]);
        LpValue { scaled: std::array::from_fn(scaled), det: value.det * LOSS_SCALE }
    }

    /// It lists even the knapsacks that lose nothing, so that the checker rounds the same shares.
    pub fn proof_step(&self, lp: &Lp) -> Step {
        let mut multipliers = lp.multipliers(Outcome::Optimal);
        multipliers.scale *= LOSS_SCALE;
        multipliers.rows.iter_mut().for_each(|row| row.1 = row.1.map(|dual| dual * LOSS_SCALE));
        let knapsacks = self.counted.iter().map(|own| Knapsack {
            loss: own.best.loss,
            share: own.share,
            weights: lp.labelled(&own.equation.weights),
        });
        Step::Knapsacks { multipliers, knapsacks: knapsacks.collect() }
    }
}
