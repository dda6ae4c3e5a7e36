//! Strong branching with knapsacks, which lower a node's bound and choose among the branchings.

use std::sync::Arc;

use super::{Child, Search};
use crate::solver::native::branch::{Branching, Candidate};
use crate::solver::native::budget::Stop;
use crate::solver::native::knapsack::Goal;
use crate::solver::native::lp::{LpValue, State};
use crate::solver::native::proof_tree::Leaf;
use crate::solver::native::pseudo_costs::BranchingId;
use crate::solver::native::queue::Node;

/// How many disputed rows, and how many knapsacks, offer a branching.
const ROWS_TRIED: usize = 4;
const KNAPSACKS_TRIED: usize = 8;
/// A branching is tried unless it is beaten even at this many times its pseudo-cost score.
const OPTIMISM: f64 = 1.5;
/// A rival must beat strong branching's choice clearly, since that has learnt from follow-ups.
const WEIGHT_OF_THE_STRONGEST: f64 = 2.0;
/// Added to each child's drop, as a part of the gap, so that one drop of 0 does not hide the other.
const LEAST_DROP: f64 = 0.01;

impl Search<'_> {
    pub(super) fn branch_strongly(
        &mut self,
        mut node: Node,
        candidates: Vec<Candidate>,
    ) -> Result<Vec<Node>, Stop> {
        if self.tree.uses_knapsacks {
            let ceiling = self.solve_knapsacks(&node, node.value, None)?.ceiling();
            if ceiling < node.ceiling {
                node.ceiling = ceiling;
                let leaf =
                    |own: &Self| Leaf { ceiling, step: own.tree.knapsacks.proof_step(&own.lp) };
                self.record(node.proof_node, leaf);
            }
            if node.ceiling < self.tree.incumbent.score {
                return Ok(Vec::new());
            }
        }
        self.fix_by_reduced_cost(&mut node)?;
        let parent = self.lp.save();
        let mut rivals = Vec::new();
        if self.tree.branches_by_knapsacks {
            rivals.extend(self.tree.knapsacks.disputed_rows(&self.lp).into_iter().take(ROWS_TRIED));
            for choice in self.tree.knapsacks.choices().take(KNAPSACKS_TRIED) {
                let mut bids = choice.turned.iter().chain(&choice.held).map(|own| own.0);
                let dearest = bids.find(|&bid| parent.is_free(bid));
                let rival = dearest.map(|bid| Branching::Minimum { bid });
                rivals.extend(rival.filter(|rival| !rivals.contains(rival)));
            }
        }
        let mut strongest = self.strong_branch(&node, candidates)?;
        rivals.retain(|rival| *rival != strongest.0);
        self.count_plateau(&node, &strongest);
        if !rivals.is_empty() && self.is_outweighed(&node, &strongest) {
            strongest = self.best_by_knapsacks(&node, &parent, rivals, strongest)?;
        }
        Ok(self.children(&node, &strongest.0, strongest.1))
    }

    /// How far the relaxation's bound falls in the better child, if both are open.
    fn least_drop(&self, node: &Node, sides: &[Child; 2]) -> Option<[f64; 4]> {
        let [first, second] = sides.each_ref().map(|side| Some(self.gap(&side.open.as_ref()?.1)));
        let (own, better) =
            (self.gap(&node.value), if first? > second? { first? } else { second? });
        Some(std::array::from_fn(|k| own[k] - better[k]))
    }

    /// A node is on a plateau if other blocks replace a fractional one with no loss of welfare.
    fn count_plateau(&mut self, node: &Node, (branching, sides): &(Branching, [Child; 2])) {
        let Some(drop) = self.least_drop(node, sides) else { return };
        let is_plateau = match *branching {
            Branching::Minimum { bid } => self.model.is_indivisible(bid) && drop[0] == 0.0,
            Branching::Sum { grain, .. } => grain > 1 || drop[0] == 0.0,
            _ => false,
        };
        let lead = &mut self.tree.plateau_lead;
        *lead = if is_plateau { *lead + 1 } else { lead.saturating_sub(1) };
    }

    /// Whether the branching lowers the bound on welfare by no more than the knapsacks do. A sum is
    /// never outweighed, since it settles many blocks at once.
    fn is_outweighed(&self, node: &Node, (branching, sides): &(Branching, [Child; 2])) -> bool {
        let (own, lowered) =
            (self.gap(&node.value), self.gap(&self.tree.knapsacks.lowered(node.value)));
        !matches!(branching, Branching::Sum { .. })
            && self.least_drop(node, sides).is_some_and(|drop| drop[0] <= own[0] - lowered[0])
    }

    /// The value of the current relaxation, which is the node's or a child's, less the knapsacks.
    pub(super) fn solve_knapsacks(
        &mut self,
        node: &Node,
        value: LpValue,
        postponed: Option<&dyn Fn(u32) -> bool>,
    ) -> Result<LpValue, Stop> {
        let (gap, criterion) = (value.gap(&self.tree.incumbent.score), self.open_criterion(node));
        self.tree.knapsacks.solve(
            &self.lp,
            Goal { gap, criterion, postponed },
            &mut self.budget,
        )?;
        Ok(self.tree.knapsacks.lowered(value))
    }

    /// The first criterion in which the node may beat the incumbent.
    fn open_criterion(&self, node: &Node) -> usize {
        (0..3).find(|&k| node.ceiling[k] > self.tree.incumbent.score[k]).unwrap_or(3)
    }

    /// A drop in the relaxation's bound is often a loss that the knapsacks had counted already.
    /// So the branchings are compared by their children's bounds with knapsacks.
    fn best_by_knapsacks(
        &mut self,
        node: &Node,
        parent: &Arc<State>,
        rivals: Vec<Branching>,
        strongest: (Branching, [Child; 2]),
    ) -> Result<(Branching, [Child; 2]), Stop> {
        let gap = self.gap(&self.tree.knapsacks.lowered(node.value));
        let criterion = gap.iter().position(|&gap| gap > 0.0).unwrap_or(3);
        let most = gap[criterion].max(1e-9);
        let score = |drops: [f64; 2]| {
            drops.iter().map(|drop| (drop / most).min(1.0) + LEAST_DROP).product::<f64>()
        };
        let all =
            rivals.into_iter().map(|own| (own, None)).chain([(strongest.0, Some(strongest.1))]);
        let expected = |(branching, sides)| {
            let drops = self.tree.knapsack_costs[criterion].of(BranchingId::of(&branching));
            (drops.per_unit.map_or(f64::INFINITY, score), branching, sides)
        };
        let mut ranking: Vec<_> = all.map(expected).collect();
        ranking.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best: Option<(f64, Branching, [Child; 2])> = None;
        for (expected, branching, sides) in ranking {
            if best.as_ref().is_some_and(|best| OPTIMISM * expected < best.0) {
                break;
            }
            let weight = if sides.is_some() { WEIGHT_OF_THE_STRONGEST } else { 1.0 };
            let mut sides = match (sides, branching.decisions(self.model, parent)) {
                (Some(solved), _) => solved,
                (None, Some([first, second])) => [
                    self.solve_child(node, parent, first)?,
                    self.solve_child(node, parent, second)?,
                ],
                (None, None) => continue,
            };
            let mut drops = [most; 2];
            for (drop, side) in drops.iter_mut().zip(&mut sides) {
                let Some(lowered) = self.bound_child(node, side)? else {
                    return Ok((branching, sides));
                };
                *drop = (most - self.gap(&lowered)[criterion]).max(0.0);
            }
            self.tree.knapsack_costs[criterion].update(BranchingId::of(&branching), drops);
            if best.as_ref().is_none_or(|best| weight * score(drops) > best.0) {
                best = Some((weight * score(drops), branching, sides));
            }
        }
        best.map(|(_, branching, sides)| (branching, sides)).ok_or(Stop)
    }

    /// Lowers a solved child's bound by its knapsacks. `None` if it cannot beat the incumbent.
    fn bound_child(&mut self, node: &Node, child: &mut Child) -> Result<Option<LpValue>, Stop> {
        let Some((state, value)) = child.open.clone() else { return Ok(None) };
        self.restore(state)?;
        let lowered = self.solve_knapsacks(node, value, None)?;
        let ceiling = lowered.ceiling();
        if ceiling < child.ceiling {
            child.ceiling = ceiling;
            if let Some(leaf) = &mut child.leaf {
                *leaf = Leaf { ceiling, step: self.tree.knapsacks.proof_step(&self.lp) };
            }
        }
        child.open.take_if(|_| ceiling < self.tree.incumbent.score);
        Ok(child.open.as_ref().map(|_| lowered))
    }
}
