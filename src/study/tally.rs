//! A tally: a scenario's totals over some hours, in units that add up exactly across any cases.

mod keyed;

use std::fmt;
use std::ops::{AddAssign, Sub};

use serde::{Deserialize, Serialize};

pub use keyed::Keyed;

use crate::auction::Auction;
use crate::auction::case::{Direction, Side, Topology};
use crate::auction::clearing::{Crossing, Status};
use crate::auction::deals::{Accepted, INCOME_DECIMALS, RATE_DECIMALS, totals_by_state};
use crate::auction::settlement::Settlement;
use crate::base::units::{Exact, Price, VolumeStep};
use crate::solver::problem::Score;

/// A number with `SCALE` decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fixed<const SCALE: u32>(pub i128);

/// Every volume step is a whole number of these.
pub type Energy = Fixed<{ VolumeStep::MOST_DECIMALS }>;
/// Holds a volume times a price or a rate of six decimals.
pub type Worth = Fixed<INCOME_DECIMALS>;

impl<const SCALE: u32> Fixed<SCALE> {
    pub fn exact(self) -> Exact {
        Exact::new(self.0, SCALE)
    }

    /// To whole units, halves away from zero.
    pub fn rounded(self) -> i128 {
        let unit = 10_i128.pow(SCALE);
        (self.0.abs() + unit / 2) / unit * self.0.signum()
    }
}

impl<const SCALE: u32> fmt::Display for Fixed<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.exact().fmt(f)
    }
}

impl<const SCALE: u32> From<Exact> for Fixed<SCALE> {
    fn from(value: Exact) -> Self {
        Self(value.mantissa() * 10_i128.pow(SCALE - value.scale()))
    }
}

impl<const SCALE: u32> AddAssign for Fixed<SCALE> {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl<const SCALE: u32> Sub for Fixed<SCALE> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// A struct whose fields all add up.
macro_rules! sums {
    ($name:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)* }) => {
        #[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
        pub struct $name { $($(#[$doc])* pub $field: $type,)* }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                $(self.$field += other.$field;)*
            }
        }
    };
}

sums!(Totals {
    welfare: Worth,
    volume: Energy,
    /// What buyers pay for transit, as the deals round it.
    transit_cost: Worth,
    /// By how much welfare might still rise in the hours that are only feasible.
    welfare_gap: Worth,
    hours: u64,
    feasible_hours: u64,
    cut_to_zero: u64,
    rejected_bids: u64,
});

sums!(StateSums {
    /// What its sellers receive, less what they asked.
    sellers: Worth,
    /// What its buyers offered, less what they pay.
    buyers: Worth,
    transit: Worth,
});

sums!(LinkSums {
    flow: Energy,
    net_flow: Energy,
    /// Hours in which it carries energy and can carry no more.
    hours_full: u64,
    /// Hours in which that is so of either direction of its section.
    section_hours_full: u64,
    /// Hours in which it carries nothing and has no room.
    hours_closed: u64,
    traded: Energy,
    turnover: Worth,
    hours_traded: u64,
    price_sum: Worth,
});

impl LinkSums {
    /// The mean price of the market's energy.
    pub fn mean_price(&self) -> Option<Exact> {
        mean(self.turnover, self.traded)
    }

    pub fn mean_price_change(&self, before: &Self) -> Option<Exact> {
        let (own, before) = self.mean_price().zip(before.mean_price())?;
        Some(Exact::new(own.mantissa() - before.mantissa(), own.scale()))
    }

    /// The mean of its prices, each traded hour counting alike.
    pub fn mean_hourly_price(&self) -> Option<Exact> {
        mean(self.price_sum, Exact::new(self.hours_traded.into(), 0).into())
    }
}

/// In thousandths, as a market's price is, with halves away from zero.
fn mean(worth: Worth, weight: Energy) -> Option<Exact> {
    let divisor = weight.0 * 10_i128.pow(RATE_DECIMALS - 3);
    let size = (worth.0.abs() + divisor / 2).checked_div(divisor)?;
    Some(Exact::new(size * worth.0.signum(), 3))
}

/// A direction by name, since the cases of one study may have different grids.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    pub section: String,
    pub from: String,
    pub to: String,
    pub is_market: bool,
}

impl Link {
    pub fn opposite(&self) -> Self {
        Self { from: self.to.clone(), to: self.from.clone(), ..self.clone() }
    }

    pub fn all(topology: &Topology) -> impl Iterator<Item = Self> {
        topology.directions().map(|direction| {
            let Crossing { section, from, to } = Crossing::of(topology, direction);
            let is_market = topology.is_interstate(direction.section());
            Self { section: section.into(), from: from.into(), to: to.into(), is_market }
        })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub totals: Totals,
    pub states: Keyed<String, StateSums>,
    pub links: Keyed<Link, LinkSums>,
    /// One day's net flows along the first direction of each section, by hour.
    pub net_flows: Vec<Vec<Energy>>,
}

impl Tally {
    /// With `is_totals_only` it has only the totals, and nothing by state or direction.
    pub fn new(auction: &Auction, is_totals_only: bool) -> Self {
        let rejected_bids = auction.admission.rejections.len() as u64;
        let totals = Totals { rejected_bids, ..Totals::default() };
        if is_totals_only {
            return Self { totals, ..Self::default() };
        }
        let topology = &auction.case.topology;
        Self {
            totals,
            states: Keyed::of(topology.states().iter().cloned()),
            links: Keyed::of(Link::all(topology)),
            net_flows: vec![Vec::new(); topology.sections().len()],
        }
    }

    pub fn add_score(&mut self, step: VolumeStep, score: Score, status: Status, gap: i128) {
        self.totals.welfare += step.currency(score.welfare).into();
        self.totals.volume += step.scaled(score.volume).into();
        self.totals.welfare_gap += step.currency(gap).into();
        self.totals.hours += 1;
        self.totals.feasible_hours += u64::from(status != Status::Optimal);
    }

    pub fn add_parts(&mut self, auction: &Auction, hour: usize, settlement: &Settlement) {
        let step = auction.case.terms.volume_step;
        for direction in auction.case.topology.directions() {
            self.add_flow(step, direction, settlement);
        }
        for market in &settlement.markets {
            let Some(price) = market.price else { continue };
            let sums = &mut self.links.0[market.direction.index()].1;
            sums.traded += step.mwh(market.volume).into();
            sums.turnover += step.worth(market.volume, price).into();
            sums.hours_traded += 1;
            sums.price_sum += price.into();
        }
        self.add_gains(auction, hour, settlement);
    }

    fn add_flow(&mut self, step: VolumeStep, direction: Direction, settlement: &Settlement) {
        let sums = &mut self.links.0[direction.index()].1;
        let (flow, full) =
            (settlement.flows[direction.index()], settlement.fullness[direction.index()]);
        let net_flow = step.mwh(settlement.net_flow(direction)).into();
        let is_full = settlement.is_congested(direction);
        sums.flow += step.mwh(flow).into();
        sums.net_flow += net_flow;
        sums.hours_full += u64::from(is_full);
        sums.section_hours_full +=
            u64::from(is_full || settlement.is_congested(direction.opposite()));
        sums.hours_closed += u64::from(flow.0 == 0 && (full.capacity || full.counterflow));
        if direction < direction.opposite() {
            self.net_flows[direction.section().index()].push(net_flow);
        }
    }

    fn add_gains(&mut self, auction: &Auction, hour: usize, settlement: &Settlement) {
        let totals = totals_by_state(auction, settlement.trades(hour));
        for ((_, sums), totals) in self.states.0.iter_mut().zip(totals) {
            sums.sellers += totals.receives.exact().into();
            sums.buyers = sums.buyers - totals.pays.exact().into();
            sums.transit += Fixed(totals.transit_income);
            self.totals.transit_cost += (totals.pays - totals.receives).exact().into();
        }
        let step = auction.case.terms.volume_step;
        for &entry in &settlement.accepted {
            let worth_at = |price: Price| Worth::from(step.worth(entry.volume, price.exact()));
            let sums = &mut self.states.0[auction.state_of_rank(entry.rank).index()].1;
            match auction.bid_of_rank(entry.rank).side {
                Side::Sell => sums.sellers = sums.sellers - worth_at(entry.model_price),
                Side::Buy => sums.buyers += worth_at(offered(auction, hour, entry)),
            }
        }
    }

    /// Adds a day to a total, which keeps no hourly flows.
    pub fn absorb(&mut self, day: &Self) {
        self.totals += day.totals;
        day.states.0.iter().for_each(|(state, sums)| *self.states.entry(state) += *sums);
        day.links.0.iter().for_each(|(link, sums)| *self.links.entry(link) += *sums);
    }

    /// Welfare less all gains: model prices are rounded down, and payments to 0.01.
    pub fn gain_rounding(&self) -> Worth {
        let states = self.states.0.iter();
        states.fold(self.totals.welfare, |rest, (_, sums)| rest - sums.sellers - sums.buyers)
    }

    /// The cost of transit less the states' income: a route's rate is rounded up.
    pub fn transit_rounding(&self) -> Worth {
        self.states.0.iter().fold(self.totals.transit_cost, |rest, (_, sums)| rest - sums.transit)
    }
}

/// The price that the bid itself names for a route, before transit and rounding.
fn offered(auction: &Auction, hour: usize, buy: Accepted) -> Price {
    let section = auction.routes.get(buy.route).priced_at;
    let quotes = auction.case.book.quotes_in_hour(auction.bid_of_rank(buy.rank), hour);
    quotes.iter().find(|quote| quote.section == section).map_or(buy.model_price, |q| q.price)
}
