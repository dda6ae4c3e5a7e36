//! A day's journal: what happened, in order, as a chain of hashes.

use jiff::civil::Date;
use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use super::accounts::Role;
use super::days::Day;
use super::refusal::{Outcome, Refusal};
use super::settings::WrittenTerms;
use super::store::Sql;
use super::tables::Table;

/// The journal's text in one answer, past which the rest must be asked for again.
pub const PAGE_BYTES: usize = 16 << 20;

/// An entry's text. Its fields are a stored format.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub date: String,
    /// In market time.
    pub at: String,
    /// The account whose act it is; `None` for the desk's own.
    pub by: Option<String>,
    #[serde(flatten)]
    pub event: Event,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Event {
    Opened {
        gate: Gate,
        terms: WrittenTerms,
    },
    Moved {
        gate: Gate,
    },
    Bid(Bid),
    Rejected {
        participant: String,
        reference: String,
        faults: Vec<String>,
        file: String,
    },
    Withdrawn {
        participant: String,
        bid: String,
    },
    Table(SentTable),
    Closed,
    Clearing,
    Failed {
        why: String,
    },
    /// With the SHA-256 of the result's manifest, which holds that of every other file.
    Published {
        manifest: String,
    },
}

/// A day's three times, in market time.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Gate {
    pub gate_opens: String,
    pub gate_closes: String,
    pub publish_by: String,
}

#[derive(Serialize, Deserialize)]
pub struct Bid {
    pub bid: String,
    pub participant: String,
    pub reference: String,
    pub replaces: Option<String>,
    pub side: String,
    pub zone: String,
    pub rows: Vec<BidRow>,
    /// The SHA-256 of the file that it came in.
    pub file: String,
}

/// The hour, the volume, its minimum, whether it is partial, the section and the price.
pub type BidRow = (u32, String, String, bool, String, String);

#[derive(Serialize, Deserialize)]
pub struct SentTable {
    pub table: Table,
    pub account: String,
    pub role: Role,
    /// Under the table's columns, of which all but the last are a row's key.
    pub rows: Vec<Vec<String>>,
    pub file: String,
}

/// One entry of a day's journal.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Entry {
    pub date: String,
    /// Its place in the day's chain, from 1.
    pub number: u32,
    /// The SHA-256 of the link before and of this entry's digest.
    pub link: String,
    pub salt: String,
    /// A JSON object. The entry's digest is the SHA-256 of the salt and this text.
    pub text: String,
}

/// All that is published of a day's journal.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Digests {
    pub date: String,
    /// The link before the first entry.
    pub start: String,
    pub digests: Vec<String>,
    /// The link of the last entry.
    pub end: String,
}

impl Entry {
    fn from_row(row: &Row) -> Outcome<Self> {
        Ok(Self {
            date: row.get(0)?,
            number: row.get(1)?,
            link: row.get(2)?,
            salt: row.get(3)?,
            text: row.get(4)?,
        })
    }

    pub fn find(db: &Connection, date: Date, number: u32) -> Outcome<Self> {
        let sql =
            "SELECT date, number, link, salt, text FROM journal WHERE date = ? AND number = ?";
        let found = db.one(sql, (date.to_string(), number), Self::from_row)?;
        found
            .ok_or_else(|| Refusal::failure(format!("the journal of {date} has no entry {number}")))
    }

    pub fn digest(&self) -> String {
        hash(&[&self.salt, &self.text])
    }

    pub fn record(&self) -> Outcome<Record> {
        Ok(serde_json::from_str(&self.text)?)
    }
}

/// Visits the entries after this number, for as long as `visit` gives true.
pub fn walk(
    db: &Connection,
    date: Date,
    after: i64,
    mut visit: impl FnMut(Entry) -> Outcome<bool>,
) -> Outcome<()> {
    let mut query = db.prepare_cached(
        "SELECT date, number, link, salt, text FROM journal WHERE date = ? AND number > ? ORDER BY number",
    )?;
    let mut rows = query.query((date.to_string(), after))?;
    while let Some(row) = rows.next()? {
        if !visit(Entry::from_row(row)?)? {
            break;
        }
    }
    Ok(())
}

/// Adds an entry at the day's latest time, and stores the day as it now is.
pub fn append(
    db: &Connection,
    day: &mut Day,
    by: Option<&str>,
    event: Event,
) -> Outcome<(Entry, Record)> {
    let (date, at) = (day.date.to_string(), day.time(day.latest_at));
    let record = Record { date: date.clone(), at, by: by.map(Into::into), event };
    let (text, salt) = (serde_json::to_string(&record)?, random::<16>()?);
    day.link = hash(&[&day.link, &hash(&[&salt, &text])]);
    day.entries += 1;
    db.run(
        "INSERT INTO journal (date, number, link, salt, text) VALUES (?, ?, ?, ?, ?)",
        (&date, day.entries, &day.link, &salt, &text),
    )?;
    day.save(db)?;
    Ok((Entry { date, number: day.entries, link: day.link.clone(), salt, text }, record))
}

impl Digests {
    pub fn of(db: &Connection, day: &Day) -> Outcome<Self> {
        let (date, mut digests) = (day.date.to_string(), Vec::new());
        walk(db, day.date, 0, |entry| {
            digests.push(entry.digest());
            Ok(true)
        })?;
        Ok(Self { start: first_link(&date), date, digests, end: day.link.clone() })
    }
}

pub fn first_link(date: &str) -> String {
    hash(&["crossclear desk ", date])
}

/// The SHA-256 of the pieces one after another, in hexadecimal.
pub fn hash(pieces: &[impl AsRef<[u8]>]) -> String {
    hexadecimal(&pieces.iter().fold(Sha256::new(), Sha256::chain_update).finalize())
}

/// That many bytes from the system's generator, in hexadecimal.
pub fn random<const BYTES: usize>() -> Outcome<String> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(Refusal::failure)?;
    Ok(hexadecimal(&bytes))
}

fn hexadecimal(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect()
}
