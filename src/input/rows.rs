//! Each table's rows to its part of a case.

mod bids;
mod book;
mod keys;
#[cfg(feature = "desk")]
mod sent;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::schema::{BIDS, CAPACITY, COLLATERAL, TARIFFS};
use crate::auction::case::{
    Capacities, CapacityDraft, Case, Checked, Collateral, Column, Defect, Flaw, Scope, Side,
    TariffRow, Tariffs, Terms, Topology, add_funds,
};
use crate::base::fault::{Faults, excerpt, skeleton};
use crate::base::text::text;
use crate::tables::read::{Calendar, CellFlaw, Field, Findings, Joined, Row, Schema, Table};
use keys::Keys;

/// A table with the rows of one day.
pub struct Rows<'a> {
    pub joined: &'a Joined<'a>,
    /// One for each of its files.
    pub calendars: &'a [Option<Calendar>],
}

pub fn read(tables: &[Rows], terms: Terms, topology: Topology, findings: &mut Findings) -> Case {
    let scope = Scope { terms: &terms, topology: &topology };
    let table = |schema: &Schema| tables.iter().find(|rows| rows.joined.schema.name == schema.name);
    let book = table(&BIDS).map(|rows| rows.book(scope, findings)).unwrap_or_default();
    let capacities = table(&CAPACITY).map(|rows| rows.capacities(scope, findings));
    let tariffs = table(&TARIFFS).map(|rows| rows.tariffs(scope, findings));
    let before = findings.faults.count();
    let buys = book.bids.iter().filter(|bid| bid.side == Side::Buy);
    let buyers = || buys.map(|bid| &*bid.participant).collect();
    let collateral = table(&COLLATERAL).map(|rows| rows.collateral(scope, &buyers(), findings));
    Case {
        capacities: capacities
            .unwrap_or_else(|| Capacities::zero(topology.sections().len(), terms.hours)),
        tariffs: tariffs.unwrap_or_default(),
        collateral: collateral.filter(|_| findings.faults.count() == before).map(Arc::new),
        book: Arc::new(book),
        topology: Arc::new(topology),
        terms,
    }
}

/// The reader's flaw as the auction's.
#[cold]
#[inline(never)]
#[expect(clippy::boxed_local, reason = "it maps the error of a result")]
fn flaw(found: Box<CellFlaw>) -> Box<Flaw> {
    Box::new(Flaw {
        column: found.column.map(Column::labelled),
        defect: Defect::Cell(found.defect),
    })
}

/// Reads one file of a table within its case.
#[derive(Clone, Copy)]
struct Reader<'a> {
    table: &'a Table<'a>,
    scope: Scope<'a>,
    /// The column of days, where some date in it cannot be read.
    flawed_dates: Option<&'a Field>,
    /// Whose bids they all are, where the table's own participants and times are not read.
    sender: Option<&'a str>,
}

impl Rows<'_> {
    fn readers<'a>(&'a self, scope: Scope<'a>) -> impl Iterator<Item = Reader<'a>> {
        self.joined.parts.iter().zip(self.calendars).map(move |(table, calendar)| {
            let flawed_dates = calendar.as_ref().and_then(|calendar| calendar.flawed.as_ref());
            Reader { table, scope, flawed_dates, sender: None }
        })
    }

    fn capacities(&self, scope: Scope, findings: &mut Findings) -> Capacities {
        let (capacities, missing) = self.capacity_draft(scope, findings).finish();
        // What is missing may well be in a file that was refused.
        for fault in missing.into_iter().filter(|_| self.joined.refused == 0) {
            findings.faults.push(fault.in_file(&self.joined.label));
        }
        capacities
    }

    pub fn capacity_draft<'s>(
        &self,
        scope: Scope<'s>,
        findings: &mut Findings,
    ) -> CapacityDraft<'s> {
        let (mut draft, mut keys) = (CapacityDraft::new(scope), Keys::of(self.joined));
        let is_zone = |label: &str| scope.topology.find_zone(label).is_some();
        for reader in self.readers(scope) {
            let [from, to, hour] = reader.fields([Column::From, Column::To, Column::Hour]);
            reader.table.read_rows(findings, is_zone, |row, faults| {
                reader.check_date(&row)?;
                let direction = scope.direction(row.text(from), row.text(to));
                let Some(direction) = reader.keep(direction, row, None, faults) else {
                    return Ok(());
                };
                let hour = row.hour(hour)?;
                let is_given = |field: &&Field| field.hour.is_none() || !row.is_blank(field);
                for field in reader.table.header.quantities().filter(is_given) {
                    let hour = field.hour.or(hour);
                    if keys.is_new((direction.index(), hour), reader.table, &row, faults) {
                        let added = draft.add(direction, hour, row.number(field).map_err(flaw));
                        reader.keep(added, row, field.hour, faults);
                    }
                }
                Ok(())
            });
        }
        draft
    }

    pub fn tariffs(&self, scope: Scope, findings: &mut Findings) -> Tariffs {
        let (mut tariffs, mut keys) = (Tariffs::default(), Keys::of(self.joined));
        let is_state = |label: &str| scope.topology.find_state(label).is_some();
        for reader in self.readers(scope) {
            let names = reader.fields([Column::State, Column::Entry, Column::Exit]);
            let [hour, rate] = reader.fields([Column::Hour, Column::Rate]);
            reader.table.read_rows(findings, is_state, |row, faults| {
                reader.check_date(&row)?;
                let is_section = |id: &str| scope.topology.find_section(id).is_some();
                let [entry, exit] =
                    [names[1], names[2]].map(|field| row.name_or_empty(field, is_section));
                let state = row.text(names[0]);
                let tariff = TariffRow {
                    state,
                    entry,
                    exit,
                    hour: row.hour(hour)?,
                    rate: row.number(rate)?,
                };
                if keys.is_new((state, entry, exit, tariff.hour), reader.table, &row, faults) {
                    reader.keep(tariffs.add(scope, &tariff), row, None, faults);
                }
                Ok(())
            });
        }
        tariffs
    }

    pub fn collateral(
        &self,
        scope: Scope,
        buyers: &FxHashSet<&str>,
        findings: &mut Findings,
    ) -> Collateral {
        let (mut collateral, mut keys) = (Collateral::default(), Keys::of(self.joined));
        let is_buyer = |label: &str| buyers.contains(label);
        for reader in self.readers(scope) {
            let [participant, funds] = reader.fields([Column::Participant, Column::FreeFunds]);
            reader.table.read_rows(findings, is_buyer, |row, faults| {
                reader.check_date(&row)?;
                let (name, funds) = (row.name(participant)?, row.number(funds)?);
                if keys.is_new(name, reader.table, &row, faults) {
                    reader.keep(add_funds(&mut collateral, name, funds), row, None, faults);
                }
                Ok(())
            });
        }
        self.warn_of_look_alikes(buyers, &collateral, findings);
        collateral
    }

    /// A buyer who is not listed has no funds, which is no fault. A listed name that looks like
    /// its own is probably a typing error.
    fn warn_of_look_alikes(
        &self,
        buyers: &FxHashSet<&str>,
        collateral: &Collateral,
        findings: &mut Findings,
    ) {
        let unlisted = buyers.iter().filter(|buyer| !collateral.contains_key(**buyer));
        let mut unlisted: Vec<(String, &str)> =
            unlisted.map(|&buyer| (skeleton(buyer), buyer)).collect();
        if unlisted.is_empty() {
            return;
        }
        unlisted.sort_unstable();
        let look_alike = |listed: &str| {
            let key = skeleton(listed);
            let at = unlisted.partition_point(|(other, _)| *other < key);
            unlisted
                .get(at)
                .filter(|(other, _)| *other == key)
                .map(|&(_, buyer)| (excerpt(buyer), excerpt(listed)))
        };
        let mut look_alikes: Vec<_> =
            collateral.keys().filter_map(|listed| look_alike(listed)).collect();
        look_alikes.sort_unstable();
        let label = &self.joined.label;
        for (buyer, listed) in look_alikes {
            findings.warn(text!(
                "{label}: the buyer \"{buyer}\" has no funds; \"{listed}\" differs from it only by letter case, or by Cyrillic letters that look like Latin ones",
                "{label}: у покупателя «{buyer}» нет обеспечения; «{listed}» отличается только регистром или похожими буквами кириллицы и латиницы"
            ));
        }
    }
}

impl<'a> Reader<'a> {
    #[inline(always)]
    fn check_date(self, row: &Row) -> Result<(), Box<CellFlaw>> {
        self.flawed_dates.map_or(Ok(()), |field| row.date(field).map(drop))
    }

    fn fields<const N: usize>(self, columns: [Column; N]) -> [&'a Field; N] {
        columns.map(|column| self.table.field(column.label()))
    }

    /// The value, or `None` with its flaw reported. A wide table's column is named by its `hour`.
    fn keep<T>(
        self,
        outcome: Checked<T>,
        row: Row,
        hour: Option<i64>,
        faults: &mut Faults,
    ) -> Option<T> {
        let report = |flaw: Box<Flaw>| {
            faults.push_with(flaw.kind(), || {
                let mut fault = flaw.fault(self.scope, Some(&self.table.label), Some(row.line()));
                fault.place.column =
                    hour.map(|hour| text!("{hour}", "{hour}")).or(fault.place.column);
                fault
            })
        };
        outcome.map_err(report).ok()
    }
}
