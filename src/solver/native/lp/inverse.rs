//! The inverse of the working basis and the basic values, as integers over the determinant.
//!
//! Pivots are fraction-free: each division is exact. The determinant is nearly always 1 or 2.

use super::exact::{Divisor, LANES, add_multiple, add_wide_multiple, size_bound};
use crate::solver::native::budget::Stop;

/// Above this, the running bound on the entries is likely to be loose, and is recomputed.
const LOOSE_BOUND: u64 = 1 << 14;
const LARGEST_ENTRY: u64 = 1 << 24;
/// Of an entry times a pattern's norm. Two such products and an entry add up within an `i32`.
const LARGEST_PRODUCT: u64 = 1 << 29;

#[derive(Clone, Debug)]
pub struct Inverse {
    size: usize,
    stride: usize,
    det: i64,
    /// Column-major: for each coupling row, its entries by basis position.
    entries: Vec<i32>,
    /// By position.
    values: Vec<i64>,
    /// By row: changes of the right-hand side that the values do not hold yet.
    pending: Vec<i64>,
    /// No entry, nor the determinant, is larger than this in absolute value.
    entry_bound: u64,
}

impl Inverse {
    /// The basis of the logical variables, each with the column `-e`.
    pub fn of_logicals(size: usize) -> Self {
        let stride = size.max(1).next_multiple_of(LANES);
        let mut entries = vec![0; size * stride];
        entries.iter_mut().step_by(stride + 1).for_each(|entry| *entry = -1);
        let (values, pending) = (vec![0; stride], vec![0; size]);
        Self { size, stride, det: 1, entries, values, pending, entry_bound: 1 }
    }

    pub fn det(&self) -> i64 {
        self.det
    }

    pub fn entry_bound(&self) -> u64 {
        self.entry_bound
    }

    pub fn values(&self) -> &[i64] {
        &self.values[..self.size]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + 2 * size_of_val(&self.values[..])
    }

    #[inline]
    pub fn row(&self, position: usize) -> impl ExactSizeIterator<Item = i32> {
        self.entries.chunks_exact(self.stride).map(move |column| column[position])
    }

    /// Of a position's row: its dual steepest-edge weight.
    pub fn squared_norm(&self, position: usize) -> f64 {
        self.row(position).map(|entry| i64::from(entry).pow(2)).sum::<i64>() as f64
    }

    #[inline]
    fn column(&self, row: u32) -> &[i32] {
        &self.entries[row as usize * self.stride..][..self.stride]
    }

    /// Stops where an entry is too large, or a product or a value could be, given bounds on the
    /// 1-norms of the right-hand side and of the patterns.
    #[inline]
    pub fn check_overflow(&mut self, rhs_bound: u128, max_norm: u64) -> Result<(), Stop> {
        let fits = |bits: u64| {
            bits < LARGEST_ENTRY
                && bits * max_norm < LARGEST_PRODUCT
                && u128::from(bits) * rhs_bound < 1 << 62
        };
        if self.entry_bound > LOOSE_BOUND || !fits(self.entry_bound) {
            self.entry_bound = size_bound(&self.entries) | self.det.unsigned_abs();
        }
        if fits(self.entry_bound) { Ok(()) } else { Err(Stop) }
    }

    /// Makes it a column of zeros.
    pub fn clear(&self, column: &mut Vec<i32>) {
        column.clear();
        column.resize(self.stride, 0);
    }

    /// Adds the inverse times a sparse column, times a sign.
    #[inline]
    pub fn add_product(&self, column: &[(u32, i32)], sign: i32, sum: &mut [i32]) {
        for &(row, factor) in column {
            add_multiple(sum, sign * factor, self.column(row));
        }
    }

    /// Adds a multiple of a sparse column.
    #[inline]
    pub fn add_to_rhs(&mut self, column: &[(u32, i32)], factor: i64) {
        let pending = &mut self.pending[..];
        column.iter().for_each(|&(row, entry)| pending[row as usize] += factor * i64::from(entry));
    }

    /// Applies the pending changes of the right-hand side to the values.
    #[inline(never)]
    pub fn update_values(&mut self) {
        let blocks = self.pending.chunks_mut(64).zip(self.entries.chunks(64 * self.stride));
        for (changes, entries) in blocks {
            // A mask of the rows that changed spares a branch for each row.
            let mut changed =
                changes.iter().rfold(0_u64, |mask, &change| mask << 1 | u64::from(change != 0));
            while changed != 0 {
                let row = changed.trailing_zeros() as usize;
                let column = &entries[row * self.stride..][..self.stride];
                add_wide_multiple(&mut self.values, std::mem::take(&mut changes[row]), column);
                changed &= changed - 1;
            }
        }
    }

    /// Brings a column into the basis. `column` is the inverse times it, and is overwritten; `rows`
    /// are the non-zero entries of the position's row of the inverse.
    #[inline(never)]
    pub fn pivot(&mut self, position: usize, column: &mut [i32], rows: &[(u32, i32)]) {
        let (stride, old_det, divisor) = (self.stride, self.det, Divisor::new(self.det));
        let (sign, det) = (column[position].signum(), i64::from(column[position].abs()));
        // With this, the pivot's own position follows the same formula as the others.
        column[position] -= old_det as i32;
        let pivot = i64::from(sign) * self.values[position];
        if det == 1 && old_det == 1 {
            add_wide_multiple(&mut self.values, -pivot, column);
        } else {
            for (value, &factor) in self.values.iter_mut().zip(&*column) {
                let taken = i128::from(factor) * i128::from(pivot);
                *value = divisor.divide_wide(i128::from(det) * i128::from(*value) - taken);
            }
        }
        self.det = det;
        let column_bound = size_bound(column);
        if det == old_det && rows.iter().all(|&(_, entry)| i64::from(entry.abs()) == det) {
            for &(row, _) in rows {
                let entries = &mut self.entries[row as usize * stride..][..stride];
                add_multiple(entries, -sign * entries[position].signum(), column);
            }
            self.entry_bound += column_bound;
            return;
        }
        if self.entry_bound * (det as u64 + column_bound) < 1 << 31 {
            let pivots: Vec<_> = rows.iter().map(|&(row, _)| self.column(row)[position]).collect();
            if det > 1 {
                self.entries.iter_mut().for_each(|entry| *entry *= det as i32);
            }
            for (&(row, _), pivot) in rows.iter().zip(pivots) {
                let entries = &mut self.entries[row as usize * stride..][..stride];
                add_multiple(entries, -sign * pivot, column);
            }
            divisor.divide_all(&mut self.entries);
            self.entry_bound = self.entry_bound * (det as u64 + column_bound) / old_det as u64;
            return;
        }
        self.entry_bound = det.unsigned_abs();
        for entries in self.entries.chunks_exact_mut(stride) {
            let pivot = i64::from(sign * entries[position]);
            for (entry, &factor) in entries.iter_mut().zip(&*column) {
                let new = divisor.divide(det * i64::from(*entry) - i64::from(factor) * pivot);
                self.entry_bound |= new.unsigned_abs();
                *entry = saturated(new);
            }
        }
    }

    /// Exchanges the roles of the column at `position` and its key. `others` are the other
    /// positions of their GUB row.
    pub fn swap_with_key(&mut self, position: usize, others: &[usize], volume: i64) {
        for entries in self.entries.chunks_exact_mut(self.stride) {
            entries[position] = -entries[position];
        }
        self.values[position] = volume * self.det - self.values[position];
        if others.is_empty() {
            return;
        }
        for entries in self.entries.chunks_exact_mut(self.stride) {
            let taken: i64 = others.iter().map(|&other| i64::from(entries[other])).sum();
            let entry = i64::from(entries[position]) - taken;
            self.entry_bound = self.entry_bound.max(entry.unsigned_abs());
            entries[position] = saturated(entry);
        }
        self.values[position] -= others.iter().map(|&other| self.values[other]).sum::<i64>();
    }

    /// Adds a row whose logical variable is basic. It has these coefficients on the basic columns,
    /// and the activity `from_keys` where they are all 0. Nothing may be pending.
    pub fn add_row(&mut self, in_basics: &[(usize, i32)], from_keys: i64) {
        let dot = |by_position: &dyn Fn(usize) -> i64| {
            let term = |&(at, factor): &(_, i32)| i64::from(factor).wrapping_mul(by_position(at));
            in_basics.iter().map(term).fold(0, i64::wrapping_add)
        };
        let (size, stride) = (self.size, (self.size + 1).next_multiple_of(LANES));
        let mut entries = vec![0; (size + 1) * stride];
        for (old, new) in self.entries.chunks_exact(self.stride).zip(entries.chunks_mut(stride)) {
            new[..size].copy_from_slice(&old[..size]);
            let entry = dot(&|position| old[position].into());
            self.entry_bound = self.entry_bound.max(entry.unsigned_abs());
            new[size] = saturated(entry);
        }
        entries[size * stride + size] = -self.det as i32;
        let value = dot(&|at| self.values[at]).wrapping_add(from_keys.wrapping_mul(self.det));
        self.values.resize(stride, 0);
        self.pending.push(0);
        self.values[size] = value;
        (self.entries, self.size, self.stride) = (entries, size + 1, stride);
    }
}

/// An entry that does not fit stays too large for [`Inverse::check_overflow`].
fn saturated(entry: i64) -> i32 {
    entry.clamp((-i32::MAX).into(), i32::MAX.into()) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_that_could_overflow_stop_the_search() {
        let mut inverse = Inverse::of_logicals(1);
        let column = |entry| [entry, 0, 0, 0, 0, 0, 0, 0];
        inverse.pivot(0, &mut column(1 << 20), &[(0, 1)]);
        assert!(inverse.check_overflow(1 << 40, 1 << 8).is_ok());
        assert!(inverse.check_overflow(1 << 42, 1).is_err());
        assert!(inverse.check_overflow(1, 1 << 9).is_err());
        inverse.pivot(0, &mut column(1 << 24), &[(0, 1)]);
        assert!(inverse.check_overflow(1, 1).is_err());
    }
}
