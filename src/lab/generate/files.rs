//! A generated case as the files of a folder.

use std::fmt::Write;

use crate::auction::case::{Case, SectionId, Topology};
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::text;
use crate::base::units::Exact;
use crate::folder::OutputFile;
use crate::tables::formula::needs_guard;
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};

/// Refuses an id that a spreadsheet would run as a formula: escaped, it would no longer match.
pub fn check_ids(topology: &Topology) -> Result<(), Error> {
    let zones = topology.zones().iter().flat_map(|zone| [&zone.id, &zone.state]);
    let mut ids = zones.chain(topology.sections().iter().map(|section| &section.id));
    let Some(id) = ids.find(|id| needs_guard(id)) else {
        return Ok(());
    };
    let problem = text!(
        "the topology's id {id} would act as a formula in a spreadsheet",
        "идентификатор {id} из топологии сработал бы в электронной таблице как формула"
    );
    let remedy = text!("start it with a letter or a digit", "начните его с буквы или цифры");
    Err(Fault::new("formula id", problem, remedy).into())
}

/// `note` becomes the comment at the head of `market.toml`.
pub fn case_files(case: &Case, note: &str) -> Vec<OutputFile> {
    let files = [
        ("market.toml", market(case, note).into_bytes()),
        ("bids.csv", bids(case)),
        ("capacity.csv", capacity(case)),
        ("tariffs.csv", tariffs(case)),
    ];
    files.map(|(name, bytes)| OutputFile { name: name.into(), bytes }).into()
}

fn market(case: &Case, note: &str) -> String {
    let terms = &case.terms;
    let mut text: String = note.lines().flat_map(|line| ["# ", line, "\n"]).collect();
    let _ = write!(
        text,
        "format = 1\ndate = {}\ncurrency = {}\ncounterflow_coefficient = {}\nhours = {}\n\
         volume_step = {}\n",
        terms.date,
        quoted(&terms.currency),
        terms.counterflow_coefficient,
        terms.hours,
        terms.volume_step.scaled(1),
    );
    for (key, price) in [("price_floor", terms.price_floor), ("price_cap", terms.price_cap)] {
        text.extend(price.map(|price| format!("{key} = {price}\n")));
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

fn bids(case: &Case) -> Vec<u8> {
    let Case { terms, topology, book, .. } = case;
    let columns =
        "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price";
    let mut table = CsvWriter::new(Dialect::Plain, &columns.split(',').collect::<Vec<_>>());
    for bid in &book.bids {
        let submitted_at = terms.utc_offset.to_datetime(bid.submitted_at).to_string();
        for quote in book.quotes_of(bid) {
            let mwh = |steps| Cell::Number(terms.volume_step.mwh(steps));
            table.row(&[
                Cell::Text(&bid.id),
                Cell::Text(&bid.participant),
                Cell::Text(bid.side.as_str()),
                Cell::Text(&topology.zone(bid.zone).id),
                Cell::Text(&submitted_at),
                hour(case, quote.hour.into()),
                mwh(quote.volume),
                if quote.min_volume.0 == 0 { Cell::Empty } else { mwh(quote.min_volume) },
                Cell::Text(if quote.partial { "yes" } else { "no" }),
                Cell::Text(&topology.section(quote.section).id),
                Cell::Number(quote.price.exact()),
            ]);
        }
    }
    table.finish()
}

fn capacity(case: &Case) -> Vec<u8> {
    let mut table = CsvWriter::new(Dialect::Plain, &["from", "to", "hour", "capacity"]);
    for direction in case.topology.directions() {
        let (from, to) = case.topology.ends(direction);
        for index in 0..case.terms.hours {
            table.row(&[
                Cell::Text(&case.topology.zone(from).id),
                Cell::Text(&case.topology.zone(to).id),
                hour(case, index),
                Cell::Number(case.capacities.get(direction, index).into()),
            ]);
        }
    }
    table.finish()
}

fn tariffs(case: &Case) -> Vec<u8> {
    let mut table = CsvWriter::new(Dialect::Plain, &["state", "entry", "exit", "hour", "rate"]);
    let section = |section: Option<SectionId>| {
        section.map_or(Cell::Empty, |section| Cell::Text(&case.topology.section(section).id))
    };
    for (key, &rate) in &case.tariffs.rates {
        table.row(&[
            Cell::Text(&case.topology.states()[key.state.index()]),
            section(key.entry),
            section(key.exit),
            key.hour.map_or(Cell::Empty, |index| hour(case, index)),
            Cell::Number(rate.into()),
        ]);
    }
    table.finish()
}

fn hour(case: &Case, index: usize) -> Cell<'static> {
    Cell::Number(Exact::new(case.terms.hour_number(index).into(), 0))
}
