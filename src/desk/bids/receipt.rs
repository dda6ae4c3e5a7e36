//! What a participant is told of its bids.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::funds;
use crate::base::text::Lang;
use crate::desk::journal::{Bid, BidRow, Entry, Event, Record};
use crate::desk::refusal::{FaultView, Outcome, Refusal};
use crate::desk::store::Sql;
use crate::desk::{Desk, words};

/// The journal's text in one answer, past which the rest must be asked for again.
pub const PAGE_BYTES: usize = 16 << 20;

words! {
    /// What has become of a bid before the auction.
    Status { Standing: "standing", Rejected: "rejected", Replaced: "replaced", Withdrawn: "withdrawn" }
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Receipt {
    /// What the sender's file called the bid.
    pub reference: String,
    pub status: Status,
    pub faults: Vec<FaultView>,
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The number that the desk gave it. A rejected bid has none, and no time or entry either.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bid: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub received_at: Option<String>,
    /// The number of the bid that it replaced.
    pub replaces: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<Entry>,
    /// In the answer to a withdrawal, that act's own entry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub withdrawal: Option<Entry>,
}

#[derive(Serialize, ToSchema)]
pub struct Receipts {
    /// In the order of the bids' first rows.
    pub receipts: Vec<Receipt>,
    /// What in the file was not read.
    pub warnings: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct ListedBid {
    #[serde(flatten)]
    receipt: Receipt,
    participant: String,
    side: String,
    zone: String,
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

#[derive(Serialize, ToSchema)]
pub struct Bids {
    /// In the order of arrival.
    bids: Vec<ListedBid>,
    /// Where the list is cut short, the value of `after` that gives the rest.
    next: Option<String>,
}

impl Receipt {
    pub fn rejected(reference: String, faults: Vec<FaultView>) -> Self {
        let (warnings, bid, received_at, replaces, entry, withdrawal) = Default::default();
        Self {
            reference,
            status: Status::Rejected,
            faults,
            warnings,
            bid,
            received_at,
            replaces,
            entry,
            withdrawal,
        }
    }

    pub fn new(entry: Entry, record: Record, status: Status) -> Outcome<(Self, Bid)> {
        let Event::Bid(bid) = record.event else {
            return Err(Refusal::failure(format!(
                "entry {} of {} is no bid",
                entry.number, entry.date
            )));
        };
        let receipt = Self {
            status,
            bid: Some(bid.bid.clone()),
            received_at: Some(record.at),
            replaces: bid.replaces.clone(),
            entry: Some(entry),
            ..Self::rejected(bid.reference.clone(), Vec::new())
        };
        Ok((receipt, bid))
    }

    pub fn stored(entry: Entry, status: Status) -> Outcome<Self> {
        let record = entry.record()?;
        Ok(Self::new(entry, record, status)?.0)
    }
}

impl Desk {
    /// One participant's bids after this number, or with `None` everyone's.
    pub fn bids(
        &self,
        date: Date,
        participant: Option<&str>,
        after: i64,
        lang: Lang,
    ) -> Outcome<Bids> {
        let rules = self.rules(date)?;
        self.store.read(|db| {
            let read = |row: &rusqlite::Row| Ok((row.get::<_, u32>(0)?, row.get::<_, Status>(1)?));
            let listed = match participant {
                Some(name) => db.all(
                    "SELECT entry, status FROM bids WHERE date = ? AND participant = ? AND +number > ? ORDER BY entry",
                    (date.to_string(), name, after),
                    read,
                ),
                None => db.all(
                    "SELECT entry, status FROM bids WHERE date = ? AND +number > ? ORDER BY entry",
                    (date.to_string(), after),
                    read,
                ),
            };
            let (mut receipts, mut values, mut bytes, mut next) = (Vec::<Receipt>::new(), Vec::new(), 0, None);
            for (number, status) in listed? {
                if bytes > PAGE_BYTES {
                    next = receipts.last().and_then(|last| last.bid.clone());
                    break;
                }
                let entry = Entry::find(db, date, number)?;
                let record = entry.record()?;
                bytes += entry.text.len();
                let (receipt, bid) = Receipt::new(entry, record, status)?;
                let rows = participant.map(|_| bid.rows.into_iter().map(listed_row).collect());
                receipts.push(receipt);
                values.push((bid.participant, bid.side, bid.zone, rows));
            }
            participant.map_or(Ok(()), |name| funds::warn(db, &rules, name, &mut receipts, lang))?;
            let bids = receipts.into_iter().zip(values);
            let bids = bids.map(|(receipt, (participant, side, zone, rows))| ListedBid { receipt, participant, side, zone, rows });
            Ok(Bids { bids: bids.collect(), next })
        })
    }
}

fn listed_row(row: BidRow) -> ListedRow {
    let (hour, volume, min_volume, partial, section, price) = row;
    ListedRow { hour, volume, min_volume, partial, section, price }
}
