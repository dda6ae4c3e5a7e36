//! A dive looks for an incumbent outside the tree, so it may turn many bids on and off at once.
//!
//! Each step settles the worst violation of the price condition, or else takes the best choices of
//! some knapsacks. The other side of the step waits on a stack, in case this one leads nowhere.

use super::Search;
use crate::solver::native::branch::{Branching, Candidate};
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::Decision;
use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::native::queue::Node;
use crate::solver::problem::Side;

/// A dive gives up after so many dead ends.
const DEAD_ENDS: u32 = 12;
const CHOICES_IN_A_STEP: usize = 4;
/// One dive in so many starts from a node of the tree, and the others from the incumbent.
const DIVES_IN_A_CYCLE: u64 = 3;

#[derive(Default)]
pub struct Dive {
    stack: Vec<Node>,
    dead_ends: u32,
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
        self.dead_ends += u32::from(children.is_empty());
        self.stack.extend(children);
        if self.dead_ends > DEAD_ENDS {
            self.stack.clear();
        }
    }
}

/// The bids with a minimum that are in neither of two markets, as the incumbent has them. The
/// markets change from dive to dive.
fn settings_elsewhere(model: &Model, volumes: &[i64], dive: u64) -> Vec<(u32, bool)> {
    let has_bids =
        |&market: &usize| !model.merit_orders.get(MeritOrders::of(market, Side::Sell)).is_empty();
    let markets: Vec<usize> = (0..model.problem.limits.len()).filter(has_bids).collect();
    let scrambled = dive.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    let free = [scrambled, scrambled >> 16].map(|draw| markets[draw as usize % markets.len()]);
    let is_in_free = |column| free.contains(&(model.column(column).order as usize / 2));
    let others =
        model.with_minimum.iter().filter(|&&bid| !model.gub(bid).trading_columns().any(is_in_free));
    let trades = |bid: u32| volumes[model.bid(bid).model_bids.clone()].iter().any(|&own| own > 0);
    others.map(|&bid| (bid, trades(bid))).collect()
}

impl Search<'_> {
    pub(super) fn start_dive(&mut self, from: &Node) {
        let tree = &mut self.tree;
        let mut first = from.clone();
        if !tree.dive.count.is_multiple_of(DIVES_IN_A_CYCLE) && tree.incumbent.score[1] > 0 {
            let settings = settings_elsewhere(self.model, &tree.incumbent.volumes, tree.dive.count);
            let path = Some(tree.queue.path(Decision::Bids(settings.into()), None));
            first = Node { path, state: None, ..tree.root_node() };
        }
        tree.dive.stack = vec![Node { is_diving: true, proof_node: None, origin: None, ..first }];
        tree.dive.dead_ends = 0;
        tree.dive.count += 1;
    }

    pub(super) fn dive_deeper(
        &mut self,
        node: &Node,
        mut candidates: Vec<Candidate>,
    ) -> Result<Vec<Node>, Stop> {
        if self.violations.is_empty() {
            if self.solve_knapsacks(node, node.value, false)?.ceiling() < self.tree.incumbent.score
            {
                return Ok(Vec::new());
            }
            let steps = self.steps_from_knapsacks();
            if !steps.is_empty() {
                return Ok(steps.into_iter().map(|bids| self.unsolved_child(node, bids)).collect());
            }
        }
        // A row for a sum would slow down every later step.
        candidates.sort_by_key(|own| matches!(own.branching, Branching::Sum { .. }));
        let is_first_nearer = candidates[0].distances[0] < candidates[0].distances[1];
        let (branching, sides) = self.first_branching(node, candidates)?;
        let mut children = self.children(node, &branching, sides);
        if is_first_nearer {
            children.reverse();
        }
        children.sort_by_key(|child| child.ceiling);
        Ok(children)
    }

    /// Boldest last: the opposite of the first choice's first bid, that choice, and several at once.
    fn steps_from_knapsacks(&self) -> Vec<Vec<(u32, bool)>> {
        let mut choices = self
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
