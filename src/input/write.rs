//! A case as the files of a folder, or as one day of a series.

use std::fmt::Write;

use crate::auction::case::{Case, MARKET_FILE, Terms, Topology};
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::text;
use crate::folder::OutputFile;
use crate::tables::formula::needs_guard;
use crate::tables::write::csv::{CsvWriter, Dialect};
use crate::tables::write::{Cell, Sink};

/// Where a day's rows stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Day,
    /// With a column `date`, and no date in `market.toml`.
    FirstOfSeries,
    /// Rows to append to the first day's tables.
    LaterInSeries,
}

/// Refuses an id that a spreadsheet would run as a formula: escaped, it would no longer match.
pub fn check_ids(topology: &Topology) -> Result<(), Error> {
    let zones = topology.zones().iter().flat_map(|zone| [&zone.id, &zone.state]);
    check_each_id(zones.chain(topology.sections().iter().map(|section| &section.id)))
}

pub fn check_each_id<'a>(mut ids: impl Iterator<Item = &'a String>) -> Result<(), Error> {
    let Some(id) = ids.find(|id| needs_guard(id)) else {
        return Ok(());
    };
    let problem = text!(
        "the id {id} would act as a formula in a spreadsheet",
        "идентификатор {id} сработал бы в электронной таблице как формула"
    );
    let remedy = text!("start it with a letter or a digit", "начните его с буквы или цифры");
    Err(Fault::new("formula id", problem, remedy).into())
}

/// `note` becomes the comment at the head of `market.toml`. Malformed bids are not written.
pub fn case_files(case: &Case, note: &str) -> Vec<OutputFile> {
    files_in(Form::Day, case, note)
}

pub fn files_in(form: Form, case: &Case, note: &str) -> Vec<OutputFile> {
    let table = |name, columns: &str, rows: fn(&Case, Sink)| {
        let date = (form != Form::Day).then(|| case.terms.date.to_string());
        let header: Vec<_> = date.iter().map(|_| "date").chain(columns.split(',')).collect();
        let mut writer = match form {
            Form::LaterInSeries => CsvWriter::without_header(Dialect::Plain),
            _ => CsvWriter::new(Dialect::Plain, &header),
        };
        rows(case, &mut |cells| match &date {
            Some(date) => writer.row(&[&[Cell::Text(date)], cells].concat()),
            None => writer.row(cells),
        });
        (name, writer.finish())
    };
    let bid_columns =
        "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price";
    let files = [
        (form != Form::LaterInSeries).then(|| (MARKET_FILE, market(case, form, note).into())),
        Some(table("bids.csv", bid_columns, bid_rows)),
        Some(table("capacity.csv", "from,to,hour,capacity", Case::capacity_rows)),
        Some(table("tariffs.csv", "state,entry,exit,hour,rate", Case::tariff_rows)),
        (case.collateral.is_some())
            .then(|| table("collateral.csv", "participant,free_funds", Case::collateral_rows)),
    ];
    let file = |(name, bytes): (&str, _)| OutputFile { name: name.into(), bytes };
    files.into_iter().flatten().map(file).collect()
}

fn market(case: &Case, form: Form, note: &str) -> String {
    let terms = &case.terms;
    let usual = Terms::new(terms.date, String::new(), terms.counterflow_coefficient);
    let gate = |gate: jiff::Timestamp| match form {
        Form::Day => gate.display_with_offset(terms.utc_offset).to_string(),
        _ => terms.utc_offset.to_datetime(gate).time().to_string(),
    };
    let offset = || {
        let seconds = terms.utc_offset.seconds();
        let (sign, minutes) = (if seconds < 0 { '-' } else { '+' }, seconds.abs() / 60);
        format!("\"{sign}{:02}:{:02}\"", minutes / 60, minutes % 60)
    };
    let keys = [
        ("format", Some("1".into())),
        ("date", (form == Form::Day).then(|| terms.date.to_string())),
        ("currency", Some(quoted(&terms.currency))),
        ("counterflow_coefficient", Some(terms.counterflow_coefficient.to_string())),
        ("hours", Some(terms.hours.to_string())),
        ("volume_step", Some(terms.volume_step.scaled(1).to_string())),
        (
            "first_hour",
            (terms.first_hour != usual.first_hour).then(|| terms.first_hour.to_string()),
        ),
        ("utc_offset", (terms.utc_offset != usual.utc_offset).then(offset)),
        ("gate_opens", terms.gate_opens.map(gate)),
        ("gate_closes", terms.gate_closes.map(gate)),
        ("price_floor", terms.price_floor.map(|price| price.to_string())),
        ("price_cap", terms.price_cap.map(|price| price.to_string())),
    ];
    let mut text: String = note.lines().flat_map(|line| ["# ", line, "\n"]).collect();
    for (key, value) in keys.into_iter().filter_map(|(key, value)| Some((key, value?))) {
        let _ = writeln!(text, "{key} = {value}");
    }
    text + &topology(&case.topology)
}

fn topology(topology: &Topology) -> String {
    let mut lines = Vec::new();
    let name = |name: &Option<String>| name.as_ref().map(|name| format!("name = {}", quoted(name)));
    for zone in topology.zones() {
        lines.push(format!("\n[[zone]]\nid = {}", quoted(&zone.id)));
        lines.push(format!("state = {}", quoted(&zone.state)));
        lines.extend(name(&zone.name));
        lines.extend(zone.position.map(|[east, north]| format!("position = [{east}, {north}]")));
    }
    for section in topology.sections() {
        let [a, b] = section.zones.map(|zone| quoted(&topology.zone(zone).id));
        lines.push(format!("\n[[section]]\nid = {}\nzones = [{a}, {b}]", quoted(&section.id)));
        lines.extend(name(&section.name));
        lines.extend((!section.deviation_contract).then(|| "deviation_contract = false".into()));
        let coefficient = section.counterflow_coefficient;
        lines.extend(coefficient.map(|own| format!("counterflow_coefficient = {own}")));
    }
    lines.join("\n") + "\n"
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// With times in market time, and no minimum where it is 0, as a person would write them.
fn bid_rows(case: &Case, sink: Sink) {
    let Case { terms, topology, book, .. } = case;
    for bid in &book.bids {
        let submitted_at = terms.utc_offset.to_datetime(bid.submitted_at).to_string();
        for quote in book.quotes_of(bid) {
            let mwh = |steps| Cell::Number(terms.volume_step.mwh(steps));
            sink(&[
                Cell::Text(&bid.id),
                Cell::Text(&bid.participant),
                Cell::Text(bid.side.as_str()),
                Cell::Text(&topology.zone(bid.zone).id),
                Cell::Text(&submitted_at),
                terms.hour_number(quote.hour.into()).into(),
                mwh(quote.volume),
                if quote.min_volume.0 == 0 { Cell::Empty } else { mwh(quote.min_volume) },
                Cell::Text(if quote.partial { "yes" } else { "no" }),
                Cell::Text(&topology.section(quote.section).id),
                Cell::Number(quote.price.exact()),
            ]);
        }
    }
}
