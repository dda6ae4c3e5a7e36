//! What became of every bid in every hour, and why. `docs/results.md` defines each reason.

mod hour;
mod reason;

pub use hour::HourView;
pub use reason::Reason;

use crate::clearing::Clearing;
use crate::market::{RejectionReason, Side, SubmittedBid};
use crate::units::Steps;

/// One bid in one hour. A bid rejected for its form has one outcome, with no hour.
#[derive(Clone, Copy, Debug)]
pub struct Outcome<'a> {
    /// The hour's index.
    pub hour: Option<usize>,
    pub bid: &'a str,
    pub participant: Option<&'a str>,
    pub side: Option<Side>,
    pub offered: Option<Steps>,
    pub accepted: Steps,
    pub reason: Reason,
}

impl<'a> Outcome<'a> {
    fn new(hour: usize, bid: &'a SubmittedBid, offered: Steps, reason: Reason) -> Self {
        Self {
            hour: Some(hour),
            bid: &bid.id,
            participant: Some(&bid.participant),
            side: Some(bid.side),
            offered: Some(offered),
            accepted: Steps(0),
            reason,
        }
    }
}

/// By hour: the admitted bids by rank, then the others by id. Those rejected for form come last.
pub fn for_each<'a>(clearing: &'a Clearing, mut visit: impl FnMut(Outcome<'a>)) {
    let auction = &clearing.auction;
    let book = &auction.case.book;
    let mut is_admitted = vec![false; book.bids.len()];
    auction.admission.ranked.iter().for_each(|&index| is_admitted[index as usize] = true);
    let mut turned_away: Vec<_> =
        book.bids.iter().zip(is_admitted).filter_map(|(bid, is)| (!is).then_some(bid)).collect();
    turned_away.sort_by_key(|bid| &bid.id);

    for (hour, cleared) in clearing.hours.iter().enumerate() {
        let view = HourView::new(auction, hour, cleared);
        let mut in_play = view.problem.bids.iter().enumerate().peekable();
        for (rank, bid, quotes) in auction.bids_in(hour) {
            let offered = quotes[0].volume;
            let index = in_play.next_if(|(_, bid)| bid.rank == i64::from(rank));
            let (accepted, reason) = view.outcome(index.map(|(index, _)| index), offered);
            visit(Outcome { accepted, ..Outcome::new(hour, bid, offered, reason) });
        }
        for &bid in &turned_away {
            if let [quote, ..] = book.quotes_in_hour(bid, hour) {
                visit(Outcome::new(hour, bid, quote.volume, Reason::NotAdmitted));
            }
        }
    }
    let rejections = auction.admission.rejections.iter();
    for rejection in rejections.filter(|rejection| rejection.reason == RejectionReason::Form) {
        visit(Outcome {
            hour: None,
            bid: &rejection.bid,
            participant: rejection.participant.as_deref(),
            side: None,
            offered: None,
            accepted: Steps(0),
            reason: Reason::NotAdmitted,
        });
    }
}
