//! Extra columns that hold what the table cannot be read without: its days, or its times of day.

use jiff::civil::{Date, Time};

use super::Table;
use crate::base::fault::{Fault, excerpt};
use crate::base::text::{Text, text};
use crate::tables::read::header::Field;
use crate::tables::read::ignore::how_to_ignore;
use crate::tables::read::schema::Kind;
use crate::tables::read::time::is_time_alone;
use crate::tables::read::words::normalized;

/// The starts of the words that head a date of something else.
const OTHER_DATES: [&str; 8] =
    ["договор", "срок", "действ", "оплат", "contract", "valid", "expir", "pay"];
/// How far from the case's day the other days of one export lie.
const NEARBY_DAYS: i32 = 31;

impl Table<'_> {
    /// The fault of the extra column at `index`, whose first filled cell is `first`.
    pub(super) fn lost_times(&self, index: usize, name: &str, first: (u32, &str)) -> Option<Fault> {
        let instant =
            self.header.fields.iter().find(|own| matches!(own.column.kind, Kind::Instant))?;
        let (shown, (en, ru)) = (excerpt(name), (instant.column.name.en, instant.column.name.ru));
        let (line, problem, remedy) = if is_time_alone(first.1) && self.is_all_midnight(instant) {
            let problem = text!(
                "{en} holds only dates, and the time in the column \"{shown}\" is not read",
                "в столбце «{ru}» только даты, а время в столбце «{shown}» не читается"
            );
            (
                first.0,
                problem,
                text!(
                    "write the date and the time in one cell",
                    "запишите дату и время в одной ячейке"
                ),
            )
        } else {
            let (line, day, other) = self.other_day(index, name, instant)?;
            let problem = text!(
                "the column \"{shown}\" is not read, but has rows for {other} as well as for {day}",
                "столбец «{shown}» не читается, но в нём есть строки не только на {day}, но и на {other}"
            );
            let remedy = text!(
                "if it is the delivery day, head it delivery_date",
                "если это дата поставки, назовите столбец «дата поставки»"
            );
            (line, problem, remedy)
        };
        let or = how_to_ignore(&[name], self.conventions);
        let remedy = Text { en: remedy.en + "; " + &or.en, ru: remedy.ru + "; " + &or.ru };
        Some(Fault::new("extra column", problem, remedy).at(self.place(Some(line))))
    }

    fn is_all_midnight(&self, instant: &Field) -> bool {
        let mut times = self.data_rows().filter_map(|row| row.written_time(instant)).peekable();
        times.peek().is_some() && times.all(|time| time.time() == Time::midnight())
    }

    /// Where the column has the case's day and a nearby one: that one's line, and the two days.
    fn other_day(&self, index: usize, name: &str, instant: &Field) -> Option<(u32, Date, Date)> {
        let day = self.conventions.day?;
        let is_of_other = |word: &str| OTHER_DATES.iter().any(|stem| word.starts_with(stem));
        if self.header.fields.iter().any(|own| matches!(own.column.kind, Kind::Date))
            || normalized(name).split(' ').any(is_of_other)
        {
            return None;
        }
        let field = Field::new(instant.column, index, "");
        let (mut has_day, mut is_repeat, mut other) = (false, true, None);
        for row in self.data_rows().filter(|row| !row.is_blank(&field)) {
            let date = row.written_time(&field).filter(|at| at.time() == Time::midnight())?.date();
            has_day |= date == day;
            is_repeat &= row.written_time(instant).is_none_or(|at| at.date() == date);
            if date != day && (date - day).get_days().abs() <= NEARBY_DAYS {
                other.get_or_insert((row.line(), day, date));
            }
        }
        other.filter(|_| has_day && !is_repeat)
    }
}
