//! The long-step ratio test. As the duals move along the ray, whole bids change their key, until
//! the excess is used up and one column enters the basis.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Basic, Lp, RowState, Scratch};
use crate::solver::native::model::{Column, Gains, Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entering {
    Row(usize),
    Slot(usize),
}

/// Something that stops losing once the duals have moved by `loss / rate`.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint {
    pub what: Entering,
    pub loss: Gains,
    pub rate: i64,
}

#[derive(Default)]
pub struct RatioScratch {
    /// By kind: the welfare price and the slope.
    kinds: Vec<[f64; 2]>,
    /// Groups that the scan met, with a step at or before their breakpoint.
    met: Vec<(f64, u32)>,
    /// The nearest of them, farthest on top: a step at or past the breakpoint, as bits, and the
    /// excess that it uses up.
    nearest: BinaryHeap<(u64, i128)>,
    heap: Vec<Breakpoint>,
}

/// Far above the rounding error of the few operations in the scan.
const MARGIN: f64 = 1e-13;
const ENDLESS: f64 = 1e200;

impl Lp {
    /// `None` where nothing can use up the excess, so that the node is infeasible.
    pub(super) fn ratio_test(
        &mut self,
        model: &Model,
        mut excess: i128,
        scratch: &mut Scratch,
    ) -> Option<Breakpoint> {
        let Scratch { ray, slopes, ratio, .. } = scratch;
        ratio.heap.clear();
        let row = (0..ray.len())
            .filter_map(|row| self.row_breakpoint(row, ray[row]))
            .min_by(|a, b| self.order(a, b));
        let det = self.inverse.det() as f64;
        let reach =
            row.map_or(ENDLESS, |row| row.loss[0] as f64 / row.rate as f64 / det * (1.0 + MARGIN));
        let reach = self.scan(model, slopes, excess, reach, ratio);

        let heap = &mut ratio.heap;
        heap.extend(row);
        let mut last = u32::MAX;
        for &(_, group) in ratio.met.iter().filter(|&&(step, _)| step <= reach) {
            if std::mem::replace(&mut last, group) != group {
                heap.extend(self.first_breakpoint(model, group as usize, slopes));
            }
        }
        (0..heap.len() / 2).rev().for_each(|index| self.sift_down(heap, index));
        loop {
            let next = *heap.first()?;
            let Entering::Slot(slot) = next.what else { return Some(next) };
            let group = self.slots[slot].group as usize;
            excess -= i128::from(self.groups[group].volume) * i128::from(next.rate);
            if excess <= 0 || self.groups[group].basics > 0 {
                return Some(next);
            }
            self.flip(model, group, slot);
            match self.first_breakpoint(model, group, slopes) {
                Some(further) => heap[0] = further,
                None => drop(heap.swap_remove(0)),
            }
            self.sift_down(heap, 0);
        }
    }

    /// Finds, in floats and with a margin, a step by which the test must end, and every group
    /// that may have a breakpoint before it.
    fn scan(
        &self,
        model: &Model,
        slopes: &[i64],
        excess: i128,
        mut reach: f64,
        scratch: &mut RatioScratch,
    ) -> f64 {
        let RatioScratch { kinds, met, nearest, .. } = scratch;
        let unscale = 1.0 / self.inverse.det() as f64;
        let mut largest = 0;
        kinds.clear();
        kinds.extend(self.prices.iter().zip(slopes).map(|(price, &slope)| {
            largest |= price[0].unsigned_abs();
            [price[0] as f64 * unscale, slope as f64]
        }));
        let margin = MARGIN * (largest as f64 * unscale + model.largest_price as f64 + 1.0);
        met.clear();
        nearest.clear();
        let (mut used, mut last) = (0, u32::MAX);
        for (entry, slot) in self.moves.iter().zip(&self.slots) {
            let (to, from) = (kinds[entry.to_kind as usize], kinds[entry.from_kind as usize]);
            let (loss, rate) = (to[0] - from[0] - entry.welfare, to[1] - from[1]);
            if loss > reach * rate + margin || rate <= 0.0 {
                continue;
            }
            met.push(((loss - margin) / rate, slot.group));
            let step = (loss.max(0.0) + margin) / rate;
            let group = &self.groups[slot.group as usize];
            let uses = i128::from(group.volume) * i128::from(rate as i64);
            if group.basics > 0 || uses >= excess {
                reach = reach.min(step);
            } else if std::mem::replace(&mut last, slot.group) != slot.group {
                nearest.push((step.to_bits(), uses));
                used += uses;
                while let Some(&(farthest, uses)) = nearest.peek().filter(|_| used >= excess) {
                    reach = reach.min(f64::from_bits(farthest));
                    used -= uses;
                    nearest.pop();
                }
            }
        }
        reach
    }

    fn row_breakpoint(&self, row: usize, ray: i64) -> Option<Breakpoint> {
        let sign = match self.row_states[row] {
            RowState::Basic => return None,
            RowState::AtLeast => -1,
            RowState::AtGreatest => 1,
        };
        let can_move = sign * ray > 0 && self.ranges[row].least < self.ranges[row].greatest;
        can_move.then(|| Breakpoint {
            what: Entering::Row(row),
            loss: self.duals[row].map(|dual| sign * dual),
            rate: sign * ray,
        })
    }

    fn first_breakpoint(&self, model: &Model, group: usize, slopes: &[i64]) -> Option<Breakpoint> {
        let group = &self.groups[group];
        let breakpoints = group.slots().filter_map(|slot| {
            let entry = self.moves[slot];
            let rate = slopes[entry.to_kind as usize] - slopes[entry.from_kind as usize];
            (rate > 0).then(|| self.breakpoint(model, group.key, slot, rate))
        });
        breakpoints.min_by(|a, b| self.order(a, b))
    }

    pub(super) fn breakpoint(
        &self,
        model: &Model,
        key: Column,
        slot: usize,
        rate: i64,
    ) -> Breakpoint {
        Breakpoint {
            what: Entering::Slot(slot),
            loss: self.loss(model, key, self.slots[slot].column),
            rate,
        }
    }

    /// Which comes first under all five criteria.
    pub(super) fn order(&self, a: &Breakpoint, b: &Breakpoint) -> Ordering {
        for (&loss_a, &loss_b) in a.loss.iter().zip(&b.loss) {
            let order = (i128::from(loss_a) * i128::from(b.rate))
                .cmp(&(i128::from(loss_b) * i128::from(a.rate)));
            if order.is_ne() {
                return order;
            }
        }
        self.order_by_volumes(a, b)
    }

    /// Criterion 5: the one that does more for the first model bid on which they differ.
    #[cold]
    fn order_by_volumes(&self, a: &Breakpoint, b: &Breakpoint) -> Ordering {
        let mut changes: Vec<(Column, i128)> = Vec::with_capacity(16);
        let mut column = Vec::new();
        for (what, weight) in [(a.what, i128::from(b.rate)), (b.what, -i128::from(a.rate))] {
            let mut shift = |group: u32, column: Column, amount: i128| {
                changes.extend([(column, amount), (self.groups[group as usize].key, -amount)]);
            };
            let weight = match what {
                Entering::Row(row) if self.row_states[row] == RowState::AtGreatest => -weight,
                Entering::Row(_) => weight,
                Entering::Slot(slot) => {
                    shift(
                        self.slots[slot].group,
                        self.slots[slot].column,
                        weight * i128::from(self.inverse.det()),
                    );
                    weight
                }
            };
            self.represent(what, &mut column);
            for (&basic, &entry) in self.basis.iter().zip(&column).filter(|&(_, &entry)| entry != 0)
            {
                if let Basic::Column { group, column } = basic {
                    shift(group, column, -weight * i128::from(entry));
                }
            }
        }
        changes.retain(|&(column, _)| (column as usize) < self.is_open.len());
        changes.sort_unstable_by_key(|&(column, _)| column);
        let mut sums = changes
            .chunk_by(|a, b| a.0 == b.0)
            .map(|parts| parts.iter().map(|part| part.1).sum::<i128>());
        sums.find(|&sum| sum != 0).map_or(a.what.cmp(&b.what), |sum| 0.cmp(&sum))
    }

    /// The order needs the basis, so the standard heap cannot hold breakpoints.
    fn sift_down(&self, heap: &mut [Breakpoint], mut index: usize) {
        while 2 * index + 1 < heap.len() {
            let mut child = 2 * index + 1;
            if child + 1 < heap.len() && self.order(&heap[child + 1], &heap[child]).is_lt() {
                child += 1;
            }
            if self.order(&heap[index], &heap[child]).is_le() {
                return;
            }
            heap.swap(index, child);
            index = child;
        }
    }
}
