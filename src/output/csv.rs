//! Tables as CSV.

mod cell;

use super::tables::{Cell, Sink, Table};
use crate::clearing::Clearing;
use crate::parallel;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// UTF-8, commas and decimal points.
    #[default]
    Plain,
    /// What Excel with Russian settings opens by double click: a byte-order mark, semicolons
    /// and decimal commas.
    RussianExcel,
}

/// The most in one piece of a table, but for a long cell.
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

    fn without_header(dialect: Dialect) -> Self {
        let (separator, decimal_mark) = match dialect {
            Dialect::Plain => (b',', b'.'),
            Dialect::RussianExcel => (b';', b','),
        };
        let open = Box::new([0; PIECE_BYTES]);
        Self { pieces: Vec::new(), open, length: 0, separator, decimal_mark }
    }

    pub fn row(&mut self, cells: &[Cell<'_>]) {
        let cells = if cells.is_empty() { &[Cell::Empty] } else { cells };
        let (separator, mark, mut end) = (self.separator, self.decimal_mark, self.length);
        for cell in cells {
            if end >= PIECE_BYTES - cell::ROOM {
                end = self.close_piece(end);
            }
            let room = self.open[end..].first_chunk_mut().expect("there is room for a short cell");
            end = match cell::write_short(cell, mark, room) {
                Some(length) => end + length,
                None => self.write_long(cell, end),
            };
            self.open[end] = separator;
            end += 1;
        }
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

    fn take_pieces(&mut self) -> Vec<Vec<u8>> {
        self.length = self.close_piece(self.length);
        std::mem::take(&mut self.pieces)
    }

    /// Writes any cell from `start`, and gives where it ends in the open piece.
    #[cold]
    fn write_long(&mut self, cell: &Cell, start: usize) -> usize {
        let mut bytes = Vec::new();
        cell::write(cell, self.decimal_mark, &mut bytes);
        let end = start + bytes.len();
        if end < PIECE_BYTES {
            self.open[start..end].copy_from_slice(&bytes);
            return end;
        }
        let end = self.close_piece(start);
        self.pieces.push(bytes);
        end
    }

    /// Gives the length of the next piece.
    #[cold]
    fn close_piece(&mut self, length: usize) -> usize {
        self.pieces.push(self.open[..length].to_vec());
        0
    }
}

pub fn render(table: &Table, clearing: &Clearing, dialect: Dialect) -> Vec<u8> {
    render_in_pieces(table, clearing, dialect).concat()
}

/// The hours are rendered side by side.
pub fn render_in_pieces(table: &Table, clearing: &Clearing, dialect: Dialect) -> Vec<Vec<u8>> {
    let pieces_of = |rows: &dyn Fn(Sink)| {
        let mut writer = CsvWriter::without_header(dialect);
        rows(&mut |cells| writer.row(cells));
        writer.take_pieces()
    };
    let hours = parallel::map(0..clearing.hours.len(), |hour| {
        pieces_of(&|sink| (table.rows_of_hour)(clearing, hour, sink))
    });
    let mut pieces = CsvWriter::new(dialect, table.columns).take_pieces();
    pieces.extend(hours.into_iter().flatten());
    pieces.extend(pieces_of(&|sink| (table.rows_of_day)(clearing, sink)));
    pieces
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
            expected += &format!("{text},{length}\n");
        }
        assert!(writer.finish() == expected.as_bytes());
    }
}
