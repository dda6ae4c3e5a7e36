//! Numbers as people write them, read exactly.

use rust_decimal::Decimal;

/// The digits of a decimal number that a float is sure to keep.
const FLOAT_DIGITS: usize = 15;

/// A point or a comma within a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    fn of(character: char) -> Option<Self> {
        match character {
            '.' => Some(Self::Point),
            ',' => Some(Self::Comma),
            _ => None,
        }
    }
}

/// What a number tells of its table's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Nothing: `1200`.
    Plain,
    /// This mark is decimal: `12,5`.
    Decimal(Mark),
    /// This mark separates thousands: `1,234.5`.
    Grouped(Mark),
    /// This mark may be either: `1,234`.
    Ambiguous(Mark),
}

/// `digits × 10^exponent`, where an ambiguous mark is taken as decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numeral {
    /// `None` where they are too many.
    digits: Option<i128>,
    exponent: i32,
    pub style: Style,
}

impl Numeral {
    #[inline]
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_short(text.as_bytes()).or_else(|| Self::parse_any(text))
    }

    /// The value times `10^shift`; `None` where a `Decimal` would have to round it.
    #[inline(always)]
    pub fn value(self, shift: i32) -> Option<Decimal> {
        let (mut digits, mut exponent) = (self.digits?, self.exponent.saturating_add(shift));
        if digits == 0 {
            return Some(Decimal::ZERO);
        }
        if exponent > 0 {
            digits = digits.checked_mul(10_i128.checked_pow(exponent.unsigned_abs())?)?;
            exponent = 0;
        }
        Decimal::try_from_i128_with_scale(digits, exponent.unsigned_abs()).ok()
    }

    /// The usual case in one pass: a few digits, with at most a minus and one mark.
    #[inline(always)]
    pub fn parse_short(text: &[u8]) -> Option<Self> {
        let body = if let [b'-', body @ ..] = text { body } else { text };
        if body.len() > FLOAT_DIGITS || !body.last()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut mark) = (0_i64, None);
        for (index, &byte) in body.iter().enumerate() {
            if byte.is_ascii_digit() {
                digits = digits * 10 + i64::from(byte - b'0');
            } else if mark.replace((index, Mark::of(byte.into())?)).is_some() {
                return None;
            }
        }
        let (decimals, style) = mark.map_or((0, Style::Plain), |(index, mark)| {
            let decimals = body.len() - index - 1;
            let is_ambiguous = decimals == 3 && is_leading_group(&body[..index]);
            (decimals, if is_ambiguous { Style::Ambiguous(mark) } else { Style::Decimal(mark) })
        });
        let digits = if body.len() < text.len() { -digits } else { digits };
        Some(Self { digits: Some(digits.into()), exponent: -(decimals as i32), style })
    }

    #[cold]
    fn parse_any(text: &str) -> Option<Self> {
        let (is_negative, text) = split_sign(text);
        let (body, power) = match text.split_once(['e', 'E', 'е', 'Е']) {
            Some((body, power)) => (body, Some(power.replace('−', "-").parse::<i32>().ok()?)),
            None => (text, None),
        };
        let (whole, mark, fraction) = split_fraction(body);
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(fraction) || whole.len() + fraction.len() == 0 {
            return None;
        }
        let grouping = whole.chars().find(|character| !character.is_ascii_digit());
        if let Some(grouping) = grouping {
            let is_space = |character: char| character.is_whitespace() && !character.is_control();
            let parts = |character: char| {
                character == grouping || is_space(character) && is_space(grouping)
            };
            let mut groups = whole.split(parts);
            let is_separator = is_space(grouping) || matches!(grouping, '.' | ',' | '\'' | '’');
            let leads = groups.next().is_some_and(|group| is_leading_group(group.as_bytes()));
            if !(is_separator && leads && groups.all(|group| group.len() == 3 && is_digits(group)))
            {
                return None;
            }
        }
        let could_group =
            power.is_none() && fraction.len() == 3 && is_leading_group(whole.as_bytes());
        let style = match (grouping.and_then(Mark::of), mark) {
            (Some(grouping), _) => Style::Grouped(grouping),
            (None, Some(mark)) if could_group && grouping.is_none() => Style::Ambiguous(mark),
            (None, Some(mark)) => Style::Decimal(mark),
            (None, None) => Style::Plain,
        };
        let all: String =
            whole.chars().chain(fraction.chars()).filter(char::is_ascii_digit).collect();
        let significant = all.trim_end_matches('0');
        let places = (all.len() - significant.len()) as i64 - fraction.len() as i64;
        let digits =
            if significant.is_empty() { Some(0) } else { significant.parse::<i128>().ok() };
        let exponent = i32::try_from(places).ok()?.saturating_add(power.unwrap_or(0));
        let meant = digits.and_then(|digits| without_noise(digits, exponent));
        let (digits, exponent) = meant.map_or((digits, exponent), |meant| (Some(meant), -6));
        let digits = digits.map(|digits| if is_negative { -digits } else { digits });
        Some(Self { digits, exponent, style })
    }
}

/// The millionths that were meant, where a float was printed with all its digits and misses them
/// by no more than a workbook's number may: by 5e-11, or past its 15th digit.
fn without_noise(digits: i128, exponent: i32) -> Option<i128> {
    /// NumPy prints the most.
    const MOST_PRINTED: u32 = 19;
    let length = digits.checked_ilog10()? + 1;
    let past_float = length.checked_sub(FLOAT_DIGITS as u32).filter(|_| length <= MOST_PRINTED)?;
    let surplus =
        u32::try_from((-6_i32).checked_sub(exponent)?).ok().filter(|&places| places > 0)?;
    let Some(millionth) = 10_i128.checked_pow(surplus) else { return Some(0) };
    let meant = (digits + millionth / 2) / millionth;
    let noise = (millionth / 20_000).max(10_i128.pow(past_float) / 2);
    ((digits - meant * millionth).abs() <= noise).then_some(meant)
}

/// Whether the digits could stand before the first mark between thousands.
fn is_leading_group(digits: &[u8]) -> bool {
    (1..=3).contains(&digits.len()) && digits[0] != b'0'
}

fn split_sign(text: &str) -> (bool, &str) {
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match in_brackets.or_else(|| text.strip_prefix(['-', '−', '–', '‑', '‒'])) {
        Some(rest) => (true, rest.trim()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Splits at the last mark, unless that mark comes more than once and so separates thousands.
fn split_fraction(body: &str) -> (&str, Option<Mark>, &str) {
    match body.char_indices().rev().find(|&(_, character)| Mark::of(character).is_some()) {
        Some((at, mark)) if !body[..at].contains(mark) => {
            (&body[..at], Mark::of(mark), &body[at + 1..])
        }
        _ => (body, None, ""),
    }
}

/// Splits `1 200,50 ₽` or `$1,200.50` into the number and what stands beside it.
pub fn split_unit(text: &str) -> Option<(Numeral, &str)> {
    let is_part = |character: char| character.is_ascii_digit() || "-−–+(.,".contains(character);
    let (start, end) = (text.find(is_part)?, text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let (number, unit) = match start {
        0 => text.split_at(end),
        _ => (&text[start..], &text[..start]),
    };
    Some((Numeral::parse(number)?, unit.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Option<String> {
        Some(Numeral::parse(text)?.value(0)?.normalize().to_string())
    }

    #[test]
    fn numbers_are_read_as_written() {
        let cases = [
            ("1200", "1200"),
            ("-0,5", "-0.5"),
            ("−97", "-97"),
            ("(97.25)", "-97.25"),
            ("+.5", "0.5"),
            ("1 234\u{a0}567,25", "1234567.25"),
            ("1\u{202f}200", "1200"),
            ("1,234,567", "1234567"),
            ("1.234,5", "1234.5"),
            ("1,5E+03", "1500"),
            ("5e-3", "0.005"),
            ("-0", "0"),
            ("1209.9999999999998", "1210"),
            ("-0,0999999999999943", "-0.1"),
            ("1.200500000000000227e+03", "1200.5"),
            ("123456789.12000002", "123456789.12"),
            ("5.551115123125783e-17", "0"),
            ("0.3333333333333333", "0.3333333333333333"),
            ("1200.000000001", "1200.000000001"),
            ("1.50000000000000000000000000000000000000000000", "1.5"),
        ];
        for (text, expected) in cases {
            assert_eq!(value(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_is_no_number_is_refused() {
        let texts = [
            "",
            "-",
            ".",
            "NaN",
            "inf",
            "1 2",
            "12 34",
            "1,23,456",
            "1.2.3",
            "1e",
            "e5",
            "1_000",
            "0x10",
            "5%",
            "--5",
            "1\n000",
            "x 000",
            "14.01.2027",
        ];
        for text in texts {
            assert_eq!(Numeral::parse(text), None, "{text}");
        }
    }

    #[test]
    fn long_numbers_are_never_rounded() {
        for text in
            ["1.00000000000000000000000000001", "1e29", "1e-29", "1e2147483647", &"9".repeat(60)]
        {
            assert_eq!(Numeral::parse(text).unwrap().value(0), None, "{text}");
        }
    }

    #[test]
    fn only_three_decimals_after_a_short_whole_part_are_ambiguous() {
        let style = |text| Numeral::parse(text).unwrap().style;
        assert_eq!(style("1,234"), Style::Ambiguous(Mark::Comma));
        assert_eq!(style("−100.333"), Style::Ambiguous(Mark::Point));
        for text in ["0,234", "1234,567", "1 234,567", "1,23", "1,234E+03"] {
            assert_eq!(style(text), Style::Decimal(Mark::Comma), "{text}");
        }
        assert_eq!(style("1,234.5"), Style::Grouped(Mark::Comma));
    }
}
