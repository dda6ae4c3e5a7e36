//! The rows of the bids, in batches that are read side by side.

#[cfg(test)]
mod tests;
mod wide;

use std::ops::Range;

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Reader, flaw};
use crate::auction::case::{Batch, Checked, Column, Defect, Flaw, HeadRow, QuoteRow};
use crate::base::fault::cell::CellDefect;
use crate::base::parallel;
use crate::input::schema::SIDES;
use crate::tables::read::{Field, Findings, Row, STRAY_QUOTE, YES_OR_NO, is_formula_error};

/// The columns that all the rows of a bid repeat.
const HEAD: [Column; 5] =
    [Column::Bid, Column::Participant, Column::Side, Column::Zone, Column::SubmittedAt];
/// The columns of one hour and section.
const QUOTE: [Column; 6] = [
    Column::Hour,
    Column::Volume,
    Column::MinVolume,
    Column::Partial,
    Column::Section,
    Column::Price,
];

/// Why a row is in no bid.
enum Skipped<'a> {
    /// With its label.
    Totals(&'a str),
    Flawed(Box<Flaw>),
}

struct BatchReader<'a> {
    batch: Batch<'a>,
    skipped: Vec<(Row<'a>, Skipped<'a>)>,
    /// The row that opened the current run, if later rows with its head may join that run unread.
    opener: Option<Row<'a>>,
    /// The latest row whose instant was read, and that instant.
    latest_instant: Option<(Row<'a>, Checked<Timestamp>)>,
    head: [&'a Field; 5],
    /// Whether the bid's id comes before the other columns that are read.
    is_id_first: bool,
    flawed_dates: Option<&'a Field>,
    sender: Option<&'a str>,
}

struct QuoteCells<'a> {
    row: &'a Row<'a>,
    hour: &'a Field,
    volume: &'a Field,
    min_volume: &'a Field,
    partial: &'a Field,
    section: &'a Field,
    price: &'a Field,
}

impl<'a> Reader<'a> {
    /// The file's rows, each checked by itself, in batches of `size`.
    pub fn batches(self, size: usize, findings: &mut Findings) -> Vec<Batch<'a>> {
        let read = if self.table.present(Column::Item.label()).is_some() {
            Vec::from_iter(self.wide_batch(&mut findings.faults))
        } else {
            parallel::map(self.table.batches(size), |rows| self.batch(rows))
        };
        let mut batches = Vec::with_capacity(read.len());
        for BatchReader { batch, skipped, .. } in read {
            batches.push(batch);
            for (row, why) in skipped {
                match why {
                    Skipped::Totals(label) => findings.warn(row.totals_warning(label)),
                    Skipped::Flawed(flaw) => {
                        _ = self.keep::<()>(Err(flaw), row, None, &mut findings.faults)
                    }
                }
            }
        }
        if batches.iter().any(Batch::has_flaws) {
            self.table.check_for_misreading(&mut findings.faults);
        }
        batches
    }

    fn batch_reader(&self, rows: usize) -> BatchReader<'a> {
        let head = self.fields(HEAD);
        BatchReader {
            batch: Batch::new(self.scope, rows),
            skipped: Vec::new(),
            opener: None,
            latest_instant: None,
            head,
            is_id_first: self.table.header.fields[0].index == head[0].index,
            flawed_dates: self.flawed_dates,
            sender: self.sender,
        }
    }

    fn batch(&self, rows: Range<usize>) -> BatchReader<'a> {
        let [hour, volume, min_volume, partial, section, price] = self.fields(QUOTE);
        let head = HEAD.iter().filter_map(|column| self.table.present(column.label()));
        let indexes = head.map(|field| field.index);
        let head_cells = indexes.clone().min().unwrap_or(0)..indexes.max().unwrap_or(0) + 1;
        let mut reader = self.batch_reader(rows.len());
        for row in self.table.rows_in(rows) {
            let has_head = |opener: &Row| row.is_like(opener, head_cells.clone());
            let continues =
                reader.opener.as_ref().is_some_and(has_head) && row.check_shape().is_ok();
            if continues || reader.open_run(&row) {
                let quote =
                    QuoteCells { row: &row, hour, volume, min_volume, partial, section, price };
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
        self.read_head(row).unwrap_or_else(|why| {
            self.skipped.push((*row, why));
            false
        })
    }

    fn read_head(&mut self, row: &Row<'a>) -> Result<bool, Skipped<'a>> {
        let [bid, participant, side, zone, submitted_at] = self.head;
        let is_side_after_id = side.index > bid.index;
        let (id, side, line) =
            (row.text(bid), row.word(side, &SIDES).map_err(flaw), Some(row.line()));
        let has_side = side.is_ok();
        if !has_side {
            if row.repeats_header() {
                return Ok(false);
            }
            if let Some(label) = row.totals_label() {
                return Err(Skipped::Totals(label));
            }
            if row.is_header() {
                let flaw = Flaw { column: None, defect: Defect::Cell(CellDefect::SecondHeader) };
                return Err(Skipped::Flawed(Box::new(flaw)));
            }
        }
        if let Err(flaw) = row
            .check_shape()
            .and_then(|()| if is_formula_error(id) { row.name(bid).map(drop) } else { Ok(()) })
            .map_err(flaw)
        {
            let is_id_in_place =
                self.is_id_first || row.check_width().is_ok() || (is_side_after_id && has_side);
            // Under a wrong id, the row would be lost to its bid unseen.
            if !is_id_in_place || is_formula_error(id) {
                return Err(Skipped::Flawed(flaw));
            }
            let id = id.trim_start_matches(STRAY_QUOTE);
            return self.batch.reject(id, flaw, line).map(|()| false).map_err(Skipped::Flawed);
        }
        let (participant, submitted_at) = match self.sender {
            Some(sender) => (Ok(sender), Ok(Timestamp::UNIX_EPOCH)),
            None => (row.name(participant).map_err(flaw), self.instant(row, submitted_at)),
        };
        let head = HeadRow { id, participant, side, zone: row.text(zone), submitted_at };
        self.batch.open_run(head, line).map_err(Skipped::Flawed)?;
        if let Some(Err(found)) = self.flawed_dates.map(|field| row.date(field)) {
            self.batch.note(*flaw(found), line);
        }
        // What a row with no side is depends on its other cells too.
        self.opener = (has_side && self.flawed_dates.is_none()).then_some(*row);
        Ok(true)
    }

    fn instant(&mut self, row: &Row<'a>, field: &Field) -> Checked<Timestamp> {
        match &self.latest_instant {
            Some((latest, instant)) if row.is_like(latest, field.index..field.index + 1) => {
                instant.clone()
            }
            _ => self.latest_instant.insert((*row, row.instant(field).map_err(flaw))).1.clone(),
        }
    }
}

impl QuoteRow for QuoteCells<'_> {
    #[inline(always)]
    fn hour(&self) -> Checked<i64> {
        self.row
            .hour(self.hour)
            .map_err(flaw)?
            .ok_or_else(|| Column::Hour.flaw(CellDefect::Missing))
    }

    #[inline(always)]
    fn volume(&self) -> Checked<Decimal> {
        self.row.number(self.volume).map_err(flaw)
    }

    #[inline(always)]
    fn min_volume(&self) -> Checked<Decimal> {
        match self.row.text(self.min_volume) {
            "" => Ok(Decimal::ZERO),
            _ => self.row.number(self.min_volume).map_err(flaw),
        }
    }

    #[inline(always)]
    fn partial(&self) -> Checked<bool> {
        self.row.word(self.partial, &YES_OR_NO).map_err(flaw)
    }

    #[inline(always)]
    fn section(&self) -> &str {
        self.row.text(self.section)
    }

    #[inline(always)]
    fn price(&self) -> Checked<Decimal> {
        self.row.number(self.price).map_err(flaw)
    }
}
