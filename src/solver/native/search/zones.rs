//! The order in which a dive makes the blocks whole, and those that it leaves as they are.
//!
//! Each market must balance to the last step, which takes many blocks to choose from. So the zones
//! with few blocks go first, and pass their errors on to those with many.

use std::collections::BTreeMap;

use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::problem::Side;

/// By dive, in a cycle: how many zones share the last turn, where one alone may have too few blocks.
const LAST_ZONES: [usize; 5] = [1, 1, 1, 2, usize::MAX];

/// The blocks of each zone and side.
pub struct Zones {
    /// In the order of their turns.
    blocks: Vec<Vec<u32>>,
    dive: u64,
}

/// A number below 1,024 that looks random, and is the same in every run.
fn draw(dive: u64, index: usize) -> usize {
    let scramble = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (scramble(scramble(scramble(dive + 1) ^ index as u64)) >> 54) as usize
}

impl Zones {
    /// Zones of like size change places from dive to dive.
    pub fn for_dive(model: &Model, dive: u64) -> Self {
        let mut by_home = BTreeMap::<_, Vec<u32>>::new();
        for &bid in model.with_minimum.iter().filter(|&&bid| model.is_indivisible(bid)) {
            by_home.entry(model.home(bid)).or_default().push(bid);
        }
        let mut blocks: Vec<_> = by_home.into_values().collect();
        blocks.sort_by_key(|own| own.len() * (1024 + draw(dive, own[0] as usize)));
        Self { blocks, dive }
    }

    /// By bid: its zone's turn, if it is a block.
    pub fn turns(&self, model: &Model) -> Vec<Option<usize>> {
        let together = LAST_ZONES[self.dive as usize % LAST_ZONES.len()];
        let last = self.blocks.len().saturating_sub(together);
        let mut turns = vec![None; model.problem.bids.len()];
        for (turn, blocks) in self.blocks.iter().enumerate() {
            blocks.iter().for_each(|&bid| turns[bid as usize] = Some(turn.min(last)));
        }
        turns
    }

    /// The blocks of about half the zones, never of the last.
    pub fn in_some_zones(&self) -> Vec<u32> {
        let earlier = self.blocks.iter().rev().skip(1);
        let kept = earlier.filter(|own| draw(self.dive, own[0] as usize).is_multiple_of(2));
        kept.flatten().copied().collect()
    }

    /// The bids with a minimum that are in neither of two markets.
    pub fn outside_two_markets(&self, model: &Model) -> Vec<u32> {
        let sells = |market| model.merit_orders.get(MeritOrders::of(market, Side::Sell));
        let markets = (0..model.problem.limits.len()).filter(|&own| !sells(own).is_empty());
        let markets: Vec<usize> = markets.collect();
        let free = [0, 1].map(|index| markets[draw(self.dive, index) * markets.len() / 1024]);
        let is_in_free = |column| free.contains(&(model.column(column).order as usize / 2));
        let is_outside = |bid: &u32| !model.gub(*bid).trading_columns().any(is_in_free);
        model.with_minimum.iter().copied().filter(is_outside).collect()
    }
}
