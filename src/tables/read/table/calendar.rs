//! A table's rows by the day that each is for.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::{Row, Table};
use crate::base::fault::cell::Label;
use crate::tables::read::header::Field;
use crate::tables::read::sheet::selection::AllRows;

pub struct Calendar {
    all: AllRows,
    /// Rows by their index below the header, as in the next.
    by_day: BTreeMap<Date, Vec<u32>>,
    /// The rows that every day takes: their date is empty, or cannot be read.
    undated: Vec<u32>,
    /// Whether any of those is a row of data.
    has_undated_data: bool,
    /// The column, where some date in it cannot be read. Its reader must report those rows.
    pub flawed: Option<Field>,
}

impl Calendar {
    /// Each date with the number of its rows.
    pub fn days(&self) -> impl Iterator<Item = (Date, usize)> {
        self.by_day.iter().map(|(&date, rows)| (date, rows.len()))
    }

    pub fn has_rows_for(&self, date: Date) -> bool {
        self.has_undated_data || self.by_day.contains_key(&date)
    }
}

impl Table<'_> {
    /// The column of this name, if the header has it.
    pub fn present(&self, name: Label) -> Option<&Field> {
        self.header.fields.iter().find(|field| field.column.name == name)
    }

    /// The rows below the header that are neither its repeats nor totals.
    pub fn data_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows_in(0..self.len()).filter(is_data)
    }

    pub fn calendar(&self, field: &Field) -> Calendar {
        let (all, by_day, undated) = (self.sheet.all_rows(), BTreeMap::new(), Vec::new());
        let mut calendar = Calendar { all, by_day, undated, has_undated_data: false, flawed: None };
        let mut latest = ("", Ok(None));
        for (row, index) in self.rows_in(0..self.len()).zip(0..) {
            if row.text(field) != latest.0 {
                latest = (row.text(field), row.date(field).map_err(drop));
            }
            if let Ok(Some(date)) = latest.1 {
                calendar.by_day.entry(date).or_default().push(index);
                continue;
            }
            calendar.undated.push(index);
            let is_news =
                !calendar.has_undated_data || (latest.1.is_err() && calendar.flawed.is_none());
            if is_news && is_data(&row) {
                calendar.has_undated_data = true;
                calendar.flawed = latest.1.is_err().then(|| field.clone());
            }
        }
        calendar
    }

    /// From now on the table has only the rows that this day takes.
    pub fn turn_to(&mut self, calendar: &Calendar, date: Date) {
        let mut rows = calendar.by_day.get(&date).cloned().unwrap_or_default();
        rows.extend(&calendar.undated);
        rows.sort();
        let body = self.header.body;
        let rows = (0..body).chain(rows.into_iter().map(|index| body + index as usize));
        self.sheet.show(&calendar.all, rows);
    }

    /// Makes a column one of those that are not read, and gives its header.
    pub fn disregard(&mut self, field: &Field) -> String {
        self.header.fields.retain(|own| own.index != field.index);
        self.absent.push(Field::new(field.column, u32::MAX as usize / 2, ""));
        self.header.name(&self.sheet, field.index).to_owned()
    }
}

fn is_data(row: &Row) -> bool {
    !row.repeats_header() && row.totals_label().is_none()
}
