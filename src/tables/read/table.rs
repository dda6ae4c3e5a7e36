//! One table of a case: a sheet with its header and notation, read row by row.

mod account;
mod ambiguity;
mod arrange;
mod calendar;
mod date;
mod extra;
mod extra_times;
mod item;
mod names;
mod number_format;
mod row;
mod sift;
mod storage;
mod widespread;

use std::ops::Range;
use std::sync::Arc;

pub use calendar::Calendar;
pub use row::{CellFlaw, Row};

use super::delimited::unclosed_quote;
use super::findings::{Findings, TableSummary};
use super::header::{Field, Header};
use super::notation::{MarkCounts, MarkRule};
use super::number::{Mark, Numeral, Style, split_unit};
use super::schema::{Column, Conventions, Schema};
use super::sheet::{Cells, Sheet};
use super::time::DateOrder;
use super::words::names_units;
use crate::base::fault::cell::Label;
use crate::base::fault::{Faults, Place, excerpt};
use crate::base::text::{Text, text};

/// A sheet that is taken to hold a table.
pub struct TableSheet {
    /// The file, and the sheet where there are several.
    pub label: Arc<str>,
    pub sheet: Sheet,
    /// Its format and encoding, for people.
    pub format: Text,
}

/// How many rows one thread reads at a time.
pub const BATCH_ROWS: usize = 2048;

pub struct Table<'t> {
    pub label: Arc<str>,
    pub header: Header,
    pub schema: &'static Schema,
    conventions: &'t Conventions,
    sheet: Sheet,
    format: Text,
    /// A field for each column that the header lacks, past the end of any row.
    absent: Vec<Field>,
    author_index: Option<usize>,
    /// The cells in the header.
    width: usize,
    /// Whether empty cells past the header's end are sure to be harmless.
    tolerates_padding: bool,
    /// Whether some cell may hold the sign of a broken letter or of a stray quote.
    may_be_damaged: bool,
    /// The columns that give each row's unit or currency.
    unit_columns: Vec<usize>,
    /// Whether a row of the header's width can have no flaw of shape.
    is_plain: bool,
    account: account::Account,
    marks: MarkCounts,
    mark_rule: Option<MarkRule>,
    date_order: Option<DateOrder>,
}

impl<'t> Table<'t> {
    /// Finds the header and counts the decimal marks. [`Self::resolve_notation`] must follow.
    pub(super) fn open(
        found: TableSheet,
        schema: &'static Schema,
        conventions: &'t Conventions,
        faults: &mut Faults,
    ) -> Option<Self> {
        let TableSheet { label, sheet, format } = found;
        let (sheet, header) = match arrange::with_header(sheet, schema, conventions) {
            Ok(found) => found,
            Err(found) => {
                found.into_iter().for_each(|fault| faults.push(fault.in_file(&label)));
                return None;
            }
        };
        let is_absent =
            |column: &&Column| header.fields.iter().all(|field| field.column.name != column.name);
        let absent = schema.columns.iter().filter(is_absent);
        let absent = absent.map(|column| Field::new(column, u32::MAX as usize / 2, "")).collect();
        let width = sheet.row(header.row).width();
        let last_is_filled = header
            .fields
            .last()
            .is_some_and(|last| last.index + 1 == width && !last.column.may_be_empty);
        let (marks, mark_rule, date_order) = (MarkCounts::default(), None, None);
        // Both signs start with this byte.
        let may_be_damaged = sheet.holds(0xEF);
        let names = sheet.row(header.row).iter().enumerate();
        let gives_units = |name| names_units(name) && !conventions.stated.ignored.names(name);
        let unit_columns =
            names.filter(|&(_, name)| gives_units(name)).map(|(index, _)| index).take(4).collect();
        let mut table = Self {
            may_be_damaged,
            unit_columns,
            label,
            header,
            schema,
            conventions,
            sheet,
            format,
            absent,
            author_index: None,
            width,
            tolerates_padding: false,
            is_plain: false,
            account: account::Account::default(),
            marks,
            mark_rule,
            date_order,
        };
        if let Some(line) = table.swallowed_rows() {
            faults.push(unclosed_quote().at(table.place(Some(line))));
            return None;
        }
        let before = faults.count();
        let notes = table.sift(faults);
        table.account = table.account_for(notes, faults);
        if faults.count() > before {
            return None;
        }
        table.tolerates_padding = last_is_filled || table.body().all(|cells| cells.width() > width);
        table.is_plain =
            !may_be_damaged && table.unit_columns.is_empty() && table.account.flaws.is_empty();
        let mut marks = MarkCounts::default();
        let has_commas = table.sheet.holds(b',');
        let has_marks = has_commas || table.sheet.holds(b'.');
        for (_, _, numeral) in has_marks.then(|| table.numerals()).into_iter().flatten() {
            marks.add(numeral.style);
            // With no comma in any cell, the first sure point decides for the whole table.
            if !has_commas && numeral.style == Style::Decimal(Mark::Point) {
                marks = MarkCounts::default();
                marks.add(numeral.style);
                break;
            }
        }
        table.marks = marks;
        table.author_index = schema.author.map(|author| table.field(author).index);
        Some(table)
    }

    /// An upper bound on the rows of data.
    pub fn len(&self) -> usize {
        self.sheet.len() - self.header.body
    }

    /// Where one of the schema's columns stands.
    pub fn field(&self, name: Label) -> &Field {
        let mut fields = self.header.fields.iter().chain(&self.absent);
        fields.find(|field| field.column.name == name).expect("the column is in the schema")
    }

    /// Hands each row of data to `read`, and reports the flaws of rows and cells.
    ///
    /// A totals row is skipped with a warning, unless `is_name` knows its label as a name.
    pub fn read_rows<'a>(
        &'a self,
        findings: &mut Findings,
        is_name: impl Fn(&str) -> bool,
        mut read: impl FnMut(Row<'a>, &mut Faults) -> Result<(), Box<CellFlaw>>,
    ) {
        for row in self.rows() {
            if let Some(label) = row.totals_label().filter(|label| !is_name(label)) {
                findings.warn(row.totals_warning(label));
            } else if let Err(flaw) =
                row.check_shape().and_then(|()| read(row, &mut findings.faults))
            {
                row.report(&flaw, &mut findings.faults);
            }
        }
    }

    /// The rows below the header, but for its repeats where files were joined.
    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows_in(0..self.len()).filter(|row| !row.repeats_header())
    }

    /// Some of the rows below the header, counted from 0, with its repeats.
    pub fn rows_in(&self, range: Range<usize>) -> impl Iterator<Item = Row<'_>> {
        let body = self.header.body;
        self.sheet.rows(body + range.start..body + range.end).map(|cells| Row::new(self, cells))
    }

    /// The rows below the header in ranges of `size`, to be read side by side.
    pub fn batches(&self, size: usize) -> impl Iterator<Item = Range<usize>> {
        (0..self.len()).step_by(size).map(move |start| start..self.len().min(start + size))
    }

    pub fn place(&self, line: Option<u32>) -> Place {
        Place::new(&self.label, line)
    }

    /// How the table was read, phrase by phrase.
    pub(super) fn summary(&self) -> TableSummary {
        let (names, rows) = (self.sheet.row(self.header.row), self.len());
        let line = names.line;
        let mut phrases = vec![self.format.clone()];
        phrases.extend(match self.mark_rule.map(|rule| rule.decimal).or(self.marks.proven()) {
            Some(Mark::Point) => Some(text!("decimal point", "десятичная точка")),
            Some(Mark::Comma) => Some(text!("decimal comma", "десятичная запятая")),
            None => None,
        });
        phrases.extend(self.date_order.map(|order| match order {
            DateOrder::DayFirst => text!("day before month", "день перед месяцем"),
            DateOrder::MonthFirst => text!("month before day", "месяц перед днём"),
        }));
        phrases.push(text!("header on line {line}", "заголовок в строке {line}"));
        phrases.extend(
            self.header
                .is_wide
                .then(|| text!("a column for each hour", "по столбцу на каждый час")),
        );
        phrases.push(text!("rows: {rows}", "строк: {rows}"));
        for field in self.header.quantities().filter(|field| field.shift != 0) {
            let (Label { en, ru }, unit) = (field.column.name, &field.unit);
            phrases.push(text!("{en} converted from {unit}", "«{ru}» пересчитывается из {unit}"));
        }
        phrases.dedup();
        let others =
            excerpt(&self.header.other_names(names).take(20).collect::<Vec<_>>().join(", "));
        phrases.extend(
            (!others.is_empty())
                .then(|| text!("columns not read: {others}", "не читаются столбцы: {others}")),
        );
        TableSummary { table: self.schema.name.en, file: self.label.clone(), phrases }
    }

    fn body(&self) -> impl Iterator<Item = Cells<'_>> {
        self.sheet.rows(self.header.body..self.sheet.len())
    }

    /// The numbers that are written as text and hold a mark, each with its row and index.
    fn numerals(&self) -> impl Iterator<Item = (Cells<'_>, usize, Numeral)> {
        self.header.quantities().flat_map(move |field| {
            self.body().filter_map(move |cells| {
                let cell = cells.get(field.index);
                if cells.is_number(field.index)
                    || !cell.bytes().any(|byte| byte == b'.' || byte == b',')
                {
                    return None;
                }
                Some((
                    cells,
                    field.index,
                    Numeral::parse(cell).or_else(|| Some(split_unit(cell)?.0))?,
                ))
            })
        })
    }

    /// The line of a cell that holds a whole row's worth of separators between two stray quotes.
    fn swallowed_rows(&self) -> Option<u32> {
        let separator = char::from(self.sheet.separator.filter(|_| self.sheet.holds(b'\n'))?);
        let enough = self.sheet.row(self.header.row).width().max(2) - 1;
        let swallows = |(index, cell): (usize, &str)| {
            let Some((_, rest)) = cell.split_once('\n') else { return false };
            // A note may well run over lines and hold a few commas.
            if self.header.fields.iter().any(|field| field.index == index) {
                cell.matches(separator).count() >= enough
            } else {
                rest.matches(separator).count() >= enough.max(self.header.fields.len())
            }
        };
        let mut rows = self.sheet.rows(0..self.sheet.len());
        rows.find(|cells| cells.iter().enumerate().any(swallows)).map(|cells| cells.line)
    }
}
