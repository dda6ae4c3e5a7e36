//! A dive looks for an incumbent outside the tree, so it may turn many bids on and off at once.
//!
//! Each step settles the worst violation of the price condition, or else takes the best choices of
//! one zone's knapsacks. The other side of the step waits on a stack, in case this one leads nowhere.

use std::sync::Arc;

use super::Search;
use super::zones::Zones;
use crate::solver::native::branch::{Branching, Candidate};
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::Decision;
use crate::solver::native::queue::Node;

/// A dive gives up after so many dead ends: while the incumbent is far from the bound, and later.
const DEAD_ENDS: (u32, u32) = (36, 12);
const CHOICES_IN_A_STEP: usize = 4;

#[derive(Default)]
pub struct Dive {
    stack: Vec<Node>,
    dead_ends_left: u32,
    /// By bid: when its turn comes, if it is a block.
    turns: Arc<[Option<usize>]>,
    /// How many dives have started, and the work of them all.
    count: u64,
    pub work: u64,
}

impl Dive {
    pub fn next_node(&mut self) -> Option<Node> {
        self.stack.pop()
    }

    /// Takes the children of the last node; the last of them is visited first.
    pub fn extend(&mut self, children: Vec<Node>) {
        self.dead_ends_left -= u32::from(children.is_empty());
        self.stack.extend(children);
        if self.dead_ends_left == 0 {
            self.stack.clear();
        }
    }
}

impl Search<'_> {
    /// One dive in three starts from the node. The others keep some bids as the incumbent has them.
    pub(super) fn start_dive(&mut self, from: &Node) {
        let (model, tree) = (self.model, &mut self.tree);
        let zones = Zones::for_dive(model, tree.dive.count);
        let kept = match tree.dive.count % 3 {
            1 => Some(zones.in_some_zones()),
            2 => Some(zones.outside_two_markets(model)),
            _ => None,
        };
        let first = kept.map_or(from.clone(), |bids| {
            let volumes = |bid: u32| &tree.incumbent.volumes[model.bid(bid).model_bids.clone()];
            let setting = |&bid: &u32| (bid, volumes(bid).iter().any(|&own| own > 0));
            let path = tree.queue.path(Decision::Bids(bids.iter().map(setting).collect()), None);
            Node { path: Some(path), state: None, ..tree.root_node() }
        });
        tree.dive.stack = vec![Node { is_diving: true, proof_node: None, origin: None, ..first }];
        tree.dive.dead_ends_left = if tree.is_far_from(from) { DEAD_ENDS.0 } else { DEAD_ENDS.1 };
        tree.dive.turns = zones.turns(model).into();
        tree.dive.count += 1;
    }

    pub(super) fn dive_deeper(
        &mut self,
        mut node: Node,
        mut candidates: Vec<Candidate>,
    ) -> Result<Vec<Node>, Stop> {
        if self.violations.is_empty() {
            let turns = self.tree.dive.turns.clone();
            let turn = self.lp.partial_bids().filter_map(|own| turns[own.bid as usize]).min();
            self.fix_blocks(&mut node, |bid| {
                turns[bid as usize].is_some_and(|own| Some(own) < turn)
            })?;
            let is_postponed = |bid: u32| turns[bid as usize] > turn;
            let lowered = self.solve_knapsacks(&node, node.value, Some(&is_postponed))?;
            if lowered.ceiling() < self.tree.incumbent.score {
                return Ok(Vec::new());
            }
            let steps = self.steps_from_knapsacks();
            if !steps.is_empty() {
                return Ok(steps
                    .into_iter()
                    .map(|bids| self.unsolved_child(&node, bids))
                    .collect());
            }
        }
        // A row for a sum would slow down every later step.
        candidates.sort_by_key(|own| matches!(own.branching, Branching::Sum { .. }));
        let is_first_nearer = candidates[0].distances[0] < candidates[0].distances[1];
        let (branching, sides) = self.first_branching(&node, candidates)?;
        let mut children = self.children(&node, &branching, sides);
        if is_first_nearer {
            children.reverse();
        }
        children.sort_by_key(|child| child.ceiling);
        Ok(children)
    }

    /// Keeps those of the free blocks as the node has them. Its solution stays as it is.
    fn fix_blocks(&mut self, node: &mut Node, is_wanted: impl Fn(u32) -> bool) -> Result<(), Stop> {
        let (model, lp) = (self.model, &self.lp);
        let bids =
            model.with_minimum.iter().filter(|&&bid| is_wanted(bid) && lp.state().is_free(bid));
        let settings: Arc<[_]> =
            bids.map(|&bid| (bid, lp.volume(model.gub(bid).slack) == 0)).collect();
        if !settings.is_empty() {
            self.fix_bids(node, settings)?;
            self.lp.solve(0, &mut self.budget)?;
        }
        Ok(())
    }

    /// Boldest last: the opposite of the first choice's first bid, that choice, and several at once.
    fn steps_from_knapsacks(&self) -> Vec<Vec<(u32, bool)>> {
        let mut choices = self
            .tree
            .knapsacks
            .choices()
            .filter(|own| own.is_known)
            .map(|own| [own.turned, own.held].concat());
        let Some(first) = choices.next() else { return Vec::new() };
        let mut several = first.clone();
        for more in choices.take(CHOICES_IN_A_STEP - 1) {
            if more.iter().all(|own| several.iter().all(|other| other.0 != own.0)) {
                several.extend(more);
            }
        }
        let mut steps = vec![vec![(first[0].0, !first[0].1)], first, several];
        steps.dedup();
        steps
    }

    fn unsolved_child(&self, node: &Node, bids: Vec<(u32, bool)>) -> Node {
        Node {
            path: Some(self.tree.queue.path(Decision::Bids(bids.into()), node.path.clone())),
            is_solved: false,
            state: Some(self.lp.save()),
            is_new: true,
            estimate: None,
            ..node.clone()
        }
    }
}
