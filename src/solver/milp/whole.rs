//! Which volumes a search demands in whole steps. It starts with none, since an integer column
//! with a wide range is costly, and adds those that it finds between steps.

use rustc_hash::FxHashSet;

use super::program::{Program, Variable, Wholeness};

/// In steps.
const OFF_STEP: f64 = 1e-4;
/// A half step can move from sum to sum. After this many rounds, all of them are made whole.
const ROUNDS: usize = 5;

#[derive(Default)]
pub struct WholeSteps {
    everywhere: Wholeness,
    chosen: FxHashSet<Variable>,
    rounds: usize,
}

impl WholeSteps {
    pub fn covers(&self, variable: Variable) -> bool {
        self.everywhere.covers(variable) || self.chosen.contains(&variable)
    }

    /// Answers a point that settled nothing. Says whether anything was left to demand.
    pub fn demand_more(&mut self, program: &Program, values: &[f64]) -> bool {
        let off_step = |wholeness: Wholeness| -> Vec<_> {
            let columns = program.columns.iter().zip(values);
            columns
                .filter(|&(_, value)| (value - value.round()).abs() > OFF_STEP)
                .map(|(column, _)| column.variable)
                .filter(|&variable| wholeness.covers(variable) && !self.covers(variable))
                .collect()
        };
        let found = [Wholeness::Sums, Wholeness::All].map(off_step);
        self.rounds += 1;
        match (found.into_iter().find(|list| !list.is_empty()), self.everywhere) {
            (Some(variables), _) if self.rounds <= ROUNDS => self.chosen.extend(variables),
            (_, Wholeness::None) => (self.everywhere, self.rounds) = (Wholeness::Sums, 0),
            (_, Wholeness::Sums) => self.everywhere = Wholeness::All,
            (_, Wholeness::All) => return false,
        }
        true
    }
}
