//! The rows of one participant's own file of bids.

use rustc_hash::FxHashMap;

use super::{Reader, Rows};
use crate::auction::case::{Book, Column, Scope};
use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::text;
use crate::input::sent::SentBid;
use crate::tables::read::{BATCH_ROWS, Findings, Row, STRAY_QUOTE, Table};

impl Rows<'_> {
    /// In the order of their first rows.
    pub fn bids_of(&self, sender: &str, scope: Scope, findings: &mut Findings) -> Vec<SentBid> {
        let Some(reader) = self.readers(scope).next() else { return Vec::new() };
        let reader = Reader { sender: Some(sender), ..reader };
        if let Some(fault) = other_participant(reader.table, sender) {
            findings.faults.push(fault);
            return Vec::new();
        }
        let mut batches = reader.batches(BATCH_ROWS, findings);
        let book = Book::gather_sent(scope, &mut batches, &mut findings.faults);
        let sound = book.bids.iter().map(|bid| SentBid {
            reference: bid.id.clone(),
            line: bid.line,
            form: Ok((bid.side, bid.zone, book.quotes_of(bid).to_vec())),
        });
        let mut bids: Vec<SentBid> = sound.collect();
        if book.malformed.is_empty() {
            return bids;
        }
        let (id, mut first_lines) = (reader.table.field(Column::Bid.label()), FxHashMap::default());
        for row in reader.table.data_rows() {
            first_lines.entry(row.text(id).trim_start_matches(STRAY_QUOTE)).or_insert(row.line());
        }
        bids.extend(book.malformed.iter().map(|rejection| {
            let mut faults = vec![rejection.fault.clone()];
            faults.extend(rejection.other_faults(scope));
            faults.sort_by_key(Fault::line);
            let line = first_lines.get(&*rejection.bid).copied().or(faults[0].line());
            SentBid { reference: rejection.bid.clone(), line, form: Err(faults) }
        }));
        bids.sort_by_key(|bid| bid.line);
        bids
    }
}

fn other_participant(table: &Table, sender: &str) -> Option<Fault> {
    let field = table.present(Column::Participant.label())?;
    // A row whose cells have slipped names nobody, and is a fault of its own bid.
    let names_another = |row: &Row| {
        !row.is_blank(field)
            && row.text(field) != sender
            && row.check_width().is_ok()
            && !row.repeats_header()
            && row.totals_label().is_none()
    };
    let row = table.rows_in(0..table.len()).find(names_another)?;
    let (other, sender) = (excerpt(row.text(field)), excerpt(sender));
    let problem = text!(
        "the file names the participant \"{other}\", but is sent for \"{sender}\"",
        "в файле указан участник «{other}», а подан он от имени «{sender}»"
    );
    let remedy = text!(
        "send only your own bids; the column may be left out",
        "подавайте только свои заявки; этот столбец можно не заполнять"
    );
    let column = Some(Column::Participant.label().as_column());
    let place = Place { column, ..table.place(Some(row.line())) };
    Some(Fault::new("other participant", problem, remedy).at(place))
}
