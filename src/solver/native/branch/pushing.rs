//! How far a price split lowers the bound beyond the regrets that it closes.
//!
//! A closed bid pushes others aside, the more so in a wide overlap of prices. So that part of the
//! fall is taken to be in line with the *pressure*, the volume closed times the overlap, at a rate
//! that is learnt for each side of each market.

/// What was known of one side of a price split before it was solved.
#[derive(Clone, Copy)]
pub struct Forecast {
    pub ladder: usize,
    pub pressure: f64,
    /// On its welfare, with the regrets counted.
    pub bound: i128,
}

/// By ladder: the sum of the rates seen, and their number.
pub struct Pushing(Vec<(f64, f64)>);

impl Pushing {
    /// Counts as one rate seen.
    const FIRST_RATE: f64 = 1.0 / 3.0;

    pub fn new(ladders: usize) -> Self {
        Self(vec![(Self::FIRST_RATE, 1.0); ladders])
    }

    pub fn rate(&self, ladder: usize) -> f64 {
        let (sum, count) = self.0[ladder];
        sum / count
    }

    /// Takes in the bound that a side came to have.
    pub fn learn(&mut self, forecast: Forecast, bound: i128) {
        let (sum, count) = &mut self.0[forecast.ladder];
        *sum += (forecast.bound - bound).max(0) as f64 / forecast.pressure;
        *count += 1.0;
    }
}
