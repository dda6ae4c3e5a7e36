//! Admission (§2): the gates, collateral and the ranks. Form is checked when a case is built.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::auction::case::{
    Case, Collateral, Quote, Rejection, RejectionReason, Side, SubmittedBid, Terms,
};
use crate::auction::unlisted::Unlisted;
use crate::base::fault::{Fault, Place};
use crate::base::text::text;

#[derive(Clone, Debug, Default)]
pub struct Admission {
    /// Indexes into the book; the bid at position `i` has rank `i + 1`.
    pub ranked: Vec<u32>,
    /// The other indexes into the book, by bid id.
    pub turned_away: Vec<u32>,
    /// By bid id.
    pub rejections: Vec<Arc<Rejection>>,
}

pub fn admit(case: &Case) -> Admission {
    let bids = &case.book.bids;
    let (ranked, rejections) = (Vec::with_capacity(bids.len()), case.book.malformed.clone());
    let mut admission = Admission { ranked, turned_away: Vec::new(), rejections };
    let (mut pledged, mut unlisted) = (FxHashMap::default(), Unlisted::default());
    for index in in_order_of_submission(bids) {
        let bid = &bids[index as usize];
        let refusal = gate_fault(&case.terms, bid)
            .map(|fault| (RejectionReason::Gate, fault))
            .or_else(|| {
                let collateral = case.collateral.as_ref()?;
                let mut fault = *pledge(case, collateral, bid, &mut pledged).err()?;
                if !collateral.contains_key(&*bid.participant) {
                    fault = unlisted.fault(&bid.participant, collateral);
                }
                Some((RejectionReason::Collateral, fault))
            });
        let Some((reason, fault)) = refusal else {
            admission.ranked.push(index);
            continue;
        };
        admission.turned_away.push(index);
        admission.rejections.push(Arc::new(Rejection {
            bid: bid.id.clone(),
            participant: Some(bid.participant.clone()),
            reason,
            fault: fault.at(Place {
                file: case.book.file_at(bid.file).cloned(),
                line: bid.line,
                column: None,
            }),
            other_flaws: Vec::new(),
            other_files: Vec::new(),
        }));
    }
    admission.rejections.sort_by(|a, b| a.bid.cmp(&b.bid));
    admission.turned_away.sort_by_key(|&index| &bids[index as usize].id);
    admission
}

/// The bids' indexes by instant, and then by id as bytes.
fn in_order_of_submission(bids: &[SubmittedBid]) -> impl Iterator<Item = u32> {
    // An instant takes 70 bits, and the start of the id settles most ties with no look at the bid.
    const ID_BYTES: usize = 7;
    let key = |bid: &SubmittedBid| {
        let id = bid.id.bytes().chain(std::iter::repeat(0)).take(ID_BYTES);
        let id = id.fold(0_u64, |start, byte| start << 8 | u64::from(byte));
        bid.submitted_at.as_nanosecond() << (8 * ID_BYTES) | i128::from(id)
    };
    let mut order: Vec<(i128, u32)> = bids.iter().map(key).zip(0..).collect();
    order.sort_by_key(|&(key, _)| key);
    for ties in order.chunk_by_mut(|a, b| a.0 == b.0).filter(|ties| ties.len() > 1) {
        ties.sort_by_key(|&(_, index)| &bids[index as usize].id);
    }
    order.into_iter().map(|(_, index)| index)
}

fn gate_fault(terms: &Terms, bid: &SubmittedBid) -> Option<Fault> {
    let show = |instant: jiff::Timestamp| instant.display_with_offset(terms.utc_offset);
    let submitted = show(bid.submitted_at);
    let problem = if let Some(gate) = terms.gate_opens.filter(|&opens| bid.submitted_at < opens) {
        let gate = show(gate);
        text!(
            "submitted at {submitted}, before the gate opened at {gate}",
            "заявка подана в {submitted}, до начала приёма в {gate}"
        )
    } else {
        let gate = show(terms.gate_closes.filter(|&closes| bid.submitted_at > closes)?);
        text!(
            "submitted at {submitted}, after the gate closed at {gate}",
            "заявка подана в {submitted}, после окончания приёма в {gate}"
        )
    };
    let remedy = text!("submit it while the gate is open", "подайте её во время приёма заявок");
    Some(Fault::new("gate", problem, remedy))
}

/// What a buy bid with these quotes may cost (§2.6), in steps × hundredths.
pub fn collateral_need(quotes: &[Quote]) -> i128 {
    let hourly_needs = quotes.chunk_by(|a, b| a.hour == b.hour).map(|quotes| {
        let highest = quotes.iter().fold(0, |highest, quote| quote.price.0.max(highest));
        i128::from(quotes[0].volume.0) * i128::from(highest)
    });
    hourly_needs.sum()
}

/// Sets aside what a buy bid may cost. Amounts are in steps × hundredths.
fn pledge<'a>(
    case: &Case,
    collateral: &Collateral,
    bid: &'a SubmittedBid,
    pledged: &mut FxHashMap<&'a str, i128>,
) -> Result<(), Box<Fault>> {
    if bid.side == Side::Sell {
        return Ok(());
    }
    let need = collateral_need(case.book.quotes_of(bid));
    let step = case.terms.volume_step;
    let funds = collateral.get(&*bid.participant).copied().unwrap_or_default();
    let so_far = pledged.entry(&bid.participant).or_default();
    if step.currency(*so_far + need).is_at_most(funds.into()) {
        *so_far += need;
        return Ok(());
    }
    let (need, so_far, funds) = (step.currency(need), step.currency(*so_far), funds.normalize());
    let problem = text!(
        "it needs {need} of collateral, and earlier bids hold {so_far} of the free funds of {funds}",
        "требуется обеспечение {need}, а под более ранние заявки уже занято {so_far} из свободного остатка {funds}"
    );
    let remedy = text!(
        "add funds, or lower its volume or price",
        "пополните обеспечение либо снизьте объём или цену"
    );
    Err(Box::new(Fault::new("collateral", problem, remedy)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::auction::case::ZoneId;

    #[test]
    fn bids_go_by_instant_and_then_by_every_byte_of_the_id() {
        let ids = ["A", "A\0", "AAAAAAA", "AAAAAAAA", "AAAAAAAB", "AAAAAAB", "B", "Я"];
        let instants = [-1_500_000_000, -1, 0, 1, 1_000_000_000]
            .map(|nanoseconds| jiff::Timestamp::from_nanosecond(nanoseconds).unwrap());
        let instants =
            [jiff::Timestamp::MIN].into_iter().chain(instants).chain([jiff::Timestamp::MAX]);
        let bid = |submitted_at, id: &str| SubmittedBid {
            id: id.into(),
            participant: "P".into(),
            side: Side::Sell,
            zone: ZoneId(0),
            submitted_at,
            quotes: 0..0,
            line: None,
            file: 0,
        };
        let mut bids: Vec<_> =
            instants.flat_map(|instant| ids.map(|id| bid(instant, id))).collect();
        bids.reverse();
        assert!(in_order_of_submission(&bids).eq((0..bids.len() as u32).rev()));
    }
}
