//! What collateral (§2.6) would decide with the funds known so far. Only the clearing decides it.

use std::collections::BTreeMap;

use jiff::civil::Date;
use rusqlite::Connection;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use crate::base::text::{Lang, text};
use crate::base::units::Exact;
use crate::desk::Desk;
use crate::desk::refusal::Outcome;
use crate::desk::rules::DayRules;
use crate::desk::store::{Sql, parsed, text_at};
use crate::desk::tables::{self, Table};

#[derive(Serialize, ToSchema)]
pub struct Funds {
    participant: String,
    currency: String,
    /// Empty until a table of funds is sent.
    free_funds: Option<String>,
    /// What the standing bids that are covered need.
    in_use: String,
    left: Option<String>,
    /// The standing bids that the funds do not cover.
    short: Vec<String>,
}

/// Amounts are in steps × hundredths.
#[derive(Default)]
struct Pledges {
    in_use: i128,
    /// Each bid that is not covered, with its need and with what earlier bids hold.
    short: BTreeMap<String, [i128; 2]>,
}

/// A participant whom the tables do not list has none.
fn free_funds(db: &Connection, date: Date, participant: &str) -> Outcome<Option<Decimal>> {
    let sql = "SELECT amount FROM funds WHERE date = ? AND participant = ?";
    match db.one(sql, (date.to_string(), participant), |row| parsed(text_at(row, 0)?))? {
        None => Ok(tables::is_sent(db, date, Table::Collateral)?.then_some(Decimal::ZERO)),
        listed => Ok(listed),
    }
}

fn pledges(
    db: &Connection,
    rules: &DayRules,
    participant: &str,
    funds: Option<Decimal>,
) -> Outcome<Pledges> {
    let sql = "SELECT number, need FROM bids
               WHERE date = ? AND participant = ? AND status = 'standing' AND need != '0' ORDER BY entry";
    let mut pledges = Pledges::default();
    db.all(sql, (rules.terms.date.to_string(), participant), |row| {
        let need: i128 = parsed(text_at(row, 1)?)?;
        let total = rules.terms.volume_step.currency(pledges.in_use + need);
        if funds.is_none_or(|funds| total.is_at_most(funds.into())) {
            pledges.in_use += need;
        } else {
            pledges.short.insert(row.get::<_, i64>(0)?.to_string(), [need, pledges.in_use]);
        }
        Ok(())
    })?;
    Ok(pledges)
}

/// A warning for each standing bid that the funds do not cover, by its number.
pub fn shortfalls(
    db: &Connection,
    rules: &DayRules,
    participant: &str,
    lang: Lang,
) -> Outcome<BTreeMap<String, String>> {
    let Some(funds) = free_funds(db, rules.terms.date, participant)? else {
        return Ok(BTreeMap::new());
    };
    let warning = |(bid, amounts): (String, [i128; 2])| {
        let [need, held] = amounts.map(|amount| rules.terms.volume_step.currency(amount));
        let warning = text!(
            "the funds known so far fall short: it needs {need} of collateral, and earlier bids hold {held} of the free funds of {funds}; add funds or lower the bid, or it will be rejected at clearing",
            "по текущим данным обеспечения недостаточно: требуется {need}, а под более ранние заявки занято {held} из свободного остатка {funds}; пополните обеспечение или уменьшите заявку, иначе при расчёте она будет отклонена"
        );
        (bid, warning.get(lang).into())
    };
    Ok(pledges(db, rules, participant, Some(funds))?.short.into_iter().map(warning).collect())
}

impl Desk {
    pub fn funds(&self, date: Date, participant: &str) -> Outcome<Funds> {
        let rules = self.rules(date)?;
        self.store.read(|db| {
            let funds = free_funds(db, date, participant)?;
            let Pledges { in_use, short } = pledges(db, &rules, participant, funds)?;
            let in_use = rules.terms.volume_step.currency(in_use);
            Ok(Funds {
                participant: participant.into(),
                currency: rules.terms.currency.clone(),
                free_funds: funds.map(|funds| funds.to_string()),
                in_use: in_use.to_string(),
                left: funds
                    .and_then(|funds| difference(funds.into(), in_use))
                    .map(|left| left.to_string()),
                short: short.into_keys().collect(),
            })
        })
    }
}

fn difference(larger: Exact, smaller: Exact) -> Option<Exact> {
    let scale = larger.scale().max(smaller.scale());
    let widened =
        |number: Exact| number.mantissa().checked_mul(10_i128.pow(scale - number.scale()));
    Some(Exact::new(widened(larger)? - widened(smaller)?, scale))
}
