//! Gathers each bid's rows, wherever they stand, and checks that they agree.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::form::{Head, Row, Run};
use super::{
    Batch, Book, Column, Defect, Flaw, Quote, Rejection, RejectionReason, Scope, SubmittedBid, name,
};
use crate::base::fault::{Fault, Faults, Place, excerpt};
use crate::base::text::text;

/// All the runs of one id.
struct Bid<'b, 'a> {
    /// The first, which takes in the flaws of the others.
    run: &'b mut Run<'a>,
    /// The first and the last of its parts.
    parts: [u32; 2],
}

/// The rows of one run.
struct Part<'b> {
    rows: &'b [Row],
    /// The next part of its bid.
    next: Option<u32>,
}

impl Book {
    /// The book; or an empty one and faults, where the whole table seems to have been misread.
    pub fn gather(
        scope: Scope,
        file: Option<Arc<str>>,
        batches: &mut [Batch],
        faults: &mut Faults,
    ) -> Self {
        let mut book = Self { file: file.clone(), ..Self::default() };
        book.quotes.reserve(batches.iter().map(|batch| batch.rows.len()).sum());
        let (mut bids, parts) = by_id(batches);
        book.bids.reserve(bids.len());
        let mut participants: FxHashMap<&str, Arc<str>> = FxHashMap::default();
        let mut rows = Vec::new();
        for Bid { run, parts: [first, _] } in &mut bids {
            let (None, Some(head), Some(name)) = (&run.flaw, run.head, run.participant) else {
                continue;
            };
            let rows = rows_in_order(&parts, *first, &mut rows);
            if let Some(flaw) = check_hours(scope, rows) {
                run.flaw = Some(Box::new(flaw));
                continue;
            }
            let start = book.quotes.len() as u32;
            book.quotes.extend(rows.iter().map(|row| row.quote));
            let latest = book.bids.last().map(|bid| &bid.participant);
            let participant = match latest.filter(|latest| ***latest == *name) {
                Some(latest) => latest.clone(),
                None => participants.entry(name).or_insert_with(|| name.into()).clone(),
            };
            book.bids.push(SubmittedBid {
                id: run.id.to_owned(),
                participant,
                side: head.side,
                zone: head.zone,
                submitted_at: head.submitted_at,
                quotes: start..book.quotes.len() as u32,
                line: run.line,
            });
        }
        if let Some(fault) = misreading(scope, &bids, &book) {
            faults.push(fault.at(Place { file: file.clone(), ..Place::default() }));
            for (flaw, line) in bids.iter().filter_map(|bid| bid.run.flaw.as_deref()) {
                faults.push_with(flaw.kind(), || flaw.fault(scope, file.as_ref(), *line));
            }
            return Self::default();
        }
        let rejections = bids.iter().filter_map(|bid| rejection(scope, file.as_ref(), bid.run));
        book.malformed = rejections.map(Arc::new).collect();
        book
    }
}

/// The bids in the order of their first rows.
fn by_id<'b, 'a>(batches: &'b mut [Batch<'a>]) -> (Vec<Bid<'b, 'a>>, Vec<Part<'b>>) {
    let runs = batches.iter().map(|batch| batch.runs.len()).sum();
    let (mut bids, mut parts) = (Vec::<Bid>::with_capacity(runs), Vec::<Part>::with_capacity(runs));
    let mut indexes = HashTable::<u32>::with_capacity(runs);
    let hash = |id: &str| FxBuildHasher.hash_one(id);
    for Batch { runs, rows, .. } in batches {
        for run in runs {
            let part = parts.len() as u32;
            let rows = &rows[run.rows.start as usize..run.rows.end as usize];
            parts.push(Part { rows, next: None });
            let id = |&index: &u32| bids[index as usize].run.id;
            match indexes.entry(hash(run.id), |at| id(at) == run.id, |at| hash(id(at))) {
                Entry::Occupied(index) => {
                    let Bid { run: first, parts: [_, last] } = &mut bids[*index.get() as usize];
                    parts[std::mem::replace(last, part) as usize].next = Some(part);
                    absorb(first, run);
                }
                Entry::Vacant(place) => {
                    place.insert(bids.len() as u32);
                    bids.push(Bid { run, parts: [part; 2] });
                }
            }
        }
    }
    (bids, parts)
}

fn absorb(first: &mut Run, later: &mut Run) {
    first.has_hour_of_other_base |= later.has_hour_of_other_base;
    if first.participant != later.participant {
        first.participant = None;
        first.note(*Defect::RowsDisagree.at(Column::Participant), later.line);
    }
    if let Some(column) = first.head.zip(later.head).and_then(|(a, b)| differing_head(a, b)) {
        first.note(*Defect::RowsDisagree.at(column), later.line);
    }
    if let Some((flaw, line)) = later.flaw.take().map(|flaw| *flaw) {
        first.note(flaw, line);
    }
}

fn differing_head(first: Head, other: Head) -> Option<Column> {
    let columns = [
        (Column::Side, first.side != other.side),
        (Column::Zone, first.zone != other.zone),
        (Column::SubmittedAt, first.submitted_at != other.submitted_at),
    ];
    columns.into_iter().find_map(|(column, differs)| differs.then_some(column))
}

/// A bid's rows by hour and then by section, copied to `spare` unless they already stand so.
fn rows_in_order<'r>(parts: &[Part<'r>], first: u32, spare: &'r mut Vec<Row>) -> &'r [Row] {
    let first = &parts[first as usize];
    if first.next.is_none() && first.rows.is_sorted_by_key(Row::place) {
        return first.rows;
    }
    spare.clear();
    let own = std::iter::successors(Some(first), |part| Some(&parts[part.next? as usize]));
    own.for_each(|part| spare.extend_from_slice(part.rows));
    spare.sort_by_key(Row::place);
    spare
}

/// The first flaw among the rows of one hour. They come by hour and then by section.
fn check_hours(scope: Scope, rows: &[Row]) -> Option<(Flaw, Option<u32>)> {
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
            return Some((*flaw, pair[0].line.max(pair[1].line)));
        }
        SHARED.into_iter().find_map(|(column, differs)| {
            let row = rows.iter().find(|row| differs(&row.quote, &rows[0].quote))?;
            Some((*Defect::HourDisagrees(hour).at(column), row.line))
        })
    })
}

fn rejection(scope: Scope, file: Option<&Arc<str>>, run: &Run) -> Option<Rejection> {
    let (flaw, line) = run.flaw.as_deref()?;
    Some(Rejection {
        bid: name(run.id, Column::Bid).map_or_else(|_| excerpt(run.id), str::to_owned),
        participant: run.participant.map(Arc::from),
        reason: RejectionReason::Form,
        fault: flaw.fault(scope, file, *line),
    })
}

fn misreading(scope: Scope, bids: &[Bid], book: &Book) -> Option<Fault> {
    let all = bids.len();
    let shifted = bids.iter().filter(|bid| bid.run.has_hour_of_other_base).count();
    let (problem, remedy) = if 2 * shifted > all {
        let base = 1 - scope.terms.first_hour;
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
    Some(Fault::new("misread bids", problem, remedy))
}
