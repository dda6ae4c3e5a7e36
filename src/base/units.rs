//! Exact quantities. Inside the library all are whole numbers; `Decimal` appears at the edges.

mod digits;

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use rust_decimal::Decimal;

/// A decimal number as `mantissa / 10^scale`: wider than `Decimal`, and quick to print.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact {
    mantissa: i128,
    scale: u32,
}

impl Exact {
    pub const fn new(mantissa: i128, scale: u32) -> Self {
        Self { mantissa, scale }
    }

    pub const fn mantissa(self) -> i128 {
        self.mantissa
    }

    pub const fn scale(self) -> u32 {
        self.scale
    }

    /// `None` where the number has more digits than a `Decimal` holds.
    pub fn to_decimal(self) -> Option<Decimal> {
        let value = Decimal::try_from_i128_with_scale(self.mantissa, self.scale).ok()?;
        Some(value.normalize())
    }

    /// Compares by value. The side that must be scaled up saturates, which keeps the order.
    pub fn is_at_most(self, other: Self) -> bool {
        let scale = self.scale.max(other.scale);
        let widened = |n: Self| n.mantissa.saturating_mul(10_i128.pow(scale - n.scale));
        widened(self) <= widened(other)
    }

    /// Rounds to hundredths, halves away from zero (§6).
    #[inline(always)]
    pub fn to_money(self) -> Money {
        if self.scale <= 2 {
            return Money(self.mantissa * power_of_ten(2 - self.scale).cast_signed());
        }
        let divisor = power_of_ten(self.scale - 2);
        let rounded = (self.mantissa.unsigned_abs() + divisor / 2) / divisor;
        Money(rounded.cast_signed() * self.mantissa.signum())
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(b'.', &mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

impl From<Decimal> for Exact {
    fn from(value: Decimal) -> Self {
        Self::new(value.mantissa(), value.scale())
    }
}

macro_rules! additive {
    ($name:ident) => {
        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }
        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }
        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }
        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }
        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
                parts.fold(Self(0), Add::add)
            }
        }
    };
}

/// A price per MWh, in hundredths of the currency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Price(pub i64);

/// A volume, in the case's volume steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Steps(pub i64);

/// An amount in hundredths of the currency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Money(pub i128);

additive!(Price);
additive!(Steps);
additive!(Money);

impl Price {
    /// `None` where the value has more than two decimals or does not fit.
    #[inline(always)]
    pub fn from_decimal(value: Decimal) -> Option<Self> {
        rescale(value, 2).map(Self)
    }

    /// Rounds down to a whole unit of currency.
    pub fn floor(self) -> Self {
        Self(self.0.div_euclid(100) * 100)
    }

    pub fn exact(self) -> Exact {
        Exact::new(self.0.into(), 2)
    }
}

impl Money {
    pub fn exact(self) -> Exact {
        Exact::new(self.0, 2)
    }
}

/// Saturates past the largest that fits.
#[inline(always)]
fn power_of_ten(exponent: u32) -> u128 {
    static POWERS: [u128; 39] = {
        let mut powers = [1; 39];
        let mut exponent = 1;
        while exponent < powers.len() {
            powers[exponent] = 10 * powers[exponent - 1];
            exponent += 1;
        }
        powers
    };
    POWERS.get(exponent as usize).copied().unwrap_or(u128::MAX)
}

/// `value × 10^scale`, where that is a whole number and fits.
#[inline(always)]
fn rescale(value: Decimal, scale: u32) -> Option<i64> {
    if value.scale() <= scale {
        let power = power_of_ten(scale - value.scale()) as i64;
        return i64::try_from(value.mantissa()).ok()?.checked_mul(power);
    }
    rescale_down(value, scale)
}

fn rescale_down(value: Decimal, scale: u32) -> Option<i64> {
    let divisor = 10_i128.pow(value.scale() - scale);
    (value.mantissa() % divisor == 0).then(|| i64::try_from(value.mantissa() / divisor).ok())?
}

/// The smallest volume that can be traded, and every conversion that rests on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VolumeStep {
    mantissa: i64,
    scale: u32,
}

impl Default for VolumeStep {
    fn default() -> Self {
        Self { mantissa: 1, scale: 3 }
    }
}

impl VolumeStep {
    pub const MOST_DECIMALS: u32 = 6;
    pub const LARGEST_MWH: i64 = 1_000_000;

    /// `None` unless the step is above 0 and within the two limits above.
    pub fn new(mwh: Decimal) -> Option<Self> {
        let mwh = mwh.normalize();
        let fits = mwh > Decimal::ZERO
            && mwh <= Decimal::from(Self::LARGEST_MWH)
            && mwh.scale() <= Self::MOST_DECIMALS;
        let mantissa = i64::try_from(mwh.mantissa()).ok()?;
        fits.then_some(Self { mantissa, scale: mwh.scale() })
    }

    /// `None` where the volume is off the step or does not fit.
    #[inline(always)]
    pub fn steps(self, mwh: Decimal) -> Option<Steps> {
        let units = rescale(mwh, self.scale)?;
        if self.mantissa == 1 {
            return Some(Steps(units));
        }
        (units % self.mantissa == 0).then(|| Steps(units / self.mantissa))
    }

    /// The whole steps within `factor × mwh`, never rounded up. Neither may be negative.
    pub fn steps_within(self, mwh: Decimal, factor: Decimal) -> Steps {
        let (a, b) = (mwh.mantissa().unsigned_abs(), factor.mantissa().unsigned_abs());
        let shift = i64::from(self.scale) - i64::from(mwh.scale() + factor.scale());
        let shifted = |digits: u128, exponent: i64| {
            let power = power_of_ten(exponent.unsigned_abs() as u32);
            if exponent >= 0 { digits.saturating_mul(power) } else { digits / power }
        };
        // Decimal's own product rounds past 28 digits, so a long one is taken in halves.
        const HALF: u128 = 10_u128.pow(15);
        let units = if a.max(b) < HALF {
            shifted(a * b, shift)
        } else {
            let (a_high, a_low, b_high, b_low) = (a / HALF, a % HALF, b / HALF, b % HALF);
            let middle = a_high * b_low + a_low * b_high + a_low * b_low / HALF;
            shifted(a_high * b_high + middle / HALF, shift + 30)
                .saturating_add(shifted(middle % HALF, shift + 15))
                .saturating_add(shifted(a_low * b_low % HALF, shift))
        };
        let steps = units / u128::from(self.mantissa.unsigned_abs());
        Steps(i64::try_from(steps).unwrap_or(i64::MAX))
    }

    pub fn mwh(self, volume: Steps) -> Exact {
        self.scaled(volume.0.into())
    }

    /// A sum of steps × whole numbers, such as priority, in MWh.
    pub fn scaled(self, steps: i128) -> Exact {
        Exact::new(steps * i128::from(self.mantissa), self.scale)
    }

    /// A sum of steps × [`Price`]s, such as welfare, in currency.
    pub fn currency(self, worth: i128) -> Exact {
        Exact::new(worth * i128::from(self.mantissa), self.scale + 2)
    }

    /// Volume × price, not rounded.
    pub fn worth(self, volume: Steps, price: Exact) -> Exact {
        let mwh = self.mwh(volume);
        Exact::new(mwh.mantissa * price.mantissa, mwh.scale + price.scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decimal(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn numbers_print_plainly() {
        let cases =
            [(0, 3, "0"), (5, 3, "0.005"), (-1500, 3, "-1.5"), (1200, 0, "1200"), (100, 2, "1")];
        for (mantissa, scale, text) in cases {
            assert_eq!(Exact::new(mantissa, scale).to_string(), text);
        }
    }

    #[test]
    fn fixed_numbers_keep_their_zeros() {
        let cases = [(0, 2, "0,00"), (-1500, 3, "-1,500"), (120, 0, "120"), (50_001, 4, "5,0001")];
        for (mantissa, scale, text) in
            cases.into_iter().chain([(7 * 10_i128.pow(9), 2, "70000000,00")])
        {
            let (number, mut any, mut short) = (Exact::new(mantissa, scale), Vec::new(), [0; 32]);
            number.write_fixed(b',', &mut any);
            let length = number.write_short_fixed(b',', &mut short).unwrap();
            assert_eq!([&any, &short[..length]], [text.as_bytes(); 2]);
        }
    }

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(Exact::new(5005, 3).to_money(), Money(501));
        assert_eq!(Exact::new(-485, 3).to_money(), Money(-49));
        assert_eq!(Exact::new(4849, 4).to_money(), Money(48));
    }

    #[test]
    fn decimals_are_counted_by_value() {
        assert_eq!(Price::from_decimal(decimal("1.500")), Some(Price(150)));
        assert_eq!(Price::from_decimal(decimal("1.501")), None);
        assert_eq!(Price(-150).floor(), Price(-200));
    }

    #[test]
    fn limits_are_never_rounded_up() {
        let step = VolumeStep::new(decimal("0.25")).unwrap();
        assert_eq!(step.steps_within(decimal("10.1"), decimal("1.5")), Steps(60));
        assert_eq!(step.steps(decimal("10.1")), None);
        let nearly_one = decimal("0.9999999999999999999999999999");
        let just_over_one = decimal("1.0000000000000000000000000001");
        assert_eq!(step.steps_within(nearly_one, just_over_one), Steps(3));
        assert_eq!(step.steps_within(Decimal::MAX, Decimal::MAX), Steps(i64::MAX));
    }
}
