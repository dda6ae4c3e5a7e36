//! Strong branching with knapsacks, which lower a node's bound and choose the branching on a plateau.

use super::{Child, Search};
use crate::solver::native::branch::{Branching, Candidate};
use crate::solver::native::budget::Stop;
use crate::solver::native::proof_tree::Leaf;
use crate::solver::native::queue::Node;

/// A node is on a plateau if strong branching lowers its bound by less than this part of what its
/// dearest knapsack loses.
const PLATEAU: f64 = 0.1;
/// A choice that turns a single bid is one that strong branching has tried.
const BIDS_IN_A_GUIDE: usize = 2;

impl Search<'_> {
    pub(super) fn branch_strongly(
        &mut self,
        mut node: Node,
        candidates: Vec<Candidate>,
    ) -> Result<Vec<Node>, Stop> {
        if self.tree.uses_knapsacks {
            self.bound_by_knapsacks(&mut node)?;
            if node.ceiling < self.tree.incumbent.score {
                return Ok(Vec::new());
            }
        }
        self.fix_by_reduced_cost(&mut node)?;
        let parent = self.lp.save();
        let (branching, sides) = self.strong_branch(&node, candidates)?;
        let Some((bid, is_on)) = self.guide(&node, &sides).filter(|own| parent.is_free(own.0))
        else {
            return Ok(self.children(&node, &branching, sides));
        };
        self.restore(parent)?;
        let (branching, sides) =
            self.first_branching(&node, vec![Branching::Minimum { bid }.into()])?;
        let mut children = self.children(&node, &branching, sides);
        // Of nodes with equal bounds, the deepest goes first.
        children[usize::from(is_on)].depth += 1;
        Ok(children)
    }

    fn bound_by_knapsacks(&mut self, node: &mut Node) -> Result<(), Stop> {
        let gap = node.value.gap(&self.tree.incumbent.score);
        self.knapsacks.solve(&self.lp, gap, true, &mut self.budget)?;
        let ceiling = self.knapsacks.lowered(node.value).ceiling();
        if ceiling < node.ceiling {
            node.ceiling = ceiling;
            self.record(node.proof_node, |s| Leaf { ceiling, step: s.knapsacks.proof_step(&s.lp) });
        }
        Ok(())
    }

    /// On a plateau: the dearest bid that the dearest knapsack turns on or off. One child then
    /// pays for that bid at once, and the other has to find the next best choice.
    fn guide(&self, node: &Node, sides: &[Child; 2]) -> Option<(u32, bool)> {
        let (loss, bids) = self.knapsacks.choices().next().filter(|_| self.tree.uses_knapsacks)?;
        let criterion = loss.iter().position(|&loss| loss != 0.0)?;
        let [first, second] = sides.each_ref().map(|side| Some(side.open.as_ref()?.1.ceiling()));
        let (own, child) = (node.value.ceiling(), first?.max(second?));
        let drop = own[criterion] as f64 - child[criterion] as f64;
        let is_plateau = own[..criterion] == child[..criterion]
            && drop * (node.value.det as f64) < PLATEAU * loss[criterion];
        let is_wanted = bids.turned >= BIDS_IN_A_GUIDE && self.violations.is_empty();
        (is_plateau && is_wanted).then(|| bids.settings[0])
    }
}
