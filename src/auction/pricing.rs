//! Equilibrium prices (§5).

use crate::base::units::{Exact, Price};

/// The line of §5 that gave a market its price.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PriceRule {
    /// Nothing was accepted, so there is no price.
    NoTrade,
    /// An accepted seller has volume left: the highest accepted sell price.
    ExcessSupply,
    /// An accepted buyer has volume left: the lowest accepted buy model price.
    ExcessDemand,
    /// All accepted bids are filled: the mean of those two prices.
    Midpoint,
}

impl PriceRule {
    /// The word used in the files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NoTrade => "no_trade",
            Self::ExcessSupply => "excess_supply",
            Self::ExcessDemand => "excess_demand",
            Self::Midpoint => "midpoint",
        }
    }
}

/// One side of a market that traded.
#[derive(Clone, Copy, Debug)]
pub struct Margin {
    /// The highest accepted sell price, or the lowest accepted buy price.
    pub price: Price,
    /// Whether any accepted bid's total, over all its routes, is below its volume.
    pub is_short: bool,
}

/// The price is in thousandths, since a midpoint is not rounded.
pub fn market_price(sells: Margin, buys: Margin) -> (PriceRule, Exact) {
    let mean = |a: Price, b: Price| Exact::new(5 * i128::from((a + b).0), 3);
    if sells.is_short {
        (PriceRule::ExcessSupply, mean(sells.price, sells.price))
    } else if buys.is_short {
        (PriceRule::ExcessDemand, mean(buys.price, buys.price))
    } else {
        (PriceRule::Midpoint, mean(sells.price, buys.price))
    }
}
