//! Keeps the search tree, to give it out as a certificate.

use super::lp::Decision;
use crate::solver::certificate::{Certificate, Multipliers, Step};

/// A node of the record.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

/// A bound on a node's welfare, rounded down, and the multipliers that show it.
pub struct Evidence {
    pub bound: i128,
    pub multipliers: Multipliers,
}

impl Default for Evidence {
    fn default() -> Self {
        Self { bound: i128::MAX, multipliers: Multipliers::default() }
    }
}

#[derive(Default)]
struct Entry {
    /// What follows from the decision that made the node.
    orders: Vec<Step>,
    evidence: Evidence,
    /// The steps that lead on from here, and the nodes that they lead to.
    steps: Vec<Step>,
    children: Option<[Mark; 2]>,
}

pub struct Record {
    entries: Vec<Entry>,
    bytes: usize,
}

impl Record {
    pub const ROOT: Mark = Mark(0);
    /// Past this size the record is given up, and the hour has no proof.
    const MOST_BYTES: usize = 256 << 20;

    pub fn new(root: Evidence) -> Self {
        Self { entries: vec![Entry { evidence: root, ..Entry::default() }], bytes: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.bytes > Self::MOST_BYTES
    }

    /// A node keeps the lowest bound that it has been shown.
    pub fn show(&mut self, node: Mark, evidence: Evidence) {
        if evidence.bound < self.entries[node.0].evidence.bound {
            self.bytes += size_of_val(&evidence.multipliers.rows[..]);
            self.entries[node.0].evidence = evidence;
        }
    }

    pub fn fix(&mut self, node: Mark, multipliers: Multipliers, bids: &[(u32, bool)]) {
        let bids: Vec<_> = bids.iter().map(|&(bid, is_on)| (bid as usize, is_on)).collect();
        self.bytes += size_of_val(&multipliers.rows[..]) + size_of_val(&bids[..]);
        self.entries[node.0].steps.push(Step::Fix { multipliers, bids });
    }

    /// A side that is never shown to have a bound must have been passed over for its parent's.
    pub fn split(&mut self, node: Mark, step: Step, sides: [&Decision; 2]) -> [Mark; 2] {
        if let Step::Sum { terms, .. } = &step {
            self.bytes += size_of_val(&terms[..]);
        }
        let children = sides.map(|decision| {
            let orders = orders(decision);
            self.bytes += 3 * size_of::<Entry>() + size_of_val(&orders[..]);
            self.entries.push(Entry { orders, ..Entry::default() });
            Mark(self.entries.len() - 1)
        });
        self.entries[node.0].steps.push(step);
        self.entries[node.0].children = Some(children);
        children
    }

    /// The tree, cut off wherever the bound is below `gain`, the least welfare above the best.
    pub fn into_certificate(mut self, gain: i128) -> Certificate {
        let mut certificate = Vec::new();
        let mut waiting = vec![Self::ROOT];
        while let Some(Mark(index)) = waiting.pop() {
            let entry = std::mem::take(&mut self.entries[index]);
            certificate.extend(entry.orders);
            if entry.evidence.bound < gain {
                certificate.push(Step::Bound(entry.evidence.multipliers));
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
