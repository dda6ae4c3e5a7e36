//! What the way in which a file was saved has done to the cells that are read.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Row, Table};
use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::text;
use crate::tables::read::findings::Findings;
use crate::tables::read::garbled;
use crate::tables::read::header::Field;
use crate::tables::read::schema::Kind;
use crate::tables::read::sheet::Cells;

/// How many rows, spread over the table, are first searched for garbled names.
const ROWS_SAMPLED: usize = 64;

impl Table<'_> {
    /// Fails on evidence that the file was misread, and warns of what may surprise.
    pub(in crate::tables::read) fn check_storage(
        &self,
        findings: &mut Findings,
    ) -> Result<(), Box<Fault>> {
        self.check_names(findings)?;
        if self.sheet.separator.is_none() {
            self.check_formulas(findings)?;
            self.warn_of_hidden(findings);
        }
        Ok(())
    }

    fn name_fields(&self) -> impl Iterator<Item = &Field> {
        self.header.fields.iter().filter(|field| matches!(field.column.kind, Kind::Text))
    }

    fn cell_place(&self, line: u32, field: &Field) -> Place {
        Place { column: Some(field.column.name.as_column()), ..self.place(Some(line)) }
    }

    /// The names in every `step`-th row that may be garbled, each with its first place.
    fn unusual_names(&self, step: usize) -> Vec<(&str, u32, &Field)> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        for cells in
            (self.header.body..self.sheet.len()).step_by(step).map(|row| self.sheet.row(row))
        {
            for field in self.name_fields() {
                let is_plain =
                    cells.bytes(field.index).iter().all(|&byte| byte < 0x80 && byte != b'?');
                if !is_plain && seen.insert(cells.get(field.index)) {
                    names.push((cells.get(field.index), cells.line, field));
                }
            }
        }
        names
    }

    /// One garbled name may be one sender's doing. Where most are, the file is garbled.
    fn check_names(&self, findings: &mut Findings) -> Result<(), Box<Fault>> {
        let step = self.len().div_ceil(ROWS_SAMPLED).max(1);
        let mut names = self.unusual_names(step);
        // A sample settles it where its text is sound, or where the sheet has none to garble.
        let has_other_letters = |cells: Cells| cells.iter().any(|cell| !cell.is_ascii());
        let is_sound = || match &names[..] {
            [] => has_other_letters(self.sheet.row(self.header.row)) || self.sheet.is_ascii(),
            names => !names.iter().any(|(name, ..)| garbled::is_garbled(name)),
        };
        if step > 1 && !is_sound() {
            names = self.unusual_names(1);
        }
        let count = names.len();
        names.retain(|(name, ..)| garbled::is_garbled(name));
        let Some(&(name, line, field)) = names.first() else { return Ok(()) };
        let fault = garbled::fault(name).at(self.cell_place(line, field));
        if names.len() > 1 && 2 * names.len() > count {
            return Err(fault.into());
        }
        findings.warn(fault.to_text());
        Ok(())
    }

    fn check_formulas(&self, findings: &mut Findings) -> Result<(), Box<Fault>> {
        let remedy = || {
            text!(
                "open the workbook in a spreadsheet, recalculate it in full (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it, or write values in place of formulas",
                "откройте книгу в редакторе таблиц, полностью пересчитайте (Ctrl+Alt+F9 в Excel, Ctrl+Shift+F9 в LibreOffice) и сохраните её или замените формулы значениями"
            )
        };
        if let Some((place, count)) = self.among_data(&self.sheet.annotations.placeholders) {
            let problem = text!(
                "the formula was never calculated, and its 0 is only a placeholder (such cells: {count})",
                "формула не вычислялась, и её 0 — только заглушка (таких ячеек: {count})"
            );
            return Err(Fault::new("formula", problem, remedy()).at(place).into());
        }
        if let Some((place, count)) = self.among_data(&self.sheet.annotations.doubtful_zeros) {
            let problem = text!(
                "the formula is read as 0, which may be a placeholder, since the workbook needs to be recalculated (such cells: {count})",
                "формула прочитана как 0, но это может быть заглушка: книга требует пересчёта (таких ячеек: {count})"
            );
            findings.warn(Fault::new("formula", problem, remedy()).at(place).to_text());
        }
        Ok(())
    }

    /// The first of these cells that is read, and how many are. They are in order.
    fn among_data(&self, cells: &[(u32, usize)]) -> Option<(Place, usize)> {
        cells.first()?;
        let mut read = self.body().flat_map(|row| {
            let is_listed = move |field: &&Field| {
                cells.binary_search(&(row.line, field.index)).is_ok()
                    && Row::new(self, row).totals_label().is_none()
            };
            self.header.fields.iter().filter(is_listed).map(move |field| (row.line, field))
        });
        let (line, field) = read.next()?;
        Some((self.cell_place(line, field), 1 + read.count()))
    }

    fn warn_of_hidden(&self, findings: &mut Findings) {
        let (annotations, file) = (&self.sheet.annotations, &self.label);
        let lines = within(self.body().map(|cells| cells.line), &annotations.hidden_lines);
        if let (Some(line), count) = (lines.first(), lines.len()) {
            findings.warn(text!(
                "{file}, line {line}: the row is hidden or filtered out, and is read all the same (such rows: {count}); delete the rows that must not count, and show the others",
                "{file}, строка {line}: строка скрыта или отфильтрована, но всё равно читается (таких строк: {count}); удалите строки, которые не должны учитываться, а остальные отобразите"
            ));
        }
        let mut columns: Vec<u32> =
            self.header.fields.iter().map(|field| field.index as u32).collect();
        columns.sort_unstable();
        let columns = within(columns.into_iter(), &annotations.hidden_columns)
            .into_iter()
            .map(|column| column as usize);
        let filled =
            columns.filter(|&column| self.body().any(|cells| !cells.get(column).is_empty()));
        let names: Vec<&str> =
            filled.map(|column| self.sheet.row(self.header.row).get(column)).collect();
        if !names.is_empty() {
            let names = excerpt(&names.join(", "));
            findings.warn(text!(
                "{file}: hidden columns are read all the same: {names}; show them, and check their values",
                "{file}: скрытые столбцы всё равно читаются: {names}; отобразите их и проверьте значения"
            ));
        }
    }
}

/// Those of the ascending numbers that lie in some range.
fn within(numbers: impl Iterator<Item = u32>, ranges: &[Range<u32>]) -> Vec<u32> {
    if ranges.is_empty() {
        return Vec::new();
    }
    let mut ranges = ranges.to_vec();
    ranges.sort_unstable_by_key(|range| range.start);
    let mut ranges = ranges.into_iter().peekable();
    let is_within = |number: &u32| {
        while ranges.next_if(|range| range.end <= *number).is_some() {}
        ranges.peek().is_some_and(|range| range.contains(number))
    };
    numbers.filter(is_within).collect()
}
