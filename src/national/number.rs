//! Exact fractions that never overflow and round only when asked to.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::num::NonZeroU64;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive};
use rust_decimal::Decimal;

use crate::base::units::Exact;

/// A rational number. It stays in machine words for as long as it fits, which is nearly always.
#[derive(Clone, Debug)]
pub enum Number {
    /// A numerator and a denominator, not reduced, so that decimals need no common divisor.
    Small(i128, NonZeroU64),
    Big(Box<BigRational>),
}
use Number::{Big, Small};

pub const ZERO: Number = decimal(0, 0);
pub const ONE: Number = decimal(1, 0);

const POWERS_OF_TEN: [NonZeroU64; 20] = {
    let mut powers = [NonZeroU64::MIN; 20];
    let mut exponent = 0;
    while exponent < powers.len() {
        powers[exponent] = NonZeroU64::new(10_u64.pow(exponent as u32)).unwrap();
        exponent += 1;
    }
    powers
};

/// `digits / 10^places`.
pub const fn decimal(digits: i128, places: u32) -> Number {
    Small(digits, POWERS_OF_TEN[places as usize])
}

pub const fn hundredths(count: i128) -> Number {
    decimal(count, 2)
}

pub const fn whole(count: usize) -> Number {
    decimal(count as i128, 0)
}

impl Number {
    /// `None` for a divisor of 0.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| Self::from_big(self.to_big() / divisor.to_big()))
    }

    /// Divides by a count that is not 0.
    pub fn per(&self, count: usize) -> Self {
        self.over(&whole(count)).expect("the count is not 0")
    }

    /// To so many decimals, halves away from zero.
    #[inline]
    pub fn round(&self, places: u32) -> Self {
        let power = POWERS_OF_TEN[places as usize];
        if matches!(self, Small(_, divisor) if *divisor == power) {
            self.clone()
        } else {
            self.rescale(power)
        }
    }

    fn rescale(&self, power: NonZeroU64) -> Self {
        if let &Small(digits, divisor) = self
            && let Some(scaled) = product(digits, power.get().into())
        {
            let (size, divisor) = (scaled.unsigned_abs(), u128::from(divisor.get()));
            let rounded = if divisor == 1 { size } else { (size + divisor / 2) / divisor };
            return Small((rounded.cast_signed()).wrapping_mul(scaled.signum()), power);
        }
        let power = Small(power.get().into(), NonZeroU64::MIN).to_big();
        Self::from_big((self.to_big() * &power).round() / power)
    }

    /// Against 0.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match self {
            Small(digits, _) => digits.cmp(&0),
            Big(_) => self.cmp(&ZERO),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// `None` unless it is a decimal of at most 28 places whose digits fit in 128 bits.
    #[inline]
    pub fn to_exact(&self) -> Option<Exact> {
        self.short_decimal().or_else(|| self.any_decimal())
    }

    /// The same, where it is already held as a decimal.
    #[inline]
    pub fn short_decimal(&self) -> Option<Exact> {
        let &Small(digits, divisor) = self else { return None };
        // A power of ten has that many factors of two.
        let scale = divisor.trailing_zeros();
        (POWERS_OF_TEN.get(scale as usize) == Some(&divisor)).then(|| Exact::new(digits, scale))
    }

    #[cold]
    fn any_decimal(&self) -> Option<Exact> {
        let (value, ten) = (self.to_big(), whole(10).to_big());
        let mut scaled =
            (0..=Decimal::MAX_SCALE).map(|scale| (&value * Pow::pow(&ten, scale), scale));
        let (digits, scale) = scaled.find(|(digits, _)| digits.is_integer())?;
        Some(Exact::new(digits.numer().to_i128()?, scale))
    }

    fn to_big(&self) -> BigRational {
        match self {
            &Small(digits, divisor) => BigRational::new(digits.into(), divisor.get().into()),
            Big(value) => (**value).clone(),
        }
    }

    fn from_big(value: BigRational) -> Self {
        match (value.numer().to_i128(), value.denom().to_u64().and_then(NonZeroU64::new)) {
            (Some(digits), Some(divisor)) => Small(digits, divisor),
            _ => Big(Box::new(value)),
        }
    }

    /// The two numerators over a common denominator, where all three fit.
    #[inline]
    fn aligned(&self, other: &Self) -> Option<(i128, i128, NonZeroU64)> {
        let (&Small(a, under_a), &Small(b, under_b)) = (self, other) else { return None };
        if under_a == under_b || b == 0 {
            return Some((a, b, under_a));
        }
        if a == 0 {
            return Some((a, b, under_b));
        }
        let (mut common, mut rest) = (under_a.max(under_b).get(), under_a.min(under_b).get());
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        let (for_a, for_b) = (under_b.get() / common, under_a.get() / common);
        let divisor = under_a.checked_mul(NonZeroU64::new(for_a)?)?;
        Some((product(a, for_a.into())?, product(b, for_b.into())?, divisor))
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let small =
            self.aligned(other).and_then(|(a, b, under)| Some(Small(a.checked_add(b)?, under)));
        small.unwrap_or_else(|| self.widely(other, Add::add))
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        let small =
            self.aligned(other).and_then(|(a, b, under)| Some(Small(a.checked_sub(b)?, under)));
        small.unwrap_or_else(|| self.widely(other, Sub::sub))
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if let (&Small(a, under_a), &Small(b, under_b)) = (self, other)
            && let (Some(digits), Some(divisor)) = (product(a, b), under_a.checked_mul(under_b))
        {
            return Small(digits, divisor);
        }
        self.widely(other, Mul::mul)
    }

    #[cold]
    fn widely(&self, other: &Self, work: fn(BigRational, BigRational) -> BigRational) -> Self {
        Self::from_big(work(self.to_big(), other.to_big()))
    }
}

#[inline]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $work:ident) => {
        operator!($trait, $method, $work, Number, Number);
        operator!($trait, $method, $work, Number, &Number);
        operator!($trait, $method, $work, &Number, Number);
        operator!($trait, $method, $work, &Number, &Number);
    };
    ($trait:ident, $method:ident, $work:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Number;
            #[inline]
            fn $method(self, other: $right) -> Number {
                self.$work(&other)
            }
        }
    };
}
operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        ZERO.minus(self)
    }
}

impl<T: std::borrow::Borrow<Self>> AddAssign<T> for Number {
    #[inline]
    fn add_assign(&mut self, other: T) {
        *self = self.plus(other.borrow());
    }
}

impl<T: std::borrow::Borrow<Self>> SubAssign<T> for Number {
    #[inline]
    fn sub_assign(&mut self, other: T) {
        *self = self.minus(other.borrow());
    }
}

impl<T: std::borrow::Borrow<Self>> Sum<T> for Number {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(ZERO, |sum, term| sum.plus(term.borrow()))
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.aligned(other)
            .map_or_else(|| self.to_big().cmp(&other.to_big()), |(a, b, _)| a.cmp(&b))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Default for Number {
    fn default() -> Self {
        ZERO
    }
}

impl From<Decimal> for Number {
    #[inline]
    fn from(value: Decimal) -> Self {
        let (digits, scale) = (value.mantissa(), value.scale());
        if scale < 20 {
            decimal(digits, scale)
        } else {
            decimal(digits, 19) * decimal(1, scale - 19)
        }
    }
}

/// In full up to nine decimals. A longer one is rounded, and ends in `…`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = self.round(9);
        match rounded.to_exact() {
            Some(exact) => write!(f, "{exact}{}", if rounded == *self { "" } else { "…" }),
            None => write!(f, "{}", self.to_big()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_words_agree_with_big_fractions_up_to_their_edges() {
        let digits = [0, 5, -15, 1005, i64::MAX.into(), 10_i128.pow(30), i128::MAX, i128::MIN];
        let divisors = [1, 3, 10, 1000, 720_000, 10_u64.pow(19), u64::MAX];
        let all =
            digits.map(|digits| divisors.map(|d| Small(digits, d.try_into().unwrap()))).concat();
        let hundred = whole(100).to_big();
        for a in &all {
            assert_eq!(a.round(2).to_big(), (a.to_big() * &hundred).round() / &hundred, "{a:?}");
            for b in &all {
                let (big_a, big_b) = (a.to_big(), b.to_big());
                assert_eq!((a + b).to_big(), &big_a + &big_b);
                assert_eq!((a - b).to_big(), &big_a - &big_b);
                assert_eq!((a * b).to_big(), &big_a * &big_b);
                assert_eq!(a.cmp(b), big_a.cmp(&big_b));
            }
        }
    }

    #[test]
    fn nothing_is_rounded_unasked() {
        let tiny = Number::from(Decimal::new(1, 28));
        assert!(ONE + &tiny * &tiny > ONE);
        assert_eq!(ONE.per(3) * whole(3), ONE);
        assert_eq!(decimal(-125, 3).round(2), hundredths(-13));
        assert_eq!([ONE.per(8).to_string(), ONE.per(3).to_string()], ["0.125", "0.333333333…"]);
        assert!(ONE.per(3).to_exact().is_none() && ONE.over(&ZERO).is_none());
    }
}
