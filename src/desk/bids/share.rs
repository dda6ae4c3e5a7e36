//! Each account's share of the limits of `clear`, so that no day is found too large at its end.

use std::ops::{Add, Sub};

use jiff::civil::Date;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::auction::case::{Quote, Side, ZoneId};
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::desk::case;
use crate::desk::journal::Bid;
use crate::desk::refusal::{Code, Outcome};
use crate::desk::rules::DayRules;
use crate::desk::store::{Sql, text_at};

/// Shares that are kept for accounts yet to be added.
const SPARE_SHARES: i64 = 20;

/// The rows and the bytes of a table, and the model bids and the volume of an hour. A bid counts
/// with its largest hour. The header takes a row and a few bytes.
const LIMITS: [i64; 4] = [
    limits::ROWS as i64 - 1,
    ((limits::FILE_MIB as i64) << 20) - 1024,
    limits::MODEL_BIDS_IN_AN_HOUR as i64,
    limits::HOUR_STEPS,
];

/// How much of each of the [`LIMITS`] something takes.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Load([i64; 4]);

impl Load {
    pub fn of_bid(
        rules: &DayRules,
        bid: &Bid,
        (side, zone): (Side, ZoneId),
        quotes: &[Quote],
    ) -> Outcome<Self> {
        let routes = rules.routes()?;
        let model_bids = |hour: &[Quote]| {
            hour.iter().map(|quote| routes.at(side, zone, quote.section).len()).sum()
        };
        let model_bids: Option<usize> =
            quotes.chunk_by(|a, b| a.hour == b.hour).map(model_bids).max();
        // Counted in the step's last digit, the volume also keeps the day's totals within 28 digits.
        let volume =
            quotes.iter().map(|quote| rules.terms.volume_step.mwh(quote.volume).mantissa()).max();
        let sizes = [quotes.len(), case::most_bytes_of(bid), model_bids.unwrap_or(0)]
            .map(|size| size as i64);
        Ok(Self([sizes[0], sizes[1], sizes[2], volume.unwrap_or(0) as i64]))
    }

    pub fn of_table(rows: usize, bytes: usize) -> Self {
        Self([rows as i64, bytes as i64, 0, 0])
    }

    pub fn check_share(self, db: &Connection) -> Outcome<()> {
        self.check_growth(self, shares(db)?)
    }

    /// What has not grown passes, so a bid can be withdrawn even after the shares have shrunk.
    fn check_growth(self, added: Self, shares: i64) -> Outcome<()> {
        let is_past = |&index: &usize| added.0[index] > 0 && self.0[index] > LIMITS[index] / shares;
        let Some(index) = (0..LIMITS.len()).find(is_past) else { return Ok(()) };
        let Text { en, ru } = match index {
            0 => text!("rows", "строк"),
            1 => text!("bytes in the day's case", "байтов в данных суток"),
            2 => text!("model bids in an hour", "модельных заявок в часе"),
            _ => text!("volume steps in an hour", "шагов объёма в часе"),
        };
        let (amount, limit) = (self.0[index], LIMITS[index] / shares);
        Err(Code::TooLarge.because(match shares {
            1 => text!(
                "the day would have {amount} {en}, past the limit of {limit}, so nothing was taken; tell the operator",
                "общий предел на эти сутки был бы превышен ({ru}: {amount} при пределе {limit}), поэтому ничего не принято; сообщите оператору"
            ),
            _ => text!(
                "the account would have {amount} {en}, past its share of {limit}, so nothing was taken; send less, or withdraw some bids",
                "квота учётной записи была бы превышена ({ru}: {amount} при квоте {limit}), поэтому ничего не принято; подайте меньше или отзовите часть заявок"
            ),
        }))
    }
}

impl Add for Load {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }
}

impl Sub for Load {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] - other.0[index]))
    }
}

/// Accounts are never deleted, so the last id is their number.
fn shares(db: &Connection) -> Outcome<i64> {
    let last =
        db.one("SELECT max(id) FROM accounts", (), |row| Ok(row.get::<_, Option<i64>>(0)?))?;
    Ok(last.flatten().unwrap_or(0) + SPARE_SHARES)
}

/// Adds to a participant's load and to the day's, unless that takes either past its limit.
pub fn add(db: &Connection, date: Date, participant: &str, added: Load) -> Outcome<()> {
    let date = date.to_string();
    for (name, shares) in [(participant, shares(db)?), ("", 1)] {
        let sql = "SELECT load FROM loads WHERE date = ? AND participant = ?";
        let load =
            db.one(sql, (&date, name), |row| Ok(serde_json::from_str::<Load>(text_at(row, 0)?)?))?;
        let load = load.unwrap_or_default() + added;
        load.check_growth(added, shares)?;
        db.run(
            "REPLACE INTO loads VALUES (?, ?, ?)",
            (&date, name, serde_json::to_string(&load)?),
        )?;
    }
    Ok(())
}
