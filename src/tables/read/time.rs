//! Instants and hours as people write them.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::number::{Numeral, Style};

/// Which comes first in a date such as `03/04/2027`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// A date and a time under each [`DateOrder`]. The two are equal where the form leaves no doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrittenTime {
    pub day_first: Option<DateTime>,
    pub month_first: Option<DateTime>,
    pub offset: Option<Offset>,
}

impl WrittenTime {
    pub fn parse(text: &str) -> Option<Self> {
        let mut scanner = Scanner(text);
        let dates = scanner.date()?;
        scanner.skip(&["г.", "г", ","]);
        scanner.skip(&["T", "t"]);
        scanner.spaces();
        let (time, is_next_day) = scanner.time()?;
        let dates = if is_next_day { dates.map(|date| date?.tomorrow().ok()) } else { dates };
        let offset = match scanner.0.trim_start() {
            "" => None,
            rest => Some(parse_offset(rest)?),
        };
        let [day_first, month_first] = dates.map(|date| date.map(|date| date.to_datetime(time)));
        day_first.or(month_first).map(|_| Self { day_first, month_first, offset })
    }

    /// The one reading, or else that of the given order.
    pub fn datetime(self, order: Option<DateOrder>) -> Option<DateTime> {
        match (self.day_first, self.month_first, order) {
            (Some(a), Some(b), None) => (a == b).then_some(a),
            (Some(_), Some(b), Some(DateOrder::MonthFirst)) => Some(b),
            (a, b, _) => a.or(b),
        }
    }
}

/// A date alone, in a form that leaves no doubt.
pub fn parse_date(text: &str) -> Option<Date> {
    let mut scanner = Scanner(text);
    let [day_first, month_first] = scanner.date()?;
    day_first.filter(|_| day_first == month_first && scanner.0.is_empty())
}

/// Whether the text is a date with no time, in any form.
pub fn is_date_alone(text: &str) -> bool {
    let mut scanner = Scanner(text);
    let is_written = scanner.date().is_some_and(|dates| dates != [None; 2])
        && matches!(scanner.0, "" | "г" | "г.");
    let days = || Numeral::parse(text)?.value(0).filter(Decimal::is_integer);
    is_written || days().and_then(from_serial).is_some()
}

/// Whether the text is a time of day with no date, as a workbook's cell may be too.
pub fn is_time_alone(text: &str) -> bool {
    let text = ["1899-12-30T", "1899-12-31T"]
        .iter()
        .find_map(|day| text.strip_prefix(day))
        .unwrap_or(text);
    let mut scanner = Scanner(text);
    text.contains(':') && scanner.time().is_some() && scanner.0.is_empty()
}

/// A spreadsheet's count of days, in the 1900 system and within 1954 to 2118.
pub fn from_serial(days: Decimal) -> Option<DateTime> {
    if !(Decimal::from(20_000)..Decimal::from(80_000)).contains(&days) {
        return None;
    }
    let seconds = days * Decimal::from(86_400);
    // Five decimals or more tell the second; what lies within their last digit is noise.
    let noise = Decimal::new(43_200, days.scale().max(5)).max(Decimal::new(5, 4));
    let seconds =
        if (seconds - seconds.round()).abs() <= noise { seconds.round() } else { seconds };
    let milliseconds = (seconds * Decimal::from(1000)).round().to_i64()?;
    DateTime::constant(1899, 12, 30, 0, 0, 0, 0)
        .checked_add(SignedDuration::from_millis(milliseconds))
        .ok()
}

/// `Z`, `+03:00`, `+0300`, `+3`, `UTC+3`, `МСК` or `МСК+2`.
pub fn parse_offset(text: &str) -> Option<Offset> {
    let upper = text.to_uppercase();
    let mut scanner = Scanner(&upper);
    let base = if scanner.skip(&["MSK", "МСК"]) { 3 * 3600 } else { 0 };
    scanner.skip(&["UTC", "GMT", "Z"]);
    scanner.spaces();
    if scanner.0.is_empty() {
        return Offset::from_seconds(base).ok().filter(|_| !text.trim().is_empty());
    }
    let sign = if scanner.skip(&["+"]) { 1 } else { scanner.skip(&["-", "−"]).then_some(-1)? };
    let (hours, minutes) = match scanner.number(4)? {
        (both, 4) => (both / 100, both % 100),
        (hours, _) if scanner.skip(&[":"]) => (hours, scanner.two_digits()?),
        (hours, _) => (hours, 0),
    };
    let fits = scanner.0.is_empty() && hours <= 18 && minutes < 60;
    fits.then(|| Offset::from_seconds(base + sign * (hours * 3600 + minutes * 60)).ok())?
}

/// An hour's number, from `7`, `07`, `7.0`, `06:00-07:00`, `H07` or `7-й час`.
pub fn parse_hour(text: &str, first_hour: u32) -> Option<i64> {
    bare_hour(text, first_hour).or_else(|| labelled_hour(text, first_hour))
}

fn labelled_hour(text: &str, first_hour: u32) -> Option<i64> {
    // With a Cyrillic н, which as a capital looks like H.
    const LABELS: [&str; 11] =
        ["h", "н", "hr", "hour", "ч", "час", "сағ", "сағат", "саат", "гадзіна", "ժամ"];
    let is_digit = |character: char| character.is_ascii_digit();
    let (start, end) = (text.find(is_digit)?, text.rfind(is_digit)? + 1);
    let (before, number) = (text[..start].to_lowercase(), &text[start..end]);
    let after = text[end..].to_lowercase();
    let after = ["-й", "-ый", "-ой", "-ий", "й"]
        .iter()
        .find_map(|ending| after.strip_prefix(ending))
        .unwrap_or(&after);
    let words = format!("{before} {after}");
    let label = words.trim_matches([' ', '_', '.', '-', '№', '#']);
    // "Hour ending" counts from 1, whatever the case does.
    if label == "he" {
        return Some(i64::from(number.parse::<u8>().ok()?) - 1 + i64::from(first_hour));
    }
    (LABELS.contains(&label) && !before.starts_with('-')).then(|| bare_hour(number, first_hour))?
}

fn bare_hour(text: &str, first_hour: u32) -> Option<i64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    if let Some(numeral) = Numeral::parse(text) {
        // `1.000` is taken as 1, since no day has a thousand hours.
        let value = numeral.value(0).filter(|_| !matches!(numeral.style, Style::Grouped(_)))?;
        return value.is_integer().then(|| value.to_i64())?;
    }
    let (start, end) = text.split_once(['-', '–', '—', '−'])?;
    let clock = |text: &str| {
        let mut scanner = Scanner(text.trim());
        let (hour, _) = scanner.number(2)?;
        let minute = if scanner.skip(&[":", "."]) { scanner.two_digits()? } else { 0 };
        matches!(scanner.0, "" | ":00").then_some((hour, minute))
    };
    let ((hour, minute), end) = (clock(start)?, clock(end)?);
    let lasts_an_hour = [(hour + 1, 0), ((hour + 1) % 24, 0), (hour, 59)].contains(&end);
    (minute == 0 && lasts_an_hour).then(|| i64::from(hour) + i64::from(first_hour))
}

/// The text that is still to be read.
struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    #[inline(always)]
    fn skip(&mut self, prefixes: &[&str]) -> bool {
        let rest = prefixes.iter().find_map(|prefix| self.0.strip_prefix(prefix));
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    fn spaces(&mut self) {
        self.0 = self.0.trim_start();
    }

    /// The value and the count of up to `most` digits.
    #[inline]
    fn number(&mut self, most: usize) -> Option<(i32, usize)> {
        let count = self.0.bytes().take(most).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        let value = digits.bytes().fold(0, |value, digit| value * 10 + i32::from(digit - b'0'));
        (count > 0).then_some((value, count))
    }

    fn two_digits(&mut self) -> Option<i32> {
        self.number(2).and_then(|(value, count)| (count == 2).then_some(value))
    }

    /// The date with the day first, and with the month first.
    fn date(&mut self) -> Option<[Option<Date>; 2]> {
        let date =
            |year: i32, month: i32, day: i32| Date::new(year as i16, month as i8, day as i8).ok();
        let (first, length) = self.number(8)?;
        if length == 8 {
            return Some([date(first / 10_000, first / 100 % 100, first % 100); 2]);
        }
        let separator =
            ["-", ".", "/", " "].into_iter().find(|separator| self.skip(&[separator]))?;
        let named = self.month_name();
        let second = named.or_else(|| Some(self.number(2)?.0))?;
        self.skip(&[separator]).then_some(())?;
        let dates = match (length, self.number(4)?) {
            (4, (day, 1 | 2)) => [date(first, second, day); 2],
            // With dashes, a short year could as well come first.
            (1 | 2, (_, 2)) if separator == "-" && named.is_none() => return None,
            (1 | 2, (year, digits @ (2 | 4))) => {
                let year = if digits == 2 { 2000 + year } else { year };
                let day_first = date(year, second, first);
                let is_fixed = separator == "." || named.is_some();
                [day_first, if is_fixed { day_first } else { date(year, first, second) }]
            }
            _ => return None,
        };
        if !self.0.starts_with('T') {
            self.spaces();
        }
        Some(dates)
    }

    fn month_name(&mut self) -> Option<i32> {
        const MONTHS: [&[&str]; 12] = [
            &["jan", "янв"],
            &["feb", "фев"],
            &["mar", "мар"],
            &["apr", "апр"],
            &["may", "май", "мая"],
            &["jun", "июн"],
            &["jul", "июл"],
            &["aug", "авг"],
            &["sep", "сен"],
            &["oct", "окт"],
            &["nov", "ноя"],
            &["dec", "дек"],
        ];
        let rest = self.0.trim_start_matches(char::is_alphabetic);
        let word = self.0[..self.0.len() - rest.len()].to_lowercase();
        if word.is_empty() {
            return None;
        }
        let index =
            MONTHS.iter().position(|names| names.iter().any(|name| word.starts_with(name)))?;
        self.0 = rest.strip_prefix('.').filter(|rest| rest.starts_with(' ')).unwrap_or(rest);
        Some(index as i32 + 1)
    }

    /// The time, and whether it is the midnight that ends the day.
    fn time(&mut self) -> Option<(Time, bool)> {
        let (mut hour, _) = self.number(2)?;
        let has_colons = self.skip(&[":"]);
        let minute = self.two_digits()?;
        let has_seconds = if has_colons {
            self.skip(&[":"])
        } else {
            self.0.starts_with(|c: char| c.is_ascii_digit())
        };
        let second = if has_seconds { self.two_digits()? } else { 0 };
        let (mut nanosecond, mut is_noisy) = (0, false);
        if has_seconds && self.skip(&[".", ","]) {
            let (fraction, digits) = self.number(9)?;
            nanosecond = fraction * 10_i32.pow(9 - digits as u32);
            // No clock gives more digits: they are those of a float.
            while self.number(1).is_some() {
                is_noisy = true;
            }
        }
        self.spaces();
        let is_afternoon = self.skip(&["PM", "pm"]);
        if is_afternoon || self.skip(&["AM", "am"]) {
            (1..=12).contains(&hour).then_some(())?;
            hour = hour % 12 + if is_afternoon { 12 } else { 0 };
        }
        if (hour, minute, second, nanosecond) == (24, 0, 0, 0) {
            return Some((Time::midnight(), true));
        }
        let time = Time::new(hour as i8, minute as i8, second as i8, nanosecond).ok()?;
        if !is_noisy {
            return Some((time, false));
        }
        let rounded = time.round(jiff::Unit::Millisecond).ok()?;
        Some((rounded, hour == 23 && rounded.hour() == 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instant(text: &str) -> Option<String> {
        let stamp = WrittenTime::parse(text)?;
        let offset = stamp.offset.unwrap_or(Offset::UTC);
        Some(offset.to_timestamp(stamp.datetime(None)?).ok()?.to_string())
    }

    #[test]
    fn one_instant_in_many_forms() {
        let texts = [
            "2027-01-14T08:05:00",
            "2027-01-14 08:05",
            "2027/01/14 8:05:00.000",
            "20270114T080500Z",
            "14.01.2027 8:05",
            "14.01.27 08:05:00",
            "14.01.2027, 08:05",
            "14.01.2027 г. 8:05",
            "14/01/2027 08:05",
            "1/14/2027 8:05 AM",
            "14 Jan 2027 08:05",
            "14 января 2027 8:05",
            "14-Jan-27 08:05",
            "2027-01-14T11:05:00+03:00",
            "14.01.2027 13:35 +0530",
            "14.01.2027 11:05 МСК",
            "2027-01-14 03:05 UTC-5",
        ];
        for text in texts {
            assert_eq!(instant(text).as_deref(), Some("2027-01-14T08:05:00Z"), "{text}");
        }
        assert_eq!(instant("1/14/27 12:05:00.25 am").unwrap(), "2027-01-14T00:05:00.25Z");
    }

    #[test]
    fn doubtful_instants_are_refused() {
        let texts = [
            "2027-01-14",
            "08:05",
            "03/04/2027 8:05",
            "01.14.2027 8:05",
            "30.02.2027 8:05",
            "27-01-14 08:05",
            "2027-01-14 24:05",
            "2027-01-14 8:5",
            "2027-01-14 13:05 PM",
            "2027-01-14 08:05 EST",
            "2027-01-14 08:05+25",
        ];
        for text in texts {
            assert_eq!(instant(text), None, "{text}");
        }
    }

    #[test]
    fn serial_dates_lose_their_noise() {
        for days in ["46401.33333333334", "46401.3333333333", "46401.33333"] {
            assert_eq!(
                from_serial(days.parse().unwrap()).unwrap().to_string(),
                "2027-01-14T08:00:00"
            );
        }
        let quarter_second = from_serial("46401.33333622685".parse().unwrap()).unwrap();
        assert_eq!(quarter_second.to_string(), "2027-01-14T08:00:00.25");
    }

    #[test]
    fn spans_follow_the_first_hour() {
        for text in ["7", "07", "7,0", "06:00-07:00", "6:00 – 7:00", "06-07", "06:00-06:59"] {
            assert_eq!(parse_hour(text, 1), Some(7), "{text}");
        }
        assert_eq!(parse_hour("23:00-00:00", 0), Some(23));
        assert_eq!(parse_hour("23:00-24:00", 1), Some(24));
        for text in ["06:00", "06:00-08:00", "06:30-07:30", "7.5", "1-24", ""] {
            assert_eq!(parse_hour(text, 1), None, "{text}");
        }
    }
}
