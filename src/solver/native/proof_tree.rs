//! Records the search tree, to return it as a certificate.

use super::lp::{Decision, Lp, Outcome};
use crate::solver::certificate::{Certificate, Claim, Multipliers, Step};

#[derive(Clone, Copy, Debug)]
pub struct ProofNode(usize);

/// A step that could end a branch, and the bound on criteria 1 to 4 that it proves.
#[derive(Clone)]
pub struct Leaf {
    pub ceiling: [i128; 4],
    pub step: Step,
}

impl Leaf {
    /// For the relaxation that was solved last.
    pub fn of_duals(lp: &Lp, outcome: Outcome, ceiling: [i128; 4]) -> Self {
        let ceiling = if outcome == Outcome::Infeasible { [i128::MIN; 4] } else { ceiling };
        Self { ceiling, step: Step::Bound(lp.multipliers(outcome)) }
    }

    /// For a relaxation whose optimum is no better than the incumbent under criterion 5.
    pub fn of_tie(lp: &Lp, ceiling: [i128; 4]) -> Self {
        let multipliers = lp.multipliers(Outcome::Optimal);
        Self { ceiling, step: Step::Tie { multipliers, volumes: lp.volume_multipliers() } }
    }

    /// The shortest form of the step that rules out beating this score, if it does.
    fn ruling_out(&self, score: [i128; 4]) -> Option<Step> {
        match &self.step {
            Step::Bound(all) | Step::Tie { multipliers: all, .. } if self.ceiling < score => {
                let mut multipliers = all.clone();
                if self.ceiling[0] < score[0] {
                    multipliers.rows.retain(|row| row.1[0] != 0);
                    multipliers.rows.iter_mut().for_each(|row| row.1[1..].fill(0));
                }
                Some(Step::Bound(multipliers))
            }
            Step::Tie { .. } if self.ceiling == score => Some(self.step.clone()),
            _ => (self.ceiling < score).then(|| self.step.clone()),
        }
    }

    fn bytes(&self) -> usize {
        match &self.step {
            Step::Bound(multipliers) => size_of_val(&multipliers.rows[..]),
            // The rest of these is about as large again.
            Step::Knapsacks { multipliers, .. } | Step::Tie { multipliers, .. } => {
                2 * size_of_val(&multipliers.rows[..])
            }
            _ => 0,
        }
    }
}

#[derive(Default)]
struct Entry {
    /// The dominance steps implied by the decision that created the node.
    orders: Vec<Step>,
    leaf: Option<Leaf>,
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
    /// Past this size the tree is dropped.
    const MOST_BYTES: usize = 256 << 20;

    pub fn new(root: Leaf) -> Self {
        Self { bytes: root.bytes(), entries: vec![Entry { leaf: Some(root), ..Entry::default() }] }
    }

    pub fn is_full(&self) -> bool {
        self.bytes > Self::MOST_BYTES
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// A node keeps the lowest bound recorded for it, and of equal ones a tie.
    pub fn record(&mut self, node: ProofNode, leaf: Leaf) {
        let is_tie = matches!(leaf.step, Step::Tie { .. });
        let kept = &mut self.entries[node.0].leaf;
        if kept.as_ref().is_none_or(|kept| (leaf.ceiling, !is_tie) < (kept.ceiling, true)) {
            self.bytes += leaf.bytes();
            self.bytes -= kept.replace(leaf).map_or(0, |old| old.bytes());
        }
    }

    /// Forgets the steps of a visit that was interrupted.
    pub fn reopen(&mut self, node: ProofNode) {
        self.entries[node.0].steps.clear();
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

    /// The tree, pruned wherever a leaf rules out beating the score.
    pub fn certificate(&self, claim: Claim, score: [i128; 4]) -> Certificate {
        let (mut steps, mut waiting) = (Vec::new(), vec![Self::ROOT]);
        while let Some(ProofNode(index)) = waiting.pop() {
            let entry = &self.entries[index];
            steps.extend_from_slice(&entry.orders);
            if let Some(leaf) = entry.leaf.as_ref().and_then(|leaf| leaf.ruling_out(score)) {
                steps.push(leaf);
            } else {
                steps.extend_from_slice(&entry.steps);
                waiting.extend(entry.children.into_iter().flatten().rev());
            }
        }
        Certificate { claim, steps }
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
