//! The dual simplex: picks what is out of its range, and pivots it out.

use super::inverse::{Divisor, nonzeros};
use super::order::Ties;
use super::ratio::{Breakpoint, Entering};
use super::scan::Scan;
use super::{Basic, Lp, RowState, Slot};
use crate::certificate::Multipliers;
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::model::{Gains, Model};

/// Keeps every loss within an `i64`.
const LARGEST_PRICE: u64 = 1 << 59;

/// The work of an iteration apart from its scan, for each row.
const WORK_FOR_A_ROW: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// The bound on welfare fell below the cut-off.
    CutOff,
    Infeasible,
}

/// Buffers that all the nodes of a search share.
#[derive(Default)]
pub struct Scratch {
    /// The leaving place's row of the inverse, signed so that entering columns have a positive
    /// product with it.
    pub(super) ray: Vec<(u32, i64)>,
    /// The ray along each kind.
    pub(super) slopes: Vec<i64>,
    pub(super) scan: Scan,
    pub(super) heap: Vec<Breakpoint>,
    pub(super) ties: Ties,
    column: Vec<i64>,
    sparse: Vec<(u32, i64)>,
}

struct Leaving {
    place: usize,
    /// Whether it is the key of the place's group that must leave.
    is_key: bool,
    /// How far it is above its range, or below it if negative; times the determinant.
    excess: i128,
}

impl Lp {
    pub fn solve(
        &mut self,
        model: &Model,
        cut_off: i128,
        scratch: &mut Scratch,
        budget: &mut Budget,
    ) -> Result<Outcome, Stop> {
        loop {
            if self.is_empty {
                return Ok(Outcome::Infeasible);
            }
            self.inverse.absorb(&mut self.pending);
            if self.scaled_gain(model, 0) < cut_off * i128::from(self.inverse.det()) {
                return Ok(Outcome::CutOff);
            }
            let Some(Leaving { place, is_key, excess }) = self.choose_leaving() else {
                return Ok(Outcome::Optimal);
            };
            budget.spend(self.moves.len() + WORK_FOR_A_ROW * self.basis.len())?;
            if is_key {
                self.swap_with_key(model, place)?;
            }
            nonzeros(self.inverse.row(place), excess.signum() as i64, &mut scratch.ray);
            self.matrix.combine(scratch.ray.iter().copied(), &mut scratch.slopes);
            let Some(entering) = self.ratio_test(model, excess.abs(), scratch) else {
                return Ok(Outcome::Infeasible);
            };
            self.move_duals(&entering, scratch)?;
            self.exchange(model, place, excess > 0, entering.what, scratch)?;
        }
    }

    /// The multipliers that prove the outcome of the last [`Lp::solve`].
    pub fn multipliers(&self, outcome: Outcome, scratch: &Scratch) -> Multipliers {
        let labels = &self.matrix.labels;
        match outcome {
            Outcome::Infeasible if self.is_empty => Multipliers::default(),
            Outcome::Infeasible => {
                let rows = scratch.ray.iter().map(|&(row, entry)| (labels[row as usize], -entry));
                Multipliers { scale: 0, rows: rows.collect() }
            }
            Outcome::Optimal | Outcome::CutOff => {
                let rows = labels.iter().zip(&self.duals).map(|(&label, dual)| (label, dual[0]));
                Multipliers {
                    scale: self.inverse.det(),
                    rows: rows.filter(|row| row.1 != 0).collect(),
                }
            }
        }
    }

    /// The steepest edge: the greatest excess for the length of its row of the inverse.
    fn choose_leaving(&self) -> Option<Leaving> {
        let det = i128::from(self.inverse.det());
        let mut best = (0.0, None);
        let mut offer = |place: usize, is_key: bool, excess: i128| {
            if excess != 0 {
                let length: i64 = self.inverse.row(place).iter().map(|entry| entry * entry).sum();
                let steepness = super::solution::approximate(excess).powi(2) / length as f64;
                if steepness > best.0 {
                    best = (steepness, Some(Leaving { place, is_key, excess }));
                }
            }
        };
        for (place, &basic) in self.basis.iter().enumerate() {
            let value = self.inverse.value(place);
            match basic {
                Basic::Row(row) => {
                    let range = self.ranges[row];
                    offer(
                        place,
                        false,
                        value
                            - value.clamp(
                                det * i128::from(range.least),
                                det * i128::from(range.greatest),
                            ),
                    );
                }
                Basic::Column { group: index, column } => {
                    let group = &self.groups[index as usize];
                    let excess = |column, value: i128| {
                        if self.may_use(group, column) { value.min(0) } else { value }
                    };
                    offer(place, false, excess(column, value));
                    let taken = if group.basics == 1 { value } else { self.taken_from_key(index) };
                    offer(place, true, excess(group.key, det * i128::from(group.volume) - taken));
                }
            }
        }
        best.1
    }

    pub(super) fn places_of(basis: &[Basic], group: u32) -> impl Iterator<Item = usize> {
        (0..basis.len()).filter(
            move |&place| matches!(basis[place], Basic::Column { group: g, .. } if g == group),
        )
    }

    pub(super) fn taken_from_key(&self, group: u32) -> i128 {
        Self::places_of(&self.basis, group).map(|place| self.inverse.value(place)).sum()
    }

    fn swap_with_key(&mut self, model: &Model, place: usize) -> Result<(), Stop> {
        if let Basic::Column { group, column } = self.basis[place] {
            let old = self.groups[group as usize];
            let others = Self::places_of(&self.basis, group).filter(|&other| other != place);
            self.inverse.swap_with_key(place, others, old.volume)?;
            self.basis[place] = Basic::Column { group, column: old.key };
            self.set_key(model, group as usize, column);
        }
        Ok(())
    }

    /// Moves the duals along the ray until the entering column loses nothing.
    fn move_duals(&mut self, entering: &Breakpoint, scratch: &mut Scratch) -> Result<(), Stop> {
        let (old_det, det) = (self.inverse.det(), entering.rate);
        let divisor = Divisor::new(old_det);
        let mut largest = 0;
        // Nearly always the step is a whole number over the same determinant, and products are small.
        let is_plain = |loss: &i64| loss.unsigned_abs() < 1 << 26 && (det == 1 || loss % det == 0);
        if det == old_det && entering.loss.iter().all(is_plain) {
            let step = entering.loss.map(|loss| divisor.narrow(loss));
            let mut shift = |price: &mut Gains, slope: i64| {
                *price = std::array::from_fn(|level| price[level] - step[level] * slope);
                largest |= price.iter().fold(0, |bits, price| bits | price.unsigned_abs());
            };
            scratch
                .ray
                .iter()
                .for_each(|&(row, entry)| shift(&mut self.duals[row as usize], entry));
            nonzeros(&scratch.slopes, 1, &mut scratch.sparse);
            scratch
                .sparse
                .iter()
                .for_each(|&(kind, slope)| shift(&mut self.prices[kind as usize], slope));
        } else {
            let mut ray = scratch.ray.iter().peekable();
            for (dual, row) in self.duals.iter_mut().zip(0..) {
                let entry = ray.next_if(|entry| entry.0 == row).map_or(0, |entry| entry.1);
                if entry != 0 || *dual != [0; 4] {
                    for (dual, loss) in dual.iter_mut().zip(entering.loss) {
                        let moved = divisor.wide(
                            i128::from(*dual) * i128::from(det)
                                - i128::from(loss) * i128::from(entry),
                        );
                        *dual = i64::try_from(moved).map_err(|_| Stop)?;
                        largest |= dual.unsigned_abs();
                    }
                }
            }
            self.price_kinds(&mut largest)?;
        }
        if largest < LARGEST_PRICE { Ok(()) } else { Err(Stop) }
    }

    fn price_kinds(&mut self, largest: &mut u64) -> Result<(), Stop> {
        // No kind's price can be more than this many times the largest dual.
        *largest = largest
            .checked_mul(self.matrix.largest_kind)
            .filter(|&bound| bound < LARGEST_PRICE)
            .ok_or(Stop)?;
        self.prices.fill([0; 4]);
        for (row, dual) in self.duals.iter().enumerate().filter(|&(_, dual)| *dual != [0; 4]) {
            for &(kind, coefficient) in self.matrix.by_row.get(row) {
                let price = &mut self.prices[kind as usize];
                *price = std::array::from_fn(|level| {
                    price[level] + dual[level] * i64::from(coefficient)
                });
            }
        }
        Ok(())
    }

    fn exchange(
        &mut self,
        model: &Model,
        place: usize,
        was_above: bool,
        entering: Entering,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        self.represent(entering, &mut scratch.sparse, &mut scratch.column);
        self.inverse.pivot(place, &scratch.column, &mut scratch.sparse)?;
        let incoming = match entering {
            Entering::Row(row) => {
                self.pending[row] -= self.resting_value(row);
                self.row_states[row] = RowState::Basic;
                Basic::Row(row)
            }
            Entering::Slot(slot) => {
                let Slot { column, group } = self.slots[slot];
                self.remove_slot(group as usize, slot);
                self.groups[group as usize].basics += 1;
                Basic::Column { group, column }
            }
        };
        match std::mem::replace(&mut self.basis[place], incoming) {
            Basic::Row(row) => {
                self.row_states[row] =
                    if was_above { RowState::AtGreatest } else { RowState::AtLeast };
                self.pending[row] += self.resting_value(row);
            }
            Basic::Column { group, column } => {
                let index = group as usize;
                self.groups[index].basics -= 1;
                if self.may_use(&self.groups[index], column) {
                    self.slots[self.groups[index].slots().end] = Slot { column, group };
                    self.groups[index].len += 1;
                    self.refresh_moves(model, index);
                }
                self.replace_closed_key(model, index);
            }
        }
        Ok(())
    }

    fn resting_value(&self, row: usize) -> i64 {
        if self.row_states[row] == RowState::AtGreatest {
            self.ranges[row].greatest
        } else {
            self.ranges[row].least
        }
    }

    /// The inverse times a column from outside the basis. `sparse` is a buffer.
    pub(super) fn represent(
        &self,
        entering: Entering,
        sparse: &mut Vec<(u32, i64)>,
        column: &mut Vec<i64>,
    ) {
        sparse.clear();
        match entering {
            Entering::Row(row) => sparse.push((row as u32, -1)),
            Entering::Slot(slot) => {
                let entries = |kind: u32| self.matrix.by_kind.get(kind as usize).iter();
                sparse.extend(
                    entries(self.moves[slot].to_kind).map(|&(row, entry)| (row, entry.into())),
                );
                for &(row, entry) in entries(self.moves[slot].from_kind) {
                    match sparse.iter().position(|&shared| shared == (row, entry.into())) {
                        Some(shared) => drop(sparse.swap_remove(shared)),
                        None => sparse.push((row, (-entry).into())),
                    }
                }
            }
        }
        self.inverse.multiply(sparse, column);
    }
}
