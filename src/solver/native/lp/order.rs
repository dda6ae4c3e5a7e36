//! The order of breakpoints under all five criteria. It gives every relaxation one optimum.
//! Only the moves of one bid's two groups can still tie, so every other pivot lowers the bound.

use std::cmp::Ordering;
use std::ops::Range;

use super::basis::Variable;
use super::ratio::Breakpoint;
use super::state::{RowState, State};
use crate::solver::native::model::{Column, IDLE, Model};

/// What an entering variable does to the basic slots depends only on its row, or on its two kinds.
type Effect = (u32, u32);

/// A column, and the order of two breakpoints by what they do for it.
type Difference = (Column, Ordering);
const NO_DIFFERENCE: Difference = (Column::MAX, Ordering::Equal);

/// How each effect met under the present basis shifts the basic slots and their keys.
#[derive(Default)]
pub struct Ties {
    effects: Vec<(Effect, Range<usize>)>,
    /// Times the determinant; by column within each effect.
    shifts: Vec<(Column, i64)>,
    differences: Vec<([Effect; 2], Difference)>,
    column: Vec<i32>,
}

impl Ties {
    /// What a comparison may have to look through.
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
    pub(super) fn order(
        &self,
        model: &Model,
        a: &Breakpoint,
        b: &Breakpoint,
        ties: &mut Ties,
    ) -> Ordering {
        let order = if a.rate == b.rate {
            a.loss.cmp(&b.loss)
        } else {
            let crossed = |of: &Breakpoint, by: &Breakpoint| {
                of.loss.map(|loss| i128::from(loss) * i128::from(by.rate))
            };
            crossed(a, b).cmp(&crossed(b, a))
        };
        if order.is_ne() { order } else { self.order_by_volumes(model, a, b, ties) }
    }

    /// Criterion 5: first comes the one that does more for the first model bid on which they differ.
    ///
    /// That is the first of their own columns, or the first basic one that their effects shift
    /// differently. Many bids tie in the same few effects, so the latter is remembered.
    #[inline(never)]
    fn order_by_volumes(
        &self,
        model: &Model,
        a: &Breakpoint,
        b: &Breakpoint,
        ties: &mut Ties,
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
        // Two moves out of one key at one rate take the same from it.
        let skipped = usize::from(own_a[0] == own_b[0] && a.rate == b.rate);
        let (first_a, first_b) = (own_a[skipped], own_b[skipped]);
        let (column, order) = if basic.0 < first_a.0.min(first_b.0) {
            basic
        } else if first_a.0 < basic.0.min(first_b.0) {
            (first_a.0, 0.cmp(&first_a.1))
        } else if first_b.0 < basic.0.min(first_a.0) {
            (first_b.0, first_b.1.cmp(&0))
        } else {
            self.first_difference(model, [a, b], [&own_a, &own_b], ties)
        };
        if column < IDLE { order } else { a.what.cmp(&b.what) }
    }

    /// The first column that the two shift differently, these shifts of their own included.
    fn first_difference(
        &self,
        model: &Model,
        [a, b]: [&Breakpoint; 2],
        own: [&[(Column, i64)]; 2],
        ties: &mut Ties,
    ) -> Difference {
        let [shifts_a, shifts_b] = [a, b].map(|point| self.shifts(model, point, ties));
        let mut lists = [own[0], &ties.shifts[shifts_a], own[1], &ties.shifts[shifts_b]];
        while let Some(first) = lists.iter().filter_map(|list| Some(list.first()?.0)).min() {
            let mut lead = 0;
            for (list, weight) in lists.iter_mut().zip([b.rate, b.rate, -a.rate, -a.rate]) {
                while let Some((&(_, shift), rest)) =
                    list.split_first().filter(|(head, _)| head.0 == first)
                {
                    lead += i128::from(shift) * i128::from(weight);
                    *list = rest;
                }
            }
            if lead != 0 {
                return (first, 0.cmp(&lead));
            }
        }
        NO_DIFFERENCE
    }

    fn effect(&self, point: &Breakpoint) -> Effect {
        match point.what {
            Variable::Row(row) => (u32::MAX, row),
            Variable::Slot(slot) => {
                (self.matrix.kind(slot) as u32, self.matrix.kind(point.key) as u32)
            }
        }
    }

    fn own_shifts(&self, model: &Model, point: &Breakpoint) -> [(Column, i64); 2] {
        let Variable::Slot(slot) = point.what else { return [(Column::MAX, 0); 2] };
        let gains = (model.slot(slot).column, self.det());
        let loses = (model.slot(point.key).column, -self.det());
        if gains < loses { [gains, loses] } else { [loses, gains] }
    }

    fn shifts(&self, model: &Model, point: &Breakpoint, ties: &mut Ties) -> Range<usize> {
        let effect = self.effect(point);
        if let Some((_, known)) = ties.effects.iter().find(|(known, _)| *known == effect) {
            return known.clone();
        }
        let is_falling = matches!(point.what, Variable::Row(row)
            if self.rows[row as usize].state == RowState::AtGreatest);
        let start = ties.shifts.len();
        self.represent(point, &mut ties.column);
        for (place, &entry) in self.basis.iter().zip(&ties.column).filter(|(_, e)| **e != 0) {
            if let Variable::Slot(slot) = place.holder {
                let shift = i64::from(if is_falling { entry } else { -entry });
                let key = model.slot(place.key);
                ties.shifts.extend([(model.slot(slot).column, shift), (key.column, -shift)]);
            }
        }
        ties.shifts[start..].sort_unstable_by_key(|&(column, _)| column);
        ties.effects.push((effect, start..ties.shifts.len()));
        start..ties.shifts.len()
    }
}
