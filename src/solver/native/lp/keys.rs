//! The key of each GUB row, and the updates that follow a change of key.

use super::key_changes::packed_gain;
use super::lexicographic::{Breakpoint, TieCache};
use super::pattern_pairs::{Pair, PatternPairs};
use super::state::{Mode, State, Variable};
use crate::solver::native::model::{GubRow, Model, Objective};

impl State {
    #[inline]
    pub(super) fn key(&self, gub: &GubRow) -> u32 {
        self.keys.next(gub.first)
    }

    /// The GUB form of a bound flip: changes the key of a row with no column in the working basis.
    #[inline]
    pub(super) fn flip(&mut self, model: &Model, old: u32, new: u32) {
        let volume = self.volume_of(model, model.column(old).gub);
        self.add_key_volume(self.matrix.pattern(old), -volume);
        self.add_key_volume(self.matrix.pattern(new), volume);
        self.set_key(model, old, new, volume);
    }

    /// Updates the right-hand side for this much more volume on keys of the pattern.
    #[inline]
    pub(super) fn add_key_volume(&mut self, pattern: usize, volume: i64) {
        self.inverse.add_to_rhs(self.matrix.by_pattern.get(pattern), -volume);
    }

    #[inline]
    pub(super) fn set_key(&mut self, model: &Model, old: u32, new: u32, volume: i64) {
        let (before, after) = (model.column(old), model.column(new));
        self.keys.remove(old);
        self.keys.insert(new);
        self.keys_by_merit.remove(before.merit_index);
        self.keys_by_merit.insert(after.merit_index);
        self.add_objective(after.objective_minus(before), volume);
        self.raise_pair_bounds(model, new);
    }

    #[inline]
    pub(super) fn add_objective(&mut self, objective: Objective, volume: i64) {
        for (sum, gain) in self.key_objective.iter_mut().zip(objective) {
            *sum += i128::from(volume) * i128::from(gain);
        }
    }

    /// Raises the bounds of the pattern pairs to cover every change from this key.
    #[inline]
    pub(super) fn raise_pair_bounds(&mut self, model: &Model, key: u32) {
        let (own, patterns) = (model.column(key), &self.matrix.pattern_of[..model.columns.len()]);
        let (gub, from_pattern) = (model.gub(own.gub), patterns[key as usize]);
        let others = match self.mode(own.gub) {
            Mode::Off if key == gub.slack => return,
            Mode::Off => gub.slack - 1..gub.slack,
            Mode::Minimum if key != gub.slack => gub.first..gub.slack - 1,
            _ => gub.first..gub.slack,
        };
        // Stepping over the key spares a branch.
        for column in others.map(|column| column + u32::from(column >= key)) {
            let other = model.column(column);
            let is_open = other.merit_index < self.ends[other.order as usize];
            let gain = packed_gain(other.welfare - own.welfare, key, column);
            let gain = std::hint::select_unpredictable(is_open, gain, Pair::EMPTY);
            self.pairs.raise(from_pattern, patterns[column as usize], gain);
        }
    }

    /// Keeps pairs that no longer have a key change from piling up.
    pub(super) fn prune_pairs(&mut self, model: &Model) {
        if 4 * self.pairs.list().len() > 5 * model.columns.len() {
            self.pairs = PatternPairs::with_capacity(model.columns.len());
            model.gubs.iter().for_each(|gub| self.raise_pair_bounds(model, self.key(gub)));
        }
        self.pairs.drop_empty();
    }

    /// Replaces a closed key by the open column of least reduced cost, unless its GUB row has a
    /// column in the working basis.
    pub(super) fn replace_closed_key(&mut self, model: &Model, key: u32, ties: &mut TieCache) {
        let gub = model.column(key).gub;
        if self.basic_gubs.contains(gub) || self.is_open(model.column(key)) {
            return;
        }
        ties.forget();
        let open = model.gub(gub).columns().filter(|&column| self.is_open(model.column(column)));
        let choices = open.map(|column| {
            let reduced_cost = self.reduced_cost(model, key, column);
            let variable = Variable::Column(column);
            Breakpoint { variable, key, alpha: 1, reduced_cost, scan: None }
        });
        match choices.min_by(|a, b| self.compare(model, a, b, ties)).map(|best| best.variable) {
            Some(Variable::Column(column)) => self.flip(model, key, column),
            _ => self.is_empty = true,
        }
    }
}
