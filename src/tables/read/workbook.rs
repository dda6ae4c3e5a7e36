//! Workbooks to sheets.

mod biff;
mod cell;
mod format;
mod formula;
mod guard;
mod html;
mod markup;
mod measure;
mod ods;
#[cfg(test)]
mod tests;
mod value;
mod xls;
mod xlsx;
mod xml;
mod xml2003;

use std::io::Cursor;
use std::sync::Arc;

use calamine::{SheetType, SheetVisible};
use zip::ZipArchive;

use super::schema::Conventions;
use super::sheet::Sheet;
use crate::base::fault::Fault;
use crate::base::text::{Text, text};
use cell::Cells;
use guard::guarded;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
/// The days from 30 December 1899 to 1 January 1904.
const EPOCH_1904: i32 = 1462;

type Bytes = Cursor<Arc<[u8]>>;

enum Book {
    Xlsx(Box<xlsx::Book>),
    Xls(Box<xls::Book>),
    /// One of the formats that are read all at once.
    Whole(Vec<Cells>),
}

pub struct Workbook {
    book: Book,
    kind: &'static str,
    /// Each worksheet's name, and whether it is hidden.
    sheets: Vec<(String, bool)>,
    epoch_days: i32,
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP)
        || bytes.starts_with(COMPOUND_FILE)
        || biff::is_bare_stream(bytes)
        || markup::is_markup(bytes)
}

impl Workbook {
    /// The faults name no file.
    pub fn open(bytes: &[u8], conventions: &Conventions) -> Result<Self, Box<Fault>> {
        let book = guarded(|| {
            if bytes.starts_with(COMPOUND_FILE) {
                return xls::open(bytes, conventions);
            }
            if biff::is_bare_stream(bytes) {
                return Err(damaged("it is in the format of Excel 2, 3 or 4"));
            }
            if markup::is_markup(bytes) {
                return markup::open(bytes, conventions);
            }
            let reader: Bytes = Cursor::new(bytes.into());
            let mut archive = ZipArchive::new(reader.clone()).map_err(damaged)?;
            measure::check_zip(&mut archive)?;
            if archive.by_name("content.xml").is_ok() {
                ods::open(archive)
            } else {
                xlsx::open(reader, archive)
            }
        })?;
        measure::check_sheets(book.sheets.len())?;
        Ok(book)
    }

    pub fn sheets(&self) -> &[(String, bool)] {
        &self.sheets
    }

    pub fn format(&self) -> Text {
        let kind = self.kind;
        text!("{kind} workbook", "книга {kind}")
    }

    pub fn read(&mut self, index: usize) -> Result<Sheet, Box<Fault>> {
        let cells = guarded(|| match &mut self.book {
            Book::Xlsx(book) => book.read(&self.sheets[index].0),
            Book::Xls(book) => book.read(index),
            Book::Whole(sheets) => Ok(sheets[index].clone()),
        })?;
        let mut sheet = cells.into_sheet()?;
        sheet.epoch_days = self.epoch_days;
        Ok(sheet)
    }
}

/// The name of a sheet that holds cells, and whether it is hidden.
fn worksheet(sheet: &calamine::Sheet) -> Option<(String, bool)> {
    let is_hidden = sheet.visible != SheetVisible::Visible;
    (sheet.typ == SheetType::WorkSheet).then(|| (sheet.name.clone(), is_hidden))
}

pub fn damaged(why: impl ToString) -> Box<Fault> {
    let why: String = why.to_string().chars().take(200).collect();
    let problem =
        text!("the workbook cannot be read ({why})", "не удаётся прочитать книгу ({why})");
    let remedy = text!(
        "save it again as .xlsx without a password, or as CSV",
        "сохраните её заново как .xlsx без пароля или как CSV"
    );
    Box::new(Fault::new("workbook", problem, remedy))
}
