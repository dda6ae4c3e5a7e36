//! Applies a branch to a relaxation. The basis stays dual feasible, so solving goes on from it.

use std::rc::Rc;

use super::inverse::nonzeros;
use super::order::Ties;
use super::{Basic, BidState, Lp, RowState};
use crate::market::Side;
use crate::solver::native::budget::Stop;
use crate::solver::native::matrix::{Matrix, Range};
use crate::solver::native::model::{Column, Model};

/// One side of a branch.
#[derive(Clone)]
pub enum Decision {
    /// No sell above the price trades in the market, or no buy at or below it.
    Price { market: usize, price: i64, closes: Side },
    /// Free bids, each turned on or off.
    Bids(Rc<[(u32, bool)]>),
    /// A new row. `origins` are those of `Matrix::extended`.
    Sum { matrix: Rc<Matrix>, origins: Rc<[(u32, i32)]>, range: Range },
}

impl Decision {
    /// What it holds beyond its own size.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Price { .. } => 0,
            Self::Bids(bids) => size_of_val(&bids[..]),
            Self::Sum { matrix, origins, .. } => matrix.bytes() + size_of_val(&origins[..]),
        }
    }
}

impl Lp {
    pub fn apply(&mut self, model: &Model, decision: &Decision) -> Result<(), Stop> {
        match *decision {
            Decision::Price { market, price, closes } => {
                let is_beyond = |column: Column| {
                    (model.offers[column as usize].price > price) == (closes == Side::Sell)
                };
                for &column in &model.markets[market][closes as usize] {
                    if is_beyond(column) && self.is_open[column as usize] {
                        self.is_open[column as usize] = false;
                        self.drop_closed(model, model.bid_of(column));
                    }
                }
            }
            Decision::Bids(ref bids) => {
                for &(bid, is_on) in bids.iter() {
                    if is_on { self.turn_on(model, bid) } else { self.turn_off(model, bid) }
                }
            }
            Decision::Sum { ref matrix, ref origins, range } => {
                self.add_row(model, matrix, origins, range)?
            }
        }
        Ok(())
    }

    fn turn_off(&mut self, model: &Model, bid: u32) {
        self.bid_states[bid as usize] = BidState::Off;
        self.is_open[model.bid(bid).model_bids.clone()].fill(false);
        self.drop_closed(model, bid);
    }

    fn turn_on(&mut self, model: &Model, bid: u32) {
        self.bid_states[bid as usize] = BidState::On;
        let mut bound = bid as usize;
        if !model.is_indivisible(bid) {
            let (minimum, key) = (model.bid(bid).minimum, self.groups[bound].key);
            self.groups[bound].volume -= minimum;
            self.load_key(key, -minimum);
            for (sum, gain) in self.key_gains.iter_mut().zip(model.gains[key as usize]) {
                *sum -= i128::from(minimum) * i128::from(gain);
            }
            bound = self.add_group(model, bid, minimum);
            self.refresh_moves(model, bound);
            self.groups[bid as usize].minimum_group = bound as u32;
        }
        self.groups[bound].may_idle = false;
        self.drop_closed(model, bid);
    }

    fn drop_closed(&mut self, model: &Model, bid: u32) {
        let second = Some(self.groups[bid as usize].minimum_group).filter(|&group| group != 0);
        for group in [bid].into_iter().chain(second).map(|group| group as usize) {
            for slot in self.groups[group].slots().rev() {
                if !self.may_use(&self.groups[group], self.slots[slot].column) {
                    self.remove_slot(group, slot);
                }
            }
            self.replace_closed_key(model, group);
        }
    }

    /// A closed key with nothing of its group in the working basis gives way to the next best.
    pub(super) fn replace_closed_key(&mut self, model: &Model, index: usize) {
        let group = self.groups[index];
        if group.basics > 0 || self.may_use(&group, group.key) {
            return;
        }
        let mut ties = Ties::default();
        let choices = group.slots().map(|slot| (slot, self.breakpoint(model, group.key, slot, 1)));
        match choices.min_by(|a, b| self.order(&a.1, &b.1, &mut ties)) {
            Some((slot, _)) => {
                self.flip(model, index, slot);
                self.remove_slot(index, slot);
            }
            None => self.is_empty = true,
        }
    }

    fn add_row(
        &mut self,
        model: &Model,
        matrix: &Rc<Matrix>,
        origins: &[(u32, i32)],
        range: Range,
    ) -> Result<(), Stop> {
        self.inverse.check_range(self.load)?;
        self.inverse.absorb(&mut self.pending);
        let entry = |column: Column| i64::from(origins[matrix.kind(column)].1);
        let in_basics = self.basis.iter().map(|&basic| match basic {
            Basic::Row(_) => 0,
            Basic::Column { group, column } => {
                entry(column) - entry(self.groups[group as usize].key)
            }
        });
        let from_keys = self.groups.iter().map(|group| group.volume * entry(group.key)).sum();
        let mut sparse = Vec::new();
        nonzeros(in_basics, &mut sparse);
        self.inverse.add_row(&sparse, from_keys);
        self.basis.push(Basic::Row(self.ranges.len()));
        self.ranges.push(range);
        self.row_states.push(RowState::Basic);
        self.pending.push(0);
        self.duals.push([0; 4]);
        self.prices = origins.iter().map(|&(old, _)| self.prices[old as usize]).collect();
        self.matrix = matrix.clone();
        self.load = matrix.load(model, &self.ranges);
        (0..self.groups.len()).for_each(|group| self.refresh_moves(model, group));
        self.inverse.check_range(self.load)
    }
}
