//! What becomes of a solved node: the best allocation so far, or two children.

use std::cmp::Ordering;

use super::{Best, Breadth, Search, Side};
use crate::solver::native::branch::{self, Candidate, Forecast, Split};
use crate::solver::native::budget::Stop;
use crate::solver::native::ladders::Ladders;
use crate::solver::native::lp::{Decision, Outcome};
use crate::solver::native::queue::Node;
use crate::solver::problem;

impl Search<'_> {
    /// Takes the node's allocation if it keeps every rule, and else splits the node.
    pub(super) fn expand(&mut self, mut node: Node) -> Result<Vec<Node>, Stop> {
        self.budget.spend(self.model.groups.len())?;
        if node.worth.lead(&self.best.score) == [0; 4] && self.compare_volumes().is_le() {
            return Ok(Vec::new());
        }
        self.crossings.find(self.model, &self.lp, &self.pushing);
        let ceiling = self.ceiling(&node, 0);
        if let Some(forecast) = node.forecast {
            self.pushing.learn(forecast, ceiling);
        }
        if ceiling < node.bound() {
            node.ceiling = ceiling;
            self.show(node.mark, Outcome::Optimal, ceiling);
            if ceiling < self.best.score[0] {
                return Ok(Vec::new());
            }
        }
        let is_careful = match self.breadth {
            Breadth::First => false,
            Breadth::AllButPrices => self.crossings.is_empty(),
            Breadth::All => true,
        };
        if is_careful {
            self.lp.switches(&mut self.switches);
        }
        let switches = is_careful.then_some(&self.switches[..]);
        let splits = branch::candidates(&self.lp, &self.crossings, &mut self.lots, switches);
        if splits.is_empty() {
            self.best = Best { score: node.worth.floor(), volumes: self.whole_volumes() };
            return Ok(Vec::new());
        }

        // Below a node that can only tie on welfare, the certificate needs nothing.
        node.mark = node.mark.filter(|_| node.bound() >= self.least_gain());
        self.record.take_if(|record| record.is_full());
        let (split, sides) = if is_careful {
            self.settle_bids(&mut node)?;
            self.try_splits(&node, splits)?
        } else {
            self.first_split(&node, splits)?
        };
        Ok(self.children(&node, &split, sides))
    }

    /// The node's bound, less what the price condition must cost and a further penalty.
    fn ceiling(&self, node: &Node, further: i128) -> i128 {
        let mut worth = node.worth;
        worth.scaled[0] -= self.crossings.penalty() + further;
        worth.welfare()
    }

    /// Its sides are left unsolved.
    fn first_split(
        &mut self,
        node: &Node,
        splits: Vec<Candidate>,
    ) -> Result<(Split, [Side; 2]), Stop> {
        let state = self.lp.save();
        let mut usable = splits
            .into_iter()
            .filter_map(|own| Some((own.split.sides(self.model, &state)?, own.split)));
        let ([first, second], split) = usable.next().ok_or(Stop)?;
        let outlook = match split {
            Split::Price { market, .. } => {
                self.crossings.outlook(market).map(|sides| (market, sides))
            }
            _ => None,
        };
        let side = |decision, closes: problem::Side| {
            let forecast = outlook.map(|(market, sides)| {
                let (penalty, pressure) = sides[closes as usize];
                let bound = self.ceiling(node, penalty).min(node.bound());
                Forecast { ladder: Ladders::of(market, closes), pressure, bound }
            });
            let news = forecast.filter(|own| own.bound < node.bound() && self.record.is_some());
            let evidence = news.map(|own| self.evidence(Outcome::Optimal, own.bound));
            let open = Some((state.clone(), node.worth));
            Side { decision, open, forecast, evidence, origin: None }
        };
        Ok((split, [side(first, problem::Side::Sell), side(second, problem::Side::Buy)]))
    }

    fn children(&mut self, node: &Node, split: &Split, sides: [Side; 2]) -> Vec<Node> {
        let decisions = [&sides[0].decision, &sides[1].decision];
        let marks = self
            .record
            .as_mut()
            .zip(node.mark)
            .map(|(record, mark)| record.split(mark, split.step(self.model), decisions));
        let mut children = Vec::with_capacity(2);
        for (index, Side { decision, open, forecast, evidence, origin }) in
            sides.into_iter().enumerate()
        {
            let mark = marks.map(|marks| marks[index]);
            if let (Some(record), Some(mark), Some(evidence)) = (&mut self.record, mark, evidence) {
                record.show(mark, evidence);
            }
            if let Some((state, worth)) = open {
                let trail = Some(self.queue.trail(decision, node.trail.clone()));
                children.push(Node {
                    worth,
                    ceiling: forecast.map_or(node.ceiling, |forecast| forecast.bound),
                    depth: node.depth + 1,
                    trail,
                    is_solved: origin.is_some(),
                    state: Some(state),
                    is_new: origin.is_none(),
                    origin,
                    forecast,
                    mark,
                });
            }
        }
        children
    }

    /// Fixes bids by their reduced costs. The node's own solution stays as it is.
    fn settle_bids(&mut self, node: &mut Node) -> Result<(), Stop> {
        let bids = branch::settled_bids(
            self.model,
            &self.lp,
            &self.switches,
            node.worth.lead(&self.best.score),
        );
        if bids.is_empty() {
            return Ok(());
        }
        if let Some((record, mark)) = self.record.as_mut().zip(node.mark) {
            record.fix(mark, self.lp.multipliers(Outcome::Optimal), &bids);
        }
        let decision = Decision::Bids(bids.into());
        self.apply(&decision)?;
        node.trail = Some(self.queue.trail(decision, node.trail.take()));
        Ok(())
    }

    fn whole_volumes(&self) -> Vec<i64> {
        let (mut volumes, det) = (self.lp.volumes(), self.lp.state().det());
        if det > 1 {
            volumes.iter_mut().for_each(|volume| *volume /= det);
        }
        volumes
    }

    /// Criterion 5 of the node in hand against the best allocation.
    fn compare_volumes(&self) -> Ordering {
        let best = self.best.volumes.iter().map(|&volume| volume * self.lp.state().det());
        self.lp.volumes().into_iter().cmp(best)
    }
}
