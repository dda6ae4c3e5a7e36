//! Applies a branching decision. The basis stays dual feasible, so the simplex is warm-started.

use std::sync::Arc;

use super::lexicographic::TieCache;
use super::state::{BasisEntry, Constraint, Mode, RowStatus, State, Variable};
use crate::solver::native::budget::Stop;
use crate::solver::native::matrix::{Bounds, Matrix, Origins};
use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::problem::Side;

/// One side of a branching.
#[derive(Clone)]
pub enum Decision {
    /// No sell above the price trades in the market, or no buy at or below it.
    Price { market: usize, price: i64, closes: Side },
    /// Free bids, each turned on or off.
    Bids(Arc<[(u32, bool)]>),
    /// Narrower bounds for a row.
    Limit { row: usize, bounds: Bounds },
    /// A new row.
    Sum { matrix: Arc<Matrix>, origins: Origins, bounds: Bounds },
}

impl Decision {
    /// The memory that it holds beyond its own size.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Price { .. } | Self::Limit { .. } => 0,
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
        ties: &mut TieCache,
    ) -> Result<(), Stop> {
        match *decision {
            Decision::Price { market, price, closes } => {
                let least_welfare = if closes == Side::Sell { -price } else { price + 1 };
                self.close_below(model, MeritOrders::of(market, closes), least_welfare, ties);
            }
            Decision::Bids(ref bids) => {
                for &(bid, is_on) in bids.iter() {
                    let twin = model.gub(bid).twin;
                    if is_on && twin != bid {
                        self.set_mode(model, bid, Mode::AboveMinimum, ties);
                        self.set_mode(model, twin, Mode::Minimum, ties);
                    } else {
                        let mode = if is_on { Mode::Minimum } else { Mode::Off };
                        self.set_mode(model, bid, mode, ties);
                    }
                }
            }
            Decision::Limit { row, bounds } => self.narrow_row(model, row, bounds)?,
            Decision::Sum { ref matrix, ref origins, bounds } => {
                self.add_row(model, matrix, origins, bounds)?
            }
        }
        Ok(())
    }

    fn close_below(&mut self, model: &Model, order: usize, welfare: i64, ties: &mut TieCache) {
        let (old_end, mut end) = (self.ends[order], self.ends[order]);
        let start = model.merit_orders.first_below(order, welfare).min(end);
        self.ends[order] = start;
        while let Some(merit_index) = self.keys_by_merit.last(start..end) {
            let key = model.merit_orders.entries[merit_index as usize].column();
            self.replace_closed_key(model, key, ties);
            end = merit_index;
        }
        self.set_bounds_where(model, |column| (start..old_end).contains(&column.merit_index));
    }

    fn set_mode(&mut self, model: &Model, gub: u32, mode: Mode, ties: &mut TieCache) {
        let key = self.key(model.gub(gub));
        let change = mode.volume(model.gub(gub)) - self.volume_of(model, gub);
        Arc::make_mut(&mut self.modes)[gub as usize] = mode;
        self.add_key_volume(self.matrix.pattern(key), change);
        self.add_objective(model.column(key).objective(), change);
        self.replace_closed_key(model, key, ties);
        if self.basic_gubs.contains(gub) {
            self.set_bounds_where(model, |column| column.gub == gub);
        }
    }

    fn narrow_row(&mut self, model: &Model, index: usize, bounds: Bounds) -> Result<(), Stop> {
        let (row, logical) = (self.rows[index], Variable::Row(index as u32));
        self.rows[index].bounds = bounds;
        self.rhs_bound = self.matrix.rhs_bound(model, self.rows.iter().map(|row| row.bounds));
        self.check_overflow()?;
        if let Some(position) = self.basis.iter().position(|own| own.variable == logical) {
            self.set_bounds(model, position);
        } else {
            let change = self.rows[index].active_bound() - row.active_bound();
            self.inverse.add_to_rhs(&[(index as u32, 1)], change);
        }
        Ok(())
    }

    fn add_row(
        &mut self,
        model: &Model,
        matrix: &Arc<Matrix>,
        origins: &[(u32, i32)],
        bounds: Bounds,
    ) -> Result<(), Stop> {
        self.check_overflow()?;
        self.inverse.update_values();
        let entry = |column: u32| origins[matrix.pattern(column)].1;
        let in_basics = self.basic_columns().map(|(at, own, key)| (at, entry(own) - entry(key)));
        let in_basics: Vec<_> = in_basics.filter(|&(_, entry)| entry != 0).collect();
        let gubs = model.gubs.iter().zip(self.modes.iter());
        let keys = gubs.map(|(gub, mode)| mode.volume(gub) * i64::from(entry(self.key(gub))));
        self.inverse.add_row(&in_basics, keys.sum());
        let row = self.rows.len();
        self.basis.push(BasisEntry::new(row, Variable::Row(row as u32)));
        self.rows.push(Constraint { bounds, status: RowStatus::Basic, dual: [0; 4] });
        self.set_bounds(model, row);
        self.pattern_duals =
            origins.iter().map(|&(old, _)| self.pattern_duals[old as usize]).collect();
        self.rhs_bound = matrix.rhs_bound(model, self.rows.iter().map(|row| row.bounds));
        let old = std::mem::replace(&mut self.matrix, matrix.clone());
        let mut latest = None;
        let patterns = old.pattern_of.iter().zip(&matrix.pattern_of);
        for (column, (before, after)) in model.columns.iter().zip(patterns) {
            if before != after && latest.replace(column.gub) != Some(column.gub) {
                self.raise_pair_bounds(model, self.key(model.gub(column.gub)));
            }
        }
        self.check_overflow()
    }
}
