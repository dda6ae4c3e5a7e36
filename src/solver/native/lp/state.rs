//! All that tells one node's relaxation from another's.

use std::rc::Rc;

use super::basis::Place;
use super::inverse::Inverse;
use super::shapes::Shapes;
use crate::solver::native::bits::Bits;
use crate::solver::native::budget::Stop;
use crate::solver::native::matrix::{Matrix, Range};
use crate::solver::native::model::{Gains, Group, Model, Slot};

/// Where a row's value stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowState {
    Basic,
    AtLeast,
    AtGreatest,
}

#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub range: Range,
    pub state: RowState,
    /// Times the determinant.
    pub dual: Gains,
}

impl Constraint {
    pub fn resting_value(&self) -> i64 {
        if self.state == RowState::AtGreatest { self.range.greatest } else { self.range.least }
    }
}

/// What the branches have left to a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The bid's whole volume, which may stay idle.
    Free,
    /// What the bid has above its minimum, which may stay idle.
    Rest,
    /// The bid's minimum, which must trade.
    Minimum,
    /// It must stay idle.
    Off,
}

impl Mode {
    /// Whether it lets the idle slot, or the others, take volume.
    #[inline]
    pub fn allows(self, is_idle: bool) -> bool {
        self != if is_idle { Self::Minimum } else { Self::Off }
    }

    #[inline]
    pub fn volume(self, group: &Group) -> i64 {
        match self {
            Self::Free | Self::Off => group.volume,
            Self::Rest => group.volume - group.minimum,
            Self::Minimum => group.minimum,
        }
    }
}

#[derive(Clone, Debug)]
pub struct State {
    pub(super) matrix: Rc<Matrix>,
    pub(super) rows: Vec<Constraint>,
    /// By group.
    pub(super) modes: Rc<[Mode]>,
    /// By ladder: its first closed rung. A closed slot that is basic must leave once it has volume.
    pub(super) ends: Vec<u32>,
    /// The keys by slot, and again by rung.
    pub(super) keys: Bits,
    pub(super) key_rungs: Bits,
    /// The gains if every key took its whole group.
    pub(super) key_gains: [i128; 4],
    pub(super) shapes: Shapes,
    pub(super) basis: Vec<Place>,
    /// The groups with a slot in the working basis.
    pub(super) basic_groups: Bits,
    pub(super) inverse: Inverse,
    /// The sizes of the right-hand side never add up to more than this.
    pub(super) load: u128,
    /// By kind, times the determinant: the duals along the kind's entries.
    pub(super) prices: Vec<Gains>,
    /// No dual or price is larger.
    pub(super) price_bound: u64,
    /// Set when a bid that is on has no open slot left.
    pub(super) is_empty: bool,
}

impl State {
    pub fn det(&self) -> i64 {
        self.inverse.det()
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    pub fn row_state(&self, row: usize) -> RowState {
        self.rows[row].state
    }

    /// Whether no branch has turned the bid on or off.
    pub fn is_free(&self, bid: u32) -> bool {
        self.mode(bid) == Mode::Free
    }

    #[inline]
    pub fn is_open(&self, slot: &Slot) -> bool {
        self.mode(slot.group).allows(slot.is_idle()) & !self.is_priced_out(slot)
    }

    /// A rough size, for the cap on memory.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.rows[..])
            + size_of_val(&self.modes[..])
            + size_of_val(&self.ends[..])
            + size_of_val(&self.basis[..])
            + size_of_val(&self.prices[..])
            + 2 * self.keys.bytes()
            + self.shapes.bytes()
            + self.inverse.bytes()
    }

    #[inline]
    pub(super) fn mode(&self, group: u32) -> Mode {
        self.modes[group as usize]
    }

    #[inline]
    pub(super) fn volume_of(&self, model: &Model, group: u32) -> i64 {
        self.mode(group).volume(model.group(group))
    }

    #[inline]
    pub(super) fn is_priced_out(&self, slot: &Slot) -> bool {
        slot.rung >= self.ends[slot.ladder as usize]
    }

    pub(super) fn check_range(&mut self) -> Result<(), Stop> {
        self.inverse.check_range(self.load, self.matrix.largest_kind)
    }
}
