//! What a back end is given and what it returns, in floats.

use std::time::Instant;

use good_lp::{Constraint, Expression, ProblemVariables};

#[derive(Clone, Debug)]
pub struct Reply {
    /// The best point found, by column.
    pub values: Option<Vec<f64>>,
    /// The objective cannot rise by more than this. Infinite where nothing is known.
    pub headroom: f64,
    pub nodes: u64,
}

impl Reply {
    pub const NOTHING: Self = Self { values: None, headroom: f64::INFINITY, nodes: 0 };
}

/// A question as good_lp holds it: in the back end's units, and as the least of a negated objective.
#[derive(Clone)]
pub struct Posed {
    pub variables: ProblemVariables,
    pub cost: Expression,
    pub constraints: Vec<Constraint>,
    pub start: Vec<(good_lp::Variable, f64)>,
    pub deadline: Instant,
    /// What only HiGHS lets us set.
    #[cfg(feature = "highs")]
    pub tuning: Tuning,
}

#[cfg(feature = "highs")]
#[derive(Clone)]
pub struct Tuning {
    pub has_integers: bool,
    /// The size of one whole unit of the objective.
    pub grain: f64,
    pub largest_volume: f64,
}

/// One of HiGHS's options, as its own options file spells it.
#[derive(Clone, Debug)]
pub struct HighsOption {
    pub name: String,
    pub value: String,
}

impl HighsOption {
    /// Whether this build has a HiGHS that knows the name and allows the value.
    pub fn is_accepted(&self) -> bool {
        #[cfg(feature = "highs")]
        return super::highs::accepts(self);
        #[cfg(not(feature = "highs"))]
        false
    }
}

pub fn seconds_until(deadline: Instant) -> f64 {
    deadline.saturating_duration_since(Instant::now()).as_secs_f64()
}
