//! One attempt to clear, verify and publish a closed day.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use jiff::civil::Date;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::case::Replay;
use super::days::{Day, State};
use super::journal::{self, Digests, Event};
use super::refusal::{Code, Outcome};
use super::request::{Caller, Work};
use super::rules::DayRules;
use super::store::Sql;
use super::tables::missing::missing;
use super::writer::without_panic;
use super::{Desk, day_folder, papers, words};
use crate::auction::clearing::{Clearing, Settings, Status};
use crate::base::error::Error;
use crate::base::text::{Lang, Text, Warning, text};
use crate::folder::manifest;
use crate::input::CaseFiles;
use crate::results::{Documents, Morning};

/// With less than this left until `publish_by`, a run is too late for it.
const LEAST_TIME: Duration = Duration::from_secs(2);
const TIME_OF_A_LATE_RUN: Duration = Duration::from_secs(600);

words! {
    /// How far a run has come.
    Stage { Clearing: "clearing", Verifying: "verifying", Published: "published", Failed: "failed" }
}

/// A day's latest run, as it is stored. Messages are in English and in Russian.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub attempt: u32,
    pub stage: Stage,
    pub started_at: String,
    pub finished_at: Option<String>,
    /// Kept while the next attempt runs.
    failure: Option<[String; 2]>,
    pub hours: Option<usize>,
    pub optimal_hours: Option<usize>,
    pub proven_hours: Option<usize>,
    pub warnings: Vec<[String; 2]>,
}

impl Run {
    /// Why it failed, and whether anyone may know: most reasons could quote a bid.
    pub fn failure(&self, lang: Lang) -> Option<(&str, bool)> {
        let why = self.failure.as_ref()?;
        Some((&why[usize::from(lang == Lang::Ru)], why[0] == interrupted().en))
    }
}

pub fn interrupted() -> Text {
    text!("the desk stopped during the run", "система была остановлена во время расчёта")
}

/// Marks a closed day as clearing, from which moment its tables are final.
pub fn start(db: &Connection, rules: &DayRules, at: Timestamp, by: Option<&str>) -> Outcome<()> {
    let mut day = Day::on_arrival(db, rules.terms.date, at)?;
    day.check_clearing_has_not_started()?;
    if day.state == State::Open {
        let gate = day.time(day.gate_closes);
        return Err(Code::WrongState.because(text!(
            "the gate is open until {gate}; wait, or move it",
            "приём заявок идёт до {gate}; дождитесь его окончания или перенесите его"
        )));
    }
    if !missing(db, rules)?.is_empty() {
        return Err(Code::WrongState.because(text!(
            "some capacities, tariffs or funds are missing; the day shows which",
            "не хватает пропускных способностей, тарифов или обеспечения; каких именно, указано в сведениях о сутках"
        )));
    }
    let earlier = day.run.take();
    day.run = Some(Run {
        attempt: earlier.as_ref().map_or(1, |run| run.attempt + 1),
        stage: Stage::Clearing,
        started_at: day.time(day.latest_at),
        finished_at: None,
        failure: earlier.and_then(|run| run.failure),
        hours: None,
        optimal_hours: None,
        proven_hours: None,
        warnings: Vec::new(),
    });
    day.state = State::Clearing;
    journal::append(db, &mut day, by, Event::Clearing).map(drop)
}

impl Desk {
    /// The schedule notices the day's new state, and runs it.
    pub fn ask_to_clear(&self, caller: &Caller, date: Date) -> Outcome<Work> {
        let (rules, by) = (self.rules(date)?, caller.account.name.clone());
        Ok(Box::new(move |db, at| start(db, &rules, at, Some(&by)).map(|()| "{}".into())))
    }

    /// Takes a day that is marked as clearing to its publication, or says why it could not.
    pub fn run(&self, date: Date) -> Result<(), Text> {
        let pool = rayon::ThreadPoolBuilder::new().build();
        let attempt = || match &pool {
            Ok(pool) => pool.install(|| self.clear_and_publish(date)),
            Err(_) => self.clear_and_publish(date),
        };
        without_panic(attempt).map_err(|refusal| refusal.in_full())
    }

    /// Leaves the day closed.
    pub fn record_failure(&self, date: Date, why: Text) -> Outcome<()> {
        self.writer.change(move |db, at| {
            let mut day = Day::on_arrival(db, date, at)?;
            if day.state != State::Clearing {
                return Ok(());
            }
            finish(&mut day, Stage::Failed, Some([why.en.clone(), why.ru]));
            day.state = State::Closed;
            journal::append(db, &mut day, None, Event::Failed { why: why.en }).map(drop)
        })
    }

    fn clear_and_publish(&self, date: Date) -> Outcome<()> {
        let folder = day_folder(&self.folder, date);
        let (case, result) = (folder.join("case"), folder.join("result"));
        let (day, replay) =
            self.store.read(|db| Ok((Day::get(db, date)?, Replay::of(db, date)?)))?;
        write_case(&case, replay.files(date)).map_err(Error::io(&case))?;

        let (files, mut warnings) = (CaseFiles::folder(&case), Vec::new());
        let warn = |warning: &Warning| {
            warnings.push([Lang::En, Lang::Ru].map(|lang| warning.describe(lang)))
        };
        let clearing = morning(&day, self.now()).run(&files, &result, warn)?;
        let hours = clearing.hours().count();
        let optimal_hours =
            clearing.hours().filter(|hour| hour.status() == Status::Optimal).count();
        self.writer.change(move |db, _| {
            let mut day = Day::get(db, date)?;
            day.run = day.run.map(|run| Run {
                stage: Stage::Verifying,
                hours: Some(hours),
                optimal_hours: Some(optimal_hours),
                warnings,
                ..run
            });
            day.save(db)
        })?;

        let verdict = files.read()?.verify(&result)?;
        if !verdict.is_valid() {
            let [en, ru] = [Lang::En, Lang::Ru].map(|lang| verdict.describe(lang));
            return Err(Code::WrongState.because(Text { en, ru }));
        }
        self.publish(date, &result, clearing, hours - verdict.unproven_hours().count())
    }

    fn publish(
        &self,
        date: Date,
        result: &Path,
        clearing: Clearing,
        proven_hours: usize,
    ) -> Outcome<()> {
        let manifest = manifest::sha256_of_file(&result.join(manifest::FILE))?;
        let mut public = papers::public::render(&clearing)?;
        self.writer.change(move |db, at| {
            let mut day = Day::on_arrival(db, date, at)?;
            day.run.iter_mut().for_each(|run| run.proven_hours = Some(proven_hours));
            finish(&mut day, Stage::Published, None);
            day.state = State::Published;
            journal::append(db, &mut day, None, Event::Published { manifest })?;
            public.push((
                papers::public::DIGESTS.into(),
                serde_json::to_vec(&Digests::of(db, &day)?)?,
            ));
            let store = |(name, bytes)| {
                db.run("INSERT INTO papers VALUES (?, ?, ?)", (date.to_string(), name, bytes))
                    .map(drop)
            };
            public.into_iter().try_for_each(store)
        })?;
        let clearing = Arc::new(clearing);
        [&self.participants_room, &self.office_room]
            .iter()
            .for_each(|room| room.keep(date, clearing.clone()));
        Ok(())
    }
}

fn finish(day: &mut Day, stage: Stage, failure: Option<[String; 2]>) {
    let finished_at = Some(day.time(day.latest_at));
    day.run = day.run.take().map(|run| Run { stage, finished_at, failure, ..run });
}

fn morning(day: &Day, now: Timestamp) -> Morning {
    let left_at = |now| {
        Duration::try_from(day.publish_by.duration_since(now))
            .ok()
            .filter(|left| *left >= LEAST_TIME)
    };
    // A fifth of the time is kept for verifying and publishing.
    let time_limit = left_at(now).map_or(TIME_OF_A_LATE_RUN, |left| left - left / 5);
    // `Morning` knows only a time on the day before delivery, by the system's clock.
    let due = day.utc_offset.to_datetime(day.publish_by);
    let is_usual = day.date.yesterday().is_ok_and(|eve| eve == due.date());
    let deadline =
        left_at(now).and(left_at(Timestamp::now())).filter(|_| is_usual).map(|_| due.time());
    let settings = Settings::default().prove(true).time_limit(time_limit);
    Morning::new(settings).deadline(deadline).documents(Documents::default().public(true))
}

/// The folder is the desk's own, and whatever it holds is from a run that was never published.
fn write_case(folder: &Path, files: Vec<(String, String)>) -> io::Result<()> {
    if folder.is_dir() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    for (name, text) in files {
        let mut file = File::create(folder.join(name))?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
    }
    // The case's own folder, the day's, that of all days, and the desk's.
    folder.ancestors().take(4).try_for_each(sync_folder)
}

/// Makes the names in a folder durable, on the systems that have a way to.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder.join("."))?.sync_all() } else { Ok(()) }
}
