//! The records of an `.xls` file ([MS-XLS] 2.1.4).

use std::io::{Cursor, Read};

use super::damaged;
use crate::base::fault::Fault;
use crate::tables::read::code_page::CodePage;

pub const BEGIN: u16 = 0x0809;
pub const END: u16 = 0x000A;
pub const CONTINUE: u16 = 0x003C;
pub const SHEET: u16 = 0x0085;

/// Excel 2 to 4 wrote their records with no compound file round them.
pub fn is_bare_stream(bytes: &[u8]) -> bool {
    matches!(bytes, [9, 0 | 2 | 4, 4 | 6, 0, _, _, 0x10, 0, ..])
}

pub fn stream(bytes: &[u8]) -> Result<Vec<u8>, Box<Fault>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)) else {
        return Err(damaged("it has a password, or is no workbook"));
    };
    let mut stream = Vec::new();
    file.open_stream(name)
        .and_then(|part| part.take(bytes.len() as u64).read_to_end(&mut stream))
        .map_err(damaged)?;
    Ok(stream)
}

/// Each record's kind and body.
pub fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[a, b, c, d], tail) = stream.split_first_chunk()?;
        let (body, tail) = tail.split_at(tail.len().min(u16::from_le_bytes([c, d]).into()));
        stream = tail;
        Some((u16::from_le_bytes([a, b]), body))
    })
}

/// The records of the workbook or sheet that starts the stream, without those of its charts.
pub fn own_records(stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let depths = records(stream).scan(0_usize, |depth, (kind, body)| {
        *depth = (*depth + usize::from(kind == BEGIN)).checked_sub(usize::from(kind == END))?;
        (*depth > 0).then_some((*depth, (kind, body)))
    });
    depths.filter_map(|(depth, record)| (depth == 1).then_some(record))
}

/// The 16 bits at an offset, or 0 past the end.
pub fn word(body: &[u8], at: usize) -> u32 {
    body.get(at..at + 2).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]).into())
}

/// Up to `length` characters from an offset. With no code page, a byte of flags comes first.
pub fn text(body: &[u8], at: usize, length: usize, code_page: Option<CodePage>) -> String {
    match (code_page, body.get(at..).unwrap_or_default()) {
        (Some(code_page), bytes) => code_page.decode(&bytes[..length.min(bytes.len())]).0,
        (None, [flags, bytes @ ..]) if flags & 1 == 1 => {
            let units =
                bytes.as_chunks().0.iter().take(length).map(|&pair| u16::from_le_bytes(pair));
            String::from_utf16_lossy(&units.collect::<Vec<_>>())
        }
        (None, bytes) => bytes.iter().skip(1).take(length).map(|&byte| char::from(byte)).collect(),
    }
}

/// Text after its length, which takes one byte where there is a code page, and else two.
pub fn counted_text(body: &[u8], at: usize, code_page: Option<CodePage>) -> String {
    match code_page {
        Some(_) => text(body, at + 1, body.get(at).copied().unwrap_or(0).into(), code_page),
        None => text(body, at + 2, word(body, at) as usize, None),
    }
}
