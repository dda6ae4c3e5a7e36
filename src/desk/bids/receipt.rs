//! What a sender is told of each bid.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::desk::journal::{Entry, Event, Record};
use crate::desk::refusal::{FaultView, Outcome, Refusal};
use crate::desk::words;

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

    pub fn new(entry: Entry, record: &Record, status: Status) -> Outcome<Self> {
        let (reference, bid, replaces) = match &record.event {
            Event::Bid(bid) => (&bid.reference, Some(bid.bid.clone()), bid.replaces.clone()),
            Event::Rejected { reference, .. } => (reference, None, None),
            _ => {
                let Entry { number, date, .. } = entry;
                return Err(Refusal::failure(format!("entry {number} of {date} is no bid")));
            }
        };
        let (received_at, entry) = (Some(record.at.clone()), Some(entry));
        let bare = Self::rejected(reference.clone(), Vec::new());
        Ok(Self { status, bid, received_at, replaces, entry, ..bare })
    }

    pub fn stored(entry: Entry, status: Status) -> Outcome<Self> {
        let record = entry.record()?;
        Self::new(entry, &record, status)
    }
}
