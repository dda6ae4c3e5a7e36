//! The ways in which a table's rows may be laid out, and shared among files.

use jiff::civil::date;
use proptest::prelude::*;
use rust_decimal::Decimal;

use super::style::Value;
use crate::input::schema::{BIDS, ITEMS, WIDE_BIDS};
use crate::tables::read::{Column, Schema};

#[derive(Clone, Copy)]
pub enum Heading {
    Column(&'static Column),
    Hour(u32),
}

/// What goes into one file.
pub struct Part {
    /// Its path, less the extension.
    pub stem: String,
    pub headings: Vec<Heading>,
    pub rows: Vec<Vec<Value>>,
}

impl Part {
    pub fn whole(schema: &Schema, rows: Vec<Vec<Value>>) -> Self {
        let required = schema.columns.iter().filter(|column| !column.is_optional);
        let headings = required.map(Heading::Column).collect();
        Self { stem: schema.name.en.into(), headings, rows }
    }

    /// Bids with a column for each hour. Each must give the same consent in all its hours.
    fn widened(self) -> Self {
        // Where the columns of `BIDS` stand.
        const SUBMITTED_AT: usize = 4;
        const PARTIAL: usize = 8;
        const SECTION: usize = 9;
        const OF_ITEMS: [usize; 3] = [6, 7, 10];
        const HOURS: usize = 3;
        let mut rows = Vec::new();
        for bid in self.rows.chunk_by(|a, b| a[0] == b[0]) {
            for (item, column) in OF_ITEMS.into_iter().enumerate() {
                let mut row = bid[0][..=SUBMITTED_AT].to_vec();
                let section = if column > SECTION { bid[0][SECTION].clone() } else { Value::EMPTY };
                row.extend([bid[0][PARTIAL].clone(), Value::Item(item), section]);
                let in_hour = |hour| {
                    bid.get(hour).map_or(Value::EMPTY, |own: &Vec<Value>| own[column].clone())
                };
                row.extend((0..HOURS).map(in_hour));
                rows.push(row);
            }
        }
        let columns = WIDE_BIDS.columns[..rows[0].len() - HOURS].iter().map(Heading::Column);
        let headings = columns.chain((1..).map(Heading::Hour).take(HOURS)).collect();
        Self { headings, rows, ..self }
    }

    /// With a column of delivery days, and every row again for the next day with other numbers.
    fn dated(mut self, column: &'static Column) -> Self {
        let on = |day, row: &[Value]| [row, &[Value::Date(date(2027, 1, day))]].concat();
        let raised = |value: &Value| match value {
            Value::Number(number) => Value::Number(number + Decimal::ONE),
            other => other.clone(),
        };
        let next = self.rows.iter().map(|row| on(16, &row.iter().map(raised).collect::<Vec<_>>()));
        self.rows = next.chain(self.rows.iter().map(|row| on(15, row))).collect();
        self.headings.push(Heading::Column(column));
        self
    }

    /// The column that says what each of the row's cells holds.
    pub fn columns_of(&self, row: &[Value]) -> Vec<&'static Column> {
        let item = row.iter().find_map(|value| match value {
            Value::Item(item) => Some(ITEMS[*item]),
            _ => None,
        });
        let column = |heading: &Heading| match heading {
            Heading::Column(column) => *column,
            Heading::Hour(_) => item.expect("a wide row has an item"),
        };
        self.headings.iter().map(column).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// Of bids only.
    pub is_wide: bool,
    is_dated: bool,
    is_folder: bool,
}

impl Form {
    pub fn any() -> impl Strategy<Value = Self> {
        let sometimes = || proptest::bool::weighted(0.3);
        (sometimes(), sometimes(), sometimes()).prop_map(|(is_wide, is_dated, is_folder)| Self {
            is_wide,
            is_dated,
            is_folder,
        })
    }

    /// One part, or two of a folder.
    pub fn lay_out(self, schema: &Schema, rows: Vec<Vec<Value>>) -> Vec<Part> {
        let mut parts = vec![Part::whole(schema, rows)];
        if self.is_folder {
            // A bid keeps to one file.
            let rows = &mut parts[0].rows;
            let rest = rows.split_off(rows.iter().take_while(|row| row[0] == rows[0][0]).count());
            parts.extend((!rest.is_empty()).then(|| Part::whole(schema, rest)));
            (1..).zip(&mut parts).for_each(|(number, part)| part.stem += &format!("/{number}"));
        }
        let day = schema.columns.iter().find(|column| column.name.en == "delivery_date").unwrap();
        let laid_out = |part: Part| {
            let part = if self.is_wide && schema.name == BIDS.name { part.widened() } else { part };
            if self.is_dated { part.dated(day) } else { part }
        };
        parts.into_iter().map(laid_out).collect()
    }
}
