//! What anyone may know of a day.

use jiff::Timestamp;
use jiff::civil::Date;
use rusqlite::Connection;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Day, State};
use crate::base::text::{Lang, text};
use crate::desk::Desk;
use crate::desk::journal::Gate;
use crate::desk::refusal::Outcome;
use crate::desk::rules::{DayRules, TermsView};
use crate::desk::run::Stage;
use crate::desk::tables::missing::{Missing, missing};

#[derive(Serialize, ToSchema)]
pub struct ListedDay {
    date: String,
    pub state: State,
    #[serde(flatten)]
    gate: Gate,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Day)]
pub struct DayView {
    #[serde(flatten)]
    pub day: ListedDay,
    /// The desk's clock.
    now: String,
    published_at: Option<String>,
    /// Why the last run failed. Only the operator is told more than that it did.
    pub failure: Option<String>,
    /// What the day cannot be cleared without.
    pub missing: Vec<Missing>,
    terms: TermsView,
}

impl ListedDay {
    pub fn new(day: &Day, now: Timestamp) -> Self {
        // The closing may still be waiting its turn behind a request that came in time.
        let is_past_gate = day.state == State::Open && now > day.gate_closes;
        let state = if is_past_gate { State::Closed } else { day.state };
        Self { date: day.date.to_string(), state, gate: day.gate() }
    }
}

impl DayView {
    pub fn new(db: &Connection, day: &Day, rules: &DayRules, now: Timestamp) -> Outcome<Self> {
        let published = day.run.as_ref().filter(|run| run.stage == Stage::Published);
        Ok(Self {
            day: ListedDay::new(day, now),
            now: day.time(now),
            published_at: published.and_then(|run| run.finished_at.clone()),
            failure: None,
            missing: if day.state < State::Clearing { missing(db, rules)? } else { Vec::new() },
            terms: rules.view(),
        })
    }
}

impl Desk {
    pub fn day(&self, date: Date, is_for_operator: bool, lang: Lang) -> Outcome<DayView> {
        let rules = self.rules(date)?;
        self.store.read(|db| {
            let day = Day::get(db, date)?;
            let failure =
                day.run.as_ref().and_then(|run| run.failure(lang)).map(|(why, is_public)| {
                    let withheld = text!(
                        "the run failed; the operator is told why",
                        "расчёт не удался; причина сообщена оператору"
                    );
                    if is_for_operator || is_public {
                        why.into()
                    } else {
                        withheld.get(lang).into()
                    }
                });
            Ok(DayView { failure, ..DayView::new(db, &day, &rules, self.now())? })
        })
    }
}
