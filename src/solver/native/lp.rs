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
