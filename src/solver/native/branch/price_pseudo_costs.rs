//! Pseudo-costs for price branching: how far a child's bound drops beyond its penalty.
//!
//! Closing a column displaces others, the more so the wider sell and buy prices overlap. So the
//! extra drop is taken as proportional to the *area*: the volume closed times the price overlap.

/// What was known of a child of a price branching before it was solved.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub order: usize,
    pub area: f64,
    /// On its welfare, after penalties.
    pub bound: i128,
}

/// By merit order: the sum of the observed drops per unit of area, and their number.
pub struct PricePseudoCosts(Vec<(f64, f64)>);

impl PricePseudoCosts {
    /// Counts as one observation.
    const PRIOR: f64 = 1.0 / 3.0;

    pub fn new(orders: usize) -> Self {
        Self(vec![(Self::PRIOR, 1.0); orders])
    }

    pub fn rate(&self, order: usize) -> f64 {
        let (sum, count) = self.0[order];
        sum / count
    }

    /// Takes in the bound that the child had once it was solved.
    pub fn update(&mut self, estimate: Estimate, bound: i128) {
        let (sum, count) = &mut self.0[estimate.order];
        *sum += (estimate.bound - bound).max(0) as f64 / estimate.area;
        *count += 1.0;
    }
}
