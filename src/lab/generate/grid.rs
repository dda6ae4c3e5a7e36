//! Made-up grids, capacities and tariffs.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::random::{Random, Stream};
use super::{Family, Recipe};
use crate::auction::case::{
    Capacities, Section, SectionId, StateId, TariffKey, Tariffs, Topology, Zone, ZoneId,
};

/// A ring with three in five of its chords. Every third zone shares its neighbour's state.
pub fn dense_mesh(size: usize, seed: u64) -> Topology {
    let mut rng = Random::new(seed, Stream::Mesh);
    let zones = (0..size).map(|index| Zone {
        id: format!("Z{}", index + 1),
        name: None,
        state: format!("S{}", index - (index + 1) / 3 + 1),
        position: None,
    });
    let pairs = (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b)));
    let (mut links, mut chords): (Vec<_>, Vec<_>) =
        pairs.partition(|&(a, b)| b == a + 1 || b - a == size - 1);
    rng.shuffle(&mut chords);
    links.extend(&chords[..chords.len() * 3 / 5]);
    links.sort_unstable();
    let sections = links.into_iter().map(|(a, b)| Section {
        id: format!("Z{}-Z{}", a + 1, b + 1),
        name: None,
        zones: [ZoneId(a as u32), ZoneId(b as u32)],
        deviation_contract: true,
        counterflow_coefficient: None,
    });
    Topology::new(zones.collect(), sections.collect())
}

/// Whole megawatts. All directions together can carry about a quarter of what is bid.
pub fn capacities(recipe: &Recipe, date: Date) -> Capacities {
    let sections = recipe.topology.sections().len();
    let volume = recipe.typical_volume();
    let mean = (volume * recipe.bids as i64 * 2 / (15 * sections as i64)).max(volume * 3 / 2);
    let is_tight = recipe.family == Family::Tight;
    let mut lasting = recipe.rng(Stream::Capacities);
    let mut hourly = recipe.rng(Stream::CapacitiesOn(date));
    let mut capacities = Capacities::zero(sections, recipe.hours);
    let mut size = 0;
    for direction in recipe.topology.directions() {
        if direction < direction.opposite() {
            size = mean * lasting.between(35, 180) / if is_tight { 500 } else { 100 };
        }
        let usual = size * lasting.between(75, 125) / 100;
        for hour in 0..recipe.hours {
            let is_closed = is_tight && hourly.chance(8);
            let kilowatts = if is_closed { 0 } else { usual * hourly.between(85, 115) / 100 };
            capacities.set(direction, hour, Decimal::from((kilowatts + 999) / 1000));
        }
    }
    capacities
}

/// A rate for every state, and a higher one for one entry if the state has three or more.
pub fn tariffs(recipe: &Recipe) -> Tariffs {
    let topology = &recipe.topology;
    let mut rng = recipe.rng(Stream::Tariffs);
    let mut tariffs = Tariffs::default();
    for state in (0..topology.states().len() as u32).map(StateId) {
        let key = TariffKey { state, entry: None, exit: None, hour: None };
        let rate = rng.between(9_000, 22_000);
        tariffs.rates.insert(key, Decimal::new(rate, 2));
        let entries = border(topology, state);
        if entries.len() > 2 {
            let entry = Some(rng.pick(&entries));
            tariffs.rates.insert(TariffKey { entry, ..key }, Decimal::new(rate * 6 / 5, 2));
        }
    }
    tariffs
}

pub fn border(topology: &Topology, state: StateId) -> Vec<SectionId> {
    let sections = (0..topology.sections().len() as u32).map(SectionId);
    sections.filter(|&section| topology.is_on_border(section, state)).collect()
}
