//! Branching on sums of *blocks*, the all-or-nothing bids.
//!
//! Where other blocks can replace a fractional one, branching on that block only makes another one
//! fractional. But blocks of 10, 20 and 50 always add up to a multiple of 10, their *grain*: if the
//! relaxation accepts 64, the sum is at most 60 or at least 70.

use rustc_hash::FxHashMap;

use super::branching::Branching;
use crate::solver::gcd;
use crate::solver::native::lp::{BidCost, Lp};
use crate::solver::native::model::Model;

/// The grain must be at least the fractional block's volume over this.
const FINEST_GRAIN: i64 = 32;
const MANY_BLOCKS: usize = 12;

/// Bids' totals with coefficients, each term a multiple of the grain.
struct Sum {
    blocks: Vec<(u32, i64)>,
    grain: i64,
}

/// The blocks of one block's zone and side, itself included.
struct Neighbours {
    all: Vec<u32>,
    /// Those that share a price with it.
    same_price: Vec<u32>,
}

/// Caches the neighbours of the blocks that have been fractional.
#[derive(Default)]
pub struct BlockSums {
    neighbours: FxHashMap<u32, Neighbours>,
    /// Set where knapsacks deal with blocks of odd sizes.
    pub wants_coarse_grains: bool,
}

impl BlockSums {
    const MOST_REMEMBERED: usize = 256;

    /// Adds sums that contain a fractional block: over its neighbours at its price and, given
    /// `bid_costs`, also over all its neighbours and over the blocks in its tableau row.
    pub fn add_branchings(
        &mut self,
        lp: &Lp,
        block: u32,
        bid_costs: Option<&[BidCost]>,
        branchings: &mut Vec<Branching>,
    ) {
        let model = lp.model();
        if !model.is_indivisible(block) {
            return;
        }
        if self.neighbours.len() > Self::MOST_REMEMBERED {
            self.neighbours.clear();
        }
        let neighbours =
            self.neighbours.entry(block).or_insert_with(|| Neighbours::of(model, block));
        let is_free = |bid: &u32| lp.state().is_free(*bid);
        let same_price: Vec<u32> = neighbours.same_price.iter().copied().filter(is_free).collect();
        // A fine grain moves the relaxation too little to be worth a row, unless many blocks at one
        // price could otherwise hold the bound up.
        let coarse = (model.gub(block).volume - 1) / FINEST_GRAIN + 1;
        let finest =
            if same_price.len() < MANY_BLOCKS || self.wants_coarse_grains { coarse } else { 1 };
        let all = neighbours.all.iter().copied().filter(is_free);
        let sums = [
            sum_of_round_sizes(model, &same_price, block, finest),
            sum_of(model, same_price.iter().copied(), finest),
            bid_costs.and_then(|_| sum_of(model, all, finest)),
            bid_costs.and_then(|bid_costs| sum_from_tableau(lp, bid_costs, block, finest)),
        ];
        for Sum { blocks, grain } in sums.into_iter().flatten() {
            let coefficients = blocks.into_iter().flat_map(|(bid, coefficient)| {
                model.gub(bid).trading_columns().map(move |column| (column, coefficient))
            });
            let branching = Branching::of_sum(model, lp, coefficients, grain);
            branchings.extend(branching.filter(|branching| !branchings.contains(branching)));
        }
    }
}

impl Neighbours {
    fn of(model: &Model, block: u32) -> Self {
        let prices = |bid: u32| model.gub(bid).trading_columns().map(|c| model.column(c).welfare);
        let mut own: Vec<i64> = prices(block).collect();
        own.sort_unstable();
        let shares_a_price =
            |bid: &u32| prices(*bid).any(|price| own.binary_search(&price).is_ok());
        let home = model.home(block);
        let is_neighbour = |&bid: &u32| model.is_indivisible(bid) && model.home(bid) == home;
        let all: Vec<u32> = model.with_minimum.iter().copied().filter(is_neighbour).collect();
        Self { same_price: all.iter().copied().filter(shares_a_price).collect(), all }
    }
}

/// The greatest common divisor, or `None` as soon as it is below `finest`.
fn common_grain(mut sizes: impl Iterator<Item = i64>, finest: i64) -> Option<i64> {
    sizes.try_fold(0, |grain, size| Some(gcd(size, grain)).filter(|&grain| grain >= finest))
}

fn sum_of(model: &Model, blocks: impl Iterator<Item = u32> + Clone, finest: i64) -> Option<Sum> {
    let grain = common_grain(blocks.clone().map(|bid| model.gub(bid).volume), finest)?;
    blocks.clone().nth(1).map(|_| Sum { blocks: blocks.map(|bid| (bid, 1)).collect(), grain })
}

/// The sum of the blocks on the coarsest grain that the fractional one shares with two thirds of
/// them, so that a few odd sizes do not spoil it.
fn sum_of_round_sizes(model: &Model, blocks: &[u32], fractional: u32, finest: i64) -> Option<Sum> {
    if blocks.len() < 3 {
        return None;
    }
    let volume = |bid: u32| model.gub(bid).volume;
    let mut grains: Vec<_> = blocks.iter().map(|&b| gcd(volume(b), volume(fractional))).collect();
    grains.sort_unstable();
    grains.dedup();
    let multiples = |grain: i64| blocks.iter().copied().filter(move |&b| volume(b) % grain == 0);
    let mut counts = grains.into_iter().rev().map(|grain| (grain, multiples(grain).count()));
    let (grain, count) = counts.find(|&(_, count)| 3 * count >= 2 * blocks.len())?;
    (count < blocks.len()).then(|| sum_of(model, multiples(grain), finest))?
}

/// The fractional block plus the blocks in its tableau row, with their rounded coefficients. The
/// grain is that of the blocks whose reduced cost in welfare is 0.
fn sum_from_tableau(lp: &Lp, bid_costs: &[BidCost], fractional: u32, finest: i64) -> Option<Sum> {
    let (model, matrix, det) = (lp.model(), lp.state().matrix(), lp.state().det());
    let is_block = |own: &&BidCost| model.is_indivisible(own.bid);
    let costless = || bid_costs.iter().filter(|own| own.reduced_cost == 0).filter(is_block);
    costless().next()?;
    let mut rates = Vec::new();
    let weights = (0..).zip(lp.total_weights(fractional)).filter(|&(_, weight)| weight != 0);
    matrix.combine(weights, &mut rates);
    if det > 1 {
        rates.iter_mut().for_each(|rate| *rate = (2 * *rate + det).div_euclid(2 * det));
    }
    let rate = |block: &BidCost| rates[matrix.pattern(block.column)];
    let term = |b: &BidCost| rate(b).checked_mul(model.gub(b.bid).volume).filter(|&term| term != 0);
    let mut terms = costless().filter_map(term).peekable();
    terms.peek()?;
    let grain = common_grain([model.gub(fractional).volume].into_iter().chain(terms), finest)?;
    let is_round = |b: &&BidCost| term(b).is_some_and(|t| b.reduced_cost == 0 || t % grain == 0);
    let others = bid_costs.iter().filter(is_block).filter(is_round).map(|b| (b.bid, rate(b)));
    Some(Sum { blocks: [(fractional, 1)].into_iter().chain(others).collect(), grain })
}
