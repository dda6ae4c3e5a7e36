//! The cells of one row as values.

use std::ops::Range;

use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;

use super::Table;
use crate::auction::case::{Checked, Defect, Flaw, name};
use crate::base::fault::{Column, excerpt};
use crate::input::delimited::STRAY_QUOTE;
use crate::input::header::{Field, heads};
use crate::input::number::{Numeral, Style, split_unit};
use crate::input::sheet::Cells;
use crate::input::time::{Stamp, from_serial, parse_hour};
use crate::input::unit::{self, BadUnit, Quantity};
use crate::input::words::{is_formula_error, is_totals_label, side};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table<'a>,
    cells: Cells<'a>,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table<'a>, cells: Cells<'a>) -> Self {
        Self { table, cells }
    }

    pub fn line(&self) -> u32 {
        self.cells.line
    }

    #[inline(always)]
    pub fn text(&self, column: Column) -> &'a str {
        self.cells.get(self.table.indexes[column as usize])
    }

    /// Whether the two rows are written alike in a range of cells.
    #[inline(always)]
    pub fn is_like(&self, other: &Self, cells: Range<usize>) -> bool {
        self.cells.are_alike(other.cells, cells)
    }

    /// Whether the row is the table's own header again, as where files were joined.
    pub fn repeats_header(&self) -> bool {
        let Table { sheet, header, .. } = self.table;
        let names = sheet.row(header.row);
        header.fields.iter().all(|field| self.cells.get(field.index) == names.get(field.index))
    }

    /// Fails where the row cannot be taken cell by cell.
    #[inline(always)]
    pub fn check_shape(&self) -> Checked<()> {
        let table = self.table;
        let is_regular = self.cells.width() == table.width
            && !table.may_be_damaged
            && table.unit_columns.is_empty();
        if is_regular { Ok(()) } else { self.check_irregular_shape() }
    }

    fn check_irregular_shape(&self) -> Checked<()> {
        let table = self.table;
        for field in table.header.fields.iter().filter(|_| table.may_be_damaged) {
            let cell = self.cells.get(field.index);
            if cell.contains(STRAY_QUOTE) {
                return Err(Defect::StrayQuote.at(field.column));
            }
            if cell.contains(char::REPLACEMENT_CHARACTER) {
                return Err(Defect::BrokenLetter.at(field.column));
            }
        }
        self.check_width()?;
        let mut units = table.unit_columns.iter().map(|&index| self.cells.get(index));
        match units.find(|unit| self.is_other_unit(unit)) {
            Some(unit) => {
                Err(Box::new(Flaw { column: None, defect: Defect::OtherUnit(excerpt(unit)) }))
            }
            None => Ok(()),
        }
    }

    /// Whether the text is a unit or a currency, and not that of the row's numbers.
    fn is_other_unit(&self, text: &str) -> bool {
        let currency = &self.table.terms.currency;
        let differs = |field: &Field| match Quantity::of(field.column)
            .map(|quantity| unit::shift(text, quantity, currency))
        {
            Some(Ok(shift)) => shift != field.shift,
            other => matches!(other, Some(Err(BadUnit::Foreign(_)))),
        };
        !text.is_empty()
            && unit::shift(text, Quantity::Money, currency) != Ok(0)
            && self.table.header.quantities().any(differs)
    }

    /// Whether the row is another header, such as that of a file which was joined on.
    pub fn is_header(&self) -> bool {
        self.table
            .header
            .fields
            .iter()
            .take(5)
            .all(|field| heads(self.cells.get(field.index), field.column))
    }

    /// Whether the bid's id is in its column, however many cells the row has.
    pub fn has_id_in_place(&self) -> bool {
        let index = |column: Column| self.table.indexes[column as usize];
        self.table.header.fields[0].column == Column::Bid
            || self.check_width().is_ok()
            || (index(Column::Side) > index(Column::Bid) && side(self.text(Column::Side)).is_some())
    }

    /// Fails where cells may have slipped into other columns.
    fn check_width(&self) -> Checked<()> {
        let table = self.table;
        let (width, expected) = (self.cells.width(), table.width);
        if width == expected || table.sheet.separator.is_none() {
            return Ok(());
        }
        let is_sound = if width > expected {
            table.tolerates_padding && self.cells.iter().skip(expected).all(str::is_empty)
        } else {
            // Spreadsheets sometimes leave out the empty cells at a row's end.
            table
                .header
                .fields
                .iter()
                .all(|field| field.index < width || table.schema.may_be_empty(field.column))
        };
        if is_sound {
            return Ok(());
        }
        Err(Box::new(Flaw { column: None, defect: Defect::Width(width, expected) }))
    }

    /// The label of a totals row: a row that holds it, and otherwise only numbers and notes.
    pub fn totals_label(&self) -> Option<&'a str> {
        let is_word = |cell: &str| cell.contains(char::is_alphabetic) && split_unit(cell).is_none();
        let mut read = self.table.header.fields.iter().map(|field| self.cells.get(field.index));
        match (read.find(|cell| is_word(cell)), read.any(is_word)) {
            (_, true) => None,
            (Some(word), false) => is_totals_label(word).then_some(word),
            // The label may stand in a column that is not read, if no name does in those that are.
            (None, false) => {
                let first = self.cells.iter().find(|cell| !cell.is_empty());
                let is_named = [Column::From, Column::Participant, Column::State]
                    .into_iter()
                    .any(|column| !self.text(column).is_empty());
                first.filter(|&cell| {
                    is_totals_label(cell)
                        && (!is_named || cell == self.cells.get(self.table.header.fields[0].index))
                })
            }
        }
    }

    #[inline(always)]
    pub fn name(&self, column: Column) -> Checked<&'a str> {
        let cell = self.text(column);
        if is_formula_error(cell) {
            return Err(unreadable(cell, column));
        }
        name(cell, column)
    }

    #[inline(always)]
    pub fn word<T>(&self, column: Column, parse: impl FnOnce(&str) -> Option<T>) -> Checked<T> {
        let cell = name(self.text(column), column)?;
        parse(cell).ok_or_else(|| unreadable(cell, column))
    }

    /// The hour's number; `None` for an empty cell.
    #[inline(always)]
    pub fn hour(&self) -> Checked<Option<i64>> {
        let digit = |byte: u8| i64::from(byte - b'0');
        match *self.cells.bytes(self.table.indexes[Column::Hour as usize]) {
            [ones @ b'0'..=b'9'] => Ok(Some(digit(ones))),
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => Ok(Some(10 * digit(tens) + digit(ones))),
            _ => self.written_hour(),
        }
    }

    fn written_hour(&self) -> Checked<Option<i64>> {
        if self.text(Column::Hour).is_empty() {
            return Ok(None);
        }
        self.word(Column::Hour, |cell| parse_hour(cell, self.table.terms.first_hour)).map(Some)
    }

    pub fn instant(&self) -> Checked<Timestamp> {
        let table = self.table;
        self.word(Column::SubmittedAt, |cell| {
            if let Some(stamp) = Stamp::parse(cell) {
                let offset = stamp.offset.unwrap_or(table.header.offset);
                return offset.to_timestamp(stamp.datetime(table.date_order)?).ok();
            }
            let days = Numeral::parse(cell)?.value(0)?;
            // A whole number in a text file is a date that has lost its time.
            let is_stored = self.cells.is_number(table.indexes[Column::SubmittedAt as usize]);
            let datetime = from_serial(days).filter(|_| is_stored || days.scale() > 0)?;
            let epoch = SignedDuration::from_hours(if table.sheet.counts_from_1904 {
                1462 * 24
            } else {
                0
            });
            table.header.offset.to_timestamp(datetime.checked_add(epoch).ok()?).ok()
        })
    }

    #[inline(always)]
    pub fn is_empty(&self, field: &Field) -> bool {
        self.cells.get(field.index).is_empty()
    }

    /// In the product's own unit.
    #[inline(always)]
    pub fn number(&self, field: &Field) -> Checked<Decimal> {
        // A short number has nothing round it to trim.
        match Numeral::parse_short(self.cells.bytes(field.index)) {
            Some(numeral) => self.value(numeral, field),
            None => self.written_number(field),
        }
    }

    #[inline(never)]
    fn written_number(&self, field: &Field) -> Checked<Decimal> {
        let cell = name(self.cells.get(field.index), field.column)?;
        let numeral = Numeral::parse(cell).or_else(|| self.beside_unit(cell, field));
        self.value(numeral.ok_or_else(|| unreadable(cell, field.column))?, field)
    }

    #[inline(always)]
    fn value(&self, numeral: Numeral, field: &Field) -> Checked<Decimal> {
        let thousands = match (self.table.mark_rule, numeral.style) {
            (Some(rule), Style::Open(mark))
                if mark != rule.decimal && !self.cells.is_number(field.index) =>
            {
                if !rule.other_groups {
                    return Err(self.flaw_in(field, Defect::UnclearMark));
                }
                3
            }
            _ => 0,
        };
        let value = numeral.value(field.shift + thousands);
        value.ok_or_else(|| self.flaw_in(field, Defect::TooManyDigits))
    }

    #[cold]
    fn flaw_in(&self, field: &Field, defect: fn(String) -> Defect) -> Box<Flaw> {
        defect(excerpt(self.cells.get(field.index))).at(field.column)
    }

    /// A cell formatted as money is saved with its sign, which must be the column's own unit.
    #[cold]
    fn beside_unit(&self, cell: &str, field: &Field) -> Option<Numeral> {
        let (numeral, written) = split_unit(cell)?;
        let shift = unit::shift(written, Quantity::of(field.column)?, &self.table.terms.currency);
        (shift == Ok(field.shift)).then_some(numeral)
    }
}

#[cold]
fn unreadable(cell: &str, column: Column) -> Box<Flaw> {
    let defect = if is_formula_error(cell) { Defect::NoValue } else { Defect::Unreadable };
    defect(excerpt(cell)).at(column)
}
