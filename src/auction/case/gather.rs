//! Gathers each bid's rows, wherever they stand, and checks that they agree.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::flaws::{Flaws, Found};
use super::form::{Head, Row, Run};
use super::{
    Batch, Book, Column, Defect, Quote, Rejection, RejectionReason, Scope, SubmittedBid,
    misnumbering, name,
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
    file: u16,
    /// The next part of its bid.
    next: Option<u32>,
}

impl Book {
    /// The book; or an empty one and faults, where the whole table seems to have been misread.
    ///
    /// Where the table is a folder, `files` are its files, whose hours are judged file by file
    /// beforehand.
    pub fn gather(
        scope: Scope,
        file: Option<Arc<str>>,
        files: Vec<Arc<str>>,
        batches: &mut [Batch],
        faults: &mut Faults,
    ) -> Self {
        let misnumbering = files.is_empty().then(|| misnumbering(scope, batches)).flatten();
        let book = Self { file, files, ..Self::default() };
        let misreading =
            |is_all_rejected: bool| misnumbering.or_else(|| is_all_rejected.then(all_rejected));
        book.filled(scope, batches, misreading, faults)
    }

    /// The book of one sender's file, in which every bid may well be faulty.
    #[cfg(feature = "desk")]
    pub fn gather_sent(scope: Scope, batches: &mut [Batch], faults: &mut Faults) -> Self {
        let misnumbering = super::misnumbering::of_one_sender(scope, batches);
        Self::default().filled(scope, batches, |_| misnumbering, faults)
    }

    /// `misreading` is told whether every bid is rejected, and gives the fault of the whole table.
    fn filled(
        self,
        scope: Scope,
        batches: &mut [Batch],
        misreading: impl FnOnce(bool) -> Option<Fault>,
        faults: &mut Faults,
    ) -> Self {
        let mut book = self;
        book.quotes.reserve(batches.iter().map(|batch| batch.rows.len()).sum());
        let (mut bids, parts) = by_id(batches);
        book.bids.reserve(bids.len());
        let mut participants: FxHashMap<&str, Arc<str>> = FxHashMap::default();
        let mut rows = Vec::new();
        for Bid { run, parts: [first, _] } in &mut bids {
            let rows = rows_in_order(&parts, *first, &mut rows);
            if !rows.windows(2).all(|pair| agree(&pair[0].quote, &pair[1].quote)) {
                check_hours(scope, rows).for_each(|found| match &mut run.flaws {
                    Some(flaws) => flaws.note_further(found),
                    None => run.flaws = Some(Box::new(Flaws::new(found))),
                });
            }
            let (None, Some(head), Some(name)) = (&run.flaws, run.head, run.participant) else {
                continue;
            };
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
                file: run.file,
            });
        }
        let is_all_rejected = !bids.is_empty() && book.bids.is_empty();
        if let Some(fault) = misreading(is_all_rejected) {
            faults.push(fault.at(Place { file: book.file.clone(), ..Place::default() }));
            for Bid { run, .. } in &bids {
                let Some((flaw, line)) = run.flaws.as_ref().map(|flaws| &flaws.chief) else {
                    continue;
                };
                faults.push_with(flaw.kind(), || flaw.fault(scope, book.file_at(run.file), *line));
            }
            return Self::default();
        }
        let rejections = bids.iter().filter_map(|bid| rejection(scope, &book, bid, &parts));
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
            parts.push(Part { rows, file: run.file, next: None });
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
    if first.file != later.file {
        // With no line, the rejection is the same whichever file comes first.
        first.note(*Defect::InTwoFiles.at(Column::Bid), None);
        first.participant = first.participant.filter(|&own| later.participant == Some(own));
        return;
    }
    if first.participant != later.participant {
        // A run that has no participant has a flaw of its own.
        if first.participant.take().and(later.participant).is_some() {
            first.note(*Defect::RowsDisagree.at(Column::Participant), later.line);
        }
    }
    if let Some(column) = first.head.zip(later.head).and_then(|(a, b)| differing_head(a, b)) {
        first.note(*Defect::RowsDisagree.at(column), later.line);
    }
    match (&mut first.flaws, later.flaws.take()) {
        (Some(flaws), Some(more)) => flaws.absorb(*more),
        (None, more) => first.flaws = more,
        (_, None) => {}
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

/// Whether neighbouring rows leave [`check_hours`] nothing to find.
fn agree(a: &Quote, b: &Quote) -> bool {
    let shared = |quote: &Quote| (quote.volume, quote.min_volume, quote.partial);
    a.hour != b.hour || (a.section != b.section && shared(a) == shared(b))
}

/// The first flaw among the rows of each hour. They come by hour and then by section.
fn check_hours(scope: Scope, rows: &[Row]) -> impl Iterator<Item = Found> {
    type Differs = fn(&Quote, &Quote) -> bool;
    const SHARED: [(Column, Differs); 3] = [
        (Column::Volume, |a, b| a.volume != b.volume),
        (Column::MinVolume, |a, b| a.min_volume != b.min_volume),
        (Column::Partial, |a, b| a.partial != b.partial),
    ];
    let hours = rows.chunk_by(|a, b| a.quote.hour == b.quote.hour);
    hours.filter(|rows| rows.len() > 1).filter_map(move |rows| {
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

fn rejection(scope: Scope, book: &Book, bid: &Bid, parts: &[Part]) -> Option<Rejection> {
    let (run, flaws) = (&bid.run, bid.run.flaws.as_deref()?);
    let (flaw, line) = &flaws.chief;
    let first = &parts[bid.parts[0] as usize];
    let own = std::iter::successors(Some(first), |part| Some(&parts[part.next? as usize]));
    let mut files: Vec<u16> = own.map(|part| part.file).filter(|&file| file != run.file).collect();
    files.dedup();
    Some(Rejection {
        bid: name(run.id, Column::Bid).map_or_else(|_| excerpt(run.id), str::to_owned),
        participant: run.participant.map(Arc::from),
        reason: RejectionReason::Form,
        fault: flaw.fault(scope, book.file_at(run.file), *line),
        other_flaws: if files.is_empty() { flaws.others() } else { Vec::new() },
        other_files: files.iter().filter_map(|&file| book.file_at(file).cloned()).collect(),
    })
}

fn all_rejected() -> Fault {
    let problem = text!(
        "every bid is rejected for its form, so the table was probably misread",
        "все заявки отклонены из-за ошибок формы: вероятно, таблица прочитана неверно"
    );
    let remedy = text!("correct the faults that follow", "исправьте ошибки, указанные ниже");
    Fault::new("misread bids", problem, remedy)
}
