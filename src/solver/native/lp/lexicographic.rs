//! The lexicographic order of breakpoints under all five criteria, which makes the optimum unique.
//!
//! Columns of one bid's two GUB rows can still tie, so a last criterion orders the columns as
//! criterion 5 orders the model bids. No reduced cost is then 0, every pivot lowers the dual
//! objective, and so no basis can recur: the simplex cannot cycle.

use std::cmp::Ordering;
use std::ops::Range;

use super::state::{RowStatus, State, Variable};
use crate::solver::native::model::{Model, ModelBidIndex, Objective, SLACK};

/// A nonbasic variable whose reduced cost reaches 0 at a dual step of `reduced_cost / alpha`.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint {
    pub variable: Variable,
    /// For a column: the key that it would take volume from.
    pub key: u32,
    /// Its entry in the pivot row, less its key's.
    pub alpha: i32,
    pub reduced_cost: Objective,
    /// The scan that found it, which advances once the breakpoint is passed.
    pub scan: Option<u32>,
}

/// How an entering variable changes the basic values depends only on this: its row, or its own
/// pattern and its key's.
type Effect = (u32, u32);

/// A model bid, and the order of two breakpoints by how they change its volume.
type Difference = (ModelBidIndex, Ordering);
const NO_DIFFERENCE: Difference = (ModelBidIndex::MAX, Ordering::Equal);

/// How each effect seen under the current basis changes the basic columns and their keys.
#[derive(Default)]
pub struct TieCache {
    effects: Vec<(Effect, Range<usize>)>,
    /// Times the determinant; sorted by model bid within each effect.
    shifts: Vec<(ModelBidIndex, i64)>,
    differences: Vec<([Effect; 2], Difference)>,
    entering_column: Vec<i32>,
    column_shifts: Vec<(u32, i64)>,
}

impl TieCache {
    /// How many entries a comparison may have to search.
    pub fn size(&self) -> usize {
        self.effects.len() + self.differences.len()
    }

    /// Must be called when the basis has changed.
    pub fn forget(&mut self) {
        self.effects.clear();
        self.shifts.clear();
        self.differences.clear();
    }
}

impl State {
    #[inline]
    pub(super) fn compare(
        &self,
        model: &Model,
        a: &Breakpoint,
        b: &Breakpoint,
        ties: &mut TieCache,
    ) -> Ordering {
        let ordering = if a.alpha == b.alpha {
            a.reduced_cost.cmp(&b.reduced_cost)
        } else {
            let cross_product = |of: &Breakpoint, by: &Breakpoint| {
                of.reduced_cost.map(|reduced_cost| i128::from(reduced_cost) * i128::from(by.alpha))
            };
            cross_product(a, b).cmp(&cross_product(b, a))
        };
        if ordering.is_ne() { ordering } else { self.compare_by_volumes(model, a, b, ties) }
    }

    /// Criterion 5: first comes the one that adds more to the first model bid on which they differ.
    ///
    /// That is one of their own model bids, or the first basic one that their effects shift
    /// differently. Many bids tie with the same few effects, so the latter is cached.
    #[inline(never)]
    fn compare_by_volumes(
        &self,
        model: &Model,
        a: &Breakpoint,
        b: &Breakpoint,
        ties: &mut TieCache,
    ) -> Ordering {
        let effects = [self.effect(a), self.effect(b)];
        let basic = if effects[0] == effects[1] {
            NO_DIFFERENCE
        } else if let Some(&(_, known)) =
            ties.differences.iter().find(|(known, _)| *known == effects)
        {
            known
        } else {
            let found = self.first_difference(model, [a, b], [&[], &[]], ties);
            ties.differences.extend([
                (effects, found),
                ([effects[1], effects[0]], (found.0, found.1.reverse())),
            ]);
            found
        };
        let (own_a, own_b) = (self.own_shifts(model, a), self.own_shifts(model, b));
        // Two changes from one key with the same alpha take the same volume from it.
        let skipped = usize::from(own_a[0] == own_b[0] && a.alpha == b.alpha);
        let (first_a, first_b) = (own_a[skipped], own_b[skipped]);
        let (model_bid, ordering) = if basic.0 < first_a.0.min(first_b.0) {
            basic
        } else if first_a.0 < basic.0.min(first_b.0) {
            (first_a.0, 0.cmp(&first_a.1))
        } else if first_b.0 < basic.0.min(first_a.0) {
            (first_b.0, first_b.1.cmp(&0))
        } else {
            self.first_difference(model, [a, b], [&own_a, &own_b], ties)
        };
        if model_bid < SLACK { ordering } else { self.compare_by_columns(model, a, b, ties) }
    }

    /// The last criterion: first comes the one that adds more to the first column on which they
    /// differ.
    #[inline(never)]
    fn compare_by_columns(
        &self,
        model: &Model,
        a: &Breakpoint,
        b: &Breakpoint,
        ties: &mut TieCache,
    ) -> Ordering {
        let has_same_effect = self.effect(a) == self.effect(b);
        let mut shifts = std::mem::take(&mut ties.column_shifts);
        shifts.clear();
        for (point, weight) in [(a, i64::from(b.alpha)), (b, -i64::from(a.alpha))] {
            if let Variable::Column(column) = point.variable {
                shifts.extend([(column, weight * self.det()), (point.key, -weight * self.det())]);
            }
            if !has_same_effect {
                let basic = self.basic_shifts(point, &mut ties.entering_column);
                shifts.extend(basic.map(|(column, shift)| (column, weight * shift)));
            }
        }
        shifts.retain(|&(column, _)| !model.column(column).is_slack());
        shifts.sort_unstable();
        let difference = |own: &[(u32, i64)]| own.iter().map(|own| i128::from(own.1)).sum::<i128>();
        let first = shifts.chunk_by(|a, b| a.0 == b.0).map(difference).find(|&sum| sum != 0);
        ties.column_shifts = shifts;
        first.map_or(a.variable.cmp(&b.variable), |difference| 0.cmp(&difference))
    }

    /// The first model bid that the two shift differently, their `own` shifts included.
    fn first_difference(
        &self,
        model: &Model,
        [a, b]: [&Breakpoint; 2],
        own: [&[(ModelBidIndex, i64)]; 2],
        ties: &mut TieCache,
    ) -> Difference {
        let [shifts_a, shifts_b] = [a, b].map(|point| self.shifts(model, point, ties));
        let mut lists = [own[0], &ties.shifts[shifts_a], own[1], &ties.shifts[shifts_b]];
        while let Some(first) = lists.iter().filter_map(|list| Some(list.first()?.0)).min() {
            let mut difference = 0;
            for (list, weight) in lists.iter_mut().zip([b.alpha, b.alpha, -a.alpha, -a.alpha]) {
                while let Some((&(_, shift), rest)) =
                    list.split_first().filter(|(head, _)| head.0 == first)
                {
                    difference += i128::from(shift) * i128::from(weight);
                    *list = rest;
                }
            }
            if difference != 0 {
                return (first, 0.cmp(&difference));
            }
        }
        NO_DIFFERENCE
    }

    fn effect(&self, point: &Breakpoint) -> Effect {
        match point.variable {
            Variable::Row(row) => (u32::MAX, row),
            Variable::Column(column) => {
                (self.matrix.pattern(column) as u32, self.matrix.pattern(point.key) as u32)
            }
        }
    }

    fn own_shifts(&self, model: &Model, point: &Breakpoint) -> [(ModelBidIndex, i64); 2] {
        let Variable::Column(column) = point.variable else { return [(ModelBidIndex::MAX, 0); 2] };
        let gains = (model.column(column).model_bid, self.det());
        let loses = (model.column(point.key).model_bid, -self.det());
        if gains < loses { [gains, loses] } else { [loses, gains] }
    }

    fn shifts(&self, model: &Model, point: &Breakpoint, ties: &mut TieCache) -> Range<usize> {
        let effect = self.effect(point);
        if let Some((_, known)) = ties.effects.iter().find(|(known, _)| *known == effect) {
            return known.clone();
        }
        let start = ties.shifts.len();
        let basic = self.basic_shifts(point, &mut ties.entering_column);
        ties.shifts.extend(basic.map(|(column, shift)| (model.column(column).model_bid, shift)));
        ties.shifts[start..].sort_unstable_by_key(|&(model_bid, _)| model_bid);
        ties.effects.push((effect, start..ties.shifts.len()));
        start..ties.shifts.len()
    }

    /// How a step of the entering variable changes the basic columns and their keys.
    fn basic_shifts(
        &self,
        point: &Breakpoint,
        entering_column: &mut Vec<i32>,
    ) -> impl Iterator<Item = (u32, i64)> {
        let is_at_upper = |row: u32| self.rows[row as usize].status == RowStatus::AtUpper;
        let sign =
            if matches!(point.variable, Variable::Row(row) if is_at_upper(row)) { 1 } else { -1 };
        self.ftran(point, entering_column);
        let shifts = self.basic_columns().map(move |(position, column, key)| {
            (column, key, sign * i64::from(entering_column[position]))
        });
        shifts.filter(|own| own.2 != 0).flat_map(|(own, key, shift)| [(own, shift), (key, -shift)])
    }
}
