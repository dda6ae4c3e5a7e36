//! Made-up traders and their bids. Volumes are kWh.

use std::ops::Range;

use jiff::{SignedDuration, Timestamp};

use super::grid::border;
use super::load_profile::{demand, follow};
use super::random::{Random, Stream};
use super::{Family, Recipe};
use crate::auction::case::{Book, Quote, SectionId, Side, SubmittedBid, Terms, ZoneId};
use crate::base::units::{Price, Steps};

const LOTS: [i64; 4] = [10_000, 20_000, 30_000, 50_000];
/// Sizes in per cent of the mean: many small bids and a few large ones.
const SIZES: [i64; 12] = [20, 30, 35, 45, 55, 65, 80, 100, 125, 150, 190, 305];

/// One bidder's traits, which are the same on every day.
struct Trader {
    side: Side,
    zone: ZoneId,
    volume: i64,
    /// What its volumes are rounded to.
    volume_tick: i64,
    /// The least that it accepts, in per cent of its volume.
    minimum: i64,
    /// In whole units of currency, by section.
    prices: Vec<(SectionId, i64)>,
    price_tick: i64,
}

/// A zone from which a bid can name a price.
struct BiddingZone {
    zone: ZoneId,
    price_level: i64,
    border: Vec<SectionId>,
}

pub fn book(recipe: &Recipe, terms: &Terms) -> Book {
    let mut lasting = recipe.rng(Stream::Traders);
    let mut daily = recipe.rng(Stream::BidsOn(terms.date));
    let bidding_zones = bidding_zones(recipe, &mut lasting);
    // A zone with more links has more traders.
    let weighted_zones: Vec<&BiddingZone> = bidding_zones
        .iter()
        .flat_map(|home| std::iter::repeat_n(home, 1 + recipe.topology.exits(home.zone).count()))
        .collect();
    let demands: Vec<i64> = (0..terms.hours).map(|hour| demand(terms.date, hour)).collect();
    let mut book = Book::default();
    for number in 1..=recipe.bids {
        let home = lasting.pick(&weighted_zones);
        let trader = Trader::new(recipe, home, &mut lasting);
        let start = book.quotes.len() as u32;
        for (&demand, hour) in demands.iter().zip(0..) {
            trader.quote(recipe.family, hour, demand, &mut daily, &mut book.quotes);
        }
        let (place, quotes) = ((trader.side, trader.zone), start..book.quotes.len() as u32);
        book.bids.push(submitted_bid(recipe, terms, number, place, quotes, &mut daily));
    }
    book
}

/// Names a bid, and submits it between 6:00 and 9:00 of the day before.
pub fn submitted_bid(
    recipe: &Recipe,
    terms: &Terms,
    number: usize,
    (side, zone): (Side, ZoneId),
    quotes: Range<u32>,
    rng: &mut Random,
) -> SubmittedBid {
    let midnight = terms.utc_offset.to_timestamp(terms.date.into()).unwrap_or(Timestamp::MIN);
    let early = SignedDuration::from_secs(rng.between(15 * 3600, 18 * 3600));
    let state = &recipe.topology.zone(zone).state;
    SubmittedBid {
        id: format!("{}{number}", if side == Side::Sell { 'S' } else { 'B' }),
        participant: format!("{state}-{}", number % 40 + 1).into(),
        side,
        zone,
        submitted_at: midnight.checked_sub(early).unwrap_or(midnight),
        quotes,
        line: None,
        file: 0,
    }
}

fn bidding_zones(recipe: &Recipe, rng: &mut Random) -> Vec<BiddingZone> {
    let topology = &recipe.topology;
    let bidding_zones = (0..topology.zones().len() as u32).map(ZoneId).map(|zone| BiddingZone {
        zone,
        price_level: rng.between(1400, 2700),
        border: border(topology, topology.state_of(zone)),
    });
    bidding_zones.filter(|home| !home.border.is_empty()).collect()
}

impl Trader {
    fn new(recipe: &Recipe, home: &BiddingZone, rng: &mut Random) -> Self {
        let side = rng.pick(&[Side::Sell, Side::Buy]);
        let mut sections = home.border.clone();
        rng.shuffle(&mut sections);
        sections.truncate(rng.pick(&[1, 2, 3]));
        sections.sort_unstable();
        if recipe.family == Family::RoundLots {
            // Regulated tariffs: each zone has two prices for sellers and two for buyers.
            let margins = if side == Side::Sell { [-300, 0] } else { [200, 600] };
            let price = home.price_level / 100 * 100 + rng.pick(&margins);
            let is_lot = side == Side::Sell || rng.chance(25);
            return Self {
                side,
                zone: home.zone,
                volume: rng.between(20, 45) * 1000,
                volume_tick: 1000,
                minimum: if is_lot { 100 } else { 0 },
                prices: sections.into_iter().map(|section| (section, price)).collect(),
                price_tick: 100,
            };
        }
        let (whole, with_minimum) =
            if recipe.family == Family::Indivisible { (60, 40) } else { (13, 19) };
        let minimum = match rng.between(1, 100) {
            roll if roll <= whole => 100,
            roll if roll <= whole + with_minimum => rng.between(20, 80),
            _ => 0,
        };
        let volume = recipe.typical_volume() * rng.pick(&SIZES) * rng.between(80, 120) / 10_000;
        let price = home.price_level * rng.around(100 + 4 * side.sign(), 50) / 100;
        let prices = sections.into_iter().map(|section| (section, rng.around(price, 120)));
        Self {
            side,
            zone: home.zone,
            volume,
            prices: prices.collect(),
            volume_tick: Some(rng.pick(&[1, 100, 100, 1000]))
                .filter(|&tick| tick <= volume)
                .unwrap_or(1),
            minimum,
            price_tick: rng.pick(&[1, 5, 10, 10]),
        }
    }

    fn quote(&self, family: Family, hour: u8, demand: i64, rng: &mut Random, out: &mut Vec<Quote>) {
        let is_regulated = family == Family::RoundLots;
        let rounded = |value: i64, tick: i64| ((value + tick / 2) / tick).max(1) * tick;
        let volume = if is_regulated && self.minimum == 100 {
            rng.pick(&LOTS)
        } else {
            let usual = follow(self.volume, demand, if self.side == Side::Buy { 100 } else { 30 });
            rounded(usual * rng.between(880, 1120) / 1000, self.volume_tick)
        };
        let partial = self.minimum < 100;
        let min_volume = match self.minimum {
            0 | 100 => 0,
            percent => rounded(volume * percent / 100, self.volume_tick),
        };
        let mood = rng.between(960, 1040);
        out.extend(self.prices.iter().map(|&(section, usual)| {
            let price = if is_regulated { usual } else { follow(usual, demand, 40) * mood / 1000 };
            Quote {
                hour,
                section,
                volume: Steps(volume),
                min_volume: Steps(min_volume),
                partial,
                price: Price(rounded(price, self.price_tick) * 100),
            }
        }));
    }
}
