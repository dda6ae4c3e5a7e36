//! A market's day in the three prices that an exchange quotes.

use std::ops::Range;

use serde_json::{Value, json};

use crate::base::units::Exact;

/// An hour in which a market traded.
#[derive(Clone, Copy)]
pub struct TradedHour {
    /// Counted from 0.
    pub index: usize,
    pub price: Exact,
    /// In any unit that is the same for all hours.
    pub volume: i128,
}

/// A price is the mean of two prices in hundredths at most (§5).
const PRICE_DECIMALS: u32 = 3;

/// The indices of the hours from 08:00 to 20:00. A change of the clocks comes before them.
pub fn peak_hours(hours_in_day: usize) -> Range<usize> {
    match hours_in_day {
        23 => 7..19,
        25 => 9..21,
        _ => 8..20,
    }
}

/// `base`, `peak` and `weighted`, each null where none of its hours has a price.
pub fn of_market(hours: &[TradedHour], hours_in_day: usize) -> Value {
    let peak = peak_hours(hours_in_day);
    json!({
        "base": mean(hours, |_| 1),
        "peak": mean(hours, |hour| peak.contains(&hour.index).into()),
        "weighted": mean(hours, |hour| hour.volume),
    })
}

/// Rounded once, to hundredths, halves away from zero.
fn mean(hours: &[TradedHour], weight: impl Fn(&TradedHour) -> i128) -> Option<String> {
    let thousandths =
        |price: Exact| price.mantissa() * 10_i128.pow(PRICE_DECIMALS) / 10_i128.pow(price.scale());
    let sum: i128 = hours.iter().map(|hour| weight(hour) * thousandths(hour.price)).sum();
    let divisor = 10 * hours.iter().map(&weight).sum::<i128>();
    let hundredths = (sum.abs() + divisor / 2).checked_div(divisor)?;
    Some(Exact::new(hundredths * sum.signum(), 2).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn indices(hours: &[(usize, i128, i128)], hours_in_day: usize) -> Value {
        let hour =
            |&(index, price, volume)| TradedHour { index, price: Exact::new(price, 3), volume };
        of_market(&hours.iter().map(hour).collect::<Vec<_>>(), hours_in_day)
    }

    #[test]
    fn the_peak_runs_from_eight_to_twenty_by_the_clock() {
        let hours = [(7, 100_000, 7), (8, 200_000, 1), (19, 300_000, 1), (20, 1_000_000, 1)];
        assert_eq!(indices(&hours, 24), json!({ "base": "400", "peak": "250", "weighted": "220" }));
        assert_eq!(indices(&hours, 23)["peak"], "150");
        assert_eq!(indices(&hours, 25)["peak"], "650");
    }

    #[test]
    fn a_mean_is_rounded_once_and_away_from_zero() {
        let halves = json!({ "base": "-1.01", "peak": null, "weighted": "-1" });
        assert_eq!(indices(&[(0, -1_000, 2), (1, -1_010, 1)], 24), halves);
        assert_eq!(indices(&[(0, 1_005, 1), (1, 1_000, 1)], 24)["base"], "1");
    }
}
