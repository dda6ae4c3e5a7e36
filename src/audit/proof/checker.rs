//! The proof checker. The code that must be trusted is here, in `overlap`, and in `audit::model`.
//!
//! Suppose that some allocation had greater welfare than the result. The best allocation would too.
//! It lies in one branch of every branching and obeys every `order` and `fix`, so it would reach a
//! `bound`, and each bound shows that nothing which reaches it has greater welfare.

mod overlap;

use std::collections::BTreeMap;

use crate::auction::case::Side;
use crate::audit::model::{Bid, Hour, ModelBid, Route};
use crate::solver::certificate::{Multipliers, Row, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Unknown,
    MayGain,
    NotAMultiple,
    NotOrdered,
    Overflow,
    Unfinished,
    Surplus,
}

/// `welfare` is the result's, in steps × hundredths. Fails with the index of the faulty step.
pub fn check(hour: &Hour, welfare: i128, steps: &[Step]) -> Result<(), (usize, Flaw)> {
    let mut node = Node::root(hour, welfare);
    // Branchings whose second branch is still to come, each with the trail's length before it.
    let mut pending: Vec<(&Step, usize)> = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let at = |flaw| (index, flaw);
        match step {
            Step::Order { better, worse } => node.order(*better, *worse).map_err(at)?,
            Step::Fix { multipliers, bids } => node.fix(multipliers, bids).map_err(at)?,
            Step::Bound(multipliers) => {
                let bound = node.bound(multipliers).map_err(at)?;
                let is_no_gain =
                    bound.is_no_gain() || bound.total < node.least_regret(&bound).map_err(at)?;
                require(is_no_gain, Flaw::MayGain).map_err(at)?;
                let Some((branching, length)) = pending.pop() else {
                    return require(index + 1 == steps.len(), Flaw::Surplus).map_err(at);
                };
                node.undo_to(length);
                node.enter(branching, true).map_err(at)?;
            }
            branching => {
                pending.push((branching, node.trail.len()));
                node.enter(branching, false).map_err(at)?;
            }
        }
    }
    Err((steps.len(), Flaw::Unfinished))
}

fn require(holds: bool, otherwise: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// `sum + a × b`.
fn add(sum: i128, a: i128, b: i128) -> Result<i128, Flaw> {
    a.checked_mul(b).and_then(|product| sum.checked_add(product)).ok_or(Flaw::Overflow)
}

enum Change {
    Closed(usize),
    Switched(usize, Option<bool>),
    AddedSum,
}

/// `Σ factor × volume`, with its least and its greatest value.
struct SumRow<'a> {
    terms: &'a [(usize, i64)],
    range: [Option<i128>; 2],
}

/// What is known of the allocations in one branch.
struct Node<'a> {
    hour: &'a Hour<'a>,
    /// The least welfare that would be greater than the result's.
    gain: i128,
    /// The volume of all bids, which no flow can exceed.
    on_offer: i64,
    /// The model bids that are open at the root, and their routes. No other can ever trade.
    tradable: Vec<usize>,
    routes: Vec<&'a Route>,
    is_open: Vec<bool>,
    /// By bid: on (its total is at least its minimum), off (its total is 0), or either.
    is_on: Vec<Option<bool>>,
    sums: Vec<SumRow<'a>>,
    trail: Vec<Change>,
}

/// A bound on `scale × (welfare − gain)` over a node.
struct Bound {
    total: i128,
    /// How many bids are on with no open model bid. One is enough to make the node empty.
    stranded: usize,
    /// By bid: the most that one step of it earns under the multipliers.
    profits: Vec<Option<i128>>,
    /// The same for each open model bid.
    by_model_bid: Vec<Option<i128>>,
}

impl Bound {
    fn is_no_gain(&self) -> bool {
        self.stranded > 0 || self.total < 0
    }

    /// Adds a bid's term to the bound, or with `sign` −1 removes it.
    fn count(
        &mut self,
        hour: &Hour,
        bid: usize,
        is_on: Option<bool>,
        sign: i8,
    ) -> Result<(), Flaw> {
        match earnings(&hour.bids[bid], is_on, self.profits[bid])? {
            Some(most) => self.total = add(self.total, sign.into(), most)?,
            None => self.stranded = self.stranded.wrapping_add_signed(sign.into()),
        }
        Ok(())
    }
}

/// A bid's term in the bound, given its profit per step. `None` if it is on and cannot trade.
fn earnings(bid: &Bid, is_on: Option<bool>, profit: Option<i128>) -> Result<Option<i128>, Flaw> {
    let (steps, profit) = match (is_on, profit) {
        (Some(true), None) => return Ok(None),
        (Some(true) | None, Some(profit @ 1..)) => (bid.volume, profit),
        (Some(true), Some(loss)) => (bid.minimum, loss),
        _ => (0, 0),
    };
    add(0, steps.into(), profit).map(Some)
}

impl<'a> Node<'a> {
    fn root(hour: &'a Hour<'a>, welfare: i128) -> Self {
        // A model bid with no compatible price on the other side can never trade (§4.4).
        let mut best = vec![[None; 2]; hour.capacities.len()];
        for model_bid in &hour.model_bids {
            let best = &mut best[model_bid.route.market.index()][model_bid.route.side as usize];
            *best = Some(model_bid.value()).max(*best);
        }
        let is_met = |model_bid: &ModelBid| {
            let across = best[model_bid.route.market.index()][1 - model_bid.route.side as usize];
            across.is_some_and(|value| value + model_bid.value() >= 0)
        };
        let is_open: Vec<bool> = hour.model_bids.iter().map(is_met).collect();
        let tradable: Vec<usize> = (0..is_open.len()).filter(|&at| is_open[at]).collect();
        let routes = tradable.iter().map(|&at| hour.model_bids[at].route);
        let routes: BTreeMap<_, _> = routes.map(|route| (route.number, route)).collect();
        // Every welfare is a multiple of the prices' greatest common divisor.
        let divisor = tradable.iter().fold(0, |so_far, &at| gcd(so_far, hour.model_bids[at].price));
        Self {
            hour,
            gain: welfare + i128::from(divisor.max(1)),
            on_offer: hour.bids.iter().map(|bid| bid.volume).sum(),
            tradable,
            routes: routes.into_values().collect(),
            is_open,
            is_on: vec![None; hour.bids.len()],
            sums: Vec::new(),
            trail: Vec::new(),
        }
    }

    /// Restricts the node to one branch of a branching step.
    fn enter(&mut self, branching: &'a Step, is_second: bool) -> Result<(), Flaw> {
        match *branching {
            Step::Minimum { bid } => self.switch(bid, is_second)?,
            Step::Price { market, price } => {
                require(market < self.hour.capacities.len(), Flaw::Unknown)?;
                for &at in &self.tradable {
                    let ModelBid { route, price: own, .. } = self.hour.model_bids[at];
                    let is_excluded = match route.side {
                        Side::Sell => !is_second && own > price,
                        Side::Buy => is_second && own <= price,
                    };
                    if is_excluded && route.market.index() == market && self.is_open[at] {
                        self.is_open[at] = false;
                        self.trail.push(Change::Closed(at));
                    }
                }
            }
            Step::Sum { ref terms, grain, at_most } => {
                self.check_multiple(terms, grain.into())?;
                let limit = i128::from(grain) * (i128::from(at_most) + i128::from(is_second));
                let range = if is_second { [Some(limit), None] } else { [None, Some(limit)] };
                self.sums.push(SumRow { terms, range });
                self.trail.push(Change::AddedSum);
            }
            _ => return Err(Flaw::Unknown),
        }
        Ok(())
    }

    fn switch(&mut self, bid: usize, is_on: bool) -> Result<(), Flaw> {
        let state = self.is_on.get_mut(bid).ok_or(Flaw::Unknown)?;
        self.trail.push(Change::Switched(bid, state.replace(is_on)));
        Ok(())
    }

    fn undo_to(&mut self, length: usize) {
        for change in self.trail.drain(length..).rev() {
            match change {
                Change::Closed(at) => self.is_open[at] = true,
                Change::Switched(bid, before) => self.is_on[bid] = before,
                Change::AddedSum => drop(self.sums.pop()),
            }
        }
    }

    /// Whether each bid's share of the sum is a multiple of the grain in every allocation.
    fn check_multiple(&self, terms: &[(usize, i64)], grain: i128) -> Result<(), Flaw> {
        require(grain > 0, Flaw::NotAMultiple)?;
        let mut factors = vec![0_i128; self.is_open.len()];
        for &(at, factor) in terms {
            *factors.get_mut(at).ok_or(Flaw::Unknown)? += i128::from(factor);
        }
        for (bid, _) in self.hour.bids.iter().zip(&self.is_on).filter(|(_, on)| **on != Some(false))
        {
            let open = bid.model_bids.clone().filter(|&at| self.is_open[at]);
            let mut remainders = open.map(|at| factors[at].rem_euclid(grain));
            let first = remainders.next().unwrap_or(0);
            let is_whole_lot =
                bid.minimum == bid.volume && first * i128::from(bid.volume) % grain == 0;
            let is_multiple =
                (first == 0 || is_whole_lot) && remainders.all(|other| other == first);
            require(is_multiple, Flaw::NotAMultiple)?;
        }
        Ok(())
    }

    /// If `worse` traded and `better` did not, moving the volume to `better` would be a gain.
    fn order(&mut self, better: usize, worse: usize) -> Result<(), Flaw> {
        let [a, b] = [better, worse].map(|bid| self.hour.bids.get(bid));
        let (a, b) = a.zip(b).ok_or(Flaw::Unknown)?;
        let [ours, theirs] = [a, b].map(|bid| &self.hour.model_bids[bid.model_bids.clone()]);
        let pairs = || ours.iter().zip(theirs);
        let is_alike = (a.minimum, a.volume, ours.len()) == (b.minimum, b.volume, theirs.len())
            && pairs().all(|(x, y)| x.route.number == y.route.number && x.value() >= y.value());
        let is_ahead = a.rank < b.rank || pairs().all(|(x, y)| x.value() > y.value());
        match (is_alike && is_ahead, self.is_on[better], self.is_on[worse]) {
            (true, Some(false), _) => self.switch(worse, false),
            (true, _, Some(true)) => self.switch(better, true),
            _ => Err(Flaw::NotOrdered),
        }
    }

    fn fix(&mut self, multipliers: &Multipliers, bids: &[(usize, bool)]) -> Result<(), Flaw> {
        let mut bound = self.bound(multipliers)?;
        let before = (bound.total, bound.stranded);
        for &(bid, is_on) in bids {
            bound.count(self.hour, bid, *self.is_on.get(bid).ok_or(Flaw::Unknown)?, -1)?;
            bound.count(self.hour, bid, Some(!is_on), 1)?;
            require(bound.is_no_gain(), Flaw::MayGain)?;
            (bound.total, bound.stranded) = before;
        }
        bids.iter().try_for_each(|&(bid, is_on)| self.switch(bid, is_on))
    }

    /// The Lagrangian bound: each row's limit × its multiplier, plus each bid's best profit.
    fn bound(&self, Multipliers { scale, rows }: &Multipliers) -> Result<Bound, Flaw> {
        require(*scale >= 0, Flaw::Unknown)?;
        let (hour, scale) = (self.hour, i128::from(*scale));
        let mut total = add(0, -scale, self.gain)?;
        let [mut prices, mut flow_prices] = [(); 2].map(|()| vec![0_i128; hour.capacities.len()]);
        let mut charges = Vec::new();
        for &(row, multiplier) in rows.iter().filter(|(_, multiplier)| *multiplier != 0) {
            let multiplier = i128::from(multiplier);
            let limit = self.range(row).and_then(|range| range[usize::from(multiplier > 0)]);
            total = add(total, multiplier, limit.ok_or(Flaw::Unknown)?)?;
            // Sums of 64-bit multipliers cannot exceed 128 bits in any file that fits in memory.
            match row {
                Row::Balance(market) => prices[market] += multiplier,
                Row::Gross(direction) => flow_prices[direction] += multiplier,
                Row::Net(direction) => {
                    flow_prices[direction] += multiplier;
                    flow_prices[direction ^ 1] -= multiplier;
                }
                Row::Sum(depth) => {
                    charges.resize(hour.model_bids.len(), 0);
                    for &(at, factor) in self.sums[depth].terms {
                        charges[at] = add(charges[at], multiplier, factor.into())?;
                    }
                }
            }
        }
        let mut costs = vec![0; hour.routes().len()];
        for route in &self.routes {
            let price = i128::from(route.side.sign()) * prices[route.market.index()];
            costs[route.number] =
                route.loaded().iter().fold(price, |sum, d| sum + flow_prices[d.index()]);
        }
        let mut bound = Bound {
            total,
            stranded: 0,
            profits: vec![None; hour.bids.len()],
            by_model_bid: vec![None; hour.model_bids.len()],
        };
        for &at in self.tradable.iter().filter(|&&at| self.is_open[at]) {
            let model_bid = &hour.model_bids[at];
            let profit = scale * i128::from(model_bid.value()) - costs[model_bid.route.number];
            let profit =
                profit.checked_sub(*charges.get(at).unwrap_or(&0)).ok_or(Flaw::Overflow)?;
            bound.by_model_bid[at] = Some(profit);
            bound.profits[model_bid.bid] = bound.profits[model_bid.bid].max(Some(profit));
        }
        for (bid, &is_on) in self.is_on.iter().enumerate() {
            bound.count(hour, bid, is_on, 1)?;
        }
        Ok(bound)
    }

    /// The least and the greatest value of a row, if the hour has it.
    fn range(&self, row: Row) -> Option<[Option<i128>; 2]> {
        let cut = |limit: i64| i128::from(limit.min(self.on_offer));
        let capacity = |direction: usize| self.hour.capacities.get(direction).copied().map(cut);
        Some(match row {
            Row::Balance(market) => [Some(capacity(market).map(|_| 0)?); 2],
            Row::Net(direction) => [Some(-capacity(direction ^ 1)?), capacity(direction)],
            Row::Gross(direction) => {
                [Some(0), Some(cut((*self.hour.counterflow_caps.get(direction)?)?))]
            }
            Row::Sum(depth) => self.sums.get(depth)?.range,
        })
    }
}

fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
