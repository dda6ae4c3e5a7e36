//! Checks a desk's journal, and all that should follow from it.

mod receipts;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use jiff::Timestamp;
use jiff::civil::Date;
use rusqlite::Connection;

pub use receipts::audit_receipts;

use super::case::Replay;
use super::day_folder;
use super::days::{Day, State};
use super::journal::{self, Digests, Event, Gate, first_link, hash};
use super::papers::public::DIGESTS;
use super::refusal::{Outcome, Refusal};
use super::store::{Sql, Store};
use crate::base::error::Error;
use crate::base::text::{Text, text};
use crate::folder::manifest::{self, Manifest, sha256_of_file};

#[derive(Default)]
pub struct Audit {
    pub days: usize,
    pub entries: usize,
    /// The first fault of each day or receipt.
    pub faults: Vec<Text>,
}

/// What a day's journal comes to, once its chain and its order are found sound.
struct Chain {
    replay: Replay,
    digests: Digests,
    state: State,
    manifest: Option<String>,
}

pub fn audit_desk(folder: &Path) -> Result<Audit, Error> {
    // Listed first: a day that gets its folder later is not in the state that is then read.
    let folders = fs::read_dir(folder.join("days")).into_iter().flatten().flatten();
    let folders = folders.map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut dates: BTreeSet<String> = folders.filter(|name| name.parse::<Date>().is_ok()).collect();
    let audit = |db: &Connection| {
        let mut audit = Audit::default();
        let damage = db.one("PRAGMA integrity_check(1)", (), |row| Ok(row.get::<_, String>(0)?))?;
        if let Some(damage) = damage.filter(|verdict| verdict != "ok") {
            audit.faults.push(text!(
                "the database is damaged: {damage}",
                "база данных повреждена: {damage}"
            ));
        }
        let sql =
            "SELECT date FROM days UNION SELECT date FROM journal UNION SELECT date FROM bids";
        dates.extend(db.all(sql, (), |row| Ok(row.get::<_, String>(0)?))?);
        for date in &dates {
            match audit_day(db, folder, date) {
                Ok(entries) => audit.entries += entries,
                Err(Refusal { detail: Text { en, ru }, .. }) => {
                    audit.faults.push(text!("{date}: {en}", "{date}: {ru}"))
                }
            }
        }
        Ok(Audit { days: dates.len(), ..audit })
    };
    Store::open(folder)
        .and_then(|store| store.read(audit))
        .map_err(|refusal| refusal.into_error(folder))
}

fn ensure(holds: bool, fault: impl FnOnce() -> Text) -> Outcome<()> {
    if holds { Ok(()) } else { Err(Refusal { detail: fault(), ..Refusal::failure("") }) }
}

/// Gives the number of its entries.
fn audit_day(db: &Connection, folder: &Path, date: &str) -> Outcome<usize> {
    let day = date.parse().ok().map(|date| Day::find(db, date)).transpose()?.flatten();
    ensure(day.is_some(), || {
        text!("the day has been removed from the database", "сутки удалены из базы данных")
    })?;
    let Some(day) = day else { return Ok(0) };
    let Chain { replay, digests, state, manifest } = follow_chain(db, day.date)?;
    let entries = digests.digests.len();
    ensure(entries == day.entries as usize && digests.end == day.link, || {
        text!(
            "the journal ends at entry {entries}, which is not its last",
            "журнал обрывается на записи {entries}, а она не последняя"
        )
    })?;
    let sql = "SELECT number FROM bids WHERE date = ? AND status = 'standing' ORDER BY entry";
    let standing = db.all(sql, [date], |row| Ok(row.get::<_, i64>(0)?.to_string()))?;
    ensure(
        state == day.state
            && replay.gate == Some(day.gate())
            && replay.standing.keys().eq(&standing),
        || {
            text!(
                "the day's state, gate or standing bids are not those of its journal",
                "состояние суток, время приёма или действующие заявки расходятся с журналом"
            )
        },
    )?;
    let Some(manifest) = manifest else { return Ok(entries) };
    let sql = "SELECT bytes FROM papers WHERE date = ? AND name = ?";
    let published = db.one(sql, (date, DIGESTS), |row| Ok(row.get::<_, Vec<u8>>(0)?))?;
    ensure(published == Some(serde_json::to_vec(&digests)?), || {
        text!(
            "the published digests are not those of the journal",
            "опубликованные хеши расходятся с журналом"
        )
    })?;
    check_files(&day_folder(folder, day.date), replay.files(day.date), &manifest)?;
    Ok(entries)
}

fn follow_chain(db: &Connection, date: Date) -> Outcome<Chain> {
    let start = first_link(&date.to_string());
    let digests =
        Digests { date: date.to_string(), start: start.clone(), digests: Vec::new(), end: start };
    let mut chain =
        Chain { replay: Replay::default(), digests, state: State::Open, manifest: None };
    let (mut latest_at, mut last_bid) = (Timestamp::MIN, String::new());
    let sql = "SELECT number FROM journal WHERE date = ? ORDER BY id";
    let mut stored_order =
        db.all(sql, [date.to_string()], |row| Ok(row.get::<_, i64>(0)?))?.into_iter();
    journal::walk(db, date, i64::MIN, |entry| {
        let (digest, number) = (entry.digest(), chain.digests.digests.len() as u32 + 1);
        chain.digests.end = hash(&[&chain.digests.end, &digest]);
        chain.digests.digests.push(digest);
        ensure(entry.number == number && stored_order.next() == Some(number.into()), || {
            text!(
                "entry {number} is missing or out of its place",
                "запись {number} отсутствует или стоит не на своём месте"
            )
        })?;
        ensure(entry.link == chain.digests.end, || {
            text!(
                "the chain breaks at entry {number}: it was changed or moved",
                "цепочка рвётся на записи {number}: она изменена или переставлена"
            )
        })?;
        let record = entry.record()?;
        let at: Timestamp = record.at.parse().map_err(Refusal::failure)?;
        let is_within = |gate: &Gate| {
            gate.gate_opens.parse().is_ok_and(|opens: Timestamp| opens <= at)
                && gate.gate_closes.parse().is_ok_and(|closes: Timestamp| at <= closes)
        };
        let next = match (&record.event, chain.state) {
            (Event::Opened { .. }, _) => (number == 1).then_some(State::Open),
            (Event::Bid(bid), State::Open) => {
                let is_next = std::mem::replace(&mut last_bid, bid.bid.clone()) < bid.bid;
                (is_next && chain.replay.gate.as_ref().is_some_and(is_within))
                    .then_some(State::Open)
            }
            (
                Event::Moved { .. } | Event::Rejected { .. } | Event::Withdrawn { .. },
                State::Open,
            ) => Some(State::Open),
            (Event::Table(_), state @ (State::Open | State::Closed)) => Some(state),
            (Event::Closed, State::Open) | (Event::Failed { .. }, State::Clearing) => {
                Some(State::Closed)
            }
            (Event::Clearing, State::Closed) => Some(State::Clearing),
            (Event::Published { manifest }, State::Clearing) => {
                chain.manifest = Some(manifest.clone());
                Some(State::Published)
            }
            _ => None,
        };
        ensure(next.is_some() && at >= latest_at && record.date == entry.date, || {
            text!(
                "entry {number} could not have been made at that point of the day",
                "запись {number} не могла быть сделана в этот момент"
            )
        })?;
        (chain.state, latest_at) = (next.unwrap_or(chain.state), at);
        chain.replay.add(record);
        Ok(true)
    })?;
    Ok(chain)
}

fn check_files(folder: &Path, case: Vec<(String, String)>, manifest_hash: &str) -> Outcome<()> {
    let differs = |name: String| {
        move || text!("{name} is not what the journal gives", "файл {name} расходится с журналом")
    };
    for (name, text) in &case {
        let is_same =
            fs::read(folder.join("case").join(name)).is_ok_and(|bytes| bytes == text.as_bytes());
        ensure(is_same, differs(format!("case/{name}")))?;
    }
    for entry in fs::read_dir(folder.join("case"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        ensure(
            name.starts_with('.') || case.iter().any(|file| file.0 == name),
            differs(format!("case/{name}")),
        )?;
    }
    let bytes = fs::read(folder.join("result").join(manifest::FILE)).unwrap_or_default();
    ensure(hash(&[&bytes]) == manifest_hash, differs(format!("result/{}", manifest::FILE)))?;
    for (name, due) in Manifest::parse(&bytes).map_err(Refusal::failure)?.outputs {
        let is_same =
            sha256_of_file(&folder.join("result").join(&name)).is_ok_and(|found| found == due);
        ensure(is_same, differs(format!("result/{name}")))?;
    }
    Ok(())
}
