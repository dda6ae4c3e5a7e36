//! The bids of a day, as submitted.

use std::ops::Range;
use std::sync::Arc;

use jiff::Timestamp;

use super::flaws::Found;
use super::{Scope, SectionId, Side, ZoneId};
use crate::base::fault::Fault;
use crate::base::units::{Price, Steps};

/// A bid's price at one section in one hour. The quotes of one hour share their volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quote {
    pub hour: u8,
    pub section: SectionId,
    pub volume: Steps,
    pub min_volume: Steps,
    pub partial: bool,
    pub price: Price,
}

impl Quote {
    /// The least that may be accepted other than nothing (§4.2).
    pub fn least(&self) -> Steps {
        if self.partial { self.min_volume } else { self.volume }
    }
}

/// A bid with no fault of form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SubmittedBid {
    pub id: String,
    pub participant: Arc<str>,
    pub side: Side,
    pub zone: ZoneId,
    pub submitted_at: Timestamp,
    /// Its place in [`Book::quotes`], where they go by hour and then by section.
    pub quotes: Range<u32>,
    /// The line of its first row.
    pub line: Option<u32>,
    /// The index of its file in [`Book::files`].
    pub file: u16,
}

/// Why a bid was not admitted (§2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RejectionReason {
    /// A value is missing, unreadable or not allowed.
    Form,
    /// It came before the gate opened or after it closed.
    Gate,
    /// The buyer's free funds do not cover it.
    Collateral,
}

impl RejectionReason {
    /// The word used in the files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Form => "form",
            Self::Gate => "gate",
            Self::Collateral => "collateral",
        }
    }
}

/// A bid that takes no part in the auction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) bid: String,
    /// `None` where the bid names no participant, or more than one.
    pub(crate) participant: Option<Arc<str>>,
    pub(crate) reason: RejectionReason,
    pub(crate) fault: Fault,
    /// What else is wrong with its form.
    pub(crate) other_flaws: Vec<Found>,
    /// The files besides the fault's that hold its id.
    pub(crate) other_files: Vec<Arc<str>>,
}

impl Rejection {
    /// The id of the bid.
    pub fn bid(&self) -> &str {
        &self.bid
    }

    /// The first reason that applies.
    pub fn reason(&self) -> RejectionReason {
        self.reason
    }

    /// What was wrong, and where.
    pub fn fault(&self) -> &Fault {
        &self.fault
    }

    /// Its faults of form besides the one that it is rejected for, by line.
    pub(crate) fn other_faults(&self, scope: Scope) -> impl Iterator<Item = Fault> {
        let file = self.fault.place.file.as_ref();
        self.other_flaws.iter().map(move |(flaw, line)| flaw.fault(scope, file, *line))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Book {
    pub bids: Vec<SubmittedBid>,
    pub quotes: Vec<Quote>,
    /// The bids rejected for their form.
    pub malformed: Vec<Arc<Rejection>>,
    /// The name of the table that the bids came from.
    pub file: Option<Arc<str>>,
    /// Where that is a folder, its files that were read.
    pub files: Vec<Arc<str>>,
}

impl Book {
    /// The name of the file with this index.
    pub fn file_at(&self, index: u16) -> Option<&Arc<str>> {
        self.files.get(usize::from(index)).or(self.file.as_ref())
    }

    pub fn quotes_of(&self, bid: &SubmittedBid) -> &[Quote] {
        &self.quotes[bid.quotes.start as usize..bid.quotes.end as usize]
    }

    /// A bid's quotes, in one non-empty slice for each hour.
    pub fn hours_of(&self, bid: &SubmittedBid) -> impl Iterator<Item = &[Quote]> {
        self.quotes_of(bid).chunk_by(|a, b| a.hour == b.hour)
    }

    pub fn quotes_in_hour(&self, bid: &SubmittedBid, hour: usize) -> &[Quote] {
        let quotes = self.quotes_of(bid);
        let rest = &quotes[quotes.partition_point(|quote| usize::from(quote.hour) < hour)..];
        &rest[..rest.partition_point(|quote| usize::from(quote.hour) == hour)]
    }
}
