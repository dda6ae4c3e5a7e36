//! The open nodes, best bound first, in bounded memory.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branch::Forecast;
use super::experience::Origin;
use super::lp::{Decision, State, Worth};
use super::record::Mark;

/// The decisions that lead to a node, last first.
pub struct Trail {
    pub decision: Decision,
    pub earlier: Option<Rc<Trail>>,
    /// The bytes of all the trails of the search.
    meter: Rc<Cell<usize>>,
}

impl Trail {
    /// With room for the node at its end.
    fn bytes(decision: &Decision) -> usize {
        size_of::<Self>() + 2 * size_of::<Node>() + decision.bytes()
    }
}

impl Drop for Trail {
    /// A long trail must not be dropped by recursion.
    fn drop(&mut self) {
        self.meter.set(self.meter.get() - Self::bytes(&self.decision));
        let mut next = self.earlier.take();
        while let Some(mut trail) = next.and_then(Rc::into_inner) {
            next = trail.earlier.take();
        }
    }
}

pub struct Node {
    pub worth: Worth,
    /// A bound on welfare that counts the price condition, its own or an ancestor's.
    pub ceiling: i128,
    pub depth: u32,
    pub trail: Option<Rc<Trail>>,
    /// Until it is solved, `worth` is only a bound.
    pub is_solved: bool,
    /// Where memory is short it is dropped, and made again from the trail.
    pub state: Option<Rc<State>>,
    /// Whether the state is still its parent's, which lacks the trail's last decision.
    pub is_new: bool,
    /// Where its split was tried out.
    pub origin: Option<Origin>,
    /// Where it is a side of a price split that was taken untried.
    pub forecast: Option<Forecast>,
    /// Where the certificate needs the node.
    pub mark: Option<Mark>,
}

impl Node {
    /// The best bound on its welfare.
    pub fn bound(&self) -> i128 {
        self.worth.welfare().min(self.ceiling)
    }

    fn bytes(&self) -> usize {
        self.state.as_ref().map_or(0, |state| state.bytes())
    }

    /// Greater goes first.
    pub fn rank(&self) -> [i128; 4] {
        let mut rank = self.worth.floor();
        rank[0] = rank[0].min(self.ceiling);
        rank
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
    /// Takes the nodes once the trails are too large. Searched depth first, it stays short.
    stack: Vec<Node>,
    kept_bytes: usize,
    trail_bytes: Rc<Cell<usize>>,
    /// How many criteria no node can improve any more.
    settled_criteria: usize,
    /// Set when the last node given out had lost its relaxation. Making one again is dear, so
    /// all below it is searched while it is at hand.
    is_below_a_lost_node: bool,
}

impl Queue {
    const MOST_TRAIL_BYTES: usize = 128 << 20;
    const MOST_KEPT_BYTES: usize = 128 << 20;

    pub fn trail(&self, decision: Decision, earlier: Option<Rc<Trail>>) -> Rc<Trail> {
        self.trail_bytes.set(self.trail_bytes.get() + Trail::bytes(&decision));
        Rc::new(Trail { decision, earlier, meter: self.trail_bytes.clone() })
    }

    pub fn push(&mut self, mut node: Node) {
        let is_stacked = self.trail_bytes.get() > Self::MOST_TRAIL_BYTES
            || !self.stack.is_empty()
            || self.is_below_a_lost_node;
        let room = if is_stacked { 2 * Self::MOST_KEPT_BYTES } else { Self::MOST_KEPT_BYTES };
        if !is_stacked && self.kept_bytes + node.bytes() > room {
            self.forget_the_worst();
        }
        node.state = node.state.filter(|state| self.kept_bytes + state.bytes() <= room);
        self.kept_bytes += node.bytes();
        if is_stacked {
            self.stack.push(node);
        } else {
            self.heap.push(self.ranked(Box::new(node)));
        }
    }

    /// Drops the relaxations that are least likely to be needed, down to half the room.
    fn forget_the_worst(&mut self) {
        let mut nodes = std::mem::take(&mut self.heap).into_vec();
        let mut kept: Vec<&mut Ranked> =
            nodes.iter_mut().filter(|ranked| ranked.1.state.is_some()).collect();
        kept.sort_unstable();
        for ranked in kept {
            if self.kept_bytes > Self::MOST_KEPT_BYTES / 2 {
                self.kept_bytes -= ranked.1.state.take().map_or(0, |state| state.bytes());
            }
        }
        self.heap = nodes.into();
    }

    /// Nodes go by the criteria up to the first that one of them may still improve, and then
    /// deepest first, which finds an allocation soonest.
    pub fn rank_against(&mut self, best: [i128; 4]) {
        let is_settled = |queue: &Self| {
            let level = queue.settled_criteria;
            queue.heap.peek().is_some_and(|first| level < 3 && first.0[level] <= best[level])
        };
        while self.stack.is_empty() && is_settled(self) {
            self.settled_criteria += 1;
            let nodes = std::mem::take(&mut self.heap).into_iter();
            self.heap = nodes.map(|Ranked(_, node)| self.ranked(node)).collect();
        }
    }

    fn ranked(&self, node: Box<Node>) -> Ranked {
        let mut rank = node.rank();
        rank[self.settled_criteria + 1..].fill(0);
        Ranked(rank, node)
    }

    pub fn pop(&mut self) -> Option<Node> {
        let was_stacked = !self.stack.is_empty();
        let node = self.stack.pop().or_else(|| self.heap.pop().map(|ranked| *ranked.1))?;
        self.kept_bytes -= node.bytes();
        self.is_below_a_lost_node =
            node.state.is_none() || (was_stacked && self.is_below_a_lost_node);
        Some(node)
    }

    /// The bound on welfare of the node that comes next, unless the search is depth first, where no
    /// node waits for another.
    pub fn rival(&self) -> Option<i128> {
        let is_best_first = self.stack.is_empty() && !self.is_below_a_lost_node;
        self.heap.peek().filter(|_| is_best_first).map(|ranked| ranked.0[0])
    }

    /// The greatest welfare that any open node may hold.
    pub fn bound(&self) -> Option<i128> {
        let stacked = self.stack.iter().map(Node::bound);
        stacked.chain(self.heap.peek().map(|ranked| ranked.0[0])).max()
    }
}
