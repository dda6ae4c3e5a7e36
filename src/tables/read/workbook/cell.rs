//! A workbook's cells as the text that they stand for.

use std::ops::Range;

use calamine::{Data, Dimensions, ExcelDateTime};

use crate::base::fault::Fault;
use crate::base::limits;
use crate::tables::read::decode::plain_form;
use crate::tables::read::sheet::{Sheet, SheetDraft, check_size, trimmed};

/// A row and a column, from 0.
type Position = (u32, u32);

#[derive(Clone)]
struct Cell {
    position: Position,
    text: Range<u32>,
    is_number: bool,
}

/// The cells of a sheet that hold something, in any order.
#[derive(Default)]
pub struct Cells {
    text: String,
    cells: Vec<Cell>,
}

impl Cells {
    pub fn push_range(&mut self, range: &calamine::Range<Data>) -> Result<(), Box<Fault>> {
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, value)| {
            self.push((top + row as u32, left + column as u32), value)
        })
    }

    pub fn push(&mut self, position: Position, value: &Data) -> Result<(), Box<Fault>> {
        match value {
            Data::Empty => Ok(()),
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                // A date cell at midnight has no time of its own.
                let is_midnight = matches!(value, Data::DateTimeIso(_)) && !text.contains(':');
                self.push_text(
                    position,
                    &if is_midnight { format!("{text}T00:00:00") } else { text.clone() },
                )
            }
            Data::Int(number) => self.add(position, &number.to_string(), true),
            Data::Float(number) => self.add(position, &without_noise(*number), true),
            Data::Bool(value) => self.add(position, if *value { "TRUE" } else { "FALSE" }, false),
            Data::DateTime(datetime) => self.add(position, &iso(datetime), false),
            Data::Error(calamine::CellErrorType::Other(_)) => self.add(position, "#VALUE!", false),
            Data::Error(error) => self.add(position, &error.to_string(), false),
        }
    }

    pub fn push_text(&mut self, position: Position, text: &str) -> Result<(), Box<Fault>> {
        // One shared string may fill a million cells, so no more is kept than shows it too long.
        let text = trimmed(text);
        let text = &text[..text.floor_char_boundary(4 * limits::CELL_CHARS + 8)];
        self.add(position, plain_form(text).as_deref().unwrap_or(text), false)
    }

    fn add(&mut self, position: Position, text: &str, is_number: bool) -> Result<(), Box<Fault>> {
        if !text.is_empty() {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            self.cells.push(Cell { position, text: start..self.text.len() as u32, is_number });
        }
        check_size(0, self.cells.len(), self.text.len())
    }

    pub fn into_sheet(mut self, merged: &[Dimensions]) -> Result<Sheet, Box<Fault>> {
        self.cells.sort_by_key(|cell| cell.position);
        self.fill_down(merged)?;
        self.cells.dedup_by_key(|cell| cell.position);
        let mut sheet = SheetDraft::new(self.text.len());
        for row in self.cells.chunk_by(|a, b| a.position.0 == b.position.0) {
            let mut column = 0;
            for cell in row {
                check_size(0, cell.position.1 as usize, 0)?;
                (column..cell.position.1).for_each(|_| sheet.push_cell("", false));
                sheet.push_cell(
                    &self.text[cell.text.start as usize..cell.text.end as usize],
                    cell.is_number,
                );
                column = cell.position.1 + 1;
            }
            sheet.end_row(row[0].position.0.saturating_add(1))?;
        }
        Ok(sheet.finish(None))
    }

    /// A cell merged over several rows shows one value for all of them, and stores it in the first.
    fn fill_down(&mut self, merged: &[Dimensions]) -> Result<(), Box<Fault>> {
        let stored = self.cells.len();
        let mut rows: Vec<u32> = self.cells.iter().map(|cell| cell.position.0).collect();
        rows.dedup();
        for region in merged {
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

/// The number that was typed or meant: a float holds 15 digits, and a difference loses some more.
fn without_noise(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 9e15 {
        return (number as i64).to_string();
    }
    let shown: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    let short: f64 = format!("{shown:.6}").parse().unwrap_or(shown);
    let meant = if (short - shown).abs() < 5e-11 { short } else { shown };
    if (1e-30..1e30).contains(&meant.abs()) || meant == 0.0 {
        meant.to_string()
    } else {
        format!("{meant:e}")
    }
}

fn iso(datetime: &ExcelDateTime) -> String {
    let days = datetime.as_f64();
    if !(0.0..2_958_466.0).contains(&days) {
        return "#NUM!".into();
    }
    // The library gives the date, in either epoch; the time is rounded here, to the millisecond.
    let (year, month, day, hour, ..) = datetime.to_ymd_hms_milli();
    let milliseconds = (days.fract() * 86_400_000.0).round() as i64;
    let has_carried = hour == 0 && milliseconds > 43_200_000;
    let elapsed = jiff::SignedDuration::from_millis(if has_carried {
        milliseconds - 86_400_000
    } else {
        milliseconds
    });
    let midnight = jiff::civil::DateTime::new(year as i16, month as i8, day as i8, 0, 0, 0, 0);
    match midnight.and_then(|midnight| midnight.checked_add(elapsed)) {
        Ok(datetime) if days >= 2.0 => datetime.to_string(),
        // A time of day alone, or a duration.
        _ => format!("{:02}:{:02}", (days * 24.0) as u32, milliseconds / 60_000 % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use calamine::ExcelDateTimeType;

    #[test]
    fn float_noise_goes_and_real_digits_stay() {
        let cases = [
            (0.1 + 0.2, "0.3"),
            (100.1 - 100.0, "0.1"),
            (1.1 * 1100.0, "1210"),
            (10.0005, "10.0005"),
            (1e-7, "0.0000001"),
            (1.0 / 3.0, "0.333333333333333"),
            (1e300, "1e300"),
        ];
        for (number, text) in cases {
            assert_eq!(without_noise(number), text);
        }
    }

    #[test]
    fn dates_are_rounded_to_the_millisecond_in_either_epoch() {
        let text =
            |days, is_1904| iso(&ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904));
        assert_eq!(text(46_401.333_333_333_3, false), "2027-01-14T08:00:00");
        assert_eq!(text(44_939.333_333_333_34, true), "2027-01-14T08:00:00");
        assert_eq!(text(46_400.999_999_999_9, false), "2027-01-14T00:00:00");
        assert_eq!(text(0.25, false), "06:00");
    }
}
