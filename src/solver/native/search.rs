//! Best-bound branch and bound, in two phases.
//!
//! The *plain* phase takes the first branching candidate, and solves a node only while its bound
//! stays the best. Most hours end there. The *strong* phase uses strong branching with
//! pseudo-costs, and dives now and then for an incumbent to prune with.

mod expand;
mod strong_branching;

use std::rc::Rc;

use super::branch::{BlockSums, Estimate, PricePseudoCosts, PriceViolations};
use super::budget::{Budget, Stop};
use super::lp::{BidCost, Decision, Lp, LpValue, Outcome, State};
use super::model::{MeritOrders, Model};
use super::proof_tree::{DualBound, ProofNode, ProofTree};
use super::pseudo_costs::{ParentBranching, PseudoCosts};
use super::queue::{Node, Queue};
use crate::solver::{Answer, Request};

/// The plain phase ends after so many nodes from price branchings, or so many from others.
const PLAIN_NODES: (u64, u64) = (800, 200);
/// The plain phase has no incumbent until it ends, so it is skipped unless the time left would pay
/// for the root this many times.
const ROOTS_FOR_THE_PLAIN_PHASE: u32 = 50;
/// The least and the most nodes between two dives.
const DIVE_SPACING: (u64, u64) = (200, 5000);

const WORK_FOR_A_DECISION: usize = 200;
const BYTES_FOR_A_UNIT_OF_WORK: usize = 32;

/// Where strong branching is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StrongBranching {
    /// The plain phase.
    Off,
    /// Only in nodes that satisfy the price condition.
    ExceptPrices,
    All,
}

struct Incumbent {
    score: [i128; 4],
    volumes: Vec<i64>,
}

struct Search<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    lp: Lp<'a>,
    /// Of the current node.
    violations: PriceViolations,
    /// Of the current node, where it is branched strongly.
    bid_costs: Vec<BidCost>,
    blocks: BlockSums,
    price_costs: PricePseudoCosts,
    queue: Queue,
    incumbent: Incumbent,
    proof: Option<ProofTree>,
    /// By criterion.
    pseudo_costs: [PseudoCosts; 4],
    strong_branching: StrongBranching,
    /// How many nodes came from price branchings without strong branching.
    price_nodes: u64,
    nodes: u64,
    /// The bound on welfare of the current node.
    current_bound: i128,
}

/// One side of a branching, before it becomes a node.
struct Child {
    decision: Decision,
    /// `None` where it cannot beat the incumbent.
    open: Option<(Rc<State>, LpValue)>,
    estimate: Option<Estimate>,
    dual_bound: Option<DualBound>,
    origin: Option<ParentBranching>,
}

pub fn run(model: &Model, request: &Request) -> Answer {
    let budget = Budget::new(request);
    let Ok(lp) = Lp::root(model) else { return Answer::no_trade(model.problem) };
    let mut search = Search {
        model,
        budget,
        lp,
        violations: PriceViolations::default(),
        bid_costs: Vec::new(),
        blocks: BlockSums::default(),
        price_costs: PricePseudoCosts::new(MeritOrders::slack(model.problem) as usize),
        queue: Queue::default(),
        incumbent: Incumbent { score: [0; 4], volumes: vec![0; model.problem.model_bids.len()] },
        proof: None,
        pseudo_costs: Default::default(),
        strong_branching: StrongBranching::Off,
        price_nodes: 0,
        nodes: 1,
        current_bound: i128::MAX,
    };
    let is_optimal = search.solve(request.prove).is_ok();
    let mut bound = search.incumbent.score[0];
    if !is_optimal {
        let open = search.current_bound.max(search.queue.bound().unwrap_or(0));
        bound = bound.max(open.min(model.problem.plain_bound()));
    }
    let (next_welfare, nodes) = (search.next_welfare(), search.nodes);
    let proof = search.proof.filter(|_| is_optimal);
    let certificate = proof.map(|proof| proof.into_certificate(next_welfare));
    Answer { volumes: search.incumbent.volumes, is_optimal, bound, nodes, certificate }
}

impl Search<'_> {
    fn solve(&mut self, prove: bool) -> Result<(), Stop> {
        self.lp.solve(0, &mut self.budget)?;
        let (root, value) = (self.lp.save(), self.lp.value());
        if self.budget.could_repeat(ROOTS_FOR_THE_PLAIN_PHASE) {
            let first = self.start(&root, value, prove)?;
            if self.explore(&root, first)? {
                return Ok(());
            }
        }
        self.strong_branching = StrongBranching::All;
        let first = self.start(&root, value, prove)?;
        self.explore(&root, first).map(drop)
    }

    /// Drops the tree, if there is one, and returns the root of a new one.
    fn start(&mut self, root: &Rc<State>, value: LpValue, prove: bool) -> Result<Node, Stop> {
        self.current_bound = value.welfare();
        self.queue = Queue::default();
        self.restore(root.clone())?;
        self.proof =
            prove.then(|| ProofTree::new(self.dual_bound(Outcome::Optimal, value.welfare())));
        Ok(Node {
            value,
            penalty_bound: i128::MAX,
            depth: 0,
            path: None,
            is_solved: true,
            state: Some(root.clone()),
            is_new: false,
            origin: None,
            estimate: None,
            proof_node: Some(ProofTree::ROOT),
        })
    }

    /// Returns whether the tree was exhausted; the plain phase may give up.
    fn explore(&mut self, root: &Rc<State>, first: Node) -> Result<bool, Stop> {
        let (mut diving, mut last_dive) = (Some(first), 0);
        loop {
            if !self.is_strong() {
                let other_nodes = self.nodes - self.price_nodes;
                if other_nodes > PLAIN_NODES.1 && self.price_nodes < self.nodes / 2 {
                    return Ok(false);
                }
                // In a tree of mostly price branchings, strong branching would confirm the choice.
                if self.price_nodes > PLAIN_NODES.0 || other_nodes > PLAIN_NODES.1 {
                    self.strong_branching = StrongBranching::ExceptPrices;
                }
            }
            let is_dive_due =
                self.nodes - last_dive >= (self.nodes / 3).clamp(DIVE_SPACING.0, DIVE_SPACING.1);
            let dives = self.is_strong() && (diving.is_some() || is_dive_due);
            let Some(node) = diving.take().or_else(|| self.next_node()) else { return Ok(true) };
            let mut children = self.visit(node, root, dives)?;
            children.sort_by_key(Node::rank);
            if dives {
                diving = children.pop();
                last_dive = self.nodes;
            }
            children.into_iter().for_each(|child| self.queue.push(child));
        }
    }

    fn is_strong(&self) -> bool {
        self.strong_branching != StrongBranching::Off
    }

    fn next_node(&mut self) -> Option<Node> {
        let mut incumbent = self.incumbent.score;
        incumbent[0] = self.next_welfare() - 1;
        self.queue.rerank(incumbent);
        self.queue.pop()
    }

    /// Returns the nodes that replace this one: its children, or itself if it is put back unsolved.
    fn visit(&mut self, mut node: Node, root: &Rc<State>, dives: bool) -> Result<Vec<Node>, Stop> {
        self.current_bound = node.bound();
        let welfare = self.incumbent.score[0];
        if self.current_bound < welfare || (node.is_solved && !self.may_improve(&node.value)) {
            return Ok(Vec::new());
        }
        self.load_node(&mut node, root)?;
        if !node.is_solved {
            let next_bound = self.queue.next_bound().filter(|_| !dives).unwrap_or(0);
            let outcome = self.lp.solve(next_bound.max(welfare), &mut self.budget)?;
            node.value = self.lp.value();
            node.is_solved = outcome == Outcome::Optimal;
            self.record_bound(node.proof_node, outcome, node.value.welfare());
            match outcome {
                Outcome::CutOff if node.bound() >= welfare => {
                    return Ok(vec![Node { state: Some(self.lp.save()), ..node }]);
                }
                Outcome::Optimal if self.may_improve(&node.value) => {}
                _ => return Ok(Vec::new()),
            }
        }
        self.expand(node)
    }

    /// Loads the node's relaxation, replaying the decisions that its state lacks.
    fn load_node(&mut self, node: &mut Node, root: &Rc<State>) -> Result<(), Stop> {
        let is_new = std::mem::take(&mut node.is_new);
        let missing = if node.state.is_some() { usize::from(is_new) } else { usize::MAX };
        node.is_solved &= node.state.is_some();
        self.nodes += u64::from(is_new);
        self.price_nodes += u64::from(is_new && node.estimate.is_some());
        self.restore(node.state.take().unwrap_or_else(|| root.clone()))?;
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

    fn restore(&mut self, state: Rc<State>) -> Result<(), Stop> {
        self.budget.spend(state.bytes() / BYTES_FOR_A_UNIT_OF_WORK)?;
        self.lp.restore(state);
        Ok(())
    }

    /// For the relaxation that was solved last.
    fn dual_bound(&self, outcome: Outcome, bound: i128) -> DualBound {
        let bound = if outcome == Outcome::Infeasible { i128::MIN } else { bound };
        DualBound { bound, multipliers: self.lp.multipliers(outcome) }
    }

    /// Records that the current duals prove this bound on a node.
    fn record_bound(&mut self, node: Option<ProofNode>, outcome: Outcome, bound: i128) {
        let Some(proof_node) = node.filter(|_| self.proof.is_some()) else { return };
        let dual_bound = self.dual_bound(outcome, bound);
        if let Some(proof) = &mut self.proof {
            proof.record_bound(proof_node, dual_bound);
        }
    }

    /// The least welfare that is above the incumbent's.
    fn next_welfare(&self) -> i128 {
        self.incumbent.score[0] + i128::from(self.model.price_gcd)
    }

    fn may_improve(&self, value: &LpValue) -> bool {
        value.gap(&self.incumbent.score) >= [0; 4]
    }
}
