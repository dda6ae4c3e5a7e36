//! Zones and the sections that link them.

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(
    /// A zone, in the order declared.
    ZoneId
);
index_type!(
    /// A section, in the order declared.
    SectionId
);
index_type!(
    /// A state, in the order of its first zone.
    StateId
);
index_type!(
    /// One way across a section: twice its index, plus 1 against the order of its zones.
    /// A direction of an interstate section is a market.
    Direction
);

impl Direction {
    pub fn section(self) -> SectionId {
        SectionId(self.0 / 2)
    }

    #[must_use]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone {
    pub id: String,
    pub name: Option<String>,
    pub state: String,
    /// Where a map draws the zone: east and north, in any unit.
    pub position: Option<[Decimal; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub id: String,
    pub name: Option<String>,
    pub zones: [ZoneId; 2],
    pub deviation_contract: bool,
    pub counterflow_coefficient: Option<Decimal>,
}

#[derive(Clone, Debug)]
pub struct Topology {
    zones: Vec<Zone>,
    sections: Vec<Section>,
    states: Vec<String>,
    zone_states: Vec<StateId>,
    zones_by_id: FxHashMap<String, ZoneId>,
    sections_by_id: FxHashMap<String, SectionId>,
    graph: UnGraph<(), SectionId>,
}

impl Topology {
    /// Ids must be unique, and each section must link its own pair of different, known zones.
    pub fn new(zones: Vec<Zone>, sections: Vec<Section>) -> Self {
        let mut graph = UnGraph::default();
        let mut states: Vec<String> = Vec::new();
        let mut zone_states = Vec::new();
        for zone in &zones {
            graph.add_node(());
            if !states.contains(&zone.state) {
                states.push(zone.state.clone());
            }
            zone_states
                .extend(states.iter().position(|s| *s == zone.state).map(|i| StateId(i as u32)));
        }
        for (section, index) in sections.iter().zip(0..) {
            let [a, b] = section.zones.map(|zone| NodeIndex::new(zone.index()));
            graph.add_edge(a, b, SectionId(index));
        }
        let zones_by_id = zones.iter().zip(0..).map(|(z, i)| (z.id.clone(), ZoneId(i))).collect();
        let sections_by_id =
            sections.iter().zip(0..).map(|(s, i)| (s.id.clone(), SectionId(i))).collect();
        Self { zones, sections, states, zone_states, zones_by_id, sections_by_id, graph }
    }

    pub fn zones(&self) -> &[Zone] {
        &self.zones
    }

    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    pub fn states(&self) -> &[String] {
        &self.states
    }

    pub fn zone(&self, zone: ZoneId) -> &Zone {
        &self.zones[zone.index()]
    }

    pub fn section(&self, section: SectionId) -> &Section {
        &self.sections[section.index()]
    }

    pub fn state_of(&self, zone: ZoneId) -> StateId {
        self.zone_states[zone.index()]
    }

    #[inline]
    pub fn find_zone(&self, id: &str) -> Option<ZoneId> {
        self.zones_by_id.get(id).copied()
    }

    #[inline]
    pub fn find_section(&self, id: &str) -> Option<SectionId> {
        self.sections_by_id.get(id).copied()
    }

    pub fn find_state(&self, id: &str) -> Option<StateId> {
        self.states.iter().position(|state| state == id).map(|index| StateId(index as u32))
    }

    /// Both directions of every section, in the order of the result tables.
    pub fn directions(&self) -> impl Iterator<Item = Direction> + use<> {
        (0..2 * self.sections.len() as u32).map(Direction)
    }

    /// The directions of the interstate sections.
    pub fn markets(&self) -> impl Iterator<Item = Direction> {
        self.directions().filter(|direction| self.is_interstate(direction.section()))
    }

    /// The zones that a direction leaves and enters.
    pub fn ends(&self, direction: Direction) -> (ZoneId, ZoneId) {
        let zones = self.section(direction.section()).zones;
        let reversed = direction.index() % 2;
        (zones[reversed], zones[1 - reversed])
    }

    pub fn direction(&self, from: ZoneId, to: ZoneId) -> Option<Direction> {
        let edge =
            self.graph.find_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()))?;
        Some(self.leaving(self.graph[edge], from))
    }

    /// The directions that leave a zone.
    pub fn exits(&self, zone: ZoneId) -> impl Iterator<Item = Direction> {
        let edges = self.graph.edges(NodeIndex::new(zone.index()));
        edges.map(move |edge| self.leaving(self.graph[edge.id()], zone))
    }

    pub fn is_interstate(&self, section: SectionId) -> bool {
        let [a, b] = self.section(section).zones;
        self.state_of(a) != self.state_of(b)
    }

    #[inline]
    pub fn is_on_border(&self, section: SectionId, state: StateId) -> bool {
        let [a, b] = self.section(section).zones;
        (self.state_of(a) == state) != (self.state_of(b) == state)
    }

    fn leaving(&self, section: SectionId, from: ZoneId) -> Direction {
        Direction(2 * section.0 + u32::from(self.section(section).zones[0] != from))
    }
}
