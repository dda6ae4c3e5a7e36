//! A change to the prices and volumes of bids, rounded as a case's files require.

use std::sync::Arc;

use rust_decimal::Decimal;

use crate::auction::case::{Case, Terms, Topology, ZoneId};
use crate::base::fault::{Fault, excerpt};
use crate::base::limits;
use crate::base::text::{Text, listed, text};
use crate::base::units::{Price, Steps};
use crate::study::names::{Refusal, find_state, find_zone};
use crate::study::plan::{Amount, BidChange, Operation};

pub fn change(case: &mut Case, change: &BidChange) -> Refusal<()> {
    let (terms, zones) = (&case.terms, zones(&case.topology, change)?);
    let (range, book) = (price_range(terms), Arc::make_mut(&mut case.book));
    let is_named = |name: &str| change.participants.iter().any(|own| own == name);
    for bid in &book.bids {
        if change.side.is_some_and(|side| side != bid.side)
            || !zones.contains(&bid.zone)
            || !(change.participants.is_empty() || is_named(&bid.participant))
        {
            continue;
        }
        for quote in &mut book.quotes[bid.quotes.start as usize..bid.quotes.end as usize] {
            let hour = terms.hour_number(quote.hour.into());
            if change.hours.as_ref().is_some_and(|hours| !hours.contains(&hour)) {
                continue;
            }
            if let Some(amount) = change.price {
                quote.price = price(quote.price, amount, range)
                    .ok_or_else(|| past_limit(&text!("price", "цена"), &bid.id, hour))?;
            }
            if let Some(factor) = change.volume {
                for steps in [&mut quote.volume, &mut quote.min_volume] {
                    *steps = volume(*steps, factor, terms)
                        .ok_or_else(|| past_limit(&text!("volume", "объём"), &bid.id, hour))?;
                }
            }
        }
    }
    Ok(())
}

/// The zones that pass the filters by zone and by state.
fn zones(topology: &Topology, change: &BidChange) -> Refusal<Vec<ZoneId>> {
    let named = change.zones.iter().map(|name| find_zone(topology, name));
    let named = named.collect::<Refusal<Vec<_>>>()?;
    let states = change.states.iter().map(|name| find_state(topology, name));
    let states = states.collect::<Refusal<Vec<_>>>()?;
    let mut zones: Vec<_> = (0..topology.zones().len() as u32).map(ZoneId).collect();
    zones.retain(|zone| named.is_empty() || named.contains(zone));
    zones.retain(|&zone| states.is_empty() || states.contains(&topology.state_of(zone)));
    if zones.is_empty() {
        let (zones, states) = (listed(&change.zones), listed(&change.states));
        let problem = text!(
            "no bid can be both in zone {zones} and in state {states}",
            "заявка не может быть одновременно в зоне {zones} и в государстве {states}"
        );
        let remedy = text!(
            "keep one of `zone` and `state`, or write an entry for each",
            "оставьте `zone` или `state` либо сделайте две отдельные записи"
        );
        return Err(Fault::new("no zone", problem, remedy).into());
    }
    Ok(zones)
}

/// The lowest and the highest price, in hundredths, within the floor and the cap.
fn price_range(terms: &Terms) -> [i128; 2] {
    let hundredths = |price: Decimal| (100 * price.mantissa()).div_euclid(unit_of(price));
    let lowest = terms.price_floor.map_or(i128::MIN, |floor| -hundredths(-floor));
    [lowest, terms.price_cap.map_or(i128::MAX, hundredths)]
}

/// `None` past the limit on a price.
fn price(old: Price, amount: Amount, [lowest, highest]: [i128; 2]) -> Option<Price> {
    let (old, digits, unit) = (i128::from(old.0), amount.value.mantissa(), unit_of(amount.value));
    let exact = match amount.operation {
        Operation::Set => 100 * digits,
        Operation::Add => old * unit + 100 * digits,
        Operation::Scale => old * digits,
    };
    let new = rounded(exact, unit).max(lowest).min(highest);
    (new.abs() <= 100 * i128::from(limits::PRICE)).then_some(Price(new as i64))
}

/// `None` past the limits on a volume.
fn volume(old: Steps, factor: Decimal, terms: &Terms) -> Option<Steps> {
    let steps = rounded(i128::from(old.0) * factor.mantissa(), unit_of(factor));
    let fits = steps <= limits::VOLUME_STEPS.into()
        && terms.volume_step.scaled(steps).is_at_most(Decimal::from(limits::VOLUME_MWH).into());
    fits.then_some(Steps(steps as i64))
}

/// The mantissa that stands for 1 in this number.
fn unit_of(number: Decimal) -> i128 {
    10_i128.pow(number.scale())
}

/// The quotient, with halves away from zero.
fn rounded(digits: i128, unit: i128) -> i128 {
    (digits.abs() + unit / 2) / unit * digits.signum()
}

fn past_limit(Text { en, ru }: &Text, bid: &str, hour: u32) -> Box<Fault> {
    let bid = excerpt(bid);
    let problem = text!(
        "the {en} of bid {bid} in hour {hour} would pass the limit for a bid",
        "у заявки {bid} в часе {hour} {ru} выйдет за допустимый предел"
    );
    let remedy = text!("make the change smaller", "уменьшите изменение");
    Fault::new("bid too large", problem, remedy).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_rounds_away_from_zero_and_stays_within_its_range() {
        let mut terms = Terms::new(Default::default(), "RUB".into(), Decimal::ONE);
        let changed = |terms: &Terms, old, operation, value: &str| {
            let amount = Amount { operation, value: value.parse().unwrap() };
            price(Price(old), amount, price_range(terms)).map(|price| price.0)
        };
        assert_eq!(changed(&terms, 5, Operation::Scale, "0.5"), Some(3));
        assert_eq!(changed(&terms, -5, Operation::Scale, "0.5"), Some(-3));
        // The sum is rounded, and not what is added.
        assert_eq!(changed(&terms, 100, Operation::Add, "-0.005"), Some(100));
        assert_eq!(changed(&terms, 101, Operation::Scale, "1000000000"), None);
        [terms.price_floor, terms.price_cap] = ["-1.009", "7.999"].map(|own| own.parse().ok());
        assert_eq!(changed(&terms, 101, Operation::Scale, "1000000000"), Some(799));
        assert_eq!(changed(&terms, 0, Operation::Set, "-3"), Some(-100));
    }
}
