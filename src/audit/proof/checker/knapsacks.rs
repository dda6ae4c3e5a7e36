//! How much the minimum volumes lower a bound.
//!
//! The bound is the worth of a *reference point*, at which each bid and each row is wherever its
//! term is greatest. An allocation differs from that point by *moves*, each of which has a loss.
//! It satisfies every weighted sum of the rows, so its moves must make up the reference point's
//! error in that sum. A bid's minimum moves whole or not at all, which makes this a knapsack.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::bound::{Bound, Coefficients, first};
use super::subset_sum::{Item, SubsetSum};
use super::{Flaw, Node, Vector, add, add_times, require};
use crate::solver::certificate::{Knapsack, Multipliers, Row};

/// Neighbouring leaves share most of their knapsacks.
#[derive(Default)]
pub struct Confirmed {
    sums: HashSet<SubsetSum>,
    items: usize,
}

const MOST_REMEMBERED_ITEMS: usize = 1 << 18;
const MOST_KNAPSACKS: usize = 64;

struct Move {
    /// For each step.
    loss: Vector,
    steps: i128,
    is_whole: bool,
}

impl Node<'_> {
    pub(super) fn check_knapsacks(
        &self,
        multipliers: &Multipliers,
        knapsacks: &[Knapsack],
        confirmed: &mut Confirmed,
    ) -> Result<(), Flaw> {
        require(knapsacks.len() <= MOST_KNAPSACKS, Flaw::TooManyCombinations)?;
        let bound = self.bound::<4>(multipliers)?;
        require(knapsacks.iter().all(|own| own.share > 0), Flaw::Unknown)?;
        let mut sums: Vec<_> =
            knapsacks.iter().map(|own| SubsetSum::new(first(own.loss))).collect();
        let rest = sums.iter().try_fold(bound.total, |rest, sum| add_times(rest, -1, sum.loss))?;
        require(self.is_no_gain(rest), Flaw::MayGain)?;

        let mut rows = Vec::new();
        for Knapsack { weights, .. } in knapsacks {
            let weights: Vec<_> = weights.iter().map(|&(row, w)| (row, [w.into()])).collect();
            rows.push(self.combine(&weights, 1)?);
        }
        for bid in 0..self.totals.len() {
            self.add_moves_of_bid(bid, knapsacks, &bound, &rows, &mut sums)?;
        }
        self.add_moves_of_rows(multipliers, knapsacks, &bound, &mut sums)?;
        if confirmed.items > MOST_REMEMBERED_ITEMS {
            *confirmed = Confirmed::default();
        }
        for sum in sums {
            if !confirmed.sums.contains(&sum) {
                sum.check()?;
                confirmed.items += 1 + sum.items();
                confirmed.sums.insert(sum);
            }
        }
        Ok(())
    }

    /// Whether an allocation that loses this much could still beat the result.
    fn can_afford(&self, bound: &Bound<4>, loss: Vector) -> Result<bool, Flaw> {
        Ok(!self.is_no_gain(add_times(bound.total, -1, loss)?))
    }

    fn add_moves_of_bid(
        &self,
        bid: usize,
        knapsacks: &[Knapsack],
        bound: &Bound<4>,
        rows: &[Coefficients<1>],
        sums: &mut [SubsetSum],
    ) -> Result<(), Flaw> {
        let (own, [least, most]) = (&self.hour.bids[bid], self.totals[bid].map(i128::from));
        let open = || own.model_bids.clone().filter_map(|at| Some((at, bound.by_model_bid[at]?)));
        let best = open().find(|&(_, profit)| Some(profit) == bound.profits[bid]);
        let Some((best, profit)) = best.filter(|_| most > 0) else { return Ok(()) };
        let (total, sign) = if profit > [0; 4] { (most, -1) } else { (least, 1) };
        let coefficient = |sum: usize, at| self.coefficient(&rows[sum], at).map(|[own]| own);
        for (index, sum) in sums.iter_mut().enumerate().filter(|_| total > 0) {
            sum.needed = add(sum.needed, -total, coefficient(index, best)?)?;
        }

        let loss = add_times([0; 4], -sign, profit)?;
        let whole = if least == 0 && own.minimum > 1 { own.minimum.into() } else { 0 };
        let whole_loss = add_times([0; 4], whole, loss)?;
        // A rejected bid can make no other move before its minimum is accepted.
        let entry = if total == 0 { whole_loss } else { [0; 4] };
        let change_total = |sum| add(0, sign, coefficient(sum, best)?);
        if whole > 0 && self.can_afford(bound, whole_loss)? {
            Move { loss, steps: whole, is_whole: true }.share(knapsacks, sums, change_total)?;
        }
        if self.can_afford(bound, add_times(entry, 1, loss)?)? {
            Move { loss, steps: most - least - whole, is_whole: false }.share(
                knapsacks,
                sums,
                change_total,
            )?;
        }
        for (at, other) in open().filter(|&(at, _)| at != best) {
            let loss = add_times(profit, -1, other)?;
            if self.can_afford(bound, add_times(entry, 1, loss)?)? {
                let reroute = |sum| add(coefficient(sum, at)?, -1, coefficient(sum, best)?);
                Move { loss, steps: most, is_whole: false }.share(knapsacks, sums, reroute)?;
            }
        }
        Ok(())
    }

    fn add_moves_of_rows(
        &self,
        multipliers: &Multipliers,
        knapsacks: &[Knapsack],
        bound: &Bound<4>,
        sums: &mut [SubsetSum],
    ) -> Result<(), Flaw> {
        let prices: BTreeMap<Row, [i64; 4]> = multipliers.rows.iter().copied().collect();
        require(prices.len() == multipliers.rows.len(), Flaw::Unknown)?;
        let rows = knapsacks.iter().flat_map(|own| &own.weights).map(|&(row, _)| row);
        for row in rows.collect::<BTreeSet<_>>() {
            let weight = |sum: usize| -> i128 {
                let given = knapsacks[sum].weights.iter().filter(|(other, _)| *other == row);
                given.map(|&(_, weight)| i128::from(weight)).sum()
            };
            let price: Vector = first(prices.get(&row).copied().unwrap_or_default());
            let [lower, upper] = self.range(row).ok_or(Flaw::Unknown)?;
            let (value, sign) = match upper {
                Some(upper) if price >= [0; 4] => (upper, 1),
                _ => (lower.ok_or(Flaw::Unknown)?, -1),
            };
            for (index, sum) in sums.iter_mut().enumerate() {
                sum.needed = add(sum.needed, value, weight(index))?;
            }
            let steps = lower.zip(upper).map_or(i128::MAX, |(lower, upper)| upper - lower);
            let loss = add_times([0; 4], sign, price)?;
            if self.can_afford(bound, loss)? {
                Move { loss, steps, is_whole: false }
                    .share(knapsacks, sums, |sum| Ok(sign * weight(sum)))?;
            }
        }
        Ok(())
    }
}

impl Move {
    /// Enters the move in each knapsack whose sum it shifts, with that knapsack's share of its loss.
    fn share(
        &self,
        knapsacks: &[Knapsack],
        sums: &mut [SubsetSum],
        shift: impl Fn(usize) -> Result<i128, Flaw>,
    ) -> Result<(), Flaw> {
        let mut shifts = Vec::new();
        for sum in (0..sums.len()).filter(|_| self.steps > 0) {
            shifts.extend(Some((sum, shift(sum)?)).filter(|&(_, shift)| shift != 0));
        }
        let total: i128 = shifts.iter().map(|&(sum, _)| i128::from(knapsacks[sum].share)).sum();
        for (sum, shift) in shifts {
            let shared = add_times([0; 4], knapsacks[sum].share.into(), self.loss)?;
            let part = |parts: i128| shared.map(|loss| loss.div_euclid(parts)).max([0; 4]);
            let item = if self.is_whole {
                let loss = add_times([0; 4], self.steps, part(total))?;
                Item { loss, shift: add(0, self.steps, shift)? }
            } else {
                let parts = add(0, total * shift.signum(), shift)?;
                Item { loss: part(parts), shift: self.steps.saturating_mul(shift) }
            };
            sums[sum].insert(item, self.is_whole);
        }
        Ok(())
    }
}
