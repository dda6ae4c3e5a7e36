//! A study's results as tidy tables.

mod columns;
mod hours;
mod sums;
mod whole;

use std::sync::Arc;

use super::plan::Plan;
use super::record::Record;
use super::tally::{Details, Fixed, Link, Tally};
use super::totals::Sums;
use crate::base::units::Exact;
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::{Column, Label, Layout};
use crate::tables::write::{Cell, Sink};
use columns::{CASE, DATE, DAYS_LEFT_OUT, FEASIBLE, SCENARIO};

/// One day's results, in the order of [`Variant::all`](super::variant::Variant::all).
pub struct DayTallies {
    pub case: String,
    pub date: jiff::civil::Date,
    pub tallies: Vec<Tally>,
}

/// A table with rows from each scenario and the base.
pub struct Table {
    /// `None` for a table by hour.
    in_total: Option<Label>,
    by_day: Label,
    columns: &'static [Column],
    rows: fn(&Tally, &Tally, Sink),
}

impl<const SCALE: u32> From<Fixed<SCALE>> for Cell<'_> {
    fn from(number: Fixed<SCALE>) -> Self {
        Self::Number(number.exact())
    }
}

fn count(count: u64) -> Cell<'static> {
    Cell::Number(Exact::new(count.into(), 0))
}

fn link_cells(link: &Link) -> [Cell<'_>; 3] {
    [&link.section, &link.from, &link.to].map(|id| Cell::Text(id))
}

impl Table {
    pub fn all(details: Details) -> impl Iterator<Item = &'static Self> {
        let participants = details.by_participant.then_some(&sums::PARTICIPANTS);
        let hours = hours::TABLES.iter().filter(move |_| details.by_hour);
        sums::TABLES.iter().chain(participants).chain(hours)
    }

    pub fn is_by_hour(&self) -> bool {
        self.in_total.is_none()
    }

    pub fn layout_by_day(&self) -> Layout {
        let feasible = if self.is_by_hour() { &[] } else { FEASIBLE };
        Layout::new(self.by_day, &[&[SCENARIO, CASE, DATE], self.columns, feasible])
    }

    pub fn write_day(&self, plan: &Plan, day: &DayTallies, sink: Sink) {
        let date = day.date.to_string();
        self.write(plan, &day.tallies, [&[Cell::Text(&day.case), Cell::Text(&date)], &[]], sink);
    }

    pub fn sheet_by_day<'a>(&'a self, plan: &'a Plan, days: Arc<[DayTallies]>) -> Sheet<'a> {
        Sheet::new(self.layout_by_day(), move |sink| {
            days.iter().for_each(|day| self.write_day(plan, day, sink));
        })
    }

    /// Writes each scenario's rows between the same leading and trailing cells.
    fn write(&self, plan: &Plan, tallies: &[Tally], around: [&[Cell]; 2], sink: Sink) {
        let base = &tallies[0];
        for (scenario, tally) in plan.scenarios.iter().zip(tallies) {
            let name = [Cell::Text(&scenario.name)];
            let feasible = [tally, base].map(|tally| count(tally.totals.feasible_hours));
            let feasible = if self.is_by_hour() { &[] } else { &feasible[..] };
            (self.rows)(tally, base, &mut |cells| {
                sink(&[&name, around[0], cells, feasible, around[1]].concat());
            });
        }
    }
}

/// The tables that cover the whole study.
pub fn in_total<'a>(plan: &'a Plan, record: &'a Record, sums: &'a Sums) -> Vec<Sheet<'a>> {
    let left_out = count(record.left_out().count() as u64);
    let summed = Table::all(record.details).filter_map(|table| {
        let columns = [&[SCENARIO], table.columns, FEASIBLE, &[DAYS_LEFT_OUT]];
        Some(Sheet::new(Layout::new(table.in_total?, &columns), move |sink| {
            table.write(plan, &sums.scenarios, [&[], &[left_out]], sink);
        }))
    });
    let mut sheets: Vec<Sheet> = summed.collect();
    sheets.extend((!plan.sweeps.is_empty()).then(|| whole::sweeps(plan, sums, left_out)));
    if let Some(block) = plan.block {
        sheets.extend([false, true].map(|both| whole::bottlenecks(sums, block, both, left_out)));
    }
    sheets.extend([whole::flow_duration(plan, sums), whole::cases(record)]);
    sheets
}
