//! The tables by hour.

use super::columns::*;
use super::{Table, link_cells};
use crate::auction::clearing::Status;
use crate::results::tables::columns::{HOUR, PRICE, STATUS, YES_NO, yes_or_no};
use crate::study::tally::{HourRow, LinkHour, Tally};
use crate::tables::write::layout::{Kind, PER_MWH, label};
use crate::tables::write::{Cell, Sink};

pub static TABLES: [Table; 3] = [
    Table {
        in_total: None,
        by_day: label("scenarios_by_hour", "Scenarios by hour", "Сценарии по часам"),
        columns: &[
            HOUR,
            WELFARE,
            VOLUME,
            WELFARE_CHANGE,
            VOLUME_CHANGE,
            STATUS,
            STATUS.kind.column("base_status", "Status in the base", "Статус в базовом сценарии"),
        ],
        rows: scenario,
    },
    Table {
        in_total: None,
        by_day: label("prices_by_hour", "Prices by hour", "Цены по часам"),
        columns: &[
            HOUR,
            SECTION,
            FROM,
            TO,
            PRICE.or_empty(),
            PER_MWH.column("price_change", "Change in price", "Изменение цены").or_empty(),
            VOLUME,
            VOLUME_CHANGE,
        ],
        rows: prices,
    },
    Table {
        in_total: None,
        by_day: label("flows_by_hour", "Flows by hour", "Перетоки по часам"),
        columns: &[
            HOUR,
            SECTION,
            FROM,
            TO,
            FLOW,
            NET_FLOW,
            FLOW_CHANGE,
            Kind::Word(YES_NO).column("full", "Full", "Сечение заперто"),
        ],
        rows: flows,
    },
];

fn hours<'a>(
    tally: &'a Tally,
    base: &'a Tally,
) -> impl Iterator<Item = (&'a HourRow, &'a HourRow)> {
    tally.hours.iter().flatten().zip(base.hours.iter().flatten())
}

fn scenario(tally: &Tally, base: &Tally, sink: Sink) {
    let status = |hour: &HourRow| {
        Cell::Text(if hour.is_optimal { Status::Optimal } else { Status::Feasible }.as_str())
    };
    for (own, before) in hours(tally, base) {
        sink(&[
            own.hour.into(),
            own.welfare.into(),
            own.volume.into(),
            (own.welfare - before.welfare).into(),
            (own.volume - before.volume).into(),
            status(own),
            status(before),
        ]);
    }
}

/// Each hour with the index of each of its links, and that link's figures in the base.
fn for_each_link(tally: &Tally, base: &Tally, mut visit: impl FnMut(&HourRow, usize, LinkHour)) {
    let in_base: Vec<_> = tally.links.keys().map(|link| base.links.position(link)).collect();
    for (own, before) in hours(tally, base) {
        for (index, at) in in_base.iter().enumerate() {
            visit(own, index, at.map(|at| before.links[at]).unwrap_or_default());
        }
    }
}

fn prices(tally: &Tally, base: &Tally, sink: Sink) {
    for_each_link(tally, base, |own, index, LinkHour(.., old_volume, old_price)| {
        let (link, LinkHour(.., volume, price)) = (&tally.links.0[index].0, own.links[index]);
        let [section, from, to] = link_cells(link);
        let change = price.zip(old_price).map(|(new, old)| new - old);
        let [price, change] = [price, change].map(|own| own.map_or(Cell::Empty, Cell::from));
        let [volume, more] = [volume, volume - old_volume].map(Cell::from);
        if link.is_market {
            sink(&[own.hour.into(), section, from, to, price, change, volume, more]);
        }
    });
}

fn flows(tally: &Tally, base: &Tally, sink: Sink) {
    for_each_link(tally, base, |own, index, LinkHour(old_flow, ..)| {
        let (LinkHour(flow, is_full, ..), back) = (own.links[index], own.links[index ^ 1].0);
        let [section, from, to] = link_cells(&tally.links.0[index].0);
        let [flow, net, change] = [flow, flow - back, flow - old_flow].map(Cell::from);
        let full = Cell::Text(yes_or_no(is_full));
        sink(&[own.hour.into(), section, from, to, flow, net, change, full]);
    });
}
