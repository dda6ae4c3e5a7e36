//! The kinds of book, each hard for a solver in its own way.

use rust_decimal::Decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Family {
    /// A fifth of the bids have a minimum, and an eighth are all or nothing
    Ordinary,
    /// Three bids in five are all or nothing, and the rest have a minimum
    Indivisible,
    /// All-or-nothing lots of 10 to 50 MWh at a few equal prices, under odd capacities
    RoundLots,
    /// Ordinary bids under a fifth of the capacity, with some directions closed
    Tight,
    /// Ordinary bids on a dense mesh, where a buyer has dozens of routes
    Mesh,
}

impl Family {
    #[cfg(test)]
    pub const ALL: [Self; 5] =
        [Self::Ordinary, Self::Indivisible, Self::RoundLots, Self::Tight, Self::Mesh];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ordinary => "ordinary",
            Self::Indivisible => "indivisible",
            Self::RoundLots => "round-lots",
            Self::Tight => "tight",
            Self::Mesh => "mesh",
        }
    }

    pub(super) fn counterflow_coefficient(self) -> Decimal {
        match self {
            Self::Tight => Decimal::new(12, 1),
            _ => Decimal::new(15, 1),
        }
    }
}
