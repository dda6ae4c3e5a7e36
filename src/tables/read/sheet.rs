//! Rows of text cells, whatever the format that they came from.

pub mod annotations;
mod draft;
mod search;
pub mod selection;
mod unquoted;

use std::ops::Range;
use std::sync::Arc;

pub use draft::SheetDraft;

use super::size::Room;
pub use super::size::too_large;
use crate::base::fault::Fault;

#[derive(Clone, Debug)]
struct Span {
    cells: Range<u32>,
    line: u32,
}

/// All cells lie in one string, so that reading allocates nothing for each. Blank rows are left out.
#[derive(Clone, Debug)]
pub struct Sheet {
    text: Arc<String>,
    /// Where each cell starts, and the last one ends.
    bounds: Vec<u32>,
    /// 1 where the text still has a separator after each cell, or else 0.
    gap: u32,
    /// For a workbook, whether each cell is stored as a number.
    is_number: Vec<bool>,
    rows: Vec<Span>,
    /// `None` for a workbook.
    pub separator: Option<u8>,
    /// The days from 30 December 1899 to the day from which the workbook counts.
    pub epoch_days: i32,
    pub annotations: annotations::Annotations,
}

impl Sheet {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether any cell holds this byte.
    pub fn holds(&self, byte: u8) -> bool {
        let ends_cells = self.gap == 1 && (byte == b'\n' || Some(byte) == self.separator);
        !ends_cells && memchr::memchr(byte, self.text.as_bytes()).is_some()
    }

    #[inline(always)]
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
    #[inline(always)]
    pub fn get(self, index: usize) -> &'a str {
        match self.bounds.get(index..index + 2) {
            Some(&[start, end]) => trimmed(&self.text[start as usize..(end - self.gap) as usize]),
            _ => "",
        }
    }

    /// As it is written, with any stray spaces.
    #[inline(always)]
    pub fn bytes(self, index: usize) -> &'a [u8] {
        match self.bounds.get(index..index + 2) {
            Some(&[start, end]) => &self.text.as_bytes()[start as usize..(end - self.gap) as usize],
            _ => &[],
        }
    }

    /// Whether two rows of one sheet are written alike in a range of cells, stray spaces included.
    #[inline(always)]
    pub fn are_alike(self, other: Self, cells: Range<usize>) -> bool {
        let (Some(own), Some(others)) =
            (self.bounds.get(cells.start..=cells.end), other.bounds.get(cells.start..=cells.end))
        else {
            return false;
        };
        let joined = |bounds: &[u32]| {
            &self.text.as_bytes()[bounds[0] as usize..(bounds[cells.len()] - self.gap) as usize]
        };
        // Separators in the text fix where its cells end.
        let are_cut_alike = || {
            own.iter().zip(others).all(|(a, b)| a - own[0] == b - others[0])
                && self.is_number.get(cells.clone()) == other.is_number.get(cells.clone())
        };
        joined(own) == joined(others) && (self.gap == 1 || are_cut_alike())
    }

    pub fn is_number(self, index: usize) -> bool {
        self.is_number.get(index) == Some(&true)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |index| self.get(index))
    }
}

/// Without the spaces and invisible characters that copying and exporting leave round a value.
#[inline(always)]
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

/// The limits of one day, which hold for every workbook.
pub fn check_size(rows: usize, cells: usize, bytes: usize) -> Result<(), Box<Fault>> {
    Room::Day.check(rows, cells, bytes)
}
