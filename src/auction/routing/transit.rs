//! Transit rates and model prices (§3.3, §3.5, §3.6).

use rust_decimal::Decimal;

use super::Routes;
use crate::auction::case::{Side, Tariffs};
use crate::base::units::Price;

/// Each route's transit rate in one hour; `None` where a leg has no tariff and the route is closed.
pub fn transit_rates(routes: &Routes, tariffs: &Tariffs, hour: usize) -> Vec<Option<Price>> {
    // Whole units and 28 decimals are summed apart, since a sum of Decimals may round.
    const ONE: u128 = 10_u128.pow(Decimal::MAX_SCALE);
    let split = |rate: Decimal| {
        let (digits, unit) = (rate.mantissa().unsigned_abs(), 10_u128.pow(rate.scale()));
        (digits / unit, digits % unit * (ONE / unit))
    };
    let leg_rates: Vec<_> =
        tariffs.rates_of(&routes.legs, hour).map(|rate| rate.map(split)).collect();
    let mut legs = &routes.legs_by_route[..];
    let rates = routes.all().iter().map(|route| {
        let (mut units, mut fractions) = (0, 0);
        for &leg in legs.split_off(..route.legs.len())? {
            let (whole, fraction) = leg_rates[leg as usize]?;
            units += whole;
            fractions += fraction;
        }
        Some(Price((units + fractions.div_ceil(ONE)) as i64 * 100))
    });
    rates.collect()
}

#[inline]
pub fn model_price(side: Side, price: Price, transit_rate: Price) -> Price {
    match side {
        Side::Sell => price,
        Side::Buy => (price - transit_rate).floor(),
    }
}
