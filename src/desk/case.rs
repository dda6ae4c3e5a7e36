//! A day's case, written from its journal alone.
//!
//! An audit writes it again and compares the bytes, so the way that it is written is a stored format.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Write;

use jiff::civil::Date;
use rusqlite::Connection;

use super::journal::{self, Bid, Event, Gate, Record, SentTable};
use super::refusal::Outcome;
use super::settings::WrittenTerms;
use super::tables::{Table, joined};
use crate::auction::case::MARKET_FILE;
use crate::input::CaseFiles;
use crate::tables::formula::needs_guard;

const BIDS_HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\n";

/// What a day's entries come to.
#[derive(Default)]
pub struct Replay {
    terms: WrittenTerms,
    pub gate: Option<Gate>,
    /// Each standing bid's lines, by its number.
    pub standing: BTreeMap<String, String>,
    /// Each account's latest, in the order of arrival.
    tables: Vec<SentTable>,
}

impl Replay {
    pub fn of(db: &Connection, date: Date) -> Outcome<Self> {
        let mut replay = Self::default();
        journal::walk(db, date, 0, |entry| {
            replay.add(entry.record()?);
            Ok(true)
        })?;
        Ok(replay)
    }

    pub fn add(&mut self, record: Record) {
        match record.event {
            Event::Opened { gate, terms } => (self.gate, self.terms) = (Some(gate), terms),
            Event::Moved { gate } => self.gate = Some(gate),
            Event::Bid(bid) => {
                bid.replaces.iter().for_each(|replaced| _ = self.standing.remove(replaced));
                let lines = lines_of(&bid, &record.at);
                self.standing.insert(bid.bid, lines);
            }
            Event::Withdrawn { bid, .. } => _ = self.standing.remove(&bid),
            Event::Table(sent) => {
                self.tables.retain(|earlier| {
                    (earlier.table, &earlier.account) != (sent.table, &sent.account)
                });
                self.tables.push(sent);
            }
            _ => {}
        }
    }

    /// Each file's name and text.
    pub fn files(self, date: Date) -> Vec<(String, String)> {
        let mut market = format!("{}date = {date}\n", self.terms.market);
        if let Some(Gate { gate_opens, gate_closes, .. }) = &self.gate {
            let _ = write!(market, "gate_opens = {gate_opens}\ngate_closes = {gate_closes}\n");
        }
        market.extend([NOTATION, &self.terms.grid]);
        let mut bids = BIDS_HEADER.to_owned();
        bids.extend(self.standing.into_values());
        let tables = Table::ALL.iter().map(|&table| {
            let rows = joined(table, &self.tables).into_iter();
            let rows: Vec<Vec<String>> =
                rows.map(|(key, value)| [key, &[value.into()]].concat()).collect();
            (format!("{}.csv", table.as_str()), csv(table, &rows))
        });
        [(MARKET_FILE.into(), market), ("bids.csv".into(), bids)]
            .into_iter()
            .chain(tables)
            .collect()
    }
}

/// Leaves the reader nothing to decide about a number such as `1.234`.
const NOTATION: &str = "decimal_mark = \".\"\n";

fn lines_of(bid: &Bid, at: &str) -> String {
    let head =
        format!("{},{},{},{},{at}", bid.bid, cell(&bid.participant), bid.side, cell(&bid.zone));
    let mut lines = String::new();
    for (hour, volume, min_volume, partial, section, price) in &bid.rows {
        let (partial, section) = (if *partial { "yes" } else { "no" }, cell(section));
        let _ = writeln!(lines, "{head},{hour},{volume},{min_volume},{partial},{section},{price}");
    }
    lines
}

/// What a bid adds to `bids.csv`, whatever number and time it is given.
pub fn most_bytes_of(bid: &Bid) -> usize {
    const REST: usize = "1000000001,,sell,,2027-01-14T08:00:00.000001+03:00,24,,,yes,,\n".len();
    let head = REST + cell(&bid.participant).len() + cell(&bid.zone).len();
    bid.rows
        .iter()
        .map(|row| head + row.1.len() + row.2.len() + cell(&row.4).len() + row.5.len())
        .sum()
}

/// The last column holds numbers that are not negative, and so needs no care of its own.
pub fn csv(table: Table, rows: &[Vec<String>]) -> String {
    let lines = rows
        .iter()
        .map(|row| row.iter().map(|text| cell(text)).collect::<Vec<_>>().join(",") + "\n");
    [table.columns().join(",") + "\n"].into_iter().chain(lines).collect()
}

/// A space keeps text from acting as a formula in a spreadsheet. Unlike the apostrophe of a
/// result's tables, it is no part of the name when the case is read.
fn cell(text: &str) -> Cow<'_, str> {
    let space = if needs_guard(text) { " " } else { "" };
    if space.is_empty() && !text.contains([',', ';', '"', '\t', '\r', '\n']) {
        return text.into();
    }
    format!("\"{space}{}\"", text.replace('"', "\"\"")).into()
}

/// Whether a case with funds for these names, and with `as_bidders` a bid of each, gives the same
/// names back. One that it does not could stop a day from clearing.
pub fn keeps_names(names: &[&str], as_bidders: bool) -> bool {
    let market = format!(
        "format = 1\ndate = 2027-01-15\ncurrency = \"RUB\"\ncounterflow_coefficient = 1\n{NOTATION}\
         zone = [{{ id = \"A\", state = \"A\" }}, {{ id = \"B\", state = \"B\" }}]\n\
         section = [{{ id = \"AB\", zones = [\"A\", \"B\"] }}]"
    );
    let bidders = if as_bidders { names } else { &[] };
    let bid = |(index, name)| {
        format!("{index},{},sell,A,2027-01-14T08:00:00,1,1,0,yes,AB,1\n", cell(name))
    };
    let bids: String = bidders.iter().copied().enumerate().map(bid).collect();
    let funds: Vec<Vec<String>> = names.iter().map(|&name| vec![name.into(), "1".into()]).collect();
    let files = CaseFiles::from_bytes([
        (MARKET_FILE, market),
        ("bids.csv", [BIDS_HEADER, &bids].concat()),
        ("capacity.csv", "from,to,hour,capacity\nA,B,,1\nB,A,,1\n".into()),
        ("collateral.csv", csv(Table::Collateral, &funds)),
    ]);
    files.read().is_ok_and(|loaded| {
        let has_funds = |name: &&str| {
            loaded.case.collateral.as_ref().is_some_and(|all| all.contains_key(*name))
        };
        let read_bidders = loaded.case.book.bids.iter().map(|bid| &*bid.participant);
        names.iter().all(has_funds) && read_bidders.eq(bidders.iter().copied())
    })
}
