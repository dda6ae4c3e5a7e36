//! Routes and model prices (§3).

mod search;
mod transit;

use rustc_hash::FxHashMap;

pub use transit::{model_price, transit_rates};

use crate::fault::Fault;
use crate::market::{Direction, Leg, SectionId, Side, Topology, ZoneId};

/// A route's place in [`Routes`]. For one bid, ids go in the order of criterion 5.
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
    by_quote: FxHashMap<(Side, ZoneId, SectionId), Vec<RouteId>>,
}

impl Routes {
    /// Finds the routes of each side and zone, given once each. Fails past the limit on routes.
    pub fn find(
        topology: &Topology,
        traders: impl IntoIterator<Item = (Side, ZoneId)>,
    ) -> Result<Self, Box<Fault>> {
        let mut found = Self::default();
        let mut search = search::Search::new(topology);
        for (side, zone) in traders {
            for route in search.routes(side, zone)? {
                let id = RouteId(found.routes.len() as u32);
                found.by_quote.entry((side, zone, route.priced_at)).or_default().push(id);
                found.routes.push(route);
            }
        }
        Ok(found)
    }

    pub fn all(&self) -> &[Route] {
        &self.routes
    }

    pub fn get(&self, id: RouteId) -> &Route {
        &self.routes[id.index()]
    }

    /// The routes of a price named at a section (§3.2, §3.4).
    pub fn at(&self, side: Side, zone: ZoneId, section: SectionId) -> &[RouteId] {
        self.by_quote.get(&(side, zone, section)).map_or(&[], Vec::as_slice)
    }
}
