//! The one pass over all columns in each iteration, and the solver's hottest loop.
//!
//! In floats, with a margin, it finds a *reach* within which the ratio test must end, and the few
//! groups that may have a breakpoint that near. Only those are then looked at exactly.

use std::collections::BinaryHeap;

use super::ratio::Breakpoint;
use super::{Lp, Move};
use crate::solver::native::model::Model;

/// Relative to the largest number in the test, and far above its rounding error.
const MARGIN: f64 = 1e-13;

#[derive(Default)]
pub struct Scan {
    /// By kind: the welfare price and the slope.
    kinds: Vec<[f64; 2]>,
    /// By kind: the price at a step no nearer than the reach.
    far_prices: Vec<f64>,
    /// Groups that were met, each with a step at or before its breakpoint.
    met: Vec<(f64, u32)>,
    /// The nearest of them, farthest on top: the bits of a step at or past the breakpoint, and the
    /// excess that it uses up.
    nearest: BinaryHeap<(u64, i128)>,
    /// Where the last scan ended; `None` if it took in every move.
    reach: Option<f64>,
}

impl Scan {
    /// Whether the last scan went as far as this breakpoint, or without one, all the way.
    pub fn reaches(&self, breakpoint: Option<&Breakpoint>, det: i64) -> bool {
        let step = |point: &Breakpoint| point.loss[0] as f64 / det as f64 / point.rate as f64;
        self.reach.is_none_or(|reach| breakpoint.is_some_and(|point| step(point) <= reach))
    }

    /// `row` is the first breakpoint among the rows, which ends the test if it is reached.
    #[inline(never)]
    pub fn groups_within_reach(
        &mut self,
        lp: &Lp,
        model: &Model,
        slopes: &[i64],
        excess: i128,
        row: Option<&Breakpoint>,
    ) -> impl Iterator<Item = u32> + use<'_> {
        let unscale = 1.0 / lp.inverse.det() as f64;
        let (mut largest, mut steepest) = (0, 0);
        self.kinds.clear();
        self.kinds.extend(lp.prices.iter().zip(slopes).map(|(price, &slope)| {
            largest |= price[0].unsigned_abs();
            steepest |= slope.unsigned_abs();
            [price[0] as f64 * unscale, slope as f64]
        }));
        // No move loses more than this, and no rate is below 1.
        let greatest_loss = 2.0 * (largest as f64 * unscale + model.largest_price as f64 + 1.0);
        let margin = MARGIN * greatest_loss;
        let far_margin = margin * (1.0 + steepest as f64);
        let to_row = row.map(|row| row.loss[0] as f64 * unscale / row.rate as f64 * (1.0 + MARGIN));
        let mut reach = to_row.map_or(greatest_loss, |to_row| to_row.min(greatest_loss));

        self.met.clear();
        self.nearest.clear();
        let (mut far, mut used, mut last_group, mut slot) = (f64::INFINITY, 0, u32::MAX, 0);
        loop {
            if reach < 0.5 * far {
                far = reach;
                self.far_prices.clear();
                self.far_prices.extend(self.kinds.iter().map(|[price, slope]| price - far * slope));
            }
            let Some(skipped) = first_gain(&lp.moves[slot..], &self.far_prices, far_margin) else {
                break;
            };
            let (entry, index) = (lp.moves[slot + skipped], lp.slots[slot + skipped].group);
            slot += skipped + 1;
            let (to, from) =
                (self.kinds[entry.to_kind as usize], self.kinds[entry.from_kind as usize]);
            let (loss, rate) = (to[0] - from[0] - entry.welfare, to[1] - from[1]);
            if rate <= 0.0 || loss > reach * rate + margin {
                continue;
            }
            self.met.push(((loss - margin) / rate, index));
            let step = (loss.max(0.0) + margin) / rate;
            let group = &lp.groups[index as usize];
            // By this step the group has left its key, but perhaps for a column of a lower rate.
            let rates = lp.moves[group.slots()]
                .iter()
                .map(|entry| slopes[entry.to_kind as usize] - slopes[entry.from_kind as usize]);
            let least_rate = if rate == 1.0 { None } else { rates.filter(|&rate| rate > 0).min() };
            let uses = i128::from(group.volume) * i128::from(least_rate.unwrap_or(1));
            if group.basics > 0 || uses >= excess {
                reach = reach.min(step);
            } else if std::mem::replace(&mut last_group, index) != index {
                self.nearest.push((step.to_bits(), uses));
                used += uses;
                while let Some(&(farthest, uses)) = self.nearest.peek().filter(|_| used >= excess) {
                    reach = reach.min(f64::from_bits(farthest));
                    used -= uses;
                    self.nearest.pop();
                }
            }
        }
        self.reach = (reach < greatest_loss).then_some(reach);
        self.met.retain(|&(step, _)| step <= reach);
        self.met.dedup_by_key(|&mut (_, group)| group);
        self.met.iter().map(|&(_, group)| group)
    }
}

/// The first move that would lose nothing at these prices.
#[inline(never)]
fn first_gain(moves: &[Move], prices: &[f64], margin: f64) -> Option<usize> {
    let gains = |entry: &Move| {
        prices[entry.to_kind as usize] - prices[entry.from_kind as usize] - entry.welfare <= margin
    };
    let (blocks, rest) = moves.as_chunks::<8>();
    for (index, block) in blocks.iter().enumerate() {
        if let Some(within) = block.iter().position(gains) {
            return Some(8 * index + within);
        }
    }
    rest.iter().position(gains).map(|within| 8 * blocks.len() + within)
}
