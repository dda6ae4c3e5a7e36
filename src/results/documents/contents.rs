//! What the operator, the Registrar and the public each get.

use super::summary::DaySummary;
use crate::auction::clearing::{Clearing, Status};
use crate::base::text::Lang;
use crate::base::units::Exact;
use crate::results::tables::columns::*;
use crate::results::tables::{TABLES, Table, states};
use crate::tables::write::document::{Document, Sheet};
use crate::tables::write::layout::{Kind, Label, TEXT, label};

const VERSION: u32 = 1;

pub const RESULT: Label =
    label("result", "Day-ahead auction results", "Итоги конкурентного отбора на сутки вперёд");
pub const STATEMENT: Label = label("statement", "Participant's statement", "Выписка участника");
pub const REGISTRAR: Label =
    label("registrar", "Deals and flows for the Registrar", "Сделки и перетоки для Регистратора");
pub const PUBLIC: Label = label("public", "Prices, volumes and flows", "Цены, объёмы и перетоки");

/// A document with the facts that all of a day's documents start with.
pub fn headed<'a>(label: Label, clearing: &'a Clearing, sheets: Vec<Sheet<'a>>) -> Document<'a> {
    let terms = &clearing.auction.case.terms;
    let status = if clearing.is_optimal() { Status::Optimal } else { Status::Feasible };
    let date = TEXT.column("date", "Delivery day", "Сутки поставки").note("The delivery day.");
    let (en, ru) = ("The hour that starts at 00:00", "Номер часа, начинающегося в 00:00");
    let first_hour = Kind::Integer(&[0, 1]).column("first_hour", en, ru);
    Document::new(label, VERSION, &terms.currency, sheets)
        .text(date, terms.date.to_string())
        .text(TEXT.column("currency", "Currency", "Валюта"), &terms.currency)
        .number(first_hour, Exact::new(terms.first_hour.into(), 0))
        .text(STATUS, status.as_str())
}

/// Every table of the result, and the states' totals.
pub fn result(clearing: &Clearing, lang: Lang) -> Document<'_> {
    let summary = DaySummary::new(clearing);
    let sheets = TABLES.iter().map(|table| table.sheet(clearing, lang));
    let (en, ru) = ("Collateral checked", "Обеспечение проверено");
    let collateral = Kind::Word(YES_NO).column("collateral_checked", en, ru);
    headed(RESULT, clearing, sheets.chain([states::sheet(clearing)]).collect())
        .number(WELFARE, summary.welfare)
        .number(VOLUME, summary.volume)
        .text(collateral, yes_or_no(summary.is_collateral_checked))
}

/// The deals' volumes, and the hourly totals over every section in each direction (§1.7).
pub fn registrar(clearing: &Clearing, lang: Lang) -> Document<'_> {
    let deals = Table::Deals.sheet(clearing, lang);
    let deals = deals.only(&[&[HOUR], DIRECTION, &[SELLER, BUYER, ROUTE, VOLUME, DEAL]]);
    headed(REGISTRAR, clearing, vec![deals, flows(clearing, lang)])
}

/// Prices, volumes and flows. Welfare stays out: in a thin market it gives a bid's price away.
pub fn public(clearing: &Clearing, lang: Lang) -> Document<'_> {
    let sheets = vec![
        Table::Hours.sheet(clearing, lang).only(&[&[HOUR, STATUS, VOLUME]]),
        Table::Prices.sheet(clearing, lang).only(&[&[HOUR], DIRECTION, &[PRICE, VOLUME, RULE]]),
        flows(clearing, lang),
    ];
    let mut document = headed(PUBLIC, clearing, sheets);
    document.is_confidential = false;
    document
}

fn flows(clearing: &Clearing, lang: Lang) -> Sheet<'_> {
    Table::Flows.sheet(clearing, lang).only(&[&[HOUR], DIRECTION, &[FLOW, NET_FLOW]])
}
