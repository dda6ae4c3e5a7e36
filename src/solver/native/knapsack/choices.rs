//! What the knapsacks' best choices tell the search: which bids to turn, and where they disagree.

use super::groups::bits;
use super::{Knapsacks, Solved};
use crate::solver::certificate::Row;
use crate::solver::native::branch::Branching;
use crate::solver::native::lp::{Kind, Lp, Move};

/// One knapsack's best choice. A *setting* is a free bid, with whether the choice has it on.
pub struct Choice {
    /// The settings that differ from the reference point, dearest first.
    pub turned: Vec<(u32, bool)>,
    /// The settings that a relaxation would undo, if it were given only the turned ones.
    pub held: Vec<(u32, bool)>,
    /// Unset if no choice was found below the gap.
    pub is_known: bool,
}

impl Knapsacks {
    /// Greatest loss first.
    pub fn choices(&self) -> impl Iterator<Item = Choice> {
        self.solved.iter().map(|equal| {
            let Solved { equation, best, .. } = self.latest(equal);
            let mut settings = Vec::<(u32, bool)>::new();
            let mut add = |setting: (u32, bool)| {
                if settings.iter().all(|own| own.0 != setting.0) {
                    settings.push(setting);
                }
                settings.len()
            };
            let turns = best.moves.iter().flatten().rev().filter_map(turn);
            let turned = turns.fold(0, |_, setting| add(setting));
            // A partly accepted bid is off at the reference point.
            let rivals = best.held.iter().filter_map(turn).map(|(bid, is_on)| (bid, !is_on));
            for setting in bits(equation.members).map(|row| (self.bids[row], false)).chain(rivals) {
                add(setting);
            }
            let (held, is_known) = (settings.split_off(turned), best.moves.is_some());
            Choice { turned: settings, held, is_known }
        })
    }

    /// Branchings on the rows that the knapsacks move by different amounts. First come those in
    /// which the most loss goes unpaid.
    pub fn disputed_rows(&self, lp: &Lp) -> Vec<Branching> {
        let all = || self.solved.iter().map(|own| self.latest(own));
        let made = all().flat_map(|own| own.best.moves.iter().flatten());
        let mut made: Vec<_> = made.filter_map(|own| Some((lp.limit_of(own)?, own))).collect();
        made.sort_by_key(|&((row, _), own)| (row, -own.steps));
        let disputed = made.chunk_by(|a, b| a.0.0 == b.0.0).filter_map(|moves| {
            let ((row, at_most), furthest) = moves[0];
            let sharers = all().filter(|own| own.equation.shift(furthest) != 0).count();
            let paid = moves.iter().map(|own| own.1.steps as f64).sum::<f64>() / sharers as f64;
            let unpaid = furthest.loss.map(|loss| loss as f64 * (furthest.steps as f64 - paid));
            let label = lp.state().matrix().labels[row];
            // The relaxation leaves out that a flow cannot be negative.
            let is_inside = at_most >= 0 || !matches!(label, Row::Gross(_));
            let branching = Branching::Limit { row, label, at_most };
            (unpaid > [0.0; 4] && is_inside).then_some((unpaid, branching))
        });
        let mut disputed: Vec<_> = disputed.collect();
        disputed.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        disputed.into_iter().map(|(_, branching)| branching).collect()
    }

    /// The same knapsack under the shares of the bound, if it counts there.
    fn latest<'a>(&'a self, own: &'a Solved) -> &'a Solved {
        let is_same = |other: &&Solved| other.equation.members == own.equation.members;
        self.counted.iter().find(is_same).unwrap_or(own)
    }
}

/// The bid that a move turns on or off.
fn turn(of: &Move) -> Option<(u32, bool)> {
    match of.kind {
        Kind::Whole { bid, turns_on } => Some((bid, turns_on)),
        Kind::Conditional { bid } => Some((bid, true)),
        Kind::Divisible => None,
    }
}
