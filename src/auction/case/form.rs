//! The check of a bid's form (§2.5), row by row. [`Book::gather`] then makes a book of the rows.
//!
//! [`Book::gather`]: super::Book::gather

use std::ops::Range;

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::flaws::Flaws;
use super::misnumbering::HourCounts;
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

    /// The line of a value that stands apart from the price.
    fn line_of(&self, _: Column) -> Option<u32> {
        None
    }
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
    pub flaws: Option<Box<Flaws>>,
    /// The index of its file, among those of a folder.
    pub file: u16,
}

impl Run<'_> {
    #[cold]
    pub fn note(&mut self, flaw: Flaw, line: Option<u32>) {
        match &mut self.flaws {
            Some(flaws) => flaws.note((flaw, line)),
            None => self.flaws = Some(Box::new(Flaws::new((flaw, line)))),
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
    pub(super) hours: HourCounts,
}

impl<'a> Batch<'a> {
    pub fn has_flaws(&self) -> bool {
        self.runs.iter().any(|run| run.flaws.is_some())
    }

    pub fn new(scope: Scope<'a>, rows: usize) -> Self {
        Self {
            scope,
            runs: Vec::new(),
            rows: Vec::with_capacity(rows),
            hours: HourCounts::default(),
        }
    }

    /// Sets the head of the rows that are added next. Fails only where they belong to no bid.
    #[inline(always)]
    pub fn open_run(&mut self, head: HeadRow<'a>, line: Option<u32>) -> Checked<()> {
        let (id, participant) = (head.id, head.participant.as_ref().ok().copied());
        let checked = check_head(self.scope, &head);
        let is_flawed = checked.is_err();
        self.push_run(id, participant, checked, line)?;
        if is_flawed {
            self.note_rest_of_head(head, line);
        }
        Ok(())
    }

    #[cold]
    fn note_rest_of_head(&mut self, head: HeadRow, line: Option<u32>) {
        let zone = self.scope.zone(head.zone, Column::Zone);
        let flaws = [head.participant.err(), head.side.err(), zone.err(), head.submitted_at.err()];
        flaws.into_iter().flatten().for_each(|flaw| self.note_further(*flaw, line));
    }

    /// Notes a flaw of the latest run.
    pub fn note(&mut self, flaw: Flaw, line: Option<u32>) {
        self.runs.last_mut().expect("a run is open").note(flaw, line);
    }

    fn note_further(&mut self, flaw: Flaw, line: Option<u32>) {
        let flaws = self.runs.last_mut().and_then(|run| run.flaws.as_mut());
        flaws.expect("the run is flawed").note_further((flaw, line));
    }

    /// Says which of a folder's files the rows are from.
    pub fn set_file(&mut self, file: u16) {
        self.runs.iter_mut().for_each(|run| run.file = file);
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
        self.hours.rows += 1;
        let Some(head) = &run.head else { return self.add_flawed(row, None, line) };
        let state = scope.topology.state_of(head.zone);
        match row.hour().and_then(|hour| check_quote(scope, state, hour, row)) {
            Ok(quote) => {
                self.rows.push(Row { quote, line });
                run.rows.end += 1;
            }
            Err(flaw) => self.add_flawed(row, Some((flaw, state)), line),
        }
    }

    /// Notes every flaw of a row. Where the head is valid, the row's first flaw is known.
    #[cold]
    #[inline(never)]
    fn add_flawed(
        &mut self,
        row: &impl QuoteRow,
        first: Option<(Box<Flaw>, StateId)>,
        line: Option<u32>,
    ) {
        let (scope, state) = (self.scope, first.as_ref().map(|&(_, state)| state));
        let line_of = |flaw: &Flaw| flaw.column.and_then(|column| row.line_of(column)).or(line);
        if let Some((flaw, _)) = first {
            let line = line_of(&flaw);
            self.note(*flaw, line);
        }
        if let Some(hour) = row.hour().ok().filter(|&hour| scope.hour(hour).is_err()) {
            self.hours.outside.push((hour, self.runs.len() - 1));
        }
        for flaw in quote_flaws(scope, state, row) {
            let line = line_of(&flaw);
            self.note_further(*flaw, line);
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
        let (head, flaws) = match head {
            Ok(head) => (Some(head), None),
            Err(flaw) => (None, Some(Box::new(Flaws::new((*flaw, line))))),
        };
        let rows = self.rows.len() as u32..self.rows.len() as u32;
        self.runs.push(Run { id, line, participant, head, rows, flaws, file: 0 });
        Ok(())
    }
}

#[inline(always)]
fn check_head(scope: Scope, row: &HeadRow) -> Checked<Head> {
    name(row.id, Column::Bid)?;
    row.participant.clone()?;
    let side = row.side.clone()?;
    let zone = scope.zone(row.zone, Column::Zone)?;
    Ok(Head { side, zone, submitted_at: row.submitted_at.clone()? })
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

/// Each flaw that [`check_quote`] would find if the others were mended.
fn quote_flaws(
    scope: Scope,
    state: Option<StateId>,
    row: &impl QuoteRow,
) -> impl Iterator<Item = Box<Flaw>> {
    let checked = |mwh: Decimal, column| scope.volume(mwh, column).map(|_| mwh);
    let volume = row.volume().and_then(|mwh| checked(mwh, Column::Volume));
    let least =
        row.min_volume().and_then(|mwh| match (checked(mwh, Column::MinVolume)?, &volume) {
            (least, &Ok(mwh)) if least > mwh => {
                Err(Defect::AboveVolume(least, mwh).at(Column::MinVolume))
            }
            _ => Ok(()),
        });
    let section = |state| scope.border_section(row.section(), state, Column::Section).err();
    let flaws = [
        row.hour().and_then(|hour| scope.hour(hour)).err(),
        volume.err(),
        least.err(),
        row.partial().err(),
        state.and_then(section),
        row.price().and_then(|price| scope.price(price)).err(),
    ];
    flaws.into_iter().flatten()
}
