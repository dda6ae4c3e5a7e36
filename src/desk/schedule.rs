//! What the desk does unasked: it opens days, closes their gates, and clears them.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use jiff::civil::Date;

use super::days::{Day, State};
use super::refusal::Outcome;
use super::settings::DeskSettings;
use super::tables::missing::missing;
use super::tables::{self, Table};
use super::{Desk, locked, run};
use crate::base::text::Text;

/// How soon a change of the clock, of `desk.toml` or of an account is noticed.
const TICK: Duration = Duration::from_millis(500);
const LONGEST_PAUSE_SECONDS: u64 = 60;

/// Stops the schedule when it is dropped.
pub struct Schedule {
    wake: Option<SyncSender<()>>,
    thread: Option<JoinHandle<()>>,
}

struct Scheduler {
    desk: Arc<Desk>,
    /// Days that are marked as clearing.
    runs: BTreeMap<Date, Progress>,
    /// When each day whose run has failed may be tried again.
    retries: BTreeMap<Date, Instant>,
    /// The errors of the last tick, so that a lasting one is logged once.
    logged: Vec<String>,
}

enum Progress {
    Running(JoinHandle<Result<(), Text>>),
    /// The failure has yet to be stored, which on a full disk may take many tries.
    Failed(Text),
}

impl Schedule {
    /// Catches up with the clock before it returns.
    pub fn start(desk: Arc<Desk>) -> Outcome<Self> {
        let days = desk.store.read(Day::unpublished)?;
        let killed = days.iter().filter(|day| day.state == State::Clearing);
        let runs = killed.map(|day| (day.date, Progress::Failed(run::interrupted()))).collect();
        let mut scheduler = Scheduler { desk, runs, retries: BTreeMap::new(), logged: Vec::new() };
        let pause = scheduler.tick();
        let (wake, woken) = sync_channel(1);
        let thread = thread::Builder::new()
            .name("schedule".into())
            .spawn(move || scheduler.serve(pause, &woken))?;
        Ok(Self { wake: Some(wake), thread: Some(thread) })
    }

    /// Has it look at the days now.
    pub fn wake(&self) {
        self.wake.iter().for_each(|wake| _ = wake.try_send(()));
    }
}

impl Drop for Schedule {
    fn drop(&mut self) {
        drop(self.wake.take());
        self.thread.take().map(JoinHandle::join);
    }
}

impl Scheduler {
    fn serve(mut self, mut pause: Duration, woken: &Receiver<()>) {
        while woken.recv_timeout(pause) != Err(RecvTimeoutError::Disconnected) {
            pause = self.tick();
        }
    }

    /// Gives the time until the next tick.
    fn tick(&mut self) -> Duration {
        let (mut pause, mut outcomes) = (TICK, vec![self.read_settings(), self.open_days()]);
        // Before the days are read, or one that has just been published would look unattended.
        outcomes.push(self.collect_runs());
        match self.desk.store.read(Day::unpublished) {
            Ok(days) => outcomes.extend(days.iter().map(|day| self.advance(day, &mut pause))),
            Err(refusal) => outcomes.push(Err(refusal)),
        }
        let errors: Vec<String> =
            outcomes.into_iter().filter_map(|outcome| Some(outcome.err()?.in_full().en)).collect();
        for cause in errors.iter().filter(|cause| !self.logged.contains(cause)) {
            tracing::error!(?cause, "the schedule is held up");
        }
        self.logged = errors;
        pause
    }

    fn read_settings(&self) -> Outcome<()> {
        let settings = DeskSettings::read(&self.desk.folder)?;
        *locked(&self.desk.settings) = Arc::new(settings);
        Ok(())
    }

    fn open_days(&self) -> Outcome<()> {
        let (settings, now) = (self.desk.settings(), self.desk.now());
        let today = settings.utc_offset.to_datetime(now).date();
        let ahead = std::iter::successors(today.tomorrow().ok(), |date| date.tomorrow().ok());
        for date in ahead.take(settings.opens_days_before as usize) {
            let is_due = settings.scheduled(date).is_some_and(|[_, closes, _]| now <= closes);
            if is_due && self.desk.store.read(|db| Day::find(db, date))?.is_none() {
                self.desk.open_on_schedule(date, &settings)?;
                tracing::info!(%date, "opened");
            }
        }
        Ok(())
    }

    fn collect_runs(&mut self) -> Outcome<()> {
        let is_over = |_: &Date, progress: &mut Progress| !matches!(progress, Progress::Running(run) if !run.is_finished());
        let mut outcome = Ok(());
        for (date, progress) in self.runs.extract_if(.., is_over).collect::<Vec<_>>() {
            let why = match progress {
                Progress::Failed(why) => why,
                Progress::Running(run) => {
                    match run.join().unwrap_or_else(|_| Err(run::interrupted())) {
                        Ok(()) => continue,
                        Err(why) => why,
                    }
                }
            };
            match self.desk.record_failure(date, why.clone()) {
                // The reason may quote a bid.
                Ok(()) => {
                    tracing::error!(%date, "the run failed; the operator's view of the day says why")
                }
                Err(refusal) => {
                    self.runs.insert(date, Progress::Failed(why));
                    outcome = Err(refusal);
                }
            }
        }
        outcome
    }

    fn advance(&mut self, day: &Day, pause: &mut Duration) -> Outcome<()> {
        let (desk, date) = (self.desk.clone(), day.date);
        match day.state {
            State::Open => match Duration::try_from(day.gate_closes.duration_since(desk.now())) {
                Ok(left) => *pause = (left + Duration::from_micros(1)).min(*pause),
                Err(_) => {
                    desk.writer.change(move |db, at| Day::on_arrival(db, date, at).map(drop))?;
                    tracing::info!(%date, "the gate is closed");
                    *pause = Duration::ZERO;
                }
            },
            State::Closed if desk.settings().auto_clear && self.is_ready(day)? => {
                let rules = desk.rules(date)?;
                desk.writer.change(move |db, at| run::start(db, &rules, at, None))?;
                self.retries.remove(&date);
                *pause = Duration::ZERO;
            }
            State::Clearing if !self.runs.contains_key(&date) => {
                tracing::info!(%date, "clearing");
                let run = move || desk.run(date).inspect(|()| tracing::info!(%date, "published"));
                self.runs.insert(
                    date,
                    Progress::Running(thread::Builder::new().name("run".into()).spawn(run)?),
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn is_ready(&mut self, day: &Day) -> Outcome<bool> {
        if let Some(run) = &day.run {
            let pause = 2_u64.saturating_pow(run.attempt - 1).min(LONGEST_PAUSE_SECONDS);
            if *self.retries.entry(day.date).or_insert(Instant::now() + Duration::from_secs(pause))
                > Instant::now()
            {
                return Ok(false);
            }
        }
        // Days that nobody traded on stay closed for ever, and should cost next to nothing.
        if !self.desk.store.read(|db| tables::is_sent(db, day.date, Table::Collateral))? {
            return Ok(false);
        }
        let rules = self.desk.rules(day.date)?;
        Ok(self.desk.store.read(|db| missing(db, &rules))?.is_empty())
    }
}
