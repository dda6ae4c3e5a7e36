//! Criterion 5, in a node whose bound equals the result under criteria 1 to 4.
//!
//! An allocation that reaches a bound makes each of its terms as large as it can be. That narrows
//! the node down, first for criteria 1 to 4, and then for one model bid's volume after another.

use super::bound::{Bound, first};
use super::{Flaw, Node, Vector, require};
use crate::solver::certificate::{Claim, Multipliers, Row, Weights};

impl Node<'_> {
    pub(super) fn check_tie(
        &mut self,
        multipliers: &Multipliers,
        volumes: &[(usize, Weights)],
    ) -> Result<(), Flaw> {
        require(multipliers.scale > 0 && self.claim == Claim::AllCriteria, Flaw::MayGain)?;
        let are_known = volumes.last().is_none_or(|&(at, _)| at < self.volumes.len());
        require(are_known && volumes.is_sorted_by(|a, b| a.0 < b.0), Flaw::Unknown)?;
        let rows: Vec<_> = multipliers.rows.iter().map(|&(row, y)| (row, first(y))).collect();
        if self.narrow(&self.bound::<4>(multipliers)?, &rows)? {
            return Ok(());
        }
        let mut listed = volumes.iter().peekable();
        for (at, &volume) in self.volumes.iter().enumerate() {
            if let Some((_, weights)) = listed.next_if(|(model_bid, _)| *model_bid == at) {
                let rows: Vec<_> = weights.iter().map(|&(row, y)| (row, [y.into()])).collect();
                let objective = |other| [i128::from(other == at)];
                let bound = self.bound_on(objective, [volume.into()], multipliers.scale, &rows)?;
                if self.narrow(&bound, &rows)? {
                    return Ok(());
                }
                continue;
            }
            // The same with no multipliers, where only the model bid's own bid matters.
            let bid = self.hour.model_bids[at].bid;
            let most = if self.is_open[at] { self.totals[bid][1] } else { 0 };
            if most != volume {
                return require(most < volume, Flaw::MayGain);
            }
            if most > 0 {
                self.set_totals(bid, [most; 2]);
                let others = self.hour.bids[bid].model_bids.clone().filter(|&other| other != at);
                others.for_each(|other| self.close(other));
            }
        }
        // Only the result itself is left.
        Ok(())
    }

    /// Keeps the allocations that reach the target, and returns whether the bound rules out all.
    fn narrow<const N: usize>(
        &mut self,
        bound: &Bound<N>,
        rows: &[(Row, Vector<N>)],
    ) -> Result<bool, Flaw> {
        if bound.stranded > 0 || bound.total < [0; N] {
            return Ok(true);
        }
        require(bound.total == [0; N], Flaw::MayGain)?;
        for &(row, multiplier) in rows.iter().filter(|(_, multiplier)| *multiplier != [0; N]) {
            self.set_range(row, [Some(self.priced_limit(row, multiplier)?); 2]);
        }
        for (bid, best) in bound.profits.iter().enumerate() {
            let Some(best) = *best else { continue };
            let totals = self.totals[bid];
            if best != [0; N] && totals[0] < totals[1] {
                self.set_totals(bid, [totals[usize::from(best > [0; N])]; 2]);
            }
            for at in self.hour.bids[bid].model_bids.clone() {
                if bound.by_model_bid[at] != Some(best) || self.totals[bid][1] == 0 {
                    self.close(at);
                }
            }
        }
        Ok(false)
    }
}
