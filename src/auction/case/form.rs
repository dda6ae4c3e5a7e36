//! The check of a bid's form (§2.5), row by row. [`Book::gather`] then makes a book of the rows.
//!
//! [`Book::gather`]: super::Book::gather

use std::ops::Range;

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Checked, Column, Defect, Flaw, Quote, Scope, Side, StateId, ZoneId, name};
use crate::base::fault::cell::CellDefect;

/// What all the rows of a bid repeat, with each value as far as it could be read.
pub struct HeadRow<'a> {
    pub id: &'a str,
    pub participant: Checked<&'a str>,
    pub side: Checked<Side>,
    pub zone: &'a str,
    pub submitted_at: Checked<Timestamp>,
}

/// The rest of a row: one hour and section. Each value is read when it comes to be checked.
pub trait QuoteRow {
    fn hour(&self) -> Checked<i64>;
    fn volume(&self) -> Checked<Decimal>;
    fn min_volume(&self) -> Checked<Decimal>;
    fn partial(&self) -> Checked<bool>;
    fn section(&self) -> &str;
    fn price(&self) -> Checked<Decimal>;
}

/// A valid [`HeadRow`], but for its names.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub side: Side,
    pub zone: ZoneId,
    pub submitted_at: Timestamp,
}

/// Rows with one head that follow each other. Cutting a run in two changes nothing in the book.
pub(super) struct Run<'a> {
    pub id: &'a str,
    /// Of its first row.
    pub line: Option<u32>,
    pub participant: Option<&'a str>,
    pub head: Option<Head>,
    /// Its valid rows, in its batch.
    pub rows: Range<u32>,
    /// The least flaw so far, with its line.
    pub flaw: Option<Box<(Flaw, Option<u32>)>>,
    pub has_hour_of_other_base: bool,
}

impl Run<'_> {
    #[cold]
    pub fn note(&mut self, flaw: Flaw, line: Option<u32>) {
        // Which rows are seen to disagree depends on their order while any of them is flawed
        // itself, so disagreement comes last.
        let rank = |flaw: &Flaw| flaw.defect == Defect::RowsDisagree;
        if self.flaw.as_deref().is_none_or(|(old, _)| (rank(&flaw), &flaw) < (rank(old), old)) {
            self.flaw = Some(Box::new((flaw, line)));
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub quote: Quote,
    pub line: Option<u32>,
}

impl Row {
    /// What a bid's rows are ordered by.
    pub fn place(&self) -> u64 {
        u64::from(self.quote.hour) << 32 | u64::from(self.quote.section.0)
    }
}

/// Some of the rows of a book, each checked by itself.
pub struct Batch<'a> {
    scope: Scope<'a>,
    pub(super) runs: Vec<Run<'a>>,
    pub(super) rows: Vec<Row>,
}

impl<'a> Batch<'a> {
    pub fn new(scope: Scope<'a>, rows: usize) -> Self {
        Self { scope, runs: Vec::new(), rows: Vec::with_capacity(rows) }
    }

    /// Sets the head of the rows that are added next. Fails only where they belong to no bid.
    #[inline(always)]
    pub fn open_run(&mut self, head: HeadRow<'a>, line: Option<u32>) -> Checked<()> {
        let (id, participant) = (head.id, head.participant.as_ref().ok().copied());
        self.push_run(id, participant, check_head(self.scope, head), line)
    }

    /// Rejects a bid for a row whose values cannot be told apart.
    pub fn reject(&mut self, id: &'a str, flaw: Box<Flaw>, line: Option<u32>) -> Checked<()> {
        self.push_run(id, None, Err(flaw), line)
    }

    /// Adds a row to the latest run.
    #[inline(always)]
    pub fn add(&mut self, row: &impl QuoteRow, line: Option<u32>) {
        let scope = self.scope;
        let run = self.runs.last_mut().expect("a run is open");
        let other_base = if scope.terms.first_hour == 1 { 0 } else { scope.terms.hours as i64 };
        let hour = row.hour();
        run.has_hour_of_other_base |= matches!(hour, Ok(hour) if hour == other_base);
        let Some(head) = &run.head else { return };
        let state = scope.topology.state_of(head.zone);
        match hour.and_then(|hour| check_quote(scope, state, hour, row)) {
            Ok(quote) => {
                self.rows.push(Row { quote, line });
                run.rows.end += 1;
            }
            Err(flaw) => run.note(*flaw, line),
        }
    }

    /// Does what it can of the sorting that gathering would have to do on one thread.
    pub fn sort_runs(&mut self) {
        for run in self.runs.iter().filter(|run| run.rows.len() > 1) {
            self.rows[run.rows.start as usize..run.rows.end as usize].sort_by_key(Row::place);
        }
    }

    #[inline(always)]
    fn push_run(
        &mut self,
        id: &'a str,
        participant: Option<&'a str>,
        head: Checked<Head>,
        line: Option<u32>,
    ) -> Checked<()> {
        if id.is_empty() {
            return Err(Column::Bid.flaw(CellDefect::Missing));
        }
        let (head, flaw) = match head {
            Ok(head) => (Some(head), None),
            Err(flaw) => (None, Some(Box::new((*flaw, line)))),
        };
        let rows = self.rows.len() as u32..self.rows.len() as u32;
        let has_hour_of_other_base = false;
        self.runs.push(Run { id, line, participant, head, rows, flaw, has_hour_of_other_base });
        Ok(())
    }
}

#[inline(always)]
fn check_head(scope: Scope, row: HeadRow) -> Checked<Head> {
    name(row.id, Column::Bid)?;
    row.participant?;
    let side = row.side?;
    Ok(Head { side, zone: scope.zone(row.zone, Column::Zone)?, submitted_at: row.submitted_at? })
}

#[inline(always)]
fn check_quote(scope: Scope, state: StateId, hour: i64, row: &impl QuoteRow) -> Checked<Quote> {
    let hour = scope.hour(hour)? as u8;
    let mwh = row.volume()?;
    let volume = scope.volume(mwh, Column::Volume)?;
    let least_mwh = row.min_volume()?;
    let min_volume = scope.volume(least_mwh, Column::MinVolume)?;
    if min_volume > volume {
        return Err(Defect::AboveVolume(least_mwh, mwh).at(Column::MinVolume));
    }
    let partial = row.partial()?;
    let section = scope.border_section(row.section(), state, Column::Section)?;
    Ok(Quote { hour, section, volume, min_volume, partial, price: scope.price(row.price()?)? })
}
