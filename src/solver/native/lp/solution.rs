//! What the search reads from a solved relaxation. Volumes are times the determinant.

use super::{Basic, BidState, Lp, RowState};
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::{Column, Gains, Model, Offer};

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
        Worth { scaled: self.scaled_gains(model), det: self.det() }
    }

    pub(super) fn scaled_welfare(&self, model: &Model) -> i128 {
        self.scaled_gains::<1>(model)[0]
    }

    fn scaled_gains<const LEVELS: usize>(&self, model: &Model) -> [i128; LEVELS] {
        let mut sums = std::array::from_fn(|level| self.key_gains[level] * i128::from(self.det()));
        for (&basic, &value) in self.basis.iter().zip(self.inverse.values()) {
            if let Basic::Column { group, column } = basic {
                let (gains, key_gains) = (
                    &model.gains[column as usize],
                    &model.gains[self.groups[group as usize].key as usize],
                );
                for level in 0..LEVELS {
                    sums[level] += i128::from(value) * i128::from(gains[level] - key_gains[level]);
                }
            }
        }
        sums
    }

    /// The place, group and column of each column in the working basis.
    fn basic_columns(&self) -> impl Iterator<Item = (usize, u32, Column)> {
        self.basis.iter().enumerate().filter_map(|(place, &basic)| match basic {
            Basic::Row(_) => None,
            Basic::Column { group, column } => Some((place, group, column)),
        })
    }

    /// Lists the model bids with volume. One may come twice, if its bid has two groups.
    pub fn accepted(&self, model: &Model, accepted: &mut Vec<(Column, i64)>) {
        accepted.clear();
        accepted.extend(self.groups.iter().map(|group| (group.key, self.det() * group.volume)));
        for (place, group, column) in self.basic_columns() {
            let volume = self.inverse.values()[place];
            accepted[group as usize].1 -= volume;
            accepted.push((column, volume));
        }
        // Half the bids are out, at random, so this is done with no branch.
        let mut count = 0;
        for index in 0..accepted.len() {
            let entry = accepted[index];
            accepted[count] = entry;
            count += usize::from((entry.0 != model.idle) & (entry.1 != 0));
        }
        accepted.truncate(count);
    }

    /// What each step of an accepted model bid loses if a market's price closes it, times the
    /// determinant. Such a price closes the bid's worse offers in that market too.
    pub fn regret(&self, model: &Model, column: Column) -> i64 {
        let group = &self.groups[model.bid_of(column) as usize];
        if group.basics > 0 || group.minimum_group != 0 {
            return 0;
        }
        let own = model.offers[column as usize];
        let closes_too = |other: &Offer| {
            other.market == own.market && own.side.sign() * (own.price - other.price) >= 0
        };
        let others = self.slots[group.slots()]
            .iter()
            .filter(|slot| !model.offers.get(slot.column as usize).is_some_and(closes_too));
        others.map(|slot| self.loss(model, group.key, slot.column)[0]).min().unwrap_or(0)
    }

    /// The free bids that are accepted in part, with their totals.
    pub fn partial_bids(&self, model: &Model) -> Vec<(u32, i64)> {
        let mut partial = Vec::new();
        for (place, index, column) in self.basic_columns() {
            let group = &self.groups[index as usize];
            let total = if column == model.idle {
                self.det() * group.volume - self.inverse.values()[place]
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
    pub fn fractional_rows(&self) -> impl Iterator<Item = Vec<i64>> {
        let is_fractional = |&place: &usize| self.inverse.values()[place] % self.det() != 0;
        (0..self.basis.len()).filter(is_fractional).map(|place| self.inverse.row(place).collect())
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
