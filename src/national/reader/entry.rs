//! One cell of a row, as a value or as a fault that names it.

use std::array;

use jiff::Timestamp;
use jiff::civil::Date;

use super::{Checked, Given, Spot};
use crate::base::fault::cell::{CellDefect, Label};
use crate::base::fault::{Fault, Faults, excerpt};
use crate::base::text::{Text, text};
use crate::national::month::Month;
use crate::tables::read::{CellFlaw, Field, Kind, Row, Table, Words, YES_OR_NO};

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    row: &'a Row<'a>,
    column: &'a (&'a Field, Spot),
}

pub(super) fn columns<'a, const N: usize>(table: &'a Table) -> [(&'a Field, Spot); N] {
    debug_assert_eq!(table.schema.columns.len(), N);
    array::from_fn(|index| {
        let name = table.schema.columns[index].name;
        (table.field(name), Spot::of_column(table.label.clone(), name))
    })
}

#[cold]
pub(super) fn worded(row: &Row, flaw: &CellFlaw) -> Box<Fault> {
    let mut faults = Faults::default();
    row.report(flaw, &mut faults);
    Box::new(faults.iter().next().expect("the flaw was reported").clone())
}

impl<'a> Entry<'a> {
    pub(super) fn all<const N: usize>(
        row: &'a Row<'a>,
        columns: &'a [(&'a Field, Spot); N],
    ) -> [Self; N] {
        columns.each_ref().map(|column| Self { row, column })
    }

    #[inline]
    fn read<T>(
        self,
        read: impl FnOnce(&'a Row<'a>, &Field) -> Result<T, Box<CellFlaw>>,
    ) -> Checked<T> {
        read(self.row, self.column.0).map_err(|flaw| worded(self.row, &flaw))
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.row.text(self.column.0)
    }

    /// A dash or `NULL` is as empty as an empty cell, and so never a 0 of its own.
    #[inline]
    pub fn is_empty(self) -> bool {
        let (field, first) = (self.column.0, self.text().bytes().next());
        let is_meant = |text: &str| match field.column.kind {
            Kind::Word(words) => words.iter().any(|word| word.en.eq_ignore_ascii_case(text)),
            Kind::Text => matches!(text, "NA" | "NAT" | "NIL"),
            _ => false,
        };
        first.is_none_or(|first| {
            !first.is_ascii_digit() && self.row.name_or_empty(field, is_meant).is_empty()
        })
    }

    /// What `read` makes of the cell, unless it is empty.
    #[inline]
    pub fn maybe<T>(self, read: impl FnOnce(Self) -> Checked<T>) -> Checked<Option<T>> {
        if self.is_empty() { Ok(None) } else { read(self).map(Some) }
    }

    #[inline]
    pub fn spot(self) -> Spot {
        self.column.1.on_line(self.row.line())
    }

    pub fn fault(self, problem: Text, remedy: Text) -> Box<Fault> {
        self.spot().fault(problem, remedy)
    }

    /// Fails unless the row's key is new.
    #[inline]
    pub fn once(self, is_new: bool) -> Checked<()> {
        if is_new { Ok(()) } else { Err(self.spot().flaw(&CellDefect::GivenTwice)) }
    }

    /// Fails where the cell holds a number other than 0, since it is for `others` alone.
    pub fn only_for(self, others: &str) -> Checked<()> {
        if self.signed()?.or_zero().is_zero() {
            return Ok(());
        }
        let Label { en, ru } = self.spot().name();
        Err(self.fault(
            text!("{en} is only for {others}", "поле «{ru}» заполняется только для {others}"),
            text!("leave it empty in this row", "оставьте его пустым в этой строке"),
        ))
    }

    #[inline]
    pub fn name(self) -> Checked<&'a str> {
        self.read(|row, field| row.name(field))
    }

    pub fn word<T: Copy>(self, words: &Words<T>) -> Checked<T> {
        self.read(|row, field| row.word(field, words))
    }

    /// An empty cell is no.
    pub fn is_yes(self) -> Checked<bool> {
        Ok(self.maybe(|entry| entry.word(&YES_OR_NO))? == Some(true))
    }

    #[inline]
    pub fn signed(self) -> Checked<Given> {
        Given::new(self.maybe(|entry| entry.read(|row, field| row.number(field)))?, self.spot())
    }

    #[inline]
    pub fn unsigned(self) -> Checked<Given> {
        self.signed()?.unsigned()
    }

    pub fn instant(self) -> Checked<Timestamp> {
        self.read(|row, field| row.instant(field))
    }

    pub fn date(self) -> Checked<Date> {
        // The usual form is worth a short cut: a month of hourly rows has very many.
        if let [_, _, _, _, b'-', _, _, b'-', _, _] = self.text().as_bytes()
            && let Ok(date) = self.text().parse()
        {
            return Ok(date);
        }
        self.read(|row, field| row.date(field))?
            .ok_or_else(|| self.spot().flaw(&CellDefect::Missing))
    }

    /// From `2026-10`, or from the date that a spreadsheet makes of that.
    pub fn month(self) -> Checked<Month> {
        Month::parse(self.text()).map_or_else(|| self.date().map(Month::of), Ok)
    }

    /// The number of an hour or of its span, as the case counts them in a day.
    #[inline]
    pub fn hour(self) -> Checked<i64> {
        self.read(|row, field| row.hour(field))?
            .ok_or_else(|| self.spot().flaw(&CellDefect::Missing))
    }

    /// The hour's number through the month from 1, which may lie outside the month.
    #[inline]
    pub fn hour_of(self, month: Month, date: Self) -> Checked<i64> {
        let (hour, written) = (self.hour()?, self.text());
        let is_span =
            written.len() > 2 && written.chars().skip(1).any(|sign| "-–—−".contains(sign));
        if date.is_empty() && !is_span {
            return Ok(hour);
        }
        if date.is_empty() {
            let written = excerpt(written);
            return Err(self.fault(
                text!("the hour \"{written}\" has no date", "для часа «{written}» не указана дата"),
                text!(
                    "give its date in a column date, or number the hours through the month",
                    "укажите её в столбце «дата» или нумеруйте часы с начала месяца"
                ),
            ));
        }
        let day = date.text().parse().ok().filter(|day| (1..=31).contains(day));
        let before = 24
            * day.map_or_else(
                || date.date().map(|date| month.days_to(date)),
                |day: i64| Ok(day - 1),
            )?;
        match hour {
            1..=24 => Ok(before + hour),
            _ if !is_span && (before + 1..=before + 24).contains(&hour) => Ok(hour),
            _ => Err(self.fault(
                text!("the row's date has no hour {hour}", "в сутках этой строки нет часа {hour}"),
                text!("write a span from 0-1 to 23-0", "укажите интервал от 0-1 до 23-0"),
            )),
        }
    }

    /// The same, for an hour that must lie in the month.
    #[inline]
    pub fn hour_in(self, month: Month, date: Self) -> Checked<usize> {
        let (hour, last) = (self.hour_of(month, date)?, month.hours());
        usize::try_from(hour).ok().filter(|hour| (1..=last).contains(hour)).ok_or_else(|| {
            (if date.is_empty() { self } else { date }).fault(
                text!(
                    "hour {hour} is outside the month {month}",
                    "час {hour} не относится к месяцу {month}"
                ),
                text!(
                    "give an hour from 1 to {last}, or a date in that month",
                    "укажите час от 1 до {last} или дату этого месяца"
                ),
            )
        })
    }
}
