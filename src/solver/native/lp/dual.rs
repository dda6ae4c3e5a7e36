//! The dual simplex: picks what is out of its range, and pivots it out.

use super::inverse::Divisor;
use super::ratio::{Breakpoint, Entering, RatioScratch};
use super::{Basic, Lp, RowState, Slot};
use crate::certificate::Multipliers;
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::model::{Gains, Model};

/// Keeps every loss within an `i64`.
const LARGEST_PRICE: u128 = 1 << 59;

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
    pub(super) ray: Vec<i64>,
    /// The ray along each kind.
    pub(super) slopes: Vec<i64>,
    pub(super) ratio: RatioScratch,
    column: Vec<i64>,
    pivot_row: Vec<i64>,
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
            let sign = excess.signum() as i64;
            scratch.ray.clear();
            scratch.ray.extend(self.inverse.row(place).iter().map(|entry| sign * entry));
            self.matrix.combine(&scratch.ray, &mut scratch.slopes);
            let Some(entering) = self.ratio_test(model, excess.abs(), scratch) else {
                return Ok(Outcome::Infeasible);
            };
            self.move_duals(&entering, scratch)?;
            self.exchange(model, place, excess > 0, entering.what, scratch)?;
        }
    }

    /// The multipliers that prove the outcome of the last [`Lp::solve`].
    pub fn multipliers(&self, outcome: Outcome, scratch: &Scratch) -> Multipliers {
        let labelled = |values: &mut dyn Iterator<Item = i64>| {
            self.matrix
                .labels
                .iter()
                .copied()
                .zip(values)
                .filter(|&(_, value)| value != 0)
                .collect()
        };
        match outcome {
            Outcome::Infeasible if self.is_empty => Multipliers::default(),
            Outcome::Infeasible => Multipliers {
                scale: 0,
                rows: labelled(&mut scratch.ray.iter().map(|entry| -entry)),
            },
            _ => Multipliers {
                scale: self.inverse.det(),
                rows: labelled(&mut self.duals.iter().map(|dual| dual[0])),
            },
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
    fn move_duals(&mut self, entering: &Breakpoint, scratch: &Scratch) -> Result<(), Stop> {
        let (old_det, det) = (self.inverse.det(), entering.rate);
        let divisor = Divisor::new(old_det);
        let mut largest = 0;
        let mut shift = |prices: &mut [Gains], slopes: &[i64]| {
            for (price, &slope) in
                prices.iter_mut().zip(slopes).filter(|&(_, &slope)| slope != 0 || det != old_det)
            {
                for (price, &loss) in price.iter_mut().zip(&entering.loss) {
                    let moved =
                        i128::from(*price) * i128::from(det) - i128::from(loss) * i128::from(slope);
                    let moved = if old_det == 1 { moved } else { divisor.wide(moved) };
                    largest |= moved.unsigned_abs();
                    *price = moved as i64;
                }
            }
        };
        shift(&mut self.duals, &scratch.ray);
        shift(&mut self.prices, &scratch.slopes);
        if largest < LARGEST_PRICE { Ok(()) } else { Err(Stop) }
    }

    fn exchange(
        &mut self,
        model: &Model,
        place: usize,
        was_above: bool,
        entering: Entering,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        self.represent(entering, &mut scratch.column);
        self.inverse.pivot(place, &scratch.column, &mut scratch.pivot_row)?;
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

    /// The inverse times a column from outside the basis.
    pub(super) fn represent(&self, entering: Entering, column: &mut Vec<i64>) {
        column.clear();
        column.resize(self.basis.len(), 0);
        match entering {
            Entering::Row(row) => self.inverse.add_column(row, -1, column),
            Entering::Slot(slot) => {
                let slot = self.slots[slot];
                for (source, sign) in [(slot.column, 1), (self.groups[slot.group as usize].key, -1)]
                {
                    for &(row, coefficient) in self.matrix.entries(source) {
                        self.inverse.add_column(
                            row as usize,
                            sign * i64::from(coefficient),
                            column,
                        );
                    }
                }
            }
        }
    }
}
