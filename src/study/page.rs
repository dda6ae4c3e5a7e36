//! The data of a study's page, which the scripts under `page/` draw.

use serde_json::{Value, json};

use super::describe::describe;
use super::plan::{Plan, Sweep};
use super::record::{Outcome, Record};
use super::summary::{caveats, collateral_note};
use super::tally::{Fixed, Link, Tally, Worth};
use super::totals::{Detail, Sums};
use crate::base::text::{Lang, Text, text};
use crate::web::{Page, in_both, script};

pub fn page(plan: &Plan, record: &Record, sums: &Sums, lang: Lang) -> String {
    let title = match &plan.title {
        Some(title) => text!("{title}", "{title}"),
        None => text!("What if", "Сравнение сценариев"),
    };
    let cleared = record.cases.iter().filter(|e| matches!(e.outcome, Outcome::Cleared { .. }));
    let dates: Vec<_> = cleared.filter_map(|entry| entry.date).collect();
    let caveats = caveats(plan, record, sums);
    let base = sums.base();
    let scenarios = plan.scenarios.iter().zip(&sums.scenarios).enumerate();
    let scenarios = scenarios.map(|(index, (scenario, tally))| {
        let (own, before) = (tally.totals, base.totals);
        json!({
            "name": scenario.name,
            "changes": in_both(&describe(&scenario.changes)),
            "welfare": money(own.welfare),
            "welfareChange": money(own.welfare - before.welfare),
            "volume": own.volume.to_string(),
            "volumeChange": (own.volume - before.volume).to_string(),
            "transitChange": money(own.transit_cost - before.transit_cost),
            "feasibleHours": own.feasible_hours,
            "parts": sums.details.get(index).map(|detail| parts(tally, base, detail)),
        })
    });
    let data = json!({
        "title": in_both(&title),
        "currency": record.currency,
        "days": dates.len(),
        "hours": base.totals.hours,
        "dates": [dates.first().map(ToString::to_string), dates.last().map(ToString::to_string)],
        "caveats": caveats.iter().map(in_both).collect::<Vec<_>>(),
        "collateral": collateral_note(record).as_ref().map(in_both),
        "scenarios": scenarios.collect::<Vec<_>>(),
        "sweeps": plan.sweeps.iter().map(sweep).collect::<Vec<_>>(),
        "block": plan.block.map(|block| block.to_string()),
        "directions": bottlenecks(sums, false),
        "sections": bottlenecks(sums, true),
    });
    let scripts = &[
        script!("page/data.js"),
        script!("page/sweeps.js"),
        script!("page/overview.js"),
        script!("page/bottlenecks.js"),
        script!("page/parts.js"),
        script!("page/study.js"),
    ];
    let fallback = caveats.into_iter().chain(headlines(plan, record, sums)).collect();
    Page { title, lang, fallback, style: include_str!("page/study.css"), scripts, data }.render()
}

/// The page shows hundredths; the tables keep every digit.
fn money(worth: Worth) -> String {
    worth.exact().to_money().exact().to_string()
}

fn headlines(plan: &Plan, record: &Record, sums: &Sums) -> Vec<Text> {
    let currency = &record.currency;
    let lines = plan.scenarios.iter().zip(&sums.scenarios).skip(1).take(sums.details.len());
    let lines = lines.map(|(scenario, tally)| {
        let name = &scenario.name;
        let change = money(tally.totals.welfare - sums.base().totals.welfare);
        text!(
            "{name}: welfare changes by {change} {currency}",
            "{name}: изменение благосостояния {change} {currency}"
        )
    });
    lines.collect()
}

fn parts(tally: &Tally, base: &Tally, detail: &Detail) -> Value {
    let states = tally.states.0.iter().map(|(state, own)| {
        let before = base.states.get(state);
        let (sellers, buyers) = (own.sellers - before.sellers, own.buyers - before.buyers);
        json!({
            "state": state,
            "sellers": money(sellers),
            "buyers": money(buyers),
            "welfare": money(Fixed(sellers.0 + buyers.0)),
            "transit": money(own.transit - before.transit),
        })
    });
    let links = tally.links.0.iter().map(|(link, own)| {
        let before = base.links.get(link);
        json!({
            "link": link_names(link),
            "flow": own.flow.to_string(),
            "flowChange": (own.flow - before.flow).to_string(),
            "hoursFull": [before.hours_full, own.hours_full],
            "price": own.mean_price().map(|price| price.to_string()),
            "priceChange": own.mean_price_change(&before).map(|change| change.to_string()),
        })
    });
    let durations = detail.durations.0.iter().map(|(link, duration)| {
        let flows: Vec<_> = duration.curve().iter().map(ToString::to_string).collect();
        json!({ "link": link_names(link), "flows": flows })
    });
    let months = detail.welfare_changes.iter();
    let months =
        months.map(|((year, month), &gain)| [format!("{year:04}-{month:02}"), money(gain)]);
    json!({
        "states": states.collect::<Vec<_>>(),
        "gainRounding": money(tally.gain_rounding() - base.gain_rounding()),
        "transitRounding": money(tally.transit_rounding() - base.transit_rounding()),
        "links": links.collect::<Vec<_>>(),
        "durations": durations.collect::<Vec<_>>(),
        "months": months.collect::<Vec<_>>(),
    })
}

fn link_names(link: &Link) -> Value {
    json!({ "section": link.section, "from": link.from, "to": link.to })
}

fn sweep(sweep: &Sweep) -> Value {
    let axes = sweep.axes.iter().map(|axis| {
        json!({
            "section": axis.section,
            "from": axis.from,
            "hours": axis.hours,
            "operation": axis.operation.as_str(),
            "neutral": axis.operation.neutral().map(|value| value.to_string()),
            "values": axis.values.iter().map(ToString::to_string).collect::<Vec<_>>(),
        })
    });
    json!({
        "name": sweep.name,
        "ownName": sweep.is_named.then_some(&sweep.name),
        "origin": sweep.origin,
        "firstScenario": sweep.first_scenario,
        "axes": axes.collect::<Vec<_>>(),
    })
}

fn bottlenecks(sums: &Sums, is_both_ways: bool) -> Value {
    let ranking = sums.bottlenecks(is_both_ways).into_iter().map(|entry| {
        json!({
            "link": link_names(entry.link),
            "welfareChange": money(entry.welfare_change),
            "volumeChange": entry.volume_change.to_string(),
            "hoursFull": entry.hours_full,
            "feasibleHours": entry.feasible_hours[0],
        })
    });
    ranking.collect()
}
