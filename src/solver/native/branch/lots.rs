//! Splits on sums of all-or-nothing lots.
//!
//! Where other lots can take the place of one that is cut, a split on that lot alone only moves
//! the cut. But lots of 10 to 50 together are a multiple of 10, so their sum can be split.

use rustc_hash::FxHashMap;

use super::Split;
use crate::solver::native::lp::{Lp, Switch};
use crate::solver::native::model::{Model, gcd};

/// The most grains in the cut lot.
const FINEST_GRAIN: i64 = 32;
const CROWD: usize = 12;

/// Bids' totals with coefficients, each term a multiple of the grain.
struct Sum {
    lots: Vec<(u32, i64)>,
    grain: i64,
}

/// The lots of one lot's zone and side, itself included.
struct Neighbours {
    all: Vec<u32>,
    /// Those that share a price with it.
    equals: Vec<u32>,
}

/// Remembers the neighbours of the lots that have been cut.
#[derive(Default)]
pub struct Lots(FxHashMap<u32, Neighbours>);

impl Lots {
    const MOST_REMEMBERED: usize = 256;

    /// Adds the sums around a cut bid: the lots of its zone and side at its price, and given the
    /// node's switches also those at any price and those that the basis ties to it.
    pub fn add_splits(
        &mut self,
        lp: &Lp,
        cut: u32,
        switches: Option<&[Switch]>,
        splits: &mut Vec<Split>,
    ) {
        let model = lp.model();
        if !model.is_indivisible(cut) {
            return;
        }
        if self.0.len() > Self::MOST_REMEMBERED {
            self.0.clear();
        }
        let neighbours = self.0.entry(cut).or_insert_with(|| Neighbours::of(model, cut));
        let is_free = |bid: &u32| lp.state().is_free(*bid);
        let equals: Vec<u32> = neighbours.equals.iter().copied().filter(is_free).collect();
        // A fine grain moves the relaxation too little to be worth a row, unless the bound could
        // otherwise be held up by a crowd at one price.
        let finest =
            if equals.len() < CROWD { (model.group(cut).volume - 1) / FINEST_GRAIN + 1 } else { 1 };
        let sums = [
            round_ones(model, &equals, cut, finest),
            whole(model, equals.iter().copied(), finest),
            switches
                .and_then(|_| whole(model, neighbours.all.iter().copied().filter(is_free), finest)),
            switches.and_then(|switches| tied(lp, switches, cut, finest)),
        ];
        for Sum { lots, grain } in sums.into_iter().flatten() {
            let coefficients = lots.into_iter().flat_map(|(bid, coefficient)| {
                model.group(bid).trading_slots().map(move |slot| (slot, coefficient))
            });
            let split = Split::of_sum(model, lp, coefficients, grain);
            splits.extend(split.filter(|split| !splits.contains(split)));
        }
    }
}

impl Neighbours {
    fn of(model: &Model, lot: u32) -> Self {
        let prices =
            |bid: u32| model.group(bid).trading_slots().map(|slot| model.slot(slot).welfare);
        let mut own: Vec<i64> = prices(lot).collect();
        own.sort_unstable();
        let shares_a_price =
            |bid: &u32| prices(*bid).any(|price| own.binary_search(&price).is_ok());
        let home = model.home(lot);
        let is_neighbour = |&bid: &u32| model.is_indivisible(bid) && model.home(bid) == home;
        let all: Vec<u32> = model.with_minimum.iter().copied().filter(is_neighbour).collect();
        Self { equals: all.iter().copied().filter(shares_a_price).collect(), all }
    }
}

/// `None` as soon as it is below the finest.
fn common_grain(mut sizes: impl Iterator<Item = i64>, finest: i64) -> Option<i64> {
    sizes.try_fold(0, |grain, size| Some(gcd(size, grain)).filter(|&grain| grain >= finest))
}

fn whole(model: &Model, lots: impl Iterator<Item = u32> + Clone, finest: i64) -> Option<Sum> {
    let grain = common_grain(lots.clone().map(|bid| model.group(bid).volume), finest)?;
    lots.clone().nth(1).map(|_| Sum { lots: lots.map(|bid| (bid, 1)).collect(), grain })
}

/// The lots on the coarsest grain that the cut lot shares with two in three, so that a few odd
/// sizes do not spoil it.
fn round_ones(model: &Model, lots: &[u32], cut: u32, finest: i64) -> Option<Sum> {
    if lots.len() < 3 {
        return None;
    }
    let volume = |bid: u32| model.group(bid).volume;
    let mut grains: Vec<i64> = lots.iter().map(|&bid| gcd(volume(bid), volume(cut))).collect();
    grains.sort_unstable();
    grains.dedup();
    let multiples = |grain: i64| lots.iter().copied().filter(move |&bid| volume(bid) % grain == 0);
    let mut counts = grains.into_iter().rev().map(|grain| (grain, multiples(grain).count()));
    let (grain, count) = counts.find(|&(_, count)| 3 * count >= 2 * lots.len())?;
    (count < lots.len()).then(|| whole(model, multiples(grain), finest))?
}

/// The cut lot with every lot whose change would change it, in that measure. The grain is that of
/// the lots that can change at no loss of welfare.
fn tied(lp: &Lp, switches: &[Switch], cut: u32, finest: i64) -> Option<Sum> {
    let (model, matrix, det) = (lp.model(), lp.state().matrix(), lp.state().det());
    let is_lot = |own: &&Switch| model.is_indivisible(own.bid);
    let costless = || switches.iter().filter(|own| own.loss == 0).filter(is_lot);
    costless().next()?;
    let mut rates = Vec::new();
    let weights = (0..).zip(lp.total_weights(cut)).filter(|&(_, weight)| weight != 0);
    matrix.combine(weights, &mut rates);
    if det > 1 {
        rates.iter_mut().for_each(|rate| *rate = (2 * *rate + det).div_euclid(2 * det));
    }
    let rate = |lot: &Switch| rates[matrix.kind(lot.slot)];
    let term =
        |lot: &Switch| rate(lot).checked_mul(model.group(lot.bid).volume).filter(|&term| term != 0);
    let mut terms = costless().filter_map(term).peekable();
    terms.peek()?;
    let grain = common_grain([model.group(cut).volume].into_iter().chain(terms), finest)?;
    let is_round = |lot: &&Switch| term(lot).is_some_and(|term| lot.loss == 0 || term % grain == 0);
    let others = switches.iter().filter(is_lot).filter(is_round).map(|lot| (lot.bid, rate(lot)));
    Some(Sum { lots: [(cut, 1)].into_iter().chain(others).collect(), grain })
}
