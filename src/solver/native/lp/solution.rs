//! What the search reads from a solved relaxation. Volumes are times the determinant.

use super::Lp;
use super::basis::Variable;
use super::state::Mode;
use crate::solver::native::bits::Bits;
use crate::solver::native::model::Slot;

/// Criteria 1 to 4 of a relaxation, as fractions over `det`. More is better.
#[derive(Clone, Copy, Debug)]
pub struct Worth {
    pub scaled: [i128; 4],
    pub det: i64,
}

impl Worth {
    pub fn floor(&self) -> [i128; 4] {
        if self.det == 1 {
            self.scaled
        } else {
            self.scaled.map(|value| value.div_euclid(self.det.into()))
        }
    }

    /// Rounded down.
    pub fn welfare(&self) -> i128 {
        if self.det == 1 { self.scaled[0] } else { self.scaled[0].div_euclid(self.det.into()) }
    }

    /// By how much it is above a whole score, over `det`.
    pub fn lead(&self, score: &[i128; 4]) -> [i128; 4] {
        std::array::from_fn(|level| self.scaled[level] - score[level] * i128::from(self.det))
    }
}

pub struct Partial {
    pub bid: u32,
    pub total: i64,
    /// One of its places in the basis.
    pub place: usize,
}

impl Lp<'_> {
    pub fn worth(&self) -> Worth {
        let (model, state) = (self.model, &self.state);
        let mut scaled = state.key_gains.map(|gain| gain * i128::from(state.det()));
        for (place, slot, key) in state.basic_slots() {
            let value = i128::from(state.inverse.values()[place]);
            let gains = model.slot(slot).gains_over(model.slot(key));
            (1..4).for_each(|level| scaled[level] += value * i128::from(gains[level]));
        }
        scaled[0] = state.scaled_welfare();
        Worth { scaled, det: state.det() }
    }

    #[inline]
    pub fn volume(&self, slot: u32) -> i64 {
        let (model, state) = (self.model, &self.state);
        let (group, is_key) = (model.slot(slot).group, state.keys.contains(slot));
        if !state.basic_groups.contains(group) {
            i64::from(is_key) * state.det() * state.volume_of(model, group)
        } else if is_key {
            state.place_beside(slot).map_or(0, |place| state.left_to_key(model, place))
        } else {
            let place = state.basis.iter().position(|place| place.holder == Variable::Slot(slot));
            place.map_or(0, |place| state.inverse.values()[place])
        }
    }

    /// Of the slot's model bid, in both of its bid's groups.
    pub fn joint_volume(&self, slot: u32) -> i64 {
        self.volume(slot) + self.model.twin_slot(slot).map_or(0, |twin| self.volume(twin))
    }

    /// By model bid.
    pub fn volumes(&self) -> Vec<i64> {
        let (model, state) = (self.model, &self.state);
        let count = model.problem.model_bids.len();
        // What is idle goes to one more entry, which spares a branch.
        let mut volumes = vec![0; count + 1];
        let mut add = |slot: u32, volume: i64| {
            volumes[count.min(model.slot(slot).column as usize)] += volume;
        };
        for (group, mode) in model.groups.iter().zip(state.modes.iter()) {
            add(state.key(group), state.det() * mode.volume(group));
        }
        for (place, slot, key) in state.basic_slots() {
            add(slot, state.inverse.values()[place]);
            add(key, -state.inverse.values()[place]);
        }
        volumes.truncate(count);
        volumes
    }

    /// Finds the slots that have volume.
    pub fn accepted(&self, accepted: &mut Bits) {
        let (model, state) = (self.model, &self.state);
        accepted.copy(&state.key_rungs);
        for (place, slot, key) in state.basic_slots() {
            if state.inverse.values()[place] != 0 {
                accepted.insert(model.slot(slot).rung);
            }
            if state.left_to_key(model, place) == 0 {
                accepted.remove(model.slot(key).rung);
            }
        }
    }

    /// The whole steps of an accepted slot, and what each loses if a market's price closes it,
    /// times the determinant. Such a price closes the bid's worse offers in that market too.
    #[inline]
    pub fn regret(&self, slot: u32) -> (i64, i64) {
        let (model, state, own) = (self.model, &self.state, self.model.slot(slot));
        // A bid that is on could lose its last fallback in a child, and then a proof counts nothing.
        if state.basic_groups.contains(own.group) || !state.is_free(own.group) {
            return (self.volume(slot) / state.det(), 0);
        }
        let (det, prices, ends) = (state.det(), &state.prices[..], &state.ends[..]);
        let profit = |slot: &Slot, kind: usize| det * slot.welfare - prices[kind][0];
        let group = model.group(own.group);
        let trading = group.first as usize..group.idle as usize;
        let mut fallback = 0;
        for (other, &kind) in
            model.slots[trading.clone()].iter().zip(&state.matrix.kind_of[trading])
        {
            let closes_too = (other.ladder == own.ladder) & (other.welfare <= own.welfare);
            let is_left = (other.rung < ends[other.ladder as usize]) & !closes_too;
            let better = fallback.max(profit(other, kind as usize));
            fallback = std::hint::select_unpredictable(is_left, better, fallback);
        }
        (group.volume, profit(own, state.matrix.kind(slot)) - fallback)
    }

    /// The free bids with a minimum that are accepted in part.
    pub fn partial_bids(&self) -> impl Iterator<Item = Partial> {
        let (model, state) = (self.model, &*self.state);
        state.basic_slots().filter_map(move |(place, slot, key)| {
            let bid = model.slot(slot).group;
            let group = model.group(bid);
            let is_first = || state.ring(place).all(|other| other >= place);
            let idle = if group.minimum <= 1 || !state.is_free(bid) {
                return None;
            } else if slot == group.idle {
                state.inverse.values()[place]
            } else if key == group.idle && is_first() {
                state.left_to_key(model, place)
            } else {
                return None;
            };
            let total = state.det() * group.volume - idle;
            (total > 0).then_some(Partial { bid, total, place })
        })
    }

    /// The squared length of a place's row of the inverse.
    pub fn edge(&self, place: usize) -> f64 {
        self.state.inverse.row(place).map(|entry| i64::from(entry).pow(2)).sum::<i64>() as f64
    }

    /// Weights on the rows such that a step moved in another bid takes the weighted difference of
    /// its two slots from this partly accepted bid's total.
    pub fn total_weights(&self, bid: u32) -> Vec<i64> {
        let (group, state) = (self.model.group(bid), &self.state);
        let mut weights = vec![0; state.basis.len()];
        let is_key_idle = state.keys.contains(group.idle);
        for (place, slot, _) in
            state.basic_slots().filter(|(_, slot, _)| group.slots().contains(slot))
        {
            let sign = if slot == group.idle { -1 } else { i64::from(is_key_idle) };
            for (weight, entry) in weights.iter_mut().zip(state.inverse.row(place)) {
                *weight += sign * i64::from(entry);
            }
        }
        weights
    }

    /// A model bid whose volume is off the step, by its slot in the bid's first group.
    pub fn fractional_slot(&self) -> Option<u32> {
        let (model, state) = (self.model, &self.state);
        let moved = state.basic_slots().flat_map(|(_, slot, key)| [slot, key]);
        let fractional = moved.filter(|&slot| {
            !model.slot(slot).is_idle() && self.joint_volume(slot) % state.det() != 0
        });
        fractional.map(|slot| model.twin_slot(slot).map_or(slot, |twin| twin.min(slot))).min()
    }

    /// The rows of the inverse whose basic value is off the step.
    pub fn fractional_rows(&self) -> impl Iterator<Item = Vec<i64>> {
        let inverse = &self.state.inverse;
        let places = inverse.values().iter().enumerate();
        let fractional = places.filter(|(_, value)| *value % inverse.det() != 0);
        fractional.map(|(place, _)| inverse.row(place).map(i64::from).collect())
    }

    /// The key of a bid, and whether it is the key of the minimum with the rest of the bid idle.
    pub fn key_of(&self, bid: u32) -> (u32, bool) {
        let (state, group) = (&self.state, self.model.group(bid));
        if state.keys.contains(group.idle) && state.mode(bid) == Mode::Rest {
            return (state.key(self.model.group(group.twin)), true);
        }
        (state.key(group), false)
    }
}
