//! The dual simplex: pivots out what is beyond its range, until nothing is.

use super::Lp;
use super::basis::{Leaving, Variable};
use super::exact::Sparse;
use super::moves::Moves;
use super::order::Ties;
use super::ratio::{Breakpoint, Candidates};
use super::state::{RowState, State};
use crate::solver::certificate::Multipliers;
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::Model;

/// The work of an iteration for each row, beside one for each shape.
const WORK_FOR_A_ROW: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// The bound on welfare fell below the cut-off.
    CutOff,
    Infeasible,
}

/// What all the nodes of a search share.
pub struct Scratch {
    pub moves: Moves,
    /// The leaving place's row of the inverse, signed so that entering variables have a positive
    /// product with it.
    pub ray: Sparse,
    /// The ray along each kind.
    pub slopes: Vec<i32>,
    pub candidates: Candidates,
    pub ties: Ties,
    column: Vec<i32>,
    sparse: Sparse,
}

impl Scratch {
    pub fn new(root: &Matrix) -> Self {
        Self {
            moves: Moves::new(root),
            ray: Sparse::default(),
            slopes: Vec::new(),
            candidates: Candidates::default(),
            ties: Ties::default(),
            column: Vec::new(),
            sparse: Sparse::default(),
        }
    }
}

pub struct Simplex<'a> {
    pub model: &'a Model<'a>,
    pub state: &'a mut State,
    pub scratch: &'a mut Scratch,
}

impl Simplex<'_> {
    pub fn solve(&mut self, cut_off: i128, budget: &mut Budget) -> Result<Outcome, Stop> {
        self.state.check_range()?;
        loop {
            let Self { model, state, scratch } = self;
            if state.is_empty {
                return Ok(Outcome::Infeasible);
            }
            state.inverse.absorb();
            if cut_off > 0 && state.scaled_welfare() < cut_off * i128::from(state.det()) {
                return Ok(Outcome::CutOff);
            }
            let Some(Leaving { place, is_key, excess }) = state.choose_leaving(model) else {
                debug_assert!(state.is_dual_feasible(model));
                return Ok(Outcome::Optimal);
            };
            budget.spend(state.shapes.list().len() + WORK_FOR_A_ROW * state.basis.len())?;
            if is_key {
                state.swap_with_key(model, place);
                state.check_range()?;
            }
            let sign = excess.signum() as i32;
            let ray = scratch.ray.fill(state.inverse.row(place).map(|entry| sign * entry));
            state.matrix.combine(ray.iter().copied(), &mut scratch.slopes);
            let Some(entering) = self.ratio_test(excess.abs().into(), budget)? else {
                return Ok(Outcome::Infeasible);
            };
            let Scratch { ray, slopes, sparse, .. } = self.scratch;
            self.state.move_duals(&entering, (ray.entries(), slopes), sparse)?;
            self.exchange(place, excess > 0, &entering)?;
        }
    }

    #[inline(never)]
    fn exchange(
        &mut self,
        place: usize,
        was_above: bool,
        entering: &Breakpoint,
    ) -> Result<(), Stop> {
        let Self { model, state, scratch } = self;
        let (leaving, old_det) = (state.basis[place], state.det());
        state.represent(entering, &mut scratch.column);
        state.inverse.pivot(place, &mut scratch.column, scratch.ray.entries());
        state.check_range()?;
        state.reseat(model, place, entering.what, entering.key);
        if let Variable::Row(index) = entering.what {
            let row = &mut state.rows[index as usize];
            state.inverse.add_to_right_side(&[(index, -1)], row.resting_value());
            row.state = RowState::Basic;
        }
        if let Variable::Row(index) = leaving.holder {
            let row = &mut state.rows[index as usize];
            row.state = if was_above { RowState::AtGreatest } else { RowState::AtLeast };
            state.inverse.add_to_right_side(&[(index, 1)], row.resting_value());
        } else {
            state.note_moves(model, leaving.key);
            state.replace_closed_key(model, leaving.key, &mut scratch.ties);
        }
        if state.det() != old_det {
            state.set_ranges(model);
        }
        Ok(())
    }
}

impl State {
    /// The inverse times the column of a variable outside the basis.
    pub(super) fn represent(&self, point: &Breakpoint, column: &mut Vec<i32>) {
        self.inverse.clear(column);
        match point.what {
            Variable::Row(row) => self.inverse.add_product(&[(row, 1)], -1, column),
            Variable::Slot(slot) => {
                self.inverse.add_product(self.matrix.entries(slot), 1, column);
                self.inverse.add_product(self.matrix.entries(point.key), -1, column);
            }
        }
    }

    /// Whether nothing outside the basis would gain on criteria 1 to 4.
    fn is_dual_feasible(&self, model: &Model) -> bool {
        let is_best_key = |group| {
            let key = self.key(group);
            let mut open = group.slots().filter(|&slot| self.is_open(model.slot(slot)));
            open.all(|slot| self.loss(model, key, slot) >= [0; 4])
        };
        model.groups.iter().all(is_best_key)
            && self.rows.iter().all(|row| match row.state {
                _ if row.range.least == row.range.greatest => true,
                RowState::Basic => row.dual == [0; 4],
                RowState::AtLeast => row.dual <= [0; 4],
                RowState::AtGreatest => row.dual >= [0; 4],
            })
    }
}

impl Lp<'_> {
    /// The multipliers that prove the outcome of the last [`Lp::solve`].
    pub fn multipliers(&self, outcome: Outcome) -> Multipliers {
        let labels = &self.state.matrix.labels;
        match outcome {
            Outcome::Infeasible if self.state.is_empty => Multipliers::default(),
            Outcome::Infeasible => {
                let rows = self.scratch.ray.entries().iter();
                let rows = rows.map(|&(row, entry)| (labels[row as usize], -i64::from(entry)));
                Multipliers { scale: 0, rows: rows.collect() }
            }
            Outcome::Optimal | Outcome::CutOff => {
                let rows = labels.iter().zip(&self.state.rows);
                let rows = rows.map(|(&label, row)| (label, row.dual[0]));
                Multipliers {
                    scale: self.state.det(),
                    rows: rows.filter(|row| row.1 != 0).collect(),
                }
            }
        }
    }
}
