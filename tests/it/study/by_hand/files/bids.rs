//! The rows of bids, and changes to their prices and volumes.

use std::collections::BTreeMap;

use crossclear::Decimal;
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use super::{DATES, Dice, Files, HOURS, SECTIONS, ZONES, borders, state_of};
use crate::study::decimal;

#[derive(Clone)]
pub struct BidHour {
    bid: String,
    pub participant: String,
    side: &'static str,
    pub zone: &'static str,
    minute: u32,
    hour: u32,
    /// The volume and its minimum.
    volumes: [Decimal; 2],
    partial: &'static str,
    pub prices: BTreeMap<&'static str, Decimal>,
}

impl BidHour {
    pub fn rows(&self) -> impl Iterator<Item = String> {
        let Self { bid, participant, side, zone, minute, hour, partial, .. } = self;
        let [volume, least] = self.volumes;
        self.prices.iter().map(move |(section, price)| {
            format!(
                "{bid},{participant},{side},{zone},2027-01-31T07:0{minute}:00,{hour},\
                 {volume},{least},{partial},{section},{price}"
            )
        })
    }
}

impl Files {
    pub(super) fn add_bid(&mut self, index: u32, dice: &mut Dice) {
        let (side, lowest) = if index.is_multiple_of(2) { ("sell", 10) } else { ("buy", 18) };
        let (zone, minute) = (dice.pick(&ZONES), dice.below(4));
        for hour in HOURS {
            let (least, partial) = dice.pick(&[(0, "yes"), (0, "yes"), (3, "yes"), (0, "no")]);
            let volumes = [4 + dice.below(12), least].map(Decimal::from);
            let mut prices = BTreeMap::new();
            for section in SECTIONS.into_iter().filter(|section| borders(section, zone)) {
                let price = Decimal::from(lowest + 4 * dice.below(5))
                    + decimal(dice.pick(&["0", "0", "0.35"]));
                prices.extend((prices.is_empty() || dice.below(3) > 0).then_some((section, price)));
            }
            let (bid, participant) = (format!("N{index}"), format!("P{}", index % 5));
            let row =
                BidHour { bid, participant, side, zone, minute, hour, volumes, partial, prices };
            self.bids.push(row);
        }
    }

    pub fn price(&self, bid: &str, hour: u32, section: &str) -> Decimal {
        self.bids.iter().find(|row| row.bid == bid && row.hour == hour).unwrap().prices[section]
    }

    pub(super) fn change_bids(&mut self, dice: &mut Dice) -> String {
        let mut keys = Vec::new();
        let mut filter = |key: &str, values: &[&'static str]| {
            let value = Some(dice.pick(values)).filter(|_| dice.below(4) == 0);
            keys.extend(value.map(|value| format!("{key} = ['{value}']")));
            move |own: &str| value.is_none_or(|value| value == own)
        };
        // A zone outside the state would be refused.
        let (is_zone, is_state) = match self.step {
            "1" => (filter("zone", &["D1"]), filter("state", &["D"])),
            "0.5" => (filter("zone", &["A1", "A2"]), filter("state", &["A"])),
            _ => (filter("zone", &["B1"]), filter("state", &["B"])),
        };
        let is_participant = filter("participant", &["P0", "P1", "P2"]);
        let (is_hour, is_date) = (filter("hours", &["1", "3"]), filter("dates", &DATES));
        let side = dice.pick(&[None, Some("sell"), Some("buy")]);
        keys.extend(side.map(|side| format!("side = '{side}'")));

        let price =
            [("add", "3.005"), ("add", "-12"), ("scale", "1.1"), ("scale", "0.5"), ("set", "20")];
        let (price, factor) =
            (dice.pick(&price), decimal(dice.pick(&["0", "0.5", "0.75", "1.1", "1.5"])));
        let (has_price, has_volume) = dice.pick(&[(true, false), (false, true), (true, true)]);
        keys.extend(has_price.then(|| format!("price = {{ {} = {} }}", price.0, price.1)));
        keys.extend(has_volume.then(|| format!("volume = {{ scale = {factor} }}")));

        let step = decimal(self.step);
        let [floor, cap] = self.limits.unwrap_or([Decimal::MIN, Decimal::MAX]);
        let rows = self.bids.iter_mut().filter(|row| {
            is_date(self.date)
                && is_hour(&row.hour.to_string())
                && is_zone(row.zone)
                && is_state(state_of(row.zone))
                && is_participant(&row.participant)
                && side.is_none_or(|side| side == row.side)
        });
        for row in rows {
            for old in row.prices.values_mut().filter(|_| has_price) {
                let new = match price {
                    ("add", value) => *old + decimal(value),
                    ("scale", value) => *old * decimal(value),
                    (_, value) => decimal(value),
                };
                *old = new.round_dp_with_strategy(2, MidpointAwayFromZero).clamp(floor, cap);
            }
            for old in row.volumes.iter_mut().filter(|_| has_volume) {
                *old =
                    (*old * factor / step).round_dp_with_strategy(0, MidpointAwayFromZero) * step;
            }
        }
        format!("{{ {} }}", keys.join(", "))
    }
}
