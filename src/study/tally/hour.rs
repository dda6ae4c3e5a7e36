//! What one hour adds to a tally.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Details, Fixed, HourRow, LinkHour, LinkSums, ParticipantSums, StateSums, Tally, Totals, Worth,
};
use crate::auction::Auction;
use crate::auction::case::{Direction, Side};
use crate::auction::clearing::Status;
use crate::auction::deals::{Accepted, totals_by_state};
use crate::auction::settlement::Settlement;
use crate::base::units::{Price, VolumeStep};
use crate::study::reuse::Answer;

/// Worked out once, however many scenarios share the hour.
#[derive(Clone, Default)]
pub struct HourSums {
    totals: Totals,
    states: Vec<StateSums>,
    /// By direction.
    links: Vec<LinkSums>,
    participants: Arc<[(Arc<str>, ParticipantSums)]>,
}

impl HourSums {
    /// Only the totals.
    pub fn new(step: VolumeStep, answer: &Answer) -> Self {
        let Answer { status, score, gap, .. } = *answer;
        let totals = Totals {
            welfare: step.currency(score.welfare).into(),
            volume: step.scaled(score.volume).into(),
            welfare_gap: step.currency(gap).into(),
            hours: 1,
            feasible_hours: u64::from(status != Status::Optimal),
            ..Totals::default()
        };
        Self { totals, ..Self::default() }
    }

    /// Adds all that follows from the volumes, whatever the limits.
    pub fn add_trade(
        &mut self,
        auction: &Auction,
        hour: usize,
        settlement: &Settlement,
        details: Details,
    ) {
        let (step, directions) =
            (auction.case.terms.volume_step, auction.case.topology.directions());
        self.links = directions.map(|direction| link(step, direction, settlement)).collect();
        self.add_gains(auction, hour, settlement);
        if details.by_participant {
            self.participants = participants(auction, hour, settlement).into();
        }
    }

    /// Takes, by direction, whether its limits leave no room for one more step.
    pub fn set_fullness(&mut self, has_no_room: impl Fn(usize) -> bool) {
        for (pair, section) in self.links.chunks_exact_mut(2).zip(0..) {
            for (own, direction) in pair.iter_mut().zip(2 * section..) {
                own.hours_full = (has_no_room(direction) && own.flow.0 > 0).into();
                own.hours_closed = (has_no_room(direction) && own.flow.0 == 0).into();
            }
            let either = pair[0].hours_full | pair[1].hours_full;
            pair.iter_mut().for_each(|own| own.section_hours_full = either);
        }
    }

    fn add_gains(&mut self, auction: &Auction, hour: usize, settlement: &Settlement) {
        for totals in totals_by_state(auction, settlement.trades(hour)) {
            self.states.push(StateSums {
                sellers: totals.receives.exact().into(),
                buyers: Worth::default() - totals.pays.exact().into(),
                transit: Fixed(totals.transit_income),
            });
            self.totals.transit_cost += (totals.pays - totals.receives).exact().into();
        }
        let mut as_bids = vec![[0; 2]; self.states.len()];
        for &entry in &settlement.accepted {
            let side = auction.routes.get(entry.route).side;
            as_bids[auction.state_of_rank(entry.rank).index()][side as usize] +=
                as_bid(auction, hour, entry);
        }
        for (sums, [asked, offered]) in self.states.iter_mut().zip(as_bids) {
            sums.sellers += auction.case.terms.volume_step.currency(asked).into();
            sums.buyers += auction.case.terms.volume_step.currency(offered).into();
        }
    }
}

fn participants(
    auction: &Auction,
    hour: usize,
    settlement: &Settlement,
) -> Vec<(Arc<str>, ParticipantSums)> {
    let (step, none) = (auction.case.terms.volume_step, ParticipantSums::default());
    let mut all = FxHashMap::<&Arc<str>, ParticipantSums>::default();
    let mut add = |Accepted { rank, .. }, sums| {
        *all.entry(&auction.bid_of_rank(rank).participant).or_default() += sums;
    };
    for trade in settlement.trades(hour) {
        let (deal, payment) = (trade.deal, trade.deal.payment(step, trade.price));
        let volume = step.mwh(deal.volume).into();
        let [receives, pays] =
            [payment.seller_receives, payment.buyer_pays].map(|own| Worth::from(own.exact()));
        add(deal.sell, ParticipantSums { sold: volume, receives, gain: receives, ..none });
        add(deal.buy, ParticipantSums { bought: volume, pays, gain: Fixed(-pays.0), ..none });
    }
    for &entry in &settlement.accepted {
        let gain = step.currency(as_bid(auction, hour, entry)).into();
        add(entry, ParticipantSums { gain, ..none });
    }
    all.into_iter().map(|(participant, sums)| (participant.clone(), sums)).collect()
}

fn link(step: VolumeStep, direction: Direction, settlement: &Settlement) -> LinkSums {
    let sums = LinkSums {
        flow: step.mwh(settlement.flows[direction.index()]).into(),
        net_flow: step.mwh(settlement.net_flow(direction)).into(),
        ..LinkSums::default()
    };
    let traded = settlement.market(direction).and_then(|own| Some((own.volume, own.price?)));
    let Some((volume, price)) = traded else { return sums };
    LinkSums {
        traded: step.mwh(volume).into(),
        turnover: step.worth(volume, price).into(),
        hours_traded: 1,
        price_sum: price.into(),
        ..sums
    }
}

/// An accepted volume at the price that its bid names, before transit and rounding, in steps ×
/// hundredths. It is negative for a sell.
fn as_bid(auction: &Auction, hour: usize, entry: Accepted) -> i128 {
    let route = auction.routes.get(entry.route);
    let price = if route.side == Side::Sell {
        Price(-entry.model_price.0)
    } else {
        let mut quotes = auction.quotes_of_rank(entry.rank, hour).iter();
        quotes.find(|own| own.section == route.priced_at).map_or(entry.model_price, |own| own.price)
    };
    i128::from(entry.volume.0) * i128::from(price.0)
}

impl Tally {
    /// Adds the next hour of its day, which has this number.
    pub fn add_hour(&mut self, number: u32, hour: &HourSums) {
        self.totals += hour.totals;
        self.states.0.iter_mut().zip(&hour.states).for_each(|((_, sum), own)| *sum += *own);
        self.links.0.iter_mut().zip(&hour.links).for_each(|((_, sum), own)| *sum += *own);
        for (flows, first) in self.net_flows.iter_mut().zip(hour.links.iter().step_by(2)) {
            flows.push(first.net_flow);
        }
        if let Some(hours) = &mut self.hours {
            let link = |own: &LinkSums| {
                let price = (own.hours_traded > 0).then_some(own.price_sum);
                LinkHour(own.flow, own.hours_full > 0, own.traded, price)
            };
            let Totals { welfare, volume, feasible_hours, .. } = hour.totals;
            let (is_optimal, links) = (feasible_hours == 0, hour.links.iter().map(link).collect());
            hours.push(HourRow { hour: number, is_optimal, welfare, volume, links });
        }
        for (participant, own) in hour.participants.iter() {
            let sum = self.participants.as_mut().and_then(|all| all.get_mut(&**participant));
            sum.into_iter().for_each(|sum| *sum += *own);
        }
    }
}
