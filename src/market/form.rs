//! The check of a bid's form (§2.5), which turns rows into a book.

use std::sync::Arc;

use jiff::Timestamp;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::{
    Book, Checked, Defect, Flaw, Quote, Rejection, RejectionReason, Scope, Side, SubmittedBid,
    ZoneId, name,
};
use crate::fault::{Column, Fault, Faults, Place, excerpt};
use crate::text::text;

/// Room is made for this many bids at the start; a larger book grows as it must.
const BIDS_EXPECTED: usize = 14_000;

/// One bid, hour and section, with each value as far as it could be read.
pub struct BidRow<'a> {
    pub id: &'a str,
    pub participant: Checked<&'a str>,
    pub side: Checked<Side>,
    pub zone: &'a str,
    pub submitted_at: Checked<Timestamp>,
    pub hour: Checked<i64>,
    pub volume: Checked<Decimal>,
    pub min_volume: Checked<Decimal>,
    pub partial: Checked<bool>,
    pub section: &'a str,
    pub price: Checked<Decimal>,
}

/// What all the rows of a bid repeat, but for the participant.
#[derive(Clone, Copy)]
struct Head {
    side: Side,
    zone: ZoneId,
    submitted_at: Timestamp,
}

struct Entry<'a> {
    id: &'a str,
    line: Option<u32>,
    /// `None` once a row names none, or another.
    participant: Option<&'a str>,
    head: Option<Head>,
    /// The least flaw so far, with its line.
    flaw: Option<(Box<Flaw>, Option<u32>)>,
    has_hour_of_other_base: bool,
}

impl Entry<'_> {
    fn note(&mut self, flaw: Box<Flaw>, line: Option<u32>) {
        // Which rows are seen to disagree depends on their order while any of them is flawed
        // itself, so disagreement comes last.
        let rank = |flaw: &Flaw| flaw.defect == Defect::RowsDisagree;
        if self.flaw.as_ref().is_none_or(|(old, _)| (rank(&flaw), &flaw) < (rank(old), old)) {
            self.flaw = Some((flaw, line));
        }
    }
}

struct Row {
    bid: u32,
    line: Option<u32>,
    quote: Quote,
}

/// A book while its rows come in, in any order.
pub struct BookDraft<'a> {
    scope: Scope<'a>,
    file: Option<Arc<str>>,
    entries: Vec<Entry<'a>>,
    by_id: FxHashMap<&'a str, u32>,
    latest: usize,
    rows: Vec<Row>,
}

impl<'a> BookDraft<'a> {
    pub fn new(scope: Scope<'a>, file: Option<Arc<str>>, rows: usize) -> Self {
        let mut by_id = FxHashMap::default();
        by_id.reserve(rows.min(BIDS_EXPECTED));
        let entries = Vec::with_capacity(rows.min(BIDS_EXPECTED));
        Self { scope, file, entries, by_id, latest: 0, rows: Vec::with_capacity(rows) }
    }

    /// Fails only where the row belongs to no bid.
    pub fn add(&mut self, row: BidRow<'a>, line: Option<u32>) -> Checked<()> {
        let scope = self.scope;
        let participant = row.participant.as_ref().ok().copied();
        let other_base = if scope.terms.first_hour == 1 { 0 } else { scope.terms.hours as i64 };
        let entry = self.entry(row.id, participant, line)?;
        entry.has_hour_of_other_base |= row.hour == Ok(other_base);
        if entry.participant != participant {
            entry.participant = None;
            entry.note(Defect::RowsDisagree.at(Column::Participant), line);
        }
        match check_row(scope, row) {
            Ok((head, quote)) => {
                if let Some(column) = differing_head(*entry.head.get_or_insert(head), head) {
                    entry.note(Defect::RowsDisagree.at(column), line);
                }
                self.rows.push(Row { bid: self.latest as u32, line, quote });
            }
            Err(flaw) => entry.note(flaw, line),
        }
        Ok(())
    }

    /// Rejects a bid for a row whose values cannot be told apart.
    pub fn reject(&mut self, id: &'a str, flaw: Box<Flaw>, line: Option<u32>) -> Checked<()> {
        let entry = self.entry(id, None, line)?;
        entry.participant = None;
        entry.note(flaw, line);
        Ok(())
    }

    fn entry(
        &mut self,
        id: &'a str,
        participant: Option<&'a str>,
        line: Option<u32>,
    ) -> Checked<&mut Entry<'a>> {
        if id.is_empty() {
            return Err(Defect::Missing.at(Column::Bid));
        }
        if self.entries.get(self.latest).is_none_or(|entry| entry.id != id) {
            let next = self.entries.len();
            self.latest = *self.by_id.entry(id).or_insert(next as u32) as usize;
            if self.latest == next {
                let (head, flaw, has_hour_of_other_base) = (None, None, false);
                self.entries.push(Entry {
                    id,
                    line,
                    participant,
                    head,
                    flaw,
                    has_hour_of_other_base,
                });
            }
        }
        Ok(&mut self.entries[self.latest])
    }

    /// The book; or an empty one and faults, where the whole table seems to have been misread.
    pub fn finish(mut self, faults: &mut Faults) -> Book {
        self.rows.sort_unstable_by_key(|row| (row.bid, row.quote.hour, row.quote.section));
        let mut book = Book { file: self.file.clone(), ..Book::default() };
        book.bids.reserve(self.entries.len());
        book.quotes.reserve(self.rows.len());
        let mut participants: FxHashMap<&str, Arc<str>> = FxHashMap::default();
        for rows in self.rows.chunk_by(|a, b| a.bid == b.bid) {
            let entry = &mut self.entries[rows[0].bid as usize];
            if entry.flaw.is_none() {
                entry.flaw = check_hours(self.scope, rows);
            }
            let (None, Some(head), Some(name)) = (&entry.flaw, entry.head, entry.participant)
            else {
                continue;
            };
            let start = book.quotes.len() as u32;
            book.quotes.extend(rows.iter().map(|row| row.quote));
            book.bids.push(SubmittedBid {
                id: entry.id.to_owned(),
                participant: participants.entry(name).or_insert_with(|| name.into()).clone(),
                side: head.side,
                zone: head.zone,
                submitted_at: head.submitted_at,
                quotes: start..book.quotes.len() as u32,
                line: entry.line,
            });
        }
        if let Some(fault) = self.misreading(&book) {
            faults.push(fault.at(Place { file: self.file.clone(), ..Place::default() }));
            for (flaw, line) in self.entries.iter().filter_map(|entry| entry.flaw.as_ref()) {
                faults.push_with(flaw.kind(), || flaw.fault(self.scope, self.file.as_ref(), *line));
            }
            return Book::default();
        }
        book.malformed =
            self.entries.iter().filter_map(|entry| self.rejection(entry)).map(Arc::new).collect();
        book
    }

    fn rejection(&self, entry: &Entry) -> Option<Rejection> {
        let (flaw, line) = entry.flaw.as_ref()?;
        Some(Rejection {
            bid: name(entry.id, Column::Bid).map_or_else(|_| excerpt(entry.id), str::to_owned),
            participant: entry.participant.map(Arc::from),
            reason: RejectionReason::Form,
            fault: flaw.fault(self.scope, self.file.as_ref(), *line),
        })
    }

    fn misreading(&self, book: &Book) -> Option<Fault> {
        let all = self.entries.len();
        let shifted = self.entries.iter().filter(|entry| entry.has_hour_of_other_base).count();
        let (problem, mend) = if 2 * shifted > all {
            let base = 1 - self.scope.terms.first_hour;
            (
                text!(
                    "{shifted} of {all} bids seem to number their hours from {base}",
                    "похоже, часы нумеруются с {base}: таких заявок {shifted} из {all}"
                ),
                text!(
                    "set first_hour = {base} in market.toml, or number the hours anew",
                    "укажите first_hour = {base} в market.toml или перенумеруйте часы"
                ),
            )
        } else if all > 0 && book.bids.is_empty() {
            (
                text!(
                    "every bid is rejected for its form, so the table was probably misread",
                    "все заявки отклонены из-за ошибок формы: вероятно, таблица прочитана неверно"
                ),
                text!("mend the faults that follow", "исправьте ошибки, указанные ниже"),
            )
        } else {
            return None;
        };
        Some(Fault::new("misread bids", problem, mend))
    }
}

fn check_row(scope: Scope, row: BidRow) -> Checked<(Head, Quote)> {
    name(row.id, Column::Bid)?;
    row.participant?;
    let side = row.side?;
    let zone = scope.zone(row.zone, Column::Zone)?;
    let head = Head { side, zone, submitted_at: row.submitted_at? };
    let hour = scope.hour(row.hour?)? as u8;
    let mwh = row.volume?;
    let volume = scope.volume(mwh, Column::Volume)?;
    let least_mwh = row.min_volume?;
    let min_volume = scope.volume(least_mwh, Column::MinVolume)?;
    if min_volume > volume {
        return Err(Defect::AboveVolume(least_mwh, mwh).at(Column::MinVolume));
    }
    let partial = row.partial?;
    let section =
        scope.border_section(row.section, scope.topology.state_of(zone), Column::Section)?;
    Ok((
        head,
        Quote { hour, section, volume, min_volume, partial, price: scope.price(row.price?)? },
    ))
}

fn differing_head(first: Head, other: Head) -> Option<Column> {
    let columns = [
        (Column::Side, first.side != other.side),
        (Column::Zone, first.zone != other.zone),
        (Column::SubmittedAt, first.submitted_at != other.submitted_at),
    ];
    columns.into_iter().find_map(|(column, differs)| differs.then_some(column))
}

/// The first flaw among the rows of one hour. They come by hour and then by section.
fn check_hours(scope: Scope, rows: &[Row]) -> Option<(Box<Flaw>, Option<u32>)> {
    type Differs = fn(&Quote, &Quote) -> bool;
    const SHARED: [(Column, Differs); 3] = [
        (Column::Volume, |a, b| a.volume != b.volume),
        (Column::MinVolume, |a, b| a.min_volume != b.min_volume),
        (Column::Partial, |a, b| a.partial != b.partial),
    ];
    let hours = rows.chunk_by(|a, b| a.quote.hour == b.quote.hour);
    hours.filter(|rows| rows.len() > 1).find_map(|rows| {
        let hour = scope.terms.hour_number(rows[0].quote.hour.into());
        if let Some(pair) =
            rows.windows(2).find(|pair| pair[0].quote.section == pair[1].quote.section)
        {
            let flaw = Defect::QuotedTwice(hour, pair[0].quote.section).at(Column::Section);
            return Some((flaw, pair[0].line.max(pair[1].line)));
        }
        SHARED.into_iter().find_map(|(column, differs)| {
            let row = rows.iter().find(|row| differs(&row.quote, &rows[0].quote))?;
            Some((Defect::HourDisagrees(hour).at(column), row.line))
        })
    })
}
