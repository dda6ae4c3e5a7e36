//! One cell of a CSV file.

use crate::tables::formula::needs_guard;
use crate::tables::write::Cell;

/// The most that a short cell takes.
pub const ROOM: usize = 64;

pub fn write(cell: Cell, decimal_mark: u8, out: &mut Vec<u8>) {
    match cell {
        Cell::Empty => {}
        Cell::Number(number) => number.write(decimal_mark, out),
        Cell::Fixed(number) => number.write_fixed(decimal_mark, out),
        Cell::Text(text) => write_text(text, out),
    }
}

fn write_text(text: &str, out: &mut Vec<u8>) {
    // Any separator is quoted, since a spreadsheet may split on another one than ours.
    let is_quoted =
        text.bytes().any(|byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\n' | b'\r'));
    if is_quoted {
        out.push(b'"');
    }
    if needs_guard(text) {
        out.push(b'\'');
    }
    if is_quoted {
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

/// Writes what [`write`] does and gives its length, unless it is long or may need quotes or a guard.
#[inline(always)]
pub fn write_short(cell: Cell, decimal_mark: u8, out: &mut [u8; ROOM]) -> Option<usize> {
    match cell {
        Cell::Empty => Some(0),
        Cell::Number(number) => number.write_short(decimal_mark, out.first_chunk_mut()?),
        Cell::Fixed(number) => number.write_short_fixed(decimal_mark, out.first_chunk_mut()?),
        Cell::Text(text) => copy_plain(text, out).then_some(text.len()),
    }
}

/// Copies and checks a word at a time. The last word may overlap the one before.
#[inline(always)]
fn copy_plain(text: &str, out: &mut [u8; ROOM]) -> bool {
    let (bytes, length) = (text.as_bytes(), text.len());
    let doubts = match length {
        0 => 0,
        1..4 => {
            let mut byte = |at| copy::<1>(bytes, at, out)[0];
            let (first, middle, last) = (byte(0), byte(length / 2), byte(length - 1));
            doubts(u64::from_le_bytes([first, middle, last, b'a', b'a', b'a', b'a', b'a']))
        }
        4..8 => {
            let mut half = |at| u64::from(u32::from_le_bytes(copy(bytes, at, out)));
            doubts(half(0) | half(length - 4) << 32)
        }
        8..=ROOM => {
            let mut word = |at| doubts(u64::from_le_bytes(copy(bytes, at, out)));
            let (mut found, mut at) = (word(0) | word(length - 8), 8);
            while at + 8 < length {
                found |= word(at);
                at += 8;
            }
            found
        }
        _ => return false,
    };
    doubts == 0 && !needs_guard(text)
}

#[inline(always)]
fn copy<const N: usize>(bytes: &[u8], at: usize, out: &mut [u8; ROOM]) -> [u8; N] {
    let word: [u8; N] = *bytes[at..].first_chunk().expect("the word lies within the text");
    out[at..at + N].copy_from_slice(&word);
    word
}

/// Not 0 if any byte is a semicolon, or a comma or anything before it but a space.
#[inline(always)]
fn doubts(word: u64) -> u64 {
    let all = |byte: u8| u64::from_le_bytes([byte; 8]);
    let low = word & all(0x7f);
    // Each sum has its top bit set in the bytes for which its name holds.
    let is_past_comma = low + all(0x7f - b',');
    let is_not = |byte: u8| (low ^ all(byte)) + all(0x7f);
    !(word | ((is_past_comma | !is_not(b' ')) & is_not(b';'))) & all(0x80)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_text_is_written_as_any_is() {
        for length in 0..=ROOM {
            for (at, sign) in (0..=length).flat_map(|at| ('\0'..='\u{bf}').map(move |c| (at, c))) {
                let mut text = "7".repeat(length);
                text.insert(at, sign);
                let (mut short, mut any) = ([0; ROOM], Vec::new());
                write(Cell::Text(&text), b'.', &mut any);
                match write_short(Cell::Text(&text), b'.', &mut short) {
                    Some(length) => assert_eq!(short[..length], any, "{text:?}"),
                    None => assert!(text.len() > ROOM || !(sign.is_alphanumeric() || sign == ' ')),
                }
            }
        }
    }
}
