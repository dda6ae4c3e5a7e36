//! Routes and model prices (§3).

mod search;
mod transit;

use std::ops::Range;

use rustc_hash::FxHashMap;

pub use transit::{model_price, transit_rates};

use crate::auction::case::{Direction, Leg, SectionId, Side, Topology, ZoneId};
use crate::base::fault::Fault;

/// A route's index in [`Routes`]. For one bid, ids go in the order of criterion 5.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RouteId(pub u32);

impl RouteId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    pub side: Side,
    pub zones: Vec<ZoneId>,
    /// The direction between each zone and the next.
    pub directions: Vec<Direction>,
    /// The section at which the bid's price counts.
    pub priced_at: SectionId,
    pub legs: Vec<Leg>,
    /// Zone ids joined by `>`.
    pub label: String,
    /// The length of the label's first two zones.
    market_label_len: usize,
}

impl Route {
    /// The zone of the bids that use it.
    pub fn home(&self) -> ZoneId {
        self.zones[if self.side == Side::Sell { 0 } else { self.zones.len() - 1 }]
    }

    /// Where the energy leaves the seller's state.
    pub fn market(&self) -> Direction {
        match self.side {
            Side::Sell => self.directions[self.directions.len() - 1],
            Side::Buy => self.directions[0],
        }
    }

    /// What a buy route adds to the label of a sell route in its market.
    pub fn label_after_market(&self) -> &str {
        &self.label[self.market_label_len..]
    }

    /// The directions whose flow it adds to. The market's own is counted on the sell route.
    pub fn loaded(&self) -> &[Direction] {
        &self.directions[usize::from(self.side == Side::Buy)..]
    }
}

/// Every route open to the given traders, whatever the hour's tariffs.
#[derive(Clone, Debug, Default)]
pub struct Routes {
    routes: Vec<Route>,
    /// The ids in order of side, zone and the section at which they are priced.
    by_quote: Vec<RouteId>,
    /// By zone, side and section: a range of `by_quote`. Sections past the last with a route are left out.
    ranges: Vec<[Vec<Range<u32>>; 2]>,
    /// Every transit leg, once.
    legs: Vec<Leg>,
    /// The legs of one route after another, as indexes into `legs`.
    legs_by_route: Vec<u32>,
}

impl Routes {
    /// Finds the routes of each side and zone, given once each. Fails past the limit on routes.
    pub fn find(
        topology: &Topology,
        traders: impl IntoIterator<Item = (Side, ZoneId)>,
    ) -> Result<Self, Box<Fault>> {
        let mut found = Self::default();
        found.ranges.resize(topology.zones().len(), Default::default());
        let mut search = search::Search::new(topology);
        for (side, zone) in traders {
            let first = found.routes.len();
            found.routes.extend(search.routes(side, zone)?);
            found.ranges[zone.index()][side as usize] = found.index_by_section(first);
        }
        let mut known = FxHashMap::default();
        for &leg in found.routes.iter().flat_map(|route| &route.legs) {
            found.legs_by_route.push(*known.entry(leg).or_insert_with(|| {
                found.legs.push(leg);
                found.legs.len() as u32 - 1
            }));
        }
        Ok(found)
    }

    /// Lists the routes from `first` on in `by_quote`, and gives each section's range there.
    fn index_by_section(&mut self, first: usize) -> Vec<Range<u32>> {
        let section = |id: &RouteId| self.routes[id.index()].priced_at;
        self.by_quote.extend((first as u32..self.routes.len() as u32).map(RouteId));
        self.by_quote[first..].sort_by_key(section);
        let (mut ranges, mut start) = (Vec::new(), first as u32);
        for ids in self.by_quote[first..].chunk_by(|a, b| section(a) == section(b)) {
            ranges.resize(section(&ids[0]).index(), 0..0);
            ranges.push(start..start + ids.len() as u32);
            start += ids.len() as u32;
        }
        ranges
    }

    pub fn all(&self) -> &[Route] {
        &self.routes
    }

    pub fn get(&self, id: RouteId) -> &Route {
        &self.routes[id.index()]
    }

    /// The routes of a price named at a section (§3.2, §3.4).
    #[inline]
    pub fn at(&self, side: Side, zone: ZoneId, section: SectionId) -> &[RouteId] {
        let range = self.ranges[zone.index()][side as usize].get(section.index());
        range.map_or(&[], |range| &self.by_quote[range.start as usize..range.end as usize])
    }
}
