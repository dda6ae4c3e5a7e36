//! What becomes of a solved node: the best allocation so far, or two children.

use std::cmp::Ordering;

use super::{Best, QUICK_NODES, Search, Side};
use crate::solver::native::branch::{self, Breadth, Crossings, Split};
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::{Decision, Lp, Outcome};
use crate::solver::native::queue::Node;
use crate::solver::native::record::Evidence;

impl Search<'_> {
    /// Takes the node's allocation if it keeps every rule, and else splits the node.
    pub(super) fn expand(&mut self, mut node: Node, mut lp: Box<Lp>) -> Result<Vec<Node>, Stop> {
        self.budget.spend(self.model.offers.len())?;
        lp.accepted(self.model, &mut self.accepted);
        if node.worth.lead(&self.best.score) == [0; 4] && self.compare_volumes(lp.det()).is_le() {
            return Ok(Vec::new());
        }
        let crossings = Crossings::find(self.model, &lp, &self.accepted);
        if self.lower_ceiling(&mut node, &lp, &crossings) {
            if node.ceiling < self.best.score[0] {
                return Ok(Vec::new());
            }
            if !self.is_careful && self.queue.rival().is_some_and(|rival| node.ceiling < rival) {
                return Ok(vec![Node { lp: Some(lp), ..node }]);
            }
        }
        let splits = branch::splits(self.model, &lp, &self.accepted, &crossings, self.breadth());
        if splits.is_empty() {
            self.best = Best { score: node.worth.floor(), volumes: self.whole_volumes(lp.det()) };
            return Ok(Vec::new());
        }

        // Below a node that can only tie on welfare, the certificate needs nothing.
        node.mark = node.mark.filter(|_| node.bound() >= self.least_gain());
        self.record.take_if(|record| record.is_full());
        let (split, sides) = if self.is_careful {
            self.settle_bids(&mut node, &mut lp)?;
            self.try_splits(&node, &lp, splits)?
        } else {
            self.first_split(&node, lp, splits)?
        };
        Ok(self.children(&node, &split, sides))
    }

    /// Takes what the price condition must cost off the node's bound. Whether that lowered it.
    fn lower_ceiling(&mut self, node: &mut Node, lp: &Lp, crossings: &Crossings) -> bool {
        let scaled = node.worth.scaled[0] - crossings.penalty(lp.det());
        let bound = scaled.div_euclid(lp.det().into());
        if bound >= node.bound() {
            return false;
        }
        node.ceiling = bound;
        if let Some((record, mark)) = self.record.as_mut().zip(node.mark) {
            let multipliers = lp.multipliers(Outcome::Optimal, &self.scratch);
            record.show(mark, Evidence { bound, multipliers });
        }
        true
    }

    /// Where the tree is nearly all price splits, trials only confirm the first guess.
    fn breadth(&self) -> Breadth {
        match self.is_careful {
            false => Breadth::First,
            true if 5 * self.price_nodes >= 4 * QUICK_NODES => Breadth::AllButPrices,
            true => Breadth::All,
        }
    }

    /// Its sides are left unsolved.
    fn first_split(
        &mut self,
        node: &Node,
        lp: Box<Lp>,
        splits: Vec<Split>,
    ) -> Result<(Split, [Side; 2]), Stop> {
        let mut usable =
            splits.into_iter().filter_map(|split| Some((split.sides(self.model, &lp)?, split)));
        let ([first, second], split) = usable.next().ok_or(Stop)?;
        let side = |mut lp: Box<Lp>, decision| {
            lp.apply(self.model, &decision)?;
            Ok(Side { decision, open: Some((lp, node.worth)), evidence: None, origin: None })
        };
        self.nodes += 2;
        self.price_nodes += if matches!(split, Split::Price { .. }) { 2 } else { 0 };
        Ok((split, [side(lp.clone(), first)?, side(lp, second)?]))
    }

    fn children(&mut self, node: &Node, split: &Split, sides: [Side; 2]) -> Vec<Node> {
        let decisions = [&sides[0].decision, &sides[1].decision];
        let marks = self
            .record
            .as_mut()
            .zip(node.mark)
            .map(|(record, mark)| record.split(mark, split, decisions));
        let mut children = Vec::with_capacity(2);
        for (index, Side { decision, open, evidence, origin }) in sides.into_iter().enumerate() {
            let mark = marks.map(|marks| marks[index]);
            if let (Some(record), Some(mark), Some(evidence)) = (&mut self.record, mark, evidence) {
                record.show(mark, evidence);
            }
            if let Some((lp, worth)) = open {
                let trail = Some(self.queue.trail(decision, node.trail.clone()));
                children.push(Node {
                    worth,
                    ceiling: node.ceiling,
                    depth: node.depth + 1,
                    trail,
                    is_solved: self.is_careful,
                    lp: Some(lp),
                    origin,
                    mark,
                });
            }
        }
        children
    }

    /// Fixes bids by their reduced costs. The node's own solution stays as it is.
    fn settle_bids(&mut self, node: &mut Node, lp: &mut Lp) -> Result<(), Stop> {
        let bids = branch::settled_bids(self.model, lp, node.worth.lead(&self.best.score));
        if bids.is_empty() {
            return Ok(());
        }
        if let Some((record, mark)) = self.record.as_mut().zip(node.mark) {
            record.fix(mark, lp.multipliers(Outcome::Optimal, &self.scratch), &bids);
        }
        let decision = Decision::Bids(bids.into());
        lp.apply(self.model, &decision)?;
        node.trail = Some(self.queue.trail(decision, node.trail.take()));
        Ok(())
    }

    fn scaled_volumes(&self) -> Vec<i64> {
        let mut volumes = vec![0; self.model.offers.len()];
        self.accepted.iter().for_each(|&(column, volume)| volumes[column as usize] += volume);
        volumes
    }

    fn whole_volumes(&self, det: i64) -> Vec<i64> {
        let mut volumes = self.scaled_volumes();
        if det > 1 {
            volumes.iter_mut().for_each(|volume| *volume /= det);
        }
        volumes
    }

    /// Criterion 5 of the node in hand against the best allocation.
    fn compare_volumes(&self, det: i64) -> Ordering {
        let best = self.best.volumes.iter().map(|&volume| volume * det);
        self.scaled_volumes().into_iter().cmp(best)
    }
}
