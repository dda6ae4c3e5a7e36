//! What a case holds, for a caller that keeps it in memory or changes it: its files, days and tables.

use jiff::civil::Date;

use super::days::Days;
use super::schema::{BIDS, CAPACITY, COLLATERAL, TARIFFS};
use super::{CaseFiles, LoadedCase, market_file};
use crate::auction::case::{Case, Rejection, SectionId};
use crate::base::error::Error;
use crate::tables::read::{self, Findings, Schema};
use crate::tables::view::Table;
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::{ENERGY, INTEGER, Layout, MONEY, TEXT, label};
use crate::tables::write::{Cell, Sink};

/// One of the files that a case is read from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseFile {
    /// As [`CaseFiles::from_bytes`] takes it.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
    /// The tables that it holds, each with its sheet where the file has several.
    pub tables: Vec<(&'static str, Option<String>)>,
}

impl CaseFiles {
    /// The files that the case is read from, and no others.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] where a file is missing or cannot be opened.
    pub fn contents(&self) -> Result<Vec<CaseFile>, Error> {
        let mut findings = Findings::default();
        if let Some(market) = market_file::read(&self.folder, &mut findings) {
            Days::open(&self.folder, &market, &mut findings);
        }
        if findings.faults.count() > 0 {
            return Err(findings.faults.into());
        }
        let files = findings.sources.iter().map(|source| {
            let tables = findings.summaries.iter().filter_map(|summary| {
                let rest = summary.file.strip_prefix(&source.name)?;
                let sheet = rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
                (rest.is_empty() || sheet.is_some()).then(|| (summary.table, sheet.map(Into::into)))
            });
            let (name, bytes) = (source.name.clone(), source.bytes.to_vec());
            CaseFile { name, bytes, tables: tables.collect() }
        });
        Ok(files.collect())
    }

    /// Reads every day of a series, in order. Any other case, or a [chosen day](Self::date), is one.
    ///
    /// # Errors
    ///
    /// As [`Self::read`], for the first day that has faults.
    pub fn read_days(&self) -> Result<Vec<LoadedCase>, Error> {
        let market = market_file::read(&self.folder, &mut Findings::default());
        if self.date.is_some() || market.is_none_or(|market| !market.is_series) {
            return Ok(vec![self.read()?]);
        }
        let series = self.read_series(false)?;
        let sources = &series.sources;
        let days = series.days.into_iter();
        days.map(|(_, day)| Ok(LoadedCase { sources: sources.clone(), ..day? })).collect()
    }
}

impl Case {
    /// The delivery day.
    pub fn date(&self) -> Date {
        self.terms.date
    }

    /// The bids that are rejected for their form.
    pub fn malformed(&self) -> impl Iterator<Item = &Rejection> {
        self.book.malformed.iter().map(|rejection| &**rejection)
    }

    /// `bids`, `capacity`, `tariffs` and any `collateral`, in their long form and in MWh, however
    /// they were saved. The [malformed](Self::malformed) bids are not among the rows.
    pub fn tables(&self) -> Vec<Table<'_>> {
        let table = |schema, rows: fn(&Self, Sink)| {
            Table::new(Sheet::new(layout(schema), move |sink| rows(self, sink)), [])
        };
        let mut tables = vec![
            table(&BIDS, Self::bid_rows),
            table(&CAPACITY, Self::capacity_rows),
            table(&TARIFFS, Self::tariff_rows),
        ];
        tables.extend(self.collateral.is_some().then(|| table(&COLLATERAL, Self::collateral_rows)));
        tables
    }

    fn bid_rows(&self, sink: Sink) {
        let Self { terms, topology, book, .. } = self;
        let mwh = |steps| Cell::Number(terms.volume_step.mwh(steps));
        for bid in &book.bids {
            let submitted_at = bid.submitted_at.to_string();
            for quote in book.quotes_of(bid) {
                sink(&[
                    Cell::Text(&bid.id),
                    Cell::Text(&bid.participant),
                    Cell::Text(bid.side.as_str()),
                    Cell::Text(&topology.zone(bid.zone).id),
                    Cell::Text(&submitted_at),
                    terms.hour_number(quote.hour.into()).into(),
                    mwh(quote.volume),
                    mwh(quote.min_volume),
                    Cell::Text(if quote.partial { "yes" } else { "no" }),
                    Cell::Text(&topology.section(quote.section).id),
                    Cell::Number(quote.price.exact()),
                ]);
            }
        }
    }

    pub(super) fn capacity_rows(&self, sink: Sink) {
        let zone = |zone| Cell::Text(&self.topology.zone(zone).id);
        for direction in self.topology.directions() {
            let (from, to) = self.topology.ends(direction);
            for hour in 0..self.terms.hours {
                let capacity = Cell::Number(self.capacities.get(direction, hour).into());
                sink(&[zone(from), zone(to), self.terms.hour_number(hour).into(), capacity]);
            }
        }
    }

    pub(super) fn tariff_rows(&self, sink: Sink) {
        let section = |section: Option<SectionId>| {
            section.map_or(Cell::Empty, |section| Cell::Text(&self.topology.section(section).id))
        };
        for (key, &rate) in &self.tariffs.rates {
            sink(&[
                Cell::Text(&self.topology.states()[key.state.index()]),
                section(key.entry),
                section(key.exit),
                key.hour.map_or(Cell::Empty, |hour| self.terms.hour_number(hour).into()),
                Cell::Number(rate.into()),
            ]);
        }
    }

    pub(super) fn collateral_rows(&self, sink: Sink) {
        let mut funds: Vec<_> = self.collateral.iter().flat_map(|funds| funds.iter()).collect();
        funds.sort_unstable();
        for (participant, &funds) in funds {
            sink(&[Cell::Text(participant), Cell::Number(funds.into())]);
        }
    }
}

/// The columns that the table must have.
fn layout(schema: &Schema) -> Layout {
    let columns = schema.columns.iter().filter(|column| !column.is_optional).map(|column| {
        let kind = match column.kind {
            read::Kind::Hour => INTEGER,
            read::Kind::Number(read::Quantity::Money) => MONEY,
            read::Kind::Number(_) => ENERGY,
            _ => TEXT,
        };
        kind.column(column.name.en, column.name.en, column.name.ru).or_empty()
    });
    let name = schema.name;
    Layout { label: label(name.en, name.en, name.ru), columns: columns.collect() }
}
