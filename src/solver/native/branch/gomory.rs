//! Branching where a volume is not a whole number of steps.

use super::branching::Branching;
use crate::solver::native::lp::{Lp, RowStatus};
use crate::solver::native::model::Model;

const MOST_CUTS: usize = 4;

/// Gomory cuts, each as a branching whose second side is infeasible.
pub fn cuts(model: &Model, lp: &Lp, wants_all: bool) -> Vec<Branching> {
    let det = lp.state().det();
    let Some(fractional) = lp.fractional_column() else { return Vec::new() };
    let (mut tried, mut cuts) = (Vec::new(), Vec::new());
    for row in lp.fractional_rows() {
        for sign in [1, -1] {
            let weights =
                row.iter().enumerate().map(|(row, &entry)| match lp.state().row_status(row) {
                    RowStatus::AtLower => -(-sign * entry).rem_euclid(det),
                    _ => (sign * entry).rem_euclid(det),
                });
            let weights: Vec<i64> = weights.collect();
            let is_wanted = tried.len() < MOST_CUTS && (wants_all || cuts.is_empty());
            if is_wanted && !tried.contains(&weights) {
                cuts.extend(Branching::of_sum(model, lp, rounded_row(model, lp, &weights), 1));
                tried.push(weights);
            }
        }
    }
    if cuts.is_empty() {
        cuts.extend(Branching::of_sum(model, lp, [(fractional, 1)], 1));
    }
    cuts
}

/// The weighted sum of the rows over the determinant, rounded down. Each GUB row is added with the
/// multiplier that makes its key's coefficient whole, so rounding loses nothing at this vertex.
fn rounded_row(model: &Model, lp: &Lp, weights: &[i64]) -> Vec<(u32, i64)> {
    let (det, matrix) = (lp.state().det(), lp.state().matrix());
    let mut sums = Vec::new();
    matrix.combine((0..).zip(weights.iter().copied()), &mut sums);
    let mut coefficients = Vec::new();
    for bid in 0..model.problem.bids.len() as u32 {
        let (key, is_at_minimum) = lp.key_of(bid);
        let at_key = sums[matrix.pattern(key)];
        let own = if is_at_minimum { -at_key.rem_euclid(det) } else { (-at_key).rem_euclid(det) };
        let rounded = |column| (column, (sums[matrix.pattern(column)] + own).div_euclid(det));
        coefficients.extend(model.gub(bid).trading_columns().map(rounded));
    }
    coefficients
}
