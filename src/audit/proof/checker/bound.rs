//! The Lagrangian bound: each row's limit × its multiplier, plus each bid's best profit.

use super::node::criteria;
use super::{Flaw, Node, Vector, add_times, require};
use crate::solver::certificate::{Claim, Multipliers, Row};

/// A bound on `scale × (objective − target)` over a node.
pub struct Bound<const N: usize> {
    pub total: Vector<N>,
    /// How many bids are on with no open model bid. One is enough to make the node empty.
    pub stranded: usize,
    /// By bid: the most that one step of it earns under the multipliers.
    pub profits: Vec<Option<Vector<N>>>,
    /// The same for each open model bid.
    pub by_model_bid: Vec<Option<Vector<N>>>,
}

impl<const N: usize> Bound<N> {
    /// Adds a bid's term to the bound, or with `sign` −1 removes it.
    fn count(&mut self, bid: usize, totals: [i64; 2], sign: i8) -> Result<(), Flaw> {
        match earnings(totals, self.profits[bid])? {
            Some(most) => self.total = add_times(self.total, sign.into(), most)?,
            None => self.stranded = self.stranded.wrapping_add_signed(sign.into()),
        }
        Ok(())
    }
}

/// A bid's term in the bound, given its profit per step. `None` if it is on and cannot trade.
#[inline]
pub fn earnings<const N: usize>(
    totals: [i64; 2],
    profit: Option<Vector<N>>,
) -> Result<Option<Vector<N>>, Flaw> {
    let Some(profit) = profit else { return Ok((totals[0] == 0).then_some([0; N])) };
    add_times([0; N], totals[usize::from(profit > [0; N])].into(), profit).map(Some)
}

/// A weighted sum of rows, as a coefficient for each model bid.
pub struct Coefficients<const N: usize> {
    by_route: Vec<Vector<N>>,
    /// From the rows of `sum` steps; empty if none has a weight.
    by_model_bid: Vec<Vector<N>>,
}

impl Node<'_> {
    /// Whether a bound, relative to the target, leaves no room to contradict the claim.
    pub(super) fn is_no_gain<const N: usize>(&self, total: Vector<N>) -> bool {
        if self.claim == Claim::Welfare { total[0] < 0 } else { total < [0; N] }
    }

    pub(super) fn check_bound(&self, multipliers: &Multipliers) -> Result<(), Flaw> {
        // Welfare alone decides most leaves, and takes a quarter of the work.
        let welfare = self.bound::<1>(multipliers)?;
        let holds = welfare.stranded > 0
            || welfare.total[0] < 0
            || welfare.total[0] < self.least_regret(&welfare)?
            || self.is_no_gain(self.bound::<4>(multipliers)?.total);
        require(holds, Flaw::MayGain)
    }

    pub(super) fn fix(&mut self, by: &Multipliers, bids: &[(usize, bool)]) -> Result<(), Flaw> {
        self.check_fix::<1>(by, bids).or_else(|_| self.check_fix::<4>(by, bids))?;
        bids.iter().try_for_each(|&(bid, is_on)| self.switch(bid, is_on))
    }

    fn check_fix<const N: usize>(
        &self,
        multipliers: &Multipliers,
        bids: &[(usize, bool)],
    ) -> Result<(), Flaw> {
        let mut bound = self.bound::<N>(multipliers)?;
        let before = (bound.total, bound.stranded);
        for &(bid, is_on) in bids {
            let opposite = self.totals_if(bid, !is_on)?;
            bound.count(bid, self.totals[bid], -1)?;
            bound.count(bid, opposite, 1)?;
            require(bound.stranded > 0 || self.is_no_gain(bound.total), Flaw::MayGain)?;
            (bound.total, bound.stranded) = before;
        }
        Ok(())
    }

    /// The bound on the first `N` criteria.
    pub(super) fn bound<const N: usize>(&self, by: &Multipliers) -> Result<Bound<N>, Flaw> {
        let rows: Vec<_> = by.rows.iter().map(|&(row, y)| (row, first(y))).collect();
        self.bound_on(|at| first(criteria(self.hour, at)), first(self.target), by.scale, &rows)
    }

    /// `objective` gives what one step of a model bid is worth, and must fit in 64 bits.
    pub(super) fn bound_on<const N: usize>(
        &self,
        objective: impl Fn(usize) -> Vector<N>,
        target: Vector<N>,
        scale: i64,
        rows: &[(Row, Vector<N>)],
    ) -> Result<Bound<N>, Flaw> {
        require(scale >= 0, Flaw::Unknown)?;
        let mut bound = Bound {
            total: add_times([0; N], (-scale).into(), target)?,
            stranded: 0,
            profits: vec![None; self.totals.len()],
            by_model_bid: vec![None; self.is_open.len()],
        };
        for &(row, multiplier) in rows.iter().filter(|(_, multiplier)| *multiplier != [0; N]) {
            bound.total = add_times(bound.total, self.priced_limit(row, multiplier)?, multiplier)?;
        }
        let costs = self.combine(rows, -1)?;
        for &at in self.tradable.iter().filter(|&&at| self.is_open[at]) {
            let profit = add_times(self.coefficient(&costs, at)?, scale.into(), objective(at))?;
            let best = &mut bound.profits[self.hour.model_bids[at].bid];
            bound.by_model_bid[at] = Some(profit);
            *best = Some(profit).max(*best);
        }
        for (bid, &totals) in self.totals.iter().enumerate() {
            bound.count(bid, totals, 1)?;
        }
        Ok(bound)
    }

    /// The row's upper limit if the multiplier is positive, and else its lower.
    pub(super) fn priced_limit<const N: usize>(
        &self,
        row: Row,
        multiplier: Vector<N>,
    ) -> Result<i128, Flaw> {
        self.range(row).and_then(|ends| ends[usize::from(multiplier > [0; N])]).ok_or(Flaw::Unknown)
    }

    /// The sum of the rows, each times its weight and `sign`.
    pub(super) fn combine<const N: usize>(
        &self,
        rows: &[(Row, Vector<N>)],
        sign: i128,
    ) -> Result<Coefficients<N>, Flaw> {
        let [mut markets, mut flows] = [(); 2].map(|()| vec![[0; N]; self.hour.capacities.len()]);
        let mut by_model_bid = Vec::new();
        for &(row, weight) in rows.iter().filter(|(_, weight)| *weight != [0; N]) {
            self.range(row).ok_or(Flaw::Unknown)?;
            let count = |sum: &mut Vector<N>, factor: i64| {
                add_times(*sum, sign * i128::from(factor), weight).map(|new| *sum = new)
            };
            match row {
                Row::Balance(market) => count(&mut markets[market], 1)?,
                Row::Gross(direction) => count(&mut flows[direction], 1)?,
                Row::Net(direction) => {
                    count(&mut flows[direction], 1)?;
                    count(&mut flows[direction ^ 1], -1)?;
                }
                Row::Sum(depth) => {
                    by_model_bid.resize(self.is_open.len(), [0; N]);
                    for &(at, factor) in self.sums[depth].terms {
                        count(&mut by_model_bid[at], factor)?;
                    }
                }
            }
        }
        let mut by_route = vec![[0; N]; self.hour.routes().len()];
        for route in &self.routes {
            let own = add_times([0; N], route.side.sign().into(), markets[route.market.index()])?;
            by_route[route.number] = route
                .loaded()
                .iter()
                .try_fold(own, |sum, d| add_times(sum, 1, flows[d.index()]))?;
        }
        Ok(Coefficients { by_route, by_model_bid })
    }

    #[inline]
    pub(super) fn coefficient<const N: usize>(
        &self,
        sum: &Coefficients<N>,
        at: usize,
    ) -> Result<Vector<N>, Flaw> {
        let of_route = sum.by_route[self.hour.model_bids[at].route.number];
        sum.by_model_bid.get(at).map_or(Ok(of_route), |&own| add_times(of_route, 1, own))
    }
}

pub fn first<const N: usize>(criteria: [impl Into<i128> + Copy; 4]) -> Vector<N> {
    std::array::from_fn(|index| criteria[index].into())
}
