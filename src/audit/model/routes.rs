//! Routes, as the auditor finds them (§3.2, §3.4).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::auction::case::{
    Direction, Leg, Quote, SectionId, Side, SubmittedBid, Topology, ZoneId,
};
use crate::base::limits;

pub struct Route {
    /// Its index among all routes. One bid's routes are ordered by zone ids, compared as bytes.
    pub number: usize,
    pub side: Side,
    pub zones: Vec<String>,
    pub label: String,
    pub directions: Vec<Direction>,
    pub market: Direction,
    pub legs: Vec<Leg>,
    priced_at: SectionId,
}

impl Route {
    /// The directions to whose flow it adds: a market's own section counts on the sell route.
    pub fn loaded(&self) -> &[Direction] {
        match self.side {
            Side::Sell => &self.directions,
            Side::Buy => &self.directions[1..],
        }
    }

    /// `None` if the path, given in the direction of the energy, is not a route for that side.
    fn new(topology: &Topology, side: Side, directions: Vec<Direction>) -> Option<Self> {
        let state = |zone| topology.state_of(zone);
        let crosses = |direction: &Direction| topology.is_interstate(direction.section());
        let (first, last) = (*directions.first()?, *directions.last()?);
        let market = if side == Side::Sell { last } else { first };
        if !crosses(&market) || state(topology.ends(first).0) == state(topology.ends(last).1) {
            return None;
        }
        let crossings: Vec<Direction> = directions.iter().copied().filter(crosses).collect();
        let legs = crossings.iter().zip(&crossings[1..]).map(|(entry, exit)| Leg {
            state: state(topology.ends(*exit).0),
            entry: entry.section(),
            exit: exit.section(),
        });
        let zones = directions.iter().map(|&d| topology.ends(d).0).chain([topology.ends(last).1]);
        let zones: Vec<String> = zones.map(|zone| topology.zone(zone).id.clone()).collect();
        Some(Self {
            number: 0,
            side,
            label: zones.join(">"),
            zones,
            market,
            legs: legs.collect(),
            priced_at: crossings.last()?.section(),
            directions,
        })
    }
}

#[derive(Default)]
pub struct Routes {
    pub all: Vec<Route>,
    by_quote: FxHashMap<(Side, ZoneId, SectionId), Vec<usize>>,
    searched: FxHashSet<(Side, ZoneId)>,
    sections_tried: u64,
    sections_on_routes: usize,
}

impl Routes {
    pub fn at(&self, bid: &SubmittedBid, quote: &Quote) -> &[usize] {
        self.by_quote.get(&(bid.side, bid.zone, quote.section)).map_or(&[], Vec::as_slice)
    }

    /// `None` if a limit on routes is exceeded.
    pub fn add(&mut self, topology: &Topology, side: Side, home: ZoneId) -> Option<()> {
        if !self.searched.insert((side, home)) {
            return Some(());
        }
        let start = self.all.len();
        self.walk_from(topology, side, home)?;
        self.all[start..].sort_by(|a, b| a.zones.cmp(&b.zones));
        for (number, route) in self.all.iter_mut().enumerate().skip(start) {
            route.number = number;
            self.by_quote.entry((side, home, route.priced_at)).or_default().push(number);
        }
        Some(())
    }

    /// Tries every path from the trader's zone that visits no zone twice.
    fn walk_from(&mut self, topology: &Topology, side: Side, home: ZoneId) -> Option<()> {
        let is_abroad = |zone| topology.state_of(zone) != topology.state_of(home);
        let mut is_on_walk = vec![false; topology.zones().len()];
        is_on_walk[home.index()] = true;
        let mut walk: Vec<Direction> = Vec::new();
        let mut choices = vec![topology.exits(home)];
        while let Some(exits) = choices.last_mut() {
            let Some(next) = exits.next() else {
                choices.pop();
                if let Some(last) = walk.pop() {
                    is_on_walk[topology.ends(last).1.index()] = false;
                }
                continue;
            };
            self.sections_tried += 1;
            let zone = topology.ends(next).1;
            let has_contract = topology.section(next.section()).deviation_contract;
            if is_on_walk[zone.index()] || (side == Side::Buy && !has_contract) {
                continue;
            }
            walk.push(next);
            if is_abroad(zone) && topology.is_interstate(next.section()) {
                let directions = match side {
                    Side::Sell => walk.clone(),
                    Side::Buy => walk.iter().rev().map(|d| d.opposite()).collect(),
                };
                self.sections_on_routes += walk.len();
                self.all.extend(Route::new(topology, side, directions));
            }
            if self.all.len() > limits::ROUTES
                || self.sections_on_routes > limits::SECTIONS_ON_ROUTES
                || self.sections_tried > limits::ROUTE_SEARCH
            {
                return None;
            }
            if side == Side::Sell && is_abroad(zone) {
                walk.pop();
            } else {
                is_on_walk[zone.index()] = true;
                choices.push(topology.exits(zone));
            }
        }
        Some(())
    }
}
