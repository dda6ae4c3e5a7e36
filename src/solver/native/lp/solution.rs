//! What the search reads from a solved relaxation. Volumes are times the determinant.

use super::{Basic, BidState, Lp, RowState};
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::{Column, Gains, Model};

/// Criteria 1 to 4 of a relaxation, as fractions over `det`. More is better.
#[derive(Clone, Copy, Debug)]
pub struct Worth {
    pub scaled: [i128; 4],
    pub det: i64,
}

impl Worth {
    pub fn floor(&self) -> [i128; 4] {
        if self.det == 1 {
            self.scaled
        } else {
            self.scaled.map(|value| value.div_euclid(self.det.into()))
        }
    }

    /// Rounded down.
    pub fn welfare(&self) -> i128 {
        if self.det == 1 { self.scaled[0] } else { self.scaled[0].div_euclid(self.det.into()) }
    }

    /// By how much it is above a whole score, over `det`.
    pub fn lead(&self, score: &[i128; 4]) -> [i128; 4] {
        std::array::from_fn(|level| self.scaled[level] - score[level] * i128::from(self.det))
    }
}

/// The conversion of an `i128` is a slow library call, and nearly all values fit an `i64`.
pub fn approximate(value: i128) -> f64 {
    #[cold]
    fn wide(value: i128) -> f64 {
        value as f64
    }
    i64::try_from(value).map_or_else(|_| wide(value), |narrow| narrow as f64)
}

impl Lp {
    pub fn det(&self) -> i64 {
        self.inverse.det()
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    pub fn bid_state(&self, bid: u32) -> BidState {
        self.bid_states[bid as usize]
    }

    pub fn is_open(&self, column: Column) -> bool {
        self.is_open[column as usize]
    }

    pub fn row_state(&self, row: usize) -> RowState {
        self.row_states[row]
    }

    pub fn worth(&self, model: &Model) -> Worth {
        Worth {
            scaled: std::array::from_fn(|level| self.scaled_gain(model, level)),
            det: self.det(),
        }
    }

    pub(super) fn scaled_gain(&self, model: &Model, level: usize) -> i128 {
        let gain = |column: Column| model.gains[column as usize][level];
        let moved = self.basic_columns().map(|(place, group, column)| {
            self.inverse.value(place)
                * i128::from(gain(column) - gain(self.groups[group as usize].key))
        });
        self.key_gains[level] * i128::from(self.det()) + moved.sum::<i128>()
    }

    /// The place, group and column of each column in the working basis.
    fn basic_columns(&self) -> impl Iterator<Item = (usize, u32, Column)> {
        self.basis.iter().enumerate().filter_map(|(place, &basic)| match basic {
            Basic::Row(_) => None,
            Basic::Column { group, column } => Some((place, group, column)),
        })
    }

    /// Lists the model bids with volume. One may come twice, if its bid has two groups.
    pub fn accepted(&self, model: &Model, accepted: &mut Vec<(Column, i128)>) {
        let det = i128::from(self.det());
        accepted.clear();
        for (group, index) in
            self.groups.iter().zip(0..).filter(|(group, _)| group.key != model.idle)
        {
            let taken = if group.basics == 0 { 0 } else { self.taken_from_key(index) };
            accepted.push((group.key, det * i128::from(group.volume) - taken));
        }
        accepted.extend(
            self.basic_columns().map(|(place, _, column)| (column, self.inverse.value(place))),
        );
        accepted.retain(|&(column, volume)| column != model.idle && volume != 0);
    }

    /// The free bids that are accepted in part: the total, and a row of the inverse whose product
    /// with a move is how much the move takes from that total.
    pub fn partial_bids(&self, model: &Model) -> Vec<(u32, i128)> {
        let mut partial = Vec::new();
        for (place, index, column) in self.basic_columns() {
            let group = &self.groups[index as usize];
            let total = if column == model.idle {
                i128::from(self.det()) * i128::from(group.volume) - self.inverse.value(place)
            } else if group.key == model.idle {
                self.taken_from_key(index)
            } else {
                continue;
            };
            if total > 0
                && self.bid_state(group.bid) == BidState::Free
                && !partial.contains(&(group.bid, total))
            {
                partial.push((group.bid, total));
            }
        }
        partial
    }

    /// Weights on the rows such that a step moved in another bid takes the weighted difference of
    /// its two columns from this partly accepted bid's total.
    pub fn total_weights(&self, model: &Model, bid: u32) -> Vec<i64> {
        let mut weights = vec![0; self.basis.len()];
        let is_key_idle = self.groups[bid as usize].key == model.idle;
        for (place, _, column) in self.basic_columns().filter(|&(_, group, _)| group == bid) {
            let sign = if column == model.idle { -1 } else { i64::from(is_key_idle) };
            weights
                .iter_mut()
                .zip(self.inverse.row(place))
                .for_each(|(weight, entry)| *weight += sign * entry);
        }
        weights
    }

    /// The rows of the inverse whose basic value is off the step.
    pub fn fractional_rows(&self) -> impl Iterator<Item = &[i64]> {
        let is_fractional =
            |&place: &usize| self.inverse.value(place) % i128::from(self.det()) != 0;
        (0..self.basis.len()).filter(is_fractional).map(|place| self.inverse.row(place))
    }

    /// The key of a bid, and whether it is the key of the minimum with the rest of the bid idle.
    pub fn key_of(&self, model: &Model, bid: u32) -> (Column, bool) {
        let group = &self.groups[bid as usize];
        if group.key == model.idle && group.minimum_group != 0 {
            return (self.groups[group.minimum_group as usize].key, true);
        }
        (group.key, false)
    }

    /// For a free bid that is wholly in or wholly out: its best column, whether it is in, and
    /// what each step of the change to the other state loses at least.
    pub fn switch(&self, model: &Model, bid: u32) -> Option<(Column, bool, Gains)> {
        let group = &self.groups[bid as usize];
        if group.basics > 0 || self.bid_state(bid) != BidState::Free {
            return None;
        }
        if group.key != model.idle {
            return Some((group.key, true, self.loss(model, group.key, model.idle)));
        }
        let losses = self.slots[group.slots()]
            .iter()
            .map(|slot| (self.loss(model, group.key, slot.column), slot.column));
        losses.min().map(|(loss, column)| (column, false, loss))
    }
}
