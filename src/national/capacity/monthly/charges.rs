//! What a consumer pays (§57 to §59).

use std::collections::BTreeMap;

use super::ON_CHARGES;
use super::case::{Case, Consumer, ConsumerKind};
use super::payments::{ACTUAL, Provided};
use super::surcharge;
use crate::national::capacity::result::{AMOUNT, AMOUNTS, VOLUME};
use crate::national::columns::shown::PLAIN;
use crate::national::number::{Number, ONE, ZERO, decimal, hundredths, whole};
use crate::national::reader::{Checked, Given};
use crate::national::table::{Heading, Rows};
use crate::national::trace::{Trace, step, sum_of};
use crate::national::work::Work;
use crate::tables::write::layout::{POWER, TEXT, label};

const CHARGES: Heading = Heading(
    label("charges", "Charges", "Начисления потребителям"),
    &[
        TEXT.column("consumer", "Consumer", "Потребитель"),
        VOLUME,
        POWER.column("peak", "Peak", "Фактический максимум"),
        POWER.column("excess", "Excess", "Превышение"),
        PLAIN.column("step", "Step", "Коэффициент"),
        ACTUAL,
        AMOUNT,
    ],
);

pub fn charge(case: &Case, provided: &[Provided], work: &mut Work) -> Checked<()> {
    let mut covers: BTreeMap<&str, Vec<(&Given, &Provided)>> = BTreeMap::new();
    for (own, provided) in case.commitments.iter().zip(provided) {
        own.bilateral.iter().for_each(|(name, (volume, _))| {
            covers.entry(name).or_default().push((volume, provided))
        });
    }
    let (mut rows, mut charged, trace, price) =
        (Rows::default(), ZERO, &mut work.trace, &case.price);
    for (name, consumer) in case.consumers.iter() {
        trace.turn_to(&[name]);
        let [excess, factor, actual] = match consumer.kind {
            ConsumerKind::Group => {
                in_group(consumer, &covers.remove(name).unwrap_or_default(), trace)
            }
            _ => alone(consumer, case.month.days(), trace),
        };
        let amount = price.need(ON_CHARGES)? * &actual;
        step!(trace, ON_CHARGES, "amount", "сумма", "{price} × {actual}" => amount);
        let row =
            rows.text(name).number(&consumer.volume.or_zero()).number(&consumer.peak.or_zero());
        row.number(&excess.round(3)).number(&factor).number(&actual).number(&amount);
        charged += amount;
    }
    work.tables.push(CHARGES.with(rows));
    work.figures.push((
        AMOUNTS.column("charged", "Charged to consumers", "Начислено потребителям"),
        charged,
    ));
    Ok(())
}

/// The excess, its factor and the actual volume.
fn alone(consumer: &Consumer, days: usize, trace: &mut Trace) -> [Number; 3] {
    let Consumer { kind, volume, peak, days_mining, is_unapproved } = consumer;
    let (contracted, margin) = (volume.or_zero(), volume.or_zero() * hundredths(5));
    let excess = (peak.or_zero() - &contracted - &margin).max(ZERO);
    let factor = surcharge(&excess, &contracted);
    let mining = if *kind == ConsumerKind::Consumer { ZERO } else { days_mining.or_zero() };
    let z = whole(if *kind == ConsumerKind::Grid && *is_unapproved { 3 } else { 1 });
    let actual = ((contracted + &factor * (&excess - margin))
        * (ONE + (whole(100) * &mining).per(days))
        * &z)
        .round(1);
    step!(trace, ON_CHARGES, "excess", "превышение", "max(0, {peak} − 1.05 × {volume})" => excess);
    step!(trace, ON_CHARGES, "actual volume", "фактический объём",
        "round(({volume} + {factor} × ({excess} − 0.05 × {volume})) × (1 + 100 × [{mining}] / {days}) × {z})" => actual);
    [excess, factor, actual]
}

fn in_group(
    Consumer { volume, peak, .. }: &Consumer,
    covers: &[(&Given, &Provided)],
    trace: &mut Trace,
) -> [Number; 3] {
    let share = |(volume, provided): &(&Given, &Provided)| {
        (volume.or_zero() * &provided.actual).over(&(decimal(11, 1) * &provided.bilateral))
    };
    let cover: Number = covers.iter().filter_map(share).sum();
    let excess = (peak.or_zero() - volume.or_zero() - &cover).max(ZERO);
    let factor = surcharge(&excess, &volume.or_zero());
    let actual = (volume.or_zero() + &factor * &excess).round(1);
    step!(trace, ON_CHARGES, "covered by the group", "покрыто группой лиц", "{}",
        sum_of(covers.iter().map(|(volume, own)| format!("{volume} / 1.1 × {} / {}", own.actual, own.bilateral))) => cover);
    step!(trace, ON_CHARGES, "excess", "превышение", "max(0, {peak} − {volume} − {cover})" => excess);
    step!(trace, ON_CHARGES, "actual volume", "фактический объём", "round({volume} + {factor} × {excess})" => actual);
    [excess, factor, actual]
}
