//! The open nodes, best bound first, in bounded memory.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::branch::Estimate;
use super::lp::{Decision, LpValue, State};
use super::proof_tree::ProofNode;
use super::pseudo_costs::ParentBranching;

/// The decisions that lead to a node, last first.
pub struct Path {
    pub decision: Decision,
    pub earlier: Option<Arc<Path>>,
    /// The bytes of all the paths of the search.
    total_bytes: Arc<AtomicUsize>,
}

impl Path {
    /// Includes the node at its end.
    fn bytes(decision: &Decision) -> usize {
        size_of::<Self>() + 2 * size_of::<Node>() + decision.bytes()
    }
}

impl Drop for Path {
    /// Iterative, since recursion would overflow the stack on a long path.
    fn drop(&mut self) {
        self.total_bytes.fetch_sub(Self::bytes(&self.decision), Relaxed);
        let mut next = self.earlier.take();
        while let Some(mut path) = next.and_then(Arc::into_inner) {
            next = path.earlier.take();
        }
    }
}

#[derive(Clone)]
pub struct Node {
    pub value: LpValue,
    /// The best bound on criteria 1 to 4, from a relaxation, the price condition's penalties or
    /// knapsacks, here or in an ancestor.
    pub ceiling: [i128; 4],
    pub depth: u32,
    pub path: Option<Arc<Path>>,
    /// Until it is solved, `value` is only a bound.
    pub is_solved: bool,
    /// Dropped when memory is short, and rebuilt from the path.
    pub state: Option<Arc<State>>,
    /// Whether the state is still the parent's, without the path's last decision.
    pub is_new: bool,
    /// Whether it belongs to a dive, and not to the tree.
    pub is_diving: bool,
    /// Set if strong branching created the node.
    pub origin: Option<ParentBranching>,
    /// Set if a price branching created the node without strong branching.
    pub estimate: Option<Estimate>,
    /// Set if the proof needs the node.
    pub proof_node: Option<ProofNode>,
}

impl Node {
    /// The best bound on its welfare.
    pub fn bound(&self) -> i128 {
        self.ceiling[0]
    }

    fn bytes(&self) -> usize {
        self.state.as_ref().map_or(0, |state| state.bytes())
    }
}

struct Ranked([i128; 4], Box<Node>);

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.0, self.1.depth).cmp(&(&other.0, other.1.depth))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

#[derive(Default)]
pub struct Queue {
    heap: BinaryHeap<Ranked>,
    /// Takes the nodes once the paths use too much memory. Searched depth first, it stays short.
    stack: Vec<Node>,
    kept_bytes: usize,
    path_bytes: Arc<AtomicUsize>,
    /// How many criteria no node can improve any more.
    settled_criteria: usize,
    /// Set when the last node popped had lost its state. Rebuilding one is expensive, so its whole
    /// subtree is searched next.
    is_below_rebuilt_node: bool,
}

impl Queue {
    const MOST_PATH_BYTES: usize = 128 << 20;
    const MOST_KEPT_BYTES: usize = 128 << 20;

    pub fn path(&self, decision: Decision, earlier: Option<Arc<Path>>) -> Arc<Path> {
        self.path_bytes.fetch_add(Path::bytes(&decision), Relaxed);
        Arc::new(Path { decision, earlier, total_bytes: self.path_bytes.clone() })
    }

    pub fn path_bytes(&self) -> usize {
        self.path_bytes.load(Relaxed)
    }

    pub fn push(&mut self, mut node: Node) {
        let is_stacked = self.path_bytes() > Self::MOST_PATH_BYTES
            || !self.stack.is_empty()
            || self.is_below_rebuilt_node;
        let capacity = if is_stacked { 2 * Self::MOST_KEPT_BYTES } else { Self::MOST_KEPT_BYTES };
        if !is_stacked && self.kept_bytes + node.bytes() > capacity {
            self.drop_worst_states(Self::MOST_KEPT_BYTES / 2);
        }
        node.state = node.state.filter(|state| self.kept_bytes + state.bytes() <= capacity);
        self.kept_bytes += node.bytes();
        if is_stacked {
            self.stack.push(node);
        } else {
            self.heap.push(self.ranked(Box::new(node)));
        }
    }

    /// Drops the states of the nodes with the worst bounds, down to so many bytes.
    pub fn drop_worst_states(&mut self, bytes: usize) {
        if self.kept_bytes <= bytes {
            return;
        }
        let mut nodes = std::mem::take(&mut self.heap).into_vec();
        let mut kept: Vec<&mut Ranked> =
            nodes.iter_mut().filter(|ranked| ranked.1.state.is_some()).collect();
        kept.sort_unstable();
        for ranked in kept {
            if self.kept_bytes > bytes {
                self.kept_bytes -= ranked.1.state.take().map_or(0, |state| state.bytes());
            }
        }
        self.heap = nodes.into();
    }

    /// Orders the nodes by the criteria up to the first that one of them may still improve, and
    /// then deepest first, which finds an allocation soonest.
    pub fn rerank(&mut self, best: [i128; 4]) {
        let is_settled = |queue: &Self| {
            let index = queue.settled_criteria;
            queue.heap.peek().is_some_and(|first| index < 3 && first.0[index] <= best[index])
        };
        while self.stack.is_empty() && is_settled(self) {
            self.settled_criteria += 1;
            let nodes = std::mem::take(&mut self.heap).into_iter();
            self.heap = nodes.map(|Ranked(_, node)| self.ranked(node)).collect();
        }
    }

    fn ranked(&self, node: Box<Node>) -> Ranked {
        let mut rank = node.ceiling;
        rank[self.settled_criteria + 1..].fill(0);
        Ranked(rank, node)
    }

    pub fn is_empty(&self) -> bool {
        self.heap.is_empty() && self.stack.is_empty()
    }

    pub fn pop(&mut self) -> Option<Node> {
        let was_stacked = !self.stack.is_empty();
        let node = self.stack.pop().or_else(|| self.heap.pop().map(|ranked| *ranked.1))?;
        self.kept_bytes -= node.bytes();
        self.is_below_rebuilt_node =
            node.state.is_none() || (was_stacked && self.is_below_rebuilt_node);
        Some(node)
    }

    /// The bound on welfare of the next node. `None` while the search is depth first.
    pub fn next_bound(&self) -> Option<i128> {
        let is_best_first = self.stack.is_empty() && !self.is_below_rebuilt_node;
        self.heap.peek().filter(|_| is_best_first).map(|ranked| ranked.0[0])
    }

    /// The greatest welfare that any open node may hold.
    pub fn bound(&self) -> Option<i128> {
        let stacked = self.stack.iter().map(Node::bound);
        stacked.chain(self.heap.peek().map(|ranked| ranked.0[0])).max()
    }
}
