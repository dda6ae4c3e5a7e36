//! The order of breakpoints under all five criteria. It makes the optimum of every relaxation
//! unique, and keeps the simplex from cycling.

use std::cmp::Ordering;
use std::ops::Range;

use super::ratio::{Breakpoint, Entering};
use super::{Basic, Lp, RowState};
use crate::solver::native::model::Column;

/// What an entering variable does to the basic columns depends only on its row, or on its two kinds.
type Shape = (u32, u32);

/// How each shape met under the present basis shifts the basic columns and their keys.
#[derive(Default)]
pub struct Ties {
    shapes: Vec<(Shape, Range<usize>)>,
    /// Times the determinant; by column within each shape.
    shifts: Vec<(Column, i64)>,
    sparse: Vec<(u32, i64)>,
    column: Vec<i64>,
}

impl Ties {
    /// Must be called when the basis has changed.
    pub fn forget(&mut self) {
        self.shapes.clear();
        self.shifts.clear();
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
    #[inline(never)]
    fn order_by_volumes(&self, a: &Breakpoint, b: &Breakpoint, ties: &mut Ties) -> Ordering {
        let [shifts_a, shifts_b] = if self.shape(a.what) == self.shape(b.what) {
            [0..0, 0..0]
        } else {
            [a.what, b.what].map(|what| self.shifts(what, ties))
        };
        let (own_a, own_b) = (self.own_shifts(a.what), self.own_shifts(b.what));
        let mut lists = [&own_a[..], &ties.shifts[shifts_a], &own_b[..], &ties.shifts[shifts_b]];
        let idle = self.is_open.len() as Column;
        loop {
            let first = lists
                .iter()
                .fold(idle, |first, list| list.first().map_or(first, |head| head.0.min(first)));
            if first == idle {
                return a.what.cmp(&b.what);
            }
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
                return 0.cmp(&lead);
            }
        }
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
