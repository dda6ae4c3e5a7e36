//! Strong branching: solves both children of each candidate that is new or has good pseudo-costs,
//! and takes the one with the greatest product of the two drops in the bound.

use std::sync::Arc;

use super::{Child, Search};
use crate::solver::native::branch::{Branching, Candidate};
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::{Decision, LpValue, Outcome, State};
use crate::solver::native::proof_tree::Leaf;
use crate::solver::native::pseudo_costs::{BranchingId, ParentBranching, PseudoCost};
use crate::solver::native::queue::Node;

/// Strong branching ends after so many candidates in a row fail to beat the best.
const LOOKAHEAD: u32 = 8;
/// A sum has other blocks in each node, so it may score this many times its pseudo-cost score.
const OPTIMISM_FOR_SUMS: f64 = 10.0;
const LAST_CRITERION: usize = 3;

/// A candidate, with the drops in the bound that its pseudo-costs predict.
struct Ranked {
    candidate: Candidate,
    id: BranchingId,
    /// Follow-ups included; `None` until it has been tried.
    expected: Option<[f64; 2]>,
    follow_ups: [f64; 2],
}

impl Search<'_> {
    pub(super) fn strong_branch(
        &mut self,
        node: &Node,
        candidates: Vec<Candidate>,
    ) -> Result<(Branching, [Child; 2]), Stop> {
        let parent = self.lp.save();
        let offered: Arc<[_]> = candidates.iter().map(|c| BranchingId::of(&c.branching)).collect();
        // Only the first criterion that the node may still improve counts.
        let gap = self.gap(&node.value);
        let criterion = gap.iter().position(|&gap| gap > 0.0).unwrap_or(LAST_CRITERION);
        let max_drop = gap[criterion].max(1e-9);
        let score =
            |drops: [f64; 2]| drops.iter().map(|drop| drop / max_drop + 1e-6).product::<f64>();
        let ranking = candidates.into_iter().zip(&*offered).map(|(candidate, &id)| {
            let PseudoCost { per_unit, follow_ups } = self.tree.pseudo_costs[criterion].of(id);
            let drop = |unit: [f64; 2], side: usize| {
                unit[side] * candidate.distances[side] + follow_ups[side]
            };
            let expected = per_unit.map(|unit| [0, 1].map(|side| max_drop.min(drop(unit, side))));
            Ranked { candidate, id, expected, follow_ups }
        });
        let mut ranking: Vec<_> = ranking.collect();
        let expected_score = |ranked: &Ranked| ranked.expected.map_or(f64::INFINITY, score);
        ranking.sort_by(|a, b| expected_score(b).total_cmp(&expected_score(a)));

        let mut chosen: Option<(f64, Branching, [Child; 2])> = None;
        let (mut failures, mut follow_up) = (0, 0.0_f64);
        for Ranked { candidate, id, expected, follow_ups } in ranking {
            let mut credit = |drops: [f64; 2]| {
                if node.origin.as_ref().is_some_and(|origin| origin.introduced(id)) {
                    follow_up = follow_up.max(drops[0].min(drops[1]));
                }
            };
            let is_beaten = |score| chosen.as_ref().is_some_and(|(best, ..)| score <= *best);
            let optimism = if matches!(id, BranchingId::Sum(..)) { OPTIMISM_FOR_SUMS } else { 1.0 };
            if let Some(expected) = expected.filter(|&drops| is_beaten(optimism * score(drops))) {
                credit(expected);
                continue;
            }
            let Candidate { branching, distances } = candidate;
            let Some([first, second]) = branching.decisions(self.model, &parent) else { continue };
            let mut children =
                [self.solve_child(node, &parent, first)?, self.solve_child(node, &parent, second)?];
            let own = [0, 1].map(|side| {
                let child = &mut children[side];
                child.origin = Some(ParentBranching { id, side, offered: offered.clone() });
                let open = child.open.as_ref();
                open.map_or(max_drop, |(_, value)| gap[criterion] - self.gap(value)[criterion])
            });
            self.tree.pseudo_costs[criterion]
                .update(id, [0, 1].map(|side| own[side] / distances[side]));
            let drops = [0, 1].map(|side| max_drop.min(own[side] + follow_ups[side]));
            credit(drops);
            // With one child pruned, the tree does not grow at all.
            let is_decisive = children.iter().any(|child| child.open.is_none());
            failures += 1;
            if is_decisive || !is_beaten(score(drops)) {
                chosen = Some((score(drops), branching, children));
                failures = 0;
            }
            if is_decisive || failures == LOOKAHEAD {
                break;
            }
        }
        if let Some(origin) = &node.origin {
            self.tree.pseudo_costs[criterion].update_follow_up(origin, follow_up);
        }
        chosen.map(|(_, branching, children)| (branching, children)).ok_or(Stop)
    }

    pub(super) fn solve_child(
        &mut self,
        node: &Node,
        parent: &Arc<State>,
        decision: Decision,
    ) -> Result<Child, Stop> {
        self.tree.nodes += 1;
        self.restore(parent.clone())?;
        self.apply(&decision)?;
        let outcome = self.lp.solve(self.tree.incumbent.score[0], &mut self.budget)?;
        let is_recorded = self.tree.proof.is_some() && node.proof_node.is_some();
        let value = self.lp.value();
        let leaf = is_recorded.then(|| Leaf::of_duals(&self.lp, outcome, value.ceiling()));
        let is_open = outcome == Outcome::Optimal && value.ceiling() >= self.tree.incumbent.score;
        let open = is_open.then(|| (self.lp.save(), value));
        let ceiling = value.ceiling();
        Ok(Child { decision, open, ceiling, is_solved: true, estimate: None, leaf, origin: None })
    }

    pub(super) fn gap(&self, value: &LpValue) -> [f64; 4] {
        value.gap(&self.tree.incumbent.score).map(|gap| gap as f64 / value.det as f64)
    }
}
