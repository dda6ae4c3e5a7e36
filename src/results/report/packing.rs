//! Tables compressed for the page's data, so that a report is small enough to mail.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::tables::write::Cell;
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::Kind;
use crate::web::in_both;

/// A column as its different values, and for each row the number of its value in base 36.
/// A row that repeats the one above leaves its number out, and 0 stands for no value.
#[derive(Default)]
struct Column {
    numbers: FxHashMap<String, usize>,
    values: Vec<String>,
    cells: String,
    last: Option<usize>,
}

impl Column {
    fn push(&mut self, cell: Cell) {
        let number = match cell {
            Cell::Empty => 0,
            Cell::Text(text) => self.number_of(text),
            Cell::Number(number) | Cell::Fixed(number) => self.number_of(&number.to_string()),
        };
        if self.last.replace(number) != Some(number) {
            push_base_36(number, &mut self.cells);
        }
        self.cells.push(',');
    }

    fn number_of(&mut self, value: &str) -> usize {
        self.numbers.get(value).copied().unwrap_or_else(|| {
            self.values.push(value.to_owned());
            self.numbers.insert(value.to_owned(), self.values.len());
            self.values.len()
        })
    }
}

fn push_base_36(number: usize, out: &mut String) {
    if number >= 36 {
        push_base_36(number / 36, out);
    }
    out.extend(char::from_digit((number % 36) as u32, 36));
}

pub fn pack(sheet: &Sheet, currency: &str) -> Value {
    let mut columns: Vec<_> = sheet.layout.columns.iter().map(|_| Column::default()).collect();
    sheet.for_each_row(|cells| columns.iter_mut().zip(cells).for_each(|(to, &cell)| to.push(cell)));
    let columns = sheet.layout.columns.iter().zip(columns).map(|(described, column)| {
        let (label, kind) = (described.label, described.kind);
        json!({
            "name": label.name,
            "title": in_both(&label.titles()),
            "unit": kind.unit(currency).as_ref().map(in_both),
            "isWord": matches!(kind, Kind::Word(_)),
            "isNumber": kind.is_number(),
            "decimals": kind.least_decimals(),
            "values": column.values,
            "cells": column.cells,
        })
    });
    columns.collect()
}
