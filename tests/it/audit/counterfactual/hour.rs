//! A small hour in whole numbers that a test can change and clear again.

use std::collections::BTreeMap;

use crossclear::{Bid, Case, Crossing, Decimal, Offer, Settings, Side, Timestamp, clear};

use crate::audit::random::Dice;

/// A zone's state is its first letter.
const ZONES: [&str; 5] = ["A1", "A2", "B", "C", "D"];
/// Direction `2 × i` runs along section `i`, and the next one back.
const SECTIONS: [[&str; 2]; 6] =
    [["A1", "A2"], ["A1", "B"], ["A2", "C"], ["B", "C"], ["C", "D"], ["B", "D"]];
const TRANSIT_RATE: i64 = 2;
const PRICE_LIMIT: i64 = 1_000_000_000;

#[derive(Clone, Debug)]
pub struct Trader {
    pub side: Side,
    zone: &'static str,
    /// Its place in the order of submission.
    pub turn: i64,
    pub volume: i64,
    pub minimum: i64,
    /// By section.
    pub prices: Vec<(usize, i64)>,
}

#[derive(Clone, Debug)]
pub struct Hour {
    pub bids: Vec<Trader>,
    /// By direction.
    pub capacities: Vec<i64>,
    /// The counter-flow coefficient, in halves.
    halves: i64,
    pub without_contract: Option<usize>,
    /// The floor and the cap.
    allowed: [i64; 2],
}

#[derive(Debug)]
pub struct Outcome {
    pub accepted: i64,
    pub reason: &'static str,
    pub full: Option<usize>,
}

pub struct Cleared {
    /// By bid.
    pub outcomes: Vec<Outcome>,
    /// Welfare, then volume.
    pub merit: [Decimal; 2],
    /// By direction, where it traded.
    pub prices: BTreeMap<usize, Decimal>,
    /// By bid and route.
    pub volumes: Vec<(String, String, Decimal)>,
    /// By direction.
    flows: BTreeMap<usize, i64>,
}

fn ends(direction: usize) -> [&'static str; 2] {
    let zones = SECTIONS[direction / 2];
    [zones[direction % 2], zones[1 - direction % 2]]
}

fn direction(crossing: Crossing) -> usize {
    (0..2 * SECTIONS.len()).find(|&d| ends(d) == [crossing.from, crossing.to]).unwrap()
}

fn is_interstate(direction: usize) -> bool {
    direction >= 2
}

fn border(zone: &str) -> Vec<usize> {
    let is_home = |other: &str| other[..1] == zone[..1];
    (0..SECTIONS.len()).filter(|&s| is_home(SECTIONS[s][0]) != is_home(SECTIONS[s][1])).collect()
}

fn whole(number: Decimal) -> i64 {
    number.try_into().unwrap()
}

impl Hour {
    /// With many ties and full sections. Two in three have minimums, and a narrow range of prices.
    pub fn random(seed: u64) -> Self {
        let dice = &mut Dice::new(seed);
        let has_minimums = dice.below(3) > 0;
        let bids = (0..6 + dice.below(16) as i64).map(|turn| {
            let (side, zone) = (dice.pick(&[Side::Sell, Side::Buy]), dice.pick(&ZONES));
            let volume = dice.pick(&[0, 2, 2, 4, 4, 5, 5, 5, 10, 10, 10, 15]);
            let minimum = if has_minimums { dice.pick(&[0, 0, volume / 2, volume]) } else { 0 };
            let minimum = if dice.below(40) == 0 { volume + 1 } else { minimum };
            let mut sections = border(zone);
            sections.drain(..dice.below(sections.len()));
            sections.truncate(1 + dice.below(sections.len()));
            let premium = if side == Side::Buy { 5 } else { 0 };
            let price = |section| (section, dice.pick(&[2, 10, 10, 10, 12, 15, 20, 30]) + premium);
            Trader {
                side,
                zone,
                turn,
                volume,
                minimum,
                prices: sections.into_iter().map(price).collect(),
            }
        });
        Self {
            bids: bids.collect(),
            capacities: (0..2 * SECTIONS.len())
                .map(|_| dice.pick(&[0, 1, 3, 7, 10, 20, 99]))
                .collect(),
            halves: dice.pick(&[1, 2, 3, 4]),
            without_contract: Some(dice.below(12)).filter(|&section| section < SECTIONS.len()),
            allowed: dice.pick(&[[2, 35], [0, 60], [-PRICE_LIMIT, PRICE_LIMIT]]),
        }
    }

    /// Large blocks and small divisible bids from B to C, where the price condition often binds.
    pub fn of_one_market(seed: u64) -> Self {
        let dice = &mut Dice::new(seed);
        let bids = (0..6).map(|turn| {
            let (side, zone) = [(Side::Sell, "B"), (Side::Buy, "C")][turn as usize % 2];
            let (volume, minimum) = if turn < 2 { (20, 20) } else { (dice.pick(&[2, 3, 5]), 0) };
            let prices = vec![(3, 2 + dice.below(30) as i64)];
            Trader { side, zone, turn, volume, minimum, prices }
        });
        Self { bids: bids.collect(), without_contract: None, ..Self::random(seed) }.without_limits()
    }

    pub fn at_best_price(mut self, bid: usize) -> Self {
        let best = self.allowed[usize::from(self.bids[bid].side == Side::Buy)];
        self.bids[bid].prices.iter_mut().for_each(|(_, price)| *price = best);
        self
    }

    /// The other bids of its side offer nothing.
    pub fn without_rivals(mut self, bid: usize) -> Self {
        for other in (0..self.bids.len()).filter(|&other| other != bid) {
            if self.bids[other].side == self.bids[bid].side {
                (self.bids[other].volume, self.bids[other].minimum) = (0, 0);
            }
        }
        self
    }

    pub fn without_minimums(mut self, is_chosen: impl Fn(usize) -> bool) -> Self {
        for (index, bid) in self.bids.iter_mut().enumerate() {
            if is_chosen(index) && bid.minimum <= bid.volume {
                bid.minimum = 0;
            }
        }
        self
    }

    pub fn without_limits(mut self) -> Self {
        self.capacities.fill(10_000);
        self
    }

    /// With a bid on the other side in every zone, at the most generous price and with a route.
    pub fn with_counterparties(mut self, bid: usize) -> Self {
        self.without_contract = None;
        let is_sell = self.bids[bid].side == Side::Sell;
        let side = if is_sell { Side::Buy } else { Side::Sell };
        for zone in ZONES {
            let price = self.allowed[usize::from(is_sell)];
            let prices = border(zone).into_iter().map(|section| (section, price)).collect();
            self.bids.push(Trader { side, zone, turn: 99, volume: 1, minimum: 0, prices });
        }
        self
    }

    pub fn clear(&self) -> Cleared {
        self.clear_with(&Settings::default())
    }

    pub fn clear_with(&self, settings: &Settings) -> Cleared {
        let clearing = clear(&self.case(), settings).unwrap();
        let outcomes = clearing.outcomes().map(|outcome| {
            let (accepted, full) = (whole(outcome.accepted), outcome.full.map(direction));
            (outcome.bid.parse().unwrap(), Outcome { accepted, reason: outcome.reason, full })
        });
        let hour = clearing.hour(1).unwrap();
        Cleared {
            outcomes: outcomes.collect::<BTreeMap<usize, _>>().into_values().collect(),
            merit: [hour.welfare(), hour.volume()],
            prices: hour
                .markets()
                .filter_map(|m| Some((direction(m.crossing), m.price?)))
                .collect(),
            volumes: hour.allocations().map(|a| (a.bid.into(), a.route.into(), a.volume)).collect(),
            flows: hour.flows().map(|flow| (direction(flow.crossing), whole(flow.flow))).collect(),
        }
    }

    fn case(&self) -> Case {
        let coefficient = Decimal::new(5 * self.halves, 1);
        let mut case = Case::builder("2027-01-15".parse().unwrap(), "RUB", coefficient).hours(1);
        case = case.volume_step(1).price_floor(self.allowed[0]).price_cap(self.allowed[1]);
        case = ZONES.iter().fold(case, |case, zone| case.zone(zone, &zone[..1]));
        for state in ["A", "B", "C", "D"] {
            case = case.tariff(state, None, None, None, TRANSIT_RATE);
        }
        let id = |section: usize| SECTIONS[section].join("-");
        for (section, zones) in SECTIONS.into_iter().enumerate() {
            let has_contract = self.without_contract != Some(section);
            case = case.section(&id(section), zones).deviation_contract(&id(section), has_contract);
        }
        for (direction, &capacity) in self.capacities.iter().enumerate() {
            case = case.capacity(ends(direction)[0], ends(direction)[1], None, capacity);
        }
        for (number, bid) in self.bids.iter().enumerate() {
            let offer = Offer::new(1, bid.volume).min_volume(bid.minimum);
            let offer =
                bid.prices.iter().fold(offer, |offer, &(s, price)| offer.price(&id(s), price));
            let at = Timestamp::from_second(1_799_900_000 + bid.turn).unwrap();
            case =
                case.bid(Bid::new(&number.to_string(), "P", bid.side, bid.zone, at).offer(offer));
        }
        case.build().unwrap()
    }

    /// A bid's market and model price on each of its routes.
    fn model_bids(&self, bid: usize) -> Vec<(usize, i64)> {
        let Trader { side, zone, ref prices, volume, minimum, .. } = self.bids[bid];
        let is_sell = side == Side::Sell;
        // A walk starts at the bid's zone, so a buyer's runs against the energy.
        let mut walks = vec![(vec![zone], Vec::new())];
        let mut found = Vec::new();
        while let Some((zones, crossings)) = walks.pop().filter(|_| volume >= minimum.max(1)) {
            for step in (0..2 * SECTIONS.len()).filter(|&d| Some(&ends(d)[0]) == zones.last()) {
                let next = ends(step)[1];
                if zones.contains(&next) || !is_sell && self.without_contract == Some(step / 2) {
                    continue;
                }
                let mut crossings = crossings.clone();
                crossings.extend(is_interstate(step).then_some(step));
                if is_interstate(step) && next[..1] != zone[..1] {
                    let price = prices.iter().find(|(section, _)| *section == crossings[0] / 2);
                    let transit = TRANSIT_RATE * (crossings.len() as i64 - 1);
                    let market = step ^ usize::from(!is_sell);
                    found.extend(price.map(|(_, price)| (market, price - transit)));
                }
                if !is_sell || crossings.is_empty() {
                    walks.push(([&zones[..], &[next]].concat(), crossings));
                }
            }
        }
        found
    }
}

impl Cleared {
    /// Whether one of its model prices is no worse than its market's price or, where nothing
    /// traded, meets a bid on the other side. One stopped by the price condition counts too.
    pub fn is_in_the_money(&self, hour: &Hour, bid: usize) -> bool {
        let side = hour.bids[bid].side;
        let others = (0..hour.bids.len()).filter(|&other| hour.bids[other].side != side);
        let across: Vec<_> = others.flat_map(|other| hour.model_bids(other)).collect();
        hour.model_bids(bid).into_iter().any(|(market, own)| {
            let own = Decimal::from(own);
            let meets = |price| if side == Side::Sell { own <= price } else { own >= price };
            match self.prices.get(&market) {
                Some(&price) => meets(price),
                None => across.iter().any(|other| other.0 == market && meets(other.1.into())),
            }
        })
    }

    pub fn has_a_market_that_traded(&self, hour: &Hour, bid: usize) -> bool {
        hour.model_bids(bid).iter().any(|(market, _)| self.prices.contains_key(market))
    }

    /// What a direction can still carry: by its capacity, and by its counter-flow cap.
    pub fn room(&self, hour: &Hour, direction: usize) -> [i64; 2] {
        let (capacity, flow) = (hour.capacities[direction], self.flows[&direction]);
        let cap = if is_interstate(direction) { capacity * hour.halves / 2 } else { i64::MAX };
        [capacity - flow + self.flows[&(direction ^ 1)], cap - flow]
    }

    /// The hour of the volumes and capacities that this result did not use.
    pub fn what_is_left(&self, hour: &Hour) -> Hour {
        let room = |direction| self.room(hour, direction).into_iter().min().unwrap();
        let capacities = (0..hour.capacities.len()).map(room).collect();
        let mut left = Hour { capacities, halves: 2, ..hour.clone() };
        for (bid, outcome) in left.bids.iter_mut().zip(&self.outcomes) {
            if outcome.accepted > 0 {
                (bid.volume, bid.minimum) = (bid.volume - outcome.accepted, 0);
            }
        }
        left
    }
}
