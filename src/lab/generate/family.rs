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
    /// Divisible bids at round prices, with half of the buyers at the price cap
    RoundPrices,
    /// Round prices, with some blocks, minimums, must-run plants and buyers at the cap
    Mixed,
    /// Every sell is a block, and every buy is divisible
    SellBlocks,
    /// Every buy is a block at the price cap
    BlocksAtCap,
    /// A third of the buys are blocks at the price cap
    SomeBlocksAtCap,
    /// Every bid is a block at a round price
    AllBlocks,
    /// Every bid is a block, priced to the hundredth
    AllBlocksFreePrices,
    /// A third of the sells are large blocks at a price of 0, and all buys are at the cap
    MustRun,
    /// As must-run, with minimums of 60 to 90% in place of blocks
    MustRunMinimums,
    /// Every bid has a minimum of 80 to 95%, and all buys are at the cap
    NarrowRanges,
}

impl Family {
    pub const EVERY: &[Self] = &[
        Self::Ordinary,
        Self::Indivisible,
        Self::RoundLots,
        Self::Tight,
        Self::Mesh,
        Self::RoundPrices,
        Self::Mixed,
        Self::SellBlocks,
        Self::BlocksAtCap,
        Self::SomeBlocksAtCap,
        Self::AllBlocks,
        Self::AllBlocksFreePrices,
        Self::MustRun,
        Self::MustRunMinimums,
        Self::NarrowRanges,
    ];

    /// Those whose hours every solver closes quickly.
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
            Self::RoundPrices => "round-prices",
            Self::Mixed => "mixed",
            Self::SellBlocks => "sell-blocks",
            Self::BlocksAtCap => "blocks-at-cap",
            Self::SomeBlocksAtCap => "some-blocks-at-cap",
            Self::AllBlocks => "all-blocks",
            Self::AllBlocksFreePrices => "all-blocks-free-prices",
            Self::MustRun => "must-run",
            Self::MustRunMinimums => "must-run-minimums",
            Self::NarrowRanges => "narrow-ranges",
        }
    }

    pub(super) fn counterflow_coefficient(self) -> Decimal {
        match self {
            Self::Tight => Decimal::new(12, 1),
            _ => Decimal::new(15, 1),
        }
    }
}
