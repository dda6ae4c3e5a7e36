//! Strong branching: solves both sides of several splits, and keeps the one that lowers the bound
//! most.

use super::{Search, Side};
use crate::solver::native::branch::Split;
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::{Decision, Lp, Outcome, Worth};
use crate::solver::native::queue::Node;

/// How many splits in a row may fail to beat the best one before the trials end.
const PATIENCE: u32 = 8;

impl Search<'_> {
    pub(super) fn try_splits(
        &mut self,
        node: &Node,
        lp: &Lp,
        splits: Vec<Split>,
    ) -> Result<(Split, [Side; 2]), Stop> {
        let mut chosen: Option<(f64, Split, [Side; 2])> = None;
        let mut failures = 0;
        for split in splits {
            let Some([first, second]) = split.sides(self.model, lp) else { continue };
            let sides = [self.solved_side(node, lp, first)?, self.solved_side(node, lp, second)?];
            // With one side closed, the tree does not grow at all.
            if sides.iter().any(|side| side.open.is_none()) {
                return Ok((split, sides));
            }
            let merit = sides
                .iter()
                .flat_map(|side| &side.open)
                .map(|(_, worth)| self.fall(&node.worth, worth))
                .product();
            failures += 1;
            if chosen.as_ref().is_none_or(|(best, ..)| merit > *best) {
                chosen = Some((merit, split, sides));
                failures = 0;
            } else if failures == PATIENCE {
                break;
            }
        }
        chosen.map(|(_, split, sides)| (split, sides)).ok_or(Stop)
    }

    fn solved_side(&mut self, node: &Node, parent: &Lp, decision: Decision) -> Result<Side, Stop> {
        self.nodes += 1;
        self.budget.spend(self.model.offers.len())?;
        let mut lp = Box::new(parent.clone());
        lp.apply(self.model, &decision)?;
        let outcome =
            lp.solve(self.model, self.best.score[0], &mut self.scratch, &mut self.budget)?;
        let worth = lp.worth(self.model);
        let evidence =
            (self.record.is_some() && node.mark.is_some()).then(|| self.evidence(&lp, outcome));
        let is_open = outcome == Outcome::Optimal && self.may_win(&worth);
        Ok(Side { decision, open: is_open.then_some((lp, worth)), evidence })
    }

    /// The share of the parent's lead over the best allocation that a side gives up, never quite 0.
    /// While welfare can still rise, only welfare counts.
    fn fall(&self, parent: &Worth, side: &Worth) -> f64 {
        let lead =
            |worth: &Worth| worth.lead(&self.best.score).map(|lead| lead as f64 / worth.det as f64);
        let (before, after) = (lead(parent), lead(side));
        let fall = std::array::from_fn(|level| before[level] - after[level]);
        let fall = if parent.welfare() >= self.least_gain() { fall[0] } else { size(fall) };
        (fall / size(before)).min(1.0) + 1e-6
    }
}

/// One number for a difference in criteria 1 to 4: the first that differs, the later ones damped.
fn size(difference: [f64; 4]) -> f64 {
    let weighted = difference.into_iter().zip([1.0, 1e-3, 1e-6, 1e-9]);
    weighted.map(|(part, weight)| part * weight).find(|&part| part != 0.0).unwrap_or(1e-12).abs()
}
