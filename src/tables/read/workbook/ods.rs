//! An `.ods` file. The library would join a text box to its cell, and gives no formats or notes.

mod styles;

use std::io::BufReader;
use std::ops::Range;

use calamine::{CellErrorType, Data, Dimensions};
use jiff::civil::{Date, date};
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::cell::{Cells, Position};
use super::format::Shown;
use super::measure::{check_sheets, check_unpacked, check_whole_workbook};
use super::xml::{self, Node, attribute, unescaped};
use super::{Book, Bytes, Workbook, damaged};
use crate::base::fault::Fault;
use crate::tables::read::sheet::annotations::NoteKind;
use styles::Styles;

/// More than any sheet has rows or columns.
const MOST_REPEATS: u32 = 1 << 24;

pub fn open(mut archive: ZipArchive<Bytes>) -> Result<Workbook, Box<Fault>> {
    let mut reader = Reader::default();
    for name in ["styles.xml", "content.xml"] {
        if let Ok(part) = archive.by_name(name) {
            xml::walk(BufReader::new(part), |node| reader.visit(node))?;
        }
    }
    Ok(reader.finish())
}

/// The same document as one XML file.
pub fn open_flat(text: &str) -> Result<Workbook, Box<Fault>> {
    let mut reader = Reader::default();
    xml::walk(text.as_bytes(), |node| reader.visit(node))?;
    Ok(reader.finish())
}

#[derive(Default)]
struct Reader {
    styles: Styles,
    sheets: Vec<(String, bool)>,
    finished: Vec<Cells>,
    epoch_days: i32,
    sheet: Option<OpenSheet>,
    cell: Option<OpenCell>,
    note: Option<OpenNote>,
    /// How many paragraphs are open.
    paragraphs: usize,
    /// The cells in the finished sheets, and the bytes of text in all, once repeats are unfolded.
    unfolded_cells: u64,
    unfolded_bytes: u64,
}

/// Any row or cell may say that it repeats.
#[derive(Default)]
struct OpenSheet {
    cells: Cells,
    rows: Range<u32>,
    columns: Range<u32>,
    /// Where each run of columns ends, and the style of its cells.
    column_styles: Vec<(u32, Option<String>)>,
    row_style: Option<String>,
    /// The index of the latest merge that starts in each column.
    latest_merges: FxHashMap<u32, usize>,
    /// Up to the last cell that holds something.
    height: u32,
    width: u32,
}

#[derive(Default)]
struct OpenCell {
    /// `Empty` where the paragraphs give it.
    value: Data,
    style: Option<String>,
    /// The format that the cell's type implies.
    implied: Shown,
    formula: Option<String>,
    is_text: bool,
    is_error: bool,
    /// `None` until a paragraph opens.
    text: Option<String>,
}

struct OpenNote {
    kind: NoteKind,
    cell: Option<Position>,
    text: String,
    depth: usize,
}

impl Reader {
    fn finish(self) -> Workbook {
        let Self { sheets, finished, epoch_days, .. } = self;
        Workbook { book: Book::Whole(finished), kind: "ods", sheets, epoch_days }
    }

    fn visit(&mut self, node: Node) -> Result<(), Box<Fault>> {
        let Some(sheet) = &mut self.sheet else { return self.visit_outside_sheets(node) };
        match node {
            Node::Text(text) => return self.write(text, 1),
            Node::Open("text:p" | "text:h", _) => {
                self.paragraphs += 1;
                match (&self.note, &mut self.cell) {
                    (None, Some(OpenCell { text: text @ None, .. })) => *text = Some(String::new()),
                    _ => self.write("\n", 1)?,
                }
            }
            Node::Close("text:p" | "text:h") => self.paragraphs = self.paragraphs.saturating_sub(1),
            Node::Open("text:s", tag) => {
                self.write(" ", repeats(attribute(tag, "text:c").as_deref()))?
            }
            Node::Open("text:tab", _) => self.write("\t", 1)?,
            Node::Open("text:line-break", _) => self.write("\n", 1)?,
            Node::Close("text:s" | "text:tab" | "text:line-break") => {}
            _ if self.note.is_some() => self.visit_note(node),
            Node::Open(name @ ("table:table-cell" | "table:covered-table-cell"), tag) => {
                self.cell = Some(sheet.open_cell(tag, name == "table:table-cell")?);
            }
            Node::Close("table:table-cell" | "table:covered-table-cell") => self.close_cell()?,
            Node::Open("table:table-row", tag) => sheet.open_row(tag),
            Node::Open("table:table-column", tag) => sheet.open_column(tag),
            Node::Open(name, _) if name == "office:annotation" || name.starts_with("draw:") => {
                let kind =
                    if name == "office:annotation" { NoteKind::Comment } else { NoteKind::TextBox };
                let cell = self.cell.as_ref().map(|_| (sheet.rows.start, sheet.columns.start));
                self.note = Some(OpenNote { kind, cell, text: String::new(), depth: 1 });
            }
            Node::Close("table:table") => {
                self.unfolded_cells += u64::from(sheet.height) * u64::from(sheet.width);
                self.finished.extend(self.sheet.take().map(|sheet| sheet.cells));
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_outside_sheets(&mut self, node: Node) -> Result<(), Box<Fault>> {
        match node {
            Node::Open("table:table", tag) => {
                let Some(name) = attribute(tag, "table:name") else { return Ok(()) };
                let style = attribute(tag, "table:style-name").unwrap_or_default();
                self.sheets.push((name.into(), self.styles.hides_sheet(&style)));
                check_sheets(self.sheets.len())?;
                let cells = &mut self.sheet.insert(OpenSheet::default()).cells;
                for (kind, text) in self.styles.margins(&style) {
                    self.unfolded_bytes += text.len() as u64;
                    check_unpacked(self.unfolded_bytes)?;
                    cells.push_note(*kind, None, text);
                }
            }
            Node::Open("table:null-date", tag) => {
                let epoch =
                    attribute(tag, "table:date-value").and_then(|day| day.parse::<Date>().ok());
                self.epoch_days = epoch.map_or(0, |epoch| (epoch - date(1899, 12, 30)).get_days());
            }
            _ => self.styles.visit(node),
        }
        Ok(())
    }

    fn visit_note(&mut self, node: Node) {
        let (Some(note), Some(sheet)) = (&mut self.note, &mut self.sheet) else { return };
        note.depth = if matches!(node, Node::Open(..)) { note.depth + 1 } else { note.depth - 1 };
        if note.depth == 0 {
            sheet.cells.push_note(note.kind, note.cell, &note.text);
            self.note = None;
        }
    }

    /// Adds to the open paragraph of a note, or of a cell.
    fn write(&mut self, text: &str, times: u32) -> Result<(), Box<Fault>> {
        let (target, copies) = match (&mut self.note, &mut self.cell, &self.sheet) {
            _ if self.paragraphs == 0 => return Ok(()),
            (Some(note), ..) => (&mut note.text, 1),
            (_, Some(OpenCell { text: Some(text), .. }), Some(sheet)) => (text, sheet.copies()),
            _ => return Ok(()),
        };
        let bytes = (text.len() as u64 * u64::from(times)).saturating_mul(copies);
        self.unfolded_bytes = self.unfolded_bytes.saturating_add(bytes);
        check_unpacked(self.unfolded_bytes)?;
        (0..times).for_each(|_| target.push_str(text));
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), Box<Fault>> {
        let (Some(cell), Some(sheet)) = (self.cell.take(), &mut self.sheet) else { return Ok(()) };
        let is_shown = cell.text.is_some();
        let value = match (cell.value, cell.text) {
            (_, text) if cell.is_error => {
                let text = text.unwrap_or_default();
                Data::Error(text.parse().unwrap_or(CellErrorType::Other(text)))
            }
            (Data::Empty, Some(text)) if cell.formula.is_none() || text.is_empty() => {
                Data::String(text)
            }
            (Data::Empty, text) if cell.is_text => Data::String(text.unwrap_or_default()),
            (value, _) => value,
        };
        let stored_bytes = match &value {
            Data::Empty if cell.formula.is_none() => return Ok(()),
            Data::String(text) if text.is_empty() && cell.formula.is_none() => return Ok(()),
            Data::String(text) if !is_shown => text.len(),
            Data::DateTimeIso(text) | Data::DurationIso(text) => text.len(),
            _ => 0,
        } + cell.formula.as_ref().map_or(0, String::len);
        (sheet.height, sheet.width) = (sheet.rows.end, sheet.width.max(sheet.columns.end));
        check_whole_workbook(
            self.unfolded_cells + u64::from(sheet.height) * u64::from(sheet.width),
        )?;
        self.unfolded_bytes += stored_bytes as u64 * sheet.copies();
        check_unpacked(self.unfolded_bytes)?;

        let run = sheet.column_styles.partition_point(|&(end, _)| end <= sheet.columns.start);
        let column_style = sheet.column_styles.get(run).and_then(|(_, style)| style.as_ref());
        let style = cell.style.as_ref().or(sheet.row_style.as_ref()).or(column_style);
        let shown = style.and_then(|style| self.styles.shown(style)).unwrap_or(&cell.implied);
        // A spreadsheet stores the text that it shows for a formula, and a library does not.
        sheet.cells.formulas.are_stale |=
            cell.formula.is_some() && !is_shown && value == Data::Float(0.0);
        for row in sheet.rows.clone() {
            for column in sheet.columns.clone() {
                match &cell.formula {
                    Some(formula) => {
                        sheet.cells.push_formula((row, column), formula, &value, shown)?
                    }
                    None => sheet.cells.push((row, column), &value, shown)?,
                }
            }
        }
        Ok(())
    }
}

impl OpenSheet {
    /// How many cells the open one stands for.
    fn copies(&self) -> u64 {
        self.rows.len() as u64 * self.columns.len() as u64
    }

    fn open_column(&mut self, tag: &BytesStart) {
        let start = self.column_styles.last().map_or(0, |&(end, _)| end);
        let columns = run(start, attribute(tag, "table:number-columns-repeated").as_deref());
        let style = attribute(tag, "table:default-cell-style-name").map(String::from);
        self.column_styles.push((columns.end, style));
        self.cells.hidden_columns.extend(is_hidden(tag).then_some(columns));
    }

    fn open_row(&mut self, tag: &BytesStart) {
        self.rows = run(self.rows.end, attribute(tag, "table:number-rows-repeated").as_deref());
        self.columns = 0..0;
        self.row_style = attribute(tag, "table:default-cell-style-name").map(String::from);
        self.cells.hidden_rows.extend(is_hidden(tag).then(|| self.rows.clone()));
    }

    fn open_cell(&mut self, tag: &BytesStart, may_be_merged: bool) -> Result<OpenCell, Box<Fault>> {
        let (mut cell, start, mut span) = (OpenCell::default(), self.columns.end, (1, 1));
        self.columns = run(start, None);
        for found in tag.attributes().with_checks(false) {
            let found = found.map_err(damaged)?;
            let (key, value) = (found.key.into_inner(), unescaped(found.value));
            match key {
                "table:number-columns-repeated" => self.columns = run(start, Some(&value)),
                "table:number-rows-spanned" => span.0 = repeats(Some(&value)),
                "table:number-columns-spanned" => span.1 = repeats(Some(&value)),
                "table:style-name" => cell.style = Some(value.into()),
                "table:formula" => cell.formula = Some(value.into()),
                "office:value-type" | "calcext:value-type" => match &*value {
                    "string" => cell.is_text = true,
                    "error" => cell.is_error = true,
                    "percentage" => cell.implied = Shown::of("0%"),
                    _ => {}
                },
                "office:currency" => cell.implied = Shown::of(&format!("0 [${value}]")),
                _ if cell.value != Data::Empty => {}
                "office:value" => cell.value = Data::Float(value.trim().parse().map_err(damaged)?),
                "office:boolean-value" => {
                    cell.value = Data::Bool(value.eq_ignore_ascii_case("true"))
                }
                "office:string-value" => cell.value = Data::String(value.into()),
                "office:time-value" => cell.value = Data::DurationIso(value.into()),
                "office:date-value" => {
                    cell.implied = if value.contains(':') { Shown::Plain } else { Shown::Date };
                    cell.value = Data::DateTimeIso(value.into());
                }
                _ => {}
            }
        }
        // pandas writes spans that run on too far. A cell that is not covered, and holds a value, ends one.
        if may_be_merged
            && cell.value != Data::Empty
            && let Some(above) = self.latest_merges.remove(&start)
        {
            let Dimensions { start: first, end } = &mut self.cells.merged[above];
            end.0 = end.0.min(self.rows.start.saturating_sub(1)).max(first.0);
        }
        if may_be_merged && span != (1, 1) {
            self.latest_merges.insert(start, self.cells.merged.len());
            // A row that repeats has the same merge each time.
            let rows = span.0.max(self.rows.len() as u32);
            let start = (self.rows.start, start);
            let end = (start.0.saturating_add(rows - 1), start.1.saturating_add(span.1 - 1));
            self.cells.merged.push(Dimensions { start, end });
        }
        Ok(cell)
    }
}

fn repeats(count: Option<&str>) -> u32 {
    count.map_or(1, |count| count.parse().unwrap_or(MOST_REPEATS).clamp(1, MOST_REPEATS))
}

fn run(start: u32, count: Option<&str>) -> Range<u32> {
    let start = start.min(u32::MAX - MOST_REPEATS);
    start..start + repeats(count)
}

fn is_hidden(tag: &BytesStart) -> bool {
    attribute(tag, "table:visibility").is_some_and(|visibility| visibility != "visible")
}
