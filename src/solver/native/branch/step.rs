//! Splits for volumes that are off the step.

use super::Split;
use crate::solver::native::lp::{Lp, RowState};
use crate::solver::native::model::Model;

const MOST_CUTS: usize = 4;

/// Gomory's cuts, each as a split whose second side holds nothing.
pub fn splits(model: &Model, lp: &Lp, wants_all: bool) -> Vec<Split> {
    let det = lp.state().det();
    let Some(fractional) = lp.fractional_slot() else { return Vec::new() };
    let mut tried = Vec::new();
    let mut splits = Vec::new();
    for row in lp.fractional_rows() {
        for sign in [1, -1] {
            let weights =
                row.iter().enumerate().map(|(row, &entry)| match lp.state().row_state(row) {
                    RowState::AtLeast => -(-sign * entry).rem_euclid(det),
                    _ => (sign * entry).rem_euclid(det),
                });
            let weights: Vec<i64> = weights.collect();
            if tried.len() < MOST_CUTS
                && (wants_all || splits.is_empty())
                && !tried.contains(&weights)
            {
                splits.extend(Split::of_sum(
                    model,
                    lp,
                    rounded_row(model, lp, &weights).into_iter(),
                    1,
                ));
                tried.push(weights);
            }
        }
    }
    if splits.is_empty() {
        splits.extend(Split::of_sum(model, lp, [(fractional, 1)].into_iter(), 1));
    }
    splits
}

/// The weighted rows over the determinant, rounded down. Each bid's own limit is added in the
/// measure that makes its key's coefficient whole, so the rounding loses nothing at this vertex.
fn rounded_row(model: &Model, lp: &Lp, weights: &[i64]) -> Vec<(u32, i64)> {
    let (det, matrix) = (lp.state().det(), lp.state().matrix());
    let mut sums = Vec::new();
    matrix.combine((0..).zip(weights.iter().copied()), &mut sums);
    let mut coefficients = Vec::new();
    for bid in 0..model.problem.bids.len() as u32 {
        let (key, is_at_minimum) = lp.key_of(bid);
        let at_key = sums[matrix.kind(key)];
        let own = if is_at_minimum { -at_key.rem_euclid(det) } else { (-at_key).rem_euclid(det) };
        let slots = model.group(bid).trading_slots();
        coefficients
            .extend(slots.map(|slot| (slot, (sums[matrix.kind(slot)] + own).div_euclid(det))));
    }
    coefficients
}
