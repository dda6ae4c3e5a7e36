//! The tables of a day's result: their layouts, and their rows for every format to write.

pub mod columns;
pub mod rows;
pub mod states;

use crate::auction::clearing::Clearing;
use crate::base::parallel;
use crate::base::text::Lang;
use crate::results::outcomes;
use crate::tables::view;
use crate::tables::write::csv::{CsvWriter, Dialect};
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::{Layout, label};
use crate::tables::write::{Rows, Sink};
use Table::{Allocations, Deals, Flows, Hours, Outcomes, Prices, Rejections};

#[derive(Clone, Copy)]
pub enum Table {
    Hours,
    Prices,
    Allocations,
    Deals,
    Flows,
    Rejections,
    Outcomes,
}

/// The tables of every result.
pub const TABLES: &[Table] = &[Hours, Prices, Allocations, Deals, Flows, Rejections, Outcomes];

impl Table {
    /// The functions in [`rows`] give the cells in the order of these columns.
    pub fn layout(self) -> Layout {
        use columns::*;
        match self {
            Hours => Layout::new(
                label("hours", "Hours", "Часы"),
                &[&[HOUR, STATUS, WELFARE, VOLUME, PRIORITY]],
            ),
            Prices => Layout::new(
                label("prices", "Prices", "Цены"),
                &[&[HOUR], DIRECTION, &[PRICE.or_empty(), VOLUME, RULE]],
            ),
            Allocations => Layout::new(
                label("allocations", "Allocations", "Исполненные заявки"),
                &[&[HOUR, BID, ROUTE, MODEL_PRICE, VOLUME]],
            ),
            Deals => Layout::new(
                label("deals", "Deals", "Сделки"),
                &[&[HOUR], DIRECTION, &[SELL_BID, BUY_BID], DEAL_TERMS, &[SELLER, BUYER, DEAL]],
            ),
            Flows => Layout::new(
                label("flows", "Flows", "Перетоки"),
                &[&[HOUR], DIRECTION, &[FLOW, NET_FLOW]],
            ),
            Rejections => Layout::new(
                label("rejections", "Rejections", "Отклонённые заявки"),
                &[REJECTION, &[LINE.or_empty(), COLUMN.or_empty()]],
            ),
            Outcomes => Layout::new(
                label("outcomes", "Outcomes", "Итоги по заявкам"),
                &[&[HOUR.or_empty(), BID, PARTICIPANT.or_empty()], OUTCOME],
            ),
        }
    }

    pub fn name(self) -> &'static str {
        self.layout().label.name
    }

    /// `lang` is the language of the sentences in it.
    pub fn sheet(self, clearing: &Clearing, lang: Lang) -> Sheet<'_> {
        Sheet::new(self.layout(), move |mut sink| {
            (0..clearing.hours.len()).for_each(|hour| self.rows_of_hour(clearing, hour, &mut sink));
            self.last_rows(clearing, lang, sink);
        })
    }

    /// The rows of the hour with this index.
    fn rows_of_hour(self, clearing: &Clearing, hour: usize, out: &mut impl Rows) {
        let case = &clearing.auction.case;
        match self {
            Hours => rows::hours(clearing, hour, out),
            Prices => rows::prices(clearing, hour, out),
            Allocations => rows::allocations(clearing, hour, out),
            Deals => rows::deals(clearing, hour, out),
            Flows => rows::flows(clearing, hour, out),
            Rejections => {}
            Outcomes => outcomes::for_each_in(clearing, hour, |outcome| {
                out.push(rows::outcome_cells(case, &outcome))
            }),
        }
    }

    /// The rows that belong to no hour.
    fn last_rows(self, clearing: &Clearing, lang: Lang, sink: Sink) {
        match self {
            Rejections => clearing.rejections().for_each(|one| rows::rejection(one, lang, sink)),
            Outcomes => outcomes::malformed(clearing)
                .for_each(|outcome| sink(&rows::outcome_cells(&clearing.auction.case, &outcome))),
            _ => {}
        }
    }
}

impl Clearing {
    /// The tables of its folder: `hours`, `prices`, `allocations`, `deals`, `flows`, `rejections`
    /// and `outcomes`.
    pub fn tables(&self) -> Vec<view::Table<'_>> {
        let in_parts = |&table: &Table| {
            let part = |hour| {
                Sheet::new(table.layout(), move |mut sink| {
                    if hour < self.hours.len() {
                        table.rows_of_hour(self, hour, &mut sink);
                    } else {
                        table.last_rows(self, Lang::En, sink);
                    }
                })
            };
            view::Table::new(part(0), (1..=self.hours.len()).map(part))
        };
        TABLES.iter().map(in_parts).collect()
    }
}

/// A table as CSV. The hours are rendered in parallel.
pub fn render_in_pieces(table: &Table, clearing: &Clearing, dialect: Dialect) -> Vec<Vec<u8>> {
    let hours = parallel::map(0..clearing.hours.len(), |hour| {
        let mut writer = CsvWriter::without_header(dialect);
        table.rows_of_hour(clearing, hour, &mut writer);
        writer.take_pieces()
    });
    let mut writer = CsvWriter::new(dialect, &table.layout().header());
    let mut pieces = writer.take_pieces();
    pieces.extend(hours.into_iter().flatten());
    table.last_rows(clearing, Lang::En, &mut |cells| writer.row(cells));
    pieces.extend(writer.take_pieces());
    pieces
}
