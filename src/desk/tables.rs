//! The tables of capacities, tariffs and funds, as each account sends them and as they are joined.

pub mod missing;
mod read;

use std::collections::BTreeMap;

use jiff::civil::Date;
use rusqlite::Connection;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use super::accounts::{Account, Role};
use super::bids::share::Load;
use super::days::Day;
use super::journal::{self, Entry, Event, SentTable, hash};
use super::refusal::{Code, Outcome, Refusal};
use super::request::{Caller, Work, check_unpacked_size};
use super::store::Sql;
use super::{Desk, case, words};
use crate::base::text::text;
use missing::{Missing, missing};

words! {
    /// A table of a day other than its bids.
    Table { Capacity: "capacity", Tariffs: "tariffs", Collateral: "collateral" }
}

#[derive(Serialize, ToSchema)]
pub struct TableReceipt {
    table: Table,
    rows: usize,
    received_at: String,
    entry: Entry,
    warnings: Vec<String>,
    missing: Vec<Missing>,
}

/// What an account last sent, as the desk read it.
#[derive(Serialize, ToSchema)]
pub struct OwnTable {
    table: Table,
    received_at: String,
    columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Capacity => &["from", "to", "hour", "capacity"],
            Self::Tariffs => &["state", "entry", "exit", "hour", "rate"],
            Self::Collateral => &["participant", "free_funds"],
        }
    }

    pub fn sender(self) -> Role {
        if self == Self::Capacity { Role::SystemOperator } else { Role::ClearingHouse }
    }
}

impl Desk {
    pub fn send_table(
        &self,
        caller: &Caller,
        date: Date,
        table: Table,
        file: &[u8],
    ) -> Outcome<Work> {
        let (rules, Caller { account, lang, .. }) = (self.rules(date)?, caller.clone());
        let read = check_unpacked_size(file).and_then(|()| match table {
            Table::Capacity => read::capacities(&rules, &account, file),
            Table::Tariffs => read::tariffs(&rules, file),
            Table::Collateral => read::funds(
                &rules,
                &self.store.read(|db| Account::live(db, Role::Participant))?,
                file,
            ),
        });
        let file = hash(&[file]);
        Ok(Box::new(move |db, at| {
            let mut day = Day::on_arrival(db, date, at)?;
            day.check_clearing_has_not_started()?;
            let (rows, warnings) = read?;
            // The grid alone sets the size of the joined capacities.
            if table != Table::Capacity {
                Load::of_table(rows.len(), case::csv(table, &rows).len()).check_share(db)?;
            }
            let count = rows.len();
            let sent =
                SentTable { table, account: account.name.clone(), role: account.role, rows, file };
            let (entry, record) =
                journal::append(db, &mut day, Some(&account.name), Event::Table(sent))?;
            db.run(
                "REPLACE INTO sent VALUES (?, ?, ?, ?)",
                (&entry.date, table, &account.name, entry.number),
            )?;
            if table == Table::Collateral {
                db.run("DELETE FROM funds WHERE date = ?", [&entry.date])?;
                for (key, amount) in joined(table, &latest(db, date, table)?) {
                    db.run("INSERT INTO funds VALUES (?, ?, ?)", (&entry.date, &key[0], amount))?;
                }
            }
            let warnings = warnings.iter().map(|warning| warning.get(lang).into()).collect();
            let (received_at, missing) = (record.at, missing(db, &rules)?);
            Ok(serde_json::to_string(&TableReceipt {
                table,
                rows: count,
                received_at,
                entry,
                warnings,
                missing,
            })?)
        }))
    }

    pub fn own_table(&self, date: Date, table: Table, account: &str) -> Outcome<OwnTable> {
        let found = self
            .store
            .read(|db| Day::get(db, date).and_then(|_| sent_by(db, date, table, account)))?;
        let (received_at, SentTable { rows, .. }) = found.ok_or_else(|| {
            Code::NotFound.because(text!(
                "the account has not sent this table for the day; send one",
                "учётная запись не отправляла эту таблицу на эти сутки; отправьте её"
            ))
        })?;
        Ok(OwnTable {
            table,
            received_at,
            columns: table.columns().iter().map(|&name| name.into()).collect(),
            rows,
        })
    }
}

pub fn is_sent(db: &Connection, date: Date, table: Table) -> Outcome<bool> {
    let sql = "SELECT 1 FROM sent WHERE date = ? AND name = ?";
    Ok(db.one(sql, (date.to_string(), table), |_| Ok(()))?.is_some())
}

/// With its time of arrival.
fn stored(db: &Connection, date: Date, entry: u32) -> Outcome<(String, SentTable)> {
    let record = Entry::find(db, date, entry)?.record()?;
    match record.event {
        Event::Table(sent) => Ok((record.at, sent)),
        _ => Err(Refusal::failure(format!("entry {entry} of {date} is no table"))),
    }
}

pub fn sent_by(
    db: &Connection,
    date: Date,
    table: Table,
    account: &str,
) -> Outcome<Option<(String, SentTable)>> {
    let sql = "SELECT entry FROM sent WHERE date = ? AND name = ? AND account = ?";
    db.one(sql, (date.to_string(), table, account), |row| stored(db, date, row.get(0)?))
}

/// Each account's latest table, in the order of arrival.
fn latest(db: &Connection, date: Date, table: Table) -> Outcome<Vec<SentTable>> {
    let sql = "SELECT entry FROM sent WHERE date = ? AND name = ? ORDER BY entry";
    db.all(sql, (date.to_string(), table), |row| Ok(stored(db, date, row.get(0)?)?.1))
}

/// The value that counts for each key, given the accounts' latest tables in the order of arrival.
///
/// Of the system operators' capacities that is the smallest, unless the operator has given one.
/// Everywhere else it is the last.
pub fn joined(table: Table, latest: &[SentTable]) -> BTreeMap<&[String], &str> {
    let rows_of = |is_system_operator: bool| {
        let sent = latest.iter().filter(move |sent| {
            sent.table == table && (sent.role == Role::SystemOperator) == is_system_operator
        });
        sent.flat_map(|sent| &sent.rows)
            .filter_map(|row| row.split_last())
            .map(|(value, key)| (key, value.as_str()))
    };
    let mut values = BTreeMap::<&[String], &str>::new();
    for (key, value) in rows_of(true) {
        let least = values.entry(key).or_insert(value);
        if value.parse::<Decimal>().ok() < least.parse().ok() {
            *least = value;
        }
    }
    values.extend(rows_of(false));
    values
}
