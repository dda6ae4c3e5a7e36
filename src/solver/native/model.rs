//! What stays the same throughout one hour's search.

use crate::market::Side;
use crate::problem::{HourBid, Problem};

/// What one step adds to criteria 1 to 4, each signed so that more is better.
pub type Gains = [i64; 4];

/// A model bid by its index, or [`Model::idle`].
pub type Column = u32;

/// Where a model bid trades.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub price: i64,
    pub market: u32,
    pub side: Side,
}

pub struct Model<'a> {
    pub problem: &'a Problem,
    /// The column that takes the part of a bid that is not accepted.
    pub idle: Column,
    /// By column.
    pub gains: Vec<Gains>,
    /// By model bid.
    pub offers: Vec<Offer>,
    /// By model bid: whether it can trade at all.
    pub meetable: Vec<bool>,
    /// The meetable model bids of each market, sells and then buys.
    pub markets: Vec<[Vec<Column>; 2]>,
    /// The bids that may not take just any total.
    pub with_minimum: Vec<u32>,
    /// Welfare is always a multiple of this.
    pub tick: i64,
    pub largest_price: i64,
    /// Of all the bids together.
    pub volume: i64,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let count = problem.model_bids.len();
        let mut model = Self {
            problem,
            idle: count as Column,
            gains: Vec::with_capacity(count + 1),
            offers: Vec::with_capacity(count),
            meetable: problem.meetable(),
            markets: vec![Default::default(); problem.limits.len()],
            with_minimum: (0..)
                .zip(&problem.bids)
                .filter(|(_, bid)| bid.minimum > 1)
                .map(|(index, _)| index)
                .collect(),
            tick: 0,
            largest_price: 0,
            volume: problem.bids.iter().map(|bid| bid.volume).sum(),
        };
        for (model_bid, column) in problem.model_bids.iter().zip(0..) {
            let (bid, path, price) =
                (problem.bid_of(model_bid), problem.path_of(model_bid), model_bid.price);
            model.gains.push([
                bid.side.sign() * price,
                i64::from(bid.side == Side::Buy),
                -bid.rank,
                -path.sections,
            ]);
            model.offers.push(Offer { price, market: path.market as u32, side: bid.side });
            if model.meetable[column as usize] {
                model.markets[path.market][bid.side as usize].push(column);
                if model.tick != 1 {
                    model.tick = gcd(price, model.tick);
                }
                model.largest_price = model.largest_price.max(price.abs());
            }
        }
        model.gains.push([0; 4]);
        model.tick = model.tick.max(1);
        model
    }

    pub fn bid(&self, bid: u32) -> &'a HourBid {
        &self.problem.bids[bid as usize]
    }

    pub fn columns_of(&self, bid: u32) -> std::ops::Range<Column> {
        let range = &self.bid(bid).model_bids;
        range.start as Column..range.end as Column
    }

    pub fn bid_of(&self, column: Column) -> u32 {
        self.problem.model_bids[column as usize].bid
    }

    /// Whether, in the best allocation, `worse` trades only if `better` does: else the two could
    /// change places, keeping every rule and gaining on criterion 1 or 3.
    pub fn dominates(&self, better: u32, worse: u32) -> bool {
        let (a, b) = (self.bid(better), self.bid(worse));
        if (a.volume, a.minimum, a.side, a.model_bids.len())
            != (b.volume, b.minimum, b.side, b.model_bids.len())
        {
            return false;
        }
        let least_lead = i64::from(a.rank >= b.rank);
        let model_bids = |bid: &HourBid| &self.problem.model_bids[bid.model_bids.clone()];
        let mut pairs = model_bids(a).iter().zip(model_bids(b));
        pairs.all(|(x, y)| x.path == y.path && a.side.sign() * (x.price - y.price) >= least_lead)
    }

    /// Its side and zone.
    pub fn home(&self, bid: u32) -> (Side, usize) {
        let path = self.problem.path_of(&self.problem.model_bids[self.bid(bid).model_bids.start]);
        (path.side, path.home)
    }

    pub fn is_indivisible(&self, bid: u32) -> bool {
        let bid = self.bid(bid);
        bid.minimum == bid.volume
    }
}

pub fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
