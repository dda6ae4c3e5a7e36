//! Keeps the search tree, to give it out as a certificate.

use super::branch::Split;
use super::lp::Decision;
use crate::certificate::{Certificate, Multipliers, Step};

/// A node of the record.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

struct Entry {
    /// The bound on welfare that the multipliers show, rounded down.
    bound: i128,
    multipliers: Multipliers,
    /// What follows from the decision that made the node.
    orders: Vec<Step>,
    /// The steps that lead on from here, and the nodes that they lead to.
    steps: Vec<Step>,
    children: Vec<Mark>,
}

pub struct Record {
    entries: Vec<Entry>,
    bytes: usize,
}

impl Record {
    /// Past this size the record is given up, and the hour has no proof.
    const MOST_BYTES: usize = 256 << 20;

    pub fn new() -> Self {
        Self { entries: Vec::new(), bytes: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.bytes > Self::MOST_BYTES
    }

    /// The first node added is the root.
    pub fn add(
        &mut self,
        bound: i128,
        multipliers: Multipliers,
        decision: Option<&Decision>,
    ) -> Mark {
        let orders = decision.map(orders).unwrap_or_default();
        self.bytes += size_of_val(&orders[..]);
        self.bytes += 2 * size_of::<Entry>() + size_of_val(&multipliers.rows[..]);
        self.entries.push(Entry {
            bound,
            multipliers,
            orders,
            steps: Vec::new(),
            children: Vec::new(),
        });
        Mark(self.entries.len() - 1)
    }

    pub fn note(&mut self, node: Mark, step: Step) {
        self.bytes += size_of::<Step>();
        self.bytes += match &step {
            Step::Sum { terms, .. } => size_of_val(&terms[..]),
            Step::Fix { multipliers, bids } => {
                size_of_val(&multipliers.rows[..]) + size_of_val(&bids[..])
            }
            _ => 0,
        };
        self.entries[node.0].steps.push(step);
    }

    pub fn split(&mut self, node: Mark, split: &Split, children: [Mark; 2]) {
        self.note(node, split.step());
        self.entries[node.0].children = children.into();
    }

    /// The tree, cut off wherever the bound is below `gain`, the least welfare above the best.
    pub fn into_certificate(mut self, gain: i128) -> Certificate {
        let mut certificate = Vec::new();
        let mut waiting = vec![Mark(0)];
        while let Some(Mark(index)) = waiting.pop() {
            let entry = &mut self.entries[index];
            certificate.append(&mut entry.orders);
            if entry.bound < gain {
                certificate.push(Step::Bound(std::mem::take(&mut entry.multipliers)));
            } else {
                certificate.append(&mut entry.steps);
                waiting.extend(entry.children.iter().rev());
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
