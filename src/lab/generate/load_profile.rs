//! How demand moves over a day, a week and a year.

use jiff::civil::{Date, Weekday};

/// Per mille, from midnight: a night trough, and peaks in the morning and the evening.
const BY_HOUR: [i64; 24] = [
    850, 810, 790, 780, 790, 840, 930, 1040, 1120, 1150, 1130, 1090, 1060, 1040, 1030, 1040, 1080,
    1140, 1190, 1180, 1130, 1050, 960, 890,
];

/// Per mille, on the first of each month: heating in winter, and some cooling in summer.
const BY_MONTH: [i64; 12] = [1130, 1130, 1070, 990, 920, 890, 930, 940, 900, 950, 1030, 1100];

/// The demand of an hour, in per mille of the year's mean.
pub fn demand(date: Date, hour: usize) -> i64 {
    let month = date.month() as usize - 1;
    let (from, to) = (BY_MONTH[month], BY_MONTH[(month + 1) % 12]);
    let season = from + (to - from) * i64::from(date.day() - 1) / i64::from(date.days_in_month());
    let week = match date.weekday() {
        Weekday::Saturday => 950,
        Weekday::Sunday => 920,
        _ => 1025,
    };
    BY_HOUR[hour % 24] * season * week / 1_000_000
}

/// `value`, moved by a share of the demand's deviation from its mean.
pub fn follow(value: i64, demand: i64, percent: i64) -> i64 {
    value * (100_000 + (demand - 1000) * percent) / 100_000
}
