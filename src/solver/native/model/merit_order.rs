//! The merit order of each side of each market: its columns, best price first. Branching on a price
//! closes the tail of one merit order.

use std::ops::Range;

use super::column::Column;
use crate::solver::problem::{Problem, Side};

/// Enough to number the columns of any hour within the limits.
pub const COLUMN_BITS: u32 = 23;

/// A column and its welfare, packed into one number that sorts the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MeritEntry(i64);

impl MeritEntry {
    pub fn welfare(self) -> i64 {
        -(self.0 >> COLUMN_BITS)
    }

    pub fn column(self) -> u32 {
        self.0 as u32 & ((1 << COLUMN_BITS) - 1)
    }
}

/// The merit orders, end to end from index 1. Index 0 stands for every slack.
pub struct MeritOrders {
    pub entries: Vec<MeritEntry>,
    starts: Vec<u32>,
}

impl MeritOrders {
    pub fn of(market: usize, side: Side) -> usize {
        2 * market + side as usize
    }

    /// The merit order that slacks name as theirs. It is empty, and so never closed.
    pub fn slack(problem: &Problem) -> u32 {
        2 * problem.limits.len() as u32
    }

    /// Also sets each column's `merit_index`.
    pub fn new(problem: &Problem, columns: &mut [Column]) -> Self {
        let slack = Self::slack(problem) as usize;
        let mut starts = vec![0; slack + 1];
        columns.iter().for_each(|column| starts[column.order as usize] += 1);
        let mut count = 1;
        for start in &mut starts {
            (*start, count) = (count, count + *start);
        }
        let (mut next, mut entries) = (starts.clone(), vec![MeritEntry(0); count as usize]);
        for (column, index) in columns.iter().zip(0..) {
            let next = &mut next[column.order as usize];
            entries[*next as usize] = MeritEntry((-column.welfare << COLUMN_BITS) | index);
            *next += 1;
        }
        entries.truncate(starts[slack] as usize);
        for &[start, end] in starts.array_windows() {
            entries[start as usize..end as usize].sort_unstable();
        }
        for (entry, index) in entries.iter().zip(0..).skip(1) {
            columns[entry.column() as usize].merit_index = index;
        }
        Self { entries, starts }
    }

    pub fn range(&self, order: usize) -> Range<u32> {
        self.starts[order]..self.starts[order + 1]
    }

    pub fn get(&self, order: usize) -> &[MeritEntry] {
        &self.entries[self.starts[order] as usize..self.starts[order + 1] as usize]
    }

    /// Where each merit order ends while nothing is closed, that of the slacks included.
    pub fn ends(&self) -> Vec<u32> {
        self.starts[1..].iter().copied().chain([u32::MAX]).collect()
    }

    /// The index of a merit order's first entry whose welfare is below this.
    pub fn first_below(&self, order: usize, welfare: i64) -> u32 {
        self.starts[order] + self.get(order).partition_point(|r| r.welfare() >= welfare) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits;

    #[test]
    fn the_largest_hour_fits_its_bits() {
        // At worst each model bid is a bid of its own, with two GUB rows of two columns.
        const { assert!(4 * limits::MODEL_BIDS_IN_AN_HOUR < 1 << COLUMN_BITS) };
        const { assert!(2 * 100 * limits::PRICE < 1 << (63 - COLUMN_BITS)) };
    }
}
