//! The walk over the grid that lists a zone's routes, within the stated limits.

use super::Route;
use crate::auction::case::{Direction, Leg, Side, Topology, ZoneId};
use crate::base::fault::{Fault, Place};
use crate::base::limits;
use crate::base::text::text;

pub struct Search<'a> {
    topology: &'a Topology,
    visited: Vec<bool>,
    /// The walk so far, outwards from the trader's zone.
    walk: Vec<Direction>,
    walks: Vec<Vec<Direction>>,
    routes_found: usize,
    sections_on_routes: usize,
    sections_tried: u64,
}

struct TooMany;

impl<'a> Search<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        let visited = vec![false; topology.zones().len()];
        let (walk, walks, routes_found, sections_on_routes, sections_tried) = Default::default();
        Self { topology, visited, walk, walks, routes_found, sections_on_routes, sections_tried }
    }

    /// In the order of criterion 5: zone ids compared one by one, as bytes.
    pub fn routes(&mut self, side: Side, home: ZoneId) -> Result<Vec<Route>, Box<Fault>> {
        self.extend(side, home, home).map_err(|TooMany| too_many(&self.topology.zone(home).id))?;
        let topology = self.topology;
        let mut routes: Vec<Route> =
            self.walks.drain(..).filter_map(|walk| route(topology, side, walk)).collect();
        let id = |zone: &ZoneId| topology.zone(*zone).id.as_bytes();
        routes.sort_by(|a, b| a.zones.iter().map(id).cmp(b.zones.iter().map(id)));
        Ok(routes)
    }

    fn extend(&mut self, side: Side, home: ZoneId, from: ZoneId) -> Result<(), TooMany> {
        let topology = self.topology;
        self.visited[from.index()] = true;
        for direction in topology.exits(from) {
            self.sections_tried += 1;
            let (_, to) = topology.ends(direction);
            let closed =
                side == Side::Buy && !topology.section(direction.section()).deviation_contract;
            if closed || self.visited[to.index()] {
                continue;
            }
            self.walk.push(direction);
            let abroad = topology.state_of(to) != topology.state_of(home);
            if abroad && topology.is_interstate(direction.section()) {
                self.routes_found += 1;
                self.sections_on_routes += self.walk.len();
                self.walks.push(self.walk.clone());
            }
            if self.routes_found > limits::ROUTES
                || self.sections_on_routes > limits::SECTIONS_ON_ROUTES
                || self.sections_tried > limits::ROUTE_SEARCH
            {
                return Err(TooMany);
            }
            if side == Side::Buy || !abroad {
                self.extend(side, home, to)?;
            }
            self.walk.pop();
        }
        self.visited[from.index()] = false;
        Ok(())
    }
}

/// A buyer's walk runs against the energy, so it is turned round.
fn route(topology: &Topology, side: Side, mut directions: Vec<Direction>) -> Option<Route> {
    if side == Side::Buy {
        directions = directions.into_iter().rev().map(Direction::opposite).collect();
    }
    let start = topology.ends(*directions.first()?).0;
    let zones: Vec<ZoneId> =
        [start].into_iter().chain(directions.iter().map(|&d| topology.ends(d).1)).collect();
    let borders: Vec<Direction> =
        directions.iter().copied().filter(|d| topology.is_interstate(d.section())).collect();
    let legs = borders.windows(2).map(|pair| Leg {
        state: topology.state_of(topology.ends(pair[0]).1),
        entry: pair[0].section(),
        exit: pair[1].section(),
    });
    let ids: Vec<&str> = zones.iter().map(|&zone| topology.zone(zone).id.as_str()).collect();
    Some(Route {
        side,
        priced_at: borders.last()?.section(),
        legs: legs.collect(),
        label: ids.join(">"),
        market_label_len: ids[0].len() + 1 + ids[1].len(),
        zones,
        directions,
    })
}

fn too_many(zone: &str) -> Box<Fault> {
    let (routes, sections) = (limits::ROUTES, limits::SECTIONS_ON_ROUTES);
    let problem = text!(
        "the grid has too many routes: the search passed its limit ({routes} routes, {sections} sections along them) at zone {zone}",
        "в сети слишком много маршрутов: поиск превысил предел ({routes} маршрутов, {sections} сечений на них) в зоне {zone}"
    );
    let remedy = text!(
        "merge zones, drop sections, or set deviation_contract = false where no transit may pass",
        "объедините зоны, уберите сечения или укажите deviation_contract = false там, где транзит невозможен"
    );
    let place = Place { file: Some("market.toml".into()), ..Place::default() };
    Box::new(Fault::new("too many routes", problem, remedy).at(place))
}
