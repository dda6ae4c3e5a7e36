//! The days of a case's tables, and the rows that each of them takes.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::market_file::Market;
use super::rows::{self, Rows};
use super::schema::{BIDS, CAPACITY};
use crate::auction::case::{Case, Column};
use crate::base::fault::{Fault, excerpt};
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::tables::read::{
    Calendar, Conventions, Field, Findings, Folder, Joined, Row, Table, Tables,
};

/// A case's tables, opened once for any number of its days.
pub struct Days<'m> {
    market: &'m Market,
    /// Each with a calendar for every file of it that has a column of days.
    tables: Vec<(Joined<'m>, Vec<Option<Calendar>>)>,
}

impl<'m> Days<'m> {
    pub fn open(folder: &Folder, market: &'m Market, findings: &mut Findings) -> Self {
        Self::open_with(folder, market, &market.conventions, findings)
    }

    /// Opens the tables of the layout that these conventions name, in place of a case's four.
    pub fn open_with(
        folder: &Folder,
        market: &'m Market,
        conventions: &'m Conventions,
        findings: &mut Findings,
    ) -> Self {
        let tables = Tables::open(folder, conventions, findings).into_joined();
        let with_calendars = |mut joined: Joined<'m>| {
            let calendars = calendars(&mut joined, market, conventions, findings);
            (joined, calendars)
        };
        Self { market, tables: tables.into_iter().map(with_calendars).collect() }
    }

    /// The days of a series: the dates in its bids. `None` where it has none, which is a fault.
    pub fn dates(&self, findings: &mut Findings) -> Option<BTreeSet<Date>> {
        let (joined, bids) =
            self.tables.iter().find(|(joined, _)| joined.schema.name == BIDS.name)?;
        let dates: BTreeSet<Date> =
            bids.iter().flatten().flat_map(Calendar::days).map(|(date, _)| date).collect();
        if dates.len() > limits::DAYS {
            let most = limits::DAYS;
            let problem = text!(
                "the series is past the limit of {most} days",
                "серия длиннее предела в {most} суток"
            );
            let remedy = text!("split it into several", "разделите её на несколько");
            findings.faults.push(Fault::new("too large", problem, remedy).in_file(&joined.label));
            return None;
        }
        if dates.is_empty() {
            let problem = text!(
                "the key date is missing, and no bid has a date that can be read",
                "не задан ключ date, и ни у одной заявки нет читаемой даты"
            );
            let remedy = text!(
                "give a day, such as 2027-01-15; or, for a series of days, give bids a column date",
                "укажите дату, например 2027-01-15, а для серии суток добавьте в заявки столбец «дата»"
            );
            let place = self.market.date_place.clone();
            findings.faults.push(Fault::new("missing key", problem, remedy).at(place));
        }
        (!dates.is_empty()).then_some(dates)
    }

    /// The day to work on. `asked` must be one of the case's; `usual` counts only for a series.
    pub fn choose(
        &self,
        asked: Option<Date>,
        usual: Option<Date>,
        findings: &mut Findings,
    ) -> Option<Date> {
        let (dates, date) = match self.market.date() {
            Some(own) => (BTreeSet::from([own]), asked.or(Some(own))),
            None => (self.dates(findings)?, asked.or(usual)),
        };
        let Text { en, ru } = listed(&dates);
        let problem = match date {
            Some(date) if dates.contains(&date) => return Some(date),
            Some(date) => text!(
                "the case has no day {date}, only {en}",
                "в данных нет суток {date}, есть только {ru}"
            ),
            None => text!(
                "with no key date, the case is a series of days: {en}",
                "без ключа date это серия суток: {ru}"
            ),
        };
        let remedy = text!("name its day with --date", "укажите нужные сутки в --date");
        let place = self.market.date_place.clone();
        findings.faults.push(Fault::new("no day", problem, remedy).at(place));
        None
    }

    /// Says how many rows of each table are for other days than this one.
    pub fn warn_of_other_days(&self, date: Date, findings: &mut Findings) {
        for (joined, calendars) in &self.tables {
            let (mut others, mut files) = (BTreeMap::<Date, usize>::new(), Vec::new());
            for (table, calendar) in joined.parts.iter().zip(calendars) {
                for (day, rows) in
                    calendar.iter().flat_map(Calendar::days).filter(|own| own.0 != date)
                {
                    *others.entry(day).or_default() += rows;
                    files.push(&*table.label);
                }
            }
            files.dedup();
            let label = if files.len() <= 5 { files.join(", ") } else { joined.label.to_string() };
            let rows: usize = others.values().sum();
            let Text { en, ru } = listed(&others.into_keys().collect());
            if rows > 0 && has_rows_for(joined, calendars, date) {
                findings.warn(text!(
                    "{label}: rows of other days are passed over: {rows} ({en})",
                    "{label}: пропущено строк других суток: {rows} ({ru})"
                ));
            }
        }
    }

    pub fn case(&mut self, date: Date, findings: &mut Findings) -> Case {
        let (terms, topology) = (self.market.terms_on(date), self.market.topology.clone());
        rows::read(&self.rows(date, findings), terms, topology, findings)
    }

    /// Each table that has rows for the day, with only those.
    pub fn rows(&mut self, date: Date, findings: &mut Findings) -> Vec<Rows<'_>> {
        for (joined, calendars) in &mut self.tables {
            for (table, calendar) in joined.parts.iter_mut().zip(&*calendars) {
                calendar.iter().for_each(|calendar| table.turn_to(calendar, date));
            }
        }
        let mut tables = Vec::new();
        for (joined, calendars) in &self.tables {
            match no_rows(joined, calendars, date) {
                Some(fault) => findings.faults.push(fault),
                None => tables.push(Rows { joined, calendars }),
            }
        }
        tables
    }
}

fn has_rows_for(joined: &Joined, calendars: &[Option<Calendar>], date: Date) -> bool {
    joined.parts.iter().zip(calendars).any(|(table, calendar)| match calendar {
        Some(calendar) => calendar.has_rows_for(date),
        None => table.data_rows().next().is_some(),
    })
}

/// The fault of a table whose rows are all for other days.
fn no_rows(joined: &Joined, calendars: &[Option<Calendar>], date: Date) -> Option<Fault> {
    if calendars.iter().all(Option::is_none) || has_rows_for(joined, calendars, date) {
        return None;
    }
    let days = calendars.iter().flatten().flat_map(Calendar::days);
    let dates: BTreeSet<Date> = days.map(|(date, _)| date).collect();
    let Text { en, ru } = listed(&dates);
    let problem = text!(
        "the table has no row for {date}, only for {en}",
        "в таблице нет строк на {date}, есть только на {ru}"
    );
    let remedy = text!(
        "add that day's rows, or correct the date; rename the column if it is not the delivery day",
        "добавьте строки этих суток или исправьте дату; если в столбце не дата поставки, переименуйте его"
    );
    (!dates.is_empty()).then(|| Fault::new("no day", problem, remedy).in_file(&joined.label))
}

fn listed(dates: &BTreeSet<Date>) -> Text {
    match (dates.first().zip(dates.last()), dates.len()) {
        (Some((first, last)), count @ 5..) => {
            text!("{count} days from {first} to {last}", "{count} сут. с {first} по {last}")
        }
        _ => {
            let list = dates.iter().map(Date::to_string).collect::<Vec<_>>().join(", ");
            text!("{list}", "{list}")
        }
    }
}

/// Finds each file's column of delivery days. A plain `date` that is not one is left unread.
fn calendars(
    joined: &mut Joined,
    market: &Market,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Vec<Option<Calendar>> {
    let column = |table: &Table, column: Column| table.present(column.label()).cloned();
    for table in &mut joined.parts {
        let field = column(table, Column::DeliveryDate).or_else(|| column(table, Column::Date));
        field.iter().for_each(|field| table.settle_date_order(field));
    }
    let name = joined.schema.name;
    let is_as_of = name != BIDS.name && name != CAPACITY.name && has_one_date(&joined.parts);
    let calendar = |table: &mut Table| {
        let (delivery, mut plain) =
            (column(table, Column::DeliveryDate), column(table, Column::Date));
        let is_extra = |field: &mut Field| {
            let is_other =
                || is_as_of || (name == BIDS.name && repeats_submission(table, field, market));
            delivery.is_some() || (!market.is_series && is_other())
        };
        if let Some(extra) = plain.take_if(is_extra) {
            let header = table.disregard(&extra);
            let (label, shown) = (&table.label, excerpt(&header));
            let problem = text!(
                "{label}: the column \"{shown}\" is not taken for the delivery day, and is not read",
                "{label}: столбец «{shown}» не считается датой поставки и не читается"
            );
            findings.unread(conventions, &header, problem);
        }
        Some(table.calendar(&delivery.or(plain)?))
    };
    joined.parts.iter_mut().map(calendar).collect()
}

/// Whether the plain `date` has a single value throughout, like a date of approval.
fn has_one_date(parts: &[Table]) -> bool {
    let dated =
        parts.iter().filter_map(|table| Some((table, table.present(Column::Date.label())?)));
    let mut values = dated.flat_map(|(table, field)| {
        table.data_rows().map(move |row| row.date_part(field).ok_or(row.text(field)))
    });
    values.next().is_some_and(|first| first != Err("") && values.all(|value| value == first))
}

/// Whether the column only repeats the date of `submitted_at`, as written or in market time.
fn repeats_submission(table: &Table, field: &Field, market: &Market) -> bool {
    let submitted_at = table.field(Column::SubmittedAt.label());
    let repeats = |row: Row| {
        let (date, instant) = (row.date_part(field)?, row.instant(submitted_at).ok()?);
        let in_market_time = market.conventions.utc_offset.to_datetime(instant).date();
        Some(
            date == in_market_time
                || Some(date) == row.written_time(submitted_at).map(|at| at.date()),
        )
    };
    let mut rows = table.rows_in(0..table.len()).filter_map(repeats).peekable();
    rows.peek().is_some() && rows.all(|repeats| repeats)
}
