//! Finds the knapsack that the bound underestimates most, by trying each best choice in the LP.
//!
//! Branching within a knapsack whose best choice is possible, and loses what the knapsack claims,
//! cannot lower the bound. It would only repeat the tree of the others.

use std::sync::Arc;

use super::Search;
use crate::solver::native::branch::{Branching, Candidate};
use crate::solver::native::budget::Stop;
use crate::solver::native::knapsack::Choice;
use crate::solver::native::lp::{Decision, Outcome, State};
use crate::solver::native::queue::Node;

/// A knapsack's best choice, after the LP has tried it.
struct Trial {
    choice: Choice,
    /// What the choice loses beyond the claim; `None` where it is impossible.
    solved: Option<([f64; 4], Arc<State>)>,
}

impl Search<'_> {
    /// Drops the candidates of the knapsacks that are exact, and offers a branching in the weakest.
    pub(super) fn focus_on_weakest_knapsack(
        &mut self,
        node: &Node,
        candidates: &mut Vec<Candidate>,
    ) -> Result<Option<Branching>, Stop> {
        let (criterion, gap) =
            (self.open_criterion(node), self.gap(&self.knapsacks.lowered(node.value)));
        let (mut weakest, mut exact) = (None::<([f64; 4], Trial)>, Vec::new());
        for choice in self.knapsacks.choices().collect::<Vec<_>>() {
            let trial = self.try_choice(node, choice)?;
            let excess = trial.solved.as_ref().map(|own| own.0).filter(|&own| own < gap);
            // The more blocks a choice turns, the more other choices are nearly as good.
            let rivals = (trial.choice.turned.len() as f64).exp2();
            let mut weakness = excess.unwrap_or(gap).map(|excess| excess / rivals);
            weakness[criterion + 1..].fill(0.0);
            if weakness <= [0.0; 4] {
                exact.extend_from_slice(&trial.choice.partial);
            }
            if weakest.as_ref().is_none_or(|own| weakness > own.0) {
                weakest = Some((weakness, trial));
            }
        }
        let Some((_, trial)) = weakest else { return Ok(None) };
        exact.retain(|bid| !trial.choice.partial.contains(bid));
        let is_wanted = |own: &Candidate| match &own.branching {
            Branching::Minimum { bid } => !exact.contains(bid),
            _ => true,
        };
        if candidates
            .iter()
            .any(|own| is_wanted(own) && !matches!(own.branching, Branching::Sum { .. }))
        {
            candidates.retain(is_wanted);
        }
        let state = self.lp.save();
        let dearest = trial.choice.turned.iter().map(|own| own.0).find(|&bid| state.is_free(bid));
        Ok(self.culprit(&trial).or(dearest).map(|bid| Branching::Minimum { bid }))
    }

    fn try_choice(&mut self, node: &Node, choice: Choice) -> Result<Trial, Stop> {
        if !choice.is_known {
            return Ok(Trial { choice, solved: None });
        }
        let parent = self.lp.save();
        let others = self.knapsacks.blocks(&choice).into_iter().map(|own| own.0);
        let others = others.filter(|own| !choice.turned.contains(own));
        let settings = choice.turned.iter().copied().chain(others);
        self.apply(&Decision::Bids(settings.filter(|own| parent.is_free(own.0)).collect()))?;
        // Numbers that grow too large only spoil the trial.
        let is_solved = matches!(self.lp.solve(0, &mut self.budget), Ok(Outcome::Optimal));
        let solved = is_solved.then(|| {
            let (before, after) = (self.gap(&node.value), self.gap(&self.lp.value()));
            let excess = |k: usize| before[k] - after[k] - choice.loss[k] / node.value.det as f64;
            (std::array::from_fn(|k| excess(k).round()), self.lp.save())
        });
        self.restore(parent)?;
        Ok(Trial { choice, solved })
    }

    /// The block that is most to blame for the excess: the trial's duals would most like to undo
    /// it. The knapsack's own equation holds, so only changes that differ from the usual one count.
    fn culprit(&mut self, trial: &Trial) -> Option<u32> {
        let (excess, tried) = trial.solved.as_ref()?;
        let criterion = excess.iter().position(|&excess| excess > 0.0)?;
        let (model, state, choice) = (self.model, self.lp.state(), &trial.choice);
        let blocks = self.knapsacks.blocks(choice);
        let change = |&((bid, _), coefficient): &((u32, bool), i64)| {
            let [before, after] = [state, &**tried].map(|own| own.profit(model, bid, criterion));
            (after - before) / coefficient as f64
        };
        let mut changes: Vec<f64> = blocks.iter().map(change).collect();
        changes.sort_by(f64::total_cmp);
        let usual = *changes.get(changes.len() / 2)?;
        let blames = blocks.iter().filter(|own| state.is_free(own.0.0)).map(|block| {
            let &((bid, is_on), coefficient) = block;
            let gain = (change(block) - usual) * (coefficient * model.gub(bid).minimum) as f64;
            let is_moved = choice.turned.contains(&block.0) || choice.partial.contains(&bid);
            (is_moved, if is_on { -gain } else { gain }, bid)
        });
        let most = blames.filter(|own| own.1 > 0.0);
        most.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|own| own.2)
    }
}
