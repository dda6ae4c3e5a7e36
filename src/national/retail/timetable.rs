//! Rows that each hold for one hour, one date, one hour of every date, or the whole month.

use super::settings::Settings;
use crate::base::text::text;
use crate::national::reader::{Checked, Entry};

/// A place for each hour of a day, and one more for a row that names none. The same goes for days.
const ANY_HOUR: usize = 24;
const ANY_DAY: usize = 31;

pub struct Timetable<T> {
    rows: Vec<T>,
    /// The index of each row, by its day and hour. Empty while there are no rows.
    places: Vec<[Option<u16>; ANY_HOUR + 1]>,
}

impl<T> Default for Timetable<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), places: Vec::new() }
    }
}

impl<T> Timetable<T> {
    pub fn add(&mut self, settings: &Settings, date: Entry, hour: Entry, row: T) -> Checked<()> {
        let (month, first, last) = (settings.month, settings.first_hour, settings.first_hour + 23);
        let within =
            |count: i64, end: usize| usize::try_from(count).ok().filter(|&count| count < end);
        let day = date.maybe(|date| {
            let given = date.date()?;
            within(month.days_to(given), month.days()).ok_or_else(|| {
                date.fault(
                    text!(
                        "{given} is outside the month {month}",
                        "дата {given} не относится к месяцу {month}"
                    ),
                    text!("mend the date, or delete the row", "исправьте дату или удалите строку"),
                )
            })
        })?;
        let clock = hour.maybe(|hour| {
            let given = hour.hour()?;
            within(given.saturating_sub(first as i64), 24).ok_or_else(|| {
                hour.fault(
                    text!("a day has no hour {given}", "в сутках нет часа {given}"),
                    text!(
                        "give {first} to {last}, or set first_hour",
                        "укажите от {first} до {last} или задайте first_hour"
                    ),
                )
            })
        })?;
        self.places.resize(ANY_DAY + 1, [None; ANY_HOUR + 1]);
        let place = &mut self.places[day.unwrap_or(ANY_DAY)][clock.unwrap_or(ANY_HOUR)];
        hour.once(place.is_none())?;
        *place = Some(self.rows.len() as u16);
        self.rows.push(row);
        Ok(())
    }

    pub fn rows(&self) -> &[T] {
        &self.rows
    }

    /// The row for an hour of the month, from 0: by its date if any names it, and then by its hour.
    #[inline]
    pub fn at(&self, hour: usize) -> Option<&T> {
        let on = |day: usize| self.places.get(day).and_then(|day| day[hour % 24].or(day[ANY_HOUR]));
        Some(&self.rows[usize::from(on(hour / 24).or_else(|| on(ANY_DAY))?)])
    }
}
