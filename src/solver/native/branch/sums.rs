//! Splits on sums that can only take whole multiples: of round lots, and of the volume step.

use super::Split;
use crate::solver::native::lp::{Lp, RowState};
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::{Column, Model, gcd};

/// Where a lot is cut and other lots could take its place at no loss of welfare, a split on the
/// lot alone only moves the cut. Their sum is a multiple of their common divisor.
pub fn of_lots(model: &Model, lp: &Lp, accepted: &[(Column, i128)], cut: u32) -> Option<Split> {
    if !model.is_indivisible(cut) {
        return None;
    }
    let det = lp.det();
    let mut rates = Vec::new();
    lp.matrix().combine(&lp.total_weights(model, cut), &mut rates);
    let mut lots = vec![(cut, 1)];
    let (mut grain, mut has_twin) = (model.bid(cut).volume, false);
    for bid in (0..model.problem.bids.len() as u32).filter(|&bid| model.is_indivisible(bid)) {
        let Some((column, _, loss)) = lp.switch(model, bid) else { continue };
        let coefficient = (2 * rates[lp.matrix().kind(column)] + det).div_euclid(2 * det);
        if coefficient != 0 {
            lots.push((bid, coefficient));
            if loss[0] == 0 {
                grain = gcd(grain, coefficient * model.bid(bid).volume);
                has_twin = true;
            }
        }
    }
    if !has_twin {
        return None;
    }
    let mut coefficients = vec![0; model.offers.len()];
    for (bid, coefficient) in lots {
        if (coefficient * model.bid(bid).volume) % grain == 0 {
            coefficients[model.bid(bid).model_bids.clone()].fill(coefficient);
        }
    }
    split(lp, accepted, &coefficients, grain)
}

/// Gomory's cuts, each as a split whose second side holds nothing.
pub fn off_the_step(model: &Model, lp: &Lp, accepted: &[(Column, i128)]) -> Vec<Split> {
    let det = lp.det();
    let mut volumes = vec![0; model.offers.len()];
    accepted.iter().for_each(|&(column, volume)| volumes[column as usize] += volume);
    let Some(fractional) = volumes.iter().position(|volume| volume % i128::from(det) != 0) else {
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
            if tried.len() < 4 && !tried.contains(&weights) {
                splits.extend(split(lp, accepted, &rounded_row(model, lp, &weights), 1));
                tried.push(weights);
            }
        }
    }
    if splits.is_empty() {
        let mut alone = vec![0; volumes.len()];
        alone[fractional] = 1;
        splits.extend(split(lp, accepted, &alone, 1));
    }
    splits
}

/// The weighted rows over the determinant, rounded down. Each bid's own limit is added in the
/// measure that makes its key's coefficient whole, so the rounding loses nothing at this vertex.
fn rounded_row(model: &Model, lp: &Lp, weights: &[i64]) -> Vec<i64> {
    let (det, matrix) = (lp.det(), lp.matrix());
    let mut sums = Vec::new();
    matrix.combine(weights, &mut sums);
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

/// `None` where the sum is a multiple of the grain already, or its coefficients are too large.
fn split(lp: &Lp, accepted: &[(Column, i128)], coefficients: &[i64], grain: i64) -> Option<Split> {
    let sum: i128 = accepted
        .iter()
        .map(|&(column, volume)| volume * i128::from(coefficients[column as usize]))
        .sum();
    let unit = i128::from(grain) * i128::from(lp.det());
    if sum % unit == 0 || coefficients.iter().any(|c| c.abs() > Matrix::LARGEST_KIND.into()) {
        return None;
    }
    let terms = (0..)
        .zip(coefficients)
        .filter(|&(column, &coefficient)| coefficient != 0 && lp.is_open(column));
    let terms = terms.map(|(column, &coefficient)| (column, coefficient as i32)).collect();
    Some(Split::Sum { terms, grain, at_most: sum.div_euclid(unit) as i64 })
}
