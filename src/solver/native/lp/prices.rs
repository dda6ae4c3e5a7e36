//! The duals, and the prices that they put on the kinds.

use super::exact::{Divisor, Sparse};
use super::ratio::Breakpoint;
use super::state::State;
use crate::solver::native::budget::Stop;
use crate::solver::native::model::{Gains, Model};

/// Keeps every loss within an `i64`.
const LARGEST_PRICE: u64 = 1 << 59;

fn bound_on(gains: Gains) -> u64 {
    gains.iter().fold(0, |bits, gain| bits | gain.unsigned_abs())
}

impl State {
    /// What a step moved from one slot to another loses under the duals, times the determinant.
    #[inline(always)]
    pub(super) fn loss(&self, model: &Model, from: u32, to: u32) -> Gains {
        let [from_price, to_price] = [from, to].map(|slot| self.prices[self.matrix.kind(slot)]);
        let gains = model.slot(to).gains_over(model.slot(from));
        std::array::from_fn(|level| to_price[level] - from_price[level] - self.det() * gains[level])
    }

    /// Moves the duals along the ray until the entering variable loses nothing. Its rate becomes
    /// their determinant. `slopes` is the ray along each kind, and `sparse` a buffer.
    #[inline(never)]
    pub(super) fn move_duals(
        &mut self,
        entering: &Breakpoint,
        (ray, slopes): (&[(u32, i32)], &[i32]),
        sparse: &mut Sparse,
    ) -> Result<(), Stop> {
        let (old_det, det) = (self.det(), i64::from(entering.rate));
        let divisor = Divisor::new(old_det);
        // Nearly always the step is a whole number over the same determinant.
        let is_whole = det == old_det && (det == 1 || entering.loss.iter().all(|l| l % det == 0));
        let (scale, step) = match is_whole {
            true => (1, entering.loss.map(|loss| divisor.divide(loss))),
            false => (det, entering.loss),
        };
        let steepest = self.inverse.entry_bound() * self.matrix.largest_kind;
        let shifted = bound_on(step).saturating_mul(steepest);
        let bound = self.price_bound.saturating_mul(scale as u64).saturating_add(shifted);
        if bound >= LARGEST_PRICE {
            return self.move_large_duals(entering, ray);
        }
        self.price_bound = bound;
        if scale > 1 {
            self.for_prices(|price| price * scale);
        }
        let shift = |price: &mut Gains, slope: i32| {
            *price = std::array::from_fn(|level| price[level] - step[level] * i64::from(slope));
        };
        ray.iter().for_each(|&(row, entry)| shift(&mut self.rows[row as usize].dual, entry));
        for &(kind, slope) in sparse.fill(slopes[..self.prices.len()].iter().copied()) {
            shift(&mut self.prices[kind as usize], slope);
        }
        if !is_whole && old_det > 1 {
            self.for_prices(|price| divisor.divide(price));
            self.price_bound /= old_det as u64;
        }
        Ok(())
    }

    fn for_prices(&mut self, change: impl Fn(i64) -> i64) {
        self.rows.iter_mut().for_each(|row| row.dual = row.dual.map(&change));
        self.prices.iter_mut().for_each(|price| *price = price.map(&change));
    }

    /// The same where a product might not fit, or the bound on prices has grown loose.
    #[inline(never)]
    fn move_large_duals(&mut self, entering: &Breakpoint, ray: &[(u32, i32)]) -> Result<(), Stop> {
        let (old_det, det) = (self.det(), i128::from(entering.rate));
        let (divisor, mut ray) = (Divisor::new(old_det), ray.iter().peekable());
        for (row, index) in self.rows.iter_mut().zip(0..) {
            let entry = ray.next_if(|entry| entry.0 == index).map_or(0, |entry| entry.1);
            for (dual, loss) in row.dual.iter_mut().zip(entering.loss) {
                let moved = i128::from(*dual) * det - i128::from(loss) * i128::from(entry);
                if moved.abs() >= i128::from(old_det) * i128::from(LARGEST_PRICE) {
                    return Err(Stop);
                }
                *dual = divisor.divide_wide(moved);
            }
        }
        self.price_kinds()
    }

    pub(super) fn price_kinds(&mut self) -> Result<(), Stop> {
        // No kind's price can be more than this many times the largest dual.
        self.price_bound = (self.rows.iter().fold(0, |bits, row| bits | bound_on(row.dual)))
            .checked_mul(self.matrix.largest_kind)
            .filter(|&bound| bound < LARGEST_PRICE)
            .ok_or(Stop)?;
        self.prices.fill([0; 4]);
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| row.dual != [0; 4]) {
            for &(kind, coefficient) in self.matrix.by_row.get(index) {
                let price = &mut self.prices[kind as usize];
                *price = std::array::from_fn(|level| {
                    price[level] + row.dual[level] * i64::from(coefficient)
                });
            }
        }
        Ok(())
    }
}
