//! Workbooks to sheets.

mod cell;
mod measure;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Dimensions, Ods, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use super::sheet::Sheet;
use super::words::NO_STORED_VALUE;
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::{Text, text};
use cell::Cells;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

type Bytes = Cursor<Vec<u8>>;

enum Book {
    Xlsx(Box<Xlsx<Bytes>>),
    Xls(Box<Xls<Bytes>>),
    /// With each sheet's name and merged cells, which the library does not give.
    Ods(Box<Ods<Bytes>>, Vec<Vec<Dimensions>>),
}

pub struct Workbook {
    book: Book,
    /// Each worksheet's name, and whether it is hidden.
    sheets: Vec<(String, bool)>,
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

impl Workbook {
    /// The faults name no file.
    pub fn open(bytes: &[u8]) -> Result<Self, Box<Fault>> {
        let book = guarded(|| {
            let reader = Cursor::new(bytes.to_vec());
            if bytes.starts_with(COMPOUND_FILE) {
                measure::check_xls(bytes)?;
                let mut options = XlsOptions::default();
                options.max_cells = limits::WHOLE_WORKBOOK_CELLS;
                return Ok(Book::Xls(
                    Xls::new_with_options(reader, options).map_err(damaged)?.into(),
                ));
            }
            Ok(match measure::check_zip(bytes)? {
                Some(merged) => Book::Ods(Ods::new(reader).map_err(damaged)?.into(), merged),
                None => Book::Xlsx(Xlsx::new(reader).map_err(damaged)?.into()),
            })
        })?;
        let all = match &book {
            Book::Xlsx(book) => book.sheets_metadata(),
            Book::Xls(book) => book.sheets_metadata(),
            Book::Ods(book, _) => book.sheets_metadata(),
        };
        let worksheets = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let sheets: Vec<_> = worksheets
            .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
            .collect();
        measure::check_sheets(sheets.len())?;
        Ok(Self { book, sheets })
    }

    pub fn sheets(&self) -> &[(String, bool)] {
        &self.sheets
    }

    pub fn format(&self) -> Text {
        let kind = match self.book {
            Book::Xlsx(_) => "xlsx",
            Book::Xls(_) => "xls",
            Book::Ods(..) => "ods",
        };
        text!("{kind} workbook", "книга {kind}")
    }

    pub fn read(&mut self, index: usize) -> Result<Sheet, Box<Fault>> {
        let name = &self.sheets[index].0;
        let mut cells = Cells::default();
        let (merged, counts_from_1904) = guarded(|| match &mut self.book {
            Book::Xlsx(book) => {
                // Cell by cell, since one stray cell can make the used range vast.
                let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
                    match (cell.value, cell.formula) {
                        (DataRef::Empty, Some(_)) => cells.push_text(cell.pos, NO_STORED_VALUE)?,
                        (DataRef::SharedString(text), _) => cells.push_text(cell.pos, text)?,
                        (value, _) => cells.push(cell.pos, &value.into())?,
                    }
                }
                drop(reader);
                Ok((book.merge_cells_by_sheet_name(name).map_err(damaged)?, book.has_1904_epoch()))
            }
            Book::Xls(book) => {
                cells.push_range(&book.worksheet_range(name).map_err(damaged)?)?;
                Ok((book.merge_cells_by_sheet_name(name).map_err(damaged)?, book.has_1904_epoch()))
            }
            Book::Ods(book, merged) => {
                cells.push_range(&book.worksheet_range(name).map_err(damaged)?)?;
                Ok((merged.get(index).cloned().unwrap_or_default(), false))
            }
        })?;
        let mut sheet = cells.into_sheet(&merged)?;
        sheet.counts_from_1904 = counts_from_1904;
        Ok(sheet)
    }
}

/// A damaged file can make a library panic, and must still end as a fault of the input.
fn guarded<T>(read: impl FnOnce() -> Result<T, Box<Fault>>) -> Result<T, Box<Fault>> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("it is damaged")))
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
