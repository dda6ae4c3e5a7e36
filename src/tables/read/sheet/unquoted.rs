//! Text without quotes needs no parser: each separator and line feed ends a cell.

use std::ops::Range;
use std::sync::Arc;

use wide::u8x64;

use super::{Room, Sheet, Span, trimmed};
use crate::base::fault::Fault;
use crate::base::parallel;

/// About how much text one thread splits at a time.
const PIECE_BYTES: usize = 1 << 17;
/// The bytes that are searched at once, one for each bit of a word.
const BLOCK: usize = 64;

/// Whole lines of the text, without the last line feed.
struct Piece<'a> {
    bytes: Range<usize>,
    first_line: u32,
    first_cell: u32,
    /// Where the cell after each of its own starts.
    bounds: &'a mut [u32],
}

impl Sheet {
    /// Shares the text, and copies none of it.
    pub fn of_unquoted(text: &Arc<String>, separator: u8, room: Room) -> Result<Self, Box<Fault>> {
        Self::in_pieces(text, separator, room, PIECE_BYTES)
    }

    fn in_pieces(
        text: &Arc<String>,
        separator: u8,
        room: Room,
        size: usize,
    ) -> Result<Self, Box<Fault>> {
        let counted = parallel::map(whole_lines(text.as_bytes(), size), |bytes| {
            let count = |byte| memchr::memchr_iter(byte, &text.as_bytes()[bytes.clone()]).count();
            let lines = count(b'\n') + 1;
            (lines, lines + count(separator), bytes)
        });
        let (lines, cells) = counted.iter().fold((0, 0), |(a, b), own| (a + own.0, b + own.1));
        room.check(lines - 1, cells, 0)?;

        let mut bounds = vec![0; cells + 1];
        let (mut rest, mut first_line, mut first_cell) = (&mut bounds[1..], 1, 0);
        let pieces = counted.into_iter().map(|(lines, cells, bytes)| {
            let bounds = rest.split_off_mut(..cells).expect("the pieces' cells add up");
            let piece = Piece { bytes, first_line, first_cell, bounds };
            (first_line, first_cell) = (first_line + lines as u32, first_cell + cells as u32);
            (piece, lines)
        });
        let rows = parallel::map(pieces, |(piece, lines)| piece.split(text, separator, lines));
        Ok(Self {
            text: text.clone(),
            bounds,
            gap: 1,
            is_number: Vec::new(),
            rows: rows.concat(),
            separator: Some(separator),
            epoch_days: 0,
            annotations: Default::default(),
        })
    }
}

/// Cuts the text at the first line feed after every `size` bytes.
fn whole_lines(text: &[u8], size: usize) -> Vec<Range<usize>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    while let Some(more) = text.get(start + size..).and_then(|rest| memchr::memchr(b'\n', rest)) {
        pieces.push(start..start + size + more);
        start += size + more + 1;
    }
    pieces.push(start..text.len());
    pieces
}

impl Piece<'_> {
    /// Fills in the bounds, and gives the rows that are not blank.
    fn split(self, text: &str, separator: u8, lines: usize) -> Vec<Span> {
        let Self { bytes, first_line, first_cell, bounds } = self;
        let own = &text.as_bytes()[bytes.clone()];
        let (blocks, tail) = own.as_chunks::<BLOCK>();
        // A line feed closes the last row; what follows it is neither that nor any separator.
        let mut last = [u8::MAX; BLOCK];
        last[..tail.len()].copy_from_slice(tail);
        last[tail.len()] = b'\n';

        let mut rows = Vec::with_capacity(lines);
        let (mut line, mut row_start, mut row_cell) = (first_line, bytes.start, first_cell);
        let mut cells = 0;
        for (index, block) in blocks.iter().chain([&last]).enumerate() {
            let (block, start) = (u8x64::from_array(*block), bytes.start + index * BLOCK);
            let places = |byte| block.simd_eq(u8x64::splat(byte)).to_bitmask();
            let mut line_ends = places(b'\n');
            let cell_ends = places(separator) | line_ends;
            let (before, mut rest) = (cells, cell_ends);
            while rest != 0 {
                bounds[cells] = start as u32 + rest.trailing_zeros() + 1;
                (cells, rest) = (cells + 1, rest & (rest - 1));
            }
            while line_ends != 0 {
                let place = line_ends.trailing_zeros();
                let end = start + place as usize;
                let next_cell =
                    first_cell + before as u32 + (cell_ends << (63 - place)).count_ones();
                if !is_blank(text, row_start..end, separator) {
                    rows.push(Span { cells: row_cell..next_cell, line });
                }
                (line, row_start, row_cell) = (line + 1, end + 1, next_cell);
                line_ends &= line_ends - 1;
            }
        }
        rows
    }
}

#[inline]
fn is_blank(text: &str, line: Range<usize>, separator: u8) -> bool {
    let first = text.as_bytes().get(line.start);
    !first.is_some_and(|&byte| byte.is_ascii_alphanumeric() && byte != separator)
        && text[line].split(char::from(separator)).all(|cell| trimmed(cell).is_empty())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

    use super::*;

    #[test]
    fn pieces_of_any_size_give_the_cells_of_a_plain_split() {
        let config = Config { failure_persistence: None, ..Config::default() };
        let mut runner =
            TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let inputs = ("[ab,;ё \r\n]{0,300}", prop::sample::select(&b",; a"[..]), 0..200_usize);
        let outcome = runner.run(&inputs, |(text, separator, size)| {
            let cut = |line| str::split(line, char::from(separator)).map(trimmed).collect();
            let mut expected: Vec<(u32, Vec<&str>)> =
                (1..).zip(text.split('\n').map(cut)).collect();
            expected.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
            let sheet = Sheet::in_pieces(&text.clone().into(), separator, Room::Day, size).unwrap();
            let rows = sheet.rows(0..sheet.len()).map(|row| (row.line, row.iter().collect()));
            prop_assert_eq!(rows.collect::<Vec<_>>(), expected);
            Ok(())
        });
        outcome.unwrap();
    }
}
