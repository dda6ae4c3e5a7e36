//! Tables to fill in, written from their descriptions in either language.

use std::io;

use csv::{ReaderBuilder, StringRecord};
use rust_decimal::Decimal;
use rust_xlsxwriter::{DataValidation, Format, Workbook, XlsxError};

use super::read::{Column, Kind, Layout, Quantity, Schema};
use super::write::Cell;
use super::write::csv::{CsvWriter, Dialect};
use crate::base::error::Error;
use crate::base::fault::cell::Label;
use crate::base::text::Lang;
use crate::folder::OutputFile;

const LAST_ROW: u32 = 1_048_575;

/// A layout's tables with some rows in each.
pub struct Template<'a> {
    pub layout: &'a Layout,
    /// For each table, CSV with no header and with English words. A line may stop short.
    pub rows: &'a [&'a str],
    pub currency: &'a str,
    pub lang: Lang,
}

impl Template<'_> {
    /// In Russian, as Excel with Russian settings opens it by double click.
    pub fn as_csv(&self) -> Vec<OutputFile> {
        let dialect = if self.lang == Lang::Ru { Dialect::RussianExcel } else { Dialect::Plain };
        let file = |(schema, rows): (&&Schema, &&str)| {
            let headers: Vec<_> = schema.columns.iter().map(|column| self.header(column)).collect();
            let headers: Vec<_> = headers.iter().map(String::as_str).collect();
            let mut writer = CsvWriter::new(dialect, &headers);
            records(rows).for_each(|record| writer.row(&self.cells(schema, &record)));
            OutputFile { name: format!("{}.csv", schema.name.en), bytes: writer.finish() }
        };
        self.layout.tables.iter().zip(self.rows).map(file).collect()
    }

    /// One workbook, with a drop-down list in each column of words.
    pub fn as_workbook(&self) -> Result<OutputFile, Error> {
        let name = format!("{}.xlsx", self.layout.workbook);
        let bytes = self.workbook().map_err(io::Error::other).map_err(Error::io(name.as_ref()))?;
        Ok(OutputFile { name, bytes })
    }

    fn workbook(&self) -> Result<Vec<u8>, XlsxError> {
        let (mut book, bold) = (Workbook::new(), Format::new().set_bold());
        // As text, an id such as 007 or 1-2 is not turned into a number or a date.
        let as_text = Format::new().set_num_format("@");
        for (schema, rows) in self.layout.tables.iter().zip(self.rows) {
            let sheet = book.add_worksheet().set_name(schema.name.en)?.set_freeze_panes(1, 0)?;
            for (index, column) in (0..).zip(schema.columns) {
                let header = self.header(column);
                sheet.set_column_width(index, (header.chars().count() as u32 + 3).max(12))?;
                sheet.write_with_format(0, index, header, &bold)?;
                if let Kind::Word(words) = column.kind {
                    let words: Vec<_> = words.iter().map(|&word| self.spelt(word)).collect();
                    let list = DataValidation::new().allow_list_strings(&words)?;
                    sheet.add_data_validation(1, index, LAST_ROW, index, &list)?;
                } else if matches!(column.kind, Kind::Text | Kind::Hour) {
                    sheet.set_column_format(index, &as_text)?;
                }
            }
            for (row, record) in (1..).zip(records(rows)) {
                for (index, cell) in (0..).zip(self.cells(schema, &record)) {
                    match cell {
                        Cell::Empty => continue,
                        Cell::Text(text) => sheet.write(row, index, text)?,
                        Cell::Number(number) | Cell::Fixed(number) => {
                            sheet.write(row, index, number.to_string().parse::<f64>().ok())?
                        }
                    };
                }
            }
        }
        book.save_to_buffer()
    }

    fn spelt(&self, label: Label) -> &'static str {
        if self.lang == Lang::Ru { label.ru } else { label.en }
    }

    fn header(&self, column: &Column) -> String {
        let (name, currency) = (self.spelt(column.name), self.currency);
        let unit = match column.quantity() {
            Some(Quantity::Amount(measure)) => {
                measure.shown.first().map(|&unit| self.spelt(unit).into())
            }
            Some(Quantity::Price(measure)) => {
                measure.shown.first().map(|&unit| format!("{currency}/{}", self.spelt(unit)))
            }
            Some(Quantity::Money) => Some(currency.into()),
            None => None,
        };
        unit.map_or_else(|| name.into(), |unit| format!("{name}, {unit}"))
    }

    fn cells<'l>(&self, schema: &Schema, row: &'l StringRecord) -> Vec<Cell<'l>> {
        let mut texts = row.iter();
        let cell = |column: &Column| match (texts.next().unwrap_or_default(), column.kind) {
            ("", _) => Cell::Empty,
            (text, Kind::Text) => Cell::Text(text),
            (text, Kind::Word(words)) => {
                let word = words.iter().find(|word| word.en == text);
                Cell::Text(word.map_or(text, |&word| self.spelt(word)))
            }
            (text, _) => {
                text.parse::<Decimal>().map_or(Cell::Text(text), |n| Cell::Number(n.into()))
            }
        };
        schema.columns.iter().map(cell).collect()
    }
}

fn records(rows: &str) -> impl Iterator<Item = StringRecord> {
    let reader =
        ReaderBuilder::new().has_headers(false).flexible(true).from_reader(rows.as_bytes());
    reader.into_records().flatten()
}
