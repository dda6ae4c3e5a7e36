//! Each table's rows to its part of a case.

mod bids;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::schema::{BIDS, CAPACITY, COLLATERAL, TARIFFS};
use crate::auction::case::{
    Book, Capacities, CapacityDraft, Case, Checked, Collateral, Column, Defect, Flaw, Scope, Side,
    TariffRow, Tariffs, Terms, Topology, add_funds,
};
use crate::base::fault::{Faults, excerpt, skeleton};
use crate::base::text::text;
use crate::tables::read::{CellFlaw, Field, Findings, Row, Table, Tables};

pub fn read(tables: &Tables, terms: Terms, topology: Topology, findings: &mut Findings) -> Case {
    let scope = Scope { terms: &terms, topology: &topology };
    let reader = |schema| tables.get(schema).map(|table| Reader { table, scope });
    let book = reader(&BIDS).map(|reader| reader.bids(findings)).unwrap_or_default();
    let capacities = reader(&CAPACITY).map(|reader| reader.capacities(findings));
    let tariffs = reader(&TARIFFS).map(|reader| reader.tariffs(findings));
    let before = findings.faults.count();
    let collateral = reader(&COLLATERAL).map(|reader| reader.collateral(&book, findings));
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

/// Reads one table within its case.
#[derive(Clone, Copy)]
struct Reader<'a> {
    table: &'a Table<'a>,
    scope: Scope<'a>,
}

impl<'a> Reader<'a> {
    fn capacities(self, findings: &mut Findings) -> Capacities {
        let Self { table, scope } = self;
        let [from, to, hour] = self.fields([Column::From, Column::To, Column::Hour]);
        let mut draft = CapacityDraft::new(scope);
        let is_zone = |label: &str| scope.topology.find_zone(label).is_some();
        table.read_rows(findings, is_zone, |row, faults| {
            let direction = scope.direction(row.text(from), row.text(to));
            let Some(direction) = self.keep(direction, row, None, faults) else { return Ok(()) };
            let hour = row.hour(hour)?;
            let is_given = |field: &&Field| field.hour.is_none() || !row.is_blank(field);
            for field in table.header.quantities().filter(is_given) {
                let added =
                    draft.add(direction, field.hour.or(hour), row.number(field).map_err(flaw));
                self.keep(added, row, field.hour, faults);
            }
            Ok(())
        });
        let (capacities, missing) = draft.finish();
        missing.into_iter().for_each(|fault| findings.faults.push(fault.in_file(&table.label)));
        capacities
    }

    fn tariffs(self, findings: &mut Findings) -> Tariffs {
        let names = self.fields([Column::State, Column::Entry, Column::Exit]);
        let [hour, rate] = self.fields([Column::Hour, Column::Rate]);
        let mut tariffs = Tariffs::default();
        let is_state = |label: &str| self.scope.topology.find_state(label).is_some();
        self.table.read_rows(findings, is_state, |row, faults| {
            let is_section = |id: &str| self.scope.topology.find_section(id).is_some();
            let [entry, exit] =
                [names[1], names[2]].map(|field| row.name_or_empty(field, is_section));
            let state = row.text(names[0]);
            let tariff =
                TariffRow { state, entry, exit, hour: row.hour(hour)?, rate: row.number(rate)? };
            self.keep(tariffs.add(self.scope, &tariff), row, None, faults);
            Ok(())
        });
        tariffs
    }

    fn collateral(self, book: &Book, findings: &mut Findings) -> Collateral {
        let [participant, funds] = self.fields([Column::Participant, Column::FreeFunds]);
        let buys = book.bids.iter().filter(|bid| bid.side == Side::Buy);
        let buyers: FxHashSet<&str> = buys.map(|bid| &*bid.participant).collect();
        let mut collateral = Collateral::default();
        let is_buyer = |label: &str| buyers.contains(label);
        self.table.read_rows(findings, is_buyer, |row, faults| {
            let added = add_funds(&mut collateral, row.name(participant)?, row.number(funds)?);
            self.keep(added, row, None, faults);
            Ok(())
        });
        self.warn_of_look_alikes(&buyers, &collateral, findings);
        collateral
    }

    /// A buyer who is not listed has no funds, which is no fault. A listed name that looks like
    /// its own is probably a typing error.
    fn warn_of_look_alikes(
        self,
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
        let label = &self.table.label;
        for (buyer, listed) in look_alikes {
            findings.warn(text!(
                "{label}: the buyer \"{buyer}\" has no funds; \"{listed}\" differs from it only by letter case, or by Cyrillic letters that look like Latin ones",
                "{label}: у покупателя «{buyer}» нет обеспечения; «{listed}» отличается только регистром или похожими буквами кириллицы и латиницы"
            ));
        }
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
