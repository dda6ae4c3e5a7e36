//! The starting basis.

use std::sync::Arc;

use super::inverse::Inverse;
use super::pattern_pairs::PatternPairs;
use super::state::{BasisEntry, Constraint, Mode, RowStatus, State, Variable};
use crate::base::limits;
use crate::solver::certificate::Row;
use crate::solver::native::bits::Bits;
use crate::solver::native::budget::Stop;
use crate::solver::native::matrix::{Bounds, Matrix, binding_rows};
use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::problem::{Limit, Side};

impl State {
    /// Every logical variable is basic, and each bid's key is its best column at guessed prices.
    pub(super) fn root(
        model: &Model,
        limits: &[Limit],
        lower: Option<&[Limit]>,
    ) -> Result<Self, Stop> {
        let (matrix, bounds) = Matrix::new(model, limits, lower);
        let (patterns, gubs) = (matrix.by_pattern.len(), model.gubs.len());
        let rows = matrix.labels.iter().zip(&bounds).map(|(&label, &bounds)| {
            // An equality row may have any dual, even while its logical variable is basic.
            let dual =
                if let Row::Balance(market) = label { clear_alone(model, market) } else { 0 };
            Constraint { bounds, status: RowStatus::Basic, dual: [dual, 0, 0, 0] }
        });
        let bids = model.problem.bids.len();
        let modes = (0..gubs).map(|gub| if gub < bids { Mode::Free } else { Mode::Off });
        let basis = (0..bounds.len()).map(|row| BasisEntry::new(row, Variable::Row(row as u32)));
        let mut state = Self {
            rows: rows.collect(),
            modes: modes.collect(),
            keys: Bits::with_capacity(model.columns.len()),
            keys_by_merit: Bits::with_capacity(model.merit_orders.entries.len()),
            pairs: PatternPairs::with_capacity(model.columns.len().min(3 * patterns)),
            ends: model.merit_orders.ends(),
            basis: basis.collect(),
            basic_gubs: Bits::with_capacity(gubs),
            inverse: Inverse::of_logicals(bounds.len()),
            rhs_bound: matrix.rhs_bound(model, bounds),
            pattern_duals: vec![[0; 4]; patterns],
            max_dual: 0,
            key_objective: [0; 4],
            is_empty: false,
            matrix: Arc::new(matrix),
        };
        state.price_patterns()?;
        state.choose_keys(model);
        state.set_all_bounds(model);
        Ok(state)
    }

    /// Moves a root to other limits. Only the right-hand side changes, so the basis stays dual
    /// feasible. `None` where a row is missing, or where an equality, whose dual may have either
    /// sign, would become a range.
    pub(super) fn with_limits(&self, model: &Model, limits: &[Limit]) -> Option<Self> {
        let labels = &self.matrix.labels;
        binding_rows(model, limits).iter().all(|row| labels.contains(row)).then_some(())?;
        let mut state = self.clone();
        for ((row, &label), index) in state.rows.iter_mut().zip(labels).zip(0..) {
            let old = *row;
            row.bounds = Bounds::of(label, limits);
            if row.status != RowStatus::Basic {
                if old.bounds.lower == old.bounds.upper && row.bounds.lower != row.bounds.upper {
                    return None;
                }
                state.inverse.add_to_rhs(&[(index, 1)], row.active_bound() - old.active_bound());
            }
        }
        // The values still hold the old right-hand side, so the bound must cover both.
        let rhs_bound = self.matrix.rhs_bound(model, state.rows.iter().map(|row| row.bounds));
        state.rhs_bound = self.rhs_bound + rhs_bound;
        state.set_all_bounds(model);
        Some(state)
    }

    #[inline(never)]
    fn choose_keys(&mut self, model: &Model) {
        let (firsts, seconds) = model.gubs.split_at(model.problem.bids.len());
        let mut volumes = vec![0; self.pattern_duals.len()];
        for gub in firsts {
            // Criteria 2 and 3 are the same on all routes of a bid.
            let profit = |column: u32| {
                let [welfare, .., shortness] = model.column(column).objective();
                let dual = self.pattern_duals[self.matrix.pattern(column)][0];
                (welfare - dual) * limits::ZONES as i64 + shortness
            };
            let best = gub.trading_columns().rev().max_by_key(|&column| profit(column));
            let key = best
                .filter(|&column| self.reduced_cost(model, gub.slack, column) < [0; 4])
                .unwrap_or(gub.slack);
            self.keys.insert(key);
            self.keys_by_merit.insert(model.column(key).merit_index);
            self.add_objective(model.column(key).objective(), gub.volume);
            self.raise_pair_bounds(model, key);
            volumes[self.matrix.pattern(key)] += gub.volume;
        }
        seconds.iter().for_each(|gub| self.keys.insert(gub.slack));
        volumes.into_iter().enumerate().for_each(|(p, volume)| self.add_key_volume(p, volume));
    }
}

/// Where a market would clear alone and within its capacity, if each bid shared its volume evenly
/// among its routes.
fn clear_alone(model: &Model, market: usize) -> i64 {
    let mut merit_orders = [Side::Sell, Side::Buy]
        .map(|side| model.merit_orders.get(MeritOrders::of(market, side)).iter());
    let limit = model.problem.limits[market];
    let capacity = limit.gross.unwrap_or(limit.net) as f32;
    let (mut volumes, mut welfares) = ([0.0_f32; 2], [None; 2]);
    loop {
        let side = usize::from(volumes[1] < volumes[0]);
        let is_done = matches!(welfares, [Some(sell), Some(buy)] if sell + buy <= 0 || volumes[side] > capacity);
        let Some(entry) = merit_orders[side].next().filter(|_| !is_done) else { break };
        let index = model.column(entry.column()).gub;
        let gub = model.gub(index);
        if gub.bid != index {
            continue;
        }
        volumes[side] += gub.volume as f32 / gub.trading_columns().len() as f32;
        welfares[side] = Some(entry.welfare());
    }
    let [sell, buy] = welfares.map(Option::unwrap_or_default);
    (buy - sell) / 2
}
