//! An `.xls` file. The library gives the values, and the rest is read here.

use std::io::Cursor;

use calamine::{Data, Reader, Xls, XlsOptions};
use encoding_rs::{WINDOWS_1251, WINDOWS_1252};
use rustc_hash::FxHashMap;

use super::biff::{self, BEGIN, CONTINUE, SHEET, counted_text, own_records, word};
use super::cell::{Cells, Position};
use super::format::{Shown, page_text};
use super::{Bytes, EPOCH_1904, Workbook, damaged, measure, worksheet};
use crate::base::fault::Fault;
use crate::base::limits;
use crate::tables::read::code_page::{self, CodePage};
use crate::tables::read::decode::unknown_code_page;
use crate::tables::read::schema::Conventions;
use crate::tables::read::sheet::annotations::NoteKind;

const FORMULA: u16 = 0x0006;
const HEADER: u16 = 0x0014;
const FOOTER: u16 = 0x0015;
const NOTE: u16 = 0x001C;
const CODE_PAGE: u16 = 0x0042;
const OBJECT: u16 = 0x005D;
const UNCALCULATED: u16 = 0x005E;
const COLUMNS: u16 = 0x007D;
const SHORT_NUMBERS: u16 = 0x00BD;
const RICH_LABEL: u16 = 0x00D6;
const STYLE: u16 = 0x00E0;
const DRAWING: u16 = 0x00EC;
const OBJECT_TEXT: u16 = 0x01B6;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027E;
const FORMAT: u16 = 0x041E;

pub struct Book {
    values: Xls<Bytes>,
    stream: Vec<u8>,
    /// Each worksheet's name in the library, and where its records start.
    sheets: Vec<(String, usize)>,
    /// By style.
    formats: Vec<Shown>,
    /// That of Excel 95, which has no Unicode.
    code_page: Option<CodePage>,
}

pub fn open(bytes: &[u8], conventions: &Conventions) -> Result<Workbook, Box<Fault>> {
    let stream = biff::stream(bytes)?;
    measure::check_xls(&stream)?;
    let is_excel_95 = biff::records(&stream)
        .next()
        .is_some_and(|(kind, body)| kind == BEGIN && word(body, 0) == 0x0500);
    let code_page = is_excel_95.then(|| choose_code_page(&stream, conventions)).transpose()?;
    let mut options = XlsOptions::default();
    options.max_cells = limits::WHOLE_WORKBOOK_CELLS;
    // The library lacks some code pages. This one keeps every byte, to be decoded again.
    options.force_codepage = code_page.map(|_| 1251);
    let values = Xls::new_with_options(Cursor::new(bytes.into()), options).map_err(damaged)?;

    let (mut custom, mut styles, mut starts) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (kind, body) in own_records(&stream) {
        match kind {
            FORMAT => {
                drop(custom.insert(word(body, 0), Shown::of(&counted_text(body, 2, code_page))))
            }
            STYLE => styles.push(word(body, 2)),
            SHEET => starts.push((word(body, 0) | word(body, 2) << 16) as usize),
            _ => {}
        }
    }
    let shown = |id| custom.get(&id).cloned().unwrap_or_else(|| Shown::built_in(id));
    let formats = styles.into_iter().map(shown).collect();
    let (mut sheets, mut own) = (Vec::new(), Vec::new());
    for (sheet, start) in values.sheets_metadata().iter().zip(starts) {
        if let Some((name, is_hidden)) = worksheet(sheet) {
            sheets.push((
                code_page.map_or_else(|| name.clone(), |page| decode_again(&name, page)),
                is_hidden,
            ));
            own.push((name, start));
        }
    }
    let epoch_days = if values.has_1904_epoch() { EPOCH_1904 } else { 0 };
    let book = super::Book::Xls(Book { values, stream, sheets: own, formats, code_page }.into());
    Ok(Workbook { book, kind: "xls", sheets, epoch_days })
}

fn decode_again(text: &str, code_page: CodePage) -> String {
    code_page.decode(&WINDOWS_1251.encode(text).0).0
}

/// Programs that export to Excel 95 often name no code page, or the Western one for any text.
fn choose_code_page(stream: &[u8], conventions: &Conventions) -> Result<CodePage, Box<Fault>> {
    let own = own_records(stream).find(|&(kind, _)| kind == CODE_PAGE);
    let own = own.and_then(|(_, body)| codepage::to_encoding(word(body, 0) as u16));
    let own = own.filter(|encoding| encoding.is_ascii_compatible());
    let stated = conventions.stated.encoding;
    match (own, stated) {
        (Some(own), Some(stated)) if own == WINDOWS_1251 && stated.is_kazakh() => {
            return Ok(stated);
        }
        (Some(own), _) if own != WINDOWS_1252 => return Ok(own.into()),
        (_, Some(stated)) if stated.is_single_byte() => return Ok(stated),
        _ => {}
    }
    let labels = biff::records(stream).filter(|&(kind, _)| kind == LABEL || kind == RICH_LABEL);
    let labels = labels.filter_map(|(_, body)| body.get(8..8 + word(body, 6) as usize));
    let text = labels.filter(|label| !label.is_ascii()).collect::<Vec<_>>().join(&b'\n');
    match code_page::guess(&text).or(own) {
        Some(encoding) => Ok(encoding.into()),
        None => Err(unknown_code_page(&text, None, conventions.layout.settings_file)),
    }
}

impl Book {
    pub fn read(&mut self, index: usize) -> Result<Cells, Box<Fault>> {
        let mut cells = Cells::default();
        let (name, start) = &self.sheets[index];
        let records = self.stream.get(*start..).unwrap_or_default();
        let styles = self.read_layout(records, &mut cells);
        read_notes(records, self.code_page, &mut cells);
        cells.merged = self.values.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let values = self.values.worksheet_range(name).map_err(damaged)?;
        let formulas = self.values.worksheet_formula(name).map_err(damaged)?;
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, value) in values.used_cells() {
            let position = (top + row as u32, left + column as u32);
            let decoded = match (value, self.code_page) {
                (Data::String(text), Some(page)) => Some(Data::String(decode_again(text, page))),
                _ => None,
            };
            let value = decoded.as_ref().unwrap_or(value);
            let shown = styles.get(&position).map_or(&Shown::Plain, |&style| &self.formats[style]);
            match formulas.get_value(position).filter(|formula| !formula.is_empty()) {
                Some(formula) => {
                    // The library gives its own message for a formula that it cannot parse.
                    let is_known = !formula.starts_with("Unrecognised");
                    cells.push_formula(
                        position,
                        if is_known { formula } else { "" },
                        value,
                        shown,
                    )?;
                }
                None => cells.push(position, value, shown)?,
            }
        }
        let (top, left) = formulas.start().unwrap_or_default();
        for (row, column, formula) in formulas.used_cells() {
            let position = (top + row as u32, left + column as u32);
            if values.get_value(position).is_none_or(|value| *value == Data::Empty) {
                cells.push_formula(position, formula, &Data::Empty, &Shown::Plain)?;
            }
        }
        Ok(cells)
    }

    /// Notes what is hidden, and gives the styles that are not plain.
    fn read_layout(&self, records: &[u8], cells: &mut Cells) -> FxHashMap<Position, usize> {
        let mut styles = FxHashMap::default();
        let mut add = |position: Position, style: u32| {
            if self.formats.get(style as usize).is_some_and(|shown| *shown != Shown::Plain) {
                styles.insert(position, style as usize);
            }
        };
        for (kind, body) in own_records(records) {
            let (first, second) = (word(body, 0), word(body, 2));
            match kind {
                NUMBER | SHORT_NUMBER | FORMULA => add((first, second), word(body, 4)),
                SHORT_NUMBERS => {
                    let numbers = body.get(4..).unwrap_or_default().chunks_exact(6);
                    (second..)
                        .zip(numbers)
                        .for_each(|(column, own)| add((first, column), word(own, 0)));
                }
                ROW if word(body, 12) & 0x20 != 0 => cells.hidden_rows.push(first..first + 1),
                COLUMNS if word(body, 8) & 1 != 0 => cells.hidden_columns.push(first..second + 1),
                UNCALCULATED => cells.formulas.are_stale = true,
                _ => {}
            }
        }
        styles
    }
}

/// A comment and a text box are both objects with text. A comment's cell comes in a later record.
fn read_notes(records: &[u8], code_page: Option<CodePage>, cells: &mut Cells) {
    const ANCHOR: &[u8] = b"\x10\xf0\x12\x00\x00\x00";
    const COMMENT: u32 = 0x19;
    let (mut comments, mut anchor) = (FxHashMap::default(), None);
    let (mut object, mut text, mut left) = ((0, 0), String::new(), 0);
    for (kind, body) in own_records(records) {
        let position = (word(body, 0), word(body, 2));
        match kind {
            HEADER | FOOTER => {
                let kind = if kind == HEADER { NoteKind::PageHeader } else { NoteKind::PageFooter };
                cells.push_note(kind, None, &page_text(&counted_text(body, 0, code_page)));
            }
            DRAWING => {
                let found = memchr::memmem::rfind(body, ANCHOR);
                anchor = found.map(|at| (word(body, at + 12), word(body, at + 8))).or(anchor);
            }
            OBJECT => object = (word(body, 4), word(body, 6)),
            OBJECT_TEXT => (text, left) = (String::new(), word(body, 10) as usize),
            CONTINUE if left > 0 => {
                let part = biff::text(body, 0, left, None);
                left = left.saturating_sub(part.encode_utf16().count());
                text.push_str(&part);
                match object {
                    _ if left > 0 => {}
                    (COMMENT, id) => drop(comments.insert(id, std::mem::take(&mut text))),
                    _ => cells.push_note(NoteKind::TextBox, anchor, &text),
                }
            }
            NOTE => {
                let text = match code_page {
                    Some(_) => biff::text(body, 6, word(body, 4) as usize, code_page),
                    None => comments.remove(&word(body, 6)).unwrap_or_default(),
                };
                // In Excel 95 a long comment goes on in records with no cell.
                cells.push_note(
                    NoteKind::Comment,
                    Some(position).filter(|at| at.0 != 0xFFFF),
                    &text,
                );
            }
            _ => {}
        }
    }
}
