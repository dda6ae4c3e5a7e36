//! The bids that were sent for a day, with what has become of each.

use jiff::civil::Date;
use rusqlite::Connection;
use serde::Serialize;
use utoipa::ToSchema;

use super::funds;
use super::receipt::Status;
use crate::base::text::Lang;
use crate::desk::Desk;
use crate::desk::journal::{BidRow, Entry, Event, PAGE_BYTES, Record};
use crate::desk::refusal::{FaultView, Outcome, Refusal};
use crate::desk::store::{Sql, text_at};

#[derive(Serialize, ToSchema)]
pub struct Bids {
    /// In the order of arrival.
    bids: Vec<ListedBid>,
    /// Where the list is cut short, the value of `after` that gives the rest.
    next: Option<u32>,
}

/// A bid's receipt and its values. A rejected bid has no number and no values.
#[derive(Serialize, ToSchema)]
struct ListedBid {
    reference: String,
    status: Status,
    faults: Vec<FaultView>,
    warnings: Vec<String>,
    bid: Option<String>,
    received_at: String,
    replaces: Option<String>,
    entry: Entry,
    participant: String,
    side: Option<String>,
    zone: Option<String>,
    /// Left empty in the operator's list of everyone's bids.
    rows: Option<Vec<ListedRow>>,
}

#[derive(Serialize, ToSchema)]
struct ListedRow {
    hour: u32,
    volume: String,
    min_volume: String,
    partial: bool,
    section: String,
    price: String,
}

/// The query for the entry and the status of every bid that meets a condition.
macro_rules! entries_where {
    ($condition:literal) => {
        concat!(
            "SELECT entry, status FROM bids WHERE ",
            $condition,
            " UNION ALL SELECT entry, 'rejected' FROM rejected WHERE ",
            $condition,
            " ORDER BY 1"
        )
    };
}

impl Desk {
    /// One participant's bids after this entry of the journal, or with `None` everyone's.
    pub fn bids(
        &self,
        date: Date,
        participant: Option<&str>,
        after: u32,
        lang: Lang,
    ) -> Outcome<Bids> {
        let (rules, day) = (self.rules(date)?, date.to_string());
        self.store.read(|db| {
            let read = |row: &rusqlite::Row| Ok((row.get::<_, u32>(0)?, row.get::<_, Status>(1)?));
            let (entries, mut short) = match participant {
                Some(name) => {
                    let sql = entries_where!("date = ?1 AND entry > ?2 AND participant = ?3");
                    (
                        db.all(sql, (&day, after, name), read)?,
                        funds::shortfalls(db, &rules, name, lang)?,
                    )
                }
                None => {
                    let sql = entries_where!("date = ?1 AND entry > ?2");
                    (db.all(sql, (&day, after), read)?, Default::default())
                }
            };
            let (mut bids, mut bytes) = (Vec::<ListedBid>::new(), 0);
            for (number, status) in entries {
                if bytes > PAGE_BYTES {
                    return Ok(Bids { next: bids.last().map(|last| last.entry.number), bids });
                }
                let mut bid = listed(db, Entry::find(db, date, number)?, status)?;
                bid.warnings.extend(bid.bid.as_ref().and_then(|number| short.remove(number)));
                bid.rows = bid.rows.filter(|_| participant.is_some());
                bytes += bid.entry.text.len();
                bids.push(bid);
            }
            Ok(Bids { bids, next: None })
        })
    }
}

fn listed(db: &Connection, entry: Entry, status: Status) -> Outcome<ListedBid> {
    let Record { at, event, .. } = entry.record()?;
    let (date, number) = (entry.date.clone(), entry.number);
    let bare = |participant, reference| ListedBid {
        reference,
        status,
        faults: Vec::new(),
        warnings: Vec::new(),
        bid: None,
        received_at: at,
        replaces: None,
        entry,
        participant,
        side: None,
        zone: None,
        rows: None,
    };
    match event {
        Event::Bid(bid) => Ok(ListedBid {
            bid: Some(bid.bid),
            replaces: bid.replaces,
            side: Some(bid.side),
            zone: Some(bid.zone),
            rows: Some(bid.rows.into_iter().map(listed_row).collect()),
            ..bare(bid.participant, bid.reference)
        }),
        Event::Rejected { participant, reference, .. } => {
            let sql =
                "SELECT faults FROM rejected WHERE date = ? AND participant = ? AND entry = ?";
            let faults = db.one(sql, (date, &participant, number), |row| {
                Ok(serde_json::from_str(text_at(row, 0)?)?)
            })?;
            Ok(ListedBid { faults: faults.unwrap_or_default(), ..bare(participant, reference) })
        }
        _ => Err(Refusal::failure(format!("entry {number} of {date} is no bid"))),
    }
}

fn listed_row(row: BidRow) -> ListedRow {
    let (hour, volume, min_volume, partial, section, price) = row;
    ListedRow { hour, volume, min_volume, partial, section, price }
}
