//! The public's and the Registrar's tables, which repeat some columns of the result's own.

use std::collections::BTreeMap;

use super::layout::{DEALS, FLOWS, HOURS, Layout, PRICES};
use super::table::Table;
use super::verdict::{Findings, Rule};
use crate::auction::case::Terms;
use crate::base::text::text;

const fn extract(file: &'static str, columns: &'static [&'static str]) -> Layout {
    Layout { file, keys: columns, values: &[], is_required: false, ..FLOWS }
}

const FLOW_COLUMNS: &[&str] = &["section", "from", "to", "flow", "net_flow"];
const PRICE_COLUMNS: &[&str] = &["section", "from", "to", "price", "volume", "rule"];
const DEAL_COLUMNS: &[&str] =
    &["section", "from", "to", "seller", "buyer", "route", "volume", "deal"];

/// Each with the table that it is taken from.
pub const EXTRACTS: &[(Layout, &str)] = &[
    (extract("public/hours.csv", &["status", "volume"]), HOURS.file),
    (extract("public/prices.csv", PRICE_COLUMNS), PRICES.file),
    (extract("public/flows.csv", FLOW_COLUMNS), FLOWS.file),
    (Layout { optional: 1, ..extract("registrar/deals.csv", DEAL_COLUMNS) }, DEALS.file),
    (extract("registrar/flows.csv", FLOW_COLUMNS), FLOWS.file),
];

/// In their common columns, the two must have the same rows, each the same number of times.
pub fn compare(extract: &Table, source: &Table, terms: &Terms, findings: &mut Findings) {
    let in_source = |name| source.layout.columns().position(|column| column == name);
    let columns = extract.layout.columns().enumerate().filter(|&(at, _)| extract.has(at));
    let (ours, theirs): (Vec<_>, Vec<_>) = columns
        .filter_map(|(at, name)| Some((at, in_source(name).filter(|&at| source.has(at))?)))
        .unzip();
    let origin = source.layout.file;
    for hour in (0..terms.hours).map(Some).chain([None]) {
        let mut report = |line, problem| {
            let number = hour.map(|hour| terms.hour_number(hour));
            findings.add(Rule::Tables, number, extract.layout.file, line, problem);
        };
        let mut unmatched: BTreeMap<_, Vec<u32>> = BTreeMap::new();
        for &row in source.rows(hour) {
            unmatched.entry(values(source, row, &theirs)).or_default().push(source.line(row));
        }
        for &row in extract.rows(hour) {
            if unmatched.get_mut(&values(extract, row, &ours)).and_then(Vec::pop).is_none() {
                let problem = text!("{origin} has no such row", "в {origin} нет такой строки");
                report(Some(extract.line(row)), problem);
            }
        }
        for line in unmatched.into_values().flatten() {
            let problem =
                text!("line {line} of {origin} is missing", "нет строки {line} из {origin}");
            report(None, problem);
        }
    }
}

/// Numbers are put in one form, since the two tables may be in different dialects.
fn values(table: &Table, row: usize, columns: &[usize]) -> Vec<String> {
    let value = |&column: &usize| {
        let is_name = |name| !["price", "volume", "flow", "net_flow", "deal"].contains(&name);
        match table.number(row, column) {
            Some(number) if !table.layout.columns().nth(column).is_some_and(is_name) => {
                number.to_string()
            }
            _ => table.text(row, column).to_owned(),
        }
    };
    columns.iter().map(value).collect()
}
