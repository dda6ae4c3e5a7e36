//! Books in which blocks of odd sizes meet round prices or the price cap. Volumes are kWh.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::bids::submitted_bid;
use super::grid::border;
use super::random::{Random, Stream};
use super::{Family, Recipe};
use crate::auction::case::{
    Book, Capacities, Quote, Side, StateId, TariffKey, Tariffs, Terms, ZoneId,
};
use crate::base::units::{Price, Steps};

pub const PRICE_CAP: i64 = 6000;

/// A zone's usual price to sell at, and its shares of the sellers and of the buyers.
const ZONES: [(&str, i64, [usize; 2]); 8] = [
    ("AM", 2800, [1, 1]),
    ("BY", 2600, [2, 3]),
    ("KG", 1000, [1, 2]),
    ("KZ-N", 1500, [4, 3]),
    ("KZ-S", 2400, [1, 4]),
    ("KZ-W", 2200, [1, 2]),
    ("RU-1", 1800, [6, 3]),
    ("RU-2", 1200, [3, 1]),
];

/// A section's greatest capacity, in MW.
const SECTIONS: [(&str, i64); 8] = [
    ("KZN-KZS", 1000),
    ("KZS-KG", 500),
    ("RU1-AM", 150),
    ("RU1-BY", 900),
    ("RU1-KZN", 1200),
    ("RU1-KZW", 300),
    ("RU1-RU2", 1500),
    ("RU2-KZN", 700),
];

#[derive(Clone, Copy)]
enum Pricing {
    /// Whole hundreds, near the zone's usual price.
    Round,
    /// Near it too, to the hundredth.
    Free,
    Floor,
    Cap,
}

/// A kind of trader.
#[derive(Clone, Copy)]
pub struct Kind {
    pricing: Pricing,
    /// The range of its volumes, in MWh.
    size: (i64, i64),
    /// The range of its minimums, in per cent of the volume.
    minimum: (i64, i64),
}

const DIVISIBLE: Kind = Kind { pricing: Pricing::Round, size: (5, 150), minimum: (0, 0) };
const BLOCK: Kind = Kind { minimum: (100, 100), ..DIVISIBLE };
const FREE_BLOCK: Kind = Kind { pricing: Pricing::Free, ..BLOCK };
const AT_CAP: Kind = Kind { pricing: Pricing::Cap, ..DIVISIBLE };
const BLOCK_AT_CAP: Kind = Kind { pricing: Pricing::Cap, ..BLOCK };
const WITH_MINIMUM: Kind = Kind { minimum: (30, 70), ..DIVISIBLE };
const NARROW: Kind = Kind { minimum: (80, 95), ..DIVISIBLE };
const PLANT: Kind = Kind { pricing: Pricing::Floor, size: (150, 600), minimum: (60, 90) };

/// The kinds of seller and of buyer, each with its share.
pub type Mix = [&'static [(usize, Kind)]; 2];

/// `None` for the families of other books.
pub fn mix(family: Family) -> Option<Mix> {
    Some(match family {
        Family::RoundPrices => [&[(1, DIVISIBLE)], &[(1, DIVISIBLE), (1, AT_CAP)]],
        Family::Mixed => [
            &[
                (6, DIVISIBLE),
                (2, WITH_MINIMUM),
                (2, BLOCK),
                (1, Kind { size: (200, 600), ..PLANT }),
            ],
            &[(4, DIVISIBLE), (4, AT_CAP), (1, BLOCK), (1, BLOCK_AT_CAP)],
        ],
        Family::SellBlocks => [&[(1, BLOCK)], &[(1, DIVISIBLE), (1, AT_CAP)]],
        Family::BlocksAtCap => [&[(1, DIVISIBLE)], &[(1, BLOCK_AT_CAP)]],
        Family::SomeBlocksAtCap => [&[(1, DIVISIBLE)], &[(2, DIVISIBLE), (1, BLOCK_AT_CAP)]],
        Family::AllBlocks => [&[(1, BLOCK)], &[(1, BLOCK)]],
        Family::AllBlocksFreePrices => [&[(1, FREE_BLOCK)], &[(1, FREE_BLOCK)]],
        Family::MustRun => {
            [&[(1, Kind { minimum: (100, 100), ..PLANT }), (2, DIVISIBLE)], &[(1, AT_CAP)]]
        }
        Family::MustRunMinimums => [&[(1, PLANT), (2, DIVISIBLE)], &[(1, AT_CAP)]],
        Family::NarrowRanges => [&[(1, NARROW)], &[(1, Kind { pricing: Pricing::Cap, ..NARROW })]],
        Family::Ordinary
        | Family::Indivisible
        | Family::RoundLots
        | Family::Tight
        | Family::Mesh => {
            return None;
        }
    })
}

/// Sellers and buyers take turns.
pub fn book(recipe: &Recipe, mix: Mix, terms: &Terms) -> Book {
    let topology = &recipe.topology;
    let mut lasting = recipe.rng(Stream::Traders);
    let mut daily = recipe.rng(Stream::BidsOn(terms.date));
    let mut homes = [Vec::new(), Vec::new()];
    for zone in (0..topology.zones().len() as u32).map(ZoneId) {
        let known = ZONES.iter().find(|known| known.0 == topology.zone(zone).id);
        let (price, shares) =
            known.map_or_else(|| (100 * lasting.between(10, 28), [2, 2]), |z| (z.1, z.2));
        if !border(topology, topology.state_of(zone)).is_empty() {
            homes
                .iter_mut()
                .zip(shares)
                .for_each(|(homes, share)| homes.push((share, (zone, price))));
        }
    }
    let mut book = Book::default();
    for (number, side) in (1..=recipe.bids).zip([Side::Sell, Side::Buy].into_iter().cycle()) {
        let kind = lasting.pick_by_share(mix[side as usize]);
        let (zone, price) = lasting.pick_by_share(&homes[side as usize]);
        let usual = if side == Side::Buy { price + 500 } else { price };
        let mut sections = border(topology, topology.state_of(zone));
        lasting.shuffle(&mut sections);
        sections.truncate(1 + lasting.index(sections.len().min(3)));
        sections.sort_unstable();
        let start = book.quotes.len() as u32;
        for hour in 0..terms.hours as u8 {
            let (price, (volume, min_volume)) =
                (kind.price(usual, &mut daily), kind.volumes(&mut daily));
            let partial = kind.minimum.0 < 100;
            let quote = |&section| Quote { hour, section, volume, min_volume, partial, price };
            book.quotes.extend(sections.iter().map(quote));
        }
        let quotes = start..book.quotes.len() as u32;
        book.bids.push(submitted_bid(recipe, terms, number, (side, zone), quotes, &mut daily));
    }
    book
}

impl Kind {
    fn price(self, usual: i64, rng: &mut Random) -> Price {
        Price(match self.pricing {
            Pricing::Round => 100 * (usual + 100 * rng.between(-2, 2)),
            Pricing::Free => 100 * usual + rng.between(-25_000, 25_000),
            Pricing::Floor => 0,
            Pricing::Cap => 100 * PRICE_CAP,
        })
    }

    /// A volume, and a minimum in whole MWh. A block names no minimum.
    fn volumes(self, rng: &mut Random) -> (Steps, Steps) {
        let volume = rng.between(1000 * self.size.0, 1000 * self.size.1);
        let percent = rng.between(self.minimum.0, self.minimum.1) % 100;
        (Steps(volume), Steps(((volume * percent / 100 + 500) / 1000 * 1000).min(volume)))
    }
}

/// In each hour and direction, from 30 to 100% of the section's greatest, in tens of MW.
pub fn capacities(recipe: &Recipe, date: Date) -> Capacities {
    let sections = recipe.topology.sections();
    let mut lasting = recipe.rng(Stream::Capacities);
    let mut hourly = recipe.rng(Stream::CapacitiesOn(date));
    let greatest = sections.iter().map(|section| {
        let known = SECTIONS.iter().find(|known| known.0 == section.id);
        known.map_or_else(|| 50 * lasting.between(3, 30), |known| known.1)
    });
    let greatest: Vec<i64> = greatest.collect();
    let mut capacities = Capacities::zero(sections.len(), recipe.hours);
    for direction in recipe.topology.directions() {
        let tens = greatest[direction.section().index()] / 10;
        for hour in 0..recipe.hours {
            capacities.set(
                direction,
                hour,
                Decimal::from(10 * hourly.between(tens * 3 / 10, tens)),
            );
        }
    }
    capacities
}

/// Round rates, so that transit breaks no tie between round prices.
pub fn tariffs(recipe: &Recipe) -> Tariffs {
    let mut tariffs = Tariffs::default();
    for (name, state) in recipe.topology.states().iter().zip((0..).map(StateId)) {
        let key = TariffKey { state, entry: None, exit: None, hour: None };
        tariffs.rates.insert(key, Decimal::from(if name == "KZ" { 250 } else { 180 }));
    }
    tariffs
}
