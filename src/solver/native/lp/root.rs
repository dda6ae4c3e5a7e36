//! The first basis of a search.

use std::rc::Rc;

use super::basis::{NO_KEY, Place, Variable};
use super::inverse::Inverse;
use super::shapes::Shapes;
use super::state::{Constraint, Mode, RowState, State};
use crate::base::limits;
use crate::solver::certificate::Row;
use crate::solver::native::bits::Bits;
use crate::solver::native::budget::Stop;
use crate::solver::native::ladders::Ladders;
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::Model;
use crate::solver::problem::Side;

impl State {
    /// Every row's own value is basic, and each bid is on its best slot at a guess of the prices.
    pub(super) fn root(model: &Model) -> Result<Self, Stop> {
        let (matrix, ranges) = Matrix::new(model);
        let (kinds, groups) = (matrix.by_kind.len(), model.groups.len());
        let rows = matrix.labels.iter().zip(&ranges).map(|(&label, &range)| {
            // A row that is held at one value may have any dual, even while it is basic.
            let price = if let Row::Balance(market) = label { guess(model, market) } else { 0 };
            Constraint { range, state: RowState::Basic, dual: [price, 0, 0, 0] }
        });
        let bids = model.problem.bids.len();
        let modes = (0..groups).map(|group| if group < bids { Mode::Free } else { Mode::Off });
        let places =
            (0..ranges.len()).map(|row| Place::alone(row, Variable::Row(row as u32), NO_KEY));
        let mut state = Self {
            rows: rows.collect(),
            modes: modes.collect(),
            keys: Bits::none_below(model.slots.len()),
            key_rungs: Bits::none_below(model.ladders.rungs.len()),
            shapes: Shapes::with_capacity(model.slots.len().min(3 * kinds)),
            ends: model.ladders.ends(),
            basis: places.collect(),
            basic_groups: Bits::none_below(groups),
            inverse: Inverse::of_rows(ranges.len()),
            load: matrix.load(model, ranges),
            prices: vec![[0; 4]; kinds],
            price_bound: 0,
            key_gains: [0; 4],
            is_empty: false,
            matrix: Rc::new(matrix),
        };
        state.price_kinds()?;
        state.choose_keys(model);
        state.set_ranges(model);
        Ok(state)
    }

    #[inline(never)]
    fn choose_keys(&mut self, model: &Model) {
        let (firsts, seconds) = model.groups.split_at(model.problem.bids.len());
        let mut loads = vec![0; self.prices.len()];
        for group in firsts {
            // Criteria 2 and 3 tell no two routes of a bid apart.
            let profit = |slot: u32| {
                let [welfare, .., shortness] = model.slot(slot).gains();
                (welfare - self.prices[self.matrix.kind(slot)][0]) * limits::ZONES as i64
                    + shortness
            };
            let best = group.trading_slots().rev().max_by_key(|&slot| profit(slot));
            let key = best
                .filter(|&slot| self.loss(model, group.idle, slot) < [0; 4])
                .unwrap_or(group.idle);
            self.keys.insert(key);
            self.key_rungs.insert(model.slot(key).rung);
            self.add_gains(model.slot(key).gains(), group.volume);
            self.note_moves(model, key);
            loads[self.matrix.kind(key)] += group.volume;
        }
        seconds.iter().for_each(|group| self.keys.insert(group.idle));
        loads.into_iter().enumerate().for_each(|(kind, load)| self.load_kind(kind, load));
    }
}

/// Where a market would clear alone and within its capacity, if each bid shared its volume evenly
/// among its routes.
fn guess(model: &Model, market: usize) -> i64 {
    let mut ladders =
        [Side::Sell, Side::Buy].map(|side| model.ladders.get(Ladders::of(market, side)).iter());
    let limit = model.problem.limits[market];
    let capacity = limit.gross.unwrap_or(limit.net) as f32;
    let (mut volumes, mut welfares) = ([0.0_f32; 2], [None; 2]);
    loop {
        let side = usize::from(volumes[1] < volumes[0]);
        let is_done = matches!(welfares, [Some(sell), Some(buy)] if sell + buy <= 0 || volumes[side] > capacity);
        let Some(rung) = ladders[side].next().filter(|_| !is_done) else { break };
        let index = model.slot(rung.slot()).group;
        let group = model.group(index);
        if group.bid != index {
            continue;
        }
        volumes[side] += group.volume as f32 / group.trading_slots().len() as f32;
        welfares[side] = Some(rung.welfare());
    }
    let [sell, buy] = welfares.map(Option::unwrap_or_default);
    (buy - sell) / 2
}
