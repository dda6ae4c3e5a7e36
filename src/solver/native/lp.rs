//! The relaxation, with a basis that is always dual feasible under all five criteria.
//!
//! One slot of each group is its *key* and takes whatever the others leave, so a group needs no
//! row. The working basis has one place for each coupling row, held by the row's own value or by a
//! slot.

mod basis;
mod dual;
mod exact;
mod inverse;
mod keys;
mod moves;
mod order;
mod prices;
mod ratio;
mod restrict;
mod root;
mod shapes;
mod solution;
mod state;
mod switch;
mod tournament;

use std::rc::Rc;

pub use dual::Outcome;
pub use restrict::Decision;
pub use solution::{Partial, Worth};
pub use state::{RowState, State};
pub use switch::Switch;

use super::budget::{Budget, Stop};
use super::model::Model;
use dual::{Scratch, Simplex};

/// The relaxation of the node in hand. A state that is saved is copied only when it is to change.
pub struct Lp<'a> {
    model: &'a Model<'a>,
    state: Rc<State>,
    scratch: Scratch,
}

impl<'a> Lp<'a> {
    pub fn root(model: &'a Model<'a>) -> Result<Self, Stop> {
        let state = State::root(model)?;
        Ok(Self { model, scratch: Scratch::new(&state.matrix), state: Rc::new(state) })
    }

    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn save(&self) -> Rc<State> {
        self.state.clone()
    }

    pub fn restore(&mut self, saved: Rc<State>) {
        self.state = saved;
    }

    pub fn apply(&mut self, decision: &Decision) -> Result<(), Stop> {
        Rc::make_mut(&mut self.state).apply(self.model, decision, &mut self.scratch.ties)
    }

    pub fn solve(&mut self, cut_off: i128, budget: &mut Budget) -> Result<Outcome, Stop> {
        let Self { model, state, scratch } = self;
        Simplex { model, state: Rc::make_mut(state), scratch }.solve(cut_off, budget)
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::auction::Auction;
    use crate::lab::generate::{FIRST_DATE, Family, Recipe};
    use crate::solver::Request;

    /// A node that has lost its state takes all of its decisions at once, on the root's basis.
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
                for bid in bids.filter(|&bid| solved.basic_groups.contains(bid)) {
                    let [early, late] = [&unsolved, &solved].map(|state| {
                        lp.restore(state.clone());
                        lp.apply(&Decision::Bids([(bid, false)].into())).unwrap();
                        assert_eq!(lp.solve(0, budget).unwrap(), Outcome::Optimal);
                        lp.worth().floor()
                    });
                    assert_eq!(early, late, "seed {seed}, bid {bid}");
                }
            }
        }
    }
}
