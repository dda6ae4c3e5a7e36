//! Applies a branch to a relaxation. The basis stays dual feasible, so solving goes on from it.

use std::rc::Rc;

use super::basis::{NO_KEY, Place, Variable};
use super::order::Ties;
use super::state::{Constraint, Mode, RowState, State};
use crate::solver::native::budget::Stop;
use crate::solver::native::ladders::Ladders;
use crate::solver::native::matrix::{Matrix, Range};
use crate::solver::native::model::Model;
use crate::solver::problem::Side;

/// One side of a branch.
#[derive(Clone)]
pub enum Decision {
    /// No sell above the price trades in the market, or no buy at or below it.
    Price { market: usize, price: i64, closes: Side },
    /// Free bids, each turned on or off.
    Bids(Rc<[(u32, bool)]>),
    /// A new row. `origins` are those of `Matrix::extended`.
    Sum { matrix: Rc<Matrix>, origins: Rc<[(u32, i32)]>, range: Range },
}

impl Decision {
    /// What it holds beyond its own size.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Price { .. } => 0,
            Self::Bids(bids) => size_of_val(&bids[..]),
            Self::Sum { matrix, origins, .. } => matrix.bytes() + size_of_val(&origins[..]),
        }
    }
}

impl State {
    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        model: &Model,
        decision: &Decision,
        ties: &mut Ties,
    ) -> Result<(), Stop> {
        match *decision {
            Decision::Price { market, price, closes } => {
                let least_welfare = if closes == Side::Sell { -price } else { price + 1 };
                self.close_below(model, Ladders::of(market, closes), least_welfare, ties);
            }
            Decision::Bids(ref bids) => {
                for &(bid, is_on) in bids.iter() {
                    let twin = model.group(bid).twin;
                    if is_on && twin != bid {
                        self.set_mode(model, bid, Mode::Rest, ties);
                        self.set_mode(model, twin, Mode::Minimum, ties);
                    } else {
                        let mode = if is_on { Mode::Minimum } else { Mode::Off };
                        self.set_mode(model, bid, mode, ties);
                    }
                }
            }
            Decision::Sum { ref matrix, ref origins, range } => {
                self.add_row(model, matrix, origins, range)?
            }
        }
        Ok(())
    }

    fn close_below(&mut self, model: &Model, ladder: usize, welfare: i64, ties: &mut Ties) {
        let (old_end, mut end) = (self.ends[ladder], self.ends[ladder]);
        let start = model.ladders.first_below(ladder, welfare).min(end);
        self.ends[ladder] = start;
        while let Some(rung) = self.key_rungs.last(start..end) {
            self.replace_closed_key(model, model.ladders.rungs[rung as usize].slot(), ties);
            end = rung;
        }
        self.set_ranges_where(model, |slot| (start..old_end).contains(&slot.rung));
    }

    fn set_mode(&mut self, model: &Model, group: u32, mode: Mode, ties: &mut Ties) {
        let key = self.key(model.group(group));
        let change = mode.volume(model.group(group)) - self.volume_of(model, group);
        Rc::make_mut(&mut self.modes)[group as usize] = mode;
        self.load_kind(self.matrix.kind(key), change);
        self.add_gains(model.slot(key).gains(), change);
        self.replace_closed_key(model, key, ties);
        if self.basic_groups.contains(group) {
            self.set_ranges_where(model, |slot| slot.group == group);
        }
    }

    fn add_row(
        &mut self,
        model: &Model,
        matrix: &Rc<Matrix>,
        origins: &[(u32, i32)],
        range: Range,
    ) -> Result<(), Stop> {
        self.check_range()?;
        self.inverse.absorb();
        let entry = |slot: u32| origins[matrix.kind(slot)].1;
        let in_basics =
            self.basic_slots().map(|(place, slot, key)| (place, entry(slot) - entry(key)));
        let in_basics: Vec<_> = in_basics.filter(|&(_, entry)| entry != 0).collect();
        let groups = model.groups.iter().zip(self.modes.iter());
        let keys =
            groups.map(|(group, mode)| mode.volume(group) * i64::from(entry(self.key(group))));
        self.inverse.add_row(&in_basics, keys.sum());
        let row = self.rows.len();
        self.basis.push(Place::alone(row, Variable::Row(row as u32), NO_KEY));
        self.rows.push(Constraint { range, state: RowState::Basic, dual: [0; 4] });
        self.set_range(model, row);
        self.prices = origins.iter().map(|&(old, _)| self.prices[old as usize]).collect();
        self.load = matrix.load(model, self.rows.iter().map(|row| row.range));
        let old = std::mem::replace(&mut self.matrix, matrix.clone());
        let mut latest = None;
        for (slot, kinds) in model.slots.iter().zip(old.kind_of.iter().zip(&matrix.kind_of)) {
            if kinds.0 != kinds.1 && latest.replace(slot.group) != Some(slot.group) {
                self.note_moves(model, self.key(model.group(slot.group)));
            }
        }
        self.check_range()
    }
}
