//! A table to fill in, fitted to a day's grid and to its sender's zones.

use jiff::civil::Date;

use super::Desk;
use super::accounts::{Account, Role};
use super::refusal::Outcome;
use super::tables::Table;
use super::tables::missing::ids;
use crate::auction::case::ZoneId;
use crate::base::text::Lang;
use crate::input::sent::{BIDS_ALONE, CAPACITY_ALONE, COLLATERAL_ALONE, TARIFFS_ALONE};
use crate::tables::read::{Column, Layout, Schema};
use crate::tables::template::Template;

/// The layout of a table with only the columns that it must have.
macro_rules! required {
    ($layout:ident, $count:literal) => {{
        const COLUMNS: [Column; $count] = required_columns($layout.tables[0]);
        const LAYOUT: Layout =
            Layout { tables: &[&Schema::new($layout.tables[0].name, &COLUMNS)], ..$layout };
        &LAYOUT
    }};
}

const fn required_columns<const N: usize>(schema: &Schema) -> [Column; N] {
    let mut columns = [const { Column { ..BIDS_ALONE.tables[0].columns[0] } }; N];
    let (mut index, mut count) = (0, 0);
    while index < schema.columns.len() {
        if !schema.columns[index].is_optional {
            columns[count] = Column { ..schema.columns[index] };
            count += 1;
        }
        index += 1;
    }
    assert!(count == N);
    columns
}

impl Desk {
    /// `table` is `None` for the bids, and `account` for a stranger.
    pub fn template(
        &self,
        date: Date,
        table: Option<Table>,
        account: Option<&Account>,
        is_workbook: bool,
        lang: Lang,
    ) -> Outcome<Vec<u8>> {
        let rules = self.rules(date)?;
        let grid = rules.topology();
        let is_own = |zone: &str| {
            account.is_none_or(|account| account.zones.is_empty() || account.has_zone(zone))
        };
        let (layout, rows): (&Layout, String) = match table {
            None => {
                let own = grid.zones().iter().zip(0..).find(|(zone, _)| is_own(&zone.id));
                let rows = own.into_iter().flat_map(|(zone, id)| {
                    let section = rules.sections_of(ZoneId(id)).next().map_or("", String::as_str);
                    let row = move |hour: u32| {
                        line(&["", "", &zone.id, &hour.to_string(), "", "", "yes", section])
                    };
                    rules.hours().map(row)
                });
                (required!(BIDS_ALONE, 9), rows.collect())
            }
            Some(Table::Capacity) => {
                let directions = grid.directions().map(|direction| ids(&rules, direction));
                let own = directions.filter(|[_, from, to]| is_own(from) || is_own(to));
                (required!(CAPACITY_ALONE, 4), own.map(|[_, from, to]| line(&[from, to])).collect())
            }
            Some(Table::Tariffs) => (
                required!(TARIFFS_ALONE, 5),
                grid.states().iter().map(|state| line(&[state])).collect(),
            ),
            Some(Table::Collateral) => {
                // A name that is spelt another way has no funds, so their sender is given the names.
                let listed = match account.map(|account| account.check_role(Role::ClearingHouse)) {
                    Some(Ok(())) => self.store.read(|db| Account::live(db, Role::Participant))?,
                    _ => Vec::new(),
                };
                (
                    required!(COLLATERAL_ALONE, 2),
                    listed.iter().map(|own| line(&[&own.name])).collect(),
                )
            }
        };
        let template = Template { layout, rows: &[&rows], currency: &rules.terms.currency, lang };
        Ok(if is_workbook {
            template.as_workbook()?.bytes
        } else {
            template.as_csv().remove(0).bytes
        })
    }
}

fn line(cells: &[&str]) -> String {
    let quoted = cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
    quoted.collect::<Vec<_>>().join(",") + "\n"
}
