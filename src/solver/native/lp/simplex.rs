//! The dual simplex: pivots out variables that violate their bounds, until none does.

use super::basis::Leaving;
use super::exact::Sparse;
use super::key_changes::KeyChanges;
use super::lexicographic::{Breakpoint, TieCache};
use super::ratio_test::Candidates;
use super::state::{RowStatus, State, Variable};
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::Model;

/// The work of an iteration for each row, besides one unit for each pattern pair.
const WORK_FOR_A_ROW: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// The bound on welfare fell below the cut-off.
    CutOff,
    Infeasible,
}

/// Buffers and caches that all the nodes of a search share.
pub struct Scratch {
    pub changes: KeyChanges,
    /// The direction of the dual step: the leaving position's row of the inverse, signed so that
    /// the variables that may enter have a positive product with it.
    pub ray: Sparse,
    /// By pattern: its product with the ray.
    pub pivot_row: Vec<i32>,
    pub candidates: Candidates,
    pub ties: TieCache,
    entering_column: Vec<i32>,
    sparse: Sparse,
}

impl Scratch {
    pub fn new(root: &Matrix) -> Self {
        Self {
            changes: KeyChanges::new(root),
            ray: Sparse::default(),
            pivot_row: Vec::new(),
            candidates: Candidates::default(),
            ties: TieCache::default(),
            entering_column: Vec::new(),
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
        self.state.check_overflow()?;
        loop {
            let Self { model, state, scratch } = self;
            if state.is_empty {
                return Ok(Outcome::Infeasible);
            }
            state.inverse.update_values();
            if cut_off > 0 && state.scaled_welfare() < cut_off * i128::from(state.det()) {
                return Ok(Outcome::CutOff);
            }
            let Some(Leaving { position, is_key, violation }) = state.choose_leaving(model) else {
                debug_assert!(state.is_dual_feasible(model));
                return Ok(Outcome::Optimal);
            };
            budget.spend(state.pairs.list().len() + WORK_FOR_A_ROW * state.basis.len())?;
            if is_key {
                state.swap_with_key(model, position);
                state.check_overflow()?;
            }
            let sign = violation.signum() as i32;
            let ray = scratch.ray.fill(state.inverse.row(position).map(|entry| sign * entry));
            state.matrix.combine(ray.iter().copied(), &mut scratch.pivot_row);
            let Some(entering) = self.ratio_test(violation.abs().into(), budget)? else {
                return Ok(Outcome::Infeasible);
            };
            let Scratch { ray, pivot_row, sparse, .. } = self.scratch;
            self.state.update_duals(&entering, (ray.entries(), pivot_row), sparse)?;
            self.pivot(position, violation > 0, &entering)?;
        }
    }

    #[inline(never)]
    fn pivot(&mut self, position: usize, above: bool, entering: &Breakpoint) -> Result<(), Stop> {
        let Self { model, state, scratch } = self;
        let (leaving, old_det) = (state.basis[position], state.det());
        state.ftran(entering, &mut scratch.entering_column);
        state.inverse.pivot(position, &mut scratch.entering_column, scratch.ray.entries());
        state.check_overflow()?;
        state.replace_basic(model, position, entering.variable, entering.key);
        if let Variable::Row(index) = entering.variable {
            let row = &mut state.rows[index as usize];
            state.inverse.add_to_rhs(&[(index, -1)], row.active_bound());
            row.status = RowStatus::Basic;
        }
        if let Variable::Row(index) = leaving.variable {
            let row = &mut state.rows[index as usize];
            row.status = if above { RowStatus::AtUpper } else { RowStatus::AtLower };
            state.inverse.add_to_rhs(&[(index, 1)], row.active_bound());
        } else {
            state.raise_pair_bounds(model, leaving.key);
            state.replace_closed_key(model, leaving.key, &mut scratch.ties);
        }
        if state.det() != old_det {
            state.set_all_bounds(model);
        }
        Ok(())
    }
}

impl State {
    /// The inverse times the column of a nonbasic variable.
    pub(super) fn ftran(&self, point: &Breakpoint, entering_column: &mut Vec<i32>) {
        self.inverse.clear(entering_column);
        match point.variable {
            Variable::Row(row) => self.inverse.add_product(&[(row, 1)], -1, entering_column),
            Variable::Column(column) => {
                self.inverse.add_product(self.matrix.entries(column), 1, entering_column);
                self.inverse.add_product(self.matrix.entries(point.key), -1, entering_column);
            }
        }
    }

    /// Whether no nonbasic variable would improve criteria 1 to 4.
    fn is_dual_feasible(&self, model: &Model) -> bool {
        let is_best_key = |gub| {
            let key = self.key(gub);
            let mut open = gub.columns().filter(|&column| self.is_open(model.column(column)));
            open.all(|column| self.reduced_cost(model, key, column) >= [0; 4])
        };
        model.gubs.iter().all(is_best_key)
            && self.rows.iter().all(|row| match row.status {
                _ if row.bounds.lower == row.bounds.upper => true,
                RowStatus::Basic => row.dual == [0; 4],
                RowStatus::AtLower => row.dual <= [0; 4],
                RowStatus::AtUpper => row.dual >= [0; 4],
            })
    }
}
