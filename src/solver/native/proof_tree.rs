//! Records the search tree, to return it as a certificate.

use super::lp::Decision;
use crate::solver::certificate::{Certificate, Multipliers, Step};

#[derive(Clone, Copy, Debug)]
pub struct ProofNode(usize);

/// A bound on a node's welfare, rounded down, and the multipliers that prove it.
pub struct DualBound {
    pub bound: i128,
    pub multipliers: Multipliers,
}

impl Default for DualBound {
    fn default() -> Self {
        Self { bound: i128::MAX, multipliers: Multipliers::default() }
    }
}

#[derive(Default)]
struct Entry {
    /// The dominance steps implied by the decision that created the node.
    orders: Vec<Step>,
    dual_bound: DualBound,
    /// The steps that lead on from here, and the nodes that they lead to.
    steps: Vec<Step>,
    children: Option<[ProofNode; 2]>,
}

pub struct ProofTree {
    entries: Vec<Entry>,
    bytes: usize,
}

impl ProofTree {
    pub const ROOT: ProofNode = ProofNode(0);
    /// Past this size the tree is dropped, and the hour has no proof.
    const MOST_BYTES: usize = 256 << 20;

    pub fn new(root: DualBound) -> Self {
        Self { entries: vec![Entry { dual_bound: root, ..Entry::default() }], bytes: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.bytes > Self::MOST_BYTES
    }

    /// A node keeps the lowest bound recorded for it.
    pub fn record_bound(&mut self, node: ProofNode, dual_bound: DualBound) {
        if dual_bound.bound < self.entries[node.0].dual_bound.bound {
            self.bytes += size_of_val(&dual_bound.multipliers.rows[..]);
            self.entries[node.0].dual_bound = dual_bound;
        }
    }

    pub fn fix(&mut self, node: ProofNode, multipliers: Multipliers, bids: &[(u32, bool)]) {
        let bids: Vec<_> = bids.iter().map(|&(bid, is_on)| (bid as usize, is_on)).collect();
        self.bytes += size_of_val(&multipliers.rows[..]) + size_of_val(&bids[..]);
        self.entries[node.0].steps.push(Step::Fix { multipliers, bids });
    }

    /// A child that never gets a bound of its own must have been pruned by its parent's.
    pub fn branch(&mut self, node: ProofNode, step: Step, sides: [&Decision; 2]) -> [ProofNode; 2] {
        if let Step::Sum { terms, .. } = &step {
            self.bytes += size_of_val(&terms[..]);
        }
        let children = sides.map(|decision| {
            let orders = orders(decision);
            self.bytes += 3 * size_of::<Entry>() + size_of_val(&orders[..]);
            self.entries.push(Entry { orders, ..Entry::default() });
            ProofNode(self.entries.len() - 1)
        });
        self.entries[node.0].steps.push(step);
        self.entries[node.0].children = Some(children);
        children
    }

    /// The tree, pruned wherever the bound is below the least welfare that beats the incumbent.
    pub fn into_certificate(mut self, next_welfare: i128) -> Certificate {
        let mut certificate = Vec::new();
        let mut waiting = vec![Self::ROOT];
        while let Some(ProofNode(index)) = waiting.pop() {
            let entry = std::mem::take(&mut self.entries[index]);
            certificate.extend(entry.orders);
            if entry.dual_bound.bound < next_welfare {
                certificate.push(Step::Bound(entry.dual_bound.multipliers));
            } else {
                certificate.extend(entry.steps);
                waiting.extend(entry.children.into_iter().flatten().rev());
            }
        }
        certificate
    }
}

fn orders(decision: &Decision) -> Vec<Step> {
    let Decision::Bids(bids) = decision else { return Vec::new() };
    let order = |&(follower, is_on): &(u32, bool)| {
        let (first, follower) = (bids[0].0 as usize, follower as usize);
        let (better, worse) = if is_on { (follower, first) } else { (first, follower) };
        Step::Order { better, worse }
    };
    bids[1..].iter().map(order).collect()
}
