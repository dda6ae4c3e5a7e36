//! A tally: a scenario's totals over some hours, in units that add up exactly across any cases.

mod hour;
mod keyed;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::{AddAssign, Sub};

use serde::{Deserialize, Serialize};

pub use hour::HourSums;
pub use keyed::Keyed;

use crate::auction::Auction;
use crate::auction::case::{Case, Topology};
use crate::auction::clearing::Crossing;
use crate::auction::deals::{INCOME_DECIMALS, RATE_DECIMALS};
use crate::base::units::{Exact, VolumeStep};

/// The results that are kept only on request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Details {
    pub by_hour: bool,
    pub by_participant: bool,
}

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

sums!(ParticipantSums {
    sold: Energy,
    bought: Energy,
    receives: Worth,
    pays: Worth,
    /// As a seller and as a buyer together.
    gain: Worth,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hours: Option<Vec<HourRow>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub participants: Option<BTreeMap<String, ParticipantSums>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HourRow {
    /// As the case numbers it.
    pub hour: u32,
    pub is_optimal: bool,
    pub welfare: Worth,
    pub volume: Energy,
    /// In the order of the tally's links.
    pub links: Vec<LinkHour>,
}

/// A direction's flow, whether it is full, and its market's volume and price.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct LinkHour(pub Energy, pub bool, pub Energy, pub Option<Worth>);

impl Tally {
    /// With no details it has only the totals, and nothing by state or direction.
    pub fn new(auction: &Auction, details: Option<Details>) -> Self {
        let rejected_bids = auction.admission.rejections.len() as u64;
        let totals = Totals { rejected_bids, ..Totals::default() };
        let Some(details) = details else { return Self { totals, ..Self::default() } };
        let Case { topology, book, .. } = &auction.case;
        let participants =
            book.bids.iter().map(|bid| (bid.participant.to_string(), <_>::default()));
        Self {
            totals,
            states: Keyed::of(topology.states().iter().cloned()),
            links: Keyed::of(Link::all(topology)),
            net_flows: vec![Vec::new(); topology.sections().len()],
            hours: details.by_hour.then(Vec::new),
            participants: details.by_participant.then(|| participants.collect()),
        }
    }

    pub fn has(&self, details: Details) -> bool {
        (self.hours.is_some() || !details.by_hour)
            && (self.participants.is_some() || !details.by_participant)
    }

    /// Adds a day to a total, which keeps nothing by hour.
    pub fn absorb(&mut self, day: &Self) {
        self.totals += day.totals;
        day.states.0.iter().for_each(|(state, sums)| *self.states.entry(state) += *sums);
        day.links.0.iter().for_each(|(link, sums)| *self.links.entry(link) += *sums);
        for (participant, sums) in day.participants.iter().flatten() {
            let all = self.participants.get_or_insert_default();
            *all.entry(participant.clone()).or_default() += *sums;
        }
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
