//! The dual simplex: picks what is out of its range, and pivots it out.

use super::inverse::{Divisor, nonzeros};
use super::order::Ties;
use super::ratio::{Breakpoint, Entering};
use super::scan::Scan;
use super::{Basic, Group, Lp, RowState, Slot};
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
    excess: i64,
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
            self.inverse.check_range(self.load)?;
            self.inverse.absorb(&mut self.pending);
            if cut_off > 0 && self.scaled_welfare(model) < cut_off * i128::from(self.inverse.det())
            {
                return Ok(Outcome::CutOff);
            }
            let Some(Leaving { place, is_key, excess }) = self.choose_leaving() else {
                debug_assert!(self.is_dual_feasible(model));
                return Ok(Outcome::Optimal);
            };
            budget.spend(self.moves.len() + WORK_FOR_A_ROW * self.basis.len())?;
            if is_key {
                self.swap_with_key(model, place);
                self.inverse.check_range(self.load)?;
            }
            nonzeros(
                self.inverse.row(place).map(|entry| excess.signum() * entry),
                &mut scratch.ray,
            );
            self.matrix.combine(scratch.ray.iter().copied(), &mut scratch.slopes);
            let Some(entering) = self.ratio_test(model, excess.abs().into(), scratch)? else {
                return Ok(Outcome::Infeasible);
            };
            self.move_duals(&entering, scratch)?;
            self.exchange(model, place, excess > 0, entering.what, scratch);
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

    /// Whether nothing outside the basis would gain on criteria 1 to 4.
    fn is_dual_feasible(&self, model: &Model) -> bool {
        let mut rows = self.row_states.iter().zip(&self.ranges).zip(&self.duals);
        let loses = |group: &Group, slot: usize| {
            self.loss(model, group.key, self.slots[slot].column) >= [0; 4]
        };
        self.groups.iter().all(|group| group.slots().all(|slot| loses(group, slot)))
            && rows.all(|((state, range), &dual)| match state {
                RowState::Basic => dual == [0; 4],
                _ if range.least == range.greatest => true,
                RowState::AtLeast => dual <= [0; 4],
                RowState::AtGreatest => dual >= [0; 4],
            })
    }

    /// The steepest edge: the greatest excess for the length of its row of the inverse.
    fn choose_leaving(&self) -> Option<Leaving> {
        let det = self.inverse.det();
        let (mut steepest, mut leaving) = (0.0, None);
        for (place, (&basic, &value)) in self.basis.iter().zip(self.inverse.values()).enumerate() {
            let (is_key, excess) = match basic {
                Basic::Row(row) => {
                    let [least, greatest] = [self.ranges[row].least, self.ranges[row].greatest]
                        .map(|end| end.saturating_mul(det));
                    (false, value - value.max(least).min(greatest))
                }
                Basic::Column { group: index, column } => {
                    let group = &self.groups[index as usize];
                    let excess = |column, value: i64| {
                        if self.may_use(group, column) { value.min(0) } else { value }
                    };
                    let taken = if group.basics == 1 { value } else { self.taken_from_key(index) };
                    let (own, keys) =
                        (excess(column, value), excess(group.key, det * group.volume - taken));
                    if own.abs() >= keys.abs() { (false, own) } else { (true, keys) }
                }
            };
            // No row is shorter than 1, so a small excess cannot win.
            let square = (excess as f64).powi(2);
            if square > steepest {
                let steepness =
                    square / self.inverse.row(place).map(|entry| entry * entry).sum::<i64>() as f64;
                if steepness > steepest {
                    (steepest, leaving) = (steepness, Some(Leaving { place, is_key, excess }));
                }
            }
        }
        leaving
    }

    pub(super) fn places_of(&self, group: u32) -> impl Iterator<Item = usize> {
        let is_member =
            move |basic: &Basic| matches!(*basic, Basic::Column { group: own, .. } if own == group);
        self.basis
            .iter()
            .enumerate()
            .filter(move |(_, basic)| is_member(basic))
            .map(|(place, _)| place)
    }

    pub(super) fn taken_from_key(&self, group: u32) -> i64 {
        self.places_of(group).map(|place| self.inverse.values()[place]).sum()
    }

    fn swap_with_key(&mut self, model: &Model, place: usize) {
        if let Basic::Column { group, column } = self.basis[place] {
            let old = self.groups[group as usize];
            self.inverse.swap_with_key(
                place,
                &self.places_of(group).collect::<Vec<_>>(),
                old.volume,
            );
            self.basis[place] = Basic::Column { group, column: old.key };
            self.set_key(model, group as usize, column);
        }
    }

    /// Moves the duals along the ray until the entering column loses nothing.
    fn move_duals(&mut self, entering: &Breakpoint, scratch: &mut Scratch) -> Result<(), Stop> {
        let (old_det, det) = (self.inverse.det(), entering.rate);
        let divisor = Divisor::new(old_det);
        let mut largest = 0;
        // Nearly always the step is a whole number over the same determinant, and products are small.
        let is_plain = |loss: &i64| loss.unsigned_abs() < 1 << 26 && (det == 1 || loss % det == 0);
        if det == old_det && entering.loss.iter().all(is_plain) {
            let step = entering.loss.map(|loss| divisor.divide(loss));
            let mut shift = |price: &mut Gains, slope: i64| {
                *price = std::array::from_fn(|level| price[level] - step[level] * slope);
                largest |= price.iter().fold(0, |bits, price| bits | price.unsigned_abs());
            };
            scratch
                .ray
                .iter()
                .for_each(|&(row, entry)| shift(&mut self.duals[row as usize], entry));
            nonzeros(scratch.slopes.iter().copied(), &mut scratch.sparse);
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
                        let moved = i128::from(*dual) * i128::from(det)
                            - i128::from(loss) * i128::from(entry);
                        if moved.abs() >= i128::from(old_det) * i128::from(LARGEST_PRICE) {
                            return Err(Stop);
                        }
                        *dual = divisor.divide_wide(moved);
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
    ) {
        self.represent(entering, &mut scratch.sparse, &mut scratch.column);
        self.inverse.pivot(
            place,
            &mut scratch.column,
            scratch.ray.iter().map(|entry| entry.0 as usize),
        );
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
