//! The LP relaxation, with a basis that is always dual feasible under all five criteria.
//!
//! One basic column of each GUB row is its *key* and takes whatever the others leave, so GUB rows
//! stay out of the *working basis*. That has one position for each coupling row, which holds a
//! row's logical variable or a column. *Basic*, in this module, means in the working basis.

mod basis;
mod bid_costs;
mod duals;
mod exact;
mod horizon;
mod inverse;
mod key_changes;
mod keys;
mod lexicographic;
mod moves;
mod multipliers;
mod pattern_pairs;
mod ratio_test;
mod restrict;
mod root;
mod simplex;
mod solution;
mod state;
mod tournament;

use std::sync::Arc;

pub use bid_costs::BidCost;
pub use moves::{Kind, LOSS_SCALE, Move, Moves, add_times};
pub use restrict::Decision;
pub use simplex::Outcome;
pub use solution::{LpValue, Partial};
pub use state::{RowStatus, State};

use super::budget::{Budget, Stop};
use super::model::Model;
use crate::solver::problem::Limit;
use simplex::{Scratch, Simplex};

/// The relaxation of the current node. A saved state is copied on write.
pub struct Lp<'a> {
    model: &'a Model<'a>,
    state: Arc<State>,
    scratch: Scratch,
}

impl<'a> Lp<'a> {
    pub fn root(model: &'a Model<'a>) -> Result<Self, Stop> {
        Self::root_within(model, &model.problem.limits, None)
    }

    /// Under other limits than the problem's own, and with the rows that `lower` ones would need.
    pub fn root_within(
        model: &'a Model<'a>,
        limits: &[Limit],
        lower: Option<&[Limit]>,
    ) -> Result<Self, Stop> {
        let state = State::root(model, limits, lower)?;
        Ok(Self { model, scratch: Scratch::new(&state.matrix), state: Arc::new(state) })
    }

    /// Starts from one of its own roots under other limits, if that root's basis can serve them.
    pub fn restart(&mut self, root: &State, limits: &[Limit]) -> bool {
        root.with_limits(self.model, limits).map(|state| self.state = Arc::new(state)).is_some()
    }

    /// Goes on from a state that an earlier search of the same model saved.
    pub fn resume(model: &'a Model<'a>, root: Arc<State>) -> Self {
        Self { model, scratch: Scratch::new(&root.matrix), state: root }
    }

    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn save(&self) -> Arc<State> {
        self.state.clone()
    }

    pub fn restore(&mut self, saved: Arc<State>) {
        self.state = saved;
    }

    pub fn apply(&mut self, decision: &Decision) -> Result<(), Stop> {
        Arc::make_mut(&mut self.state).apply(self.model, decision, &mut self.scratch.ties)
    }

    pub fn solve(&mut self, cut_off: i128, budget: &mut Budget) -> Result<Outcome, Stop> {
        let Self { model, state, scratch } = self;
        Simplex { model, state: Arc::make_mut(state), scratch }.solve(cut_off, budget)
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::auction::Auction;
    use crate::lab::generate::{FIRST_DATE, Family, Recipe};
    use crate::solver::Request;

    /// A node whose state was dropped applies all its decisions at once, to the root's basis.
    #[test]
    fn bids_turned_off_in_the_basis_give_the_optimum_without_them() {
        let budget = &mut Budget::new(&Request::until(Instant::now() + Duration::from_secs(600)));
        for seed in 1..=8 {
            let day = Recipe::new(Family::Mesh, 12, seed).day(FIRST_DATE).unwrap();
            let auction = Auction::open(&day).unwrap();
            for problem in (0..24).map(|hour| auction.problem(hour)) {
                let model = Model::new(&problem);
                let mut lp = Lp::root(&model).unwrap();
                let unsolved = lp.save();
                lp.solve(0, budget).unwrap();
                let solved = lp.save();
                let bids = 0..problem.bids.len() as u32;
                for bid in bids.filter(|&bid| solved.basic_gubs.contains(bid)) {
                    let [early, late] = [&unsolved, &solved].map(|state| {
                        lp.restore(state.clone());
                        lp.apply(&Decision::Bids([(bid, false)].into())).unwrap();
                        assert_eq!(lp.solve(0, budget).unwrap(), Outcome::Optimal);
                        lp.value().floor()
                    });
                    assert_eq!(early, late, "seed {seed}, bid {bid}");
                }
            }
        }
    }
}
