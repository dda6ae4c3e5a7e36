//! One weighted sum of the rows, and the least loss of the moves that satisfy it.

use super::subset_sum::{FEW_BLOCKS, Item, LARGEST_TOTAL, SubsetSolver, SubsetSum};
use crate::solver::gcd;
use crate::solver::native::lp::{Kind, Lp, Move, Moves, add_times};
use crate::solver::native::model::Objective;

/// Larger weights come from a basis so tangled that its rows make poor knapsacks.
const LARGEST_WEIGHT: i64 = 64;

const FEW_DIVISIBLE: usize = 4;
const WORK_FOR_AN_EQUATION: usize = 1000;

type Entry<'a> = (Item, &'a Move);

#[derive(Clone)]
pub struct Equation {
    /// By row.
    pub weights: Vec<i64>,
    /// By position.
    coefficients: Vec<i64>,
    /// A bit for each of the tableau rows that it is the sum of.
    pub members: u32,
}

#[derive(Clone, Default)]
pub struct Solution {
    /// No choice of moves loses less.
    pub loss: Objective,
    /// The moves of the best choice found: the whole ones, cheapest first, then the divisible ones.
    pub moves: Option<Vec<Move>>,
    /// Whole moves that a relaxation would make in part, unless they are ruled out.
    pub held: Vec<Move>,
}

impl Equation {
    pub fn new(lp: &Lp, mut weights: Vec<i64>, members: u32) -> Option<Self> {
        let divisor = weights.iter().fold(0, |divisor, &weight| gcd(weight, divisor));
        (divisor > 0).then_some(())?;
        weights.iter_mut().for_each(|weight| *weight /= divisor);
        let is_small = weights.iter().all(|weight| weight.abs() <= LARGEST_WEIGHT);
        is_small.then(|| Self { coefficients: lp.coefficients(&weights), weights, members })
    }

    /// What one step of the move adds to the sum.
    #[inline]
    pub fn shift(&self, of: &Move) -> i64 {
        self.coefficients[of.to as usize] - self.coefficients[of.from as usize]
    }

    /// The combination of the two in which the move cancels out.
    pub fn merged(&self, lp: &Lp, other: &Self, link: &Move) -> Option<Self> {
        let (ours, theirs) = (self.shift(link), other.shift(link));
        let weights = self.weights.iter().zip(&other.weights).map(|(a, b)| a * theirs - b * ours);
        let sign = theirs.signum();
        Self::new(lp, weights.map(|weight| sign * weight).collect(), self.members | other.members)
    }

    /// The least loss up to the limit; `None` where the numbers are too large. `shifted` has, for
    /// each move, a bit for each tableau row that it shifts.
    pub fn solve(
        &self,
        (moves, shifted): (&Moves, &[u32]),
        limit: Objective,
        solver: &mut SubsetSolver,
    ) -> Option<Solution> {
        let at_reference = self.coefficients.iter().zip(&moves.reference);
        let error: i128 = at_reference.map(|(&own, volume)| i128::from(own) * volume).sum();
        let needed = i64::try_from(-error).ok().filter(|needed| needed.abs() < LARGEST_TOTAL)?;
        let mut lists = self.items(moves, shifted, limit);
        solver.work += WORK_FOR_AN_EQUATION + 4 * lists.iter().map(Vec::len).sum::<usize>();

        // The cheapest few items give a loss that leaves most of the others out, unsorted.
        let few = [FEW_BLOCKS, FEW_DIVISIBLE, FEW_DIVISIBLE];
        let few: [&[Entry]; 3] = {
            for (list, few) in lists.iter_mut().zip(few) {
                if list.len() > few {
                    list.select_nth_unstable_by(few, |a, b| a.0.cmp(&b.0));
                }
                let few = few.min(list.len());
                list[..few].sort_unstable_by_key(|own| own.0);
            }
            std::array::from_fn(|index| &lists[index][..few[index].min(lists[index].len())])
        };
        let (counts, first) = (few.map(<[_]>::len), solve_items(needed, few, limit, solver)?);
        let mut is_complete = true;
        for (index, list) in lists.iter_mut().enumerate() {
            let all_of =
                |sum, own: &Entry| add_times(sum, own.0.shift.saturating_abs(), own.0.loss);
            let cheapest = list[..counts[index]].iter().try_fold([0; 4], all_of);
            if index == 0 || cheapest.is_none_or(|cheapest| cheapest < first.loss) {
                list.retain(|own| own.0.loss < first.loss);
                list.sort_unstable_by_key(|own| own.0);
                is_complete &= list.len() <= counts[index];
            } else {
                list.truncate(counts[index]);
            }
        }
        let mut best = first;
        if !is_complete {
            let second =
                solve_items(needed, lists.each_ref().map(|own| &own[..]), best.loss, solver)?;
            best = Solution {
                loss: second.loss,
                ..if second.moves.is_some() { second } else { best }
            };
        }
        best.held = self.held_blocks(&lists[0], best.moves.as_deref().unwrap_or_default());
        Some(best)
    }

    /// The blocks, then the divisible items that shift down, and up.
    fn items<'a>(
        &self,
        moves: &'a Moves,
        shifted: &[u32],
        limit: Objective,
    ) -> [Vec<Entry<'a>>; 3] {
        let mut lists = [(); 3].map(|()| Vec::with_capacity(64));
        for (own, rows) in moves.list.iter().zip(shifted).filter(|own| own.1 & self.members != 0) {
            let shift = self.shift(own);
            if shift == 0 {
                continue;
            }
            let sharers = 1 + i64::from((rows & !self.members).count_ones());
            let (list, loss) = if let Kind::Whole { .. } = own.kind {
                (0, add_times([0; 4], own.steps, share(own.loss, sharers)).unwrap_or(own.toll))
            } else {
                (1 + usize::from(shift > 0), share(own.loss, sharers * shift.abs()))
            };
            if loss < limit {
                lists[list].push((Item { loss, shift: shift.saturating_mul(own.steps) }, own));
            }
        }
        lists
    }

    /// The blocks that a relaxation would move in part, rather than make the chosen divisible moves.
    fn held_blocks(&self, blocks: &[Entry], chosen: &[Move]) -> Vec<Move> {
        let Some(last) = chosen.last().filter(|own| own.kind == Kind::Divisible) else {
            return Vec::new();
        };
        let is_rival = |own: &&Move| own.loss < last.loss && self.shift(own) * self.shift(last) > 0;
        blocks.iter().map(|own| own.1).filter(is_rival).copied().collect()
    }
}

/// One of so many parts of a loss, rounded down.
#[inline(always)]
fn share(loss: Objective, parts: i64) -> Objective {
    // A shift is far quicker than a division.
    match parts {
        1 => loss,
        2 => std::array::from_fn(|k| loss[k] >> 1).max([0; 4]),
        _ => std::array::from_fn(|k| loss[k].div_euclid(parts)).max([0; 4]),
    }
}

/// Takes sorted lists, as [`Equation::items`] orders them.
fn solve_items(
    needed: i64,
    lists: [&[Entry]; 3],
    limit: Objective,
    solver: &mut SubsetSolver,
) -> Option<Solution> {
    let blocks: Vec<Item> = lists[0].iter().map(|own| own.0).collect();
    let sizes = blocks.iter().map(|block| block.shift.saturating_abs());
    let furthest = sizes.fold(needed.abs(), i64::saturating_add);
    let divisible = [lists[1], lists[2]].map(|list| useful(list, furthest, limit));
    let largest =
        |item: &Item| item.loss.iter().fold(1, |most, own| own.saturating_abs().max(most));
    let of_divisible =
        divisible.iter().flatten().map(|own| largest(own).saturating_mul(own.shift.abs()));
    let total = blocks.iter().map(largest).chain(of_divisible).fold(furthest, i64::saturating_add);
    (total < LARGEST_TOTAL).then_some(())?;

    let (loss, best) = solver.solve(&SubsetSum { needed, blocks, divisible }, limit);
    let moves = best.map(|best| {
        let mut left = best.rest.abs();
        let divisible = lists[1 + usize::from(best.rest > 0)].iter().take_while(|(item, _)| {
            let is_needed = left > 0;
            left = left.saturating_sub(item.shift.saturating_abs());
            is_needed
        });
        let blocks = best.blocks().map(|block| &lists[0][block]);
        blocks.chain(divisible).map(|own| *own.1).collect()
    });
    Some(Solution { loss, moves, held: Vec::new() })
}

/// The first divisible items, up to the furthest shift that can be needed or the limit on loss.
fn useful(entries: &[Entry], mut furthest: i64, limit: Objective) -> Vec<Item> {
    let (mut items, mut total) = (Vec::new(), [0; 4]);
    for &(Item { loss, shift }, _) in entries {
        if furthest == 0 || total >= limit {
            break;
        }
        let shift = shift.clamp(-furthest, furthest);
        furthest -= shift.abs();
        total = add_times(total, shift.abs(), loss).unwrap_or(total);
        items.push(Item { loss, shift });
    }
    items
}
