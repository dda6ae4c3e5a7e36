//! Which standing bids win, and for which zone (§67, §75, §76).

use std::collections::BTreeMap;

use super::ON_SELECTION;
use super::bids::Bid;
use super::case::{Case, Round, Zone};
use super::volumes::{self, Demand};
use crate::national::columns::words;
use crate::national::number::{Number, ZERO};
use crate::national::trace::{Trace, step};
use crate::national::work::Work;

words!(Outcome {
    Full = "full" "полностью",
    Partial = "partial" "частично",
    BelowMinimum = "below_minimum" "меньше минимального объёма",
    LineFull = "line_full" "линия загружена",
    NotNeeded = "not_needed" "не потребовалась",
});

/// What a zone is to buy, and has bought so far.
#[derive(Default)]
pub struct Purchases {
    pub demand: Option<Demand>,
    pub volume: Number,
    pub bought: Number,
    /// From the other zone's producers.
    pub imported: Number,
    pub cost: Number,
}

pub struct Award<'a> {
    pub bid: &'a Bid,
    pub zone: Zone,
    pub at_home: Number,
    pub away: Number,
    pub outcome: Outcome,
}

/// The state of the auction between two bids.
pub struct Market {
    /// Those that some round buys for.
    pub zones: BTreeMap<Zone, Purchases>,
    /// For each producer, before any round.
    pub allowed: Vec<Number>,
    pub sold: Vec<Number>,
}

impl Market {
    pub fn open(case: &Case, work: &mut Work) -> Self {
        let explained = work.trace.wanted().and_then(|name| case.producers.position(name));
        let mut zones = BTreeMap::new();
        for round in case.opens.keys() {
            work.trace.is_on =
                explained.is_some_and(|index| round.buys_from(case.producers[index].zone));
            for &zone in round.buys_for() {
                let (volume, demand) = volumes::volume_to_buy(case, zone, work);
                zones.insert(zone, Purchases { volume, demand, ..Purchases::default() });
            }
        }
        let allowed =
            (0..case.producers.len()).map(|index| volumes::allowed(case, index, &mut work.trace));
        Self { zones, allowed: allowed.collect(), sold: vec![ZERO; case.producers.len()] }
    }

    /// Goes down the ranking once.
    pub fn select<'a>(
        &mut self,
        case: &Case,
        round: Round,
        standing: BTreeMap<usize, &'a Bid>,
        trace: &mut Trace,
    ) -> Vec<Award<'a>> {
        let mut ranking: Vec<_> = standing.into_iter().collect();
        ranking.sort_by_key(|&(_, bid)| (&bid.price, bid.submitted_at, &bid.id));
        let mut awards = Vec::new();
        for ((producer, bid), rank) in ranking.into_iter().zip(1..) {
            let (Bid { id, volume, min_volume, price, .. }, zone) =
                (bid, case.producers[producer].zone);
            let bought_for =
                |zone| self.zones.get(&zone).filter(|_| round.buys_for().contains(&zone));
            let unbought = |zone| bought_for(zone).map_or(ZERO, |own| &own.volume - &own.bought);
            let (home, other) = (unbought(zone), unbought(zone.other()));
            // Only the one round that buys for the other zone uses this direction of the line.
            let line = bought_for(zone.other())
                .map_or(ZERO, |own| case.lines[&zone].or_zero() - &own.imported);
            let take = volume.clone().min(&home + (&other).min(&line));
            let outcome = match () {
                () if take.is_zero() && other.is_positive() => Outcome::LineFull,
                () if take.is_zero() => Outcome::NotNeeded,
                () if take < *min_volume => Outcome::BelowMinimum,
                () if take < *volume => Outcome::Partial,
                () => Outcome::Full,
            };
            trace.turn_to(&[&bid.producer]);
            step!(trace, ON_SELECTION, "bid {id}, rank {rank}, by what is unbought at home and away, and the line's room",
                "заявка {id}, место {rank}, по остаткам в своей зоне, в соседней и на линии",
                "min([{volume}], {home} + min({other}, {line}))" => take);
            let won = if outcome == Outcome::BelowMinimum { ZERO } else { take };
            let (en, ru) = (outcome.label().en, outcome.label().ru);
            step!(trace, "§76", "bid {id}, with a minimum of [{min_volume}], {en}", "заявка {id} с минимальным объёмом [{min_volume}], {ru}",
                "{won} × [{price}]" => &won * price);
            let at_home = home.min(won.clone());
            let away = &won - &at_home;
            for (buyer, volume) in [(zone, &at_home), (zone.other(), &away)] {
                let Some(own) = self.zones.get_mut(&buyer) else { continue };
                own.bought += volume;
                own.imported += if buyer == zone { ZERO } else { volume.clone() };
                own.cost += volume * price;
            }
            self.sold[producer] += won;
            awards.push(Award { bid, zone, at_home, away, outcome });
        }
        awards
    }
}
