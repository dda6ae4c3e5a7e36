//! What consumers get back for load that was cut (§16).

use super::case::Case;
use super::meter::Meter;
use crate::base::text::text;
use crate::national::number::{Number, ZERO};
use crate::national::reader::Checked;
use crate::national::trace::{Trace, step};

/// Each hour's total cut: the supplier's, or else that of the consumers with hourly meters.
pub fn totals(case: &Case) -> Checked<Vec<Number>> {
    let mut totals = vec![ZERO; case.settings.month.hours()];
    for (name, account) in case.accounts.iter() {
        let meter = Meter::new(case, name, account);
        if meter.is_hourly && account.hours.rows().iter().any(|row| row.curtailed.is_given()) {
            totals.iter_mut().enumerate().for_each(|(hour, total)| *total += meter.curtailed(hour));
        }
    }
    for (hour, total) in totals.iter_mut().enumerate() {
        let Some(given) =
            case.wholesale.at(hour).map(|row| &row.curtailed).filter(|given| given.is_given())
        else {
            continue;
        };
        if *total > given.or_zero() {
            let ((date, hour), most) = (case.settings.date_and_hour(hour), given.or_zero());
            return Err(given.spot.fault(
                text!(
                    "on {date}, hour {hour}, the consumers' cuts add up to {total}, above the supplier's {most}",
                    "{date}, час {hour}: ограничения потребителей в сумме дают {total}, а у поставщика указано {most}"
                ),
                text!("mend the cuts, or leave the supplier's empty", "исправьте ограничения или оставьте поле поставщика пустым"),
            ));
        }
        *total = given.or_zero();
    }
    Ok(totals)
}

/// A consumer's cut and the amount of its line, if it has an hourly meter and some cut.
pub fn line(
    meter: &Meter,
    totals: &[Number],
    trace: &mut Trace,
) -> Checked<Option<(Number, Number)>> {
    let (mut volume, mut amount) = (ZERO, ZERO);
    for (hour, total) in
        totals.iter().enumerate().filter(|(_, total)| meter.is_hourly && total.is_positive())
    {
        let cut = meter.curtailed(hour);
        let Some(share) = cut.is_positive().then(|| cut.over(total)).flatten() else { continue };
        let (cost, (date, hour)) = (
            &meter.case.supplier(hour, "§16")?.external_cost,
            meter.case.settings.date_and_hour(hour),
        );
        let refund = cost.need("§16")? * share;
        step!(trace, "§16", "{date}, hour {hour}, share of the external cost", "{date}, час {hour}, доля стоимости внешней инициативы",
            "{cost} × [{cut}] / {total}" => refund);
        volume += cut;
        amount -= refund;
    }
    Ok(volume.is_positive().then_some((volume, amount)))
}
