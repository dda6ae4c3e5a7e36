//! Tables as CSV.

use super::tables::{Cell, Table};
use crate::clearing::Clearing;
use crate::formula::needs_guard;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// UTF-8, commas and decimal points.
    #[default]
    Plain,
    /// What Excel with Russian settings opens by double click: a byte-order mark, semicolons
    /// and decimal commas.
    RussianExcel,
}

/// Builds one table in memory.
pub struct CsvWriter {
    bytes: Vec<u8>,
    separator: u8,
    decimal_mark: u8,
}

impl CsvWriter {
    pub fn new(dialect: Dialect, columns: &[&str]) -> Self {
        let mut writer = match dialect {
            Dialect::Plain => Self { bytes: Vec::new(), separator: b',', decimal_mark: b'.' },
            Dialect::RussianExcel => {
                Self { bytes: "\u{feff}".into(), separator: b';', decimal_mark: b',' }
            }
        };
        writer.row(&columns.iter().map(|name| Cell::Text(name)).collect::<Vec<_>>());
        writer
    }

    pub fn row(&mut self, cells: &[Cell<'_>]) {
        for (index, cell) in cells.iter().enumerate() {
            if index > 0 {
                self.bytes.push(self.separator);
            }
            match cell {
                Cell::Empty => {}
                Cell::Number(number) => number.write(self.decimal_mark, &mut self.bytes),
                Cell::Text(text) => self.text(text),
            }
        }
        self.bytes.push(b'\n');
    }

    /// The bytes written so far, for a table that is streamed.
    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }

    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn text(&mut self, text: &str) {
        // Any separator is quoted, since a spreadsheet may split on another one than ours.
        let is_quoted =
            text.bytes().any(|byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\n' | b'\r'));
        if is_quoted {
            self.bytes.push(b'"');
        }
        if needs_guard(text) {
            self.bytes.push(b'\'');
        }
        if is_quoted {
            self.bytes.extend_from_slice(text.replace('"', "\"\"").as_bytes());
            self.bytes.push(b'"');
        } else {
            self.bytes.extend_from_slice(text.as_bytes());
        }
    }
}

pub fn render(table: &Table, clearing: &Clearing, dialect: Dialect) -> Vec<u8> {
    let mut writer = CsvWriter::new(dialect, table.columns);
    (table.rows)(clearing, &mut |cells| writer.row(cells));
    writer.finish()
}
