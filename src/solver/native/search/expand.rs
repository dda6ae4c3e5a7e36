//! Turns a solved node into a new incumbent, or into two children.

use std::cmp::Ordering;

use super::tree::{Incumbent, StrongBranching};
use super::{Child, Search};
use crate::solver::native::branch::{self, Branching, Candidate, Estimate};
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::{Decision, Outcome};
use crate::solver::native::proof_tree::Leaf;
use crate::solver::native::queue::Node;

/// A bound on welfare that says nothing of the other criteria.
fn of_welfare(bound: i128) -> [i128; 4] {
    [bound, i128::MAX, i128::MAX, i128::MAX]
}

impl Search<'_> {
    /// Takes the node's solution as the incumbent if it satisfies every rule, and else branches.
    pub(super) fn expand(&mut self, mut node: Node) -> Result<Vec<Node>, Stop> {
        self.budget.spend(self.model.gubs.len())?;
        let score = self.tree.incumbent.score;
        if node.value.gap(&score) == [0; 4] && self.compare_volumes().is_le() {
            self.record(node.proof_node, |search| Leaf::of_tie(&search.lp, score));
            return Ok(Vec::new());
        }
        self.violations.find(self.model, &self.lp, &self.tree.price_costs);
        let penalty_bound = self.penalty_bound(&node, 0);
        if let Some(estimate) = node.estimate {
            self.tree.price_costs.update(estimate, penalty_bound);
        }
        if penalty_bound < node.bound() {
            node.ceiling = of_welfare(penalty_bound);
            self.record(node.proof_node, |s| Leaf::of_duals(&s.lp, Outcome::Optimal, node.ceiling));
            if node.ceiling < score {
                return Ok(Vec::new());
            }
        }
        let is_strong = match self.tree.strong_branching {
            _ if node.is_diving => false,
            StrongBranching::Off => false,
            StrongBranching::ExceptPrices => self.violations.is_empty(),
            StrongBranching::All => true,
        };
        if is_strong {
            self.lp.bid_costs(&mut self.bid_costs);
        }
        let bid_costs = is_strong.then_some(&self.bid_costs[..]);
        self.blocks.wants_coarse_grains = self.tree.uses_knapsacks;
        let found = branch::candidates(&self.lp, &self.violations, &mut self.blocks, bid_costs);
        if found.is_empty() {
            let score = node.value.floor();
            self.tree.incumbent = Incumbent { score, volumes: self.whole_volumes() };
            self.record(node.proof_node, |search| Leaf::of_tie(&search.lp, score));
            return Ok(Vec::new());
        }
        if node.is_diving {
            return self.dive_deeper(node, found);
        }
        if is_strong {
            return self.branch_strongly(node, found);
        }
        let (branching, sides) = self.first_branching(&node, found)?;
        Ok(self.children(&node, &branching, sides))
    }

    /// The node's bound, less the price condition's penalties and a further one.
    fn penalty_bound(&self, node: &Node, further: i128) -> i128 {
        let mut value = node.value;
        value.scaled[0] -= self.violations.penalty() + further;
        value.welfare()
    }

    /// Takes the first usable candidate, and leaves its children unsolved.
    pub(super) fn first_branching(
        &mut self,
        node: &Node,
        candidates: Vec<Candidate>,
    ) -> Result<(Branching, [Child; 2]), Stop> {
        let state = self.lp.save();
        let mut usable = candidates
            .into_iter()
            .filter_map(|own| Some((own.branching.decisions(self.model, &state)?, own.branching)));
        let ([first, second], branching) = usable.next().ok_or(Stop)?;
        let child = |decision: Decision| {
            let estimate =
                self.violations.child_penalty(&decision).map(|(order, penalty, area)| {
                    let bound = self.penalty_bound(node, penalty).min(node.bound());
                    Estimate { order, area, bound }
                });
            let is_recorded = self.tree.proof.is_some() && node.proof_node.is_some();
            let improved = estimate.filter(|own| own.bound < node.bound() && is_recorded);
            let leaf = improved
                .map(|own| Leaf::of_duals(&self.lp, Outcome::Optimal, of_welfare(own.bound)));
            let open = Some((state.clone(), node.value));
            let ceiling = estimate.map_or(node.ceiling, |own| of_welfare(own.bound));
            Child { decision, open, ceiling, is_solved: false, estimate, leaf, origin: None }
        };
        Ok((branching, [child(first), child(second)]))
    }

    pub(super) fn children(
        &mut self,
        node: &Node,
        branching: &Branching,
        sides: [Child; 2],
    ) -> Vec<Node> {
        let decisions = [&sides[0].decision, &sides[1].decision];
        let proof_nodes = self.tree.proof.as_mut().zip(node.proof_node).map(|(proof, parent)| {
            proof.branch(parent, branching.proof_step(self.model), decisions)
        });
        let mut children = Vec::with_capacity(2);
        for (side, child) in sides.into_iter().enumerate() {
            let Child { decision, open, ceiling, is_solved, estimate, leaf, origin } = child;
            let proof_node = proof_nodes.map(|nodes| nodes[side]);
            if let Some(((proof, at), bound)) = self.tree.proof.as_mut().zip(proof_node).zip(leaf) {
                proof.record(at, bound);
            }
            if let Some((state, value)) = open {
                let path = Some(self.tree.queue.path(decision, node.path.clone()));
                children.push(Node {
                    value,
                    ceiling: node.ceiling.min(ceiling),
                    depth: node.depth + 1,
                    path,
                    is_solved,
                    state: Some(state),
                    is_new: !is_solved,
                    is_diving: node.is_diving,
                    origin,
                    estimate,
                    proof_node,
                });
            }
        }
        children
    }

    /// The node's own solution stays as it is.
    pub(super) fn fix_by_reduced_cost(&mut self, node: &mut Node) -> Result<(), Stop> {
        let gap = node.value.gap(&self.tree.incumbent.score);
        let bids = branch::fixable_bids(&self.lp, &self.bid_costs, gap);
        if bids.is_empty() {
            return Ok(());
        }
        if let Some((proof, proof_node)) = self.tree.proof.as_mut().zip(node.proof_node) {
            proof.fix(proof_node, self.lp.multipliers(Outcome::Optimal), &bids);
        }
        self.fix_bids(node, bids.into())
    }

    fn whole_volumes(&self) -> Vec<i64> {
        let (mut volumes, det) = (self.lp.volumes(), self.lp.state().det());
        if det > 1 {
            volumes.iter_mut().for_each(|volume| *volume /= det);
        }
        volumes
    }

    /// Compares the current node with the incumbent under criterion 5.
    fn compare_volumes(&self) -> Ordering {
        let incumbent =
            self.tree.incumbent.volumes.iter().map(|&volume| volume * self.lp.state().det());
        self.lp.volumes().into_iter().cmp(incumbent)
    }
}
