//! Each table's rows to its part of a case.

mod bids;

use rustc_hash::FxHashSet;

use super::Findings;
use super::header::Field;
use super::table::{Row, Table};
use crate::auction::case::{
    Book, Capacities, CapacityDraft, Checked, Collateral, Flaw, Scope, Side, TariffRow, Tariffs,
    add_funds,
};
use crate::base::fault::{Column, excerpt, skeleton};
use crate::base::text::text;

/// Reads one table within its case.
pub struct Reader<'a> {
    pub table: &'a Table<'a>,
    pub scope: Scope<'a>,
    pub findings: &'a mut Findings,
}

impl<'a> Reader<'a> {
    pub fn capacities(mut self) -> Capacities {
        let (table, scope) = (self.table, self.scope);
        let mut draft = CapacityDraft::new(scope);
        for row in table.rows() {
            if self.passes_over_totals(row, |label| scope.topology.find_zone(label).is_some()) {
                continue;
            }
            let key = row.check_shape().and_then(|()| {
                Ok((scope.direction(row.text(Column::From), row.text(Column::To))?, row.hour()?))
            });
            let Ok((direction, hour)) = key else {
                self.report(row, key.map(drop));
                continue;
            };
            for field in table
                .header
                .quantities()
                .filter(|field| field.hour.is_none() || !row.is_empty(field))
            {
                if let Err(flaw) = draft.add(direction, field.hour.or(hour), row.number(field)) {
                    self.report_in(row, &flaw, field.hour);
                }
            }
        }
        let (capacities, missing) = draft.finish();
        missing
            .into_iter()
            .for_each(|fault| self.findings.faults.push(fault.in_file(&table.label)));
        capacities
    }

    pub fn tariffs(mut self) -> Tariffs {
        let (scope, rate) = (self.scope, self.field(Column::Rate));
        let mut tariffs = Tariffs::default();
        for row in self.table.rows() {
            if self.passes_over_totals(row, |label| scope.topology.find_state(label).is_some()) {
                continue;
            }
            let [state, entry, exit] =
                [Column::State, Column::Entry, Column::Exit].map(|column| row.text(column));
            let outcome = row.check_shape().and_then(|()| {
                tariffs.add(
                    scope,
                    &TariffRow { state, entry, exit, hour: row.hour()?, rate: row.number(rate)? },
                )
            });
            self.report(row, outcome);
        }
        tariffs
    }

    pub fn collateral(mut self, book: &Book) -> Collateral {
        let funds = self.field(Column::FreeFunds);
        let buys = book.bids.iter().filter(|bid| bid.side == Side::Buy);
        let buyers: FxHashSet<&str> = buys.map(|bid| &*bid.participant).collect();
        let mut collateral = Collateral::default();
        for row in self.table.rows() {
            if self.passes_over_totals(row, |label| buyers.contains(label)) {
                continue;
            }
            let outcome = row.check_shape().and_then(|()| {
                add_funds(&mut collateral, row.name(Column::Participant)?, row.number(funds)?)
            });
            self.report(row, outcome);
        }
        self.warn_of_twins(&buyers, &collateral);
        collateral
    }

    /// A buyer who is not listed has no funds, which is no fault; but a twin of its name is a sign.
    fn warn_of_twins(&mut self, buyers: &FxHashSet<&str>, collateral: &Collateral) {
        let unlisted = buyers.iter().filter(|buyer| !collateral.contains_key(**buyer));
        let mut unlisted: Vec<(String, &str)> =
            unlisted.map(|&buyer| (skeleton(buyer), buyer)).collect();
        if unlisted.is_empty() {
            return;
        }
        unlisted.sort_unstable();
        let twin = |listed: &str| {
            let key = skeleton(listed);
            let at = unlisted.partition_point(|(other, _)| *other < key);
            unlisted
                .get(at)
                .filter(|(other, _)| *other == key)
                .map(|&(_, buyer)| (excerpt(buyer), excerpt(listed)))
        };
        let mut twins: Vec<_> = collateral.keys().filter_map(|listed| twin(listed)).collect();
        twins.sort_unstable();
        let label = &self.table.label;
        for (buyer, listed) in twins {
            self.findings.warn(text!(
                "{label}: the buyer \"{buyer}\" has no funds; \"{listed}\" differs from it only by letter case, or by Cyrillic letters that look like Latin ones",
                "{label}: у покупателя «{buyer}» нет обеспечения; «{listed}» отличается только регистром или похожими буквами кириллицы и латиницы"
            ));
        }
    }

    fn field(&self, column: Column) -> &'a Field {
        let mut fields = self.table.header.fields.iter();
        fields.find(|field| field.column == column).expect("a header has all its table's columns")
    }

    /// Whether the row is a totals row, whose label is not a name that the case knows.
    fn passes_over_totals(&mut self, row: Row, is_name: impl Fn(&str) -> bool) -> bool {
        let Some(word) = row.totals_label().filter(|label| !is_name(label)) else { return false };
        let (label, line, word) = (&self.table.label, row.line(), excerpt(word));
        self.findings.warn(text!(
            "{label}, line {line}: \"{word}\" is a totals row, and is not read",
            "{label}, строка {line}: «{word}» — строка итогов, она не читается"
        ));
        true
    }

    fn report(&mut self, row: Row, outcome: Checked<()>) {
        if let Err(flaw) = outcome {
            self.report_in(row, &flaw, None);
        }
    }

    /// A wide table's columns go by their hours.
    fn report_in(&mut self, row: Row, flaw: &Flaw, hour: Option<i64>) {
        self.findings.faults.push_with(flaw.kind(), || {
            let mut fault = flaw.fault(self.scope, Some(&self.table.label), Some(row.line()));
            fault.place.column = hour.map(|hour| hour.to_string()).or(fault.place.column);
            fault
        });
    }
}
