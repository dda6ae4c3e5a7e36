//! Taking, replacing and withdrawing bids (§2.3).

pub mod funds;
pub mod list;
pub mod receipt;
pub mod share;
pub mod stored;

use jiff::civil::Date;
use rusqlite::Connection;

use super::Desk;
use super::accounts::Account;
use super::days::Day;
use super::journal::{self, Bid, BidRow, Entry, Event, hash};
use super::refusal::{Code, FaultView, Outcome, Refusal};
use super::request::{Caller, Work, check_unpacked_size};
use super::rules::DayRules;
use super::store::Sql;
use crate::auction::admission::collateral_need;
use crate::auction::case::{Quote, Side};
use crate::base::fault::{Fault, excerpt};
use crate::base::text::{Lang, Text, listed, text};
use crate::input::sent::SentBid;
use receipt::{Receipt, Receipts, Status};
use share::Load;
use stored::StoredBid;

const BIDS_IN_A_FILE: usize = 10_000;
/// Numbers of one width with no leading zero, which a spreadsheet would drop.
const FIRST_NUMBER: i64 = 1_000_000_001;

/// A bid with no fault of form, and as yet no number.
struct SoundBid {
    bid: Bid,
    fingerprint: String,
    need: i128,
    load: Load,
}

enum CheckedBid {
    Sound(Box<SoundBid>),
    Faulty { reference: String, faults: Vec<Fault> },
}

/// One request's bids on their way into the journal.
struct Intake<'a> {
    db: &'a Connection,
    day: Day,
    by: &'a str,
    participant: &'a str,
    /// What the request adds to the participant's load.
    added: Load,
}

impl Desk {
    pub fn send_bids(
        &self,
        caller: &Caller,
        date: Date,
        participant: Account,
        file: &[u8],
    ) -> Outcome<Work> {
        let (rules, lang, by) = (self.rules(date)?, caller.lang, caller.account.name.clone());
        let file_hash = hash(&[file]);
        let read = read(&rules, &participant, file, &file_hash);
        Ok(Box::new(move |db, at| {
            let day = Day::on_arrival(db, date, at)?;
            day.check_takes_bids()?;
            let (bids, warnings) = read?;
            let mut intake =
                Intake { db, day, by: &by, participant: &participant.name, added: Load::default() };
            let receipts = bids.into_iter().map(|bid| match bid {
                CheckedBid::Sound(sound) => intake.take(*sound),
                CheckedBid::Faulty { reference, faults } => {
                    intake.reject(reference, &faults, &file_hash, lang)
                }
            });
            let mut receipts = receipts.collect::<Outcome<Vec<_>>>()?;
            share::add(db, date, &participant.name, intake.added)?;
            let mut short = funds::shortfalls(db, &rules, &participant.name, lang)?;
            for receipt in &mut receipts {
                receipt.warnings.extend(receipt.bid.as_ref().and_then(|bid| short.remove(bid)));
            }
            let warnings = warnings.iter().map(|warning| warning.get(lang).into()).collect();
            Ok(serde_json::to_string(&Receipts { receipts, warnings })?)
        }))
    }

    /// `participant` is `None` where the operator withdraws the bid, whoever's it is.
    pub fn withdraw_bid(
        &self,
        caller: &Caller,
        date: Date,
        participant: Option<String>,
        bid: String,
    ) -> Outcome<Work> {
        let by = caller.account.name.clone();
        Ok(Box::new(move |db, at| {
            let mut day = Day::on_arrival(db, date, at)?;
            let stored = StoredBid::get(db, date, participant.as_deref(), &bid)?;
            day.check_not_closed()?;
            stored.check_stands()?;
            stored.end(db, Status::Withdrawn)?;
            share::add(db, date, &stored.participant, Load::default() - stored.load)?;
            let event = Event::Withdrawn { participant: stored.participant.clone(), bid };
            let (withdrawal, _) = journal::append(db, &mut day, Some(&by), event)?;
            let receipt = Receipt::stored(Entry::find(db, date, stored.entry)?, Status::Withdrawn)?;
            Ok(serde_json::to_string(&Receipt { withdrawal: Some(withdrawal), ..receipt })?)
        }))
    }
}

fn read(
    rules: &DayRules,
    participant: &Account,
    file: &[u8],
    file_hash: &str,
) -> Outcome<(Vec<CheckedBid>, Vec<Text>)> {
    check_unpacked_size(file)?;
    let (bids, warnings) = rules.file(file).bids(&participant.name)?;
    if bids.len() > BIDS_IN_A_FILE {
        return Err(Code::TooLarge.because(text!(
            "the file is past the limit of {BIDS_IN_A_FILE} bids; join the hours of one offer in one bid",
            "в файле больше {BIDS_IN_A_FILE} заявок; объедините часы одного предложения в одну заявку"
        )));
    }
    let check = |SentBid { reference, form, .. }| {
        let (side, zone_id, quotes) = match form {
            Ok(form) => form,
            Err(faults) => return Ok(CheckedBid::Faulty { reference, faults }),
        };
        let zone = rules.topology().zone(zone_id).id.clone();
        if !participant.has_zone(&zone) {
            return Err(foreign_zone(participant, &reference, &zone));
        }
        let rows: Vec<BidRow> = quotes.iter().map(|quote| row(rules, quote)).collect();
        let fingerprint = hash(&[serde_json::to_vec(&(side.as_str(), &zone, &rows))?]);
        let bid = Bid {
            bid: String::new(),
            participant: participant.name.clone(),
            reference,
            replaces: None,
            side: side.as_str().into(),
            zone,
            rows,
            file: file_hash.into(),
        };
        let load = Load::of_bid(rules, &bid, (side, zone_id), &quotes)?;
        let need = if side == Side::Buy { collateral_need(&quotes) } else { 0 };
        Ok(CheckedBid::Sound(Box::new(SoundBid { bid, fingerprint, need, load })))
    };
    Ok((bids.into_iter().map(check).collect::<Outcome<_>>()?, warnings))
}

fn row(rules: &DayRules, quote: &Quote) -> BidRow {
    let mwh = |steps| rules.terms.volume_step.mwh(steps).to_string();
    let (hour, section) =
        (rules.terms.hour_number(quote.hour.into()), rules.topology().section(quote.section));
    (
        hour,
        mwh(quote.volume),
        mwh(quote.min_volume),
        quote.partial,
        section.id.clone(),
        quote.price.exact().to_string(),
    )
}

fn foreign_zone(participant: &Account, reference: &str, zone: &str) -> Refusal {
    let (reference, own) = (excerpt(reference), listed(&participant.zones));
    Code::Forbidden.because(text!(
        "bid {reference} is in the zone {zone}, which is not the participant's, so nothing was taken; bid only in {own}",
        "заявка {reference} подана в зоне {zone}, где участник не торгует, поэтому ничего не принято; допустимы зоны: {own}"
    ))
}

impl Intake<'_> {
    fn take(
        &mut self,
        SoundBid { mut bid, fingerprint, need, load }: SoundBid,
    ) -> Outcome<Receipt> {
        let (db, date) = (self.db, self.day.date);
        if let Some(standing) = StoredBid::standing(db, date, self.participant, &bid.reference)? {
            if standing.fingerprint == fingerprint {
                return Receipt::stored(Entry::find(db, date, standing.entry)?, Status::Standing);
            }
            standing.end(db, Status::Replaced)?;
            self.added = self.added - standing.load;
            bid.replaces = Some(standing.number.to_string());
        }
        let last =
            db.one("SELECT max(number) FROM bids", (), |row| Ok(row.get::<_, Option<i64>>(0)?))?;
        let number = last.flatten().map_or(FIRST_NUMBER, |last| last + 1);
        let values = (
            number,
            date.to_string(),
            self.participant,
            &bid.reference,
            self.day.entries + 1,
            self.day.latest_at.as_microsecond(),
            fingerprint,
            need.to_string(),
            serde_json::to_string(&load)?,
        );
        db.run("INSERT INTO bids VALUES (?, ?, ?, ?, 'standing', ?, ?, ?, ?, ?)", values)?;
        self.added = self.added + load;
        bid.bid = number.to_string();
        let (entry, record) = journal::append(db, &mut self.day, Some(self.by), Event::Bid(bid))?;
        Receipt::new(entry, &record, Status::Standing)
    }

    fn reject(
        &mut self,
        reference: String,
        faults: &[Fault],
        file: &str,
        lang: Lang,
    ) -> Outcome<Receipt> {
        let event = Event::Rejected {
            participant: self.participant.into(),
            reference: reference.clone(),
            faults: faults.iter().map(Fault::to_string).collect(),
            file: file.into(),
        };
        let (entry, _) = journal::append(self.db, &mut self.day, Some(self.by), event)?;
        let (faults, at) = (FaultView::all(faults, lang), self.day.latest_at.as_microsecond());
        let values =
            (entry.date, self.participant, entry.number, at, serde_json::to_string(&faults)?);
        self.db.run("INSERT INTO rejected VALUES (?, ?, ?, ?, ?)", values)?;
        Ok(Receipt::rejected(reference, faults))
    }
}
