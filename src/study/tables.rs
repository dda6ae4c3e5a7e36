//! A study's results as tidy tables.

use super::plan::Plan;
use super::record::{Outcome, Record};
use super::tally::{Fixed, Link, Tally};
use super::totals::Sums;
use crate::base::units::Exact;
use crate::folder::OutputFile;
use crate::tables::write::csv::{CsvWriter, Dialect};
use crate::tables::write::{Cell, Sink};

/// A table that is written in total and by day, with rows from a scenario and the base.
pub struct Table {
    name: &'static str,
    /// Its own columns, joined by commas.
    header: &'static str,
    rows: fn(&Tally, &Tally, Sink),
}

const FEASIBLE: &str = "feasible_hours,base_feasible_hours";

pub const TABLES: [Table; 5] = [
    Table {
        name: "scenarios",
        header: "welfare,volume,welfare_change,volume_change,transit_cost,transit_cost_change,\
            cut_to_zero,rejected_bids,hours,welfare_gap",
        rows: scenario,
    },
    Table { name: "gains", header: "state,part,gain,gain_change", rows: gains },
    Table { name: "transit", header: "state,part,income,income_change", rows: transit },
    Table {
        name: "prices",
        header: "section,from,to,mean_price,mean_price_change,mean_hourly_price,\
            volume,volume_change,turnover,hours_traded",
        rows: prices,
    },
    Table {
        name: "flows",
        header: "section,from,to,flow,net_flow,flow_change,hours_full,hours_closed",
        rows: flows,
    },
];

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

fn scenario(tally: &Tally, base: &Tally, sink: Sink) {
    let (own, base) = (tally.totals, base.totals);
    sink(&[
        own.welfare.into(),
        own.volume.into(),
        (own.welfare - base.welfare).into(),
        (own.volume - base.volume).into(),
        own.transit_cost.into(),
        (own.transit_cost - base.transit_cost).into(),
        count(own.cut_to_zero),
        count(own.rejected_bids),
        count(own.hours),
        own.welfare_gap.into(),
    ]);
}

fn part<const SCALE: u32>(state: Cell, name: &str, [own, base]: [Fixed<SCALE>; 2], sink: Sink) {
    sink(&[state, Cell::Text(name), own.into(), (own - base).into()]);
}

fn gains(tally: &Tally, base: &Tally, sink: Sink) {
    for (state, own) in &tally.states.0 {
        let before = base.states.get(state);
        part(Cell::Text(state), "sellers", [own.sellers, before.sellers], sink);
        part(Cell::Text(state), "buyers", [own.buyers, before.buyers], sink);
    }
    part(Cell::Empty, "rounding", [tally, base].map(Tally::gain_rounding), sink);
}

fn transit(tally: &Tally, base: &Tally, sink: Sink) {
    for (state, own) in &tally.states.0 {
        part(Cell::Text(state), "transit", [own.transit, base.states.get(state).transit], sink);
    }
    part(Cell::Empty, "rounding", [tally, base].map(Tally::transit_rounding), sink);
}

fn prices(tally: &Tally, base: &Tally, sink: Sink) {
    let number = |price: Option<Exact>| price.map_or(Cell::Empty, Cell::Number);
    for (link, own) in tally.links.0.iter().filter(|(link, _)| link.is_market) {
        let ([section, from, to], before) = (link_cells(link), base.links.get(link));
        sink(&[
            section,
            from,
            to,
            number(own.mean_price()),
            number(own.mean_price_change(&before)),
            number(own.mean_hourly_price()),
            own.traded.into(),
            (own.traded - before.traded).into(),
            own.turnover.into(),
            count(own.hours_traded),
        ]);
    }
}

fn flows(tally: &Tally, base: &Tally, sink: Sink) {
    for (link, own) in &tally.links.0 {
        let [section, from, to] = link_cells(link);
        sink(&[
            section,
            from,
            to,
            own.flow.into(),
            own.net_flow.into(),
            (own.flow - base.links.get(link).flow).into(),
            count(own.hours_full),
            count(own.hours_closed),
        ]);
    }
}

impl Table {
    /// The name of its file by day, and a writer that has that file's header.
    pub fn by_day(&self) -> (String, CsvWriter) {
        let header = ["scenario,case,date", self.header, FEASIBLE];
        (format!("{}_by_day.csv", self.name), writer(&header))
    }

    /// Writes each scenario's rows between the same leading and trailing cells.
    pub fn write(&self, plan: &Plan, tallies: &[&Tally], around: [&[Cell]; 2], to: &mut CsvWriter) {
        let base = tallies[0];
        for (scenario, tally) in plan.scenarios.iter().zip(tallies) {
            let name = [Cell::Text(&scenario.name)];
            let feasible = [tally, base].map(|tally| count(tally.totals.feasible_hours));
            (self.rows)(tally, base, &mut |cells| {
                to.row(&[&name, around[0], cells, &feasible, around[1]].concat());
            });
        }
    }
}

fn writer(header: &[&str]) -> CsvWriter {
    CsvWriter::new(Dialect::Plain, &Vec::from_iter(header.iter().flat_map(|part| part.split(','))))
}

fn file(name: &str, writer: CsvWriter) -> OutputFile {
    OutputFile { name: format!("{name}.csv"), bytes: writer.finish() }
}

/// The tables that cover the whole study.
pub fn in_total(plan: &Plan, record: &Record, sums: &Sums) -> Vec<OutputFile> {
    let tallies: Vec<&Tally> = sums.scenarios.iter().collect();
    let left_out = [count(record.left_out().count() as u64)];
    let mut files = vec![cases(record), flow_duration(plan, sums)];
    for table in &TABLES {
        let mut to = writer(&["scenario", table.header, FEASIBLE, "days_left_out"]);
        table.write(plan, &tallies, [&[], &left_out], &mut to);
        files.push(file(table.name, to));
    }
    if !plan.sweeps.is_empty() {
        files.push(sweeps(plan, sums, left_out[0]));
    }
    if let Some(block) = plan.block {
        files.extend([false, true].map(|both| bottlenecks(sums, block.into(), both, left_out[0])));
    }
    files
}

fn cases(record: &Record) -> OutputFile {
    let mut to = writer(&["case,date,status,collateral,fingerprint,problem"]);
    for entry in &record.cases {
        let date = entry.date.map(|date| date.to_string()).unwrap_or_default();
        let [status, collateral, fingerprint, problem] = match &entry.outcome {
            Outcome::Cleared { fingerprint, collateral_checked, .. } => {
                ["cleared", if *collateral_checked { "checked" } else { "off" }, fingerprint, ""]
            }
            Outcome::LeftOut { problem: [english, _] } => ["left_out", "", "", english],
        };
        to.row(&[&entry.case, &date, status, collateral, fingerprint, problem].map(Cell::Text));
    }
    file("cases", to)
}

fn flow_duration(plan: &Plan, sums: &Sums) -> OutputFile {
    let mut to = writer(&["scenario,section,from,to,percent,net_flow,feasible_hours"]);
    for ((scenario, detail), tally) in plan.scenarios.iter().zip(&sums.details).zip(&sums.scenarios)
    {
        for (link, duration) in &detail.durations.0 {
            for (flow, percent) in duration.curve().into_iter().zip(0..) {
                let point = [count(percent), flow.into(), count(tally.totals.feasible_hours)];
                to.row(&[&[Cell::Text(&scenario.name)], &link_cells(link)[..], &point].concat());
            }
        }
    }
    file("flow_duration", to)
}

fn sweeps(plan: &Plan, sums: &Sums, left_out: Cell) -> OutputFile {
    let point = "sweep,scenario,section,change,value,second_section,second_change,second_value";
    let mut to = writer(&[point, "welfare,welfare_change", FEASIBLE, "days_left_out"]);
    let base = sums.base().totals;
    for sweep in &plan.sweeps {
        for (index, values) in sweep.points() {
            let mut row = vec![Cell::Text(&sweep.name), Cell::Text(&plan.scenarios[index].name)];
            for (axis, value) in sweep.axes.iter().zip(values) {
                let change = Cell::Text(axis.operation.as_str());
                row.extend([Cell::Text(&axis.section), change, Cell::Number(value.into())]);
            }
            row.resize(point.split(',').count(), Cell::Empty);
            let own = sums.scenarios[index].totals;
            row.extend([own.welfare, own.welfare - base.welfare].map(Cell::from));
            row.extend([count(own.feasible_hours), count(base.feasible_hours), left_out]);
            to.row(&row);
        }
    }
    file("sweeps", to)
}

fn bottlenecks(sums: &Sums, block: Exact, is_both_ways: bool, left_out: Cell) -> OutputFile {
    let (name, named) = if is_both_ways { ("bottleneck_sections", 1) } else { ("bottlenecks", 3) };
    let link = ["section", "from", "to"][..named].join(",");
    let results = "block,welfare_change,volume_change,hours_full,hours";
    let mut to = writer(&["rank", &link, results, FEASIBLE, "days_left_out"]);
    for (entry, rank) in sums.bottlenecks(is_both_ways).iter().zip(1..) {
        let mut row = vec![count(rank)];
        row.extend(&link_cells(entry.link)[..named]);
        row.extend([Cell::Number(block), entry.welfare_change.into(), entry.volume_change.into()]);
        row.extend([entry.hours_full, entry.hours].map(count));
        row.extend(entry.feasible_hours.map(count));
        row.push(left_out);
        to.row(&row);
    }
    file(name, to)
}
