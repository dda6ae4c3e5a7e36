//! The operator's view of a morning: who has sent what, and how the run is going.

use std::collections::BTreeMap;

use jiff::civil::Date;
use serde::Serialize;
use utoipa::ToSchema;

use super::Desk;
use super::accounts::{Account, Role};
use super::days::Day;
use super::days::view::DayView;
use super::refusal::Outcome;
use super::run::{Run, Stage};
use super::store::{Sql, time_at};
use super::tables::{self, Table};
use crate::base::text::Lang;

#[derive(Serialize, ToSchema)]
pub struct Readiness {
    day: DayView,
    /// Whether nothing is missing.
    ready: bool,
    auto_clear: bool,
    participants: Vec<Bidder>,
    /// Every account that is expected to send a table, or has sent one.
    tables: Vec<TableSender>,
    run: Option<RunView>,
}

#[derive(Serialize, ToSchema)]
struct Bidder {
    name: String,
    zones: Vec<String>,
    /// A revoked participant is listed while it has bids.
    revoked: bool,
    standing: u32,
    /// For their form.
    rejected: u32,
    last_received_at: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct TableSender {
    table: Table,
    account: String,
    role: Role,
    received_at: Option<String>,
    rows: Option<usize>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Run)]
struct RunView {
    attempt: u32,
    stage: Stage,
    started_at: String,
    finished_at: Option<String>,
    /// Of this attempt or, while it runs, of the one before.
    failure: Option<String>,
    hours: Option<usize>,
    optimal_hours: Option<usize>,
    proven_hours: Option<usize>,
    verified: bool,
    warnings: Vec<String>,
}

impl Desk {
    pub fn readiness(&self, date: Date, lang: Lang) -> Outcome<Readiness> {
        let view = self.day(date, true, lang)?;
        self.store.read(|db| {
            let (day, accounts) = (Day::get(db, date)?, Account::all(db)?);
            let sql = "SELECT participant, sum(status = 'standing'), sum(status = 'rejected'), max(received_at) FROM (
                           SELECT participant, status, received_at FROM bids WHERE date = ?1 UNION ALL
                           SELECT participant, 'rejected', received_at FROM rejected WHERE date = ?1
                       ) GROUP BY 1";
            let bids = db.all(sql, [date.to_string()], |row| Ok((row.get(0)?, ([row.get(1)?, row.get(2)?], time_at(row, 3)?))))?;
            let bids: BTreeMap<String, ([u32; 2], _)> = bids.into_iter().collect();
            let (mut participants, mut senders) = (Vec::new(), Vec::new());
            for Account { name, role, zones, revoked, .. } in accounts {
                if role == Role::Participant {
                    let own = bids.get(&name);
                    let ([standing, rejected], last_received_at) = (own.map_or([0; 2], |own| own.0), own.map(|own| day.time(own.1)));
                    participants.extend((!revoked || own.is_some()).then_some(Bidder { name, zones, revoked, standing, rejected, last_received_at }));
                    continue;
                }
                for &table in Table::ALL {
                    let (received_at, rows) = tables::sent_by(db, date, table, &name)?.map(|(at, sent)| (at, sent.rows.len())).unzip();
                    if rows.is_some() || (role == table.sender() && !revoked) {
                        senders.push(TableSender { table, account: name.clone(), role, received_at, rows });
                    }
                }
            }
            senders.sort_by_key(|sender| sender.table);
            Ok(Readiness {
                ready: view.missing.is_empty(),
                day: view,
                auto_clear: self.settings().auto_clear,
                participants,
                tables: senders,
                run: day.run.map(|run| RunView::new(run, lang)),
            })
        })
    }
}

impl RunView {
    fn new(run: Run, lang: Lang) -> Self {
        let failure = run.failure(lang).map(|(why, _)| why.into());
        let Run {
            attempt,
            stage,
            started_at,
            finished_at,
            hours,
            optimal_hours,
            proven_hours,
            warnings,
            ..
        } = run;
        let warnings =
            warnings.into_iter().map(|[en, ru]| if lang == Lang::Ru { ru } else { en }).collect();
        let verified = stage == Stage::Published;
        Self {
            attempt,
            stage,
            started_at,
            finished_at,
            failure,
            hours,
            optimal_hours,
            proven_hours,
            verified,
            warnings,
        }
    }
}
