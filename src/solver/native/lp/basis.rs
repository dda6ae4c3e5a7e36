//! The working basis: the bounds of its variables, and the choice of the leaving one.

use super::state::{BasisEntry, Constraint, State, Variable};
use crate::solver::native::model::{Column, Model};

/// Beyond every value, yet small enough that subtracting a value cannot overflow.
const INFINITE: i64 = 1 << 62;

pub struct Leaving {
    pub position: usize,
    /// Whether it is the key of the position's GUB row that must leave.
    pub is_key: bool,
    /// How far it is above its bounds, or below them if negative; times the determinant.
    pub violation: i64,
}

impl State {
    /// The position, the column and its key, for each column in the working basis.
    pub(super) fn basic_columns(&self) -> impl Iterator<Item = (usize, u32, u32)> {
        self.basis.iter().enumerate().filter_map(|(position, basic)| match basic.variable {
            Variable::Row(_) => None,
            Variable::Column(column) => Some((position, column, basic.key)),
        })
    }

    pub(super) fn position_with_key(&self, key: u32) -> Option<usize> {
        self.basis.iter().position(|basic| basic.key == key)
    }

    /// This position and the others of its GUB row.
    pub(super) fn gub_positions(&self, first: usize) -> impl Iterator<Item = usize> {
        let next = move |&position: &usize| Some(self.basis[position].next as usize);
        std::iter::successors(Some(first), move |at| next(at).filter(|&next| next != first))
    }

    /// The value of the key of the position's GUB row, times the determinant.
    pub(super) fn key_value(&self, model: &Model, position: usize) -> i64 {
        let volume = self.volume_of(model, model.column(self.basis[position].key).gub);
        self.det() * volume
            - self.gub_positions(position).map(|own| self.inverse.values()[own]).sum::<i64>()
    }

    pub(super) fn scaled_welfare(&self) -> i128 {
        let basics = self.basis.iter().zip(self.inverse.values());
        let terms = basics.map(|(basic, &value)| i128::from(value) * i128::from(basic.welfare));
        self.key_objective[0] * i128::from(self.det()) + terms.sum::<i128>()
    }

    /// Puts another variable at position `at`, and updates the lists of both GUB rows.
    pub(super) fn replace_basic(&mut self, model: &Model, at: usize, new: Variable, key: u32) {
        let old = std::mem::replace(&mut self.basis[at], BasisEntry::new(at, new));
        if old.next as usize != at {
            let mut last = old.next as usize;
            while self.basis[last].next as usize != at {
                last = self.basis[last].next as usize;
            }
            self.basis[last].next = old.next;
            self.set_gub_key(model, last, old.key);
        } else if let Variable::Column(column) = old.variable {
            self.basic_gubs.remove(model.column(column).gub);
        }
        let Variable::Column(column) = new else { return self.set_bounds(model, at) };
        let gub = model.column(column).gub;
        let is_shared = self.basic_gubs.contains(gub);
        if let Some(other) = is_shared.then(|| self.position_with_key(key)).flatten() {
            self.basis[at].next = std::mem::replace(&mut self.basis[other].next, at as u32);
        }
        self.basic_gubs.insert(gub);
        self.set_gub_key(model, at, key);
    }

    /// Exchanges the roles of the column at a position and its key.
    pub(super) fn swap_with_key(&mut self, model: &Model, position: usize) {
        let BasisEntry { variable, key, .. } = self.basis[position];
        let Variable::Column(column) = variable else { return };
        let volume = self.volume_of(model, model.column(column).gub);
        let others: Vec<usize> = self.gub_positions(position).skip(1).collect();
        self.inverse.swap_with_key(position, &others, volume);
        self.basis[position].variable = Variable::Column(key);
        self.set_key(model, key, column, volume);
        self.set_gub_key(model, position, column);
    }

    fn set_gub_key(&mut self, model: &Model, first: usize, key: u32) {
        let mut position = first;
        loop {
            self.basis[position].key = key;
            self.set_bounds(model, position);
            position = self.basis[position].next as usize;
            if position == first {
                return;
            }
        }
    }

    /// Must follow any change in the bounds of these columns.
    pub(super) fn set_bounds_where(&mut self, model: &Model, changed: impl Fn(&Column) -> bool) {
        for index in 0..self.basis.len() {
            if let BasisEntry { variable: Variable::Column(column), key, .. } = self.basis[index]
                && changed(model.column(column)) | changed(model.column(key))
            {
                self.set_bounds(model, index);
            }
        }
    }

    /// Must follow a change of the determinant.
    pub(super) fn set_all_bounds(&mut self, model: &Model) {
        (0..self.basis.len()).for_each(|position| self.set_bounds(model, position));
    }

    #[inline]
    pub(super) fn set_bounds(&mut self, model: &Model, position: usize) {
        let (basic, det) = (self.basis[position], self.det());
        let (lower, upper, welfare) = match basic.variable {
            Variable::Row(row) => {
                let Constraint { bounds, dual, .. } = self.rows[row as usize];
                let scaled = |end: i64| end.saturating_mul(det).clamp(-INFINITE, INFINITE);
                let welfare = if dual[0] == 0 { 0 } else { -dual[0] / det };
                (scaled(bounds.lower), scaled(bounds.upper), welfare)
            }
            Variable::Column(column) => {
                let (own, key) = (model.column(column), model.column(basic.key));
                let whole = det * self.volume_of(model, own.gub);
                let is_alone = basic.next as usize == position;
                let lower = if is_alone & !self.is_open(key) { whole } else { 0 };
                let most = if is_alone { whole } else { INFINITE };
                (lower, if self.is_open(own) { most } else { 0 }, own.welfare - key.welfare)
            }
        };
        let is_inequality = matches!(basic.variable, Variable::Row(_)) && lower < upper;
        let damping = if is_inequality { 0 } else { 2 };
        self.basis[position] = BasisEntry { lower, upper, welfare, damping, ..basic };
    }

    /// The largest bound violation. That of an inequality counts fourfold, which saves iterations.
    #[inline(never)]
    pub(super) fn choose_leaving(&self, model: &Model) -> Option<Leaving> {
        if self.pairs.are_many() {
            return self.steepest_leaving(model);
        }
        let (mut largest, mut chosen) = (-1, 0);
        for (index, (basic, &value)) in self.basis.iter().zip(self.inverse.values()).enumerate() {
            let violation = if basic.next as usize == index {
                (basic.lower - value).max(value - basic.upper)
            } else {
                self.leaving(model, index).violation.abs()
            };
            let weighted = (violation - 1) >> basic.damping;
            chosen = std::hint::select_unpredictable(weighted > largest, index, chosen);
            largest = largest.max(weighted);
        }
        (largest >= 0).then(|| self.leaving(model, chosen))
    }

    /// Dual steepest edge. It saves a third of the iterations, which pays only where they are dear.
    fn steepest_leaving(&self, model: &Model) -> Option<Leaving> {
        let all = (0..self.basis.len()).map(|position| self.leaving(model, position));
        let with_slope = |own: Leaving| {
            ((own.violation as f64).powi(2) / self.inverse.squared_norm(own.position), own)
        };
        let violated = all.filter(|own| own.violation != 0).map(with_slope);
        violated.max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    #[inline(never)]
    fn leaving(&self, model: &Model, position: usize) -> Leaving {
        let BasisEntry { variable, key, lower, upper, .. } = self.basis[position];
        let value = self.inverse.values()[position];
        let (is_key, violation) = match variable {
            Variable::Row(_) => (false, value - value.max(lower).min(upper)),
            Variable::Column(column) => {
                let violation = |column, value: i64| {
                    if self.is_open(model.column(column)) { value.min(0) } else { value }
                };
                let (own, keys) =
                    (violation(column, value), violation(key, self.key_value(model, position)));
                if own.abs() >= keys.abs() { (false, own) } else { (true, keys) }
            }
        };
        Leaving { position, is_key, violation }
    }
}
