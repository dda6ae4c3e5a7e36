//! Text with separators to a sheet.

use std::borrow::Cow;
use std::sync::Arc;

use csv::{ReaderBuilder, StringRecord};

use super::console;
use super::sheet::{Cells, Sheet, SheetDraft};
use super::size::Room;
use crate::base::fault::Fault;
use crate::base::text::text;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Stands in a cell for a quote that opens it and is never closed.
pub const STRAY_QUOTE: char = '\u{fffc}';
/// How much of a file is searched for its header.
const OPENING: usize = 1 << 16;

/// Splits on the separator that a `sep=` line names, or else on the one that `score` likes best
/// in the opening rows. The fault names a line, but no file.
pub fn split(
    mut text: Arc<String>,
    room: Room,
    score: impl Fn(&Sheet) -> usize,
) -> Result<Sheet, Box<Fault>> {
    // Each copy replaces the text before it, since that of a series may be most of the memory.
    if let Some(tidied) = console::tidied(&text)? {
        text = tidied.into();
    }
    let separator = stated_separator(&text).unwrap_or_else(|| best_separator(&text, score));
    if memchr::memchr(b'"', text.as_bytes()).is_none() {
        return Sheet::of_unquoted(&text, separator, room);
    }
    // A record is built whole, so a file of bare separators must be stopped before it is read.
    let [lines, separators] =
        [b'\n', separator].map(|byte| memchr::memchr_iter(byte, text.as_bytes()).count());
    room.check(lines, separators, 0)?;
    if let Cow::Owned(repaired) = repair_quotes(&text, separator) {
        text = repaired.into();
    }
    let draft = SheetDraft::of_text(text.len(), [lines + 1, lines + 1 + separators], room);
    read_rows(&text, separator, draft, usize::MAX)
}

fn best_separator(text: &str, score: impl Fn(&Sheet) -> usize) -> u8 {
    let opening = &text[..text.floor_char_boundary(OPENING)];
    let mut present = SEPARATORS.to_vec();
    present.retain(|&separator| memchr::memchr(separator, opening.as_bytes()).is_some());
    if let [only] = present[..] {
        return only;
    }
    let score_of = |&separator: &u8| {
        let (draft, rows) = (SheetDraft::new(opening.len()), super::header::ROWS_SEARCHED);
        read_rows(&repair_quotes(opening, separator), separator, draft, rows).map_or(
            (0, false),
            |sheet| {
                // A file that was saved again in one column may have empty ones after it.
                let is_padded =
                    |cells: Cells| cells.width() > 1 && cells.iter().skip(1).all(str::is_empty);
                (score(&sheet), sheet.rows(0..sheet.len().min(1)).any(is_padded))
            },
        )
    };
    present.into_iter().rev().max_by_key(score_of).unwrap_or(b',')
}

/// Whether this is all that is left of a `sep=` line once it is split.
pub fn names_separator(title: &str) -> bool {
    title.len() <= 5 && title.get(..4).is_some_and(|key| key.eq_ignore_ascii_case("sep="))
}

fn stated_separator(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_start_matches('"');
    let (key, rest) = line.split_at_checked(4)?;
    let separator =
        rest.bytes().next().filter(|byte| byte.is_ascii() && !b"\"\r".contains(byte))?;
    key.eq_ignore_ascii_case("sep=").then_some(separator)
}

fn read_rows(
    text: &str,
    separator: u8,
    mut sheet: SheetDraft,
    most: usize,
) -> Result<Sheet, Box<Fault>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    // Reading cannot fail: the text is in memory, valid, and split at ASCII characters.
    while sheet.len() < most && reader.read_record(&mut record).unwrap_or(false) {
        // A record's position is where the one before ended, ahead of any line ends.
        let line = record.position().map_or(0, |position| {
            let rest = text.as_bytes()[position.byte() as usize..].iter();
            let line_ends = rest.take_while(|byte| matches!(byte, b'\r' | b'\n'));
            position.line() as usize + line_ends.filter(|&&byte| byte == b'\n').count()
        });
        let ends = (0..record.len()).filter_map(|index| Some(record.range(index)?.end));
        sheet.push_joined(record.as_slice(), ends);
        sheet.end_row(line as u32)?;
    }
    Ok(sheet.finish(Some(separator)))
}

/// Replaces an unclosed quote, which would take in the rows after it, with [`STRAY_QUOTE`]. Drops
/// the spaces before an opening quote, which would make it part of the cell. Quotes a cell such as
/// `"Луч" ТОО`, whose own quotes would be lost.
fn repair_quotes(text: &str, separator: u8) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    let ends_cell =
        |byte: Option<&u8>| byte.is_none_or(|byte| [separator, b'\n', b'\r'].contains(byte));
    let is_space = |byte: &&u8| **byte == b' ' && separator != b' ';
    let (mut tidied, mut copied) = (String::new(), 0);
    let quotes_from = |start: usize| {
        memchr::memchr_iter(b'"', &bytes[start..]).map(move |at| start + at).peekable()
    };
    let mut quotes = quotes_from(0);
    while let Some(open) = quotes.next() {
        let start = open - bytes[..open].iter().rev().take_while(is_space).count();
        if !ends_cell(bytes[..start].last()) {
            continue;
        }
        if start < open {
            tidied.push_str(&text[copied..start]);
            copied = open;
        }
        let close = loop {
            match quotes.next() {
                Some(at) if quotes.next_if_eq(&(at + 1)).is_some() => {}
                other => break other,
            }
        };
        let next = |close: usize| bytes[close + 1..].iter().find(|byte| !is_space(byte));
        match close {
            Some(close) if ends_cell(next(close)) => continue,
            Some(close) if !bytes[open..close].contains(&b'\n') => {
                let length = memchr::memchr3(separator, b'\n', b'\r', &bytes[close..]);
                let end = length.map_or(bytes.len(), |length| close + length);
                let cell = text[open..end].trim_end();
                // In `"ТОО "Луч""` the second quote opens a word, and the outer two are the cell's.
                let opens_word =
                    matches!(bytes[close - 1], b' ' | b'"') && bytes[close + 1] != b' ';
                let inner = cell[1..].strip_suffix('"').filter(|_| opens_word).unwrap_or(cell);
                tidied.extend([&text[copied..open], "\"", &inner.replace('"', "\"\""), "\""]);
                copied = end;
            }
            _ => {
                tidied.push_str(&text[copied..open]);
                tidied.push(STRAY_QUOTE);
                copied = open + 1;
            }
        }
        quotes = quotes_from(copied);
    }
    if copied == 0 { text.into() } else { (tidied + &text[copied..]).into() }
}

pub fn unclosed_quote() -> Fault {
    let problem = text!(
        "a quote that opens here is not closed in its cell, and swallows the rows after it",
        "кавычка открыта и не закрыта в своей ячейке: в неё попадают следующие строки"
    );
    let remedy = text!(
        "close it, and double any quote inside a quoted cell",
        "закройте её, а кавычки внутри такой ячейки удвойте"
    );
    Fault::new("quote", problem, remedy)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<(u32, String)>, Option<u32>> {
        let sheet =
            split(text.to_owned().into(), Room::Day, |_| 0).map_err(|fault| fault.line())?;
        let rows = sheet.rows(0..sheet.len());
        Ok(rows.map(|row| (row.line, row.iter().collect::<Vec<_>>().join("/"))).collect())
    }

    #[test]
    fn lines_are_counted_as_an_editor_does() {
        let found = rows("\r\na,b\r\n\r\n,\r\n\"c\r\nd\",e\r\nf, \"g,\"\"h\"\" \" ").unwrap();
        assert_eq!(
            rows("\r\na,b\r\n\r\n, \r\n,c,").unwrap(),
            [(2, "a/b".into()), (5, "/c/".into())]
        );
        assert_eq!(found, [(2, "a/b".into()), (5, "c\r\nd/e".into()), (7, "f/g,\"h\"".into())]);
    }

    #[test]
    fn a_quote_cannot_swallow_rows() {
        assert_eq!(rows("\"c,d\ne,f\n").unwrap(), [(1, "\u{fffc}c/d".into()), (2, "e/f".into())]);
        assert_eq!(
            rows("c,\"d\ne,\"f\"\n").unwrap(),
            [(1, "c/\u{fffc}d".into()), (2, "e/f".into())]
        );
        assert_eq!(rows("ТОО \"Свет,5\n").unwrap(), [(1, "ТОО \"Свет/5".into())]);
    }
}
