//! One hour as whole numbers with no names in it: all that a solver sees (§4).
//!
//! Volumes are steps and prices are hundredths. An answer is one volume for each model bid.

mod check;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use crate::base::units::VolumeStep;

/// Whether a bid offers energy or asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// An offer to sell.
    Sell,
    /// A bid to buy.
    Buy,
}

impl Side {
    /// The word used in the files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Sell => "sell",
            Self::Buy => "buy",
        }
    }

    /// The sign with which a price counts in welfare.
    pub(crate) fn sign(self) -> i64 {
        match self {
            Self::Sell => -1,
            Self::Buy => 1,
        }
    }
}

/// A route. Directions are numbered so that `d ^ 1` is the opposite of `d`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub side: Side,
    /// The zone of the bids that use it.
    pub home: usize,
    /// The direction that is its market.
    pub market: usize,
    /// The directions whose flow it adds to.
    pub loaded: Vec<usize>,
    pub sections: i64,
}

/// A bid that has volume and at least one open route in this hour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HourBid {
    pub side: Side,
    pub rank: i64,
    /// The least total other than 0; the whole volume where the bid is indivisible.
    pub minimum: i64,
    pub volume: i64,
    pub model_bids: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModelBid {
    pub bid: u32,
    pub path: u32,
    pub price: i64,
}

/// The limits of one direction. Both are cut down to the volume on offer, so they never overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    /// On the flow less the opposite flow (§4.3.2).
    pub net: i64,
    /// On the flow itself; interstate sections only (§4.3.3).
    pub gross: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub step: VolumeStep,
    /// Indexed like the case's routes; some may carry no model bid.
    pub paths: Arc<[Path]>,
    /// By rank.
    pub bids: Vec<HourBid>,
    /// In the order of criterion 5, in which each bid's paths rise.
    pub model_bids: Vec<ModelBid>,
    /// By direction.
    pub limits: Vec<Limit>,
}

/// Criteria 1 to 4 of an answer. Welfare is in steps × hundredths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    pub welfare: i128,
    pub volume: i128,
    pub priority: i128,
    pub length: i128,
}

impl Score {
    /// The first criterion that may tell two allocations apart: 5 where their scores are equal.
    pub fn first_difference(self, other: Self) -> usize {
        let [a, b] = [self, other].map(|s| [s.welfare, s.volume, s.priority, s.length]);
        1 + a.iter().zip(b).take_while(|&(&a, b)| a == b).count()
    }

    /// Greater is better.
    pub fn merit(self) -> impl Ord {
        (self.welfare, self.volume, Reverse(self.priority), Reverse(self.length))
    }
}

impl Problem {
    pub fn bid_of(&self, model_bid: &ModelBid) -> &HourBid {
        &self.bids[model_bid.bid as usize]
    }

    pub fn path_of(&self, model_bid: &ModelBid) -> &Path {
        &self.paths[model_bid.path as usize]
    }

    /// The model bids with a volume other than 0.
    pub fn accepted<'a>(&'a self, volumes: &'a [i64]) -> impl Iterator<Item = (&'a ModelBid, i64)> {
        self.model_bids.iter().zip(volumes.iter().copied()).filter(|&(_, volume)| volume != 0)
    }

    pub fn score(&self, volumes: &[i64]) -> Score {
        let mut score = Score::default();
        for (model_bid, volume) in self.accepted(volumes) {
            let (bid, volume) = (self.bid_of(model_bid), i128::from(volume));
            score.welfare += volume * i128::from(bid.side.sign() * model_bid.price);
            score.volume += if bid.side == Side::Buy { volume } else { 0 };
            score.priority += volume * i128::from(bid.rank);
            score.length += volume * i128::from(self.path_of(model_bid).sections);
        }
        score
    }

    /// Whether `a` comes before `b` under all five criteria.
    pub fn prefers(&self, a: &[i64], b: &[i64]) -> bool {
        (self.score(a).merit(), a) > (self.score(b).merit(), b)
    }

    /// The flow in each direction.
    pub fn flows(&self, volumes: &[i64]) -> Vec<i64> {
        let mut flows = vec![0; self.limits.len()];
        for (model_bid, volume) in self.accepted(volumes) {
            for &direction in &self.path_of(model_bid).loaded {
                flows[direction] += volume;
            }
        }
        flows
    }

    /// For each model bid, whether anything on the other side of its market can meet its price.
    /// The rest can never trade (§4.4).
    pub fn meetable(&self) -> Vec<bool> {
        let mut lowest_sell = vec![i64::MAX; self.limits.len()];
        let mut highest_buy = vec![i64::MIN; self.limits.len()];
        for model_bid in &self.model_bids {
            let Path { side, market, .. } = *self.path_of(model_bid);
            match side {
                Side::Sell => lowest_sell[market] = lowest_sell[market].min(model_bid.price),
                Side::Buy => highest_buy[market] = highest_buy[market].max(model_bid.price),
            }
        }
        let is_met = |model_bid: &ModelBid| {
            let Path { side, market, .. } = *self.path_of(model_bid);
            match side {
                Side::Sell => model_bid.price <= highest_buy[market],
                Side::Buy => model_bid.price >= lowest_sell[market],
            }
        };
        self.model_bids.iter().map(is_met).collect()
    }

    /// A bound on welfare that needs no solver: every buyer gets its best price from the
    /// cheapest seller.
    pub fn plain_bound(&self) -> i128 {
        let sells =
            self.model_bids.iter().filter(|model_bid| self.bid_of(model_bid).side == Side::Sell);
        let Some(cheapest) = sells.map(|model_bid| model_bid.price).min() else {
            return 0;
        };
        let gains = self.bids.iter().filter(|bid| bid.side == Side::Buy).map(|bid| {
            let best = self.model_bids[bid.model_bids.clone()]
                .iter()
                .fold(cheapest, |best, m| best.max(m.price));
            i128::from(best - cheapest) * i128::from(bid.volume)
        });
        gains.sum()
    }
}
