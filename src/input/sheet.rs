//! Rows of text cells, whatever the format that they came from.

use std::ops::Range;

use crate::fault::Fault;
use crate::limits;
use crate::text::{Text, text};

#[derive(Clone, Debug)]
struct Span {
    cells: Range<u32>,
    line: u32,
}

/// All cells lie in one string, so that reading allocates nothing for each. Blank rows are left out.
#[derive(Clone, Debug)]
pub struct Sheet {
    text: String,
    /// Where each cell starts, and the last one ends.
    bounds: Vec<u32>,
    /// 1 where the text still has a separator after each cell, or else 0.
    gap: u32,
    /// For a workbook, whether each cell is stored as a number.
    is_number: Vec<bool>,
    rows: Vec<Span>,
    /// `None` for a workbook.
    pub separator: Option<u8>,
    /// Whether the workbook counts days from 1904.
    pub counts_from_1904: bool,
}

impl Sheet {
    pub fn new(separator: Option<u8>, bytes: usize) -> Self {
        let (text, bounds) = (String::with_capacity(bytes), vec![0]);
        Self {
            text,
            bounds,
            gap: 0,
            is_number: Vec::new(),
            rows: Vec::new(),
            separator,
            counts_from_1904: false,
        }
    }

    /// Text without quotes needs no parser: each separator and line feed ends a cell.
    pub fn of_unquoted(text: &str, separator: u8) -> Result<Self, Box<Fault>> {
        let mut sheet = Self { gap: 1, ..Self::new(Some(separator), text.len() + 1) };
        sheet.text.extend([text, "\n"]);
        let bytes = sheet.text.as_bytes();
        let lines = memchr::memchr_iter(b'\n', bytes).count();
        let cells = memchr::memchr_iter(separator, bytes).count() + lines;
        check_size(0, cells, 0)?;
        sheet.rows.reserve(lines);
        // Every position is written and only a separator's is kept, which spares a branch.
        sheet.bounds = vec![0; cells + 2];
        let (mut start, mut next) = (0, 1);
        for (end, line) in memchr::memchr_iter(b'\n', bytes).zip(1..) {
            let first = next as u32 - 1;
            for (&byte, after) in bytes[start..end].iter().zip(start as u32 + 1..) {
                sheet.bounds[next] = after;
                next += usize::from(byte == separator);
            }
            sheet.bounds[next] = end as u32 + 1;
            let is_plain = bytes[start].is_ascii_alphanumeric() && bytes[start] != separator;
            if is_plain
                || sheet.text[start..end]
                    .split(char::from(separator))
                    .any(|cell| !trimmed(cell).is_empty())
            {
                sheet.rows.push(Span { cells: first..next as u32, line });
            }
            (start, next) = (end + 1, next + 1);
        }
        Ok(sheet)
    }

    /// Adds a row of a text file from its cells, joined, and where each of them ends.
    pub fn push_joined(&mut self, cells: &str, ends: impl Iterator<Item = usize>) {
        let start = self.text.len();
        self.text.push_str(cells);
        self.bounds.extend(ends.map(|end| (start + end) as u32));
    }

    /// Adds a workbook's cell to the open row.
    pub fn push_cell(&mut self, text: &str, is_number: bool) {
        self.text.push_str(text);
        self.bounds.push(self.text.len() as u32);
        self.is_number.push(is_number);
    }

    /// Closes the open row. Fails past the limits on a table.
    pub fn end_row(&mut self, line: u32) -> Result<(), Box<Fault>> {
        let first = self.rows.last().map_or(0, |row| row.cells.end);
        let start = self.bounds[first as usize] as usize;
        if trimmed(&self.text[start..]).is_empty() {
            self.text.truncate(start);
            self.bounds.truncate(first as usize + 1);
            self.is_number.truncate(first as usize);
            return Ok(());
        }
        self.rows.push(Span { cells: first..self.bounds.len() as u32 - 1, line });
        check_size(self.rows.len(), self.bounds.len() - 1, self.text.len())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether any cell holds this byte.
    pub fn holds(&self, byte: u8) -> bool {
        let ends_cells = self.gap == 1 && (byte == b'\n' || Some(byte) == self.separator);
        !ends_cells && memchr::memchr(byte, self.text.as_bytes()).is_some()
    }

    #[inline]
    pub fn row(&self, index: usize) -> Cells<'_> {
        let Span { cells, line } = &self.rows[index];
        let (first, end) = (cells.start as usize, cells.end as usize);
        let is_number = self.is_number.get(first..end).unwrap_or_default();
        Cells {
            text: &self.text,
            bounds: &self.bounds[first..=end],
            is_number,
            gap: self.gap,
            line: *line,
        }
    }

    pub fn rows(&self, range: Range<usize>) -> impl Iterator<Item = Cells<'_>> {
        range.map(|index| self.row(index))
    }
}

/// One row of a sheet.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    text: &'a str,
    bounds: &'a [u32],
    is_number: &'a [bool],
    gap: u32,
    pub line: u32,
}

impl<'a> Cells<'a> {
    pub fn width(self) -> usize {
        self.bounds.len() - 1
    }

    /// Without stray spaces, and empty past the row's end.
    #[inline]
    pub fn get(self, index: usize) -> &'a str {
        match self.bounds.get(index..index + 2) {
            Some(&[start, end]) => trimmed(&self.text[start as usize..(end - self.gap) as usize]),
            _ => "",
        }
    }

    pub fn is_number(self, index: usize) -> bool {
        self.is_number.get(index) == Some(&true)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |index| self.get(index))
    }
}

/// Without the spaces and invisible characters that copying and exporting leave round a value.
#[inline]
pub fn trimmed(text: &str) -> &str {
    let bytes = text.as_bytes();
    if bytes
        .first()
        .zip(bytes.last())
        .is_none_or(|(a, z)| a.is_ascii_graphic() && z.is_ascii_graphic())
    {
        return text;
    }
    trimmed_slowly(text)
}

fn trimmed_slowly(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace()
            || matches!(
                c,
                '\0' | '\u{1a}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}'
            )
    })
}

pub fn check_size(rows: usize, cells: usize, bytes: usize) -> Result<(), Box<Fault>> {
    let (most_rows, most_cells, most_mib) = (limits::ROWS, limits::CELLS, limits::UNPACKED_MIB);
    let problem = if rows > most_rows {
        text!(
            "the table is past the limit of {most_rows} rows",
            "таблица длиннее предела в {most_rows} строк"
        )
    } else if cells > most_cells {
        text!(
            "the table is past the limit of {most_cells} cells",
            "таблица больше предела в {most_cells} ячеек"
        )
    } else if bytes > most_mib << 20 {
        text!(
            "the table's text is past the limit of {most_mib} MiB",
            "текст таблицы больше предела в {most_mib} МиБ"
        )
    } else {
        return Ok(());
    };
    Err(too_large(problem))
}

pub fn too_large(problem: Text) -> Box<Fault> {
    let mend = text!(
        "delete what does not belong to the day, stray cells far from the table included",
        "удалите всё, что не относится к этим суткам, в том числе случайные ячейки вдали от таблицы"
    );
    Box::new(Fault::new("too large", problem, mend))
}
