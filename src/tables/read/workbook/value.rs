//! The numbers and dates that a workbook stores as floats, as the text that was meant.

use calamine::ExcelDateTime;

use crate::tables::read::time::WrittenTime;

/// The number that was typed or meant: a float holds 15 digits, and a difference loses some more.
pub fn without_noise(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 9e15 {
        return (number as i64).to_string();
    }
    // A number that was typed with up to six decimals has no noise.
    if number.abs() < 1e9 && (number * 1e6).round() / 1e6 == number {
        return number.to_string();
    }
    let shown: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    let short: f64 = format!("{shown:.6}").parse().unwrap_or(shown);
    let meant = if (short - shown).abs() < 5e-11 { short } else { shown };
    if (1e-30..1e30).contains(&meant.abs()) || meant == 0.0 {
        meant.to_string()
    } else {
        format!("{meant:e}")
    }
}

pub fn iso(datetime: &ExcelDateTime) -> String {
    let days = datetime.as_f64();
    if !(0.0..2_958_466.0).contains(&days) {
        return "#NUM!".into();
    }
    // The library gives the date, in either epoch; the time is rounded here, to the millisecond.
    let (year, month, day, hour, ..) = datetime.to_ymd_hms_milli();
    let milliseconds = (days.fract() * 86_400_000.0).round() as i64;
    let has_carried = hour == 0 && milliseconds > 43_200_000;
    let elapsed = jiff::SignedDuration::from_millis(if has_carried {
        milliseconds - 86_400_000
    } else {
        milliseconds
    });
    let midnight = jiff::civil::DateTime::new(year as i16, month as i8, day as i8, 0, 0, 0, 0);
    match midnight.and_then(|midnight| midnight.checked_add(elapsed)) {
        Ok(datetime) if days >= 2.0 => datetime.to_string(),
        // A time of day alone, or a duration.
        _ => format!("{:02}:{:02}", (days * 24.0) as u32, milliseconds / 60_000 % 60),
    }
}

/// A date that is stored as text was a float before, so it may miss its millisecond by a little.
pub fn iso_without_noise(text: &str) -> String {
    const NOISE_NANOSECONDS: i32 = 2000;
    let rounded = || {
        let stamp = WrittenTime::parse(text).filter(|stamp| stamp.offset.is_none())?;
        let datetime = stamp.datetime(None)?;
        let excess = i32::from(datetime.microsecond()) * 1000 + i32::from(datetime.nanosecond());
        let is_near = excess.min(1_000_000 - excess) <= NOISE_NANOSECONDS;
        Some(datetime.round(jiff::Unit::Millisecond).ok().filter(|_| is_near)?.to_string())
    };
    let may_be_noisy = text.contains('.') || text.contains("T24");
    may_be_noisy.then(rounded).flatten().unwrap_or_else(|| text.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use calamine::ExcelDateTimeType;

    #[test]
    fn float_noise_goes_and_real_digits_stay() {
        let cases = [
            (0.1 + 0.2, "0.3"),
            (100.1 - 100.0, "0.1"),
            (1.1 * 1100.0, "1210"),
            (10.0005, "10.0005"),
            (-999_999_999.999_999, "-999999999.999999"),
            (1e-7, "0.0000001"),
            (1.0 / 3.0, "0.333333333333333"),
            (1e300, "1e300"),
        ];
        for (number, text) in cases {
            assert_eq!(without_noise(number), text);
        }
    }

    #[test]
    fn dates_are_rounded_to_the_millisecond_in_either_epoch() {
        let text =
            |days, is_1904| iso(&ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904));
        assert_eq!(text(46_401.333_333_333_3, false), "2027-01-14T08:00:00");
        assert_eq!(text(44_939.333_333_333_34, true), "2027-01-14T08:00:00");
        assert_eq!(text(46_400.999_999_999_9, false), "2027-01-14T00:00:00");
        assert_eq!(text(0.25, false), "06:00");
    }
}
