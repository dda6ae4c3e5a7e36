//! An XML Spreadsheet 2003.

use calamine::{Data, Dimensions};
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;

use super::cell::{Cells, Position};
use super::format::{Shown, page_text};
use super::measure::{check_sheets, check_whole_workbook};
use super::xml::{self, Node, attribute, is_set, local, number};
use super::{Book, EPOCH_1904, Workbook};
use crate::base::fault::Fault;
use crate::tables::read::sheet::annotations::NoteKind;

pub fn open(text: &str) -> Result<Workbook, Box<Fault>> {
    let mut reader = Reader::default();
    xml::walk(text.as_bytes(), |node| match node {
        Node::Open(name, tag) => reader.open(local(name), tag),
        Node::Close(name) => reader.close(local(name)),
        Node::Text(text) => {
            reader.text.push_str(text);
            Ok(())
        }
    })?;
    let Reader { sheets, finished, epoch_days, .. } = reader;
    Ok(Workbook { book: Book::Whole(finished), kind: "XML 2003", sheets, epoch_days })
}

#[derive(Default)]
struct Reader {
    sheets: Vec<(String, bool)>,
    finished: Vec<Cells>,
    epoch_days: i32,
    formats: FxHashMap<String, Shown>,
    /// The id of the style that is being read.
    style: String,
    cell_count: u64,
    sheet: OpenSheet,
    /// Since the last element opened whose text is read.
    text: String,
}

#[derive(Default)]
struct OpenSheet {
    name: String,
    is_hidden: bool,
    cells: Cells,
    /// Of the open cell.
    position: Position,
    next: Position,
    /// Where each run of columns ends, and its format.
    column_formats: Vec<(u32, Option<Shown>)>,
    row_format: Option<Shown>,
    format: Shown,
    formula: Option<String>,
    kind: String,
    value: Data,
    is_in_comment: bool,
}

impl Reader {
    fn open(&mut self, name: &str, tag: &BytesStart) -> Result<(), Box<Fault>> {
        let own = |name| attribute(tag, name).map(String::from);
        let format = |name| self.formats.get(&*attribute(tag, name)?).cloned();
        // An element may skip ahead to its index, and stand for several.
        let run = |next: u32, more| {
            let start = number(tag, "Index").map_or(next, |index| index.saturating_sub(1));
            start..start.saturating_add(number(tag, more).unwrap_or(0)).saturating_add(1)
        };
        let sheet = &mut self.sheet;
        match name {
            "Date1904" => self.epoch_days = EPOCH_1904,
            "Style" => {
                self.style = own("ID").unwrap_or_default();
                self.formats.insert(self.style.clone(), format("Parent").unwrap_or_default());
            }
            "NumberFormat" => {
                self.formats.insert(self.style.clone(), shown(&own("Format").unwrap_or_default()));
            }
            "Worksheet" => {
                *sheet = OpenSheet { name: own("Name").unwrap_or_default(), ..OpenSheet::default() }
            }
            "Column" => {
                let columns = run(sheet.column_formats.last().map_or(0, |&(end, _)| end), "Span");
                sheet
                    .column_formats
                    .extend([(columns.start, None), (columns.end, format("StyleID"))]);
                sheet.cells.hidden_columns.extend(is_set(tag, "Hidden").then_some(columns));
            }
            "Row" => {
                let rows = run(sheet.next.0, "Span");
                (sheet.position.0, sheet.next) = (rows.start, (rows.end, 0));
                sheet.row_format = format("StyleID");
                sheet.cells.hidden_rows.extend(is_set(tag, "Hidden").then_some(rows));
            }
            "Cell" => {
                self.cell_count += 1;
                check_whole_workbook(self.cell_count)?;
                let columns = run(sheet.next.1, "MergeAcross");
                (sheet.position.1, sheet.next.1) = (columns.start, columns.end);
                let last_row =
                    sheet.position.0.saturating_add(number(tag, "MergeDown").unwrap_or(0));
                let (start, end) = (sheet.position, (last_row, columns.end - 1));
                sheet.cells.merged.extend((start != end).then_some(Dimensions { start, end }));
                let index = sheet.column_formats.partition_point(|&(end, _)| end <= columns.start);
                let inherited = || {
                    sheet
                        .row_format
                        .clone()
                        .or(sheet.column_formats.get(index).and_then(|run| run.1.clone()))
                };
                sheet.format = format("StyleID").or_else(inherited).unwrap_or_default();
                (sheet.formula, sheet.value) = (own("Formula"), Data::Empty);
            }
            "Comment" => sheet.is_in_comment = true,
            "Data" | "Visible" => {
                (sheet.kind, self.text) = (own("Type").unwrap_or_default(), String::new())
            }
            "Header" | "Footer" => {
                let kind =
                    if name == "Header" { NoteKind::PageHeader } else { NoteKind::PageFooter };
                sheet.cells.push_note(kind, None, &page_text(&own("Data").unwrap_or_default()));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), Box<Fault>> {
        let sheet = &mut self.sheet;
        match name {
            "Data" if sheet.is_in_comment => {
                sheet.cells.push_note(NoteKind::Comment, Some(sheet.position), &self.text);
            }
            "Data" => sheet.value = value(&sheet.kind, self.text.trim()),
            "Comment" => sheet.is_in_comment = false,
            "Visible" => sheet.is_hidden = self.text.contains("Hidden"),
            "Cell" => {
                let value = std::mem::take(&mut sheet.value);
                match sheet.formula.take() {
                    Some(formula) => {
                        sheet.cells.push_formula(sheet.position, &formula, &value, &sheet.format)?
                    }
                    None => sheet.cells.push(sheet.position, &value, &sheet.format)?,
                }
            }
            "Worksheet" => {
                let OpenSheet { name, is_hidden, cells, .. } = std::mem::take(sheet);
                self.sheets.push((name, is_hidden));
                self.finished.push(cells);
                check_sheets(self.sheets.len())?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn value(kind: &str, text: &str) -> Data {
    match kind {
        "Number" | "DateTime" if text.is_empty() => Data::Empty,
        "Number" => text.parse().map_or_else(|_| Data::String(text.into()), Data::Float),
        "DateTime" => Data::DateTimeIso(text.into()),
        "Boolean" if text == "0" || text == "1" => Data::Bool(text == "1"),
        _ => Data::String(text.into()),
    }
}

/// A format may be given by name.
fn shown(format: &str) -> Shown {
    match format {
        "Short Date" | "Medium Date" | "Long Date" => Shown::Date,
        "Percent" => Shown::of("0.00%"),
        "Euro Currency" => Shown::of("#,##0.00 [$€]"),
        "General Number" | "General Date" | "Short Time" | "Medium Time" | "Long Time"
        | "Currency" | "Fixed" | "Standard" | "Scientific" | "Yes/No" | "True/False" | "On/Off" => {
            Shown::Plain
        }
        code => Shown::of(code),
    }
}
