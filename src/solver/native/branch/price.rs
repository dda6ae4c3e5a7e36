//! Markets that violate the price condition (§4.4), with a sell accepted above a buy: the penalties
//! that this puts on the bound, and the branchings on their prices.

use super::branching::{Branching, Candidate};
use super::price_pseudo_costs::PricePseudoCosts;
use crate::solver::native::bits::Bits;
use crate::solver::native::lp::{Decision, Lp};
use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::problem::Side;

/// An accepted sell priced above an accepted buy, or the reverse.
#[derive(Clone, Copy)]
struct CrossedColumn {
    price: i64,
    side: Side,
    /// In whole steps.
    volume: i64,
    /// What each step loses at the current duals if the column is closed, times the determinant.
    unit_penalty: i64,
}

impl CrossedColumn {
    fn penalty(&self) -> i128 {
        i128::from(self.volume) * i128::from(self.unit_penalty)
    }
}

/// A market that violates the price condition, and the price to branch on.
struct Violation {
    market: usize,
    price: i64,
    weight: f64,
    /// By side of the branching: the least penalty of any price on that side.
    penalties: [i128; 2],
    areas: [f64; 2],
}

#[derive(Default)]
pub struct PriceViolations {
    markets: Vec<Violation>,
    accepted: Bits,
    /// Of the current market: by price, and at one price the sells first.
    entries: Vec<CrossedColumn>,
    sells: Vec<CrossedColumn>,
}

impl PriceViolations {
    #[inline(never)]
    pub fn find(&mut self, model: &Model, lp: &Lp, costs: &PricePseudoCosts) {
        self.markets.clear();
        lp.accepted(&mut self.accepted);
        for market in 0..model.problem.limits.len() {
            if self.collect_crossed(model, lp, market).is_some() {
                self.markets.push(Violation::new(market, &self.entries, lp.state().det(), costs));
            }
        }
    }

    /// Fills `entries`, if the market violates the price condition.
    fn collect_crossed(&mut self, model: &Model, lp: &Lp, market: usize) -> Option<()> {
        let Self { accepted, entries, sells, .. } = self;
        let orders = &model.merit_orders;
        let ranges = [Side::Sell, Side::Buy].map(|s| orders.range(MeritOrders::of(market, s)));
        let worst = [accepted.last(ranges[0].clone())?, accepted.last(ranges[1].clone())?];
        let welfares = worst.map(|index| orders.entries[index as usize].welfare());
        if welfares[0] + welfares[1] >= 0 {
            return None;
        }
        sells.clear();
        entries.clear();
        for side in [Side::Sell, Side::Buy] {
            let (own, across) = (side as usize, welfares[1 - side as usize]);
            let mut next = Some(worst[own]);
            while let Some(index) = next {
                let ranked = orders.entries[index as usize];
                if ranked.welfare() + across >= 0 {
                    break;
                }
                let (volume, unit_penalty) = lp.unit_penalty(ranked.column());
                let price = side.sign() * ranked.welfare();
                let entry = CrossedColumn { price, side, volume, unit_penalty };
                if side == Side::Sell {
                    sells.push(entry);
                } else {
                    entries.extend(std::iter::from_fn(|| sells.pop_if(|sell| sell.price <= price)));
                    entries.push(entry);
                }
                next = accepted.last(ranges[own].start..index);
            }
        }
        entries.extend(sells.iter().rev());
        Some(())
    }

    pub fn is_empty(&self) -> bool {
        self.markets.is_empty()
    }

    /// By how much the bound on welfare can be lowered, times the determinant: whatever price a
    /// market ends with, the sells above it and the buys below it are closed.
    pub fn penalty(&self) -> i128 {
        self.markets.iter().map(Violation::penalty).sum()
    }

    /// For a price decision: the merit order it closes, its penalty beyond the market's, its area.
    pub fn child_penalty(&self, decision: &Decision) -> Option<(usize, i128, f64)> {
        let Decision::Price { market, closes, .. } = *decision else { return None };
        let own = self.markets.iter().find(|own| own.market == market)?;
        let further = own.penalties[closes as usize] - own.penalty();
        Some((MeritOrders::of(market, closes), further, own.areas[closes as usize]))
    }

    /// One branching for each market, weighted by the product of its sides' expected drops.
    pub fn candidates(&self) -> impl Iterator<Item = (f64, Candidate)> {
        let branching = |&Violation { market, price, .. }| Branching::Price { market, price };
        self.markets.iter().map(move |own| (own.weight, branching(own).into()))
    }
}

/// Sweeps the price up past these entries, and returns the least penalty met on the way.
fn least_penalty(entries: &[CrossedColumn], running: &mut i128) -> i128 {
    entries.iter().fold(*running, |least, entry| {
        *running += i128::from(entry.side.sign() * entry.volume) * i128::from(entry.unit_penalty);
        least.min(*running)
    })
}

impl Violation {
    /// Chooses the price with the greatest product of the two sides' expected drops: the penalty of
    /// the columns closed, less what the bound already counts, plus the pseudo-cost term.
    fn new(market: usize, entries: &[CrossedColumn], det: i64, costs: &PricePseudoCosts) -> Self {
        let sells = || entries.iter().filter(|entry| entry.side == Side::Sell);
        let sells_penalty: i128 = sells().map(CrossedColumn::penalty).sum();
        let penalty = least_penalty(entries, &mut { sells_penalty }) as f64;
        let overlap = (entries[entries.len() - 1].price - entries[0].price) as f64;
        let unit_costs = [Side::Sell, Side::Buy]
            .map(|side| costs.rate(MeritOrders::of(market, side)) * overlap * det as f64);
        // Less than a step must count too.
        let size = |entry: &CrossedColumn| (entry.volume + 1) as f64;
        // By side of the branching: what it closes.
        let (mut volumes, mut lost) = ([sells().map(size).sum(), 0.0], [sells_penalty as f64, 0.0]);
        let (mut weight, mut last_below, mut closed) = (0.0, 0, [1.0; 2]);
        for (index, [entry, next]) in entries.array_windows().enumerate() {
            let change = entry.side.sign() as f64 * size(entry);
            volumes[entry.side as usize] += change;
            lost[entry.side as usize] += change * entry.unit_penalty as f64;
            let drop = |s: usize| (lost[s] - penalty).max(0.0) + volumes[s] * unit_costs[s];
            if (entry.price < next.price) & (drop(0) * drop(1) > weight) {
                (weight, last_below, closed) = (drop(0) * drop(1), index, volumes);
            }
        }
        let (below, above) = entries.split_at(last_below + 1);
        let mut running = sells_penalty;
        let penalties = [below, above].map(|entries| least_penalty(entries, &mut running));
        let price = (below[last_below].price + above[0].price).div_euclid(2);
        Self { market, price, weight, penalties, areas: closed.map(|volume| volume * overlap) }
    }

    fn penalty(&self) -> i128 {
        self.penalties[0].min(self.penalties[1])
    }
}
