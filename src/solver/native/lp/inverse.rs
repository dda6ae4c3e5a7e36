//! The inverse of the working basis and the basic values, as whole numbers over the determinant.
//!
//! Pivots are fraction-free: each division is exact. The determinant is nearly always 1 or 2.

use crate::solver::native::budget::Stop;

/// With entries below this and kinds below `Matrix::LARGEST_KIND`, no product of two overflows.
const LARGEST_ENTRY: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub struct Inverse {
    size: usize,
    det: i64,
    /// For each coupling row, its entries by place in the basis.
    entries: Vec<i64>,
    /// By place.
    values: Vec<i64>,
    /// No entry, nor the determinant, is larger than this. It is worked out anew only when it has
    /// grown too large.
    entry_bound: u64,
}

/// Divides multiples of a number by it, with a shift and a product.
#[derive(Clone, Copy)]
pub struct Divisor {
    shift: u32,
    odd_inverse: i64,
}

impl Divisor {
    pub fn new(divisor: i64) -> Self {
        let shift = divisor.trailing_zeros();
        let odd = divisor >> shift;
        // Newton's iteration doubles the number of right bits each time.
        let mut odd_inverse = odd;
        while odd.wrapping_mul(odd_inverse) != 1 {
            odd_inverse =
                odd_inverse.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(odd_inverse)));
        }
        Self { shift, odd_inverse }
    }

    pub fn divide(self, multiple: i64) -> i64 {
        (multiple >> self.shift).wrapping_mul(self.odd_inverse)
    }

    /// Right only where the quotient fits.
    pub fn divide_wide(self, multiple: i128) -> i64 {
        ((multiple >> self.shift) as i64).wrapping_mul(self.odd_inverse)
    }
}

/// Lists the entries other than 0, with their indexes.
pub fn nonzeros(dense: impl ExactSizeIterator<Item = i64>, sparse: &mut Vec<(u32, i64)>) {
    // Writing every entry and moving on after the non-zero ones needs no branch.
    sparse.resize(dense.len(), (0, 0));
    let mut count = 0;
    for (entry, index) in dense.zip(0..) {
        sparse[count] = (index, entry);
        count += usize::from(entry != 0);
    }
    sparse.truncate(count);
}

/// Nearly every factor is 1 or -1, and those loops need no products. A sum may wrap on the way to
/// a result that fits.
fn add_multiple(sum: &mut [i64], factor: i64, terms: &[i64]) {
    let pairs = sum.iter_mut().zip(terms);
    match factor {
        1 => pairs.for_each(|(sum, term)| *sum = sum.wrapping_add(*term)),
        -1 => pairs.for_each(|(sum, term)| *sum = sum.wrapping_sub(*term)),
        _ => pairs.for_each(|(sum, term)| *sum = sum.wrapping_add(factor.wrapping_mul(*term))),
    }
}

/// A number no less than the largest size, and less than twice that.
fn bits(entries: &[i64]) -> u64 {
    entries.iter().fold(0, |bits, entry| bits | entry.unsigned_abs())
}

impl Inverse {
    /// The basis of the rows' own values, each with the column `-e`.
    pub fn of_rows(size: usize) -> Self {
        let mut entries = vec![0; size * size];
        entries.iter_mut().step_by(size + 1).for_each(|entry| *entry = -1);
        Self { size, det: 1, entries, values: vec![0; size], entry_bound: 1 }
    }

    pub fn det(&self) -> i64 {
        self.det
    }

    pub fn values(&self) -> &[i64] {
        &self.values
    }

    pub fn row(&self, place: usize) -> impl ExactSizeIterator<Item = i64> {
        self.entries.chunks_exact(self.size).map(move |column| column[place])
    }

    fn column(&self, row: usize) -> &[i64] {
        &self.entries[row * self.size..][..self.size]
    }

    /// Stops where an entry is too large, or a value could be, given that the right-hand side's
    /// sizes add up to at most `load`.
    pub fn check_range(&mut self, load: u128) -> Result<(), Stop> {
        let fits = |bits: u64| bits < LARGEST_ENTRY && u128::from(bits) * load < 1 << 62;
        if !fits(self.entry_bound) {
            self.entry_bound = bits(&self.entries) | self.det.unsigned_abs();
        }
        if fits(self.entry_bound) { Ok(()) } else { Err(Stop) }
    }

    /// The inverse times a sparse column.
    pub fn multiply(&self, column: &[(u32, i64)], product: &mut Vec<i64>) {
        product.clear();
        product.resize(self.size, 0);
        column
            .iter()
            .for_each(|&(row, factor)| add_multiple(product, factor, self.column(row as usize)));
    }

    /// Takes changes of the right-hand side into the values, and clears them.
    pub fn absorb(&mut self, changes: &mut [i64]) {
        for (change, column) in changes.iter_mut().zip(self.entries.chunks_exact(self.size.max(1)))
        {
            if *change != 0 {
                add_multiple(&mut self.values, std::mem::take(change), column);
            }
        }
    }

    /// Puts a column in a place, given the inverse times that column, which it uses up, and the
    /// rows in which the place has an entry.
    pub fn pivot(&mut self, place: usize, column: &mut [i64], rows: impl Iterator<Item = usize>) {
        let (size, old_det, divisor) = (self.size, self.det, Divisor::new(self.det));
        let (sign, det) = (column[place].signum(), column[place].abs());
        // With this, the pivot's own place follows the same formula as the others.
        column[place] -= old_det;
        let pivot = i128::from(sign * self.values[place]);
        for (value, &factor) in self.values.iter_mut().zip(&*column) {
            *value = divisor
                .divide_wide(i128::from(det) * i128::from(*value) - i128::from(factor) * pivot);
        }
        self.det = det;
        if det == old_det {
            let (mut largest_pivot, is_whole) = (0, det == 1);
            for row in rows {
                let entries = &mut self.entries[row * size..][..size];
                let pivot = sign * entries[place];
                largest_pivot |= pivot.unsigned_abs();
                if is_whole || pivot.abs() == det {
                    add_multiple(entries, -divisor.divide(pivot), column);
                } else {
                    entries
                        .iter_mut()
                        .zip(&*column)
                        .for_each(|(entry, factor)| *entry -= divisor.divide(factor * pivot));
                }
            }
            self.entry_bound += largest_pivot * bits(column);
        } else {
            for entries in self.entries.chunks_exact_mut(size) {
                let pivot = sign * entries[place];
                entries.iter_mut().zip(&*column).for_each(|(entry, factor)| {
                    *entry = divisor.divide(det * *entry - factor * pivot)
                });
            }
            self.entry_bound = bits(&self.entries) | det.unsigned_abs();
        }
    }

    /// Lets a group's key and its column in `place` change roles. `places` are those of all the
    /// group's basic columns.
    pub fn swap_with_key(&mut self, place: usize, places: &[usize], volume: i64) {
        for entries in self.entries.chunks_exact_mut(self.size).chain([&mut self.values[..]]) {
            entries[place] = -places.iter().map(|&other| entries[other]).sum::<i64>();
        }
        self.values[place] += volume * self.det;
        self.entry_bound =
            self.row(place).fold(self.entry_bound, |bits, entry| bits.max(entry.unsigned_abs()));
    }

    /// Adds a row whose own value is basic. It has these entries in the basic columns, and the
    /// value `from_keys` where they are all 0.
    pub fn add_row(&mut self, in_basics: &[(u32, i64)], from_keys: i64) {
        let dot = |by_place: &[i64]| {
            let terms = in_basics
                .iter()
                .map(|&(place, factor)| factor.wrapping_mul(by_place[place as usize]));
            terms.fold(0, i64::wrapping_add)
        };
        let mut entries = Vec::with_capacity((self.size + 1).pow(2));
        for column in self.entries.chunks_exact(self.size) {
            entries.extend_from_slice(column);
            entries.push(dot(column));
        }
        entries.resize(entries.len() + self.size, 0);
        entries.push(-self.det);
        self.values.push(dot(&self.values).wrapping_add(from_keys.wrapping_mul(self.det)));
        (self.entries, self.size) = (entries, self.size + 1);
        self.entry_bound = self
            .row(self.size - 1)
            .fold(self.entry_bound, |bits, entry| bits.max(entry.unsigned_abs()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_division_agrees_with_division() {
        for divisor in [1, 2, 3, 12, 1001, (1 << 24) - 1] {
            for quotient in [0, 1, -1, 7, -123_456_789] {
                assert_eq!(Divisor::new(divisor).divide(quotient * divisor), quotient);
                let wide = quotient << 30;
                assert_eq!(
                    Divisor::new(divisor).divide_wide(i128::from(wide) * i128::from(divisor)),
                    wide
                );
            }
        }
    }

    #[test]
    fn numbers_that_could_overflow_stop_the_search() {
        let mut inverse = Inverse::of_rows(1);
        inverse.pivot(0, &mut [1 << 20], 0..1);
        assert!(inverse.check_range(1 << 40).is_ok());
        assert!(inverse.check_range(1 << 42).is_err());
        inverse.pivot(0, &mut [1 << 24], 0..1);
        assert!(inverse.check_range(1).is_err());
    }
}
