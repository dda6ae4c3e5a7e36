//! The result tables as rows of cells, for every format to write.

mod rows;

pub use rows::{deal_terms, direction_cells, outcome_cells};

use crate::auction::clearing::Clearing;
use crate::base::parallel;
use crate::results::outcomes;
use crate::tables::write::csv::{CsvWriter, Dialect};
use crate::tables::write::{Rows, Sink};
use rows::{allocations, deals, flows, hours, prices, rejections};

#[derive(Clone, Copy)]
pub struct Table {
    pub name: &'static str,
    pub columns: &'static [&'static str],
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Hours,
    Prices,
    Allocations,
    Deals,
    Flows,
    Rejections,
    Outcomes,
}

impl Table {
    pub fn rows(&self, clearing: &Clearing, mut sink: Sink) {
        (0..clearing.hours.len()).for_each(|hour| self.rows_of_hour(clearing, hour, &mut sink));
        self.last_rows(clearing, sink);
    }

    /// The rows of the hour with this index.
    pub fn rows_of_hour(&self, clearing: &Clearing, hour: usize, rows: &mut impl Rows) {
        let case = &clearing.auction.case;
        match self.kind {
            Kind::Hours => hours(clearing, hour, rows),
            Kind::Prices => prices(clearing, hour, rows),
            Kind::Allocations => allocations(clearing, hour, rows),
            Kind::Deals => deals(clearing, hour, rows),
            Kind::Flows => flows(clearing, hour, rows),
            Kind::Rejections => {}
            Kind::Outcomes => outcomes::for_each_in(clearing, hour, |outcome| {
                rows.push(outcome_cells(case, &outcome))
            }),
        }
    }

    /// The rows that belong to no hour.
    pub fn last_rows(&self, clearing: &Clearing, sink: Sink) {
        let case = &clearing.auction.case;
        match self.kind {
            Kind::Rejections => rejections(clearing, sink),
            Kind::Outcomes => outcomes::malformed(clearing)
                .for_each(|outcome| sink(&outcome_cells(case, &outcome))),
            _ => {}
        }
    }
}

/// The columns of [`deal_terms`]. Both parties see them in their statements.
pub const DEAL_TERMS: [&str; 7] =
    ["route", "volume", "price", "transit_rate", "seller_receives", "transit_cost", "buyer_pays"];

pub const HOURS: Table = Table {
    name: "hours",
    columns: &["hour", "status", "welfare", "volume", "priority"],
    kind: Kind::Hours,
};

pub const PRICES: Table = Table {
    name: "prices",
    columns: &["hour", "section", "from", "to", "price", "volume", "rule"],
    kind: Kind::Prices,
};

pub const ALLOCATIONS: Table = Table {
    name: "allocations",
    columns: &["hour", "bid", "route", "model_price", "volume"],
    kind: Kind::Allocations,
};

pub const DEALS: Table = Table {
    name: "deals",
    columns: &joined::<15>(&[
        &["hour", "section", "from", "to", "sell_bid", "buy_bid"],
        &DEAL_TERMS,
        &["seller", "buyer"],
    ]),
    kind: Kind::Deals,
};

pub const FLOWS: Table = Table {
    name: "flows",
    columns: &["hour", "section", "from", "to", "flow", "net_flow"],
    kind: Kind::Flows,
};

pub const REJECTIONS: Table = Table {
    name: "rejections",
    columns: &["bid", "reason", "detail", "line", "column"],
    kind: Kind::Rejections,
};

pub const OUTCOMES: Table = Table {
    name: "outcomes",
    columns: &[
        "hour",
        "bid",
        "participant",
        "side",
        "offered",
        "accepted",
        "reason",
        "section",
        "from",
        "to",
    ],
    kind: Kind::Outcomes,
};

/// The tables of every result.
pub const TABLES: &[Table] = &[HOURS, PRICES, ALLOCATIONS, DEALS, FLOWS, REJECTIONS, OUTCOMES];

/// `N` column names from several lists.
pub const fn joined<const N: usize>(mut lists: &[&[&'static str]]) -> [&'static str; N] {
    let (mut names, mut count) = ([""; N], 0);
    while let [list, later @ ..] = lists {
        names.split_at_mut(count).1.split_at_mut(list.len()).0.copy_from_slice(list);
        (count, lists) = (count + list.len(), later);
    }
    assert!(count == N);
    names
}

pub fn render(table: &Table, clearing: &Clearing, dialect: Dialect) -> Vec<u8> {
    render_in_pieces(table, clearing, dialect).concat()
}

/// The hours are rendered side by side.
pub fn render_in_pieces(table: &Table, clearing: &Clearing, dialect: Dialect) -> Vec<Vec<u8>> {
    let hours = parallel::map(0..clearing.hours.len(), |hour| {
        let mut writer = CsvWriter::without_header(dialect);
        table.rows_of_hour(clearing, hour, &mut writer);
        writer.take_pieces()
    });
    let mut writer = CsvWriter::new(dialect, table.columns);
    let mut pieces = writer.take_pieces();
    pieces.extend(hours.into_iter().flatten());
    table.last_rows(clearing, &mut |cells| writer.row(cells));
    pieces.extend(writer.take_pieces());
    pieces
}
