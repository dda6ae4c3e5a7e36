//! The relaxation of one node, with a basis that is always dual feasible under all five criteria.
//!
//! Each bid is a *group*: columns that add up to its volume, the idle one included. One column of
//! a group is its *key* and takes whatever the others leave, so a group needs no row. The working
//! basis has one place for each coupling row, held by the row's own value or by a column.

mod dual;
mod inverse;
mod order;
mod ratio;
mod restrict;
mod scan;
mod solution;

use std::rc::Rc;

pub use dual::{Outcome, Scratch};
use inverse::Inverse;
pub use restrict::Decision;
pub use solution::Worth;

use super::matrix::{Matrix, Range};
use super::model::{Column, Gains, Model};

/// What the branches have settled about a bid's minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BidState {
    Free,
    On,
    Off,
}

/// The first groups are the bids, in order. A bid that is on with a minimum below its volume has
/// a second group for the minimum.
#[derive(Clone, Copy, Debug)]
struct Group {
    volume: i64,
    key: Column,
    /// Its columns outside the basis are `slots[start..start + len]`.
    start: u32,
    len: u32,
    bid: u32,
    /// The bid's second group, or 0.
    minimum_group: u32,
    /// How many of its columns are in the working basis.
    basics: u16,
    may_idle: bool,
}

impl Group {
    fn slots(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    column: Column,
    group: u32,
}

/// All that the ratio test's scan reads of a slot: a move of volume from the key to its column.
#[derive(Clone, Copy, Debug)]
struct Move {
    welfare: f64,
    to_kind: u32,
    from_kind: u32,
}

impl Move {
    const NONE: Self = Self { welfare: f64::NEG_INFINITY, to_kind: 0, from_kind: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Basic {
    Row(usize),
    Column { group: u32, column: Column },
}

/// Where a row's value stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowState {
    Basic,
    AtLeast,
    AtGreatest,
}

#[derive(Clone, Debug)]
pub struct Lp {
    matrix: Rc<Matrix>,
    ranges: Vec<Range>,
    row_states: Vec<RowState>,
    groups: Vec<Group>,
    slots: Vec<Slot>,
    moves: Vec<Move>,
    /// By model bid. A closed column that is still basic must leave as soon as it has volume.
    is_open: Vec<bool>,
    bid_states: Vec<BidState>,
    basis: Vec<Basic>,
    inverse: Inverse,
    /// By row: changes of the right-hand side that the basic values do not hold yet.
    pending: Vec<i64>,
    /// The sizes of the right-hand side never add up to more than this.
    load: u128,
    /// By row, times the determinant.
    duals: Vec<Gains>,
    /// By kind, times the determinant: the duals along the kind's entries.
    prices: Vec<Gains>,
    /// The gains if every key took its whole group.
    key_gains: [i128; 4],
    /// Set when a bid that is on has no open column left.
    is_empty: bool,
}

impl Lp {
    /// With all duals at 0, each bid starts on its best column.
    pub fn root(model: &Model) -> Self {
        let (matrix, ranges) = Matrix::new(model);
        let (rows, bids) = (ranges.len(), model.problem.bids.len());
        let columns = model.markets.iter().flatten().map(Vec::len).sum();
        let load = matrix.load(model, &ranges);
        let mut lp = Self {
            ranges,
            row_states: vec![RowState::Basic; rows],
            groups: Vec::with_capacity(bids),
            slots: Vec::with_capacity(columns),
            moves: Vec::with_capacity(columns),
            is_open: model.meetable.clone(),
            bid_states: vec![BidState::Free; bids],
            basis: (0..rows).map(Basic::Row).collect(),
            inverse: Inverse::of_rows(rows),
            pending: vec![0; rows],
            load,
            duals: vec![[0; 4]; rows],
            prices: vec![[0; 4]; matrix.by_kind.len()],
            key_gains: [0; 4],
            is_empty: false,
            matrix: Rc::new(matrix),
        };
        for bid in 0..bids as u32 {
            let group = lp.add_group(model, bid, model.bid(bid).volume);
            let gains = |slot: usize| &model.gains[lp.slots[slot].column as usize];
            let best = lp.groups[group].slots().rev().max_by_key(|&slot| gains(slot));
            match best.filter(|&slot| *gains(slot) > [0; 4]) {
                Some(best) => lp.flip(model, group, best),
                None => lp.refresh_moves(model, group),
            }
        }
        lp
    }

    /// A rough size, for the cap on memory.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.moves[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.groups[..])
            + size_of_val(&self.prices[..])
            + self.is_open.len() * (1 + size_of::<u32>())
            + self.basis.len() * (self.basis.len() + 16) * size_of::<i64>()
    }

    /// An idle group of the bid's open columns. Its moves must be refreshed before use.
    fn add_group(&mut self, model: &Model, bid: u32, volume: i64) -> usize {
        let (group, start) = (self.groups.len() as u32, self.slots.len() as u32);
        let open = model.columns_of(bid).filter(|&column| self.is_open[column as usize]);
        self.slots.extend(open.map(|column| Slot { column, group }));
        self.moves.resize(self.slots.len(), Move::NONE);
        let len = self.slots.len() as u32 - start;
        self.groups.push(Group {
            volume,
            key: model.idle,
            start,
            len,
            bid,
            minimum_group: 0,
            basics: 0,
            may_idle: true,
        });
        group as usize
    }

    fn may_use(&self, group: &Group, column: Column) -> bool {
        self.is_open.get(column as usize).copied().unwrap_or(group.may_idle)
    }

    /// Makes a slot's column the key of a group that has nothing in the working basis.
    fn flip(&mut self, model: &Model, group: usize, slot: usize) {
        let Group { key, volume, .. } = self.groups[group];
        let column = std::mem::replace(&mut self.slots[slot].column, key);
        self.load_key(key, -volume);
        self.load_key(column, volume);
        self.set_key(model, group, column);
    }

    fn set_key(&mut self, model: &Model, group: usize, column: Column) {
        let Group { key, volume, .. } = self.groups[group];
        let (old, new) = (model.gains[key as usize], model.gains[column as usize]);
        for level in 0..4 {
            self.key_gains[level] += i128::from(volume) * i128::from(new[level] - old[level]);
        }
        self.groups[group].key = column;
        self.refresh_moves(model, group);
    }

    /// Notes that a key carries this much more.
    fn load_key(&mut self, key: Column, volume: i64) {
        for &(row, coefficient) in self.matrix.entries(key) {
            self.pending[row as usize] -= volume * i64::from(coefficient);
        }
    }

    fn refresh_moves(&mut self, model: &Model, group: usize) {
        let group = &self.groups[group];
        let (key_welfare, from_kind) =
            (model.gains[group.key as usize][0], self.matrix.kind_of[group.key as usize]);
        for (slot, entry) in self.slots[group.slots()].iter().zip(&mut self.moves[group.slots()]) {
            let welfare = (model.gains[slot.column as usize][0] - key_welfare) as f64;
            *entry =
                Move { welfare, to_kind: self.matrix.kind_of[slot.column as usize], from_kind };
        }
    }

    fn remove_slot(&mut self, group: usize, slot: usize) {
        let last = self.groups[group].slots().end - 1;
        self.groups[group].len -= 1;
        self.slots[slot] = self.slots[last];
        self.moves[slot] = self.moves[last];
        self.moves[last] = Move::NONE;
    }

    /// What a step moved from the key to the column loses under the duals, times the determinant.
    #[inline(always)]
    fn loss(&self, model: &Model, key: Column, column: Column) -> Gains {
        let (from, to) =
            (self.prices[self.matrix.kind(key)], self.prices[self.matrix.kind(column)]);
        let (key_gains, gains) = (model.gains[key as usize], model.gains[column as usize]);
        let det = self.inverse.det();
        std::array::from_fn(|level| {
            to[level] - from[level] - det * (gains[level] - key_gains[level])
        })
    }
}
