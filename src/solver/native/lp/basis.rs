//! The places of the working basis, and which of them is to leave it.

use super::state::{Constraint, State};
use crate::solver::native::model::{Model, Slot};

/// The key of a row, which is no slot.
pub const NO_KEY: u32 = u32::MAX;
/// Past every value, and small enough to take one from.
const NO_END: i64 = 1 << 62;

/// What can hold a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Row(u32),
    Slot(u32),
}

/// A place's holder, with what every iteration asks of it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub holder: Variable,
    /// Of a slot's group.
    pub key: u32,
    /// The places of one group form a ring.
    pub next: u32,
    /// Times the determinant. It covers the key too, unless the group has other places.
    least: i64,
    greatest: i64,
    /// Of a step moved from the key to the slot, or of a unit of a row that kept its first dual.
    welfare: i64,
    /// How many bits of its excess do not count in the choice of the leaving place.
    damping: u8,
}

impl Place {
    /// Its range is not set yet.
    pub fn alone(place: usize, holder: Variable, key: u32) -> Self {
        Self { holder, key, next: place as u32, least: 0, greatest: 0, welfare: 0, damping: 0 }
    }
}

pub struct Leaving {
    pub place: usize,
    /// Whether it is the key of the place's group that must leave.
    pub is_key: bool,
    /// How far it is above its range, or below it if negative; times the determinant.
    pub excess: i64,
}

impl State {
    /// The place, the slot and its key, for each slot in the working basis.
    pub(super) fn basic_slots(&self) -> impl Iterator<Item = (usize, u32, u32)> {
        self.basis.iter().enumerate().filter_map(|(index, place)| match place.holder {
            Variable::Row(_) => None,
            Variable::Slot(slot) => Some((index, slot, place.key)),
        })
    }

    /// A place of the group that has this key.
    pub(super) fn place_beside(&self, key: u32) -> Option<usize> {
        self.basis.iter().position(|place| place.key == key)
    }

    /// This place and the others of its group.
    pub(super) fn ring(&self, first: usize) -> impl Iterator<Item = usize> {
        let next = move |&place: &usize| Some(self.basis[place].next as usize);
        std::iter::successors(Some(first), move |place| next(place).filter(|&next| next != first))
    }

    /// What the key of the place's group has left, times the determinant.
    pub(super) fn left_to_key(&self, model: &Model, place: usize) -> i64 {
        let volume = self.volume_of(model, model.slot(self.basis[place].key).group);
        self.det() * volume - self.ring(place).map(|own| self.inverse.values()[own]).sum::<i64>()
    }

    pub(super) fn scaled_welfare(&self) -> i128 {
        let places = self.basis.iter().zip(self.inverse.values());
        let basics = places.map(|(place, &value)| i128::from(value) * i128::from(place.welfare));
        self.key_gains[0] * i128::from(self.det()) + basics.sum::<i128>()
    }

    /// Takes a place out of its group's ring, and gives it to another holder.
    pub(super) fn reseat(&mut self, model: &Model, place: usize, holder: Variable, key: u32) {
        let old = std::mem::replace(&mut self.basis[place], Place::alone(place, holder, NO_KEY));
        if old.next as usize != place {
            let mut last = old.next as usize;
            while self.basis[last].next as usize != place {
                last = self.basis[last].next as usize;
            }
            self.basis[last].next = old.next;
            self.set_ring(model, last, old.key);
        } else if let Variable::Slot(slot) = old.holder {
            self.basic_groups.remove(model.slot(slot).group);
        }
        let Variable::Slot(slot) = holder else { return self.set_range(model, place) };
        let group = model.slot(slot).group;
        let is_shared = self.basic_groups.contains(group);
        if let Some(other) = is_shared.then(|| self.place_beside(key)).flatten() {
            self.basis[place].next = std::mem::replace(&mut self.basis[other].next, place as u32);
        }
        self.basic_groups.insert(group);
        self.set_ring(model, place, key);
    }

    /// Lets the slot in a place and its group's key change roles.
    pub(super) fn swap_with_key(&mut self, model: &Model, place: usize) {
        let Place { holder: Variable::Slot(slot), key, .. } = self.basis[place] else { return };
        let volume = self.volume_of(model, model.slot(slot).group);
        let others: Vec<usize> = self.ring(place).skip(1).collect();
        self.inverse.swap_with_key(place, &others, volume);
        self.basis[place].holder = Variable::Slot(key);
        self.set_key(model, key, slot, volume);
        self.set_ring(model, place, slot);
    }

    fn set_ring(&mut self, model: &Model, first: usize, key: u32) {
        let mut place = first;
        loop {
            self.basis[place].key = key;
            self.set_range(model, place);
            place = self.basis[place].next as usize;
            if place == first {
                return;
            }
        }
    }

    /// Must follow any change in what these slots may hold.
    pub(super) fn set_ranges_where(&mut self, model: &Model, has_changed: impl Fn(&Slot) -> bool) {
        for index in 0..self.basis.len() {
            if let Place { holder: Variable::Slot(slot), key, .. } = self.basis[index]
                && has_changed(model.slot(slot)) | has_changed(model.slot(key))
            {
                self.set_range(model, index);
            }
        }
    }

    /// Must follow a change of the determinant.
    pub(super) fn set_ranges(&mut self, model: &Model) {
        (0..self.basis.len()).for_each(|place| self.set_range(model, place));
    }

    #[inline]
    pub(super) fn set_range(&mut self, model: &Model, index: usize) {
        let (place, det) = (self.basis[index], self.det());
        let (least, greatest, welfare) = match place.holder {
            Variable::Row(row) => {
                let Constraint { range, dual, .. } = self.rows[row as usize];
                let scaled = |end: i64| end.saturating_mul(det).clamp(-NO_END, NO_END);
                (
                    scaled(range.least),
                    scaled(range.greatest),
                    if dual[0] == 0 { 0 } else { -dual[0] / det },
                )
            }
            Variable::Slot(slot) => {
                let (own, key) = (model.slot(slot), model.slot(place.key));
                let whole = det * self.volume_of(model, own.group);
                let is_alone = place.next as usize == index;
                let least = if is_alone & !self.is_open(key) { whole } else { 0 };
                let most = if is_alone { whole } else { NO_END };
                (least, if self.is_open(own) { most } else { 0 }, own.welfare - key.welfare)
            }
        };
        let is_limit = matches!(place.holder, Variable::Row(_)) && least < greatest;
        let damping = if is_limit { 0 } else { 2 };
        self.basis[index] = Place { least, greatest, welfare, damping, ..place };
    }

    /// The greatest excess. That over a capacity counts fourfold, which saves iterations.
    #[inline(never)]
    pub(super) fn choose_leaving(&self, model: &Model) -> Option<Leaving> {
        let (mut greatest, mut chosen) = (-1, 0);
        for (index, (place, &value)) in self.basis.iter().zip(self.inverse.values()).enumerate() {
            let excess = if place.next as usize == index {
                (place.least - value).max(value - place.greatest)
            } else {
                self.leaving(model, index).excess.abs()
            };
            let weighted = (excess - 1) >> place.damping;
            chosen = std::hint::select_unpredictable(weighted > greatest, index, chosen);
            greatest = greatest.max(weighted);
        }
        (greatest >= 0).then(|| self.leaving(model, chosen))
    }

    #[inline(never)]
    fn leaving(&self, model: &Model, place: usize) -> Leaving {
        let Place { holder, key, least, greatest, .. } = self.basis[place];
        let value = self.inverse.values()[place];
        let (is_key, excess) = match holder {
            Variable::Row(_) => (false, value - value.max(least).min(greatest)),
            Variable::Slot(slot) => {
                let excess = |slot, value: i64| {
                    if self.is_open(model.slot(slot)) { value.min(0) } else { value }
                };
                let (own, keys) =
                    (excess(slot, value), excess(key, self.left_to_key(model, place)));
                if own.abs() >= keys.abs() { (false, own) } else { (true, keys) }
            }
        };
        Leaving { place, is_key, excess }
    }
}
