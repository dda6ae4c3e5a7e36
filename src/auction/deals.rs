//! Deals and money (§6, §1.5).

use rustc_hash::FxHashMap;

use crate::auction::Auction;
use crate::auction::case::Direction;
use crate::auction::routing::{RouteId, Routes};
use crate::base::units::{Exact, Money, Price, Steps, VolumeStep};

/// A tariff is taken to this many decimals, so that its product with any volume stays exact.
pub const RATE_DECIMALS: u32 = 6;
/// The decimals of any volume times a tariff.
pub const INCOME_DECIMALS: u32 = VolumeStep::MOST_DECIMALS + RATE_DECIMALS;

/// An accepted model bid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accepted {
    pub rank: u32,
    pub route: RouteId,
    pub model_price: Price,
    pub transit_rate: Price,
    pub volume: Steps,
    /// Whether its bid's total, over all routes, is below the bid's volume.
    pub is_short: bool,
}

/// A seller and a buyer paired in one market.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pairing {
    pub sell: Accepted,
    pub buy: Accepted,
    pub volume: Steps,
}

/// A deal with the hour's index, the market and the price at which it was made.
#[derive(Clone, Copy)]
pub struct Trade<'a> {
    pub hour: usize,
    pub market: Direction,
    pub price: Exact,
    pub deal: &'a Pairing,
}

/// The money of one deal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Payment {
    pub seller_receives: Money,
    pub transit_cost: Money,
    pub buyer_pays: Money,
}

impl Pairing {
    #[inline]
    pub fn payment(&self, step: VolumeStep, price: Exact) -> Payment {
        let seller_receives = step.worth(self.volume, price).to_money();
        let transit_cost = step.worth(self.volume, self.buy.transit_rate.exact()).to_money();
        Payment { seller_receives, transit_cost, buyer_pays: seller_receives + transit_cost }
    }

    /// Appends the sell route followed by the rest of the buy route.
    pub fn write_route(&self, routes: &Routes, out: &mut String) {
        out.push_str(&routes.get(self.sell.route).label);
        out.push_str(routes.get(self.buy.route).label_after_market());
    }
}

/// Pairs the heads of a balanced market's two queues, each given best price first.
pub fn pair(sells: &[Accepted], buys: &[Accepted]) -> Vec<Pairing> {
    let mut deals = Vec::with_capacity(sells.len() + buys.len());
    let mut buys = buys.iter().map(|&buy| (buy, buy.volume));
    let mut head = buys.next();
    for &sell in sells {
        let mut unsold = sell.volume;
        while let Some((buy, wanted)) = head.filter(|_| unsold > Steps(0)) {
            let volume = unsold.min(wanted);
            deals.push(Pairing { sell, buy, volume });
            unsold -= volume;
            head = if wanted > volume { Some((buy, wanted - volume)) } else { buys.next() };
        }
    }
    deals
}

/// What some deals come to for one state's sellers and buyers, and for its grid.
#[derive(Clone, Copy, Default)]
pub struct StateTotals {
    pub exported_steps: i128,
    pub imported_steps: i128,
    pub receives: Money,
    pub pays: Money,
    /// At the state's own tariffs and not rounded, with [`INCOME_DECIMALS`] decimals.
    pub transit_income: i128,
}

pub fn totals_by_state<'a>(
    auction: &Auction,
    trades: impl Iterator<Item = Trade<'a>>,
) -> Vec<StateTotals> {
    let (case, step) = (&auction.case, auction.case.terms.volume_step);
    let mut states = vec![StateTotals::default(); case.topology.states().len()];
    // Looking up a leg's rate costs more than all the rest, so volumes are summed by route first.
    let mut carried = FxHashMap::<(usize, u32), Steps>::default();
    for Trade { hour, price, deal, .. } in trades {
        let payment = deal.payment(step, price);
        let seller = &mut states[auction.state_of_rank(deal.sell.rank).index()];
        seller.exported_steps += i128::from(deal.volume.0);
        seller.receives += payment.seller_receives;
        let buyer = &mut states[auction.state_of_rank(deal.buy.rank).index()];
        buyer.imported_steps += i128::from(deal.volume.0);
        buyer.pays += payment.buyer_pays;
        if !auction.routes.get(deal.buy.route).legs.is_empty() {
            *carried.entry((hour, deal.buy.route.0)).or_default() += deal.volume;
        }
    }
    for ((hour, route), volume) in carried {
        for &leg in &auction.routes.get(RouteId(route)).legs {
            let rate = case.tariffs.rate(leg, hour).unwrap_or_default().round_dp(RATE_DECIMALS);
            let income = step.worth(volume, rate.into());
            states[leg.state.index()].transit_income +=
                income.mantissa() * 10_i128.pow(INCOME_DECIMALS - income.scale());
        }
    }
    states
}
