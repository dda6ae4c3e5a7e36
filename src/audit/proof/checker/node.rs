//! What is known of the allocations in one branch, and the steps that narrow it down.

use std::collections::BTreeMap;

use super::{Flaw, require};
use crate::auction::case::Side;
use crate::audit::model::{Hour, ModelBid, Route};
use crate::solver::certificate::{Claim, Row, Step};

enum Change {
    Closed(usize),
    Totals(usize, [i64; 2]),
    AddedSum,
    Range(Row, Option<[Option<i128>; 2]>),
}

/// `Σ factor × volume`, with its least and its greatest value.
pub struct SumRow<'a> {
    pub terms: &'a [(usize, i64)],
    range: [Option<i128>; 2],
}

pub struct Node<'a> {
    pub hour: &'a Hour<'a>,
    pub claim: Claim,
    /// The result's, by model bid.
    pub volumes: &'a [i64],
    /// What an allocation must reach under criteria 1 to 4, to contradict the claim.
    pub target: [i128; 4],
    /// The volume of all bids, which no flow can exceed.
    on_offer: i64,
    /// The model bids that are open at the root, and their routes. No other can ever trade.
    pub tradable: Vec<usize>,
    pub routes: Vec<&'a Route>,
    pub is_open: Vec<bool>,
    /// By bid: its least and its greatest total.
    pub totals: Vec<[i64; 2]>,
    pub sums: Vec<SumRow<'a>>,
    /// The ranges of rows that `limit` and `tie` steps have narrowed.
    ranges: BTreeMap<Row, [Option<i128>; 2]>,
    trail: Vec<Change>,
}

/// What one step of a model bid adds to criteria 1 to 4, each signed so that more is better.
pub fn criteria(hour: &Hour, at: usize) -> [i64; 4] {
    let own = &hour.model_bids[at];
    let (is_buy, sections) = (own.route.side == Side::Buy, own.route.directions.len() as i64);
    [own.value(), is_buy.into(), -hour.bids[own.bid].rank, -sections]
}

impl<'a> Node<'a> {
    pub fn root(hour: &'a Hour<'a>, volumes: &'a [i64], claim: Claim) -> Self {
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
        let mut target = [0; 4];
        for (at, &volume) in volumes.iter().enumerate().filter(|(_, volume)| **volume != 0) {
            for (sum, per_step) in target.iter_mut().zip(criteria(hour, at)) {
                *sum += i128::from(volume) * i128::from(per_step);
            }
        }
        if claim == Claim::Welfare {
            target[0] += i128::from(divisor.max(1));
        }
        Self {
            hour,
            claim,
            volumes,
            target,
            on_offer: hour.bids.iter().map(|bid| bid.volume).sum(),
            tradable,
            routes: routes.into_values().collect(),
            is_open,
            totals: hour.bids.iter().map(|bid| [0, bid.volume]).collect(),
            sums: Vec::new(),
            ranges: BTreeMap::new(),
            trail: Vec::new(),
        }
    }

    /// Restricts the node to one branch of a branching step.
    pub fn enter(&mut self, branching: &'a Step, is_second: bool) -> Result<(), Flaw> {
        match *branching {
            Step::Minimum { bid } => self.switch(bid, is_second)?,
            Step::Price { market, price } => {
                require(market < self.hour.capacities.len(), Flaw::Unknown)?;
                for at in 0..self.is_open.len() {
                    let ModelBid { route, price: own, .. } = self.hour.model_bids[at];
                    let is_excluded = match route.side {
                        Side::Sell => !is_second && own > price,
                        Side::Buy => is_second && own <= price,
                    };
                    if is_excluded && route.market.index() == market {
                        self.close(at);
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
            Step::Limit { row, at_most } => {
                let [least, most] = self.range(row).ok_or(Flaw::Unknown)?;
                let at_most = i128::from(at_most);
                let is_inside = least <= Some(at_most) && most.is_none_or(|most| at_most < most);
                require(is_inside, Flaw::Unknown)?;
                let halves = [[least, Some(at_most)], [Some(at_most + 1), most]];
                self.set_range(row, halves[usize::from(is_second)]);
            }
            _ => return Err(Flaw::Unknown),
        }
        Ok(())
    }

    pub fn set_range(&mut self, row: Row, range: [Option<i128>; 2]) {
        self.trail.push(Change::Range(row, self.ranges.insert(row, range)));
    }

    pub fn close(&mut self, at: usize) {
        if std::mem::take(&mut self.is_open[at]) {
            self.trail.push(Change::Closed(at));
        }
    }

    /// The least and the greatest total of a bid that is on or off.
    pub fn totals_if(&self, bid: usize, is_on: bool) -> Result<[i64; 2], Flaw> {
        let bid = self.hour.bids.get(bid).ok_or(Flaw::Unknown)?;
        Ok(if is_on { [bid.minimum, bid.volume] } else { [0, 0] })
    }

    pub fn switch(&mut self, bid: usize, is_on: bool) -> Result<(), Flaw> {
        self.totals_if(bid, is_on).map(|totals| self.set_totals(bid, totals))
    }

    pub fn set_totals(&mut self, bid: usize, totals: [i64; 2]) {
        self.trail.push(Change::Totals(bid, std::mem::replace(&mut self.totals[bid], totals)));
    }

    /// How many changes lead here from the root.
    pub fn changes(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, changes: usize) {
        for change in self.trail.drain(changes..).rev() {
            match change {
                Change::Closed(at) => self.is_open[at] = true,
                Change::Totals(bid, before) => self.totals[bid] = before,
                Change::Range(row, Some(before)) => drop(self.ranges.insert(row, before)),
                Change::Range(row, None) => drop(self.ranges.remove(&row)),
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
        for (bid, _) in self.hour.bids.iter().zip(&self.totals).filter(|(_, own)| own[1] > 0) {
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
    pub fn order(&mut self, better: usize, worse: usize) -> Result<(), Flaw> {
        let [a, b] = [better, worse].map(|bid| self.hour.bids.get(bid));
        let (a, b) = a.zip(b).ok_or(Flaw::Unknown)?;
        let [ours, theirs] = [a, b].map(|bid| &self.hour.model_bids[bid.model_bids.clone()]);
        let pairs = || ours.iter().zip(theirs);
        let is_alike = (a.minimum, a.volume, ours.len()) == (b.minimum, b.volume, theirs.len())
            && pairs().all(|(x, y)| x.route.number == y.route.number && x.value() >= y.value());
        let is_ahead = a.rank < b.rank || pairs().all(|(x, y)| x.value() > y.value());
        match (is_alike && is_ahead, self.totals[better], self.totals[worse]) {
            (true, [_, 0], _) => self.switch(worse, false),
            (true, _, [least, _]) if least > 0 => self.switch(better, true),
            _ => Err(Flaw::NotOrdered),
        }
    }

    /// The least and the greatest value of a row, if the hour has it.
    pub fn range(&self, row: Row) -> Option<[Option<i128>; 2]> {
        if let Some(&range) = self.ranges.get(&row) {
            return Some(range);
        }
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
