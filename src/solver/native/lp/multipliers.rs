//! The duals of a relaxation, in the form that a proof gives them.

use super::Lp;
use super::simplex::Outcome;
use crate::solver::certificate::{Multipliers, Weights};
use crate::solver::native::model::SLACK;

impl Lp<'_> {
    /// The multipliers that prove the outcome of the last [`Lp::solve`].
    pub fn multipliers(&self, outcome: Outcome) -> Multipliers {
        let labels = &self.state.matrix.labels;
        match outcome {
            Outcome::Infeasible if self.state.is_empty => Multipliers::default(),
            Outcome::Infeasible => {
                let rows = self.scratch.ray.entries().iter();
                let rows = rows.map(|&(row, w)| (labels[row as usize], [-i64::from(w), 0, 0, 0]));
                Multipliers { scale: 0, rows: rows.collect() }
            }
            Outcome::Optimal | Outcome::CutOff => {
                let rows = labels.iter().zip(&self.state.rows);
                let rows = rows.map(|(&label, row)| (label, row.dual)).filter(|r| r.1 != [0; 4]);
                Multipliers { scale: self.state.det(), rows: rows.collect() }
            }
        }
    }

    /// The duals under criterion 5: for each model bid whose volume depends on the basis, those of
    /// the objective that is its volume alone.
    pub fn volume_multipliers(&self) -> Vec<(usize, Weights)> {
        let mut costs = Vec::new();
        for (position, column, key) in self.state.basic_columns() {
            let [own, key] = [column, key].map(|column| self.model.column(column).model_bid);
            costs.extend([(own, position, 1), (key, position, -1)]);
        }
        costs.retain(|&(model_bid, ..)| model_bid != SLACK);
        costs.sort_unstable();
        let duals = costs.chunk_by(|a, b| a.0 == b.0).map(|costs| {
            let mut duals = vec![0; self.state.rows.len()];
            for &(_, position, cost) in costs {
                let row = self.state.inverse.row(position);
                duals
                    .iter_mut()
                    .zip(row)
                    .for_each(|(dual, entry)| *dual += cost * i64::from(entry));
            }
            (costs[0].0 as usize, self.labelled(&duals))
        });
        duals.collect()
    }

    /// Takes a weight for each row.
    pub fn labelled(&self, weights: &[i64]) -> Weights {
        let rows = self.state.matrix.labels.iter().copied().zip(weights.iter().copied());
        rows.filter(|&(_, weight)| weight != 0).collect()
    }
}
