//! What the search reads from a solved relaxation. Volumes are times the determinant.

use super::Lp;
use super::state::{Mode, Variable};
use crate::solver::native::bits::Bits;
use crate::solver::native::model::Column;

/// The objective value of a relaxation under criteria 1 to 4, over `det`. More is better.
#[derive(Clone, Copy, Debug)]
pub struct LpValue {
    pub scaled: [i128; 4],
    pub det: i64,
}

impl LpValue {
    pub fn floor(&self) -> [i128; 4] {
        if self.det == 1 {
            self.scaled
        } else {
            self.scaled.map(|value| value.div_euclid(self.det.into()))
        }
    }

    /// The greatest score in whole numbers that is not above it. Once a criterion is rounded down,
    /// the later ones have no bound.
    pub fn ceiling(&self) -> [i128; 4] {
        let mut ceiling = self.floor();
        let is_rounded = |&k: &usize| ceiling[k] * i128::from(self.det) != self.scaled[k];
        if let Some(rounded) = (0..4).find(is_rounded) {
            ceiling[rounded + 1..].fill(i128::MAX);
        }
        ceiling
    }

    /// Rounded down.
    pub fn welfare(&self) -> i128 {
        if self.det == 1 { self.scaled[0] } else { self.scaled[0].div_euclid(self.det.into()) }
    }

    /// By how much it is above an allocation's score, over `det`.
    pub fn gap(&self, score: &[i128; 4]) -> [i128; 4] {
        std::array::from_fn(|k| self.scaled[k] - score[k] * i128::from(self.det))
    }
}

/// A bid that is accepted in part.
pub struct Partial {
    pub bid: u32,
    pub total: i64,
    /// One of its positions in the basis.
    pub position: usize,
}

impl Lp<'_> {
    pub fn value(&self) -> LpValue {
        let (model, state) = (self.model, &self.state);
        let mut scaled = state.key_objective.map(|gain| gain * i128::from(state.det()));
        for (position, column, key) in state.basic_columns() {
            let value = i128::from(state.inverse.values()[position]);
            let objective = model.column(column).objective_minus(model.column(key));
            (1..4).for_each(|k| scaled[k] += value * i128::from(objective[k]));
        }
        scaled[0] = state.scaled_welfare();
        LpValue { scaled, det: state.det() }
    }

    #[inline]
    pub fn volume(&self, column: u32) -> i64 {
        let (model, state) = (self.model, &self.state);
        let (gub, is_key) = (model.column(column).gub, state.keys.contains(column));
        if !state.basic_gubs.contains(gub) {
            i64::from(is_key) * state.det() * state.volume_of(model, gub)
        } else if is_key {
            state.position_with_key(column).map_or(0, |position| state.key_value(model, position))
        } else {
            let position = state.basis.iter().position(|b| b.variable == Variable::Column(column));
            position.map_or(0, |position| state.inverse.values()[position])
        }
    }

    /// Of the column's model bid, in both of its bid's GUB rows.
    pub fn joint_volume(&self, column: u32) -> i64 {
        self.volume(column) + self.model.twin_column(column).map_or(0, |twin| self.volume(twin))
    }

    /// By model bid.
    pub fn volumes(&self) -> Vec<i64> {
        let (model, state) = (self.model, &self.state);
        let count = model.problem.model_bids.len();
        // Slacks go to one extra entry, which spares a branch.
        let mut volumes = vec![0; count + 1];
        let mut add = |column: u32, volume: i64| {
            volumes[count.min(model.column(column).model_bid as usize)] += volume;
        };
        for (gub, mode) in model.gubs.iter().zip(state.modes.iter()) {
            add(state.key(gub), state.det() * mode.volume(gub));
        }
        for (position, column, key) in state.basic_columns() {
            add(column, state.inverse.values()[position]);
            add(key, -state.inverse.values()[position]);
        }
        volumes.truncate(count);
        volumes
    }

    /// Finds the columns that have volume, by merit index.
    pub fn accepted(&self, accepted: &mut Bits) {
        let (model, state) = (self.model, &self.state);
        accepted.copy(&state.keys_by_merit);
        for (position, column, key) in state.basic_columns() {
            if state.inverse.values()[position] != 0 {
                accepted.insert(model.column(column).merit_index);
            }
            if state.key_value(model, position) == 0 {
                accepted.remove(model.column(key).merit_index);
            }
        }
    }

    /// The whole steps of an accepted column, and what each loses if a price closes it, times the
    /// determinant: the least reduced cost among the bid's columns that the price leaves open.
    #[inline]
    pub fn unit_penalty(&self, column: u32) -> (i64, i64) {
        let (model, state, own) = (self.model, &self.state, self.model.column(column));
        // A bid that is on may have no column left in a child, so a proof counts no penalty for it.
        if state.basic_gubs.contains(own.gub) || !state.is_free(own.gub) {
            return (self.volume(column) / state.det(), 0);
        }
        let (det, duals, ends) = (state.det(), &state.pattern_duals[..], &state.ends[..]);
        let profit = |column: &Column, pattern: usize| det * column.welfare - duals[pattern][0];
        let gub = model.gub(own.gub);
        let trading = gub.first as usize..gub.slack as usize;
        let mut fallback = 0;
        let patterns = &state.matrix.pattern_of;
        for (other, &pattern) in model.columns[trading.clone()].iter().zip(&patterns[trading]) {
            let closes_too = (other.order == own.order) & (other.welfare <= own.welfare);
            let is_left = (other.merit_index < ends[other.order as usize]) & !closes_too;
            let better = fallback.max(profit(other, pattern as usize));
            fallback = std::hint::select_unpredictable(is_left, better, fallback);
        }
        (gub.volume, profit(own, state.matrix.pattern(column)) - fallback)
    }

    /// The free bids with a minimum that are accepted in part.
    pub fn partial_bids(&self) -> impl Iterator<Item = Partial> {
        let (model, state) = (self.model, &*self.state);
        state.basic_columns().filter_map(move |(position, column, key)| {
            let bid = model.column(column).gub;
            let gub = model.gub(bid);
            let is_first = || state.gub_positions(position).all(|other| other >= position);
            let slack = if gub.minimum <= 1 || !state.is_free(bid) {
                return None;
            } else if column == gub.slack {
                state.inverse.values()[position]
            } else if key == gub.slack && is_first() {
                state.key_value(model, position)
            } else {
                return None;
            };
            let total = state.det() * gub.volume - slack;
            (total > 0).then_some(Partial { bid, total, position })
        })
    }

    /// The dual steepest-edge weight: the squared norm of a position's row of the inverse.
    pub fn edge_weight(&self, position: usize) -> f64 {
        self.state.inverse.squared_norm(position)
    }

    /// The row weights that give the tableau row of a partly accepted bid's total: a step that
    /// another bid moves between two columns lowers that total by their weighted difference.
    pub fn total_weights(&self, bid: u32) -> Vec<i64> {
        let (gub, state) = (self.model.gub(bid), &self.state);
        let mut weights = vec![0; state.basis.len()];
        let is_key_slack = state.keys.contains(gub.slack);
        for (position, column, _) in state.basic_columns().filter(|b| gub.columns().contains(&b.1))
        {
            let sign = if column == gub.slack { -1 } else { i64::from(is_key_slack) };
            for (weight, entry) in weights.iter_mut().zip(state.inverse.row(position)) {
                *weight += sign * i64::from(entry);
            }
        }
        weights
    }

    /// A model bid with a fractional volume, by its column in the bid's first GUB row.
    pub fn fractional_column(&self) -> Option<u32> {
        let (model, state) = (self.model, &self.state);
        let moved = state.basic_columns().flat_map(|(_, column, key)| [column, key]);
        let fractional = moved.filter(|&column| {
            !model.column(column).is_slack() && self.joint_volume(column) % state.det() != 0
        });
        fractional.map(|own| model.twin_column(own).map_or(own, |twin| twin.min(own))).min()
    }

    /// The rows of the inverse whose basic value is fractional.
    pub fn fractional_rows(&self) -> impl Iterator<Item = Vec<i64>> {
        let inverse = &self.state.inverse;
        let positions = inverse.values().iter().enumerate();
        let fractional = positions.filter(|(_, value)| *value % inverse.det() != 0);
        fractional.map(|(position, _)| inverse.row(position).map(i64::from).collect())
    }

    /// A bid's key, and whether the bid is at its minimum, so that the key is the second row's.
    pub fn key_of(&self, bid: u32) -> (u32, bool) {
        let (state, gub) = (&self.state, self.model.gub(bid));
        if state.keys.contains(gub.slack) && state.mode(bid) == Mode::AboveMinimum {
            return (state.key(self.model.gub(gub.twin)), true);
        }
        (state.key(gub), false)
    }
}
