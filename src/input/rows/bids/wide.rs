//! Bids with a column for each hour, and a row for their volume and for each section's price.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::BatchReader;
use crate::auction::case::{Batch, Checked, Column, Defect, QuoteRow};
use crate::base::fault::cell::CellDefect;
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::input::rows::{Reader, flaw};
use crate::input::schema::ITEMS;
use crate::tables::read::{Field, Row, YES_OR_NO, is_dash};

/// A row, with what it holds and in what unit.
type Item<'a> = (Row<'a>, Field);

/// A value, as far as it could be read, with its line.
type Given<T> = (Checked<T>, u32);

/// One hour of a price row, with what the bid's other rows say of that hour.
struct WideQuote<'q> {
    hour: i64,
    volume: &'q Given<Decimal>,
    min_volume: Option<&'q Given<Decimal>>,
    partial: &'q Given<bool>,
    section: &'q str,
    price: Checked<Decimal>,
}

impl<'a> Reader<'a> {
    pub(super) fn wide_batch(self, faults: &mut Faults) -> Option<BatchReader<'a>> {
        let table = self.table;
        if !table.header.is_wide || table.present(Column::Price.label()).is_some() {
            faults.push(mixed_forms().in_file(&table.label));
            return None;
        }
        let [bid, item] = self.fields([Column::Bid, Column::Item]);
        let (mut bids, mut indexes) = (Vec::<Vec<Row>>::new(), FxHashMap::default());
        for row in table.rows_in(0..table.len()) {
            let index = *indexes.entry(row.text(bid)).or_insert(bids.len());
            bids.resize_with(bids.len().max(index + 1), Vec::new);
            bids[index].push(row);
        }
        let mut reader = self.batch_reader(table.len());
        for rows in bids {
            let (mut items, mut is_whole) = (Vec::new(), true);
            for row in rows {
                if !reader.open_run(&row) {
                    is_whole &= row.check_shape().is_ok();
                    continue;
                }
                match row.item(item, &ITEMS) {
                    Ok(field) => items.push((row, field)),
                    Err(found) => {
                        reader.batch.note(*flaw(found), Some(row.line()));
                        is_whole = false;
                    }
                }
            }
            // Without one of its rows, the bid would only be found to lack what that row holds.
            if is_whole && !items.is_empty() {
                self.add_hours(&items, &mut reader.batch);
            }
        }
        reader.batch.sort_runs();
        Some(reader)
    }

    /// Adds one bid's quotes to its latest run.
    fn add_hours(self, items: &[Item], batch: &mut Batch) {
        let holding = |column: Column| {
            items.iter().filter(move |(_, field)| field.column.name == column.label())
        };
        let [partial, min_volume, section] =
            self.fields([Column::Partial, Column::MinVolume, Column::Section]);
        let line = holding(Column::Volume).next().unwrap_or(&items[0]).0.line();
        let rows = || items.iter().map(|(row, _)| row);
        let consents = rows().filter(|row| !row.is_blank(partial) && !is_dash(row.text(partial)));
        let consents =
            consents.map(|row| (row.word(partial, &YES_OR_NO).map_err(flaw), row.line()));
        let partial = agreed(consents, Defect::RowsDisagree, Column::Partial);
        let partial = partial.unwrap_or_else(|| missing(Column::Partial, line));
        let least_of_day = rows().filter(|row| !is_dash(row.text(min_volume)));
        let least_of_day = least_of_day.filter_map(|row| amount(row, min_volume));
        let least_of_day = agreed(least_of_day, Defect::RowsDisagree, Column::MinVolume);

        let mut is_empty = true;
        for field in &self.table.header.fields {
            let Some(hour) = field.hour else { continue };
            let cells = |column| holding(column).map(|(row, item)| (row, item.under(field)));
            let amounts = |column| cells(column).filter_map(|(row, cell)| amount(row, &cell));
            let disagreement = || Defect::HourDisagrees(hour as u32);
            let volume = agreed(amounts(Column::Volume), disagreement(), Column::Volume);
            let is_nothing = matches!(volume, Some((Ok(mwh), _)) if mwh.is_zero());
            let is_unbid = is_nothing || volume.is_none();
            // Beside no volume, a dash for a price is a way to write that there is none.
            let is_priced = move |(row, cell): &(&Row, Field)| {
                !(row.is_blank(cell) || (is_unbid && is_dash(row.text(cell))))
            };
            let mut prices = cells(Column::Price).filter(is_priced).peekable();
            if prices.peek().is_none() {
                if let Some((volume, own_line)) = volume.filter(|_| !is_nothing) {
                    let line =
                        holding(Column::Price).next().map_or(own_line, |(row, _)| row.line());
                    match volume {
                        Ok(_) => {
                            batch.note(*Defect::NoneInHour(hour).at(Column::Price), Some(line))
                        }
                        Err(found) => batch.note(*found, Some(own_line)),
                    }
                    is_empty = false;
                }
                continue;
            }
            is_empty = false;
            let volume =
                volume.unwrap_or_else(|| (Err(Defect::NoneInHour(hour).at(Column::Volume)), line));
            let least =
                amounts(Column::MinVolume).chain(least_of_day.clone().filter(|_| !is_nothing));
            let least = agreed(least, disagreement(), Column::MinVolume);
            for (row, cell) in prices {
                let quote = WideQuote {
                    hour,
                    volume: &volume,
                    min_volume: least.as_ref(),
                    partial: &partial,
                    section: row.text(section),
                    price: row.number(&cell).map_err(flaw),
                };
                batch.add(&quote, Some(row.line()));
            }
        }
        if is_empty {
            batch.note(*Column::Volume.flaw(CellDefect::Missing), Some(line));
        }
    }
}

/// `None` for an empty cell.
fn amount(row: &Row, field: &Field) -> Option<Given<Decimal>> {
    (!row.is_blank(field)).then(|| (row.number(field).map_err(flaw), row.line()))
}

fn missing<T>(column: Column, line: u32) -> Given<T> {
    (Err(column.flaw(CellDefect::Missing)), line)
}

/// The one value that several rows give, or the first flaw among them.
fn agreed<T: PartialEq>(
    values: impl Iterator<Item = Given<T>>,
    disagreement: Defect,
    column: Column,
) -> Option<Given<T>> {
    values.reduce(|first, next| match (&first.0, &next.0) {
        (Ok(a), Ok(b)) if a != b => (Err(disagreement.clone().at(column)), next.1),
        (Ok(_), Err(_)) => next,
        _ => first,
    })
}

fn mixed_forms() -> Fault {
    let problem = text!(
        "the header mixes the two forms of bids",
        "в заголовке смешаны две формы таблицы заявок"
    );
    let remedy = text!(
        "give either hour, volume and price, or item and a column for each hour",
        "оставьте либо «час», «объем» и «цена», либо «показатель» и по столбцу на каждый час"
    );
    Fault::new("header", problem, remedy)
}

impl QuoteRow for WideQuote<'_> {
    fn hour(&self) -> Checked<i64> {
        Ok(self.hour)
    }

    fn volume(&self) -> Checked<Decimal> {
        self.volume.0.clone()
    }

    fn min_volume(&self) -> Checked<Decimal> {
        self.min_volume.map_or(Ok(Decimal::ZERO), |given| given.0.clone())
    }

    fn partial(&self) -> Checked<bool> {
        self.partial.0.clone()
    }

    fn section(&self) -> &str {
        self.section
    }

    fn price(&self) -> Checked<Decimal> {
        self.price.clone()
    }

    fn line_of(&self, column: Column) -> Option<u32> {
        match column {
            Column::Volume => Some(self.volume.1),
            Column::MinVolume => self.min_volume.map(|given| given.1),
            Column::Partial => Some(self.partial.1),
            _ => None,
        }
    }
}
