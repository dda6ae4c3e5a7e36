//! Finds which volumes are the same in every tied allocation, so that later criteria are
//! settled on the small rest.

use rustc_hash::FxHashSet;

use super::model::{Model, Pins};
use super::program::Terms;
use super::search::{CLOSED, MOST_WORTH, Search, Unproven, worth};
use crate::solver::problem::Problem;

/// How many steps away from the pins one unit of welfare is worth in the question. Any weight
/// gives a proof; a greater one frees fewer volumes that only come near to a tie.
const WELFARE_WEIGHT: f64 = 16.0;
/// In steps. A smaller move is the back end's noise.
const MOVED: f64 = 0.01;

impl Search<'_> {
    /// Adds the pins that hold in every point of the model whose `welfare` is the greatest.
    ///
    /// It guesses that whatever is unused or full stays so, and maximises welfare plus the
    /// distance from that guess. What moves is freed, until the bound shows that nothing can.
    pub(super) fn pin(
        &mut self,
        model: &Model,
        welfare: &[(usize, i64)],
        pins: &mut Pins,
    ) -> Result<(), Unproven> {
        let mut guess = Guess::new(self.problem, &self.best.volumes);
        let weight = (MOST_WORTH / 10.0 / worth(model, welfare)).clamp(1.0, WELFARE_WEIGHT) as i64;

        // Most ties show with the binaries fixed, where a question is only a linear program.
        let start = model.point(&self.best.volumes);
        let mut linear = model.clone();
        for (index, column) in model.program.columns.iter().enumerate() {
            if column.is_binary() {
                linear.program.fix(index, start[index]);
            }
        }
        loop {
            let objective = guess.objective(model, welfare, weight.min(4));
            let reply = self.ask(&linear, &objective, &start, false)?;
            if !reply.values.is_some_and(|values| guess.free_moved(model, &values)) {
                break;
            }
        }

        loop {
            let start = model.point(&self.best.volumes);
            let objective = guess.objective(model, welfare, weight);
            let reply = self.ask(model, &objective, &start, true)?;
            if reply.headroom.abs() < CLOSED {
                guess.add_to(pins);
                return Ok(());
            }
            let reached = self.problem.score(&self.best.volumes).welfare;
            self.consider(model, &reply);
            let is_unsettled = self.problem.score(&self.best.volumes).welfare != reached;
            if is_unsettled || !model.program.admits(&model.point(&self.best.volumes)) {
                return Err(Unproven);
            }
            if !reply.values.as_ref().is_some_and(|values| guess.free_moved(model, values)) {
                self.demand_whole_steps(model, &reply)?;
            }
        }
    }
}

/// Pins that are yet to be proven.
struct Guess(Pins);

impl Guess {
    fn new(problem: &Problem, volumes: &[i64]) -> Self {
        let full = (problem.bids.iter())
            .map(|bid| volumes[bid.model_bids.clone()].iter().sum::<i64>() == bid.volume);
        Self(Pins {
            unused: volumes.iter().map(|&volume| volume == 0).collect(),
            full: full.collect(),
        })
    }

    fn objective(&self, model: &Model, welfare: &[(usize, i64)], weight: i64) -> Terms {
        let mut costs = vec![0; model.problem.model_bids.len()];
        for &(column, cost) in welfare {
            costs[model.model_bids[column]] = cost * weight;
        }
        model.terms(|index| {
            let bid = model.problem.model_bids[index].bid as usize;
            costs[index] + i64::from(self.0.unused[index]) - i64::from(self.0.full[bid])
        })
    }

    /// Frees what has left its pin, and with it the model bids of the same market, side and
    /// price, which are likely to move next. Says whether there was any.
    fn free_moved(&mut self, model: &Model, values: &[f64]) -> bool {
        let (problem, Self(pins)) = (model.problem, self);
        let columns = || model.model_bids.iter().map(|&index| (index, &problem.model_bids[index]));
        let peers = |index: usize| {
            let model_bid = &problem.model_bids[index];
            (problem.path_of(model_bid).market, problem.bid_of(model_bid).side, model_bid.price)
        };
        let mut unfilled: Vec<_> = problem.bids.iter().map(|bid| bid.volume as f64).collect();
        for ((_, model_bid), value) in columns().zip(values) {
            unfilled[model_bid.bid as usize] -= value;
        }
        let moved: FxHashSet<_> = (columns().zip(values))
            .filter(|&((index, model_bid), &value)| {
                let bid = model_bid.bid as usize;
                (pins.unused[index] && value > MOVED) || (pins.full[bid] && unfilled[bid] > MOVED)
            })
            .map(|((index, _), _)| peers(index))
            .collect();
        for (index, model_bid) in columns().filter(|&(index, _)| moved.contains(&peers(index))) {
            pins.unused[index] = false;
            pins.full[model_bid.bid as usize] = false;
        }
        !moved.is_empty()
    }

    fn add_to(self, pins: &mut Pins) {
        let earlier = pins.unused.iter_mut().chain(&mut pins.full);
        earlier.zip(self.0.unused.iter().chain(&self.0.full)).for_each(|(pin, new)| *pin |= new);
    }
}
