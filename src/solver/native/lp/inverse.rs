//! The inverse of the working basis and the basic values, as whole numbers over the determinant.
//!
//! Pivots are fraction-free: each division is exact. The determinant is nearly always 1 or 2.

use crate::solver::native::budget::Stop;

/// With entries below this and kinds below `Matrix::LARGEST_KIND`, no product overflows.
const LARGEST_ENTRY: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub struct Inverse {
    size: usize,
    det: i64,
    /// A row for each place in the basis.
    entries: Vec<i64>,
    values: Vec<i128>,
}

/// Divides multiples of a number by it, with a shift and a product.
#[derive(Clone, Copy)]
pub struct Divisor {
    shift: u32,
    odd_inverse: i128,
}

impl Divisor {
    pub fn new(divisor: i64) -> Self {
        let shift = divisor.trailing_zeros();
        let odd = i128::from(divisor >> shift);
        // Newton's iteration doubles the number of right bits each time.
        let mut odd_inverse = odd;
        while odd.wrapping_mul(odd_inverse) != 1 {
            odd_inverse =
                odd_inverse.wrapping_mul(2_i128.wrapping_sub(odd.wrapping_mul(odd_inverse)));
        }
        Self { shift, odd_inverse }
    }

    pub fn narrow(self, multiple: i64) -> i64 {
        (multiple >> self.shift).wrapping_mul(self.odd_inverse as i64)
    }

    pub fn wide(self, multiple: i128) -> i128 {
        (multiple >> self.shift).wrapping_mul(self.odd_inverse)
    }
}

/// Lists the entries other than 0, times a sign.
pub fn nonzeros(dense: &[i64], sign: i64, sparse: &mut Vec<(u32, i64)>) {
    // Writing every entry and moving on after the non-zero ones needs no branch.
    sparse.resize(dense.len(), (0, 0));
    let mut count = 0;
    for (&entry, index) in dense.iter().zip(0..) {
        sparse[count] = (index, sign * entry);
        count += usize::from(entry != 0);
    }
    sparse.truncate(count);
}

impl Inverse {
    /// The basis of the rows' own values, each with the column `-e`.
    pub fn of_rows(size: usize) -> Self {
        let mut entries = vec![0; size * size];
        entries.iter_mut().step_by(size + 1).for_each(|entry| *entry = -1);
        Self { size, det: 1, entries, values: vec![0; size] }
    }

    pub fn det(&self) -> i64 {
        self.det
    }

    pub fn row(&self, place: usize) -> &[i64] {
        &self.entries[place * self.size..][..self.size]
    }

    pub fn value(&self, place: usize) -> i128 {
        self.values[place]
    }

    /// The inverse times a sparse column.
    pub fn multiply(&self, column: &[(u32, i64)], product: &mut Vec<i64>) {
        let dot = |entries: &[i64]| {
            column.iter().map(|&(row, factor)| factor * entries[row as usize]).sum::<i64>()
        };
        product.clear();
        product.extend(self.entries.chunks_exact(self.size).map(dot));
    }

    /// Takes changes of the right-hand side into the values, and clears them.
    pub fn absorb(&mut self, changes: &mut [i64]) {
        for (row, change) in changes.iter_mut().enumerate().filter(|(_, change)| **change != 0) {
            let change = i128::from(std::mem::take(change));
            for (value, entries) in self.values.iter_mut().zip(self.entries.chunks_exact(self.size))
            {
                *value += change * i128::from(entries[row]);
            }
        }
    }

    /// Puts a column in a place, given the inverse times that column. `pivot_row` is a buffer.
    pub fn pivot(
        &mut self,
        place: usize,
        column: &[i64],
        pivot_row: &mut Vec<(u32, i64)>,
    ) -> Result<(), Stop> {
        let (sign, det, divisor) =
            (column[place].signum(), column[place].abs(), Divisor::new(self.det));
        nonzeros(self.row(place), sign, pivot_row);
        let pivot_value = i128::from(sign) * self.values[place];
        let mut largest = det.unsigned_abs();
        let rows = self.entries.chunks_exact_mut(self.size).zip(&mut self.values).zip(column);
        for (index, ((row, value), &factor)) in rows.enumerate() {
            if index == place {
                pivot_row.iter().for_each(|&(index, pivot)| row[index as usize] = pivot);
                *value = pivot_value;
            } else if det != self.det {
                row.iter_mut().for_each(|entry| *entry *= det);
                if factor != 0 {
                    pivot_row
                        .iter()
                        .for_each(|&(index, pivot)| row[index as usize] -= factor * pivot);
                }
                for entry in row {
                    *entry = divisor.narrow(*entry);
                    largest |= (*entry ^ (*entry >> 63)).cast_unsigned();
                }
                *value = divisor.wide(i128::from(det) * *value - i128::from(factor) * pivot_value);
            } else if factor != 0 {
                for &(index, pivot) in &*pivot_row {
                    row[index as usize] -= divisor.narrow(factor * pivot);
                    largest |= row[index as usize].unsigned_abs();
                }
                *value -= divisor.wide(i128::from(factor) * pivot_value);
            }
        }
        self.det = det;
        if largest < LARGEST_ENTRY { Ok(()) } else { Err(Stop) }
    }

    /// Lets a group's key and its column in `place` change roles. `others` are the places of the
    /// group's other basic columns.
    pub fn swap_with_key(
        &mut self,
        place: usize,
        others: impl Iterator<Item = usize>,
        volume: i64,
    ) -> Result<(), Stop> {
        let size = self.size;
        for other in others {
            for index in 0..size {
                self.entries[place * size + index] += self.entries[other * size + index];
            }
            self.values[place] += self.values[other];
        }
        self.entries[place * size..][..size].iter_mut().for_each(|entry| *entry = -*entry);
        self.values[place] = i128::from(volume) * i128::from(self.det) - self.values[place];
        self.check_row(place)
    }

    /// Adds a row whose own value is basic. It has these entries in the basic columns, and the
    /// value `from_keys` where they are all 0.
    pub fn add_row(&mut self, in_basics: &[i64], from_keys: i128) -> Result<(), Stop> {
        let size = self.size;
        let mut entries = Vec::with_capacity((size + 1) * (size + 1));
        let mut last = vec![0; size];
        let mut value = from_keys * i128::from(self.det);
        for (place, &factor) in in_basics.iter().enumerate() {
            entries.extend_from_slice(self.row(place));
            entries.push(0);
            if factor != 0 {
                last.iter_mut()
                    .zip(self.row(place))
                    .for_each(|(sum, entry)| *sum += factor * entry);
                value += i128::from(factor) * self.values[place];
            }
        }
        entries.extend(last);
        entries.push(-self.det);
        self.values.push(value);
        (self.entries, self.size) = (entries, size + 1);
        self.check_row(size)
    }

    fn check_row(&self, place: usize) -> Result<(), Stop> {
        if self.row(place).iter().all(|entry| entry.unsigned_abs() < LARGEST_ENTRY) {
            Ok(())
        } else {
            Err(Stop)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_division_agrees_with_division() {
        for divisor in [1, 2, 3, 12, 1001, (1 << 24) - 1] {
            for quotient in [0, 1, -1, 7, -123_456_789] {
                assert_eq!(Divisor::new(divisor).narrow(quotient * divisor), quotient);
                let wide = i128::from(quotient) << 60;
                assert_eq!(Divisor::new(divisor).wide(wide * i128::from(divisor)), wide);
            }
        }
    }

    #[test]
    fn a_determinant_past_the_limit_stops_the_search() {
        let mut inverse = Inverse::of_rows(1);
        assert!(inverse.pivot(0, &[1 << 23], &mut Vec::new()).is_ok());
        assert!(inverse.pivot(0, &[1 << 24], &mut Vec::new()).is_err());
    }
}
