//! What became of each bid, and why. `docs/reference/reasons.md` defines each reason.

mod hour;
mod reason;

use rust_decimal::Decimal;

pub use hour::HourView;
pub use reason::Reason;

use crate::auction::case::{RejectionReason, Side, SubmittedBid, Terms};
use crate::auction::clearing::Clearing;
use crate::base::limits;
use crate::base::units::Steps;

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

/// Hour by hour, and then the bids rejected for their form.
pub fn for_each<'a>(clearing: &'a Clearing, mut visit: impl FnMut(Outcome<'a>)) {
    (0..clearing.hours.len()).for_each(|hour| for_each_in(clearing, hour, &mut visit));
    malformed(clearing).for_each(visit);
}

/// The admitted bids of an hour by rank, then the others by id.
#[inline]
pub fn for_each_in<'a>(clearing: &'a Clearing, hour: usize, mut visit: impl FnMut(Outcome<'a>)) {
    let auction = &clearing.auction;
    let view = HourView::new(auction, hour, &clearing.hours[hour]);
    let mut in_play = view.problem.bids.iter().enumerate().peekable();
    for (rank, bid, quotes) in auction.bids_in(hour) {
        let in_play = in_play.next_if(|(_, bid)| bid.rank == i64::from(rank));
        let offered = in_play.map_or_else(|| quotes[0].volume, |(_, bid)| Steps(bid.volume));
        let (accepted, reason) = view.outcome(in_play.map(|(index, _)| index), offered);
        visit(Outcome { accepted, ..Outcome::new(hour, bid, offered, reason) });
    }
    let book = &auction.case.book;
    for bid in auction.admission.turned_away.iter().map(|&index| &book.bids[index as usize]) {
        if let [quote, ..] = book.quotes_in_hour(bid, hour) {
            visit(Outcome::new(hour, bid, quote.volume, Reason::NotAdmitted));
        }
    }
}

/// The bids rejected for their form, by id.
pub fn malformed(clearing: &Clearing) -> impl Iterator<Item = Outcome<'_>> {
    let rejections = clearing.auction.admission.rejections.iter();
    let malformed = rejections.filter(|rejection| rejection.reason == RejectionReason::Form);
    malformed.map(|rejection| Outcome {
        hour: None,
        bid: &rejection.bid,
        participant: rejection.participant.as_deref(),
        side: None,
        offered: None,
        accepted: Steps(0),
        reason: Reason::NotAdmitted,
    })
}

/// The lowest and the highest price that a bid may name, in hundredths.
pub(super) fn allowed_prices(terms: &Terms) -> [i64; 2] {
    let limit = Decimal::from(limits::PRICE);
    let hundredths = |price: Decimal, round: fn(&Decimal) -> Decimal| {
        round(&(price.clamp(-limit, limit) * Decimal::ONE_HUNDRED)).normalize().mantissa() as i64
    };
    [
        hundredths(terms.price_floor.unwrap_or(-limit), Decimal::ceil),
        hundredths(terms.price_cap.unwrap_or(limit), Decimal::floor),
    ]
}
