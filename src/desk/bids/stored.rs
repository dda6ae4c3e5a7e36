//! The index of bids, by which a request finds a bid without reading the journal.

use jiff::civil::Date;
use rusqlite::Connection;

use super::receipt::Status;
use super::share::Load;
use crate::base::text::text;
use crate::desk::refusal::{Code, Outcome};
use crate::desk::store::{Sql, text_at};

pub struct StoredBid {
    pub number: i64,
    pub participant: String,
    pub status: Status,
    pub entry: u32,
    pub fingerprint: String,
    pub load: Load,
}

macro_rules! bids_where {
    ($condition:literal) => {
        concat!(
            "SELECT number, participant, status, entry, fingerprint, load FROM bids WHERE ",
            $condition
        )
    };
}

impl StoredBid {
    fn from_row(row: &rusqlite::Row) -> Outcome<Self> {
        Ok(Self {
            number: row.get(0)?,
            participant: row.get(1)?,
            status: row.get(2)?,
            entry: row.get(3)?,
            fingerprint: row.get(4)?,
            load: serde_json::from_str(text_at(row, 5)?)?,
        })
    }

    /// Another participant's bid gives the same refusal as one that does not exist.
    pub fn get(db: &Connection, date: Date, participant: Option<&str>, bid: &str) -> Outcome<Self> {
        let sql = bids_where!("number = ? AND date = ? AND participant = coalesce(?, participant)");
        let number = bid.parse::<i64>().ok().filter(|number| number.to_string() == bid);
        db.one(sql, (number, date.to_string(), participant), Self::from_row)?.ok_or_else(|| {
            Code::NotFound.because(text!(
                "there is no such bid; name it by the number on its receipt",
                "такой заявки нет; укажите номер из квитанции"
            ))
        })
    }

    /// Only the last bid with a reference can be standing.
    pub fn standing(
        db: &Connection,
        date: Date,
        participant: &str,
        reference: &str,
    ) -> Outcome<Option<Self>> {
        let sql = bids_where!(
            "date = ? AND participant = ? AND reference = ? ORDER BY number DESC LIMIT 1"
        );
        let last = db.one(sql, (date.to_string(), participant, reference), Self::from_row)?;
        Ok(last.filter(|bid| bid.status == Status::Standing))
    }

    pub fn check_stands(&self) -> Outcome<()> {
        let bid = self.number;
        Err(Code::WrongState.because(match self.status {
            Status::Standing => return Ok(()),
            Status::Replaced => text!(
                "bid {bid} was replaced; name the bid that replaced it",
                "заявка {bid} заменена; укажите заявку, которая её заменила"
            ),
            _ => text!(
                "bid {bid} was withdrawn; it takes no part",
                "заявка {bid} отозвана; в торгах она не участвует"
            ),
        }))
    }

    pub fn end(&self, db: &Connection, status: Status) -> Outcome<()> {
        db.run("UPDATE bids SET status = ? WHERE number = ?", (status, self.number)).map(drop)
    }
}
