//! A day's state and its gate.

pub mod gate;
pub mod view;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use rusqlite::{Connection, Row};

use super::journal::{self, Event, Gate};
use super::refusal::{Code, Outcome, Refusal};
use super::run::Run;
use super::store::{Sql, parsed, text_at, time_at};
use super::words;
use crate::base::text::text;

words! {
    /// How far a day has come.
    State { Open: "open", Closed: "closed", Clearing: "clearing", Published: "published" }
}

pub struct Day {
    pub date: Date,
    pub state: State,
    pub utc_offset: Offset,
    pub gate_opens: Timestamp,
    pub gate_closes: Timestamp,
    pub publish_by: Timestamp,
    /// The day's own clock, which never goes back.
    pub latest_at: Timestamp,
    pub entries: u32,
    pub link: String,
    pub run: Option<Run>,
}

impl Day {
    fn from_row(row: &Row) -> Outcome<Self> {
        let run: Option<String> = row.get(9)?;
        Ok(Self {
            date: parsed(text_at(row, 0)?)?,
            state: row.get(1)?,
            utc_offset: Offset::from_seconds(row.get(2)?).map_err(Refusal::failure)?,
            gate_opens: time_at(row, 3)?,
            gate_closes: time_at(row, 4)?,
            publish_by: time_at(row, 5)?,
            latest_at: time_at(row, 6)?,
            entries: row.get(7)?,
            link: row.get(8)?,
            run: run.as_deref().map(serde_json::from_str).transpose()?,
        })
    }

    pub fn find(db: &Connection, date: Date) -> Outcome<Option<Self>> {
        db.one("SELECT * FROM days WHERE date = ?", [date.to_string()], Self::from_row)
    }

    pub fn get(db: &Connection, date: Date) -> Outcome<Self> {
        Self::find(db, date)?.ok_or_else(no_such_day)
    }

    /// The day as a request that arrived at this time finds it: closed, if its gate has passed.
    pub fn on_arrival(db: &Connection, date: Date, at: Timestamp) -> Outcome<Self> {
        let mut day = Self::get(db, date)?;
        day.latest_at = day.latest_at.max(at);
        if day.state == State::Open && day.latest_at > day.gate_closes {
            day.state = State::Closed;
            journal::append(db, &mut day, None, Event::Closed)?;
        }
        Ok(day)
    }

    /// The latest first.
    pub fn list(db: &Connection, before: Date, most: u32) -> Outcome<Vec<Self>> {
        let sql = "SELECT * FROM days WHERE date < ? ORDER BY date DESC LIMIT ?";
        db.all(sql, (before.to_string(), most), Self::from_row)
    }

    pub fn unpublished(db: &Connection) -> Outcome<Vec<Self>> {
        db.all("SELECT * FROM days WHERE state != 'published' ORDER BY date", (), Self::from_row)
    }

    pub fn save(&self, db: &Connection) -> Outcome<()> {
        let values = (
            self.date.to_string(),
            self.state,
            self.utc_offset.seconds(),
            self.gate_opens.as_microsecond(),
            self.gate_closes.as_microsecond(),
            self.publish_by.as_microsecond(),
            self.latest_at.as_microsecond(),
            self.entries,
            &self.link,
            self.run.as_ref().map(serde_json::to_string).transpose()?,
        );
        db.run("REPLACE INTO days VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    /// In market time.
    pub fn time(&self, at: Timestamp) -> String {
        at.display_with_offset(self.utc_offset).to_string()
    }

    pub fn gate(&self) -> Gate {
        let [gate_opens, gate_closes, publish_by] =
            [self.gate_opens, self.gate_closes, self.publish_by].map(|at| self.time(at));
        Gate { gate_opens, gate_closes, publish_by }
    }

    pub fn check_not_closed(&self) -> Outcome<()> {
        if self.state == State::Open {
            return Ok(());
        }
        let gate = self.time(self.gate_closes);
        Err(Code::GateClosed.because(text!(
            "the gate closed at {gate}, and nothing was changed; closing is final",
            "приём заявок закончился в {gate}, ничего не изменено; возобновить его нельзя"
        )))
    }

    pub fn check_takes_bids(&self) -> Outcome<()> {
        self.check_not_closed()?;
        if self.latest_at >= self.gate_opens {
            return Ok(());
        }
        let gate = self.time(self.gate_opens);
        Err(Code::GateNotOpen.because(text!(
            "the gate opens only at {gate}; send it then",
            "приём заявок начнётся в {gate}; подайте заявку после этого"
        )))
    }

    pub fn check_is_published(&self) -> Outcome<()> {
        if self.state == State::Published {
            return Ok(());
        }
        let due = self.time(self.publish_by);
        Err(Code::WrongState.because(text!(
            "the result is not yet published; it is due by {due}",
            "итоги ещё не опубликованы; срок публикации — {due}"
        )))
    }

    pub fn check_clearing_has_not_started(&self) -> Outcome<()> {
        Err(Code::WrongState.because(match self.state {
            State::Open | State::Closed => return Ok(()),
            State::Clearing => text!(
                "the day is being cleared; wait for its result",
                "идёт расчёт; дождитесь итогов"
            ),
            State::Published => text!(
                "the day is published; a published result never changes",
                "итоги уже опубликованы; изменить их нельзя"
            ),
        }))
    }
}

pub fn no_such_day() -> Refusal {
    Code::NotFound.because(text!(
        "there is no such day; name a delivery day that has been opened, as in 2027-01-15",
        "таких суток нет; укажите открытые для торгов сутки поставки в виде 2027-01-15"
    ))
}
