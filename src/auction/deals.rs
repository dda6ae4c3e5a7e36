//! Deals and money (§6, §1.5).

use crate::auction::Auction;
use crate::auction::case::StateId;
use crate::auction::routing::{RouteId, Routes};
use crate::base::units::{Exact, Money, Price, Steps, VolumeStep};

/// A tariff is taken to this many decimals, so that its product with any volume stays exact.
pub const RATE_DECIMALS: u32 = 6;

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

    /// What the state of each transit leg earns at its own tariff, not rounded.
    pub fn transit_incomes(
        &self,
        auction: &Auction,
        hour: usize,
    ) -> impl Iterator<Item = (StateId, Exact)> {
        let case = &auction.case;
        auction.routes.get(self.buy.route).legs.iter().map(move |&leg| {
            let rate = case.tariffs.rate(leg, hour).unwrap_or_default().round_dp(RATE_DECIMALS);
            (leg.state, case.terms.volume_step.worth(self.volume, rate.into()))
        })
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
