//! The ways in which an allocation can differ from a relaxation's optimum, and what each loses.
//!
//! They are those of the proof's `knapsacks` step, which `docs/reference/proof.md` defines. They
//! start from a reference point that depends on the duals alone.

use super::Lp;
use super::state::Mode;
use crate::base::limits;
use crate::solver::native::model::Objective;

/// Losses are multiplied by this, so that little is rounded away when knapsacks share one.
pub const LOSS_SCALE: i64 = 60;
/// No dual or scaled price may be larger, so that a loss times a share fits in an `i64`.
const LARGEST_PROFIT: i64 = 1 << 49;

/// Takes volume from one *position* to another. The positions are the patterns, and then the rows.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: u32,
    pub to: u32,
    pub steps: i64,
    /// For each step, times the determinant and [`LOSS_SCALE`].
    pub loss: Objective,
    /// The least that an allocation loses if it makes the move.
    pub toll: Objective,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Divisible,
    /// Divisible, but possible only if this rejected bid is turned on.
    Conditional {
        bid: u32,
    },
    /// The bid's minimum, which moves whole or not at all.
    Whole {
        bid: u32,
        turns_on: bool,
    },
}

#[derive(Default)]
pub struct Moves {
    pub list: Vec<Move>,
    /// By position: its volume at the reference point.
    pub reference: Vec<i128>,
    /// The rejected bids with a minimum, and what it loses to accept that minimum.
    rejected: Vec<(u32, Objective)>,
    /// Of the current bid's open columns, each with its pattern.
    profits: Vec<(Objective, u32)>,
}

/// `sum + factor × vector`, or `None` on overflow.
#[inline]
pub fn add_times(sum: Objective, factor: i64, vector: Objective) -> Option<Objective> {
    let entry = |k: usize| vector[k].checked_mul(factor)?.checked_add(sum[k]);
    Some([entry(0)?, entry(1)?, entry(2)?, entry(3)?])
}

#[inline(always)]
fn times(factor: i64, [a, b, c, d]: Objective) -> Objective {
    [factor * a, factor * b, factor * c, factor * d]
}

impl Lp<'_> {
    /// Lists the moves whose toll is below the limit, except the conditional ones. `None` where
    /// the numbers are too large.
    pub fn moves(&self, limit: Objective, moves: &mut Moves) -> Option<()> {
        let (model, state) = (self.model, &*self.state);
        let patterns = state.pattern_duals.len();
        let prices = state.det().saturating_mul(200 * limits::PRICE);
        let duals = state.pattern_duals.iter().chain(state.rows.iter().map(|row| &row.dual));
        (duals.flatten().fold(prices, |bits, dual| bits | dual.abs()) < LARGEST_PROFIT)
            .then_some(())?;
        moves.list.clear();
        moves.reference.clear();
        moves.reference.resize(patterns + state.rows.len(), 0);
        moves.rejected.clear();
        for bid in (0..model.problem.bids.len() as u32).filter(|&bid| state.mode(bid) != Mode::Off)
        {
            self.moves_of_bid(bid, limit, false, moves)?;
        }
        for (row, position) in state.rows.iter().zip(patterns as u32..) {
            let (lower, upper) = (row.bounds.lower, row.bounds.upper);
            let (value, from, to, sign) = if row.dual >= [0; 4] && upper < i64::MAX {
                (upper, position, 0, 1)
            } else {
                (lower, 0, position, -1)
            };
            moves.reference[position as usize] = value.into();
            let (steps, loss) = (upper.saturating_sub(lower), times(sign * LOSS_SCALE, row.dual));
            if steps > 0 && loss < limit {
                moves.list.push(Move { from, to, steps, loss, toll: loss, kind: Kind::Divisible });
            }
        }
        Some(())
    }

    /// Adds the conditional moves whose toll is below the limit.
    pub fn conditional_moves(&self, limit: Objective, moves: &mut Moves) -> Option<()> {
        for index in 0..moves.rejected.len() {
            let (bid, entry) = moves.rejected[index];
            if entry < limit {
                self.moves_of_bid(bid, limit, true, moves)?;
            }
        }
        Some(())
    }

    #[inline]
    fn moves_of_bid(
        &self,
        bid: u32,
        limit: Objective,
        are_conditional: bool,
        moves: &mut Moves,
    ) -> Option<()> {
        let (model, state, gub) = (self.model, &*self.state, self.model.gub(bid));
        let Moves { list, reference, rejected, profits } = moves;
        let open = gub.trading_columns().filter(|&c| !state.is_priced_out(model.column(c)));
        profits.clear();
        profits.extend(open.map(|column| {
            let cost = state.reduced_cost(model, gub.slack, column);
            (times(-LOSS_SCALE, cost), state.matrix.pattern(column) as u32)
        }));
        let Some(&(profit, best)) = profits.iter().rev().max_by_key(|own| &own.0) else {
            return Some(());
        };
        let (least, is_full) = (if state.is_free(bid) { 0 } else { gub.minimum }, profit > [0; 4]);
        let total = if is_full { gub.volume } else { least };
        let (from, to, loss) =
            if is_full { (best, 0, profit) } else { (0, best, times(-1, profit)) };
        let whole = if least == 0 && gub.minimum > 1 { gub.minimum } else { 0 };
        let whole_loss = add_times([0; 4], whole, loss)?;
        let entry = if total == 0 { whole_loss } else { [0; 4] };
        let mut add = |own: Move| {
            if own.steps > 0 && own.toll < limit {
                list.push(own);
            }
        };
        if !are_conditional {
            reference[best as usize] += i128::from(total);
            let kind = Kind::Whole { bid, turns_on: !is_full };
            add(Move { from, to, steps: whole, loss, toll: whole_loss, kind });
            if entry > [0; 4] {
                rejected.push((bid, entry));
                return Some(());
            }
        }
        let kind = if are_conditional { Kind::Conditional { bid } } else { Kind::Divisible };
        let steps = gub.volume - least - whole;
        add(Move { from, to, steps, loss, toll: add_times(entry, 1, loss)?, kind });
        for &(other, to) in profits.iter().filter(|own| own.1 != best) {
            let loss = add_times(profit, -1, other)?;
            let toll = add_times(entry, 1, loss)?;
            add(Move { from: best, to, steps: gub.volume, loss, toll, kind });
        }
        Some(())
    }

    /// For the move of a row: the row, and a value that divides most of its steps from fewer.
    pub fn limit_of(&self, of: &Move) -> Option<(usize, i64)> {
        let row = (of.from.max(of.to) as usize).checked_sub(self.state.pattern_duals.len())?;
        let bounds = self.state.rows[row].bounds;
        // Ruling out only the whole move would leave one that is a step shorter, again and again.
        let takes_all = bounds.upper.checked_sub(bounds.lower) == Some(of.steps);
        let steps = of.steps - of.steps / if takes_all { 2 } else { 5 };
        Some((row, if of.to == 0 { bounds.upper - steps } else { bounds.lower + steps - 1 }))
    }

    /// By position: its coefficient in the equation that these row weights make.
    pub fn coefficients(&self, weights: &[i64]) -> Vec<i64> {
        let mut coefficients = Vec::new();
        let rows = (0..).zip(weights.iter().copied()).filter(|&(_, weight)| weight != 0);
        self.state.matrix.combine(rows, &mut coefficients);
        coefficients.extend(weights.iter().map(|weight| -weight));
        coefficients
    }
}
