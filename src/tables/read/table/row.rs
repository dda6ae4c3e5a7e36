//! The cells of one row as values.

use std::ops::Range;

use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;

use super::Table;
use crate::base::fault::cell::{CellDefect, Label, filled};
use crate::base::fault::{Fault, Faults, Place, excerpt};
use crate::base::text::{Text, text};
use crate::tables::read::delimited::STRAY_QUOTE;
use crate::tables::read::header::{Field, heads};
use crate::tables::read::number::{Numeral, Style, split_unit};
use crate::tables::read::sheet::Cells;
use crate::tables::read::time::{WrittenTime, from_serial, is_date_alone, parse_hour};
use crate::tables::read::unit::{self, BadUnit, Quantity};
use crate::tables::read::words::{Words, is_dash, is_formula_error, is_null, is_totals_label};

type Checked<T> = Result<T, Box<CellFlaw>>;

/// A defect, with the column that has it.
#[derive(Debug)]
pub struct CellFlaw {
    /// `None` for the row as a whole.
    pub column: Option<Label>,
    pub defect: CellDefect,
}

impl Field {
    #[cold]
    pub fn flaw(&self, defect: CellDefect) -> Box<CellFlaw> {
        Box::new(CellFlaw { column: Some(self.column.name), defect })
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) cells: Cells<'a>,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table<'a>, cells: Cells<'a>) -> Self {
        Self { table, cells }
    }

    pub fn line(&self) -> u32 {
        self.cells.line
    }

    #[inline(always)]
    pub fn text(&self, field: &Field) -> &'a str {
        self.cells.get(field.index)
    }

    /// Whether the cell is empty, or holds a word such as `NULL` that stands for that.
    pub fn is_blank(&self, field: &Field) -> bool {
        let cell = self.text(field);
        cell.is_empty() || is_null(cell)
    }

    /// A name that may be left out. `NULL` or a dash is no name, unless `is_name` knows it as one.
    pub fn name_or_empty(&self, field: &Field, is_name: impl Fn(&str) -> bool) -> &'a str {
        let cell = self.text(field);
        if (is_null(cell) || is_dash(cell)) && !is_name(cell) { "" } else { cell }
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
        let is_regular = self.cells.width() == table.width && table.is_plain;
        if is_regular { Ok(()) } else { self.check_irregular_shape() }
    }

    fn check_irregular_shape(&self) -> Checked<()> {
        let table = self.table;
        for field in table.header.fields.iter().filter(|_| table.may_be_damaged) {
            let cell = self.cells.get(field.index);
            if cell.contains(STRAY_QUOTE) {
                return Err(field.flaw(CellDefect::StrayQuote));
            }
            if cell.contains(char::REPLACEMENT_CHARACTER) {
                return Err(field.flaw(CellDefect::BrokenLetter));
            }
        }
        self.check_width()?;
        table.flaw_on(self.line()).map_or(Ok(()), Err)?;
        let mut units = table.unit_columns.iter().map(|&index| self.cells.get(index));
        match units.find(|unit| self.is_other_unit(unit)) {
            Some(unit) => Err(Box::new(CellFlaw {
                column: None,
                defect: CellDefect::OtherUnit(excerpt(unit)),
            })),
            None => Ok(()),
        }
    }

    /// Whether the text is a unit or a currency, and not that of the row's numbers.
    fn is_other_unit(&self, text: &str) -> bool {
        let currency = &self.table.conventions.currency;
        let differs = |field: &Field| match field
            .column
            .quantity()
            .map(|quantity| unit::shift(text, quantity, currency))
        {
            Some(Ok(shift)) => shift != field.shift,
            other => matches!(other, Some(Err(BadUnit::Foreign(_)))),
        };
        // An item takes the row's unit for its hours, but not for the columns beside them.
        let has_items = self.table.item_field().is_some();
        let is_fixed = |field: &&Field| !has_items || field.hour.is_none() && !self.is_blank(field);
        !text.is_empty()
            && unit::shift(text, Quantity::Money, currency) != Ok(0)
            && self.table.header.quantities().filter(is_fixed).any(differs)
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

    /// Fails where cells may have slipped into other columns.
    pub fn check_width(&self) -> Checked<()> {
        let table = self.table;
        let (width, expected) = (self.cells.width(), table.width);
        if width == expected || table.sheet.separator.is_none() {
            return Ok(());
        }
        let is_aligned = if width > expected {
            table.tolerates_padding && self.cells.iter().skip(expected).all(str::is_empty)
        } else {
            // Spreadsheets sometimes leave out the empty cells at a row's end.
            table.header.fields.iter().all(|field| field.index < width || field.column.may_be_empty)
        };
        if is_aligned {
            return Ok(());
        }
        Err(Box::new(CellFlaw { column: None, defect: CellDefect::Width(width, expected) }))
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
                let schema = self.table.schema;
                let subject = self.table.field(schema.author.unwrap_or(schema.columns[0].name));
                let is_named = !self.text(subject).is_empty();
                first.filter(|&cell| {
                    is_totals_label(cell)
                        && (!is_named || cell == self.cells.get(self.table.header.fields[0].index))
                })
            }
        }
    }

    pub fn totals_warning(&self, label: &str) -> Text {
        let (file, line, word) = (&self.table.label, self.line(), excerpt(label));
        text!(
            "{file}, line {line}: \"{word}\" is a totals row, and is not read",
            "{file}, строка {line}: «{word}» — строка итогов, она не читается"
        )
    }

    pub fn report(&self, CellFlaw { column, defect }: &CellFlaw, faults: &mut Faults) {
        let kind = defect.kind(*column);
        faults.push_with(kind, || {
            let settings_file = self.table.conventions.layout.settings_file;
            let (problem, remedy) =
                defect.words(column.unwrap_or(self.table.schema.name), settings_file);
            let (column, place) =
                (column.map(Label::as_column), self.table.place(Some(self.line())));
            Fault::new(kind, problem, remedy).at(Place { column, ..place })
        });
    }

    #[inline(always)]
    fn filled(&self, field: &Field) -> Checked<&'a str> {
        filled(self.text(field), |defect| field.flaw(defect))
    }

    #[inline(always)]
    pub fn name(&self, field: &Field) -> Checked<&'a str> {
        let cell = self.filled(field)?;
        // Of the words for an empty cell, only this one can be nobody's name.
        if is_formula_error(cell) || cell == "\\N" {
            Err(unreadable(cell, field))
        } else {
            Ok(cell)
        }
    }

    #[inline(always)]
    pub fn word<T: Copy>(&self, field: &Field, words: &Words<T>) -> Checked<T> {
        let cell = self.filled(field)?;
        words.find(cell).ok_or_else(|| unreadable(cell, field))
    }

    /// A value of any other form. Where `parse` fails, the column's `expected` is the remedy.
    pub fn parse<T>(&self, field: &Field, parse: impl FnOnce(&str) -> Option<T>) -> Checked<T> {
        let cell = self.filled(field)?;
        parse(cell).ok_or_else(|| unreadable(cell, field))
    }

    /// The hour's number; `None` for an empty cell.
    #[inline(always)]
    pub fn hour(&self, field: &Field) -> Checked<Option<i64>> {
        let digit = |byte: u8| i64::from(byte - b'0');
        match *self.cells.bytes(field.index) {
            [ones @ b'0'..=b'9'] => Ok(Some(digit(ones))),
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => Ok(Some(10 * digit(tens) + digit(ones))),
            _ => self.written_hour(field),
        }
    }

    fn written_hour(&self, field: &Field) -> Checked<Option<i64>> {
        let cell = self.text(field);
        if cell.is_empty() || field.column.may_be_empty && (is_null(cell) || is_dash(cell)) {
            return Ok(None);
        }
        self.parse(field, |cell| parse_hour(cell, self.table.conventions.first_hour)).map(Some)
    }

    pub fn instant(&self, field: &Field) -> Checked<Timestamp> {
        let table = self.table;
        let offset = field.offset.unwrap_or(table.conventions.utc_offset);
        let cell = self.filled(field)?;
        let instant = || {
            if let Some(stamp) = WrittenTime::parse(cell) {
                let offset = stamp.offset.unwrap_or(offset);
                return offset.to_timestamp(stamp.datetime(table.date_order)?).ok();
            }
            // A whole number is a date that has lost its time.
            let days = Numeral::parse(cell)?.value(0).filter(|days| !days.is_integer())?;
            let epoch = SignedDuration::from_hours(i64::from(table.sheet.epoch_days) * 24);
            offset.to_timestamp(from_serial(days)?.checked_add(epoch).ok()?).ok()
        };
        instant().ok_or_else(|| {
            if is_date_alone(cell) {
                self.flaw_in(field, CellDefect::NoTime)
            } else {
                unreadable(cell, field)
            }
        })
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
        // A dash for a price may as well mean that there is none, so only an amount is 0.
        if let Some(Quantity::Amount(_)) = field.column.quantity()
            && (is_dash(self.text(field)) || field.column.may_be_empty && is_null(self.text(field)))
        {
            return Ok(Decimal::ZERO);
        }
        let numeral = |cell: &str| Numeral::parse(cell).or_else(|| self.beside_unit(cell, field));
        self.value(self.parse(field, numeral)?, field)
    }

    #[inline(always)]
    fn value(&self, numeral: Numeral, field: &Field) -> Checked<Decimal> {
        let thousands = match (self.table.mark_rule, numeral.style) {
            (Some(rule), Style::Ambiguous(mark))
                if mark != rule.decimal && !self.cells.is_number(field.index) =>
            {
                if !rule.other_groups {
                    return Err(self.flaw_in(field, CellDefect::UnclearMark));
                }
                3
            }
            _ => 0,
        };
        let value = numeral.value(field.shift + thousands);
        value.ok_or_else(|| self.flaw_in(field, CellDefect::TooManyDigits))
    }

    #[cold]
    fn flaw_in(&self, field: &Field, defect: fn(String) -> CellDefect) -> Box<CellFlaw> {
        field.flaw(defect(excerpt(self.text(field))))
    }

    /// A cell formatted as money is saved with its sign, which must be the column's own unit.
    #[cold]
    fn beside_unit(&self, cell: &str, field: &Field) -> Option<Numeral> {
        let (numeral, written) = split_unit(cell)?;
        let shift =
            unit::shift(written, field.column.quantity()?, &self.table.conventions.currency);
        (shift == Ok(field.shift)).then_some(numeral)
    }
}

#[cold]
fn unreadable(cell: &str, field: &Field) -> Box<CellFlaw> {
    field.flaw(if is_formula_error(cell) {
        CellDefect::NoValue(excerpt(cell))
    } else {
        CellDefect::Unreadable(excerpt(cell), &field.column.expected)
    })
}
