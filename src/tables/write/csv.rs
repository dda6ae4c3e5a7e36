//! Tables as CSV.

mod cell;

use std::mem::take;

use super::{Cell, Rows};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// UTF-8, commas and decimal points.
    #[default]
    Plain,
    /// What Excel with Russian settings opens by double click: a byte-order mark, semicolons
    /// and decimal commas.
    RussianExcel,
}

/// The size at which a piece of a table is closed.
const PIECE_BYTES: usize = 1 << 13;

/// Builds one table in memory, in pieces, so that growing copies nothing.
pub struct CsvWriter {
    pieces: Vec<Vec<u8>>,
    /// The piece that is being written, of which `length` bytes count.
    open: Box<[u8; PIECE_BYTES]>,
    length: usize,
    separator: u8,
    decimal_mark: u8,
}

impl CsvWriter {
    pub fn new(dialect: Dialect, columns: &[&str]) -> Self {
        let mut writer = Self::without_header(dialect);
        if dialect == Dialect::RussianExcel {
            writer.pieces.push("\u{feff}".into());
        }
        writer.row(&columns.iter().map(|name| Cell::Text(name)).collect::<Vec<_>>());
        writer
    }

    pub fn without_header(dialect: Dialect) -> Self {
        let (separator, decimal_mark) = match dialect {
            Dialect::Plain => (b',', b'.'),
            Dialect::RussianExcel => (b';', b','),
        };
        let open = Box::new([0; PIECE_BYTES]);
        Self { pieces: Vec::new(), open, length: 0, separator, decimal_mark }
    }

    pub fn row(&mut self, cells: &[Cell<'_>]) {
        let cells = if cells.is_empty() { &[Cell::Empty] } else { cells };
        let end = cells.iter().fold(self.length, |start, &cell| self.write(cell, start));
        self.end_row(end);
    }

    /// Writes a cell and a separator from `start`, and gives where they end in the open piece.
    #[inline(always)]
    fn write(&mut self, cell: Cell, start: usize) -> usize {
        let room = self.open.get_mut(start..).and_then(<[u8]>::first_chunk_mut);
        let length = room.and_then(|room| cell::write_short(cell, self.decimal_mark, room));
        let end = match length.map(|length| start + length) {
            Some(end @ ..PIECE_BYTES) => end,
            _ => self.write_long(cell, start),
        };
        self.open[end] = self.separator;
        end + 1
    }

    #[inline(always)]
    fn end_row(&mut self, end: usize) {
        self.open[end - 1] = b'\n';
        self.length = end;
    }

    /// The bytes written so far, for a table that is streamed.
    pub fn take(&mut self) -> Vec<u8> {
        self.take_pieces().concat()
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.take()
    }

    pub fn take_pieces(&mut self) -> Vec<Vec<u8>> {
        self.pieces.push(self.open[..take(&mut self.length)].to_vec());
        take(&mut self.pieces)
    }

    /// Writes any cell from `start`, and gives where it ends in the open piece.
    #[cold]
    fn write_long(&mut self, cell: Cell, start: usize) -> usize {
        let mut bytes = Vec::new();
        cell::write(cell, self.decimal_mark, &mut bytes);
        let end = start + bytes.len();
        if end + cell::ROOM < PIECE_BYTES {
            self.open[start..end].copy_from_slice(&bytes);
            return end;
        }
        self.pieces.push([&self.open[..start], &bytes].concat());
        0
    }
}

impl Rows for CsvWriter {
    /// With the loop written out, each column gets only the code for its own kind of cell.
    #[inline(always)]
    fn push<const N: usize>(&mut self, cells: [Cell<'_>; N]) {
        const { assert!(0 < N && N <= 16) };
        let mut end = self.length;
        macro_rules! write_columns {
            ($($column:literal)*) => {$(
                if let Some(&cell) = cells.get($column) {
                    end = self.write(cell, end);
                }
            )*};
        }
        write_columns!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        self.end_row(end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_of_any_length_cross_the_ends_of_pieces() {
        let (mut writer, mut expected) =
            (CsvWriter::new(Dialect::Plain, &["a", "b"]), "a,b\n".to_owned());
        for length in (0..600).chain(PIECE_BYTES - 3..PIECE_BYTES + 3).chain(0..80) {
            let text = "x".repeat(length);
            writer.row(&[Cell::Text(&text), (length as u32).into()]);
            writer.push([Cell::Text(&text), (length as u32).into()]);
            expected += &format!("{text},{length}\n").repeat(2);
        }
        assert!(writer.finish() == expected.as_bytes());
    }
}
