//! What-if studies: scenarios cleared over many days, and summed exactly.
//!
//! A run surveys the cases, clears each day in all its variants and stores every result. The
//! tables are then assembled from the store alone, so that a run that was resumed or merged from
//! shards cannot differ from one that was not.

mod assemble;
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
mod reuse;
mod run;
mod solve;
mod store;
mod summary;
mod survey;
mod tables;
mod tally;
mod totals;
mod variant;

use std::path::{Path, PathBuf};

pub use merge::merge;
pub use record::Shard;
pub use run::Progress;
pub use summary::Summary;

use crate::auction::clearing::{Settings, solve_hours};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Lang, listed, text};
use crate::folder::publish::Destination;
use assemble::assemble;
use days::{Day, faults_in};
use record::{Entry, Outcome, Record};
use run::{DayResult, Run, Work};
use store::Workspace;
use survey::Study;

pub struct Options<'a> {
    pub out: &'a Path,
    pub shard: Option<Shard>,
    /// Whether to sum the other days where some are broken.
    pub skip_broken: bool,
    pub settings: Settings,
    /// The language in which the page opens.
    pub lang: Lang,
}

/// Runs a study, or one shard of it, and publishes the result.
pub fn run(path: &Path, options: &Options, progress: &dyn Progress) -> Result<Summary, Error> {
    // A solver that this build lacks is the call's fault, and must not pass for broken days.
    solve_hours(&[], &options.settings)?;
    let Study { text, plan, days, currency, markets, unreadable } = Study::open(path, options.out)?;
    if unreadable.count() > 0 && !options.skip_broken {
        let unread = days.iter().filter(|day| day.date.is_none());
        return Err(broken_days(unreadable, unread).into());
    }
    let out: PathBuf = match options.shard {
        Some(shard) => options.out.join(shard.folder_name()),
        None => options.out.to_owned(),
    };
    let destination = Destination::claim(&out, record::KIND)?;
    let workspace = Workspace::beside(&out)?;
    let folders = [out.join(store::STATE), workspace.folder.clone()];
    let is_ours = |position| options.shard.is_none_or(|shard| shard.holds(position));
    let days: Vec<&Day> =
        days.iter().enumerate().filter(|(at, _)| is_ours(*at)).map(|(_, day)| day).collect();
    let run = Run {
        plan: &plan,
        currency: &currency,
        settings: &options.settings,
        folders: &folders,
        workspace: &workspace,
        progress,
        work: Work::default(),
    };
    let (results, work) = (run.all(&days)?, run.work);
    let record = Record {
        study_format: fingerprint::FORMAT,
        made_by: fingerprint::PROGRAM.into(),
        study_file: std::path::absolute(path).map_err(Error::io(path))?.to_string_lossy().into(),
        study_text: text,
        cases: entries(path, &days, results, options)?,
        markets,
        currency,
        shard: options.shard,
    };
    let sums = assemble(&plan, &record, |_| &folders, &destination, options.lang)?;
    workspace.clear();
    Ok(Summary { plan, record, sums, work, out, were_inputs_checked: true })
}

/// Fails on a broken day, unless such days are to be left out and some day is not broken.
fn entries(
    study: &Path,
    days: &[&Day],
    results: Vec<DayResult>,
    options: &Options,
) -> Result<Vec<Entry>, Error> {
    let (mut entries, mut broken, mut faults) = (Vec::new(), Vec::new(), Faults::default());
    for (&day, result) in days.iter().zip(results) {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(Error::Solver { hour, reason }) if !options.skip_broken => {
                return Err(Error::Solver { hour, reason: format!("{}: {reason}", day.name) });
            }
            Err(error) => {
                let own = faults_in(day, study.to_str(), &error);
                let first = |lang| own.first().map(|f| f.describe(lang)).unwrap_or_default();
                let problem = [Lang::En, Lang::Ru].map(first);
                own.into_iter().for_each(|fault| faults.push(fault));
                broken.push(day);
                Outcome::LeftOut { problem }
            }
        };
        entries.push(Entry { case: day.name.clone(), date: day.date, outcome });
    }
    let is_any_sound = broken.len() < days.len() || options.shard.is_some();
    if broken.is_empty() || (options.skip_broken && is_any_sound) {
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
