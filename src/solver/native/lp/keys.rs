//! Which slot of each group is its key, and all that follows a change of key.

use super::basis::Variable;
use super::moves::merit;
use super::order::Ties;
use super::ratio::Breakpoint;
use super::shapes::{Shape, Shapes};
use super::state::{Mode, State};
use crate::solver::native::model::{Gains, Group, Model};

impl State {
    #[inline]
    pub(super) fn key(&self, group: &Group) -> u32 {
        self.keys.next(group.first)
    }

    /// Gives a group with nothing in the working basis another key.
    #[inline]
    pub(super) fn flip(&mut self, model: &Model, old: u32, new: u32) {
        let volume = self.volume_of(model, model.slot(old).group);
        self.load_kind(self.matrix.kind(old), -volume);
        self.load_kind(self.matrix.kind(new), volume);
        self.set_key(model, old, new, volume);
    }

    /// Notes in the right-hand side that keys of this kind carry so much more.
    #[inline]
    pub(super) fn load_kind(&mut self, kind: usize, volume: i64) {
        self.inverse.add_to_right_side(self.matrix.by_kind.get(kind), -volume);
    }

    #[inline]
    pub(super) fn set_key(&mut self, model: &Model, old: u32, new: u32, volume: i64) {
        let (before, after) = (model.slot(old), model.slot(new));
        self.keys.remove(old);
        self.keys.insert(new);
        self.key_rungs.remove(before.rung);
        self.key_rungs.insert(after.rung);
        self.add_gains(after.gains_over(before), volume);
        self.note_moves(model, new);
    }

    #[inline]
    pub(super) fn add_gains(&mut self, gains: Gains, volume: i64) {
        for (sum, gain) in self.key_gains.iter_mut().zip(gains) {
            *sum += i128::from(volume) * i128::from(gain);
        }
    }

    /// Takes the moves from a key into the bounds of their shapes.
    #[inline]
    pub(super) fn note_moves(&mut self, model: &Model, key: u32) {
        let (own, kinds) = (model.slot(key), &self.matrix.kind_of[..model.slots.len()]);
        let (group, from_kind) = (model.group(own.group), kinds[key as usize]);
        let others = match self.mode(own.group) {
            Mode::Off if key == group.idle => return,
            Mode::Off => group.idle - 1..group.idle,
            Mode::Minimum if key != group.idle => group.first..group.idle - 1,
            _ => group.first..group.idle,
        };
        // Stepping over the key spares a branch.
        for slot in others.map(|slot| slot + u32::from(slot >= key)) {
            let other = model.slot(slot);
            let is_open = other.rung < self.ends[other.ladder as usize];
            let merit = merit(other.welfare - own.welfare, key, slot);
            let merit = std::hint::select_unpredictable(is_open, merit, Shape::EMPTY);
            self.shapes.raise(from_kind, kinds[slot as usize], merit);
        }
    }

    /// Keeps the shapes of moves that are gone from piling up.
    pub(super) fn tidy_shapes(&mut self, model: &Model) {
        if 4 * self.shapes.list().len() > 5 * model.slots.len() {
            self.shapes = Shapes::with_capacity(model.slots.len());
            model.groups.iter().for_each(|group| self.note_moves(model, self.key(group)));
        }
        self.shapes.drop_empty();
    }

    /// A closed key with nothing of its group in the working basis gives way to the next best.
    pub(super) fn replace_closed_key(&mut self, model: &Model, key: u32, ties: &mut Ties) {
        let group = model.slot(key).group;
        if self.basic_groups.contains(group) || self.is_open(model.slot(key)) {
            return;
        }
        ties.forget();
        let open = model.group(group).slots().filter(|&slot| self.is_open(model.slot(slot)));
        let choices = open.map(|slot| {
            let loss = self.loss(model, key, slot);
            Breakpoint { what: Variable::Slot(slot), key, rate: 1, loss, trace: None }
        });
        match choices.min_by(|a, b| self.order(model, a, b, ties)).map(|best| best.what) {
            Some(Variable::Slot(slot)) => self.flip(model, key, slot),
            _ => self.is_empty = true,
        }
    }
}
