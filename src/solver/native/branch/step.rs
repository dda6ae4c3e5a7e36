//! Splits for volumes that are off the step.

use super::Split;
use crate::solver::native::lp::{Lp, RowState};
use crate::solver::native::model::{Column, Model};

const MOST_CUTS: usize = 4;

/// Gomory's cuts, each as a split whose second side holds nothing.
pub fn splits(model: &Model, lp: &Lp, accepted: &[(Column, i64)]) -> Vec<Split> {
    let det = lp.det();
    let mut volumes = vec![0; model.offers.len()];
    accepted.iter().for_each(|&(column, volume)| volumes[column as usize] += volume);
    let Some(fractional) = volumes.iter().position(|volume| volume % det != 0) else {
        return Vec::new();
    };
    let mut tried = Vec::new();
    let mut splits = Vec::new();
    for row in lp.fractional_rows() {
        for sign in [1, -1] {
            let weights = row.iter().enumerate().map(|(row, &entry)| match lp.row_state(row) {
                RowState::AtLeast => -(-sign * entry).rem_euclid(det),
                _ => (sign * entry).rem_euclid(det),
            });
            let weights: Vec<i64> = weights.collect();
            if tried.len() < MOST_CUTS && !tried.contains(&weights) {
                splits.extend(Split::of_sum(lp, accepted, &rounded_row(model, lp, &weights), 1));
                tried.push(weights);
            }
        }
    }
    if splits.is_empty() {
        let mut alone = vec![0; volumes.len()];
        alone[fractional] = 1;
        splits.extend(Split::of_sum(lp, accepted, &alone, 1));
    }
    splits
}

/// The weighted rows over the determinant, rounded down. Each bid's own limit is added in the
/// measure that makes its key's coefficient whole, so the rounding loses nothing at this vertex.
fn rounded_row(model: &Model, lp: &Lp, weights: &[i64]) -> Vec<i64> {
    let (det, matrix) = (lp.det(), lp.matrix());
    let mut sums = Vec::new();
    matrix.combine((0..).zip(weights.iter().copied()), &mut sums);
    let mut coefficients = vec![0; model.offers.len()];
    for bid in 0..model.problem.bids.len() as u32 {
        let (key, is_at_minimum) = lp.key_of(model, bid);
        let at_key = sums[matrix.kind(key)];
        let own = if is_at_minimum { -at_key.rem_euclid(det) } else { (-at_key).rem_euclid(det) };
        for column in model.columns_of(bid).filter(|&column| lp.is_open(column)) {
            coefficients[column as usize] = (sums[matrix.kind(column)] + own).div_euclid(det);
        }
    }
    coefficients
}
