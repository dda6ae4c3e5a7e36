//! Measures what a workbook would unfold to, before the library unfolds it.

use std::io::{self, Read};

use zip::ZipArchive;

use super::biff::{self, CONTINUE, SHEET};
use super::{Bytes, damaged};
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

pub fn check_zip(archive: &mut ZipArchive<Bytes>) -> Result<(), Box<Fault>> {
    let mut unpacked = 0_u64;
    for index in 0..archive.len() {
        // The stated size may be false, so the part is unpacked and counted.
        let part = archive.by_index(index).map_err(damaged)?;
        check_unpacked(unpacked.saturating_add(part.size()))?;
        unpacked +=
            io::copy(&mut part.take(UNPACKED + 1 - unpacked), &mut io::sink()).map_err(damaged)?;
        check_unpacked(unpacked)?;
    }
    Ok(())
}

/// An `.xls` file stores each text once, and the library copies it into every cell that shows it.
pub fn check_xls(stream: &[u8]) -> Result<(), Box<Fault>> {
    const SHARED_STRINGS: u16 = 0x00FC;
    const SHARED_CELL: u16 = 0x00FD;
    /// The most that one text can take in UTF-8.
    const LONGEST_TEXT: u64 = 3 << 16;
    let (mut strings, mut uses, mut sheets, mut latest) = (Vec::new(), Vec::new(), 0, 0);
    for (kind, body) in biff::records(stream) {
        latest = if kind == CONTINUE { latest } else { kind };
        match latest {
            SHARED_STRINGS => strings.push(body),
            SHARED_CELL => uses.extend(body.last_chunk().map(|&index| u32::from_le_bytes(index))),
            SHEET => sheets += 1,
            _ => {}
        }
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

/// For the formats whose sheets are all held in memory at once.
pub fn check_whole_workbook(cells: u64) -> Result<(), Box<Fault>> {
    let limit = limits::WHOLE_WORKBOOK_CELLS;
    if cells > limit as u64 {
        return Err(too_large(text!(
            "the workbook is past the limit of {limit} cells",
            "книга больше предела в {limit} ячеек"
        )));
    }
    Ok(())
}

pub fn check_unpacked(bytes: u64) -> Result<(), Box<Fault>> {
    let limit = limits::UNPACKED_MIB;
    if bytes > UNPACKED {
        return Err(too_large(text!(
            "unpacked, the workbook is past the limit of {limit} MiB",
            "в распакованном виде книга больше предела в {limit} МиБ"
        )));
    }
    Ok(())
}
