//! The order of breakpoints under all five criteria. It makes the optimum of every relaxation
//! unique, and keeps the simplex from cycling.

use std::cmp::Ordering;
use std::ops::Range;

use super::ratio::{Breakpoint, Entering};
use super::{Basic, Lp, RowState};
use crate::solver::native::model::Column;

/// What an entering variable does to the basic columns depends only on its row, or on its two kinds.
type Shape = (u32, u32);

/// A column, and the order of two breakpoints by what they do for it.
type Difference = (Column, Ordering);
const NO_DIFFERENCE: Difference = (Column::MAX, Ordering::Equal);

/// How each shape met under the present basis shifts the basic columns and their keys.
#[derive(Default)]
pub struct Ties {
    shapes: Vec<(Shape, Range<usize>)>,
    /// Times the determinant; by column within each shape.
    shifts: Vec<(Column, i64)>,
    differences: Vec<([Shape; 2], Difference)>,
    sparse: Vec<(u32, i64)>,
    column: Vec<i64>,
}

impl Ties {
    /// Must be called when the basis has changed.
    pub fn forget(&mut self) {
        self.shapes.clear();
        self.shifts.clear();
        self.differences.clear();
    }
}

impl Lp {
    #[inline]
    pub(super) fn order(&self, a: &Breakpoint, b: &Breakpoint, ties: &mut Ties) -> Ordering {
        let order = if a.rate == b.rate {
            a.loss.cmp(&b.loss)
        } else {
            let crossed = |of: &Breakpoint, by: &Breakpoint| {
                of.loss.map(|loss| i128::from(loss) * i128::from(by.rate))
            };
            crossed(a, b).cmp(&crossed(b, a))
        };
        if order.is_ne() { order } else { self.order_by_volumes(a, b, ties) }
    }

    /// Criterion 5: first comes the one that does more for the first model bid on which they differ.
    ///
    /// That is the first of their own columns, or the first basic one that their shapes shift
    /// differently. Many bids tie in the same few shapes, so the latter is remembered.
    #[inline(never)]
    fn order_by_volumes(&self, a: &Breakpoint, b: &Breakpoint, ties: &mut Ties) -> Ordering {
        let shapes = [self.shape(a.what), self.shape(b.what)];
        let basic = if shapes[0] == shapes[1] {
            NO_DIFFERENCE
        } else if let Some(&(_, known)) =
            ties.differences.iter().find(|(known, _)| *known == shapes)
        {
            known
        } else {
            let found = self.first_difference(a, b, [&[], &[]], ties);
            ties.differences
                .extend([(shapes, found), ([shapes[1], shapes[0]], (found.0, found.1.reverse()))]);
            found
        };
        let (own_a, own_b) = (self.own_shifts(a.what), self.own_shifts(b.what));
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
            self.first_difference(a, b, [&own_a, &own_b], ties)
        };
        let is_model_bid = (column as usize) < self.is_open.len();
        if is_model_bid { order } else { a.what.cmp(&b.what) }
    }

    /// The first column that the two shift differently, these shifts of their own included.
    fn first_difference(
        &self,
        a: &Breakpoint,
        b: &Breakpoint,
        own: [&[(Column, i64)]; 2],
        ties: &mut Ties,
    ) -> Difference {
        let [shifts_a, shifts_b] = [a.what, b.what].map(|what| self.shifts(what, ties));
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

    fn shape(&self, what: Entering) -> Shape {
        match what {
            Entering::Row(row) => (u32::MAX, row as u32),
            Entering::Slot(slot) => (self.moves[slot].to_kind, self.moves[slot].from_kind),
        }
    }

    fn own_shifts(&self, what: Entering) -> [(Column, i64); 2] {
        let Entering::Slot(slot) = what else { return [(Column::MAX, 0); 2] };
        let (slot, det) = (self.slots[slot], self.inverse.det());
        let (gains, loses) = ((slot.column, det), (self.groups[slot.group as usize].key, -det));
        if gains < loses { [gains, loses] } else { [loses, gains] }
    }

    fn shifts(&self, what: Entering, ties: &mut Ties) -> Range<usize> {
        let shape = self.shape(what);
        if let Some((_, known)) = ties.shapes.iter().find(|(known, _)| *known == shape) {
            return known.clone();
        }
        let is_falling =
            matches!(what, Entering::Row(row) if self.row_states[row] == RowState::AtGreatest);
        let start = ties.shifts.len();
        self.represent(what, &mut ties.sparse, &mut ties.column);
        for (&basic, &entry) in
            self.basis.iter().zip(&ties.column).filter(|&(_, &entry)| entry != 0)
        {
            if let Basic::Column { group, column } = basic {
                let shift = if is_falling { entry } else { -entry };
                ties.shifts.extend([(column, shift), (self.groups[group as usize].key, -shift)]);
            }
        }
        ties.shifts[start..].sort_unstable_by_key(|&(column, _)| column);
        ties.shapes.push((shape, start..ties.shifts.len()));
        start..ties.shifts.len()
    }
}
