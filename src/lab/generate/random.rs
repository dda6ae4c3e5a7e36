//! Random integers that are the same on every machine.

use jiff::civil::Date;
use rand_pcg::Pcg64;
use rand_pcg::rand_core::Rng;

/// Each part of a case draws from its own stream, so that one part's size changes no other.
#[derive(Clone, Copy, Debug)]
pub enum Stream {
    Mesh,
    Traders,
    Capacities,
    Tariffs,
    BidsOn(Date),
    CapacitiesOn(Date),
}

pub struct Random(Pcg64);

impl Random {
    pub fn new(seed: u64, stream: Stream) -> Self {
        let day = |date: Date| i64::from(date.year()) * 400 + i64::from(date.day_of_year());
        let (kind, day) = match stream {
            Stream::Mesh => (0, 0),
            Stream::Traders => (1, 0),
            Stream::Capacities => (2, 0),
            Stream::Tariffs => (3, 0),
            Stream::BidsOn(date) => (4, day(date)),
            Stream::CapacitiesOn(date) => (5, day(date)),
        };
        let stream = u128::from((day * 8 + kind).cast_unsigned());
        let mut source = Pcg64::new(u128::from(seed) << 64 | stream, stream);
        // Neighbouring seeds start from neighbouring states, which a few steps drive apart.
        source.advance(8);
        Self(source)
    }

    /// From `least` to `most`, both included.
    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        let span = u128::from(most.abs_diff(least)) + 1;
        least + ((u128::from(self.0.next_u64()) * span) >> 64) as i64
    }

    pub fn chance(&mut self, percent: i64) -> bool {
        self.between(1, 100) <= percent
    }

    /// A bell-shaped distribution, from `centre − reach` to `centre + reach`.
    pub fn around(&mut self, centre: i64, reach: i64) -> i64 {
        centre + (0..3).map(|_| self.between(-reach, reach)).sum::<i64>() / 3
    }

    pub fn index(&mut self, length: usize) -> usize {
        self.between(0, length as i64 - 1) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    pub fn pick_by_share<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let place = self.index(choices.iter().map(|choice| choice.0).sum());
        let mut all =
            choices.iter().flat_map(|&(share, choice)| std::iter::repeat_n(choice, share));
        all.nth(place).expect("some choice has a share")
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for length in (2..=items.len()).rev() {
            items.swap(length - 1, self.index(length));
        }
    }
}
