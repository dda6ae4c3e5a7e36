//! Lowers a node's bound by what it must cost to make its partly accepted blocks whole.
//!
//! The tableau row of such a block is an equation that every allocation satisfies. Taken alone, it
//! is a knapsack: other blocks, and divisible volume, must make up for the fraction at the least
//! loss. The knapsacks share the loss of any move that is in several, so their losses add up.

mod equation;
mod subset_sum;

use super::budget::{Budget, Stop};
use super::lp::{Kind, LOSS_SCALE, Lp, LpValue, Move, Moves, Outcome, add_times};
use super::model::Objective;
use crate::solver::certificate::{Knapsack, Step};
use equation::{Equation, Solution};
use subset_sum::{LARGEST_TOTAL, SubsetSolver};

const MOST_ROWS: usize = 24;

/// The knapsacks of the current node.
#[derive(Default)]
pub struct Knapsacks {
    moves: Moves,
    /// By move: a bit for each tableau row that it shifts.
    shifted: Vec<u32>,
    /// By tableau row: its partly accepted bid.
    bids: Vec<u32>,
    solver: SubsetSolver,
    /// Greatest loss first.
    solved: Vec<(Equation, Solution)>,
    /// Times the determinant and `LOSS_SCALE`.
    loss: Objective,
}

/// Free bids, each with whether a knapsack's best choice has it on.
pub struct Choice {
    /// Those that it turns on or off, dearest first, and then those that must stay as they are.
    pub settings: Vec<(u32, bool)>,
    /// How many it turns.
    pub turned: usize,
}

/// Tableau rows that divisible moves link, with their sum and the best way found to split it.
struct Cluster {
    whole: (Equation, Solution),
    parts: Vec<(Equation, Solution)>,
    is_final: bool,
}

fn total_loss(solved: &[(Equation, Solution)]) -> Objective {
    let add = |sum, own: &(_, Solution)| add_times(sum, 1, own.1.loss).unwrap_or(sum);
    solved.iter().fold([0; 4], add)
}

impl Knapsacks {
    /// Solves the knapsacks of a solved node, up to a loss just above its gap to the incumbent.
    /// Unless `is_bound`, they only guide a dive, and ignore the moves of rejected bids.
    pub fn solve(
        &mut self,
        lp: &Lp,
        gap: [i128; 4],
        is_bound: bool,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let most = i128::from(LARGEST_TOTAL / 2);
        let mut limit =
            gap.map(|gap| gap.saturating_mul(LOSS_SCALE.into()).clamp(-most, most) as i64);
        limit[3] += 1;
        (self.loss, self.solver.work) = ([0; 4], 0);
        self.solved.clear();
        let rows = self.tableau_rows(lp);
        if rows.is_empty() || lp.moves(limit, &mut self.moves).is_none() {
            return Ok(());
        }
        self.shifted.clear();
        self.mark_shifted(&rows);
        self.solver.is_hasty = !is_bound;
        budget.spend(8 * lp.model().columns.len())?;
        self.solved = self.best_clusters(lp, &rows, limit, budget)?;
        self.loss = total_loss(&self.solved).min(limit);
        if is_bound {
            self.admit_conditional_moves(lp, &rows);
        }
        self.solved.sort_by_key(|own| std::cmp::Reverse(own.1.loss));
        budget.spend(std::mem::take(&mut self.solver.work))
    }

    /// Covers the moves that are new in the list.
    fn mark_shifted(&mut self, rows: &[Equation]) {
        let (start, moves) = (self.shifted.len(), &self.moves.list);
        self.shifted.resize(moves.len(), 0);
        for row in rows {
            for (shifted, own) in self.shifted[start..].iter_mut().zip(&moves[start..]) {
                *shifted |= u32::from(row.shift(own) != 0) * row.members;
            }
        }
    }

    fn tableau_rows(&mut self, lp: &Lp) -> Vec<Equation> {
        let mut rows = Vec::<Equation>::new();
        self.bids.clear();
        for partial in lp.partial_bids().filter(|own| lp.model().is_indivisible(own.bid)) {
            let row = Equation::new(lp, lp.total_weights(partial.bid), 1 << rows.len());
            if let Some(row) = row.filter(|_| rows.len() < MOST_ROWS) {
                rows.push(row);
                self.bids.push(partial.bid);
            }
        }
        rows
    }

    /// Where the best choice for one row pushes the error into another, their sum, in which that
    /// move cancels out, may lose more than the two apart.
    fn best_clusters(
        &mut self,
        lp: &Lp,
        rows: &[Equation],
        limit: Objective,
        budget: &mut Budget,
    ) -> Result<Vec<(Equation, Solution)>, Stop> {
        let mut solve = |equation: Equation| {
            let solution = equation.solve((&self.moves, &self.shifted), limit, &mut self.solver);
            budget.spend(std::mem::take(&mut self.solver.work) + self.shifted.len() / 2)?;
            Ok((equation, solution.unwrap_or_default()))
        };
        let mut clusters = Vec::new();
        for row in rows {
            let whole = solve(row.clone())?;
            clusters.push(Cluster { parts: vec![whole.clone()], whole, is_final: false });
        }
        while let Some(index) = clusters.iter().position(|cluster| !cluster.is_final) {
            let mut own = clusters.swap_remove(index);
            let (equation, solution) = &own.whole;
            let mut links =
                solution.moves.iter().flatten().rev().filter(|own| own.kind == Kind::Divisible);
            let merger = links.find_map(|link| {
                let other = clusters.iter().position(|other| other.whole.0.shift(link) != 0)?;
                Some((other, equation.merged(lp, &clusters[other].whole.0, link)?))
            });
            if let Some((other, merged)) = merger {
                own.parts.extend(clusters.swap_remove(other).parts);
                own.whole = solve(merged)?;
                if own.whole.1.loss > total_loss(&own.parts) {
                    own.parts = vec![own.whole.clone()];
                }
            } else {
                own.is_final = true;
            }
            clusters.push(own);
        }
        Ok(clusters.into_iter().flat_map(|cluster| cluster.parts).collect())
    }

    /// A bound must allow for the moves of every rejected bid that could be turned on for less.
    fn admit_conditional_moves(&mut self, lp: &Lp, rows: &[Equation]) {
        let start = self.moves.list.len();
        if lp.conditional_moves(self.loss, &mut self.moves).is_none() {
            self.loss = [0; 4];
            return;
        }
        self.mark_shifted(rows);
        let affected = self.shifted[start..].iter().fold(0, |all, rows| all | rows);
        for (equation, best) in self.solved.iter_mut().filter(|own| own.0.members & affected != 0) {
            let moves = (&self.moves, &self.shifted[..]);
            let again = equation.solve(moves, best.loss, &mut self.solver).unwrap_or_default();
            best.loss = again.loss;
            best.moves = again.moves.or(best.moves.take());
        }
        self.loss = total_loss(&self.solved).min(self.loss);
    }

    /// The node's value, less the loss.
    pub fn lowered(&self, value: LpValue) -> LpValue {
        let scaled = |k: usize| value.scaled[k] * i128::from(LOSS_SCALE) - i128::from(self.loss[k]);
        LpValue { scaled: std::array::from_fn(scaled), det: value.det * LOSS_SCALE }
    }

    pub fn proof_step(&self, lp: &Lp) -> Step {
        let mut multipliers = lp.multipliers(Outcome::Optimal);
        multipliers.scale *= LOSS_SCALE;
        multipliers.rows.iter_mut().for_each(|row| row.1 = row.1.map(|dual| dual * LOSS_SCALE));
        let losing = self.solved.iter().filter(|own| own.1.loss > [0; 4]);
        let knapsacks = losing.map(|(equation, own)| Knapsack {
            loss: own.loss,
            weights: lp.labelled(&equation.weights),
        });
        Step::Knapsacks { multipliers, knapsacks: knapsacks.collect() }
    }

    /// The best choice of each knapsack that has one, greatest loss first. The loss is times the
    /// determinant.
    pub fn choices(&self) -> impl Iterator<Item = ([f64; 4], Choice)> {
        self.solved.iter().filter_map(|(equation, solution)| {
            let mut turned: Vec<_> =
                solution.moves.as_ref()?.iter().rev().filter_map(turn).collect();
            let count = turned.len();
            // A partly accepted bid is off at the reference point.
            let rows = (0..self.bids.len()).filter(|row| equation.members >> row & 1 == 1);
            let held = solution.held.iter().filter_map(turn).map(|(bid, is_on)| (bid, !is_on));
            for stays in rows.map(|row| (self.bids[row], false)).chain(held) {
                if turned.iter().all(|own| own.0 != stays.0) {
                    turned.push(stays);
                }
            }
            let loss = solution.loss.map(|loss| loss as f64 / LOSS_SCALE as f64);
            Some((loss, Choice { settings: turned, turned: count }))
        })
    }
}

/// The bid that a move turns on or off.
fn turn(of: &Move) -> Option<(u32, bool)> {
    match of.kind {
        Kind::Whole { bid, turns_on } => Some((bid, turns_on)),
        Kind::Conditional { bid } => Some((bid, true)),
        Kind::Divisible => None,
    }
}
