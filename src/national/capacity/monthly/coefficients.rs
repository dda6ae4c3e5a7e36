//! A producer's ten coefficients (Appendix 2).

use super::case::{Case, Producer};
use super::surcharge;
use crate::base::text::text;
use crate::national::capacity::ContractKind;
use crate::national::month::Month;
use crate::national::number::{Number, ONE, ZERO, decimal, whole};
use crate::national::reader::{Checked, Given};
use crate::national::trace::{Trace, step, sum_of};

const RULE: &str = "Appendix 2";
/// Order No. 87-н/қ replaced the formula of k4, and our copy has lost the new one.
const K4_REPLACED: Month = Month::new(2026, 3);

/// A value before it is held between 0 and 1 and rounded, and its formula with the figures.
type Computed = (Number, String);

/// 1 less a fraction, or 1 where its divisor is 0.
fn less_share(part: Number, all: &Number) -> Number {
    ONE - part.over(all).unwrap_or(ZERO)
}

/// k1 to k10, without whichever of k1 and k6 does not apply. `committed` is C + B.
pub fn of(
    case: &Case,
    index: usize,
    committed: &Number,
    trace: &mut Trace,
) -> Checked<Vec<Option<Number>>> {
    let producer = &case.producers[index];
    let unused = if producer.is_in_group { 1 } else { 6 };
    let coefficient = |(given, k): (&Given, usize)| {
        if k == unused {
            return Ok(None);
        }
        if given.is_given() {
            step!(trace, RULE, "k{k}", "k{k}", "{given}" => "");
            return Ok(given.get());
        }
        let (exact, formula) = if k == 4 {
            readiness(case, index, committed)?
        } else {
            computed(case, producer, k, committed)
        };
        let value = exact.clone().clamp(ZERO, ONE).round(2);
        let shown = if exact == value { value.to_string() } else { format!("{exact} → {value}") };
        step!(trace, RULE, "k{k}", "k{k}", "{formula}" => shown);
        Ok(Some(value))
    };
    producer.coefficients.iter().zip(1..).map(coefficient).collect()
}

fn computed(case: &Case, producer: &Producer, k: usize, committed: &Number) -> Computed {
    let Producer {
        deducted,
        deducted_actual,
        hours_no_up,
        hours_no_down,
        failed_tests,
        hours_unplanned,
        ..
    } = producer;
    let Producer { days_no_contract, days_over, days_no_regulation, orders, orders_failed, .. } =
        producer;
    let Producer { days_mining, days_unlisted_mining, clawback, .. } = producer;
    let (days, hours) = (whole(case.month.days()), whole(case.month.hours()));
    match k {
        1 | 6 => {
            let excess = (deducted_actual.or_zero() - deducted.or_zero()).max(ZERO);
            let factor = surcharge(&excess, &deducted.or_zero());
            (
                less_share(&factor * excess, committed),
                format!("1 − {factor} × max(0, {deducted_actual} − {deducted}) / {committed}"),
            )
        }
        2 if case.is_balancing_real => (
            less_share(hours_no_up.or_zero().max(hours_no_down.or_zero()), &hours),
            format!("1 − max({hours_no_up}, {hours_no_down}) / {hours}"),
        ),
        2 => (
            less_share(whole(24) * hours_no_up.or_zero(), &hours),
            format!("1 − 24 × {hours_no_up} / {hours}"),
        ),
        3 => {
            let scale = [10, 9, 7, 5]
                .into_iter()
                .enumerate()
                .rfind(|&(failed, _)| whole(failed) <= failed_tests.or_zero());
            (scale.map_or(ONE, |(_, tenths)| decimal(tenths, 1)), format!("k3({failed_tests})"))
        }
        5 => (
            less_share(hours_unplanned.or_zero(), &hours),
            format!("1 − {hours_unplanned} / {hours}"),
        ),
        7 => (
            less_share(whole(2) * days_no_contract.or_zero(), &days),
            format!("1 − 2 × {days_no_contract} / {days}"),
        ),
        8 => (less_share(days_over.or_zero(), &days), format!("1 − {days_over} / {days}")),
        9 => (
            less_share(days_no_regulation.or_zero(), &days)
                * less_share(orders_failed.or_zero(), &orders.or_zero()),
            format!("(1 − {days_no_regulation} / {days}) × (1 − {orders_failed} / {orders})"),
        ),
        _ if producer.is_unapproved => (ZERO, "[unapproved]".into()),
        _ => {
            let [listed, unlisted] = [days_mining, days_unlisted_mining]
                .map(|count| less_share(whole(4) * count.or_zero(), &days).max(ZERO));
            (
                listed * unlisted * (ONE - clawback.or_zero()),
                format!(
                    "max(0, 1 − 4 × {days_mining} / {days}) × max(0, 1 − 4 × {days_unlisted_mining} / {days}) × (1 − {clawback})"
                ),
            )
        }
    }
}

/// k4: how much of the promised capacity was ready.
fn readiness(case: &Case, index: usize, committed: &Number) -> Checked<Computed> {
    let (producer, all) = (&case.producers[index], case.month.hours());
    let Producer { installed, outages, availability, .. } = producer;
    if case.month >= K4_REPLACED {
        return Err(producer.coefficients[3].spot.fault(
            text!(
                "k4 is missing, and from March 2026 it cannot be computed",
                "не задан k4, а с марта 2026 года он не рассчитывается"
            ),
            text!("take it from the single buyer's act", "возьмите его из акта единого закупщика"),
        ));
    }
    let promised = committed + producer.deducted.or_zero();
    let has_chp = case.commitments[index]
        .contracts
        .iter()
        .any(|&at| case.contracts[at].kind == ContractKind::Chp);
    if !has_chp && !producer.has_heating {
        let lost: Number =
            outages.iter().map(|[capacity, minutes]| capacity.or_zero() * minutes.or_zero()).sum();
        let terms =
            sum_of(outages.iter().map(|[capacity, minutes]| format!("{capacity} × {minutes}")));
        let ready = installed.need("k4")? - lost.per(60 * all);
        return Ok((
            ready.over(&promised).unwrap_or(ONE),
            format!("({installed} − ({terms}) / (60 × {all})) / {promised}"),
        ));
    }
    let covered: Number = availability.iter().map(|[hours, ..]| hours.or_zero()).sum();
    if covered != whole(all) {
        return Err(producer.spot.fault(
            text!(
                "the producer's rows in availability add up to {covered} hours, and k4 needs all {all}",
                "строки производителя в таблице availability дают часов: {covered}, а для k4 нужны все {all}"
            ),
            text!("add the other hours there, or give k4", "добавьте остальные часы или задайте k4"),
        ));
    }
    let (mut short, mut due, mut short_terms, mut due_terms) = (ZERO, ZERO, Vec::new(), Vec::new());
    for [hours, possible, working] in availability {
        let most = promised.clone().min(possible.or_zero());
        short += hours.or_zero() * (&most - working.or_zero()).max(ZERO);
        due += hours.or_zero() * &most;
        short_terms.push(format!("{hours} × max(0, {most} − {working})"));
        due_terms.push(format!("{hours} × min({promised}, {possible})"));
    }
    Ok((
        less_share(short, &due),
        format!("1 − ({}) / ({})", sum_of(short_terms), sum_of(due_terms)),
    ))
}
