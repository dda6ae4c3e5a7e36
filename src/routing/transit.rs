//! Transit rates and model prices (§3.3, §3.5, §3.6).

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::Routes;
use crate::market::{Side, Tariffs};
use crate::units::Price;

/// Each route's transit rate in one hour; `None` where a leg has no tariff and the route is closed.
pub fn transit_rates(routes: &Routes, tariffs: &Tariffs, hour: usize) -> Vec<Option<Price>> {
    // Whole units and 28 decimals are summed apart, since a sum of Decimals may round.
    const ONE: u128 = 10_u128.pow(Decimal::MAX_SCALE);
    let split = |rate: Decimal| {
        let (digits, unit) = (rate.mantissa().unsigned_abs(), 10_u128.pow(rate.scale()));
        (digits / unit, digits % unit * (ONE / unit))
    };
    let mut leg_rates = FxHashMap::default();
    let rates = routes.all().iter().map(|route| {
        let (mut units, mut fractions) = (0, 0);
        for &leg in &route.legs {
            let (whole, fraction) =
                (*leg_rates.entry(leg).or_insert_with(|| tariffs.rate(leg, hour).map(split)))?;
            units += whole;
            fractions += fraction;
        }
        Some(Price((units + fractions.div_ceil(ONE)) as i64 * 100))
    });
    rates.collect()
}

pub fn model_price(side: Side, price: Price, transit_rate: Price) -> Price {
    match side {
        Side::Sell => price,
        Side::Buy => (price - transit_rate).floor(),
    }
}
