//! One weighted sum of the rows, and the least loss of the moves that satisfy it.

use super::groups::{Groups, LARGEST_COEFFICIENT, Part};
use super::subset_sum::{FEW_BLOCKS, Item, LARGEST_TOTAL, SubsetSolver, SubsetSum};
use crate::solver::gcd;
use crate::solver::native::lp::{Kind, LOSS_SCALE, Lp, Move, Moves, add_times};
use crate::solver::native::model::Objective;

/// Of each group.
const FEW_DIVISIBLE: usize = 2;
const WORK_FOR_AN_EQUATION: usize = 600;

type Entry<'a> = (Item, &'a Move);

#[derive(Clone)]
pub struct Equation {
    /// By row.
    pub weights: Vec<i64>,
    /// By position.
    pub coefficients: Vec<i64>,
    /// A bit for each of the tableau rows that it is the sum of.
    pub members: u32,
}

#[derive(Clone, Default)]
pub struct Solution {
    /// No choice of moves loses less.
    pub loss: Objective,
    /// The moves of the best choice found: the whole ones, cheapest first, then the divisible ones
    /// with the steps that it makes.
    pub moves: Option<Vec<Move>>,
    /// Whole moves that a relaxation would make in part, unless they are ruled out.
    pub held: Vec<Move>,
}

impl Equation {
    pub fn new(lp: &Lp, mut weights: Vec<i64>, members: u32) -> Option<Self> {
        let divisor = weights.iter().fold(0, |divisor, &weight| gcd(weight, divisor));
        (divisor > 0).then_some(())?;
        weights.iter_mut().for_each(|weight| *weight /= divisor);
        // Larger numbers come from a basis so tangled that its rows make poor knapsacks.
        let is_small = |all: &[i64]| all.iter().all(|own| own.abs() <= LARGEST_COEFFICIENT);
        let coefficients = is_small(&weights).then(|| lp.coefficients(&weights))?;
        is_small(&coefficients).then_some(Self { coefficients, weights, members })
    }

    pub fn first_member(&self) -> usize {
        self.members.trailing_zeros() as usize
    }

    /// What one step of the move adds to the sum.
    #[inline]
    pub fn shift(&self, of: &Move) -> i64 {
        self.between([of.from, of.to])
    }

    #[inline]
    pub fn between(&self, [from, to]: [u32; 2]) -> i64 {
        self.coefficients[to as usize] - self.coefficients[from as usize]
    }

    /// The combination of the two in which the move cancels out.
    pub fn merged(&self, lp: &Lp, other: &Self, link: &Move) -> Option<Self> {
        let (ours, theirs) = (self.shift(link), other.shift(link));
        let weights = self.weights.iter().zip(&other.weights).map(|(a, b)| a * theirs - b * ours);
        let sign = theirs.signum();
        Self::new(lp, weights.map(|weight| sign * weight).collect(), self.members | other.members)
    }

    /// The least loss up to the limit; `None` where the numbers are too large. `known` may hold a
    /// choice that was found under other shares.
    pub fn solve(
        &self,
        (moves, groups): (&Moves, &Groups),
        mut known: Solution,
        limit: Objective,
        solver: &mut SubsetSolver,
    ) -> Option<Solution> {
        let at_reference = self.coefficients.iter().zip(&moves.reference);
        let error: i128 = at_reference.map(|(&own, volume)| i128::from(own) * volume).sum();
        let needed = i64::try_from(-error).ok().filter(|needed| needed.abs() < LARGEST_TOTAL)?;
        let loss = known.moves.as_ref().and_then(|made| self.loss_of(made, groups));
        known.loss = loss.map_or(limit, |loss| loss.min(limit));
        let mut blocks = self.blocks(moves, groups, known.loss);
        solver.work += WORK_FOR_AN_EQUATION + 4 * blocks.len();

        let mut is_complete = false;
        if known.moves.is_none() {
            // The cheapest few items give a loss that leaves most of the others out, unsorted.
            let few = FEW_BLOCKS.min(blocks.len());
            if few < blocks.len() {
                blocks.select_nth_unstable_by_key(few, |own| own.0);
            }
            blocks[..few].sort_unstable_by_key(|own| own.0);
            let ([down, up], _) = self.divisible(moves, groups, limit, FEW_DIVISIBLE);
            known = solve_items(needed, [&blocks[..few], &down, &up], limit, solver)?;
            blocks.retain(|own| own.0.loss < known.loss);
            is_complete = blocks.len() <= few;
        }
        blocks.sort_unstable_by_key(|own| own.0);
        let ([down, up], longest) = self.divisible(moves, groups, known.loss, usize::MAX);
        if !is_complete || longest > FEW_DIVISIBLE {
            let better = solve_items(needed, [&blocks, &down, &up], known.loss, solver)?;
            (known.loss, known.moves) = (better.loss, better.moves.or(known.moves));
        }
        known.held = self.held_blocks(&blocks, known.moves.as_deref().unwrap_or_default());
        Some(known)
    }

    /// At least the loss of these moves, under the current shares.
    fn loss_of(&self, made: &[Move], groups: &Groups) -> Option<Objective> {
        made.iter().try_fold([0; 4], |sum, own| {
            add_times(sum, own.steps, groups.part(self, groups.of(own)?.shifted).of(own.loss))
        })
    }

    /// Those that lose less than the limit.
    fn blocks<'a>(&self, moves: &'a Moves, groups: &Groups, limit: Objective) -> Vec<Entry<'a>> {
        let mut blocks = Vec::with_capacity(64);
        for group in groups.shifting(self).filter(|group| !group.blocks.is_empty()) {
            let (shift, part) = (self.between(group.ends), groups.part(self, group.shifted));
            for own in group.blocks.iter().map(|&index| &moves.list[index as usize]) {
                let loss = add_times([0; 4], own.steps, part.of(own.loss)).unwrap_or(own.toll);
                if loss < limit && shift != 0 {
                    blocks.push((Item { loss, shift: shift.saturating_mul(own.steps) }, own));
                }
            }
        }
        blocks
    }

    /// The sorted items that shift down, and up, as far as they can matter below the limit. Takes
    /// at most so many from a group, and returns the most that it took.
    fn divisible<'a>(
        &self,
        moves: &'a Moves,
        groups: &Groups,
        limit: Objective,
        most: usize,
    ) -> ([Vec<Entry<'a>>; 2], usize) {
        let (mut lists, mut longest) = ([(); 2].map(|()| Vec::with_capacity(16)), 0);
        for group in groups.shifting(self).filter(|group| !group.divisible.is_empty()) {
            let shift = self.between(group.ends);
            if shift == 0 {
                continue;
            }
            let part @ Part { own, total } = groups.part(self, group.shifted).over(shift);
            // Rounding a smaller part than this can change the order of two losses.
            let stays_sorted = total <= own * LOSS_SCALE;
            let mut sum = [0; 4];
            for (&(loss, index), count) in group.divisible.iter().take(most).zip(1..) {
                let (loss, own) = (part.of(loss), &moves.list[index as usize]);
                if stays_sorted && sum.max(loss) >= limit {
                    break;
                }
                let item = Item { loss, shift: shift.saturating_mul(own.steps) };
                sum = add_times(sum, item.shift.saturating_abs(), loss).unwrap_or(sum);
                lists[usize::from(shift > 0)].push((item, own));
                longest = longest.max(count);
            }
        }
        lists.iter_mut().for_each(|list| list.sort_unstable_by_key(|own| own.0));
        (lists, longest)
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

/// Takes sorted lists: the blocks, and the divisible items that shift down, and up.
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
        let divisible = lists[1 + usize::from(best.rest > 0)].iter().map_while(|&(item, own)| {
            let taken = left.min(item.shift.saturating_abs());
            left -= taken;
            let steps = 1 + (taken - 1) / (item.shift / own.steps).abs();
            (taken > 0).then_some(Move { steps, ..*own })
        });
        best.blocks().map(|block| *lists[0][block].1).chain(divisible).collect()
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
