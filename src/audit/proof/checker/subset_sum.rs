//! Confirms the least loss at which moves can add up to a given shift, by meeting in the middle.

use super::{Flaw, Vector, add, add_times, require};

/// Beyond these, a knapsack is refused rather than allowed to exhaust the memory or the time.
const MOST_SUBSETS: usize = 1 << 19;
const MOST_WORK: usize = 1 << 27;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub loss: Vector,
    pub shift: i128,
}

/// The claim that no choice of items shifts a sum by `needed` for less than `loss`.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct SubsetSum {
    pub loss: Vector,
    pub needed: i128,
    /// Taken whole or not at all.
    blocks: Vec<Item>,
    /// Those that shift down, and up. Any part may be taken, and the loss is for a shift of 1.
    divisible: [Vec<Item>; 2],
}

impl SubsetSum {
    pub fn new(loss: Vector) -> Self {
        Self { loss, ..Self::default() }
    }

    pub fn insert(&mut self, item: Item, is_whole: bool) {
        let list = if is_whole {
            &mut self.blocks
        } else {
            &mut self.divisible[usize::from(item.shift > 0)]
        };
        if item.loss < self.loss {
            list.insert(list.partition_point(|other| *other < item), item);
        }
    }

    pub fn items(&self) -> usize {
        self.blocks.len() + self.divisible[0].len() + self.divisible[1].len()
    }

    pub fn check(&self) -> Result<(), Flaw> {
        self.check_within(&mut { MOST_WORK })
    }

    /// `work` is how many more subsets, pairs and divisible items may be looked at.
    fn check_within(&self, work: &mut usize) -> Result<(), Flaw> {
        let [ours, theirs] = [self.subsets(0, work)?, self.subsets(1, work)?];
        for &(shift, loss) in &ours {
            let rest = add(self.needed, -1, shift)?;
            // The further from the exact match, the more the divisible items lose.
            let (below, above) = theirs.split_at(theirs.partition_point(|other| other.0 < rest));
            let sides: [&mut dyn Iterator<Item = _>; 2] =
                [&mut below.iter().rev(), &mut above.iter()];
            for side in sides {
                for &(other_shift, other_loss) in side {
                    let filled = self.fill(loss, add(rest, -1, other_shift)?, work)?;
                    let Some(filled) = filled else { break };
                    spend(work, 1)?;
                    let total = add_times(filled, 1, other_loss)?;
                    require(total >= self.loss, Flaw::CheaperCombination)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the least loss of a shift by divisible items, if the total stays below the claim.
    fn fill(
        &self,
        mut loss: Vector,
        shift: i128,
        work: &mut usize,
    ) -> Result<Option<Vector>, Flaw> {
        let mut left = add(0, shift.signum(), shift)?;
        for item in &self.divisible[usize::from(shift > 0)] {
            if left == 0 || loss >= self.loss {
                break;
            }
            spend(work, 1)?;
            let taken = left.min(item.shift.saturating_abs());
            (loss, left) = (add_times(loss, taken, item.loss)?, left - taken);
        }
        Ok((left == 0 && loss < self.loss).then_some(loss))
    }

    /// The least loss for each shift that every second block can make, by rising shift. Subsets
    /// that cannot be completed for less than the claim are left out.
    fn subsets(&self, half: usize, work: &mut usize) -> Result<Vec<(i128, Vector)>, Flaw> {
        // How far down and up the blocks that are still undecided can shift.
        let mut reach = [0, 0];
        for block in &self.blocks {
            let reach = &mut reach[usize::from(block.shift > 0)];
            *reach = add(*reach, 1, block.shift)?;
        }
        let mut subsets = vec![(0, [0; 4])];
        // The dearest go first, which keeps the list short for longest.
        for block in self.blocks.iter().skip(half).step_by(2).rev() {
            reach[usize::from(block.shift > 0)] -= block.shift;
            for index in 0..subsets.len() {
                let loss = add_times(subsets[index].1, 1, block.loss)?;
                if loss < self.loss {
                    subsets.push((add(subsets[index].0, 1, block.shift)?, loss));
                }
            }
            spend(work, subsets.len())?;
            subsets.sort();
            subsets.dedup_by_key(|subset| subset.0);
            let mut kept = Vec::with_capacity(2 * subsets.len());
            for (shift, loss) in subsets {
                let rest = add(self.needed, -1, shift)?;
                let beyond = rest - rest.clamp(reach[0], reach[1]);
                if beyond == 0 || self.fill(loss, beyond, work)?.is_some() {
                    kept.push((shift, loss));
                }
            }
            subsets = kept;
            require(subsets.len() <= MOST_SUBSETS, Flaw::TooManyCombinations)?;
        }
        Ok(subsets)
    }
}

fn spend(work: &mut usize, units: usize) -> Result<(), Flaw> {
    *work = work.checked_sub(units).ok_or(Flaw::TooManyCombinations)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn item(most: i128) -> impl Strategy<Value = Item> {
        let shift = (-most..=most).prop_filter("a shift", |&shift| shift != 0);
        (0..4_i128, -9..9_i128, shift).prop_map(|(first, third, shift)| Item {
            loss: [first, 0, third, 0].max([0; 4]),
            shift,
        })
    }

    #[test]
    fn many_blocks_run_out_of_work_although_their_list_stays_short() {
        let mut sum = SubsetSum { needed: 101, ..SubsetSum::new([1; 4]) };
        (0..200).for_each(|_| sum.insert(Item { loss: [0; 4], shift: 2 }, true));
        assert_eq!(sum.check(), Ok(()));
        assert_eq!(sum.check_within(&mut 1000), Err(Flaw::TooManyCombinations));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_claim_holds_up_to_the_least_loss_of_all_choices(
            blocks in prop::collection::vec(item(20), 0..7),
            divisible in prop::collection::vec(item(3), 0..3),
            needed in -15..15_i128,
        ) {
            let steps = divisible.iter().flat_map(|own| {
                vec![Item { shift: own.shift.signum(), ..*own }; own.shift.unsigned_abs() as usize]
            });
            let mut choices = vec![(0, [0; 4])];
            for Item { loss, shift } in blocks.iter().copied().chain(steps) {
                let with = |own: &(i128, Vector)| (own.0 + shift, add_times(own.1, 1, loss).unwrap());
                choices.extend(choices.iter().map(with).collect::<Vec<_>>());
            }
            let holds = |loss| {
                let mut sum = SubsetSum { needed, ..SubsetSum::new(loss) };
                blocks.iter().for_each(|&own| sum.insert(own, true));
                divisible.iter().for_each(|&own| sum.insert(own, false));
                sum.check().is_ok()
            };
            match choices.iter().filter(|own| own.0 == needed).map(|own| own.1).min() {
                Some([a, b, c, d]) => prop_assert!(holds([a, b, c, d]) && !holds([a, b, c, d + 1])),
                None => prop_assert!(holds([999; 4])),
            }
        }
    }
}
