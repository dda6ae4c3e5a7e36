//! Takes a market's keys and rows from the table reader, and remembers where each value stood.

mod entry;
mod given;
mod roster;

use std::collections::BTreeMap;

use jiff::tz::Offset;
use rustc_hash::FxHashSet;

pub use entry::Entry;
pub use given::{Given, Spot, in_russian};
pub use roster::Roster;

use super::description::{Description, Rules};
use super::month::Month;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Text, text};
use crate::tables::read::document::{self, Document, Keys, NUMBER, OFFSET, WHOLE};
use crate::tables::read::{
    Conventions, Findings, Folder, Joined, Kind, Row, Schema, Stated, Table, Tables,
};

pub type Checked<T> = Result<T, Box<Fault>>;

const SHARED_KEYS: [&str; 5] = ["format", "decimal_mark", "date_order", "encoding", "ignore"];

const FORMAT: document::Kind<()> = document::Kind {
    read: |value| ((WHOLE.read)(value)? == 1).then_some(()),
    remedy: || text!("this release reads format = 1", "эта версия читает только format = 1"),
};

const MONTH: document::Kind<Month> = document::Kind {
    read: |value| Month::parse(value.as_str()?),
    remedy: || {
        text!(
            "give a month in quotes, such as \"2026-11\"",
            "укажите месяц в кавычках, например \"2026-11\""
        )
    },
};

const FIRST_HOUR: document::Kind<u32> = document::Kind {
    read: |value| (WHOLE.read)(value).filter(|&hour| hour <= 1),
    remedy: || text!("give 0 or 1", "укажите 0 или 1"),
};

pub struct Reader<'a> {
    pub keys: Keys<'a>,
    pub conventions: &'a Conventions,
    pub findings: &'a mut Findings,
    tables: &'a [Joined<'a>],
    /// The ids that are declared so far. A row that starts with one is no totals row.
    names: FxHashSet<String>,
}

pub fn read(
    market: &'static Description,
    folder: &Folder,
    findings: &mut Findings,
) -> Option<Box<dyn Rules>> {
    let (layout, faults) = (&market.layout, &mut findings.faults);
    let source = faults.keep(folder.settings(layout))?;
    let document = faults.keep(Document::new(&source.name, &source.bytes, layout.settings_file))?;
    let root = faults.keep(document.parse())?;
    let keys = document.keys(&root);
    keys.refuse_unknown(&[market.keys, &SHARED_KEYS].concat(), &[], faults);
    keys.required("format", &FORMAT, faults);
    let first_hour = keys.optional("first_hour", &FIRST_HOUR, faults).unwrap_or(1);
    let conventions = Conventions {
        layout,
        currency: market.currency.en.into(),
        is_currency_fixed: true,
        is_sent: false,
        utc_offset: keys.optional("utc_offset", &OFFSET, faults).unwrap_or(Offset::constant(5)),
        first_hour,
        last_hour: first_hour + 23,
        day: None,
        stated: Stated::read(keys, faults),
        room: Default::default(),
    };
    findings.sources.push(source);
    let mut tables = Tables::open(folder, &conventions, findings).into_joined();
    for table in tables.iter_mut().flat_map(|joined| &mut joined.parts) {
        let dates =
            table.header.fields.iter().find(|field| matches!(field.column.kind, Kind::Date));
        dates.cloned().inspect(|field| table.settle_date_order(field));
    }
    let names = FxHashSet::default();
    (market.read)(&mut Reader { keys, conventions: &conventions, findings, tables: &tables, names })
}

impl<'a> Reader<'a> {
    /// `None` once there is a fault, so that later tables are not blamed for it.
    pub fn sound(&self) -> Option<()> {
        (self.findings.faults.count() == 0).then_some(())
    }

    pub fn keep<T>(&mut self, outcome: Checked<T>) -> Option<T> {
        self.findings.faults.keep(outcome)
    }

    pub fn refuse(&mut self, spot: &Spot, problem: Text, remedy: Text) {
        self.faults().push(*spot.fault(problem, remedy));
    }

    pub fn faults(&mut self) -> &mut Faults {
        &mut self.findings.faults
    }

    pub fn warn(&mut self, warning: Text) {
        self.findings.warn(warning);
    }

    /// Tells that the period lies outside the edition. No other warnings crowd this one out.
    pub fn warn_of_edition(&mut self, warning: Text) {
        self.findings.warnings.insert(0, warning);
    }

    pub fn month(&mut self) -> Option<Month> {
        self.required("month", &MONTH)
    }

    pub fn required<T>(&mut self, key: &str, kind: &document::Kind<T>) -> Option<T> {
        self.keys.required(key, kind, self.faults())
    }

    pub fn optional<T>(&mut self, key: &str, kind: &document::Kind<T>) -> Option<T> {
        self.keys.optional(key, kind, self.faults())
    }

    pub fn key(&self, key: &'static str) -> Spot {
        Spot::of_key(self.keys, key)
    }

    /// A key's number, which may be absent or negative.
    pub fn signed(&mut self, key: &'static str) -> Given {
        self.number_in(self.keys, key, Ok)
    }

    pub fn unsigned(&mut self, key: &'static str) -> Given {
        self.number_in(self.keys, key, Given::unsigned)
    }

    /// A number in any table of the TOML file. One that fails `check` is reported, and left empty.
    pub fn number_in(
        &mut self,
        keys: Keys,
        key: &'static str,
        check: impl FnOnce(Given) -> Checked<Given>,
    ) -> Given {
        let (value, spot) = (keys.optional(key, &NUMBER, self.faults()), Spot::of_key(keys, key));
        self.keep(Given::new(value, spot.clone()).and_then(check)).unwrap_or_else(|| spot.empty())
    }

    /// Reports each of these keys that the file lacks.
    pub fn require_numbers(&mut self, keys: &[&str]) {
        for key in keys {
            if !self.keys.has(key) {
                self.required(key, &NUMBER);
            }
        }
    }

    pub fn has(&self, schema: &Schema) -> bool {
        self.joined(schema).is_some()
    }

    /// A table as a whole, to tell of a row that it lacks.
    pub fn file(&self, schema: &Schema) -> Spot {
        let label = self.joined(schema).map(|table| table.label.clone());
        Spot::of_file(label.unwrap_or_else(|| format!("{}.csv", schema.name.en).into()))
    }

    /// Hands `read` each row's cells, in the order of the table's columns.
    pub fn rows<const N: usize>(
        &mut self,
        schema: &Schema,
        mut read: impl FnMut([Entry; N]) -> Checked<()>,
    ) {
        let has_numbers = schema.columns.iter().any(|column| column.quantity().is_some());
        let is_name = |label: &str| !has_numbers || self.names.contains(label);
        for table in self.parts(schema) {
            let columns = entry::columns(table);
            table.read_rows(self.findings, is_name, |row, faults| {
                faults.keep(read(Entry::all(&row, &columns)));
                Ok(())
            });
        }
    }

    /// The same for a table whose rows stand or fall alone: `read` is also told of a broken row.
    pub fn rows_of_any_shape<const N: usize>(
        &mut self,
        schema: &Schema,
        mut read: impl FnMut([Entry; N], Checked<()>) -> Checked<()>,
    ) {
        for table in self.parts(schema) {
            let columns = entry::columns(table);
            for row in table.rows_in(0..table.len()).filter(|row| !Row::repeats_header(row)) {
                if let Some(label) = row.totals_label() {
                    self.warn(row.totals_warning(label));
                    continue;
                }
                let shape = row.check_shape().map_err(|flaw| entry::worded(&row, &flaw));
                self.keep(read(Entry::all(&row, &columns), shape));
            }
        }
    }

    /// Reads a table that declares ids in its first column.
    pub fn roster<T, const N: usize>(
        &mut self,
        schema: &Schema,
        mut read: impl FnMut([Entry; N]) -> Checked<T>,
    ) -> Roster<T> {
        let mut members = BTreeMap::new();
        self.rows(schema, |entries: [Entry; N]| {
            let id = entries[0];
            let earlier = members.insert(id.name()?.to_owned(), read(entries)?);
            id.once(earlier.is_none())
        });
        self.declare(schema.name.en, members)
    }

    pub fn declare<T>(&mut self, table: &'static str, members: BTreeMap<String, T>) -> Roster<T> {
        self.names.extend(members.keys().cloned());
        Roster::new(table, members)
    }

    fn joined(&self, schema: &Schema) -> Option<&'a Joined<'a>> {
        self.tables.iter().find(|joined| joined.schema.name == schema.name)
    }

    /// The table's file, or the files of its folder.
    fn parts(&self, schema: &Schema) -> &'a [Table<'a>] {
        self.joined(schema).map_or(&[], |joined| &joined.parts)
    }
}

pub fn partial_month_warning(count: usize, month: Month, whose: &Text) -> Option<Text> {
    let (all, Text { en, ru }) = (month.hours(), whose);
    (count < all).then(|| {
        text!(
            "{en} has {count} of the {all} hours of {month}, so the sums are not those of the whole month",
            "{ru}: задано часов — {count} из {all} за {month}, поэтому суммы не за весь месяц"
        )
    })
}
