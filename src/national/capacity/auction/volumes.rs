//! What each zone buys (§7, §13), and what each producer may sell (§25, §87).

use std::cmp::Reverse;

use super::case::{Case, Producer, Zone};
use super::{ON_ALLOWED, ON_DEMAND};
use crate::base::text::text;
use crate::national::number::{Number, ZERO, decimal};
use crate::national::reader::Given;
use crate::national::trace::{Trace, step, sum_of};
use crate::national::work::Work;

const RESERVE_FACTOR: Number = decimal(11, 1);

/// How a zone's volume follows from the forecasts.
pub struct Demand {
    pub month: usize,
    pub peak: Number,
    pub demand: Number,
    pub contracted: Number,
}

pub fn volume_to_buy(case: &Case, zone: Zone, work: &mut Work) -> (Number, Option<Demand>) {
    let (en, ru) = (zone.label().en, zone.label().ru);
    if let Some(given) = case.volumes.get(&zone) {
        step!(work.trace, ON_DEMAND, "zone {en}, volume to buy", "зона {ru}, объём закупки", "{given}" => "");
        return (given.or_zero(), None);
    }
    let forecasts = |zone, month| {
        let keys = (zone, month, String::new())..(zone, month + 1, String::new());
        case.forecasts.range(keys).map(|(_, volume)| volume)
    };
    if !case.forecasts.keys().any(|key| key.0 == zone) {
        work.warn(text!(
            "the zone {en} has no forecasts, so nothing is bought for it",
            "для зоны {ru} нет прогнозов, поэтому для неё ничего не закупается"
        ));
    }
    let total = |zone, month| forecasts(zone, month).map(Given::or_zero).sum::<Number>();
    let month = (1..=12)
        .min_by_key(|&month| Reverse(total(zone, month) + total(zone.other(), month)))
        .unwrap_or(1);
    let contracts = || {
        let own = case
            .contracts
            .iter()
            .filter(|(_, contract)| case.producers[contract.producer].zone == zone);
        own.map(|(_, contract)| &contract.volume)
    };
    let (peak, contracted) = (total(zone, month), contracts().map(Given::or_zero).sum::<Number>());
    let demand = (RESERVE_FACTOR * &peak).round(0);
    let volume = (&demand - &contracted).max(ZERO);
    step!(work.trace, ON_DEMAND, "zone {en}, demand in the peak month, {month}", "зона {ru}, спрос в пиковом месяце, {month}",
        "round(1.1 × ({}))", sum_of(forecasts(zone, month)) => demand);
    step!(work.trace, ON_DEMAND, "zone {en}, volume to buy", "зона {ru}, объём закупки", "max(0, {demand} − ({}))", sum_of(contracts()) => volume);
    (volume, Some(Demand { month, peak, demand, contracted }))
}

pub fn allowed(case: &Case, index: usize, trace: &mut Trace) -> Number {
    let (Producer { allowed, attested, deducted, auxiliary, .. }, own) =
        (&case.producers[index], &case.commitments[index]);
    trace.turn_to(&[case.producers.name(index)]);
    if let Some(given) = allowed.get() {
        step!(trace, ON_ALLOWED, "allowed volume", "допустимый объём", "{allowed}" => "");
        return given;
    }
    let committed: Number =
        own.contracted(&case.contracts).chain(own.provided()).map(Given::or_zero).sum();
    let allowed =
        (attested.or_zero() - committed - (deducted.or_zero() - auxiliary.or_zero()).max(ZERO))
            .max(ZERO);
    step!(trace, ON_ALLOWED, "allowed volume", "допустимый объём", "max(0, {attested} − ({}) − ({}) − max(0, {deducted} − {auxiliary}))",
        sum_of(own.contracted(&case.contracts)), sum_of(own.provided()) => allowed);
    allowed
}
