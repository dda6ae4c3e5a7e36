//! Solves both sides of the splits that are new or promising, and keeps the one that lowers the
//! bound most.

use std::rc::Rc;

use super::{Search, Side};
use crate::solver::native::branch::{Candidate, Split};
use crate::solver::native::budget::Stop;
use crate::solver::native::experience::{Origin, Subject};
use crate::solver::native::lp::{Decision, Outcome, State, Worth};
use crate::solver::native::queue::Node;

/// How many splits in a row may fail to beat the best one before the trials end.
const PATIENCE: u32 = 8;
/// A sum has other lots in each node, so it may do this many times better than it did before.
const DOUBT_OF_SUMS: f64 = 10.0;
const LAST_LEVEL: usize = 3;

/// A split with the falls of the bound that are expected of its sides.
struct Prospect {
    candidate: Candidate,
    subject: Subject,
    /// With the sequels; `None` until it has been tried.
    expected: Option<[f64; 2]>,
    sequels: [f64; 2],
}

impl Search<'_> {
    pub(super) fn try_splits(
        &mut self,
        node: &Node,
        candidates: Vec<Candidate>,
    ) -> Result<(Split, [Side; 2]), Stop> {
        let parent = self.lp.save();
        let offered: Rc<[Subject]> = candidates.iter().map(|own| Subject::of(&own.split)).collect();
        // Only the first criterion that the node may still improve counts.
        let lead = self.lead(&node.worth);
        let level = lead.iter().position(|&lead| lead > 0.0).unwrap_or(LAST_LEVEL);
        let room = lead[level].max(1e-9);
        let merit = |falls: [f64; 2]| falls.iter().map(|fall| fall / room + 1e-6).product::<f64>();
        let prospects = candidates.into_iter().zip(&*offered).map(|(candidate, &subject)| {
            let known = self.experience[level].of(subject);
            let expected = known.own.map(|own| {
                [0, 1].map(|side| room.min(own[side] * candidate.ways[side] + known.sequels[side]))
            });
            Prospect { candidate, subject, expected, sequels: known.sequels }
        });
        let mut prospects: Vec<_> = prospects.collect();
        let promise = |prospect: &Prospect| prospect.expected.map_or(f64::INFINITY, merit);
        prospects.sort_by(|a, b| promise(b).total_cmp(&promise(a)));

        let mut chosen: Option<(f64, Split, [Side; 2])> = None;
        let (mut failures, mut sequel) = (0, 0.0_f64);
        for prospect in prospects {
            let mut credit = |falls: [f64; 2]| {
                if node.origin.as_ref().is_some_and(|origin| origin.gave_rise_to(prospect.subject))
                {
                    sequel = sequel.max(falls[0].min(falls[1]));
                }
            };
            let is_beaten = |merit| chosen.as_ref().is_some_and(|(best, ..)| merit <= *best);
            let doubt =
                if matches!(prospect.subject, Subject::Sum(..)) { DOUBT_OF_SUMS } else { 1.0 };
            if let Some(expected) =
                prospect.expected.filter(|&falls| is_beaten(doubt * merit(falls)))
            {
                credit(expected);
                continue;
            }
            let Prospect { candidate: Candidate { split, ways }, subject, sequels, .. } = prospect;
            let Some([first, second]) = split.sides(self.model, &parent) else { continue };
            let mut sides =
                [self.solved_side(node, &parent, first)?, self.solved_side(node, &parent, second)?];
            let own = [0, 1].map(|side| {
                sides[side].origin = Some(Origin { subject, side, offered: offered.clone() });
                let open = sides[side].open.as_ref();
                open.map_or(room, |(_, worth)| lead[level] - self.lead(worth)[level])
            });
            self.experience[level].learn_own(subject, [0, 1].map(|side| own[side] / ways[side]));
            let falls = [0, 1].map(|side| room.min(own[side] + sequels[side]));
            credit(falls);
            // With one side closed, the tree does not grow at all.
            let is_decisive = sides.iter().any(|side| side.open.is_none());
            failures += 1;
            if is_decisive || !is_beaten(merit(falls)) {
                chosen = Some((merit(falls), split, sides));
                failures = 0;
            }
            if is_decisive || failures == PATIENCE {
                break;
            }
        }
        if let Some(origin) = &node.origin {
            self.experience[level].learn_sequel(origin, sequel);
        }
        chosen.map(|(_, split, sides)| (split, sides)).ok_or(Stop)
    }

    fn solved_side(
        &mut self,
        node: &Node,
        parent: &Rc<State>,
        decision: Decision,
    ) -> Result<Side, Stop> {
        self.nodes += 1;
        self.restore(parent.clone())?;
        self.apply(&decision)?;
        let outcome = self.lp.solve(self.best.score[0], &mut self.budget)?;
        let is_recorded = self.record.is_some() && node.mark.is_some();
        let evidence = is_recorded.then(|| self.evidence(outcome, self.lp.worth().welfare()));
        let worth = (outcome == Outcome::Optimal).then(|| self.lp.worth());
        let open = worth.filter(|worth| self.may_win(worth)).map(|worth| (self.lp.save(), worth));
        Ok(Side { decision, open, forecast: None, evidence, origin: None })
    }

    fn lead(&self, worth: &Worth) -> [f64; 4] {
        worth.lead(&self.best.score).map(|lead| lead as f64 / worth.det as f64)
    }
}
