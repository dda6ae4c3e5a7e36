//! Optimises the five criteria one after another, holding each at its optimum by a row.

use super::model::{Model, Pins};
use super::program::{SETTLED, Terms, negated, value};
use super::search::{Search, Unproven};
use crate::solver::gcd;
use crate::solver::problem::Side;

/// Which of §4's criteria an optimal answer is proven under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criteria {
    /// Welfare, volume and priority: the baseline of the speed figures.
    FirstThree,
    All,
}

/// A criterion over a model's columns, to be made as great as can be.
pub struct Objective {
    pub terms: Terms,
    /// What the criterion's coefficients were divided by.
    grain: i64,
}

impl Objective {
    fn new(model: &Model, coefficient: impl Fn(usize) -> i64) -> Self {
        let mut terms = model.terms(coefficient);
        let grain = terms.iter().fold(0, |grain, &(_, factor)| gcd(grain, factor.abs())).max(1);
        terms.iter_mut().for_each(|(_, factor)| *factor /= grain);
        Self { terms, grain }
    }

    /// Prices count from the median of their market. Sold equals bought, so welfare stays the
    /// same, and the coefficients get smaller.
    pub fn welfare(model: &Model) -> Self {
        let problem = model.problem;
        let mut prices = vec![Vec::new(); problem.limits.len()];
        for model_bid in model.model_bids.iter().map(|&index| &problem.model_bids[index]) {
            prices[problem.path_of(model_bid).market].push(model_bid.price);
        }
        prices.iter_mut().for_each(|prices| prices.sort_unstable());
        Self::new(model, |index| {
            let model_bid = &problem.model_bids[index];
            let path = problem.path_of(model_bid);
            let prices = &prices[path.market];
            path.side.sign() * (model_bid.price - prices[prices.len() / 2])
        })
    }

    /// Criteria 1 to 4.
    fn all(model: &Model) -> [Self; 4] {
        let problem = model.problem;
        let bid = |index: usize| problem.bid_of(&problem.model_bids[index]);
        [
            Self::welfare(model),
            Self::new(model, |index| (bid(index).side == Side::Buy).into()),
            Self::new(model, |index| -bid(index).rank),
            Self::new(model, |index| -problem.path_of(&problem.model_bids[index]).sections),
        ]
    }
}

impl Search<'_> {
    pub fn run(mut self, criteria: Criteria) {
        self.best.is_optimal = self.settle(criteria).is_ok();
        (self.report)(&self.best);
    }

    fn settle(&mut self, criteria: Criteria) -> Result<(), Unproven> {
        let mut pins = Pins::at_first(self.problem);
        let model = Model::new(self.problem, &pins);
        let welfare = Objective::welfare(&model);
        self.maximise(&model, &welfare.terms, Some(welfare.grain))?;
        self.pin(&model, &welfare.terms, &mut pins)?;

        let mut model = Model::new(self.problem, &pins);
        let objectives = Objective::all(&model);
        let count = if criteria == Criteria::All { 4 } else { 3 };
        for settled in 1..count {
            self.hold(&mut model, &objectives[settled - 1]);
            self.maximise(&model, &objectives[settled].terms, None)?;
        }
        if criteria == Criteria::All {
            self.hold(&mut model, &objectives[3]);
            self.pin(&model, &[], &mut pins)?;
            self.settle_order(&pins)?;
        }
        Ok(())
    }

    /// Criterion 5: each volume that is not pinned, in turn.
    fn settle_order(&mut self, pins: &Pins) -> Result<(), Unproven> {
        let mut model = Model::new(self.problem, pins);
        for objective in Objective::all(&model) {
            self.hold(&mut model, &objective);
        }
        for (column, index) in model.model_bids.clone().into_iter().enumerate() {
            let bid = self.problem.bid_of(&self.problem.model_bids[index]);
            if self.best.volumes[bid.model_bids.start..=index].iter().sum::<i64>() < bid.volume {
                self.maximise(&model, &[(column, 1)], None)?;
            }
            model.program.fix(column, self.best.volumes[index]);
        }
        Ok(())
    }

    /// Keeps a settled criterion at its value.
    fn hold(&self, model: &mut Model, objective: &Objective) {
        let reached = value(&objective.terms, &model.point(&self.best.volumes));
        model.program.at_most(SETTLED, negated(objective.terms.iter().copied()), -reached);
    }
}
