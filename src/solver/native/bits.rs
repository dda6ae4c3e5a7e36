//! A bit set that is quick to copy and to search backwards.

use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn with_capacity(end: usize) -> Self {
        Self(vec![0; end.div_ceil(64)])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    pub fn copy(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        self.0[number as usize / 64] >> (number % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, number: u32) {
        self.0[number as usize / 64] |= 1 << (number % 64);
    }

    #[inline]
    pub fn remove(&mut self, number: u32) {
        self.0[number as usize / 64] &= !(1 << (number % 64));
    }

    /// The last member within a range.
    #[inline]
    pub fn last(&self, Range { start, mut end }: Range<u32>) -> Option<u32> {
        while end > start {
            let top = end - 1;
            let word = self.0[top as usize / 64] << (63 - top % 64);
            if word != 0 {
                return Some(top - word.leading_zeros()).filter(|&number| number >= start);
            }
            end = top - top % 64;
        }
        None
    }

    /// The first member at or after `start`. There must be one.
    #[inline]
    pub fn next(&self, mut start: u32) -> u32 {
        loop {
            let word = self.0[start as usize / 64] >> (start % 64);
            if word != 0 {
                return start + word.trailing_zeros();
            }
            start = (start | 63) + 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_found_across_words() {
        let mut set = Bits::with_capacity(256);
        [3, 63, 64, 200].into_iter().for_each(|number| set.insert(number));
        set.remove(64);
        let last = [0..256, 0..200, 0..63, 4..63, 64..200, 5..5].map(|range| set.last(range));
        assert_eq!(last, [Some(200), Some(63), Some(3), None, None, None]);
        assert_eq!([0, 3, 4, 64].map(|start| set.next(start)), [3, 3, 63, 200]);
    }
}
