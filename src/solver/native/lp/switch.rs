//! What it would cost to turn a bid with a minimum from wholly in to out, or from out to in.

use super::Lp;
use crate::solver::native::model::Gains;

#[derive(Clone, Copy)]
pub struct Switch {
    pub bid: u32,
    /// Its best slot other than the idle one.
    pub slot: u32,
    pub is_in: bool,
    /// The least welfare that each step of the change loses, times the determinant.
    pub loss: i64,
}

impl Lp<'_> {
    /// Lists them for the free bids that have an open slot and none in the basis.
    #[inline(never)]
    pub fn switches(&self, switches: &mut Vec<Switch>) {
        let (model, state) = (self.model, &*self.state);
        let (det, prices, kinds) = (state.det(), &state.prices[..], &state.matrix.kind_of[..]);
        let profit =
            |slot: u32| det * model.slot(slot).welfare - prices[kinds[slot as usize] as usize][0];
        switches.clear();
        for &bid in &model.with_minimum {
            if !state.is_free(bid) || state.basic_groups.contains(bid) {
                continue;
            }
            let group = model.group(bid);
            let key = state.key(group);
            if key != group.idle {
                switches.push(Switch { bid, slot: key, is_in: true, loss: profit(key) });
                continue;
            }
            let open = group.trading_slots().filter(|&slot| !state.is_priced_out(model.slot(slot)));
            let best = open.map(|slot| (profit(slot), slot)).max_by_key(|&(profit, _)| profit);
            switches.extend(best.map(|(profit, slot)| Switch {
                bid,
                slot,
                is_in: false,
                loss: -profit,
            }));
        }
    }

    /// The loss of a switch under criteria 1 to 4.
    pub fn switch_loss(&self, bid: u32) -> Gains {
        let (model, state, group) = (self.model, &*self.state, self.model.group(bid));
        let key = state.key(group);
        let others =
            if key == group.idle { group.trading_slots() } else { group.idle..group.idle + 1 };
        let open = others.filter(|&slot| !state.is_priced_out(model.slot(slot)));
        open.map(|slot| state.loss(model, key, slot)).min().unwrap_or_default()
    }
}
