//! A tournament tree: yields a fixed set of numbers, least first, with no data-dependent branch.

#[derive(Default)]
pub struct Tournament {
    /// Node `i` is the lesser of `2i` and `2i + 1`. A leaf packs its number above its own index.
    tree: Vec<u64>,
    count: usize,
}

impl Tournament {
    const OUT: u64 = u64::MAX;

    #[inline]
    pub fn start(&mut self, numbers: impl ExactSizeIterator<Item = u32>) {
        let count = numbers.len();
        // What is left of an earlier tournament is overwritten.
        self.tree.resize(self.tree.len().max(2 * count), 0);
        self.count = count;
        let tree = &mut self.tree[..2 * count];
        for ((leaf, number), node) in tree[count..].iter_mut().zip(numbers).zip(count as u64..) {
            *leaf = u64::from(number) << 32 | node;
        }
        let mut end = count;
        while end > 1 {
            let start = end.div_ceil(2);
            let (winners, rivals) = tree[start..].split_at_mut(start);
            for (winner, [a, b]) in winners[..end - start].iter_mut().zip(rivals.as_chunks().0) {
                *winner = *a.min(b);
            }
            end = start;
        }
    }

    /// Takes out the least number unless it is above the limit, and gives its index.
    #[inline]
    pub fn pop_up_to(&mut self, limit: u32) -> Option<usize> {
        let least = *self.tree[..2 * self.count].get(1)?;
        if least == Self::OUT || (least >> 32) as u32 > limit {
            return None;
        }
        let leaf = least as u32 as usize;
        let (mut node, mut winner) = (leaf, Self::OUT);
        while node > 1 {
            self.tree[node] = winner;
            winner = winner.min(self.tree[node ^ 1]);
            node /= 2;
        }
        self.tree[1] = winner;
        Some(leaf - self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_out_in_order_up_to_the_limit() {
        let mut tournament = Tournament::default();
        for count in (0..20).rev() {
            let numbers: Vec<u32> = (0..count).map(|index| index * 7 % 11).collect();
            tournament.start(numbers.iter().copied());
            let popped = std::iter::from_fn(|| tournament.pop_up_to(8));
            let mut expected: Vec<u32> = numbers.iter().copied().filter(|&n| n <= 8).collect();
            expected.sort_unstable();
            assert_eq!(popped.map(|index| numbers[index]).collect::<Vec<_>>(), expected);
        }
    }
}
