//! What one hour adds to a tally.

use std::sync::Arc;

use super::{
    Details, Fixed, HourRow, LinkHour, LinkSums, ParticipantSums, StateSums, Tally, Totals, Worth,
};
use crate::auction::Auction;
use crate::auction::case::{Direction, Side};
use crate::auction::clearing::Status;
use crate::auction::deals::{Accepted, totals_by_state};
use crate::auction::settlement::Settlement;
use crate::base::units::{Price, VolumeStep};

/// Worked out once, however many scenarios share the hour.
#[derive(Default)]
pub struct HourSums {
    totals: Totals,
    states: Vec<StateSums>,
    /// By direction.
    links: Vec<LinkSums>,
    /// A participant may come more than once.
    participants: Vec<(Arc<str>, ParticipantSums)>,
}

impl HourSums {
    /// `gap` is in steps × hundredths. With no details it has only the totals.
    pub fn new(
        auction: &Auction,
        hour: usize,
        settlement: &Settlement,
        (status, gap): (Status, i128),
        details: Option<Details>,
    ) -> Self {
        let step = auction.case.terms.volume_step;
        let totals = Totals {
            welfare: step.currency(settlement.score.welfare).into(),
            volume: step.scaled(settlement.score.volume).into(),
            welfare_gap: step.currency(gap).into(),
            hours: 1,
            feasible_hours: u64::from(status != Status::Optimal),
            ..Totals::default()
        };
        let mut sums = Self { totals, ..Self::default() };
        let Some(details) = details else { return sums };
        let directions = auction.case.topology.directions();
        sums.links = directions.map(|direction| link(step, direction, settlement)).collect();
        sums.add_gains(auction, hour, settlement);
        if details.by_participant {
            sums.add_participants(auction, hour, settlement);
        }
        sums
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
        for &entry in &settlement.accepted {
            let sums = &mut self.states[auction.state_of_rank(entry.rank).index()];
            let is_sell = auction.bid_of_rank(entry.rank).side == Side::Sell;
            *(if is_sell { &mut sums.sellers } else { &mut sums.buyers }) +=
                as_bid(auction, hour, entry);
        }
    }

    fn add_participants(&mut self, auction: &Auction, hour: usize, settlement: &Settlement) {
        let (step, none) = (auction.case.terms.volume_step, ParticipantSums::default());
        let mut add = |Accepted { rank, .. }, sums| {
            self.participants.push((auction.bid_of_rank(rank).participant.clone(), sums));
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
            add(entry, ParticipantSums { gain: as_bid(auction, hour, entry), ..none });
        }
    }
}

fn link(step: VolumeStep, direction: Direction, settlement: &Settlement) -> LinkSums {
    let (flow, full) =
        (settlement.flows[direction.index()], settlement.fullness[direction.index()]);
    let is_full = settlement.is_congested(direction);
    let sums = LinkSums {
        flow: step.mwh(flow).into(),
        net_flow: step.mwh(settlement.net_flow(direction)).into(),
        hours_full: is_full.into(),
        section_hours_full: (is_full || settlement.is_congested(direction.opposite())).into(),
        hours_closed: (flow.0 == 0 && (full.capacity || full.counterflow)).into(),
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

/// An accepted volume at the price that its bid names, before transit and rounding. It is
/// negative for a sell.
fn as_bid(auction: &Auction, hour: usize, entry: Accepted) -> Worth {
    let bid = auction.bid_of_rank(entry.rank);
    let price = if bid.side == Side::Sell {
        Price(-entry.model_price.0)
    } else {
        let section = auction.routes.get(entry.route).priced_at;
        let mut quotes = auction.case.book.quotes_in_hour(bid, hour).iter();
        quotes.find(|quote| quote.section == section).map_or(entry.model_price, |own| own.price)
    };
    auction.case.terms.volume_step.worth(entry.volume, price.exact()).into()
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
        for (participant, own) in &hour.participants {
            let sum = self.participants.as_mut().and_then(|all| all.get_mut(&**participant));
            sum.into_iter().for_each(|sum| *sum += *own);
        }
    }
}
