//! A node's key changes by *pattern pair*: the pattern of the old key, and that of the new one.
//!
//! The duals add the same to every reduced cost of a pair, so the ratio test needs only its best
//! change. A node keeps an upper bound on that change's packed gain. A new key raises the bounds of
//! its pairs, and a bound comes down only when the ratio test finds it too high.

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub from_pattern: u32,
    pub to_pattern: u32,
    pub bound: i64,
}

impl Pair {
    /// The bound of a pair with no key change.
    pub const EMPTY: i64 = i64::MIN;
}

fn hash(from_pattern: u32, to_pattern: u32) -> usize {
    let patterns = u64::from(from_pattern) | u64::from(to_pattern) << 20;
    (patterns.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 38) as usize
}

#[derive(Clone, Debug)]
pub struct PatternPairs {
    list: Vec<Pair>,
    /// A hash table of indexes into the list, by open addressing. It is at most half full.
    /// A general hash table makes the whole solver some 5% slower.
    index: Vec<u32>,
    /// How often a pair was found empty since the empty ones were last dropped.
    emptied: usize,
}

impl PatternPairs {
    const MANY: usize = 4096;
    const VACANT: u32 = u32::MAX;

    pub fn with_capacity(pairs: usize) -> Self {
        let size = (2 * pairs + 2).next_power_of_two();
        Self { list: Vec::with_capacity(size / 2), index: vec![Self::VACANT; size], emptied: 0 }
    }

    pub fn list(&self) -> &[Pair] {
        &self.list
    }

    /// Whether a pass over them is most of an iteration, as in a dense mesh.
    pub fn are_many(&self) -> bool {
        self.list.len() > Self::MANY
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.list[..]) + size_of_val(&self.index[..])
    }

    /// The indexes of the non-empty pairs with a positive alpha. Pads `pivot_row`.
    #[inline]
    pub fn eligible<'a>(&self, pivot_row: &mut Vec<i32>, buffer: &'a mut Vec<u32>) -> &'a [u32] {
        // Within a power of two, a mask shows the compiler that every index is in range.
        fn padded<T: Copy + Default>(list: &mut Vec<T>, len: usize) -> (&mut [T], usize) {
            let mask = len.next_power_of_two() - 1;
            list.resize(list.len().max(mask + 1), T::default());
            (&mut list[..=mask], mask)
        }
        let patterns = pivot_row.len();
        let (pivot_row, last_pattern) = padded(pivot_row, patterns);
        let (buffer, last_index) = padded(buffer, self.list.len());
        let mut count = 0;
        // Writing every index, and advancing only after the wanted ones, needs no branch.
        for (pair, index) in self.list.iter().zip(0..) {
            let row_entry = |pattern: u32| pivot_row[pattern as usize & last_pattern];
            buffer[count & last_index] = index;
            let is_positive = row_entry(pair.to_pattern) > row_entry(pair.from_pattern);
            count += usize::from(is_positive & (pair.bound != Pair::EMPTY));
        }
        &buffer[..count]
    }

    pub fn lower(&mut self, index: u32, bound: i64) {
        self.list[index as usize].bound = bound;
        self.emptied += usize::from(bound == Pair::EMPTY);
    }

    #[inline(always)]
    pub fn raise(&mut self, from_pattern: u32, to_pattern: u32, packed_gain: i64) {
        let mask = self.index.len() - 1;
        let mut at = hash(from_pattern, to_pattern) & mask;
        while let Some(pair) = self.list.get_mut(self.index[at] as usize) {
            if (pair.from_pattern == from_pattern) & (pair.to_pattern == to_pattern) {
                pair.bound = pair.bound.max(packed_gain);
                return;
            }
            at = (at + 1) & mask;
        }
        self.add(at, Pair { from_pattern, to_pattern, bound: packed_gain });
    }

    #[inline(never)]
    fn add(&mut self, at: usize, pair: Pair) {
        self.index[at] = self.list.len() as u32;
        self.list.push(pair);
        if 2 * self.list.len() > self.index.len() {
            self.rehash();
        }
    }

    /// Drops the empty pairs if they are many. That changes the indexes of the others.
    pub fn drop_empty(&mut self) {
        if 3 * self.emptied > self.list.len() {
            self.list.retain(|pair| pair.bound != Pair::EMPTY);
            self.emptied = 0;
            self.rehash();
        }
    }

    #[inline(never)]
    fn rehash(&mut self) {
        let size = (3 * self.list.len()).next_power_of_two();
        self.index.clear();
        self.index.resize(size, Self::VACANT);
        for (pair, index) in self.list.iter().zip(0..) {
            let mut at = hash(pair.from_pattern, pair.to_pattern) & (size - 1);
            while self.index[at] != Self::VACANT {
                at = (at + 1) & (size - 1);
            }
            self.index[at] = index;
        }
    }
}
