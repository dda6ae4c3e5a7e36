//! A table as the library's callers read it: typed columns, and rows of values.

use std::fmt;

use rust_decimal::Decimal;

use super::write::Cell;
use super::write::document::Sheet;
use super::write::layout::Kind;

/// One cell of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value, which is not 0.
    Empty,
    /// An id, a date or one of the column's words.
    Text(&'a str),
    /// Exactly the number that the CSV file holds.
    Number(Decimal),
}

/// What the cells of a column hold, where they are not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// [`Value::Text`].
    Text,
    /// A whole [`Value::Number`], such as an hour.
    Integer,
    /// A [`Value::Number`] that is a sum of money.
    Money,
    /// Any other [`Value::Number`], such as a volume or a price.
    Quantity,
}

/// A table with the columns and rows of its CSV file. The rows are made as they are read.
pub struct Table<'a> {
    /// At least one, all with the same layout.
    parts: Vec<Sheet<'a>>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(first: Sheet<'a>, rest: impl IntoIterator<Item = Sheet<'a>>) -> Self {
        Self { parts: [first].into_iter().chain(rest).collect() }
    }

    /// That of its file, without `.csv`.
    pub fn name(&self) -> &'static str {
        self.parts[0].layout.label.name
    }

    /// The name and the kind of each column.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, ColumnKind)> {
        self.parts[0].layout.columns.iter().map(|column| {
            let kind = match column.kind {
                Kind::Text | Kind::Word(_) => ColumnKind::Text,
                Kind::Integer(_) => ColumnKind::Integer,
                Kind::Quantity { unit, .. } if unit.name == "money" => ColumnKind::Money,
                Kind::Quantity { .. } => ColumnKind::Quantity,
            };
            (column.label.name, kind)
        })
    }

    /// Hands `visit` each row, with a value for every column.
    pub fn for_each_row(&self, mut visit: impl FnMut(&mut dyn Iterator<Item = Value<'_>>)) {
        (0..self.parts.len()).for_each(|part| self.for_each_row_of(part, &mut visit));
    }

    /// How many runs of rows it has that threads can read side by side, such as a day's hours.
    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// As [`Self::for_each_row`], for one of those parts. Past the last there are no rows.
    pub fn for_each_row_of(
        &self,
        part: usize,
        mut visit: impl FnMut(&mut dyn Iterator<Item = Value<'_>>),
    ) {
        if let Some(sheet) = self.parts.get(part) {
            sheet.for_each_row(|cells| visit(&mut cells.iter().map(|&cell| value(cell))));
        }
    }
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// A number keeps the scale in which it was worked out. Only a study's sums can be too long for
/// that, and they keep their first 28 digits.
fn value(cell: Cell<'_>) -> Value<'_> {
    match cell {
        Cell::Empty => Value::Empty,
        Cell::Text(text) => Value::Text(text),
        Cell::Number(exact) | Cell::Fixed(exact) => {
            let (mut digits, mut scale) = (exact.mantissa(), exact.scale());
            while digits.abs() > Decimal::MAX.mantissa() && scale > 0 {
                (digits, scale) = (digits / 10, scale - 1);
            }
            Value::Number(Decimal::from_i128_with_scale(digits, scale))
        }
    }
}
