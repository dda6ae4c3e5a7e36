//! The tables that exist only for the study as a whole.

use rust_decimal::Decimal;

use super::columns::*;
use super::{count, link_cells};
use crate::study::plan::Plan;
use crate::study::record::{Outcome, Record};
use crate::study::totals::Sums;
use crate::tables::write::Cell;
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::{INTEGER, Kind, Layout, POWER, TEXT, label, quantity};

pub fn cases(record: &Record) -> Sheet<'_> {
    const STATUS: Kind = Kind::Word(&[
        label("cleared", "cleared", "рассчитано"),
        label("left_out", "left out", "пропущено"),
    ]);
    const COLLATERAL: Kind = Kind::Word(&[
        label("checked", "checked", "проверено"),
        label("off", "not checked", "не проверяется"),
    ]);
    let columns = [
        CASE,
        DATE.or_empty(),
        STATUS.column("status", "Status", "Статус"),
        COLLATERAL.column("collateral", "Collateral", "Обеспечение").or_empty(),
        TEXT.column("fingerprint", "Fingerprint", "Контрольная сумма").or_empty(),
        TEXT.column("problem", "Problem", "Ошибка").or_empty(),
    ];
    Sheet::new(Layout::new(label("cases", "Days", "Сутки"), &[&columns]), |sink| {
        for entry in &record.cases {
            let date = entry.date.map(|date| date.to_string()).unwrap_or_default();
            let [status, collateral, fingerprint, problem] = match &entry.outcome {
                Outcome::Cleared { fingerprint, collateral_checked, .. } => [
                    "cleared",
                    if *collateral_checked { "checked" } else { "off" },
                    fingerprint,
                    "",
                ],
                Outcome::LeftOut { problem: [english, _] } => ["left_out", "", "", english],
            };
            let texts = [&entry.case, &date, status, collateral, fingerprint, problem];
            sink(&texts.map(|text| if text.is_empty() { Cell::Empty } else { Cell::Text(text) }));
        }
    })
}

pub fn flow_duration<'a>(plan: &'a Plan, sums: &'a Sums) -> Sheet<'a> {
    let percent = INTEGER.column("percent", "Per cent of hours", "Процент часов");
    let columns = [SCENARIO, SECTION, FROM, TO, percent, NET_FLOW, FEASIBLE[0]];
    let label = label("flow_duration", "Flow duration", "Продолжительность перетоков");
    Sheet::new(Layout::new(label, &[&columns]), |sink| {
        let details = sums.details.iter().zip(&sums.scenarios);
        for (scenario, (detail, tally)) in plan.scenarios.iter().zip(details) {
            for (link, duration) in &detail.durations.0 {
                for (flow, percent) in duration.curve().into_iter().zip(0..) {
                    let point = [count(percent), flow.into(), count(tally.totals.feasible_hours)];
                    sink(&[&[Cell::Text(&scenario.name)], &link_cells(link)[..], &point].concat());
                }
            }
        }
    })
}

pub fn sweeps<'a>(plan: &'a Plan, sums: &'a Sums, left_out: Cell<'a>) -> Sheet<'a> {
    const CHANGE: Kind = Kind::Word(&[
        label("set", "set to", "задано"),
        label("add", "add", "прибавлено"),
        label("scale", "multiply by", "умножено на"),
    ]);
    const VALUE: Kind = quantity(label("decimal", "", ""), 0);
    let point = [
        TEXT.column("sweep", "Sweep", "Перебор"),
        SCENARIO,
        SECTION,
        CHANGE.column("change", "Change", "Действие"),
        VALUE.column("value", "Value", "Значение"),
        TEXT.column("second_section", "Second section", "Второе сечение").or_empty(),
        CHANGE.column("second_change", "Second change", "Второе действие").or_empty(),
        VALUE.column("second_value", "Second value", "Второе значение").or_empty(),
    ];
    let columns = [&point[..], &[WELFARE, WELFARE_CHANGE], FEASIBLE, &[DAYS_LEFT_OUT]];
    Sheet::new(
        Layout::new(label("sweeps", "Sweeps", "Перебор значений"), &columns),
        move |sink| {
            let base = sums.base().totals;
            for sweep in &plan.sweeps {
                for (index, values) in sweep.points() {
                    let mut row =
                        vec![Cell::Text(&sweep.name), Cell::Text(&plan.scenarios[index].name)];
                    for (axis, value) in sweep.axes.iter().zip(values) {
                        let change = Cell::Text(axis.operation.as_str());
                        row.extend([Cell::Text(&axis.section), change, Cell::Number(value.into())]);
                    }
                    row.resize(point.len(), Cell::Empty);
                    let own = sums.scenarios[index].totals;
                    row.extend([own.welfare, own.welfare - base.welfare].map(Cell::from));
                    row.extend([count(own.feasible_hours), count(base.feasible_hours), left_out]);
                    sink(&row);
                }
            }
        },
    )
}

pub fn bottlenecks<'a>(
    sums: &'a Sums,
    block: Decimal,
    is_both_ways: bool,
    left_out: Cell<'a>,
) -> Sheet<'a> {
    let (label, named) = match is_both_ways {
        true => (label("bottleneck_sections", "Bottleneck sections", "Узкие места по сечениям"), 1),
        false => (label("bottlenecks", "Bottlenecks", "Узкие места"), 3),
    };
    let added = POWER.column("block", "Capacity added", "Прирост пропускной способности");
    let columns = [
        &[INTEGER.column("rank", "Rank", "Место")],
        &[SECTION, FROM, TO][..named],
        &[added, WELFARE_CHANGE, VOLUME_CHANGE, HOURS_FULL, HOURS],
        FEASIBLE,
        &[DAYS_LEFT_OUT],
    ];
    Sheet::new(Layout::new(label, &columns), move |sink| {
        for (entry, rank) in sums.bottlenecks(is_both_ways).iter().zip(1..) {
            let mut row = vec![count(rank)];
            row.extend(&link_cells(entry.link)[..named]);
            row.push(Cell::Number(block.into()));
            row.extend([Cell::from(entry.welfare_change), entry.volume_change.into()]);
            row.extend([entry.hours_full, entry.hours].map(count));
            row.extend(entry.feasible_hours.map(count));
            row.push(left_out);
            sink(&row);
        }
    })
}
