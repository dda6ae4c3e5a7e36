//! The long-step ratio test. As the duals move along the ray, whole bids change their key, until
//! the excess is used up and one column enters the basis.

use super::order::Ties;
use super::{Lp, RowState, Scratch};
use crate::solver::native::budget::Stop;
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

impl Lp {
    /// `None` where nothing can use up the excess, so that the node is infeasible.
    pub(super) fn ratio_test(
        &mut self,
        model: &Model,
        excess: i128,
        scratch: &mut Scratch,
    ) -> Result<Option<Breakpoint>, Stop> {
        let entering = self.pass_breakpoints(model, excess, scratch);
        // Past its reach the scan saw nothing, so an answer from there could not be trusted.
        let det = self.inverse.det();
        if scratch.scan.reaches(entering.as_ref(), det) { Ok(entering) } else { Err(Stop) }
    }

    fn pass_breakpoints(
        &mut self,
        model: &Model,
        mut excess: i128,
        scratch: &mut Scratch,
    ) -> Option<Breakpoint> {
        let Scratch { ray, slopes, scan, heap, ties, .. } = scratch;
        ties.forget();
        heap.clear();
        let row = ray
            .iter()
            .filter_map(|&(row, entry)| self.row_breakpoint(row as usize, entry))
            .min_by(|a, b| self.order(a, b, ties));
        heap.extend(row);
        for group in scan.groups_within_reach(self, model, slopes, excess, row.as_ref()) {
            heap.extend(self.first_breakpoint(model, group as usize, slopes, ties));
        }
        (0..heap.len() / 2).rev().for_each(|index| self.sift_down(heap, index, ties));
        loop {
            let next = *heap.first()?;
            let Entering::Slot(slot) = next.what else { return Some(next) };
            let group = self.slots[slot].group as usize;
            excess -= i128::from(self.groups[group].volume) * i128::from(next.rate);
            if excess <= 0 || self.groups[group].basics > 0 {
                return Some(next);
            }
            self.flip(model, group, slot);
            match self.first_breakpoint(model, group, slopes, ties) {
                Some(further) => heap[0] = further,
                None => drop(heap.swap_remove(0)),
            }
            self.sift_down(heap, 0, ties);
        }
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

    fn first_breakpoint(
        &self,
        model: &Model,
        group: usize,
        slopes: &[i64],
        ties: &mut Ties,
    ) -> Option<Breakpoint> {
        let group = &self.groups[group];
        let (key_price, key_welfare) =
            (self.prices[self.matrix.kind(group.key)][0], model.gains[group.key as usize][0]);
        let mut first: Option<Breakpoint> = None;
        for slot in group.slots() {
            let entry = &self.moves[slot];
            let rate = slopes[entry.to_kind as usize] - slopes[entry.from_kind as usize];
            if rate <= 0 {
                continue;
            }
            // Welfare alone rules out most columns.
            let welfare = model.gains[self.slots[slot].column as usize][0] - key_welfare;
            let loss =
                self.prices[entry.to_kind as usize][0] - key_price - self.inverse.det() * welfare;
            if first.is_some_and(|first| first.rate == rate && first.loss[0] < loss) {
                continue;
            }
            let next = self.breakpoint(model, group.key, slot, rate);
            if first.is_none_or(|first| self.order(&next, &first, ties).is_lt()) {
                first = Some(next);
            }
        }
        first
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

    /// The order needs the basis, so the standard heap cannot hold breakpoints.
    fn sift_down(&self, heap: &mut [Breakpoint], mut index: usize, ties: &mut Ties) {
        while 2 * index + 1 < heap.len() {
            let mut child = 2 * index + 1;
            if child + 1 < heap.len() && self.order(&heap[child + 1], &heap[child], ties).is_lt() {
                child += 1;
            }
            if self.order(&heap[index], &heap[child], ties).is_le() {
                return;
            }
            heap.swap(index, child);
            index = child;
        }
    }
}
