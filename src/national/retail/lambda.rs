//! λ, and the deviations that are charged by it (§25, §26).

use super::bills::Bill;
use super::case::Case;
use super::schema::Kind;
use crate::base::text::text;
use crate::national::month::Month;
use crate::national::number::{Number, ZERO, decimal, hundredths};
use crate::national::reader::Checked;
use crate::national::trace::{Trace, step};

const LAST_FREE_MONTH: Month = Month::new(2011, 6);

pub struct Lambda {
    pub value: Option<Number>,
    /// Where it is computed: §26's capped, recovered and unrecovered costs.
    pub costs: Option<[Number; 3]>,
}

/// μ(λ).
fn factor(month: Month, lambda: &Number) -> (Number, &'static str) {
    match () {
        () if month <= LAST_FREE_MONTH => (ZERO, "0 × λ"),
        () if month <= Month::new(2011, 12) => (hundredths(5).min(lambda.clone()), "min(λ, 0.05)"),
        () => (hundredths(2).max(lambda.clone()), "max(λ, 0.02)"),
    }
}

/// Finds λ, and charges the consumers who are settled by the month.
pub fn apply(case: &Case, bills: &mut [Bill], trace: &mut Trace) -> Checked<Lambda> {
    let settings = &case.settings;
    trace.is_on =
        bills.iter().any(|bill| bill.waiting.is_some() && trace.wanted() == Some(bill.meter.name));
    let computed =
        settings.wholesale_k.is_given().then(|| compute(case, bills, trace)).transpose()?;
    let value = computed.as_ref().map(|[lambda, ..]| lambda.clone()).or(settings.lambda.get());
    if settings.lambda.is_given() {
        step!(trace, "§25", "λ", "λ", "{}", settings.lambda => "");
    }
    let mut two_rate = ZERO;
    for Bill { prices, meter, deviations, waiting, .. } in bills {
        let (Some((period, price)), Some(deviations)) = (waiting, deviations) else { continue };
        trace.turn_to(&[meter.name]);
        let mut share = ZERO;
        if period.passes(2) && settings.month > LAST_FREE_MONTH {
            let lambda = value.as_ref().ok_or_else(|| {
                settings.lambda.spot.fault(
                    text!(
                        "the key lambda is missing, and §27 needs it",
                        "не задан ключ lambda, а он нужен для §27"
                    ),
                    text!(
                        "give it, or wholesale_k and capacity_deviation_cost",
                        "задайте его либо wholesale_k и capacity_deviation_cost"
                    ),
                )
            })?;
            let (own, formula) = factor(settings.month, lambda);
            step!(trace, "§27", "factor past 2 %", "коэффициент при отклонении свыше 2 %", "{formula}" => own);
            share = own;
        }
        deviations.add(prices, meter, period, price, &share, trace);
        if meter.tariff.is_two_rate() {
            two_rate += deviations.billed();
        }
    }
    let costs = computed.map(|[_, capped, known]| {
        let recovered = known + two_rate;
        let unrecovered =
            (&capped + settings.capacity_deviation_cost.or_zero() - &recovered).max(ZERO);
        [capped, recovered, unrecovered]
    });
    Ok(Lambda { value, costs })
}

/// λ, the capped cost, and what the charges that do not depend on λ recover.
///
/// Formula (34) makes λ depend on charges that depend on λ. This is the value that satisfies both.
fn compute(case: &Case, bills: &[Bill], trace: &mut Trace) -> Checked<[Number; 3]> {
    let (settings, [mut capped, mut cost, mut known, mut monthly]) =
        (&case.settings, <[Number; 4]>::default());
    for hour in 0..settings.month.hours() {
        let row = case.supplier(hour, "§25")?;
        let (bought, own) = (
            row.planned.need("§25")? - row.retail_generation.need("§25")?,
            row.deviation_cost.need("§25")?,
        );
        cost += &own;
        capped += own.min(
            decimal(99, 3)
                * bought
                * row.deviation_price.need("§25")?
                * settings.wholesale_k.or_zero(),
        );
    }
    for bill in bills {
        // Those of consumers who are settled by the month are still 0.
        let deviations = bill.deviations.as_ref().map_or(ZERO, |deviations| deviations.billed());
        known += if bill.meter.account.kind == Kind::Consumer { deviations } else { -&deviations };
        known -= bill.curtailment.as_ref().map_or(ZERO, |(_, amount)| amount.round(2));
        if let Some((period, price)) = bill
            .waiting
            .as_ref()
            .filter(|(period, _)| period.passes(2) && bill.meter.tariff.is_two_rate())
        {
            monthly += period.deviation.abs() * price;
        }
    }
    let (capacity, k) = (&settings.capacity_deviation_cost, &settings.wholesale_k);
    let left = &capped + capacity.or_zero() - &known;
    step!(trace, "§25", "the month's cost of deviations, capped with a wholesale_k of {k}", "стоимость отклонений за месяц, ограниченная при wholesale_k {k}", "" => capped);
    step!(trace, "§25", "what the other charges leave uncovered", "не покрыто прочими начислениями", "{capped} + {capacity} − {known}" => left);
    let lambda = cost.is_positive().then(|| {
        let (share, _) = factor(settings.month, &left.clone().max(ZERO).over(&(&cost + &monthly))?);
        let lambda = (&left - &monthly * &share).max(ZERO).over(&cost)?.round(6);
        step!(trace, "§25", "μ", "μ", "μ(max({left}, 0) / ({cost} + {monthly}))" => share);
        step!(trace, "§25", "λ", "λ", "round(max({left} − {monthly} × {share}, 0) / {cost})" => lambda);
        Some(lambda)
    });
    Ok([lambda.flatten().unwrap_or(ZERO), capped, known])
}
