//! A change that an account asks for, which is made once however often it is sent.

use std::io::{self, Cursor, Read};

use jiff::Timestamp;
use rusqlite::Connection;
use zip::ZipArchive;

use super::Desk;
use super::accounts::Account;
use super::allowance::{Sender, Use};
use super::refusal::{Code, Outcome, Refused};
use super::store::{Sql, text_at};
use super::writer::Ticket;
use crate::base::text::{Lang, text};

/// A request's body, in MiB.
pub const BODY_MIB: usize = 4;
/// A workbook once unpacked, in MiB.
const UNPACKED_MIB: u64 = 32;

/// The part of a change that needs the database. It is given the time of arrival, and gives JSON.
pub type Work = Box<dyn FnOnce(&Connection, Timestamp) -> Outcome<String> + Send>;

pub type Answer = Result<String, Refused>;

#[derive(Clone)]
pub struct Caller {
    pub account: Account,
    pub lang: Lang,
    pub idempotency_key: Option<String>,
}

impl Desk {
    /// Runs `prepare` on this thread and its work in the ticket's turn, and answers once that is
    /// on disk.
    pub fn perform(
        &self,
        ticket: Ticket,
        caller: &Caller,
        prepare: impl FnOnce() -> Outcome<Work>,
        answer: impl FnOnce(Answer) + Send + 'static,
    ) {
        let (caller, allowances) = (caller.clone(), self.allowances.clone());
        let (sender, lang) = (Sender::of(&caller.account), caller.lang);
        let work = allowances
            .check(sender, Use::Processor)
            .and_then(|()| allowances.timed(sender, prepare));
        let once = move |db: &Connection, at| {
            caller.account.check_is_live(db)?;
            let key = caller.idempotency_key.as_deref().map(|key| (caller.account.id, key));
            if let Some(first) = key.map(|key| first_answer(db, key)).transpose()?.flatten() {
                return Ok(first);
            }
            allowances.check(sender, Use::Storage)?;
            let answer = match db.undoing_refusal(|| allowances.timed(sender, || work?(db, at)))? {
                // These pass, so the same request may be tried again.
                Err(refusal) if matches!(refusal.code, Code::Unavailable | Code::TooMany) => {
                    return Err(refusal);
                }
                outcome => outcome.map_err(|refusal| refusal.worded(lang)),
            };
            let json = match &answer {
                Ok(json) => json,
                Err(refused) => &serde_json::to_string(refused)?,
            };
            if let Some((account, key)) = key {
                db.run(
                    "INSERT INTO answers VALUES (?, ?, ?, ?)",
                    (account, key, answer.is_err(), json),
                )?;
            }
            // An answer holds the journal's entries that it is the receipt of.
            allowances.charge(sender, Use::Storage, json.len() as f64);
            Ok(answer)
        };
        ticket.submit(once, move |outcome| {
            answer(outcome.unwrap_or_else(|refusal| Err(refusal.worded(lang))))
        });
    }
}

fn first_answer(db: &Connection, key: (i64, &str)) -> Outcome<Option<Answer>> {
    db.one("SELECT is_refusal, json FROM answers WHERE account = ? AND key = ?", key, |row| {
        Ok(match row.get(0)? {
            true => Err(serde_json::from_str(text_at(row, 1)?)?),
            false => Ok(row.get(1)?),
        })
    })
}

/// What a file says that it unpacks to, which takes no time to find out.
pub fn stated_size(file: &[u8]) -> u64 {
    let Some(mut archive) = archive(file) else { return file.len() as u64 };
    let sizes =
        (0..archive.len()).map(|index| archive.by_index_raw(index).map_or(0, |part| part.size()));
    sizes.fold(0, u64::saturating_add)
}

/// What is damaged is left to the reader, which says how.
fn archive(file: &[u8]) -> Option<ZipArchive<Cursor<&[u8]>>> {
    file.starts_with(b"PK").then(|| ZipArchive::new(Cursor::new(file)).ok())?
}

/// A small file can unpack to far more than the desk would take as text.
pub fn check_unpacked_size(file: &[u8]) -> Outcome<()> {
    let Some(mut archive) = archive(file) else { return Ok(()) };
    let mut room = (UNPACKED_MIB << 20) + 1;
    for index in 0..archive.len() {
        let Ok(part) = archive.by_index(index) else { continue };
        let mut part = part.take(room);
        let _ = io::copy(&mut part, &mut io::sink());
        room = part.limit();
        if room == 0 {
            return Err(Code::TooLarge.because(text!(
                "unpacked, the workbook is past the limit of {UNPACKED_MIB} MiB; send only the table, or save it as CSV",
                "в распакованном виде книга больше {UNPACKED_MIB} МиБ; оставьте в ней одну таблицу или сохраните её в CSV"
            )));
        }
    }
    Ok(())
}
