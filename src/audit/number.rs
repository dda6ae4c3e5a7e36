//! The auditor's own exact arithmetic.

use rust_decimal::Decimal;

use crate::base::units::Exact;

/// Digits with an optional sign, decimal mark and exponent. `None` for anything else.
pub fn parse(text: &str, allows_comma: bool) -> Option<Exact> {
    let (text, exponent) = match text.bytes().position(|byte| byte | 0x20 == b'e') {
        Some(at) => (&text[..at], text[at + 1..].parse::<i8>().ok()?),
        None => (text, 0),
    };
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let mark = text.bytes().position(|byte| byte == b'.' || (allows_comma && byte == b','));
    let (whole, fraction) = mark.map_or((text, ""), |at| (&text[..at], &text[at + 1..]));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    if whole.trim_start_matches('0').len() + fraction.len() > 38 {
        return None;
    }
    let mut mantissa = 0_i128;
    for byte in whole.bytes().chain(fraction.bytes()) {
        mantissa = mantissa * 10 + i128::from(char::from(byte).to_digit(10)?);
    }
    let scale = fraction.len() as i32 - i32::from(exponent);
    if scale < 0 {
        mantissa = mantissa.checked_mul(10_i128.checked_pow(scale.unsigned_abs())?)?;
    }
    Some(Exact::new(sign * mantissa, scale.max(0).unsigned_abs()))
}

/// `number × 10^scale`, where that is whole and fits.
pub fn at_scale(number: Exact, scale: u32) -> Option<i128> {
    let power = 10_i128.checked_pow(scale.abs_diff(number.scale()))?;
    if scale >= number.scale() {
        return number.mantissa().checked_mul(power);
    }
    (number.mantissa() % power == 0).then(|| number.mantissa() / power)
}

/// To hundredths, halves away from zero.
pub fn round_to_hundredths(mantissa: i128, scale: u32) -> i128 {
    let unit = 10_i128.pow(scale);
    (200 * mantissa + unit * mantissa.signum()) / (2 * unit)
}

/// How many whole steps fit in `a × b`, by long multiplication, since that may have 58 digits.
pub fn steps_in_product(a: Decimal, b: Decimal, step: Exact) -> i64 {
    let mut digits_from_last = vec![0; step.scale() as usize];
    let (mut rest, mut carry) = (a.mantissa(), 0);
    while rest > 0 || carry > 0 {
        carry += rest % 10 * b.mantissa();
        digits_from_last.push(carry % 10);
        (rest, carry) = (rest / 10, carry / 10);
    }
    let whole = digits_from_last.iter().skip((a.scale() + b.scale()) as usize).rev();
    let units = whole.fold(0_i128, |sum, digit| sum.saturating_mul(10).saturating_add(*digit));
    i64::try_from(units / step.mantissa()).unwrap_or(i64::MAX)
}

/// The sum of numbers that are not negative, rounded up to a whole unit.
pub fn ceiling_of_sum(parts: &[Decimal]) -> i64 {
    let one = 10_i128.pow(Decimal::MAX_SCALE);
    let (mut units, mut fractions) = (0, 0);
    for part in parts {
        let unit = 10_i128.pow(part.scale());
        units += part.mantissa() / unit;
        fractions += part.mantissa() % unit * (one / unit);
    }
    (units + (fractions + one - 1) / one) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_by_value_and_strictly() {
        let thousandths = |text, comma| parse(text, comma).and_then(|number| at_scale(number, 3));
        let many_zeros = format!("{0}1.5{0}", "0".repeat(50));
        for text in ["1.5", "01.500", "15E-1", "0.015e+2", &many_zeros] {
            assert_eq!(thousandths(text, false), Some(1500), "{text}");
        }
        assert_eq!(thousandths("-1,5", true), Some(-1500));
        for text in ["", "-", ".", "1,5", "1 5", " 1", "1.5.0", "1e", "0.0001", "1e127", "½"] {
            assert_eq!(thousandths(text, false), None, "{text}");
        }
    }

    #[test]
    fn nothing_is_rounded_on_the_way() {
        let decimal = |text: &str| text.parse::<Decimal>().unwrap();
        let (below, above) =
            (decimal("0.9999999999999999999999999999"), decimal("1.0000000000000000000000000001"));
        assert_eq!(steps_in_product(below, above, Exact::new(25, 2)), 3);
        assert_eq!(steps_in_product(Decimal::MAX, Decimal::MAX, Exact::new(1, 6)), i64::MAX);
        assert_eq!(ceiling_of_sum(&[decimal("1000000"), above]), 1_000_002);
        assert_eq!([5, -5, 4].map(|thousandths| round_to_hundredths(thousandths, 3)), [1, -1, 0]);
    }
}
