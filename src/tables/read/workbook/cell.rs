//! A workbook's cells as the text that they stand for.

use std::ops::Range;
use std::sync::Arc;

use calamine::{Data, Dimensions};
use rustc_hash::FxHashMap;

use super::format::Shown;
use super::formula::{Formulas, Suspect, Verdict};
use super::value::{iso, iso_without_noise, without_noise};
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::text;
use crate::tables::read::decode::plain_form;
use crate::tables::read::sheet::annotations::{
    Annotations, ColumnFormat, Merge, Note, NoteKind, NumberFormat,
};
use crate::tables::read::sheet::{Sheet, SheetDraft, check_size, too_large, trimmed};
use crate::tables::read::words::NO_STORED_VALUE;

/// A row and a column, from 0.
pub type Position = (u32, u32);

#[derive(Clone)]
struct Cell {
    position: Position,
    text: Range<u32>,
    is_number: bool,
}

/// The cells of a sheet that hold something, in any order, and what the sheet has beside them.
#[derive(Clone, Default)]
pub struct Cells {
    text: String,
    cells: Vec<Cell>,
    /// The lines that have each format, by column.
    formats: FxHashMap<(u32, Arc<NumberFormat>), Vec<u32>>,
    notes: Vec<Note>,
    pub formulas: Formulas,
    pub merged: Vec<Dimensions>,
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
}

impl Cells {
    pub fn push(
        &mut self,
        position: Position,
        value: &Data,
        shown: &Shown,
    ) -> Result<(), Box<Fault>> {
        match value {
            Data::Empty => Ok(()),
            Data::String(text) | Data::DurationIso(text) => self.push_text(position, text),
            Data::DateTimeIso(text) if text.contains(':') => {
                self.push_date(position, &iso_without_noise(text), shown)
            }
            // Midnight is stored with no time.
            Data::DateTimeIso(date) => self.push_date(position, &format!("{date}T00:00:00"), shown),
            Data::Int(number) => self.push_number(position, *number as f64, shown),
            Data::Float(number) => self.push_number(position, *number, shown),
            Data::Bool(value) => self.add(position, if *value { "TRUE" } else { "FALSE" }, false),
            // The library takes the letters of an unquoted `RUB` or `MWh` for parts of a date.
            Data::DateTime(number) if matches!(shown, Shown::Number(_)) => {
                self.push_number(position, number.as_f64(), shown)
            }
            Data::DateTime(datetime) => self.push_date(position, &iso(datetime), shown),
            Data::Error(calamine::CellErrorType::Other(_)) => self.add(position, "#VALUE!", false),
            Data::Error(error) => self.add(position, &error.to_string(), false),
        }
    }

    /// A formula with the value that is stored for it. Its text may be empty where it is not known.
    pub fn push_formula(
        &mut self,
        position: Position,
        formula: &str,
        value: &Data,
        shown: &Shown,
    ) -> Result<(), Box<Fault>> {
        let (is_zero, is_blank) = match value {
            Data::Empty => return self.push_text(position, NO_STORED_VALUE),
            Data::Int(number) => (*number == 0, false),
            Data::Float(number) => (*number == 0.0, false),
            Data::DateTime(number) => (number.as_f64() == 0.0, false),
            Data::String(text) => (text == "0", text.is_empty()),
            _ => (false, false),
        };
        if is_zero || is_blank {
            check_size(0, self.formulas.suspects.len(), 0)?;
            self.formulas.suspects.push(Suspect { position, formula: formula.into(), is_blank });
        } else {
            self.formulas.has_results = true;
        }
        self.push(position, value, shown)
    }

    pub fn push_text(&mut self, position: Position, text: &str) -> Result<(), Box<Fault>> {
        let text = shortened(text);
        self.add(position, plain_form(text).as_deref().unwrap_or(text), false)
    }

    pub fn push_note(&mut self, kind: NoteKind, position: Option<Position>, text: &str) {
        let text = trimmed(text);
        let text = plain_form(text).unwrap_or_else(|| text.to_owned());
        let cell = position.map(|(row, column)| (row.saturating_add(1), column as usize));
        let note = Note { kind, cell, text };
        if !note.text.is_empty() && self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }

    fn push_date(
        &mut self,
        position: Position,
        iso: &str,
        shown: &Shown,
    ) -> Result<(), Box<Fault>> {
        let date = iso.strip_suffix("T00:00:00").filter(|_| *shown == Shown::Date);
        self.add(position, shortened(date.unwrap_or(iso)), false)
    }

    fn push_number(
        &mut self,
        position: Position,
        number: f64,
        shown: &Shown,
    ) -> Result<(), Box<Fault>> {
        if let Shown::Number(format) = shown {
            let lines = self.formats.entry((position.1, format.clone())).or_default();
            lines.push(position.0.saturating_add(1));
            let limit = limits::COLUMN_FORMATS;
            if self.formats.len() > limit {
                return Err(too_large(text!(
                    "the sheet's columns are past the limit of {limit} number formats",
                    "в столбцах листа больше {limit} числовых форматов, это предел"
                )));
            }
        }
        self.add(position, &without_noise(number), true)
    }

    fn add(&mut self, position: Position, text: &str, is_number: bool) -> Result<(), Box<Fault>> {
        if !text.is_empty() {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            self.cells.push(Cell { position, text: start..self.text.len() as u32, is_number });
        }
        check_size(0, self.cells.len(), self.text.len())
    }

    fn text_of(&self, cell: &Cell) -> &str {
        &self.text[cell.text.start as usize..cell.text.end as usize]
    }

    pub fn into_sheet(mut self) -> Result<Sheet, Box<Fault>> {
        self.cells.sort_by_key(|cell| cell.position);
        let mut annotations = Annotations::default();
        self.judge_formulas(&mut annotations)?;
        self.fill_down()?;
        self.cells.dedup_by_key(|cell| cell.position);
        let mut sheet = SheetDraft::new(self.text.len());
        for row in self.cells.chunk_by(|a, b| a.position.0 == b.position.0) {
            let mut column = 0;
            for cell in row {
                check_size(0, cell.position.1 as usize, 0)?;
                (column..cell.position.1).for_each(|_| sheet.push_cell("", false));
                sheet.push_cell(self.text_of(cell), cell.is_number);
                column = cell.position.1 + 1;
            }
            sheet.end_row(row[0].position.0.saturating_add(1))?;
        }
        let mut sheet = sheet.finish(None);
        sheet.annotations = self.annotate(annotations);
        Ok(sheet)
    }

    fn annotate(self, mut annotations: Annotations) -> Annotations {
        let line = |row: u32| row.saturating_add(1);
        for ((column, format), mut lines) in self.formats {
            lines.sort_unstable();
            let (column, format) = (column as usize, Arc::unwrap_or_clone(format));
            annotations.formats.push(ColumnFormat { column, lines, format });
        }
        annotations.formats.sort_by_key(|format| (format.column, format.lines[0]));
        let across = self.merged.iter().filter(|region| region.end.1 > region.start.1);
        let merge = |&Dimensions { start, end }: &Dimensions| Merge {
            lines: line(start.0)..=line(end.0),
            columns: start.1 as usize..=end.1 as usize,
        };
        Annotations {
            merged_across: across.map(merge).collect(),
            hidden_lines: self
                .hidden_rows
                .iter()
                .map(|rows| line(rows.start)..line(rows.end))
                .collect(),
            hidden_columns: self.hidden_columns,
            notes: self.notes,
            ..annotations
        }
    }

    /// The cells must be in order, and are left so.
    fn judge_formulas(&mut self, annotations: &mut Annotations) -> Result<(), Box<Fault>> {
        let mut formulas = std::mem::take(&mut self.formulas);
        if formulas.suspects.is_empty() {
            return Ok(());
        }
        formulas.suspects.sort_by_key(|suspect| suspect.position);
        let verdicts = formulas.judge(|position| {
            let suspect = formulas.suspects.binary_search_by_key(&position, |found| found.position);
            let index = self.cells.binary_search_by_key(&position, |cell| cell.position).ok()?;
            let cell =
                Some(&self.cells[index]).filter(|cell| cell.is_number && suspect.is_err())?;
            self.text_of(cell).parse().ok()
        });
        let stored = self.cells.len();
        for (Suspect { position, .. }, verdict) in formulas.suspects.into_iter().zip(verdicts) {
            let cell = (position.0.saturating_add(1), position.1 as usize);
            match verdict {
                Verdict::Calculated => {}
                Verdict::Doubtful => annotations.doubtful_zeros.push(cell),
                Verdict::Missing => self.add(position, NO_STORED_VALUE, false)?,
                Verdict::Placeholder => annotations.placeholders.push(cell),
            }
        }
        let added = self.cells.len() - stored;
        self.cells.rotate_right(added);
        self.cells.sort_by_key(|cell| cell.position);
        self.cells.dedup_by_key(|cell| cell.position);
        Ok(())
    }

    /// A cell merged over several rows shows one value for all of them, and stores it in the first.
    fn fill_down(&mut self) -> Result<(), Box<Fault>> {
        let stored = self.cells.len();
        let mut rows: Vec<u32> = self.cells.iter().map(|cell| cell.position.0).collect();
        rows.dedup();
        for region in &self.merged {
            let Ok(first) =
                self.cells[..stored].binary_search_by_key(&region.start, |cell| cell.position)
            else {
                continue;
            };
            let below = &rows[rows.partition_point(|&row| row <= region.start.0)..];
            let below = &below[..below.partition_point(|&row| row <= region.end.0)];
            check_size(0, self.cells.len() + below.len(), 0)?;
            let first = self.cells[first].clone();
            self.cells.extend(
                below.iter().map(|&row| Cell { position: (row, region.start.1), ..first.clone() }),
            );
        }
        // What a merged cell shows goes before anything that is hidden under it.
        let filled = self.cells.len() - stored;
        self.cells.rotate_right(filled);
        self.cells.sort_by_key(|cell| cell.position);
        Ok(())
    }
}

/// One shared string may fill a million cells, so no more is kept than shows it too long.
fn shortened(text: &str) -> &str {
    let text = trimmed(text);
    &text[..text.floor_char_boundary(4 * limits::CELL_CHARS + 8)]
}
