//! What-if studies: scenarios cleared over many days, and summed exactly.
//!
//! A run surveys the cases, clears each day in all its variants and stores every result. The
//! tables are then assembled from the store alone, so that a run that was resumed or merged from
//! shards cannot differ from one that was not.

mod assemble;
mod builder;
mod checks;
mod days;
mod describe;
mod edit;
mod file;
mod fingerprint;
mod merge;
mod names;
mod page;
mod plan;
mod record;
mod result;
mod reuse;
mod run;
mod scenario_case;
mod solve;
mod store;
mod summary;
mod survey;
mod tables;
mod tally;
mod totals;
mod variant;

pub use assemble::Style;
pub use builder::Study;
pub use merge::merge;
pub use record::Shard;
pub use result::StudyResult;
pub use run::Progress;

use crate::auction::clearing::{Settings, solve_hours};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Lang, listed, text};
use crate::folder::publish::Destination;
use assemble::Days;
use days::{Day, faults_in};
use record::{Entry, Outcome, Record};
use run::{DayResult, Run, Work};
use store::{STATE, Store, Workspace};
use survey::Survey;

impl Study {
    /// Runs the study, or one shard of it.
    pub(crate) fn run_part(
        &self,
        shard: Option<Shard>,
        progress: &dyn Progress,
    ) -> Result<StudyResult, Error> {
        // A solver that this build lacks is the call's fault, and must not pass for broken days.
        solve_hours(&[], &self.settings)?;
        let Survey { text, plan, days, currency, markets, unreadable } = Survey::of(self)?;
        if unreadable.count() > 0 && !self.skip_broken {
            let unread = days.iter().filter(|day| day.date.is_none());
            return Err(broken_days(unreadable, unread).into());
        }
        let mut out = self.out.clone();
        out.iter_mut().for_each(|out| out.extend(shard.map(Shard::folder_name)));
        let (folder, mut store) = match &out {
            Some(out) => {
                let (destination, workspace) =
                    (Destination::claim(out, record::KIND)?, Workspace::beside(out)?);
                let store = Store::Folders(vec![out.join(STATE), workspace.folder.clone()]);
                (Some((destination, workspace)), store)
            }
            None => (None, Store::Memory(Default::default())),
        };
        let is_ours = |position| shard.is_none_or(|shard| shard.holds(position));
        let days: Vec<&Day> =
            days.iter().enumerate().filter(|(at, _)| is_ours(*at)).map(|(_, day)| day).collect();
        let run = Run {
            plan: &plan,
            currency: &currency,
            settings: &Settings { prove: false, ..self.settings.clone() },
            details: self.details,
            store: &store,
            progress,
            work: Work::default(),
        };
        let (results, work) = (run.all(&days)?, run.work);
        let path = std::path::absolute(&self.path).map_err(Error::io(&self.path))?;
        let record = Record {
            study_format: fingerprint::FORMAT,
            made_by: fingerprint::PROGRAM.into(),
            study_file: path.to_string_lossy().into(),
            study_text: text,
            cases: entries(self, shard, &days, results)?,
            markets,
            currency,
            shard,
            details: self.details,
        };
        let stored = Days { plan: &plan, record: &record, store_of: &|_| &store };
        let (sums, note) = match folder {
            Some((destination, workspace)) => {
                let published = stored.publish(&destination, &self.style)?;
                workspace.clear();
                published
            }
            None => (stored.sum()?, None),
        };
        if let Store::Folders(folders) = &mut store {
            folders.truncate(1);
        }
        Ok(StudyResult { plan, record, sums, work, out, store, notes: Vec::from_iter(note) })
    }
}

/// Fails on a broken day, unless such days are to be left out and some day is not broken.
fn entries(
    study: &Study,
    shard: Option<Shard>,
    days: &[&Day],
    results: Vec<DayResult>,
) -> Result<Vec<Entry>, Error> {
    let (mut entries, mut broken, mut faults) = (Vec::new(), Vec::new(), Faults::default());
    for (&day, result) in days.iter().zip(results) {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(Error::Solver { hour, reason }) if !study.skip_broken => {
                return Err(Error::Solver { hour, reason: format!("{}: {reason}", day.name) });
            }
            Err(error) => {
                let own = faults_in(day, study.path.to_str(), &error);
                let first = |lang| own.first().map(|f| f.describe(lang)).unwrap_or_default();
                let problem = [Lang::En, Lang::Ru].map(first);
                own.into_iter().for_each(|fault| faults.push(fault));
                broken.push(day);
                Outcome::LeftOut { problem }
            }
        };
        entries.push(Entry { case: day.name.clone(), date: day.date, outcome });
    }
    let is_any_sound = broken.len() < days.len() || shard.is_some();
    if broken.is_empty() || (study.skip_broken && is_any_sound) {
        return Ok(entries);
    }
    Err(broken_days(faults, broken.into_iter()).into())
}

/// Adds a last line that names every broken day, however many of their faults are shown.
fn broken_days<'a>(mut faults: Faults, days: impl Iterator<Item = &'a Day>) -> Faults {
    let names = listed(days.map(|day| &day.name));
    faults.push(Fault::new(
        "broken days",
        text!(
            "no result was written, since these days are broken: {names}",
            "результат не записан, так как в этих днях есть ошибки: {names}"
        ),
        text!(
            "correct them and run again, which repeats no work, or pass --skip-broken to sum the rest",
            "исправьте их и повторите запуск (сделанное сохранено) либо укажите --skip-broken, чтобы сложить остальные"
        ),
    ));
    faults
}
