//! A guess at how far the next dual step goes. A step rarely passes more than a few of a dense
//! mesh's pattern pairs, and it takes far less to rule the others out than to rank them.

use super::key_changes::welfare_of;
use super::lexicographic::Breakpoint;
use super::pattern_pairs::Pair;
use super::state::State;

/// The horizon moves so that about one pair in so many is within it.
const PAIRS_FOR_A_NEAR_ONE: usize = 256;
/// Its product with an entry of the pivot row stays far within an `i64`.
const FURTHEST: i64 = 1 << 28;

#[derive(Default)]
pub struct Horizon {
    /// A ratio of reduced cost in welfare to alpha.
    ratio: i64,
    had_many_near: bool,
    /// By pattern: its dual after a step to the horizon.
    duals: Vec<i64>,
}

impl Horizon {
    /// Whether no pair beyond the horizon can have an earlier breakpoint.
    pub fn covers(&self, point: &Breakpoint) -> bool {
        point.reduced_cost[0] <= self.ratio * i64::from(point.alpha)
    }

    /// Lists the non-empty pairs with a positive alpha that may have a breakpoint within the
    /// horizon, and returns their number.
    pub fn near_pairs(&mut self, state: &State, pivot_row: &[i32], near: &mut Vec<u32>) -> usize {
        let ratio = if self.had_many_near { self.ratio * 3 / 4 } else { self.ratio * 5 / 4 + 100 };
        self.ratio = ratio.min(FURTHEST);
        let stepped = state.pattern_duals.iter().zip(pivot_row);
        self.duals.clear();
        self.duals.extend(stepped.map(|(dual, &alpha)| dual[0] - self.ratio * i64::from(alpha)));
        near.clear();
        let (duals, det) = (&self.duals[..], state.det());
        for (pair, index) in state.pairs.list().iter().zip(0..) {
            let (to, from) = (pair.to_pattern as usize, pair.from_pattern as usize);
            if duals[to] - duals[from] <= det.wrapping_mul(welfare_of(pair.bound))
                && pivot_row[to] > pivot_row[from]
                && pair.bound != Pair::EMPTY
            {
                near.push(index);
            }
        }
        self.had_many_near = near.len() * PAIRS_FOR_A_NEAR_ONE > state.pairs.list().len();
        near.len()
    }
}
