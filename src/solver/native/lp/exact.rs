//! The integer arithmetic of the simplex's inner loops.

/// Columns are padded to a multiple of this, so that vectorised loops have no remainder.
pub const LANES: usize = 8;

/// Exact division by a constant, as a shift and a product with its modular inverse.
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

    #[inline]
    pub fn divide(self, multiple: i64) -> i64 {
        (multiple >> self.shift).wrapping_mul(self.odd_inverse)
    }

    /// Right only where the quotient fits.
    #[inline]
    pub fn divide_wide(self, multiple: i128) -> i64 {
        ((multiple >> self.shift) as i64).wrapping_mul(self.odd_inverse)
    }

    pub fn divide_all(self, multiples: &mut [i32]) {
        if self.shift > 0 {
            multiples.iter_mut().for_each(|entry| *entry >>= self.shift);
        }
        if self.odd_inverse != 1 {
            let factor = self.odd_inverse as i32;
            multiples.iter_mut().for_each(|entry| *entry = entry.wrapping_mul(factor));
        }
    }
}

/// The non-zero entries of a vector, with their indexes.
#[derive(Default)]
pub struct Sparse {
    buffer: Vec<(u32, i32)>,
    len: usize,
}

impl Sparse {
    #[inline]
    pub fn fill(&mut self, dense: impl ExactSizeIterator<Item = i32>) -> &[(u32, i32)] {
        self.buffer.resize(dense.len().max(self.buffer.len()), (0, 0));
        let (buffer, mut len) = (&mut self.buffer[..], 0);
        // Writing every entry and moving on after the non-zero ones needs no branch.
        for (entry, index) in dense.zip(0..) {
            buffer[len] = (index, entry);
            len += usize::from(entry != 0);
        }
        self.len = len;
        self.entries()
    }

    pub fn entries(&self) -> &[(u32, i32)] {
        &self.buffer[..self.len]
    }
}

/// Nearly every factor is 1 or -1, and then no product is needed.
#[inline(always)]
pub fn add_multiple(sum: &mut [i32], factor: i32, terms: &[i32]) {
    let blocks = sum.as_chunks_mut::<LANES>().0.iter_mut().zip(terms.as_chunks::<LANES>().0);
    if factor.abs() == 1 {
        let flip = factor >> 1;
        for (sum, &terms) in blocks {
            *sum = std::array::from_fn(|lane| sum[lane] + ((terms[lane] ^ flip) - flip));
        }
    } else {
        for (sum, &terms) in blocks {
            *sum = std::array::from_fn(|lane| sum[lane] + factor * terms[lane]);
        }
    }
}

/// A sum may wrap on the way to a result that fits.
#[inline(always)]
pub fn add_wide_multiple(sum: &mut [i64], factor: i64, terms: &[i32]) {
    let blocks = sum.as_chunks_mut::<LANES>().0.iter_mut().zip(terms.as_chunks::<LANES>().0);
    for (sum, terms) in blocks {
        for (sum, &term) in sum.iter_mut().zip(terms) {
            *sum = sum.wrapping_add(factor.wrapping_mul(term.into()));
        }
    }
}

/// At least the largest absolute value, and less than twice that.
pub fn size_bound(entries: &[i32]) -> u64 {
    entries.iter().fold(0, |bits, entry| bits | entry.unsigned_abs()).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_division_agrees_with_division() {
        for divisor in [1, 2, 3, 12, 1001, (1 << 24) - 1] {
            let by = Divisor::new(divisor);
            for quotient in [0, 1, -1, 7, -123_456_789] {
                assert_eq!(by.divide(quotient * divisor), quotient);
                let wide = quotient << 30;
                assert_eq!(by.divide_wide(i128::from(wide) * i128::from(divisor)), wide);
            }
            let mut multiples = [0, 1, -100].map(|quotient| quotient * divisor as i32);
            by.divide_all(&mut multiples);
            assert_eq!(multiples, [0, 1, -100]);
        }
    }
}
