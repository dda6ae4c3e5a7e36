//! Everything that a search has found out, which it keeps while it is paused.

use std::sync::Arc;

use super::dive::Dive;
use crate::solver::Answer;
use crate::solver::certificate::{Certificate, Claim};
use crate::solver::native::branch::PricePseudoCosts;
use crate::solver::native::knapsack::Knapsacks;
use crate::solver::native::lp::{Lp, LpValue, Outcome, State};
use crate::solver::native::model::{MeritOrders, Model};
use crate::solver::native::proof_tree::{Leaf, ProofTree};
use crate::solver::native::pseudo_costs::PseudoCosts;
use crate::solver::native::queue::{Node, Queue};

/// With more routes than this for a bid, nodes are too dear to take the first candidate.
const MANY_ROUTES: usize = 64;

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
    /// What the trees before the last restart showed: a bound on welfare, and perhaps its proof.
    earlier_bound: i128,
    earlier_proof: Option<Certificate>,
    price_gcd: i128,
    /// By criterion.
    pub(super) pseudo_costs: [PseudoCosts; 4],
    /// The same for the bounds with knapsacks.
    pub(super) knapsack_costs: [PseudoCosts; 4],
    /// Of the current node. They outlast a pause, since what they remember saves work, and work
    /// decides when to dive.
    pub(super) knapsacks: Knapsacks,
    pub(super) price_costs: PricePseudoCosts,
    pub(super) strong_branching: StrongBranching,
    /// Set in the last phase.
    pub(super) uses_knapsacks: bool,
    /// Set where they choose among the branchings too.
    pub(super) branches_by_knapsacks: bool,
    /// How many more strong branchings were on a plateau than not, since the count was last 0.
    pub(super) plateau_lead: u64,
    /// How many nodes came from price branchings without strong branching.
    pub(super) price_nodes: u64,
    pub(super) nodes: u64,
    pub(super) work: u64,
}

impl Tree {
    /// Takes the solved root.
    pub fn new(lp: &Lp, prove: bool) -> Self {
        let problem = lp.model().problem;
        let is_dense = problem.model_bids.len() > MANY_ROUTES * problem.bids.len();
        let strong_branching = if is_dense { StrongBranching::All } else { StrongBranching::Off };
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
            earlier_bound: i128::MAX,
            earlier_proof: None,
            price_gcd: lp.model().price_gcd.into(),
            pseudo_costs: Default::default(),
            knapsack_costs: Default::default(),
            knapsacks: Knapsacks::default(),
            price_costs: PricePseudoCosts::new(MeritOrders::slack(problem) as usize),
            strong_branching,
            uses_knapsacks: false,
            branches_by_knapsacks: false,
            plateau_lead: 0,
            price_nodes: 0,
            nodes: 1,
            work: 0,
        };
        tree.plant_root();
        tree
    }

    pub fn rely_on_knapsacks(&mut self) {
        (self.uses_knapsacks, self.branches_by_knapsacks) = (true, true);
    }

    /// Starts again from the root, with strong branching in every node.
    pub fn begin_strong_phase(&mut self) {
        self.strong_branching = StrongBranching::All;
        self.restart();
    }

    /// Drops all the nodes but the root. The incumbent and the pseudo-costs stay.
    fn restart(&mut self) {
        self.keep_proof_of_welfare();
        self.earlier_bound = self.earlier_bound.min(self.open_bound().unwrap_or(0));
        self.queue = Queue::default();
        self.plant_root();
    }

    fn plant_root(&mut self) {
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

    /// Is asked between two nodes. A proof that has outgrown its memory is dropped, and the hour
    /// is searched once more when its optimum is known, which makes a smaller tree.
    pub(super) fn is_finished(&mut self) -> bool {
        if self.proof.as_ref().is_some_and(ProofTree::is_full) {
            self.keep_proof_of_welfare();
            self.proof = None;
        }
        if self.plunging.is_some() || !self.queue.is_empty() {
            return false;
        }
        let has_lost_proof = self.root_leaf.is_some() && self.proof.is_none();
        let searches_again = !std::mem::replace(&mut self.is_optimal, true) && has_lost_proof;
        if searches_again {
            self.restart();
        }
        !searches_again
    }

    /// The greatest welfare that any open node may hold.
    fn open_bound(&self) -> Option<i128> {
        self.queue.bound().max(self.plunging.as_ref().map(Node::bound))
    }

    /// The proof of welfare in the current tree, if that is complete.
    fn proof_of_welfare(&self) -> Option<Certificate> {
        let is_settled = self.open_bound().is_none_or(|bound| bound < self.next_welfare());
        let proof = self.proof.as_ref().filter(|_| is_settled)?;
        Some(proof.certificate(Claim::Welfare, [self.next_welfare(), i128::MIN, 0, 0]))
    }

    fn keep_proof_of_welfare(&mut self) {
        self.earlier_proof = self.earlier_proof.take().or_else(|| self.proof_of_welfare());
    }

    /// Drops relaxations, which can be rebuilt, and returns whether it then fits in so many bytes.
    pub fn shrink_to(&mut self, bytes: usize) -> bool {
        let needed = self.queue.path_bytes() + self.proof.as_ref().map_or(0, ProofTree::bytes);
        bytes.checked_sub(needed).map(|spare| self.queue.drop_worst_states(spare)).is_some()
    }

    /// Whether the incumbent's welfare is more than 1% below the node's bound.
    pub(super) fn is_far_from(&self, node: &Node) -> bool {
        node.bound() - self.incumbent.score[0] > node.bound() / 100
    }

    /// The least welfare that is above the incumbent's.
    pub(super) fn next_welfare(&self) -> i128 {
        self.incumbent.score[0] + self.price_gcd
    }

    pub(super) fn answer(&self, model: &Model) -> Answer {
        let score = self.incumbent.score;
        let certificate = match &self.proof {
            Some(proof) if self.open_bound().is_none() => {
                Some(proof.certificate(Claim::AllCriteria, score))
            }
            _ => self.earlier_proof.clone().or_else(|| self.proof_of_welfare()),
        };
        let bound = self.open_bound().map(|bound| bound.min(self.earlier_bound));
        let gain = bound.filter(|&bound| bound >= self.next_welfare());
        Answer {
            volumes: self.incumbent.volumes.clone(),
            is_optimal: self.is_optimal,
            bound: gain.map_or(score[0], |bound| bound.min(model.problem.plain_bound())),
            nodes: self.nodes,
            certificate,
        }
    }
}
