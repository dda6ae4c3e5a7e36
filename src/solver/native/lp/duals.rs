//! The dual values, their product with each pattern, and reduced costs.

use super::exact::{Divisor, Sparse};
use super::lexicographic::Breakpoint;
use super::state::State;
use crate::solver::native::budget::Stop;
use crate::solver::native::model::{Model, Objective};

/// Keeps every reduced cost within an `i64`.
const MAX_DUAL: u64 = 1 << 59;

fn bound_on(objective: Objective) -> u64 {
    objective.iter().fold(0, |bits, gain| bits | gain.unsigned_abs())
}

impl State {
    /// The reduced cost of column `to` where `from` is the key, times the determinant. It is signed
    /// as a loss, so dual feasibility means that it is lexicographically at least 0.
    #[inline(always)]
    pub(super) fn reduced_cost(&self, model: &Model, from: u32, to: u32) -> Objective {
        let [from_dual, to_dual] = [from, to].map(|c| self.pattern_duals[self.matrix.pattern(c)]);
        let gain = model.column(to).objective_minus(model.column(from));
        std::array::from_fn(|k| to_dual[k] - from_dual[k] - self.det() * gain[k])
    }

    /// Steps along the ray until the entering variable's reduced cost is 0. Its alpha becomes the
    /// duals' denominator. `sparse` is a buffer.
    #[inline(never)]
    pub(super) fn update_duals(
        &mut self,
        entering: &Breakpoint,
        (ray, pivot_row): (&[(u32, i32)], &[i32]),
        sparse: &mut Sparse,
    ) -> Result<(), Stop> {
        let (old_det, det, costs) = (self.det(), i64::from(entering.alpha), entering.reduced_cost);
        let divisor = Divisor::new(old_det);
        // Nearly always the step is a whole number over the same determinant.
        let is_whole = det == old_det && (det == 1 || costs.iter().all(|cost| cost % det == 0));
        let (scale, step) =
            if is_whole { (1, costs.map(|cost| divisor.divide(cost))) } else { (det, costs) };
        let steepest = self.inverse.entry_bound() * self.matrix.max_norm;
        let shifted = bound_on(step).saturating_mul(steepest);
        let bound = self.max_dual.saturating_mul(scale as u64).saturating_add(shifted);
        if bound >= MAX_DUAL {
            return self.update_wide(entering, ray);
        }
        self.max_dual = bound;
        if scale > 1 {
            self.map_duals(|dual| dual * scale);
        }
        let shift = |dual: &mut Objective, alpha: i32| {
            *dual = std::array::from_fn(|k| dual[k] - step[k] * i64::from(alpha));
        };
        ray.iter().for_each(|&(row, entry)| shift(&mut self.rows[row as usize].dual, entry));
        let pivot_row = &pivot_row[..self.pattern_duals.len()];
        for &(pattern, alpha) in sparse.fill(pivot_row.iter().copied()) {
            shift(&mut self.pattern_duals[pattern as usize], alpha);
        }
        if !is_whole && old_det > 1 {
            self.map_duals(|dual| divisor.divide(dual));
            self.max_dual /= old_det as u64;
        }
        Ok(())
    }

    fn map_duals(&mut self, change: impl Fn(i64) -> i64) {
        self.rows.iter_mut().for_each(|row| row.dual = row.dual.map(&change));
        self.pattern_duals.iter_mut().for_each(|dual| *dual = dual.map(&change));
    }

    /// The same update in `i128`, where a product might overflow or `max_dual` has grown loose.
    #[inline(never)]
    fn update_wide(&mut self, entering: &Breakpoint, ray: &[(u32, i32)]) -> Result<(), Stop> {
        let (old_det, det) = (self.det(), i128::from(entering.alpha));
        let (divisor, mut ray) = (Divisor::new(old_det), ray.iter().peekable());
        for (row, index) in self.rows.iter_mut().zip(0..) {
            let entry = ray.next_if(|entry| entry.0 == index).map_or(0, |entry| entry.1);
            for (dual, reduced_cost) in row.dual.iter_mut().zip(entering.reduced_cost) {
                let moved = i128::from(*dual) * det - i128::from(reduced_cost) * i128::from(entry);
                if moved.abs() >= i128::from(old_det) * i128::from(MAX_DUAL) {
                    return Err(Stop);
                }
                *dual = divisor.divide_wide(moved);
            }
        }
        self.price_patterns()
    }

    pub(super) fn price_patterns(&mut self) -> Result<(), Stop> {
        // A pattern's dual is at most its norm times the largest row dual.
        self.max_dual = (self.rows.iter().fold(0, |bits, row| bits | bound_on(row.dual)))
            .checked_mul(self.matrix.max_norm)
            .filter(|&bound| bound < MAX_DUAL)
            .ok_or(Stop)?;
        self.pattern_duals.fill([0; 4]);
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| row.dual != [0; 4]) {
            for &(pattern, coefficient) in self.matrix.by_row.get(index) {
                let dual = &mut self.pattern_duals[pattern as usize];
                *dual = std::array::from_fn(|k| dual[k] + row.dual[k] * i64::from(coefficient));
            }
        }
        Ok(())
    }
}
