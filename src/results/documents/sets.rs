//! What the operator, the Registrar and the public each get.

use super::digest::Digest;
use super::paper::{Fact, Paper, Sheet, yes_or_no};
use super::states;
use crate::auction::clearing::Clearing;
use crate::base::text::Lang;
use crate::results::tables::{DEALS, FLOWS, HOURS, PRICES, REJECTIONS, TABLES};
use crate::tables::write::Cell;

const FLOW_COLUMNS: [&str; 6] = ["hour", "section", "from", "to", "flow", "net_flow"];

/// Every table of the result, and the states' totals.
pub fn result(clearing: &Clearing, lang: Lang) -> Paper<'_> {
    let digest = Digest::new(clearing);
    let sheets = TABLES.iter().map(|&table| {
        if table.name == REJECTIONS.name {
            rejections(clearing, lang)
        } else {
            Sheet::of(table, clearing)
        }
    });
    Paper::new("result", clearing, sheets.chain([states::sheet(clearing)]).collect())
        .with("welfare", Fact::Number(digest.welfare))
        .with("volume", Fact::Number(digest.volume))
        .with("collateral_checked", Fact::Text(yes_or_no(digest.is_collateral_checked).into()))
}

/// The deals' volumes, and the hourly totals over every section in each direction (§1.7).
pub fn registrar(clearing: &Clearing) -> Paper<'_> {
    let deals = ["hour", "section", "from", "to", "seller", "buyer", "route", "volume"];
    let sheets = vec![
        Sheet::of(DEALS, clearing).only(&deals),
        Sheet::of(FLOWS, clearing).only(&FLOW_COLUMNS),
    ];
    Paper::new("registrar", clearing, sheets)
}

/// Prices, volumes and flows. Welfare stays out: in a thin market it gives a bid's price away.
pub fn public(clearing: &Clearing) -> Paper<'_> {
    let prices = ["hour", "section", "from", "to", "price", "volume", "rule"];
    let sheets = vec![
        Sheet::of(HOURS, clearing).only(&["hour", "status", "volume"]),
        Sheet::of(PRICES, clearing).only(&prices),
        Sheet::of(FLOWS, clearing).only(&FLOW_COLUMNS),
    ];
    Paper::new("public", clearing, sheets)
}

/// The table of rejections, with what was wrong told in the reader's language.
pub fn rejections(clearing: &Clearing, lang: Lang) -> Sheet<'_> {
    let table = Sheet::of(REJECTIONS, clearing);
    let detail = table.position("detail");
    Sheet::new(REJECTIONS.name, REJECTIONS.columns, move |sink| {
        let mut rejections = clearing.auction.admission.rejections.iter();
        table.for_each_row(|cells| {
            let told = rejections.next().map(|it| super::wording::detail(&it.fault, lang));
            let mut cells = cells.to_vec();
            cells[detail] = told.as_deref().map_or(Cell::Empty, Cell::Text);
            sink(&cells);
        });
    })
}
