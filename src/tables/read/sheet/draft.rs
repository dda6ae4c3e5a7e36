//! A sheet built cell by cell, from a workbook or from text with quotes.

use super::{Room, Sheet, Span, trimmed};
use crate::base::fault::Fault;

/// Its first fields are those of a [`Sheet`].
pub struct SheetDraft {
    text: String,
    bounds: Vec<u32>,
    is_number: Vec<bool>,
    rows: Vec<Span>,
    room: Room,
}

impl SheetDraft {
    pub fn new(bytes: usize) -> Self {
        let text = String::with_capacity(bytes);
        Self { text, bounds: vec![0], is_number: Vec::new(), rows: Vec::new(), room: Room::Day }
    }

    /// For text with about so many rows and cells, which growing would copy again and again.
    pub fn of_text(bytes: usize, [rows, cells]: [usize; 2], room: Room) -> Self {
        let mut draft = Self { room, ..Self::new(bytes) };
        draft.rows.reserve_exact(rows);
        draft.bounds.reserve_exact(cells);
        draft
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
        self.room.check(self.rows.len(), self.bounds.len() - 1, self.text.len())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn finish(self, separator: Option<u8>) -> Sheet {
        let Self { text, bounds, is_number, rows, .. } = self;
        let text = text.into();
        Sheet {
            text,
            bounds,
            gap: 0,
            is_number,
            rows,
            separator,
            epoch_days: 0,
            annotations: Default::default(),
        }
    }
}
