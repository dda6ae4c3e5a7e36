//! The rows of the bids, in batches that are read side by side.

#[cfg(test)]
mod tests;

use std::ops::Range;

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::Reader;
use crate::auction::case::{Batch, Book, Checked, Defect, Flaw, HeadRow, QuoteRow};
use crate::base::fault::Column;
use crate::base::parallel;
use crate::input::delimited::STRAY_QUOTE;
use crate::input::header::Field;
use crate::input::table::{BATCH_ROWS, Row};
use crate::input::words;

/// The columns that all the rows of a bid repeat.
const HEAD: [Column; 5] =
    [Column::Bid, Column::Participant, Column::Side, Column::Zone, Column::SubmittedAt];

/// Why a row is in no bid.
enum Stray {
    Totals,
    Flawed(Box<Flaw>),
}

struct BatchReader<'a> {
    batch: Batch<'a>,
    strays: Vec<(Row<'a>, Stray)>,
    /// The row that opened the current run, if later rows with its head may join that run unread.
    opener: Option<Row<'a>>,
    /// The latest row whose instant was read, and that instant.
    latest_instant: Option<(Row<'a>, Checked<Timestamp>)>,
    instant_cells: Range<usize>,
}

struct QuoteCells<'a> {
    row: &'a Row<'a>,
    volume: &'a Field,
    min_volume: &'a Field,
    price: &'a Field,
}

impl<'a> Reader<'a> {
    pub fn bids(self) -> Book {
        self.bids_in_batches(BATCH_ROWS)
    }

    fn bids_in_batches(mut self, size: usize) -> Book {
        let read = parallel::map(self.table.batches(size), |rows| self.batch(rows));
        let mut batches = Vec::with_capacity(read.len());
        for BatchReader { batch, strays, .. } in read {
            batches.push(batch);
            for (row, stray) in strays {
                match stray {
                    Stray::Totals => _ = self.passes_over_totals(row, |_| false),
                    Stray::Flawed(flaw) => self.report_in(row, &flaw, None),
                }
            }
        }
        let file = Some(self.table.label.clone());
        Book::gather(self.scope, file, &mut batches, &mut self.findings.faults)
    }

    fn batch(&self, rows: Range<usize>) -> BatchReader<'a> {
        let [volume, min_volume, price] =
            [Column::Volume, Column::MinVolume, Column::Price].map(|column| self.field(column));
        let head_cells = self.table.cells_round(&HEAD);
        let mut reader = BatchReader {
            batch: Batch::new(self.scope, rows.len()),
            strays: Vec::new(),
            opener: None,
            latest_instant: None,
            instant_cells: self.table.cells_round(&[Column::SubmittedAt]),
        };
        for row in self.table.rows_in(rows) {
            let has_head = |opener: &Row| row.is_like(opener, head_cells.clone());
            let continues =
                reader.opener.as_ref().is_some_and(has_head) && row.check_shape().is_ok();
            if continues || reader.open_run(&row) {
                let quote = QuoteCells { row: &row, volume, min_volume, price };
                reader.batch.add(&quote, Some(row.line()));
            }
        }
        reader.batch.sort_runs();
        reader
    }
}

impl<'a> BatchReader<'a> {
    /// Reads a row's head, and says whether the rest of the row is to be read.
    #[inline(never)]
    fn open_run(&mut self, row: &Row<'a>) -> bool {
        self.opener = None;
        self.read_head(row).unwrap_or_else(|stray| {
            self.strays.push((*row, stray));
            false
        })
    }

    fn read_head(&mut self, row: &Row<'a>) -> Result<bool, Stray> {
        let (id, side, line) =
            (row.text(Column::Bid), row.word(Column::Side, words::side), Some(row.line()));
        let has_side = side.is_ok();
        if !has_side {
            if row.repeats_header() {
                return Ok(false);
            }
            if row.totals_label().is_some() {
                return Err(Stray::Totals);
            }
            if row.is_header() {
                let flaw = Flaw { column: None, defect: Defect::SecondHeader };
                return Err(Stray::Flawed(Box::new(flaw)));
            }
        }
        if let Err(flaw) = row.check_shape().and_then(|()| {
            if words::is_formula_error(id) { row.name(Column::Bid).map(drop) } else { Ok(()) }
        }) {
            // Under a wrong id, the row would be lost to its bid unseen.
            if !row.has_id_in_place() || words::is_formula_error(id) {
                return Err(Stray::Flawed(flaw));
            }
            let id = id.trim_start_matches(STRAY_QUOTE);
            return self.batch.reject(id, flaw, line).map(|()| false).map_err(Stray::Flawed);
        }
        let head = HeadRow {
            id,
            participant: row.name(Column::Participant),
            side,
            zone: row.text(Column::Zone),
            submitted_at: self.instant(row),
        };
        self.batch.open_run(head, line).map_err(Stray::Flawed)?;
        // What a row with no side is depends on its other cells too.
        self.opener = has_side.then_some(*row);
        Ok(true)
    }

    fn instant(&mut self, row: &Row<'a>) -> Checked<Timestamp> {
        match &self.latest_instant {
            Some((latest, instant)) if row.is_like(latest, self.instant_cells.clone()) => {
                instant.clone()
            }
            _ => self.latest_instant.insert((*row, row.instant())).1.clone(),
        }
    }
}

impl QuoteRow for QuoteCells<'_> {
    #[inline(always)]
    fn hour(&self) -> Checked<i64> {
        self.row.hour()?.ok_or_else(|| Defect::Missing.at(Column::Hour))
    }

    #[inline(always)]
    fn volume(&self) -> Checked<Decimal> {
        self.row.number(self.volume)
    }

    #[inline(always)]
    fn min_volume(&self) -> Checked<Decimal> {
        match self.row.text(Column::MinVolume) {
            "" | "-" | "–" | "—" => Ok(Decimal::ZERO),
            _ => self.row.number(self.min_volume),
        }
    }

    #[inline(always)]
    fn partial(&self) -> Checked<bool> {
        self.row.word(Column::Partial, words::yes_or_no)
    }

    #[inline(always)]
    fn section(&self) -> &str {
        self.row.text(Column::Section)
    }

    #[inline(always)]
    fn price(&self) -> Checked<Decimal> {
        self.row.number(self.price)
    }
}
