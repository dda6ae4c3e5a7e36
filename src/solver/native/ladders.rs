//! The slots of each side of each market, best price first. A price closes the end of a ladder.

use std::ops::Range;

use super::model::Slot;
use crate::solver::problem::Problem;
use crate::solver::problem::Side;

/// No hour within the limits has more slots than these bits can number.
pub const SLOT_BITS: u32 = 23;

/// A slot and its welfare, in one number that sorts the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rung(i64);

impl Rung {
    pub fn welfare(self) -> i64 {
        -(self.0 >> SLOT_BITS)
    }

    pub fn slot(self) -> u32 {
        self.0 as u32 & ((1 << SLOT_BITS) - 1)
    }
}

/// The ladders stand end to end, from rung 1. Rung 0 stands for every idle slot.
pub struct Ladders {
    pub rungs: Vec<Rung>,
    starts: Vec<u32>,
}

impl Ladders {
    pub fn of(market: usize, side: Side) -> usize {
        2 * market + side as usize
    }

    /// The ladder that idle slots claim to be on, which is empty and so never closed.
    pub fn idle(problem: &Problem) -> u32 {
        2 * problem.limits.len() as u32
    }

    /// Gives each slot its rung.
    pub fn new(problem: &Problem, slots: &mut [Slot]) -> Self {
        let idle = Self::idle(problem) as usize;
        let mut starts = vec![0; idle + 1];
        slots.iter().for_each(|slot| starts[slot.ladder as usize] += 1);
        let mut count = 1;
        for start in &mut starts {
            (*start, count) = (count, count + *start);
        }
        let (mut next, mut rungs) = (starts.clone(), vec![Rung(0); count as usize]);
        for (slot, index) in slots.iter().zip(0..) {
            let next = &mut next[slot.ladder as usize];
            rungs[*next as usize] = Rung((-slot.welfare << SLOT_BITS) | index);
            *next += 1;
        }
        rungs.truncate(starts[idle] as usize);
        for &[start, end] in starts.array_windows() {
            rungs[start as usize..end as usize].sort_unstable();
        }
        for (rung, index) in rungs.iter().zip(0..).skip(1) {
            slots[rung.slot() as usize].rung = index;
        }
        Self { rungs, starts }
    }

    pub fn range(&self, ladder: usize) -> Range<u32> {
        self.starts[ladder]..self.starts[ladder + 1]
    }

    pub fn get(&self, ladder: usize) -> &[Rung] {
        &self.rungs[self.starts[ladder] as usize..self.starts[ladder + 1] as usize]
    }

    /// Where each ladder ends while all of it is open, the idle one included.
    pub fn ends(&self) -> Vec<u32> {
        self.starts[1..].iter().copied().chain([u32::MAX]).collect()
    }

    /// The first rung of a ladder whose welfare is below this.
    pub fn first_below(&self, ladder: usize, welfare: i64) -> u32 {
        self.starts[ladder] + self.get(ladder).partition_point(|r| r.welfare() >= welfare) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits;

    #[test]
    fn the_largest_hour_fits_its_bits() {
        // At worst each model bid is a bid of its own, with two groups of two slots.
        const { assert!(4 * limits::MODEL_BIDS_IN_AN_HOUR < 1 << SLOT_BITS) };
        const { assert!(2 * 100 * limits::PRICE < 1 << (63 - SLOT_BITS)) };
    }
}
