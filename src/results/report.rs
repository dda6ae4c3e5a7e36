//! The day's report: one HTML page. This side gathers its data; `report/page/` draws it.

mod curves;
pub mod indices;
mod packing;

use serde_json::{Map, Value, json};

use crate::auction::case::{Case, Direction, Topology};
use crate::auction::clearing::{ClearedHour, Clearing};
use crate::base::text::{Lang, Text, text};
use crate::base::units::Exact;
use crate::results::documents::contents::{PUBLIC, REGISTRAR, RESULT, STATEMENT};
use crate::results::documents::statement::BIDS;
use crate::results::documents::summary::DaySummary;
use crate::results::outcomes::Reason;
use crate::results::tables::columns::*;
use crate::results::tables::{TABLES, Table, states};
use crate::tables::write::document::{ABOUT, Sheet};
use crate::tables::write::numbers::number;
use crate::web::{Page, Script, in_both, script};
use indices::TradedHour;
use packing::pack;

/// Draws a day's prices as an exchange lists them, on any page.
pub const PRICE_LIST: Script = script!("report/page/exchange.js");

const SCRIPTS: [Script; 13] = [
    PRICE_LIST,
    script!("report/page/day.js"),
    script!("report/page/sheets.js"),
    script!("report/page/glance.js"),
    script!("report/page/layout.js"),
    script!("report/page/labels.js"),
    script!("report/page/flows.js"),
    script!("report/page/map.js"),
    script!("report/page/prices.js"),
    script!("report/page/loading.js"),
    script!("report/page/curves.js"),
    script!("report/page/accounts.js"),
    script!("report/page/report.js"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Operator,
    /// Gets nothing of any participant or bid, not even in the page's data.
    Public,
}

pub fn render(clearing: &Clearing, audience: Audience, lang: Lang) -> String {
    let summary = DaySummary::new(clearing);
    let mut data = public_data(clearing, &summary);
    if audience == Audience::Operator {
        data["confidential"] = confidential_data(clearing, &summary);
    }
    let date = clearing.auction.case.terms.date;
    let page = Page {
        title: text!(
            "Day-ahead auction results for {date}",
            "Итоги конкурентного отбора на сутки вперёд: {date}"
        ),
        lang,
        fallback: fallback(clearing, &summary, audience, lang),
        style: concat!(
            include_str!("report/page/exchange.css"),
            include_str!("report/page/report.css")
        ),
        scripts: &SCRIPTS,
        data,
    };
    page.render()
}

fn fallback(
    clearing: &Clearing,
    summary: &DaySummary,
    audience: Audience,
    lang: Lang,
) -> Vec<Text> {
    let terms = &clearing.auction.case.terms;
    let (volume, welfare) = (number(summary.volume, lang), number(summary.welfare, lang));
    let (currency, hours) = (&terms.currency, terms.hours);
    let optimal = hours - summary.feasible_hours.len();
    let mut lines = vec![
        text!("Volume: {volume} MWh.", "Объём: {volume} МВт·ч."),
        text!(
            "Optimal hours: {optimal} of {hours}.",
            "Часов с оптимальным решением: {optimal} из {hours}."
        ),
    ];
    if audience == Audience::Operator {
        lines
            .push(text!("Welfare: {welfare} {currency}.", "Благосостояние: {welfare} {currency}."));
        lines.push(text!(
            "This report holds confidential bids.",
            "Отчёт содержит конфиденциальные ценовые заявки."
        ));
    }
    lines
}

fn public_data(clearing: &Clearing, summary: &DaySummary) -> Value {
    let case = &clearing.auction.case;
    let hours = clearing.numbered_hours().enumerate().map(|(index, (number, hour))| {
        let directions = case.topology.directions().map(|way| direction(case, index, hour, way));
        json!({
            "number": number,
            "status": hour.status.as_str(),
            "isPeak": indices::peak_hours(case.terms.hours).contains(&index),
            "isProven": hour.certificate.is_some(),
            "volume": case.terms.volume_step.scaled(hour.settlement.score.volume).to_string(),
            "directions": directions.collect::<Value>(),
        })
    });
    let markets = summary.markets.iter().map(|market| {
        json!({
            "direction": market.direction.0,
            "hours": market.hours,
            "volume": market.volume.to_string(),
            "lowest": market.lowest_price.to_string(),
            "highest": market.highest_price.to_string(),
            "indices": indices::of_market(&traded_hours(clearing, market.direction), case.terms.hours),
        })
    });
    json!({
        "date": case.terms.date.to_string(),
        "utcOffset": case.terms.utc_offset.to_string(),
        "currency": case.terms.currency,
        "volume": summary.volume.to_string(),
        "zones": zones(&case.topology),
        "sections": sections(&case.topology),
        "hours": hours.collect::<Value>(),
        "markets": markets.collect::<Value>(),
        "words": words(),
    })
}

fn traded_hours(clearing: &Clearing, direction: Direction) -> Vec<TradedHour> {
    let hours = clearing.hours.iter().enumerate().filter_map(|(index, hour)| {
        let market = hour.settlement.market(direction)?;
        Some(TradedHour { index, price: market.price?, volume: market.volume.0.into() })
    });
    hours.collect()
}

/// The titles of the documents, the tables and the words in their cells, by name.
pub fn words() -> Map<String, Value> {
    let tables = TABLES.iter().map(|table| table.layout().label);
    let mut tables: Vec<_> = tables.chain([ABOUT, BIDS, states::STATES]).collect();
    tables.sort_by_key(|table| table.name);
    let words = [STATUSES, PRICE_RULES, SIDES, YES_NO, REJECTION_REASONS, &Reason::LABELS].concat();
    let labels = [RESULT, STATEMENT, REGISTRAR, PUBLIC].into_iter().chain(tables).chain(words);
    labels.map(|label| (label.name.to_owned(), in_both(&label.titles()))).collect()
}

fn confidential_data(clearing: &Clearing, summary: &DaySummary) -> Value {
    let terms = &clearing.auction.case.terms;
    let pack = |sheet: Sheet| pack(&sheet, &terms.currency);
    let welfare = |hour: &ClearedHour| terms.volume_step.currency(hour.settlement.score.welfare);
    let parties = [HOUR, SELLER, SELL_BID, BUYER, BUY_BID, SECTION];
    let deals = || pack(Table::Deals.sheet(clearing, Lang::En).only(&[&parties, DEAL_TERMS]));
    let outcomes = || pack(Table::Outcomes.sheet(clearing, Lang::En));
    let rejections = [Lang::En, Lang::Ru].map(|lang| pack(Table::Rejections.sheet(clearing, lang)));
    let mut data = json!({
        "welfare": summary.welfare.to_string(),
        "hourlyWelfare": clearing.hours.iter().map(|hour| welfare(hour).to_string()).collect::<Value>(),
        "gap": summary.gap.to_string(),
        "dealCount": summary.deals,
        "admittedBids": summary.admitted_bids,
        "rejectedBids": summary.rejected_bids,
        "isCollateralChecked": summary.is_collateral_checked,
        "states": pack(states::sheet(clearing)),
        "rejections": rejections,
    });
    // These three are large, and `json!` would copy them.
    (data["curves"], (data["deals"], data["outcomes"])) =
        rayon::join(|| curves::of_day(clearing), || rayon::join(deals, outcomes));
    data
}

fn zones(topology: &Topology) -> Value {
    let zones = topology.zones().iter().map(|zone| {
        let position = zone.position.map(|position| position.map(|axis| axis.to_string()));
        json!({ "id": zone.id, "name": zone.name, "state": zone.state, "position": position })
    });
    zones.collect()
}

fn sections(topology: &Topology) -> Value {
    let sections = topology.sections().iter().map(|section| {
        json!({ "id": section.id, "name": section.name, "zones": section.zones.map(|zone| zone.0) })
    });
    sections.collect()
}

fn direction(case: &Case, index: usize, hour: &ClearedHour, direction: Direction) -> Value {
    let (settlement, step) = (&hour.settlement, case.terms.volume_step);
    let full = settlement.fullness[direction.index()];
    let limit = if full.capacity { "capacity" } else { "counterflow" };
    let market = settlement.market(direction).map(|market| {
        json!({
            "price": market.price.map(|price| price.to_string()),
            "volume": step.mwh(market.volume).to_string(),
            "rule": market.rule.as_str(),
        })
    });
    json!({
        "flow": step.mwh(settlement.flows[direction.index()]).to_string(),
        "net": step.mwh(settlement.net_flow(direction)).to_string(),
        "capacity": Exact::from(case.capacities.get(direction, index)).to_string(),
        "limit": settlement.is_congested(direction).then_some(limit),
        "market": market,
    })
}
