//! Pseudo-costs: how far each branching lowered the bound where strong branching tried it.
//!
//! A branching may barely move the bound, yet expose others that lower it a lot. Ranked by its own
//! pseudo-cost it would be taken last, and the subtree below it repeated under every other branch.
//! So it also earns a *follow-up*: the drop from the candidates that first appear in its child.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::branch::Branching;

/// Identifies a branching across nodes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum BranchingId {
    Market(usize),
    Bid(u32),
    Row(usize),
    /// By its first column and its grain.
    Sum(u32, i64),
}

impl BranchingId {
    pub fn of(branching: &Branching) -> Self {
        match branching {
            Branching::Price { market, .. } => Self::Market(*market),
            Branching::Minimum { bid } => Self::Bid(*bid),
            Branching::Limit { row, .. } => Self::Row(*row),
            Branching::Sum { terms, grain, .. } => {
                Self::Sum(terms.first().map_or(0, |term| term.0), *grain)
            }
        }
    }
}

/// The branching that created a node.
#[derive(Clone)]
pub struct ParentBranching {
    pub id: BranchingId,
    pub side: usize,
    /// All the parent's candidates.
    pub offered: Arc<[BranchingId]>,
}

impl ParentBranching {
    /// Whether a candidate of the child counts towards this branching's follow-up.
    pub fn introduced(&self, id: BranchingId) -> bool {
        id == self.id || !self.offered.contains(&id)
    }
}

/// Moving averages of the drop in one criterion's bound, by side.
#[derive(Clone, Copy, Default)]
pub struct PseudoCost {
    /// Per unit of distance from the node's solution to the side.
    pub per_unit: Option<[f64; 2]>,
    pub follow_ups: [f64; 2],
}

#[derive(Default)]
pub struct PseudoCosts(FxHashMap<BranchingId, PseudoCost>);

impl PseudoCosts {
    /// Below 1, so that branchings that introduce each other do not earn unbounded follow-ups.
    const DISCOUNT: f64 = 0.8;
    const LEARNING_RATE: f64 = 0.3;

    pub fn of(&self, id: BranchingId) -> PseudoCost {
        self.0.get(&id).copied().unwrap_or_default()
    }

    pub fn update(&mut self, id: BranchingId, drops: [f64; 2]) {
        let means = self.0.entry(id).or_default().per_unit.get_or_insert(drops);
        for (mean, drop) in means.iter_mut().zip(drops) {
            *mean += Self::LEARNING_RATE * (drop - *mean);
        }
    }

    pub fn update_follow_up(&mut self, origin: &ParentBranching, later_drop: f64) {
        let mean = &mut self.0.entry(origin.id).or_default().follow_ups[origin.side];
        *mean += Self::LEARNING_RATE * (Self::DISCOUNT * later_drop - *mean);
    }
}
