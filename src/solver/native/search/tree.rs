//! Everything that a search has found out, which it keeps while it is paused.

use std::sync::Arc;

use super::dive::Dive;
use crate::solver::Answer;
use crate::solver::certificate::Claim;
use crate::solver::native::branch::PricePseudoCosts;
use crate::solver::native::lp::{Lp, LpValue, Outcome, State};
use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::native::proof_tree::{Leaf, ProofTree};
use crate::solver::native::pseudo_costs::PseudoCosts;
use crate::solver::native::queue::{Node, Queue};

/// Where strong branching is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StrongBranching {
    /// The plain phase.
    Off,
    /// Only in nodes that satisfy the price condition.
    ExceptPrices,
    All,
}

pub struct Incumbent {
    pub score: [i128; 4],
    pub volumes: Vec<i64>,
}

pub struct Tree {
    /// The solved root.
    pub(super) root: Arc<State>,
    root_value: LpValue,
    root_leaf: Option<Leaf>,
    pub(super) queue: Queue,
    /// A child that is visited next, whatever its bound.
    pub(super) plunging: Option<Node>,
    pub(super) last_plunge: u64,
    pub(super) dive: Dive,
    pub(super) incumbent: Incumbent,
    /// Set once a whole tree has been searched.
    pub(super) is_optimal: bool,
    pub(super) proof: Option<ProofTree>,
    /// By criterion.
    pub(super) pseudo_costs: [PseudoCosts; 4],
    pub(super) price_costs: PricePseudoCosts,
    pub(super) strong_branching: StrongBranching,
    /// Set in the last phase.
    pub(super) uses_knapsacks: bool,
    /// How many nodes came from price branchings without strong branching.
    pub(super) price_nodes: u64,
    pub(super) nodes: u64,
    pub(super) work: u64,
}

impl Tree {
    /// Takes the solved root.
    pub fn new(lp: &Lp, prove: bool) -> Self {
        let problem = lp.model().problem;
        let mut tree = Self {
            root: lp.save(),
            root_value: lp.value(),
            root_leaf: prove.then(|| Leaf::of_duals(lp, Outcome::Optimal, lp.value().ceiling())),
            queue: Queue::default(),
            plunging: None,
            last_plunge: 0,
            dive: Dive::default(),
            incumbent: Incumbent { score: [0; 4], volumes: vec![0; problem.model_bids.len()] },
            is_optimal: false,
            proof: None,
            pseudo_costs: Default::default(),
            price_costs: PricePseudoCosts::new(MeritOrders::slack(problem) as usize),
            strong_branching: StrongBranching::Off,
            uses_knapsacks: false,
            price_nodes: 0,
            nodes: 1,
            work: 0,
        };
        tree.restart();
        tree
    }

    /// Starts again from the root, with strong branching in every node.
    pub fn begin_strong_phase(&mut self, uses_knapsacks: bool) {
        self.uses_knapsacks = uses_knapsacks;
        self.strong_branching = StrongBranching::All;
        self.restart();
    }

    /// Drops all the nodes but the root. The incumbent and the pseudo-costs stay.
    pub(super) fn restart(&mut self) {
        self.queue = Queue::default();
        self.proof = self.root_leaf.clone().map(ProofTree::new);
        self.plunging = Some(self.root_node());
    }

    pub(super) fn root_node(&self) -> Node {
        Node {
            value: self.root_value,
            ceiling: self.root_value.ceiling(),
            depth: 0,
            path: None,
            is_solved: true,
            state: Some(self.root.clone()),
            is_new: false,
            is_diving: false,
            origin: None,
            estimate: None,
            proof_node: Some(ProofTree::ROOT),
        }
    }

    /// Whether a proof was asked for, and outgrew its memory.
    pub(super) fn has_lost_proof(&self) -> bool {
        self.root_leaf.is_some() && self.proof.is_none()
    }

    /// Drops relaxations, which can be rebuilt, and returns whether it then fits in so many bytes.
    pub fn shrink_to(&mut self, bytes: usize) -> bool {
        let needed = self.queue.path_bytes() + self.proof.as_ref().map_or(0, ProofTree::bytes);
        bytes.checked_sub(needed).map(|spare| self.queue.drop_worst_states(spare)).is_some()
    }

    /// The least welfare that is above the incumbent's.
    pub(super) fn next_welfare(&self, model: &Model) -> i128 {
        self.incumbent.score[0] + i128::from(model.price_gcd)
    }

    pub(super) fn answer(&self, model: &Model) -> Answer {
        let (score, next_welfare) = (self.incumbent.score, self.next_welfare(model));
        let open = self.queue.bound().max(self.plunging.as_ref().map(Node::bound));
        let gain = open.filter(|&bound| bound >= next_welfare);
        let certificate = self.proof.as_ref().filter(|_| gain.is_none()).map(|proof| match open {
            None => proof.certificate(Claim::AllCriteria, score),
            Some(_) => proof.certificate(Claim::Welfare, [next_welfare, i128::MIN, 0, 0]),
        });
        let gain = gain.filter(|_| !self.is_optimal);
        Answer {
            volumes: self.incumbent.volumes.clone(),
            is_optimal: self.is_optimal,
            bound: gain.map_or(score[0], |bound| bound.min(model.problem.plain_bound())),
            nodes: self.nodes,
            certificate,
        }
    }
}
