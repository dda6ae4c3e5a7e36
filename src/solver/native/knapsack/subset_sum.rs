//! The cheapest choice of items whose shifts add up to a given number, by meeting in the middle.
//!
//! Only subsets below a *threshold* of loss are listed. The threshold rises round by round, until
//! the best choice found is within it. The cheap blocks nearly always suffice, so the lists hold
//! thousands of subsets however many blocks there are.

use rustc_hash::FxHashMap;

use crate::solver::native::model::Objective;

/// Well below the limits of the proof checker.
const MOST_SUBSETS: usize = 1 << 15;
const MOST_PAIRS: usize = 1 << 20;
const MOST_BLOCKS: usize = 2 * u64::BITS as usize;
/// The subsets of so few blocks are listed in one round, whatever they lose.
pub const FEW_BLOCKS: usize = 8;
const MOST_REMEMBERED: usize = 2048;
/// The items' losses and shifts must add up to less than this, so no sum here can overflow.
pub const LARGEST_TOTAL: i64 = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub loss: Objective,
    pub shift: i64,
}

/// Every list is sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SubsetSum {
    pub needed: i64,
    /// Taken whole or not at all.
    pub blocks: Vec<Item>,
    /// Those that shift down, and up. Any part may be taken, and the loss is for a shift of 1.
    pub divisible: [Vec<Item>; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub loss: Objective,
    /// A bit for each block.
    taken: [u64; 2],
    /// The shift that is left to the divisible items.
    pub rest: i64,
}

impl Choice {
    pub fn blocks(&self) -> impl Iterator<Item = usize> {
        let count = 2 * (u64::BITS - (self.taken[0] | self.taken[1]).leading_zeros()) as usize;
        (0..count).filter(|block| self.taken[block % 2] >> (block / 2) & 1 == 1)
    }
}

#[derive(Clone, Copy)]
struct Subset {
    shift: i64,
    loss: Objective,
    taken: u64,
}

#[derive(Clone, Copy)]
struct TooMany;

type Round = Result<Option<Choice>, TooMany>;

#[derive(Default)]
pub struct SubsetSolver {
    /// Rounds recur from node to node, since a branching changes only one of the knapsacks.
    remembered: FxHashMap<(SubsetSum, Objective, Objective), Round>,
    halves: [Vec<Subset>; 2],
    spare: Vec<Subset>,
    pub work: usize,
    /// Whether any choice will do, once the lists grow long.
    pub is_hasty: bool,
    /// The least loss is needed only up to this criterion.
    pub criterion: usize,
}

#[inline(always)]
fn plus(a: Objective, b: Objective) -> Objective {
    std::array::from_fn(|k| a[k] + b[k])
}

impl SubsetSolver {
    /// A lower bound on the loss, up to the limit, and the best choice found below the limit. The
    /// two agree unless there were too many subsets.
    pub fn solve(&mut self, sum: &SubsetSum, limit: Objective) -> (Objective, Option<Choice>) {
        let (mut proven, mut best) = ([0; 4], None::<Choice>);
        let mut threshold = sum.blocks.get(FEW_BLOCKS).map_or(limit, |block| block.loss);
        loop {
            let cut_off = best.map_or(limit, |best| best.loss);
            if cut_off <= proven {
                return (cut_off, best);
            }
            if best.is_some() && cut_off[..=self.criterion] == proven[..=self.criterion] {
                return (proven, best);
            }
            threshold = threshold.min(cut_off);
            let Ok(better) = self.remembered_round(sum, threshold, cut_off) else {
                return (proven, best);
            };
            (proven, best) = (threshold, better.or(best));
            if self.is_hasty && best.is_some() && below(&sum.blocks, threshold) > 2 * FEW_BLOCKS {
                return (proven.min(best.map_or(limit, |best| best.loss)), best);
            }
            let (cheap, dear) = sum.blocks.split_at(below(&sum.blocks, threshold));
            let is_complete = cheap.iter().fold([0; 4], |all, own| plus(all, own.loss)) < threshold;
            if is_complete || cheap.is_empty() {
                threshold = dear.first().map_or(limit, |block| block.loss);
            }
            let quarters = if cheap.len() < 2 * FEW_BLOCKS { 4 } else { 2 };
            let raise =
                |loss: i64| (loss + loss / 4 * quarters).clamp(-LARGEST_TOTAL, LARGEST_TOTAL);
            let leading = threshold.iter().position(|&loss| loss != 0).unwrap_or(3);
            threshold[leading] = raise(threshold[leading]) + 1;
        }
    }

    fn remembered_round(
        &mut self,
        all: &SubsetSum,
        threshold: Objective,
        cut_off: Objective,
    ) -> Round {
        let blocks = &all.blocks[..below(&all.blocks, threshold)];
        if blocks.len() <= 2 * FEW_BLOCKS {
            return self.round(all, blocks, threshold, cut_off);
        }
        let cheaper = |items: &[Item], loss| items[..below(items, loss)].to_vec();
        let sum = SubsetSum {
            needed: all.needed,
            blocks: blocks.to_vec(),
            divisible: all.divisible.each_ref().map(|items| cheaper(items, cut_off)),
        };
        let key = (sum, threshold, cut_off);
        if let Some(&known) = self.remembered.get(&key) {
            return known;
        }
        let found = self.round(all, blocks, threshold, cut_off);
        if self.remembered.len() >= MOST_REMEMBERED {
            self.remembered.clear();
        }
        self.remembered.insert(key, found);
        found
    }

    /// The best choice below the cut-off in which each half's blocks lose less than the threshold.
    fn round(
        &mut self,
        sum: &SubsetSum,
        blocks: &[Item],
        threshold: Objective,
        mut cut_off: Objective,
    ) -> Round {
        if blocks.len() > MOST_BLOCKS {
            return Err(TooMany);
        }
        let slack = sum.divisible.each_ref().map(|items| affordable_shift(items, cut_off));
        let goal = [sum.needed - slack[1], sum.needed + slack[0]];
        self.list_subsets(blocks, 0, threshold, goal)?;
        self.list_subsets(blocks, 1, threshold, goal)?;
        let [ours, theirs] = &self.halves;
        let (mut best, mut pairs, mut split) = (None, 0, theirs.len());
        for own in ours {
            let rest = sum.needed - own.shift;
            while split > 0 && theirs[split - 1].shift >= rest {
                split -= 1;
            }
            // The further from the exact match, the more the divisible items lose.
            let mut is_worth_going_on = |other: &&Subset| {
                let rest = rest - other.shift;
                let is_near = (-slack[0]..=slack[1]).contains(&rest);
                let filled = is_near.then(|| sum.fill(own.loss, rest, cut_off)).flatten();
                let Some(filled) = filled else { return false };
                let loss = plus(filled, other.loss);
                if loss < cut_off {
                    cut_off = loss;
                    best = Some(Choice { loss, taken: [own.taken, other.taken], rest });
                }
                true
            };
            pairs += theirs[split..].iter().take_while(&mut is_worth_going_on).count();
            pairs += theirs[..split].iter().rev().take_while(&mut is_worth_going_on).count();
            if pairs > MOST_PAIRS {
                self.work += pairs;
                return Err(TooMany);
            }
        }
        self.work += pairs + ours.len();
        Ok(best)
    }

    /// The least loss for each shift that every second block can make, by rising shift.
    fn list_subsets(
        &mut self,
        blocks: &[Item],
        half: usize,
        threshold: Objective,
        goal: [i64; 2],
    ) -> Result<(), TooMany> {
        let (subsets, merged) = (&mut self.halves[half], &mut self.spare);
        // The shifts from which the undecided items can still reach the goal.
        let mut window = goal;
        blocks.iter().for_each(|block| window[usize::from(block.shift < 0)] -= block.shift);
        subsets.clear();
        subsets.push(Subset { shift: 0, loss: [0; 4], taken: 0 });
        // The dearest go first, which keeps the list short for longest.
        for (index, block) in blocks.iter().skip(half).step_by(2).enumerate().rev() {
            window[usize::from(block.shift < 0)] += block.shift;
            let within = |shift: i64| {
                let start = subsets.partition_point(|own| own.shift + shift < window[0]);
                &subsets[start..subsets.partition_point(|own| own.shift + shift <= window[1])]
            };
            let room: Objective = std::array::from_fn(|k| threshold[k] - block.loss[k]);
            let (without, mut next) = (within(0), 0);
            merged.clear();
            for own in within(block.shift).iter().filter(|own| own.loss < room) {
                let (shift, loss) = (own.shift + block.shift, plus(own.loss, block.loss));
                while let Some(&other) = without.get(next).filter(|other| other.shift < shift) {
                    merged.push(other);
                    next += 1;
                }
                match without.get(next).filter(|other| other.shift == shift) {
                    Some(other) if other.loss <= loss => continue,
                    Some(_) => next += 1,
                    None => {}
                }
                merged.push(Subset { shift, loss, taken: own.taken | 1 << index });
            }
            merged.extend_from_slice(&without[next..]);
            std::mem::swap(subsets, merged);
            self.work += subsets.len() + FEW_BLOCKS;
            if subsets.len() > MOST_SUBSETS {
                return Err(TooMany);
            }
        }
        Ok(())
    }
}

/// How many of the items lose less than this.
fn below(items: &[Item], loss: Objective) -> usize {
    items.partition_point(|item| item.loss < loss)
}

/// At least the greatest shift that these divisible items make for less than the loss.
fn affordable_shift(items: &[Item], mut left: Objective) -> i64 {
    let mut shift = 0;
    for item in items {
        let size = item.shift.abs();
        let rest: Objective = std::array::from_fn(|k| left[k] - size * item.loss[k]);
        if rest <= [0; 4] {
            let leading = item.loss.iter().zip(left).find(|&(&loss, _)| loss != 0);
            return shift + leading.map_or(0, |(loss, left)| left / loss);
        }
        (shift, left) = (shift + size, rest);
    }
    shift
}

impl SubsetSum {
    /// Adds the least loss of a shift by divisible items, if the total stays below the cut-off.
    #[inline]
    fn fill(&self, mut loss: Objective, shift: i64, cut_off: Objective) -> Option<Objective> {
        let mut left = shift.abs();
        for item in &self.divisible[usize::from(shift > 0)] {
            if left == 0 || loss >= cut_off {
                break;
            }
            let taken = left.min(item.shift.abs());
            (loss, left) =
                (plus(loss, std::array::from_fn(|k| taken * item.loss[k])), left - taken);
        }
        (left == 0 && loss < cut_off).then_some(loss)
    }
}
