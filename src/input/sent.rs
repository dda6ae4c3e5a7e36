//! One table of a day, read alone, as its owner sends it to the trading desk.

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::days::Days;
use super::market_file::{Market, conventions};
use super::rows::Rows;
use super::schema::{BIDS, CAPACITY, COLLATERAL, LAYOUT, TARIFFS, WIDE_BIDS};
use crate::auction::case::{
    Collateral, Column, Direction, Quote, Scope, Side, Tariffs, Terms, ZoneId,
};
use crate::base::fault::{Fault, Faults};
use crate::base::text::Text;
use crate::tables::read::{self, Conventions, Findings, Folder, Kind, Layout, Schema};

/// The file that holds a desk's terms, which messages refer to.
pub const DESK_FILE: &str = "desk.toml";

const LONG_COLUMNS: [read::Column; BIDS.columns.len()] = unsigned(&BIDS);
const WIDE_COLUMNS: [read::Column; WIDE_BIDS.columns.len()] = unsigned(&WIDE_BIDS);
const SENT_BIDS: Schema = Schema {
    columns: &LONG_COLUMNS,
    other_form: Some(&Schema { columns: &WIDE_COLUMNS, ..WIDE_BIDS }),
    ..BIDS
};

pub const BIDS_ALONE: Layout = alone(&[&SENT_BIDS]);
pub const CAPACITY_ALONE: Layout = alone(&[&CAPACITY]);
pub const TARIFFS_ALONE: Layout = alone(&[&TARIFFS]);
pub const COLLATERAL_ALONE: Layout = alone(&[&COLLATERAL]);

const fn alone(tables: &'static [&'static Schema]) -> Layout {
    Layout { settings_file: DESK_FILE, tables, ..LAYOUT }
}

/// The columns of bids, with no need of a participant, and with a time that is not read.
const fn unsigned<const N: usize>(schema: &Schema) -> [read::Column; N] {
    const fn unread(column: Column) -> read::Column {
        let column = read::Column::new(column.label(), Kind::Text);
        read::Column { is_optional: true, may_be_empty: true, ..column }
    }
    let mut columns = [const { unread(Column::Participant) }; N];
    let mut index = 0;
    while index < N {
        // Both forms start with a bid's head, in the order of `Column`.
        if index == Column::SubmittedAt as usize {
            columns[index] = unread(Column::SubmittedAt);
        } else if index != Column::Participant as usize {
            columns[index] = read::Column { ..schema.columns[index] };
        }
        index += 1;
    }
    columns
}

pub struct SentBid {
    /// What the file's column `bid` holds.
    pub reference: String,
    /// That of its first row.
    pub line: Option<u32>,
    /// Its side, zone and quotes, or its faults by line.
    pub form: Result<(Side, ZoneId, Vec<Quote>), Vec<Fault>>,
}

/// A table's values with the warnings of its reading, or the faults that refuse it.
pub type Read<T> = Result<(T, Vec<Text>), Faults>;

/// A file in any format that a case's table may have, and the day that it is sent for.
pub struct Sent<'a> {
    pub market: &'a Market,
    pub terms: &'a Terms,
    pub bytes: &'a [u8],
}

impl Sent<'_> {
    pub fn bids(&self, sender: &str) -> Read<Vec<SentBid>> {
        self.read(&BIDS_ALONE, |rows, scope, findings| rows.bids_of(sender, scope, findings))
    }

    /// A figure for each direction and hour that the table gives. It need not give them all.
    pub fn capacities(&self) -> Read<Vec<(Direction, usize, Decimal)>> {
        self.read(&CAPACITY_ALONE, |rows, scope, findings| {
            let draft = &rows.capacity_draft(scope, findings);
            let figures = scope.topology.directions().flat_map(|direction| {
                let hours = 0..scope.terms.hours;
                hours.filter_map(move |hour| Some((direction, hour, draft.get(direction, hour)?)))
            });
            figures.collect()
        })
    }

    pub fn tariffs(&self) -> Read<Tariffs> {
        self.read(&TARIFFS_ALONE, |rows, scope, findings| rows.tariffs(scope, findings))
    }

    pub fn collateral(&self, participants: &FxHashSet<&str>) -> Read<Collateral> {
        self.read(&COLLATERAL_ALONE, |rows, scope, findings| {
            rows.collateral(scope, participants, findings)
        })
    }

    fn read<T>(
        &self,
        layout: &'static Layout,
        values: impl FnOnce(&Rows, Scope, &mut Findings) -> T,
    ) -> Read<T> {
        let Self { market, terms, bytes } = *self;
        let stated = market.conventions.stated.clone();
        let conventions = Conventions {
            layout,
            day: Some(terms.date),
            is_currency_fixed: true,
            is_sent: true,
            ..conventions(terms, stated)
        };
        // The reader goes by what a file holds. The extension only labels its messages.
        let extension = if read::is_workbook(bytes) { "xlsx" } else { "csv" };
        let name = format!("{}.{extension}", layout.tables[0].name.en);
        let (folder, mut findings) = (Folder::in_memory([(name, bytes)]), Findings::default());
        let mut days = Days::open_with(&folder, market, &conventions, &mut findings);
        days.warn_of_other_days(terms.date, &mut findings);
        let scope = Scope { terms, topology: &market.topology };
        let tables = days.rows(terms.date, &mut findings);
        match tables.first().map(|rows| values(rows, scope, &mut findings)) {
            Some(values) if findings.faults.count() == 0 => Ok((values, findings.warnings)),
            _ => Err(findings.faults),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sent_bids_have_the_columns_of_a_case() {
        for (sent, own) in [(&LONG_COLUMNS[..], &BIDS), (&WIDE_COLUMNS[..], &WIDE_BIDS)] {
            assert!(sent.iter().map(|c| c.name).eq(own.columns.iter().map(|c| c.name)));
        }
    }
}
