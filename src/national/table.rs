//! A table of a result, held in memory.

use rust_decimal::Decimal;

use super::number::Number;
use crate::base::units::Exact;
use crate::tables::view::{self, Value};
use crate::tables::write::Cell;
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::{Column, Label, Layout};

/// A month of a thousand accounts has ten million cells, so each takes only 16 bytes.
#[derive(Clone, Debug)]
enum Stored {
    Empty,
    /// Its length, and its start in the rows' text.
    Text(u32, usize),
    /// Whether it keeps trailing zeros, its scale, and its digits.
    Short(bool, u8, i64),
    Long(bool, Box<Decimal>),
}

/// Cells in the order of their rows and columns.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    cells: Vec<Stored>,
    text: String,
    /// The first cell whose number has too many digits for a `Decimal`.
    overflow: Option<usize>,
}

impl Rows {
    #[inline]
    pub fn empty(&mut self) -> &mut Self {
        self.cells.push(Stored::Empty);
        self
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.cells.push(Stored::Text(text.len() as u32, self.text.len()));
        self.text.push_str(text);
        self
    }

    #[inline]
    pub fn count(&mut self, count: usize) -> &mut Self {
        self.cells.push(Stored::Short(false, 0, count as i64));
        self
    }

    /// A decimal as it is.
    #[inline]
    pub fn number(&mut self, number: &Number) -> &mut Self {
        self.push(number.to_exact(), false)
    }

    #[inline]
    pub fn rounded(&mut self, number: &Number, places: u32) -> &mut Self {
        match number.short_decimal().filter(|exact| exact.scale() <= places) {
            None => self.number(&number.round(places)),
            exact => self.push(exact, false),
        }
    }

    pub fn maybe(&mut self, number: Option<&Number>) -> &mut Self {
        match number {
            Some(number) => self.number(number),
            None => self.empty(),
        }
    }

    /// Rounded, and written with exactly so many decimals.
    #[inline]
    pub fn fixed(&mut self, number: &Number, places: u32) -> &mut Self {
        let widened = |exact: Exact| {
            let digits = exact.mantissa().checked_mul(10_i128.pow(places - exact.scale()))?;
            Some(Exact::new(digits, places))
        };
        let exact = number.round(places).to_exact();
        self.push(
            exact.and_then(
                |exact| if exact.scale() == places { Some(exact) } else { widened(exact) },
            ),
            true,
        )
    }

    #[inline]
    pub fn money(&mut self, number: &Number) -> &mut Self {
        self.fixed(number, 2)
    }

    pub fn maybe_money(&mut self, number: Option<&Number>) -> &mut Self {
        match number {
            Some(number) => self.money(number),
            None => self.empty(),
        }
    }

    #[inline]
    fn push(&mut self, exact: Option<Exact>, is_fixed: bool) -> &mut Self {
        let stored = exact.and_then(|exact| match i64::try_from(exact.mantissa()) {
            Ok(digits) => Some(Stored::Short(is_fixed, exact.scale() as u8, digits)),
            Err(_) => {
                let long = Decimal::try_from_i128_with_scale(exact.mantissa(), exact.scale());
                Some(Stored::Long(is_fixed, Box::new(long.ok()?)))
            }
        });
        if stored.is_none() {
            self.overflow.get_or_insert(self.cells.len());
        }
        self.cells.push(stored.unwrap_or(Stored::Empty));
        self
    }

    #[inline]
    fn cell(&self, stored: &Stored) -> Cell<'_> {
        let (is_fixed, exact) = match *stored {
            Stored::Empty => return Cell::Empty,
            Stored::Text(length, start) => {
                return Cell::Text(&self.text[start..][..length as usize]);
            }
            Stored::Short(is_fixed, scale, digits) => {
                (is_fixed, Exact::new(digits.into(), scale.into()))
            }
            Stored::Long(is_fixed, ref number) => (is_fixed, Exact::from(**number)),
        };
        if is_fixed { Cell::Fixed(exact) } else { Cell::Number(exact) }
    }
}

/// The name and the columns of a table.
#[derive(Clone, Copy, Debug)]
pub struct Heading(pub Label, pub &'static [Column]);

impl Heading {
    pub fn with(self, rows: Rows) -> Table {
        self.with_pieces(vec![rows])
    }

    pub fn with_pieces(self, pieces: Vec<Rows>) -> Table {
        Table { heading: self, pieces }
    }
}

/// One table of a [`Settlement`](super::Settlement), as its CSV file has it.
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) heading: Heading,
    pieces: Vec<Rows>,
}

impl Table {
    /// That of its file, without `.csv`.
    pub fn name(&self) -> &'static str {
        self.heading.0.name
    }

    /// The names of its columns.
    pub fn columns(&self) -> Vec<&'static str> {
        self.heading.1.iter().map(|column| column.label.name).collect()
    }

    /// How many rows it has.
    pub fn row_count(&self) -> usize {
        self.pieces.iter().map(|rows| rows.cells.len()).sum::<usize>() / self.heading.1.len()
    }

    /// Its rows, each with a value for every column.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Value<'_>>> {
        let value = |cell| match cell {
            Cell::Empty => Value::Empty,
            Cell::Text(text) => Value::Text(text),
            Cell::Fixed(exact) => {
                Value::Number(Decimal::from_i128_with_scale(exact.mantissa(), exact.scale()))
            }
            Cell::Number(exact) => exact.to_decimal().map_or(Value::Empty, Value::Number),
        };
        self.cells().map(move |cells| cells.map(value).collect())
    }

    /// With the kinds of its columns, as the auction's tables are read.
    pub fn typed(&self) -> view::Table<'_> {
        view::Table::new(self.sheet(), [])
    }

    fn cells(&self) -> impl Iterator<Item = impl Iterator<Item = Cell<'_>>> {
        self.pieces.iter().flat_map(|rows| {
            rows.cells
                .chunks(self.heading.1.len())
                .map(|row| row.iter().map(|stored| rows.cell(stored)))
        })
    }

    pub(super) fn sheet(&self) -> Sheet<'_> {
        Sheet::new(Layout::new(self.heading.0, &[self.heading.1]), |sink| {
            let mut row = Vec::new();
            for cells in self.cells() {
                row.clear();
                row.extend(cells);
                sink(&row);
            }
        })
    }

    /// The column and the row's first cell, for a number with too many digits.
    pub(super) fn overflow(&self) -> Option<(&'static str, String)> {
        let (rows, at) = self.pieces.iter().find_map(|rows| Some((rows, rows.overflow?)))?;
        let column = at % self.heading.1.len();
        let first = match rows.cell(&rows.cells[at - column]) {
            Cell::Empty => String::new(),
            Cell::Text(text) => text.into(),
            Cell::Number(exact) | Cell::Fixed(exact) => exact.to_string(),
        };
        Some((self.heading.1[column].label.name, first))
    }
}
