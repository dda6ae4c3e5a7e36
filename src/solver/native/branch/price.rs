//! Markets in which a sell is accepted above a buy (§4.4): what that must cost, and the splits on
//! their prices.

use super::{Candidate, Pushing, Split};
use crate::solver::native::bits::Bits;
use crate::solver::native::ladders::Ladders;
use crate::solver::native::lp::Lp;
use crate::solver::native::model::Model;
use crate::solver::problem::Side;

/// An accepted slot that is priced past one on the other side.
#[derive(Clone, Copy)]
struct Crossed {
    price: i64,
    side: Side,
    /// In whole steps.
    volume: i64,
    /// What each step loses at the present duals if it is closed, times the determinant.
    regret: i64,
}

impl Crossed {
    fn loss(&self) -> i128 {
        i128::from(self.volume) * i128::from(self.regret)
    }
}

/// A market that breaks the price condition, and its split.
struct Crossing {
    market: usize,
    price: i64,
    weight: f64,
    /// By side of the split: the least regret that any price on it brings about.
    penalties: [i128; 2],
    pressures: [f64; 2],
}

#[derive(Default)]
pub struct Crossings {
    markets: Vec<Crossing>,
    accepted: Bits,
    /// Of the market in hand: by price, and at one price the sells first.
    entries: Vec<Crossed>,
    sells: Vec<Crossed>,
}

impl Crossings {
    #[inline(never)]
    pub fn find(&mut self, model: &Model, lp: &Lp, pushing: &Pushing) {
        self.markets.clear();
        lp.accepted(&mut self.accepted);
        for market in 0..model.problem.limits.len() {
            if self.list(model, lp, market).is_some() {
                self.markets.push(Crossing::new(market, &self.entries, lp.state().det(), pushing));
            }
        }
    }

    /// Fills the entries, if the market is crossed.
    fn list(&mut self, model: &Model, lp: &Lp, market: usize) -> Option<()> {
        let Self { accepted, entries, sells, .. } = self;
        let ranges =
            [Side::Sell, Side::Buy].map(|side| model.ladders.range(Ladders::of(market, side)));
        let worst = [accepted.last(ranges[0].clone())?, accepted.last(ranges[1].clone())?];
        let welfares = worst.map(|rung| model.ladders.rungs[rung as usize].welfare());
        if welfares[0] + welfares[1] >= 0 {
            return None;
        }
        sells.clear();
        entries.clear();
        for side in [Side::Sell, Side::Buy] {
            let (own, across) = (side as usize, welfares[1 - side as usize]);
            let mut next = Some(worst[own]);
            while let Some(index) = next {
                let rung = model.ladders.rungs[index as usize];
                if rung.welfare() + across >= 0 {
                    break;
                }
                let (volume, regret) = lp.regret(rung.slot());
                let entry = Crossed { price: side.sign() * rung.welfare(), side, volume, regret };
                if side == Side::Sell {
                    sells.push(entry);
                } else {
                    entries.extend(std::iter::from_fn(|| {
                        sells.pop_if(|sell| sell.price <= entry.price)
                    }));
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
    /// market ends with, the sells above it and the buys below it lose their regret.
    pub fn penalty(&self) -> i128 {
        self.markets.iter().map(Crossing::penalty).sum()
    }

    /// For each side of a price split: how much more that is, and its pressure.
    pub fn outlook(&self, market: usize) -> Option<[(i128, f64); 2]> {
        let own = self.markets.iter().find(|own| own.market == market)?;
        Some([0, 1].map(|side| (own.penalties[side] - own.penalty(), own.pressures[side])))
    }

    /// One split for each market, weighted by what its two sides stand to lose.
    pub fn candidates(&self) -> impl Iterator<Item = (f64, Candidate)> {
        let split = |&Crossing { market, price, .. }| Split::Price { market, price };
        self.markets.iter().map(move |own| (own.weight, split(own).into()))
    }
}

/// Moves a price up past these entries, and gives the least regret that it shuts out on the way.
fn least_shut_out(entries: &[Crossed], shut_out: &mut i128) -> i128 {
    entries.iter().fold(*shut_out, |least, entry| {
        *shut_out += i128::from(entry.side.sign() * entry.volume) * i128::from(entry.regret);
        least.min(*shut_out)
    })
}

impl Crossing {
    /// Splits at the price with the greatest product of the stakes of its sides. A stake is the
    /// regret that the side closes, less what the bound already counts, and what it pushes aside.
    fn new(market: usize, entries: &[Crossed], det: i64, pushing: &Pushing) -> Self {
        let sells = || entries.iter().filter(|entry| entry.side == Side::Sell);
        let sells_loss: i128 = sells().map(Crossed::loss).sum();
        let penalty = least_shut_out(entries, &mut { sells_loss }) as f64;
        let overlap = (entries[entries.len() - 1].price - entries[0].price) as f64;
        let pushes = [Side::Sell, Side::Buy]
            .map(|side| pushing.rate(Ladders::of(market, side)) * overlap * det as f64);
        // Less than a step must count too.
        let size = |entry: &Crossed| (entry.volume + 1) as f64;
        // By side of the split: what it closes.
        let (mut volumes, mut losses) = ([sells().map(size).sum(), 0.0], [sells_loss as f64, 0.0]);
        let (mut weight, mut last_below, mut closed) = (0.0, 0, [1.0; 2]);
        for (index, [entry, next]) in entries.array_windows().enumerate() {
            let change = entry.side.sign() as f64 * size(entry);
            volumes[entry.side as usize] += change;
            losses[entry.side as usize] += change * entry.regret as f64;
            let stake =
                |side: usize| (losses[side] - penalty).max(0.0) + volumes[side] * pushes[side];
            if (entry.price < next.price) & (stake(0) * stake(1) > weight) {
                (weight, last_below, closed) = (stake(0) * stake(1), index, volumes);
            }
        }
        let (below, above) = entries.split_at(last_below + 1);
        let mut shut_out = sells_loss;
        let penalties = [below, above].map(|entries| least_shut_out(entries, &mut shut_out));
        let price = (below[last_below].price + above[0].price).div_euclid(2);
        Self { market, price, weight, penalties, pressures: closed.map(|volume| volume * overlap) }
    }

    fn penalty(&self) -> i128 {
        self.penalties[0].min(self.penalties[1])
    }
}
