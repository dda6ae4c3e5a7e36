//! Measures what a workbook would unfold to, before the library unfolds it.

use std::io::{self, BufReader, Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::text;
use crate::tables::read::sheet::too_large;

const UNPACKED: u64 = (limits::UNPACKED_MIB as u64) << 20;

pub fn check_sheets(sheets: usize) -> Result<(), Box<Fault>> {
    let limit = limits::SHEETS;
    if sheets > limit {
        return Err(too_large(text!(
            "the workbook is past the limit of {limit} sheets",
            "в книге больше {limit} листов, это предел"
        )));
    }
    Ok(())
}

/// For an `.ods` file, also gives each sheet's merged cells.
pub fn check_zip(bytes: &[u8]) -> Result<Option<Vec<Vec<Dimensions>>>, Box<Fault>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut unpacked = 0_u64;
    for index in 0..archive.len() {
        // The stated size may be false, so the part is unpacked and counted.
        let part = archive.by_index(index).map_err(damaged)?;
        check_unpacked(unpacked.saturating_add(part.size()))?;
        unpacked +=
            io::copy(&mut part.take(UNPACKED + 1 - unpacked), &mut io::sink()).map_err(damaged)?;
        check_unpacked(unpacked)?;
    }
    archive.by_name("content.xml").ok().map(measure_ods).transpose()
}

/// An `.xls` file stores each text once, and the library copies it into every cell that shows it.
pub fn check_xls(bytes: &[u8]) -> Result<(), Box<Fault>> {
    const SHARED_STRINGS: u16 = 0x00FC;
    const CONTINUE: u16 = 0x003C;
    const SHARED_CELL: u16 = 0x00FD;
    const SHEET: u16 = 0x0085;
    /// The most that one text can take in UTF-8.
    const LONGEST_TEXT: u64 = 3 << 16;
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)) else {
        return Err(damaged("it has a password, or is no workbook"));
    };
    let mut stream = Vec::new();
    file.open_stream(name)
        .and_then(|part| part.take(bytes.len() as u64).read_to_end(&mut stream))
        .map_err(damaged)?;
    let (mut rest, mut latest) = (stream.as_slice(), 0);
    let (mut strings, mut uses, mut sheets) = (Vec::new(), Vec::new(), 0);
    while let Some((&[a, b, c, d], tail)) = rest.split_first_chunk() {
        let (body, tail) = tail.split_at(tail.len().min(u16::from_le_bytes([c, d]).into()));
        let kind = u16::from_le_bytes([a, b]);
        latest = if kind == CONTINUE { latest } else { kind };
        match latest {
            SHARED_STRINGS => strings.push(body),
            SHARED_CELL => uses.extend(body.last_chunk().map(|&index| u32::from_le_bytes(index))),
            SHEET => sheets += 1,
            _ => {}
        }
        rest = tail;
    }
    check_sheets(sheets)?;
    let lengths = text_lengths(&strings);
    let length = |&index: &u32| lengths.get(index as usize).copied().unwrap_or(LONGEST_TEXT);
    check_unpacked(uses.iter().map(length).sum())
}

/// Bounds the length in UTF-8 of each shared string, as far as they can be followed ([MS-XLS] 2.5.293).
fn text_lengths(records: &[&[u8]]) -> Vec<u64> {
    let mut records = records.iter().copied();
    let mut rest = records.next().and_then(|first| first.get(8..)).unwrap_or_default();
    let mut next = || -> Option<u64> {
        if rest.is_empty() {
            rest = records.next()?;
        }
        let mut take = |count: usize| {
            let bytes = rest.split_off(..count)?;
            Some(bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)))
        };
        let (characters, mut flags) = (take(2)?, take(1)?);
        let mut trailer = if flags & 8 == 0 { 0 } else { 4 * take(2)? };
        trailer += if flags & 4 == 0 { 0 } else { take(4)? };
        let mut left = characters;
        loop {
            let here = left.min(rest.len() >> (flags & 1));
            rest = &rest[here << (flags & 1)..];
            left -= here;
            if left == 0 {
                break;
            }
            let (&first, tail) = records.next()?.split_first()?;
            (flags, rest) = (first.into(), tail);
        }
        while trailer > rest.len() {
            trailer -= rest.len();
            rest = records.next()?;
        }
        rest = &rest[trailer..];
        Some(3 * characters as u64)
    };
    std::iter::from_fn(&mut next).collect()
}

/// One sheet of an `.ods` file, in which any row or cell may say that it repeats.
#[derive(Default)]
struct Extent {
    row: u64,
    row_repeats: u64,
    column: u64,
    cell_repeats: u64,
    /// Up to the last cell that holds something.
    height: u64,
    width: u64,
    merged: Vec<Dimensions>,
}

fn measure_ods(content: impl Read) -> Result<Vec<Vec<Dimensions>>, Box<Fault>> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let (mut buffer, mut sheets) = (Vec::new(), Vec::new());
    let (mut sheet, mut earlier_cells, mut text) = (Extent::default(), 0_u64, 0_u64);
    loop {
        buffer.clear();
        let bytes = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => sheet.enter(&tag),
            Event::Text(content) => content.len() as u64,
            Event::GeneralRef(_) => 4,
            Event::End(tag) if tag.name().as_ref() == "table:table" => {
                earlier_cells += sheet.height * sheet.width;
                sheets.push(std::mem::take(&mut sheet).merged);
                check_sheets(sheets.len())?;
                0
            }
            Event::Eof => return Ok(sheets),
            _ => 0,
        };
        text = text.saturating_add(bytes.saturating_mul(sheet.row_repeats * sheet.cell_repeats));
        check_unpacked(text)?;
        let limit = limits::WHOLE_WORKBOOK_CELLS;
        if sheet.height.saturating_mul(sheet.width).saturating_add(earlier_cells) > limit as u64 {
            return Err(too_large(text!(
                "the workbook is past the limit of {limit} cells",
                "книга больше предела в {limit} ячеек"
            )));
        }
    }
}

impl Extent {
    /// Takes in a tag, and gives the bytes of text that it adds to its cell.
    fn enter(&mut self, tag: &BytesStart) -> u64 {
        let attribute =
            |name: &str| tag.try_get_attribute(name).ok().flatten().map(|found| found.value);
        let count = |name| {
            attribute(name)
                .map_or(1, |value| value.parse::<u64>().unwrap_or(u64::MAX).clamp(1, 1 << 24))
        };
        match tag.name().as_ref() {
            "table:table-row" => {
                self.row += self.row_repeats;
                (self.row_repeats, self.column, self.cell_repeats) =
                    (count("table:number-rows-repeated"), 0, 0);
                0
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.column += self.cell_repeats;
                self.cell_repeats = count("table:number-columns-repeated");
                let attributes = tag.attributes_raw();
                if !attributes.contains("value") && !attributes.contains("table:formula") {
                    return 0;
                }
                self.height = self.row + self.row_repeats;
                self.width = self.width.max(self.column + self.cell_repeats);
                let rows = count("table:number-rows-spanned");
                if rows > 1 {
                    let (row, column) = (self.row as u32, self.column as u32);
                    self.merged.push(Dimensions::new(
                        (row, column),
                        (row.saturating_add(rows as u32 - 1), column),
                    ));
                }
                let texts = [
                    "table:formula",
                    "office:string-value",
                    "office:date-value",
                    "office:time-value",
                ];
                texts.into_iter().filter_map(attribute).map(|value| value.len() as u64).sum()
            }
            "text:s" => count("text:c"),
            "text:p" | "text:tab" | "text:line-break" => 1,
            _ => 0,
        }
    }
}

fn check_unpacked(bytes: u64) -> Result<(), Box<Fault>> {
    let limit = limits::UNPACKED_MIB;
    if bytes > UNPACKED {
        return Err(too_large(text!(
            "unpacked, the workbook is past the limit of {limit} MiB",
            "в распакованном виде книга больше предела в {limit} МиБ"
        )));
    }
    Ok(())
}
