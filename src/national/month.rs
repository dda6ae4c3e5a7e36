//! A calendar month.

use std::fmt;

use jiff::civil::Date;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Month(Date);

impl Month {
    pub const fn new(year: i16, month: i8) -> Self {
        Self(Date::constant(year, month, 1))
    }

    pub fn of(date: Date) -> Self {
        Self(date.first_of_month())
    }

    /// From `2026-11` or `11.2026`.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, second) = text.trim().split_once(['-', '.', '/'])?;
        let (year, month) = if first.len() == 4 { (first, second) } else { (second, first) };
        let year = year.parse().ok().filter(|year| (1000..=9999).contains(year))?;
        Date::new(year, month.parse().ok()?, 1).ok().map(Self)
    }

    pub fn year(self) -> i16 {
        self.0.year()
    }

    pub fn days(self) -> usize {
        self.0.days_in_month() as usize
    }

    pub fn hours(self) -> usize {
        24 * self.days()
    }

    /// How many days the date lies after the first of the month.
    pub fn days_to(self, date: Date) -> i64 {
        date.duration_since(self.0).as_hours() / 24
    }

    pub fn months_since(self, earlier: Self) -> i32 {
        let count = |Self(date): Self| 12 * i32::from(date.year()) + i32::from(date.month());
        count(self) - count(earlier)
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}", self.0.year(), self.0.month())
    }
}
