//! Strong branching: solves both sides of several splits, and keeps the one that lowers the bound
//! most.

use std::rc::Rc;

use super::{Search, Side};
use crate::solver::native::branch::Split;
use crate::solver::native::budget::Stop;
use crate::solver::native::lp::{Decision, Lp, Outcome, Worth};
use crate::solver::native::queue::Node;
use crate::solver::native::sequels::{Origin, Subject};

/// How many splits in a row may fail to beat the best one before the trials end.
const PATIENCE: u32 = 8;

impl Search<'_> {
    pub(super) fn try_splits(
        &mut self,
        node: &Node,
        lp: &Lp,
        splits: Vec<Split>,
    ) -> Result<(Split, [Side; 2]), Stop> {
        let offered: Rc<[Subject]> = splits.iter().map(Subject::of).collect();
        let mut chosen: Option<(f64, Split, [Side; 2])> = None;
        let (mut failures, mut sequel) = (0, 0.0_f64);
        let is_welfare_open = node.worth.welfare() >= self.least_gain();
        let room = size(self.lead(&node.worth));
        for (split, &subject) in splits.into_iter().zip(&*offered) {
            let Some([first, second]) = split.sides(self.model, lp) else { continue };
            let mut sides =
                [self.solved_side(node, lp, first)?, self.solved_side(node, lp, second)?];
            let further = if is_welfare_open { self.sequels.expected(subject) } else { [0.0; 2] };
            let falls = [0, 1].map(|side| {
                sides[side].origin = Some(Origin { subject, side, offered: offered.clone() });
                let open = sides[side].open.as_ref();
                open.map_or(room, |(_, worth)| {
                    room.min(self.fall(&node.worth, worth, is_welfare_open) + further[side])
                })
            });
            if node.origin.as_ref().is_some_and(|origin| origin.gave_rise_to(subject)) {
                sequel = sequel.max(falls[0].min(falls[1]));
            }
            // With one side closed, the tree does not grow at all.
            let is_decisive = sides.iter().any(|side| side.open.is_none());
            let merit = falls.iter().map(|fall| fall / room + 1e-6).product();
            failures += 1;
            if is_decisive || chosen.as_ref().is_none_or(|(best, ..)| merit > *best) {
                chosen = Some((merit, split, sides));
                failures = 0;
            }
            if is_decisive || failures == PATIENCE {
                break;
            }
        }
        if let Some(origin) = node.origin.as_ref().filter(|_| is_welfare_open) {
            self.sequels.learn(origin, sequel);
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
        Ok(Side { decision, open: is_open.then_some((lp, worth)), evidence, origin: None })
    }

    /// How far a side's bound is below its parent's. While welfare is open, only welfare counts.
    fn fall(&self, parent: &Worth, side: &Worth, is_welfare_open: bool) -> f64 {
        let (before, after) = (self.lead(parent), self.lead(side));
        let fall = std::array::from_fn(|level| before[level] - after[level]);
        if is_welfare_open { fall[0] } else { size(fall) }
    }

    fn lead(&self, worth: &Worth) -> [f64; 4] {
        worth.lead(&self.best.score).map(|lead| lead as f64 / worth.det as f64)
    }
}

/// One number for a difference in criteria 1 to 4: the first that differs, the later ones damped.
fn size(difference: [f64; 4]) -> f64 {
    let weighted = difference.into_iter().zip([1.0, 1e-3, 1e-6, 1e-9]);
    weighted.map(|(part, weight)| part * weight).find(|&part| part != 0.0).unwrap_or(1e-12).abs()
}
