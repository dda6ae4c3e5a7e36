//! A column of the relaxation, and its objective coefficients.

/// What one volume step adds to criteria 1 to 4, each signed so that more is better.
pub type Objective = [i64; 4];

pub type ModelBidIndex = u32;

/// Stands for the model bid of a slack, and sorts after every real one.
pub const SLACK: ModelBidIndex = ModelBidIndex::MAX - 1;

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub welfare: i64,
    pub model_bid: ModelBidIndex,
    pub gub: u32,
    /// The merit order that it is in, and its index among the entries of all of them.
    pub order: u32,
    pub merit_index: u32,
    pub rank: i32,
    pub sections: i16,
    pub is_buy: bool,
}

impl Column {
    #[inline]
    pub fn objective(&self) -> Objective {
        [self.welfare, self.is_buy.into(), (-self.rank).into(), (-self.sections).into()]
    }

    #[inline]
    pub fn objective_minus(&self, other: &Self) -> Objective {
        let (own, others) = (self.objective(), other.objective());
        std::array::from_fn(|criterion| own[criterion] - others[criterion])
    }

    pub fn is_slack(&self) -> bool {
        self.model_bid == SLACK
    }
}
