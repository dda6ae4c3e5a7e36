//! The day's report: one HTML page. This side gathers its data; `report/page/` draws it.

mod curves;
mod packing;

use serde_json::{Map, Value, json};

use crate::auction::case::{Case, Direction, Topology};
use crate::auction::clearing::{ClearedHour, Clearing};
use crate::base::text::{Lang, Text, text};
use crate::base::units::Exact;
use crate::results::documents::digest::Digest;
use crate::results::documents::paper::Sheet;
use crate::results::documents::wording::number;
use crate::results::documents::{glossary, sets, states};
use crate::results::tables::{DEAL_TERMS, DEALS, OUTCOMES};
use crate::web::{Page, Script, in_both, script};
use packing::pack;

const SCRIPTS: [Script; 11] = [
    script!("report/page/day.js"),
    script!("report/page/sheets.js"),
    script!("report/page/glance.js"),
    script!("report/page/layout.js"),
    script!("report/page/labels.js"),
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
    let digest = Digest::new(clearing);
    let mut data = public_data(clearing, &digest);
    if audience == Audience::Operator {
        data["confidential"] = confidential_data(clearing, &digest);
    }
    let date = clearing.auction.case.terms.date;
    let page = Page {
        title: text!(
            "Day-ahead auction results for {date}",
            "Итоги конкурентного отбора на сутки вперёд: {date}"
        ),
        lang,
        fallback: fallback(clearing, &digest, audience, lang),
        style: include_str!("report/page/report.css"),
        scripts: &SCRIPTS,
        data,
    };
    page.render()
}

fn fallback(clearing: &Clearing, digest: &Digest, audience: Audience, lang: Lang) -> Vec<Text> {
    let terms = &clearing.auction.case.terms;
    let (volume, welfare) = (number(digest.volume, lang), number(digest.welfare, lang));
    let (currency, hours) = (&terms.currency, terms.hours);
    let optimal = hours - digest.feasible_hours.len();
    let mut lines = vec![
        text!("Volume: {volume} MWh.", "Объём: {volume} МВт·ч."),
        text!("Optimal hours: {optimal} of {hours}.", "Оптимальных часов: {optimal} из {hours}."),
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

fn public_data(clearing: &Clearing, digest: &Digest) -> Value {
    let case = &clearing.auction.case;
    let hours = clearing.numbered_hours().enumerate().map(|(index, (number, hour))| {
        let directions = case.topology.directions().map(|way| direction(case, index, hour, way));
        json!({
            "number": number,
            "status": hour.status.as_str(),
            "isProven": hour.certificate.is_some(),
            "volume": case.terms.volume_step.scaled(hour.settlement.score.volume).to_string(),
            "directions": directions.collect::<Value>(),
        })
    });
    let markets = digest.markets.iter().map(|market| {
        json!({
            "direction": market.direction.0,
            "hours": market.hours,
            "volume": market.volume.to_string(),
            "lowest": market.lowest_price.to_string(),
            "highest": market.highest_price.to_string(),
        })
    });
    let words = glossary::words().iter().map(|(key, word)| ((*key).to_owned(), in_both(word)));
    json!({
        "date": case.terms.date.to_string(),
        "utcOffset": case.terms.utc_offset.to_string(),
        "currency": case.terms.currency,
        "volume": digest.volume.to_string(),
        "zones": zones(&case.topology),
        "sections": sections(&case.topology),
        "hours": hours.collect::<Value>(),
        "markets": markets.collect::<Value>(),
        "words": words.collect::<Map<_, _>>(),
    })
}

fn confidential_data(clearing: &Clearing, digest: &Digest) -> Value {
    let terms = &clearing.auction.case.terms;
    let pack = |sheet: Sheet| pack(&sheet, &terms.currency);
    let welfare = |hour: &ClearedHour| terms.volume_step.currency(hour.settlement.score.welfare);
    let parties = ["hour", "seller", "sell_bid", "buyer", "buy_bid", "section"];
    let deal_columns = [&parties[..], &DEAL_TERMS].concat();
    let rejections = [Lang::En, Lang::Ru].map(|lang| pack(sets::rejections(clearing, lang)));
    let mut data = json!({
        "welfare": digest.welfare.to_string(),
        "hourlyWelfare": clearing.hours.iter().map(|hour| welfare(hour).to_string()).collect::<Value>(),
        "gap": digest.gap.to_string(),
        "dealCount": digest.deals,
        "admittedBids": digest.admitted_bids,
        "rejectedBids": digest.rejected_bids,
        "isCollateralChecked": digest.is_collateral_checked,
        "states": pack(states::sheet(clearing)),
        "rejections": rejections,
    });
    // These three are large, and `json!` would copy them.
    (data["curves"], (data["deals"], data["outcomes"])) = rayon::join(
        || curves::of_day(clearing),
        || {
            rayon::join(
                || pack(Sheet::of(DEALS, clearing).only(&deal_columns)),
                || pack(Sheet::of(OUTCOMES, clearing)),
            )
        },
    );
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
