//! Best-bound branch and bound, in three phases.
//!
//! The *plain* phase takes the first branching candidate, and solves a node only while its bound
//! stays the best. Most hours end there. The *strong* phase uses strong branching with
//! pseudo-costs, and plunges now and then for an incumbent. The *knapsack* phase adds knapsacks and
//! dives, which cost more than they save in a small tree.
//!
//! The order of the nodes depends on work and not on the clock, so more time extends the same search.

mod blocks;
mod dive;
mod expand;
mod strong_branching;
mod tree;
mod warm;
mod zones;

use std::sync::Arc;

pub use tree::Tree;
pub use warm::with_warm_start;

use super::Ending;
use super::branch::{BlockSums, Estimate, PriceViolations};
use super::budget::{Budget, Stop};
use super::lp::{BidCost, Decision, Lp, LpValue, Outcome, State};
use super::model::Model;
use super::proof_tree::{Leaf, ProofNode};
use super::pseudo_costs::ParentBranching;
use super::queue::Node;
use crate::solver::{Answer, Request};
use tree::StrongBranching;

/// The plain phase ends after so many nodes from price branchings, or so many from others.
const PLAIN_NODES: (u64, u64) = (800, 200);
/// The knapsack phase begins after so many nodes, or once so many more strong branchings have been
/// on a plateau than not.
const NODES_BEFORE_KNAPSACKS: u64 = 10_000;
const PLATEAU_LEAD: u64 = 6;
/// The earlier phases dive once, after so many nodes from price branchings.
const NODES_BEFORE_A_DIVE: u64 = 300;
/// The dives' part of the work: while the incumbent is far from the bound, and later.
const DIVES_PERCENT: (u64, u64) = (70, 20);
/// With fewer, the tree finds the optimum sooner than more dives do.
const MANY_BLOCKS: usize = 100;
/// The least and the most nodes between two plunges.
const PLUNGE_SPACING: (u64, u64) = (200, 5000);

const WORK_FOR_A_DECISION: usize = 200;
const BYTES_FOR_A_UNIT_OF_WORK: usize = 32;

struct Search<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    tree: Tree,
    lp: Lp<'a>,
    /// Of the current node.
    violations: PriceViolations,
    /// Of the current node, where it is branched strongly.
    bid_costs: Vec<BidCost>,
    blocks: BlockSums,
}

/// One side of a branching, before it becomes a node.
struct Child {
    decision: Decision,
    /// `None` where it cannot beat the incumbent.
    open: Option<(Arc<State>, LpValue)>,
    ceiling: [i128; 4],
    is_solved: bool,
    estimate: Option<Estimate>,
    leaf: Option<Leaf>,
    origin: Option<ParentBranching>,
}

/// Goes on with a paused search of the same problem, or starts one.
pub fn run(model: &Model, request: &Request, paused: Option<Tree>) -> (Answer, Ending) {
    let mut budget = Budget::new(request);
    let earlier_nodes = paused.as_ref().map_or(0, |tree| tree.nodes);
    let started = paused.map(|tree| Ok((Lp::resume(model, tree.root.clone()), tree)));
    let started = started.unwrap_or_else(|| {
        let mut lp = Lp::root(model)?;
        lp.solve(0, &mut budget)?;
        let tree = Tree::new(&lp, request.prove);
        Ok::<_, Stop>((lp, tree))
    });
    let Ok((lp, tree)) = started else {
        let ending = if budget.is_late() { Ending::Paused(None) } else { Ending::GaveUp };
        return (Answer::no_trade(model.problem), ending);
    };
    budget.grant_grace();
    let (violations, bid_costs, blocks) = Default::default();
    let mut search = Search { model, budget, tree, lp, violations, bid_costs, blocks };
    let outcome = search.explore();
    let Search { tree, budget, .. } = search;
    let mut answer = tree.answer(model);
    answer.nodes -= earlier_nodes;
    let is_paused = budget.is_pause_due() || budget.is_over();
    let ending = match outcome {
        Ok(()) => Ending::Finished,
        Err(Stop) if is_paused => Ending::Paused(Some(Box::new(tree))),
        Err(Stop) => Ending::GaveUp,
    };
    (answer, ending)
}

impl Search<'_> {
    fn explore(&mut self) -> Result<(), Stop> {
        loop {
            self.choose_phase();
            let Some((node, plunges)) = self.next_node() else { return Ok(()) };
            // Without a second owner, the node's state need not be copied.
            let unvisited = Node { state: None, ..node.clone() };
            let before = self.budget.spent();
            let visited = self.visit(node, plunges);
            let (tree, work) = (&mut self.tree, self.budget.spent() - before);
            tree.work += work;
            match visited {
                Ok(children) if unvisited.is_diving => {
                    tree.dive.work += work;
                    tree.dive.extend(children);
                }
                Ok(mut children) => {
                    children.sort_by_key(|child| (child.ceiling, child.depth));
                    if plunges {
                        (tree.plunging, tree.last_plunge) = (children.pop(), tree.nodes);
                    }
                    children.into_iter().for_each(|child| tree.queue.push(child));
                }
                // A dive whose numbers grow too large is only a dead end.
                Err(Stop) if unvisited.is_diving && !self.budget.is_over() => {
                    tree.dive.extend(Vec::new())
                }
                Err(Stop) if unvisited.is_diving => {
                    tree.dive.extend(vec![unvisited]);
                    return Err(Stop);
                }
                Err(Stop) => {
                    if let Some((proof, node)) = tree.proof.as_mut().zip(unvisited.proof_node) {
                        proof.reopen(node);
                    }
                    tree.queue.push(unvisited);
                    return Err(Stop);
                }
            }
            if tree.is_finished() {
                return Ok(());
            }
            if self.budget.is_pause_due() {
                return Err(Stop);
            }
        }
    }

    fn choose_phase(&mut self) {
        let (model, tree) = (self.model, &mut self.tree);
        if tree.strong_branching != StrongBranching::Off {
            tree.branches_by_knapsacks |= tree.plateau_lead > PLATEAU_LEAD;
            let is_due = tree.branches_by_knapsacks || tree.nodes > NODES_BEFORE_KNAPSACKS;
            if !tree.uses_knapsacks && is_due {
                tree.uses_knapsacks = true;
                // Only blocks make knapsacks, and a tree of price branchings would not change.
                let has_blocks = model.with_minimum.iter().any(|&bid| model.is_indivisible(bid));
                if has_blocks && tree.strong_branching == StrongBranching::All {
                    tree.begin_strong_phase();
                }
            }
            return;
        }
        let is_long = tree.nodes - tree.price_nodes > PLAIN_NODES.1;
        if is_long && tree.price_nodes < tree.nodes / 2 {
            let is_block = |bid: usize| model.is_indivisible(bid as u32);
            if (0..model.problem.bids.len()).all(is_block) {
                tree.rely_on_knapsacks();
            }
            tree.begin_strong_phase();
        } else if is_long || tree.price_nodes > PLAIN_NODES.0 {
            // In a tree of mostly price branchings, strong branching would confirm the choice.
            tree.strong_branching = StrongBranching::ExceptPrices;
        }
    }

    fn is_strong(&self) -> bool {
        self.tree.strong_branching != StrongBranching::Off
    }

    /// The node, and whether the search plunges: goes on with its best child, whatever its bound.
    fn next_node(&mut self) -> Option<(Node, bool)> {
        let (is_strong, tree) = (self.is_strong(), &mut self.tree);
        if let Some(node) = tree.dive.next_node() {
            return Some((node, true));
        }
        let spacing = (tree.nodes / 3).clamp(PLUNGE_SPACING.0, PLUNGE_SPACING.1);
        let plunges =
            is_strong && (tree.plunging.is_some() || tree.nodes - tree.last_plunge >= spacing);
        let mut incumbent = tree.incumbent.score;
        incumbent[0] = tree.next_welfare() - 1;
        let node = tree.plunging.take().or_else(|| {
            tree.queue.rerank(incumbent);
            tree.queue.pop()
        })?;
        let is_large = self.model.with_minimum.len() >= MANY_BLOCKS;
        let is_dive_due = match tree.uses_knapsacks {
            true if is_large && tree.is_far_from(&node) => {
                tree.dive.work * 100 <= tree.work * DIVES_PERCENT.0
            }
            true => tree.dive.work * 100 <= tree.work * DIVES_PERCENT.1,
            false => tree.dive.work == 0 && tree.price_nodes > NODES_BEFORE_A_DIVE,
        };
        if is_dive_due && node.ceiling > tree.incumbent.score {
            self.start_dive(&node);
        }
        Some((node, plunges))
    }

    /// Returns the nodes that replace this one: its children, or itself if it is put back unsolved.
    fn visit(&mut self, mut node: Node, plunges: bool) -> Result<Vec<Node>, Stop> {
        if node.ceiling < self.tree.incumbent.score {
            return Ok(Vec::new());
        }
        self.load_node(&mut node)?;
        if !node.is_solved {
            let welfare = self.tree.incumbent.score[0];
            let next_bound = self.tree.queue.next_bound().filter(|_| !plunges).unwrap_or(0);
            let outcome = self.lp.solve(next_bound.max(welfare), &mut self.budget)?;
            node.value = self.lp.value();
            let ceiling = node.value.ceiling();
            node.ceiling = node.ceiling.min(ceiling);
            node.is_solved = outcome == Outcome::Optimal;
            self.record(node.proof_node, |search| Leaf::of_duals(&search.lp, outcome, ceiling));
            if outcome == Outcome::Infeasible || node.ceiling < self.tree.incumbent.score {
                return Ok(Vec::new());
            }
            if outcome == Outcome::CutOff {
                return Ok(vec![Node { state: Some(self.lp.save()), ..node }]);
            }
        }
        self.expand(node)
    }

    /// Loads the node's relaxation, replaying the decisions that its state lacks.
    fn load_node(&mut self, node: &mut Node) -> Result<(), Stop> {
        let is_new = std::mem::take(&mut node.is_new);
        let missing = if node.state.is_some() { usize::from(is_new) } else { usize::MAX };
        node.is_solved &= node.state.is_some();
        self.tree.nodes += u64::from(is_new);
        self.tree.price_nodes += u64::from(is_new && node.estimate.is_some());
        self.restore(node.state.take().unwrap_or_else(|| self.tree.root.clone()))?;
        let path = std::iter::successors(node.path.as_deref(), |path| path.earlier.as_deref());
        for step in path.take(missing).collect::<Vec<_>>().into_iter().rev() {
            self.apply(&step.decision)?;
        }
        Ok(())
    }

    fn apply(&mut self, decision: &Decision) -> Result<(), Stop> {
        self.budget.spend(WORK_FOR_A_DECISION + decision.bytes())?;
        self.lp.apply(decision)
    }

    /// Turns free bids on or off in the current node, and adds that to its path.
    fn fix_bids(&mut self, node: &mut Node, settings: Arc<[(u32, bool)]>) -> Result<(), Stop> {
        let decision = Decision::Bids(settings);
        self.apply(&decision)?;
        node.path = Some(self.tree.queue.path(decision, node.path.take()));
        Ok(())
    }

    fn restore(&mut self, state: Arc<State>) -> Result<(), Stop> {
        self.budget.spend(state.bytes() / BYTES_FOR_A_UNIT_OF_WORK)?;
        self.lp.restore(state);
        Ok(())
    }

    /// Offers the proof a leaf for a node, if it has that node.
    fn record(&mut self, node: Option<ProofNode>, leaf: impl FnOnce(&Self) -> Leaf) {
        let Some(node) = node.filter(|_| self.tree.proof.is_some()) else { return };
        let leaf = leaf(self);
        if let Some(proof) = &mut self.tree.proof {
            proof.record(node, leaf);
        }
    }
}
