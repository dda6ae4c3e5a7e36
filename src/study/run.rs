//! Works through a study's days, several at once, keeping each result as soon as it is known.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::checks::other_currency;
use super::days::Day;
use super::plan::Plan;
use super::record::Outcome;
use super::solve::solve_day;
use super::store::{Store, Stored};
use super::tally::{Details, Link};
use super::variant::{ExtraBlock, Variant};
use crate::auction::case::Case;
use crate::auction::clearing::Settings;
use crate::base::error::Error;

/// More threads than a day has hours would have nothing to do.
const MOST_HOURS: usize = 25;

/// Receives reports of how far a study has come. A step is one day in one of its variants.
pub trait Progress: Sync {
    fn expect(&self, steps: u64);
    fn begin_day(&self, name: &str);
    fn advance(&self);
    /// So many of the expected steps will not be taken.
    fn skip(&self, steps: u64);
}

/// For a caller that shows no progress.
impl Progress for () {
    fn expect(&self, _: u64) {}
    fn begin_day(&self, _: &str) {}
    fn advance(&self) {}
    fn skip(&self, _: u64) {}
}

/// A day's outcome, or why it is broken.
pub type DayResult = Result<Outcome, Error>;

pub struct Run<'a> {
    pub plan: &'a Plan,
    pub currency: &'a str,
    pub settings: &'a Settings,
    pub details: Details,
    pub store: &'a Store,
    pub progress: &'a dyn Progress,
    pub work: Work,
}

#[derive(Debug, Default)]
pub struct Work {
    pub hours_solved: AtomicU64,
    /// Days that an earlier run had done in full.
    pub days_kept: AtomicU64,
}

impl Run<'_> {
    /// A result for each day. A broken day does not stop the others.
    pub fn all(&self, days: &[&Day]) -> Result<Vec<DayResult>, Error> {
        self.progress.expect(days.iter().map(|day| self.steps(day)).sum());
        let threads =
            self.settings.threads.map_or_else(rayon::current_num_threads, NonZeroUsize::get);
        let at_once = threads.min(days.len()).max(1);
        let for_a_day = (threads / at_once).min(MOST_HOURS);
        let settings = Settings { threads: NonZeroUsize::new(for_a_day), ..self.settings.clone() };
        let clear = |(position, day): (usize, &&Day)| match self.day(day, &settings) {
            // A store that cannot be read or written is no fault of the day, and stops the run.
            Err(error @ (Error::Io { .. } | Error::Interrupted)) => Err(error),
            result => Ok((position, result)),
        };
        let days = days.iter().enumerate();
        let mut results: Vec<_> =
            match rayon::ThreadPoolBuilder::new().num_threads(at_once * for_a_day).build() {
                Ok(pool) => pool.install(|| days.par_bridge().map(clear).collect::<Result<_, _>>()),
                Err(_) => days.map(clear).collect(),
            }?;
        results.sort_by_key(|(position, _)| *position);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    fn steps(&self, day: &Day) -> u64 {
        let extra_blocks = self.plan.block.map_or(0, |_| ExtraBlock::FOR_A_SECTION * day.sections);
        (self.plan.scenarios.len() + extra_blocks) as u64
    }

    fn day(&self, day: &Day, settings: &Settings) -> DayResult {
        settings.interrupt.check()?;
        self.progress.begin_day(&day.name);
        let mut steps = 0;
        let outcome = self.read_and_solve(day, settings, || {
            steps += 1;
            self.progress.advance();
        });
        // What needed no work would make the time left look shorter than it is.
        self.progress.skip(self.steps(day).saturating_sub(steps));
        outcome
    }

    fn read_and_solve(&self, day: &Day, settings: &Settings, step: impl FnMut()) -> DayResult {
        let (loaded, fingerprint) = day.load()?;
        let case = loaded.case;
        if case.terms.currency != self.currency {
            let fault = other_currency(["…", self.currency], [&day.name, &case.terms.currency]);
            return Err(fault.into());
        }
        self.solve_what_is_missing(&case, &fingerprint, settings, step)?;
        let warnings = loaded.warnings.into_iter().map(|text| [text.en, text.ru]).collect();
        let collateral_checked = case.collateral.is_some();
        Ok(Outcome::Cleared { fingerprint, collateral_checked, warnings })
    }

    fn solve_what_is_missing(
        &self,
        case: &Case,
        fingerprint: &str,
        settings: &Settings,
        mut step: impl FnMut(),
    ) -> Result<(), Error> {
        let Settings { solver, time_limit, work_budget, .. } = settings;
        let effort = format!("{} {} {work_budget}", solver.as_str(), time_limit.as_secs_f64());
        let (stored, mut seen) = (self.store.read(fingerprint)?, FxHashSet::default());
        let is_done = |variant: &Variant| {
            stored.get(&variant.key).is_some_and(|old| {
                (old.tally.totals.feasible_hours == 0 || old.effort == effort)
                    && (variant.is_totals_only || old.tally.has(self.details))
            })
        };
        let mut missing = Variant::all(self.plan, case.terms.date, Link::all(&case.topology));
        missing.retain(|variant| !is_done(variant) && seen.insert(variant.key.clone()));
        if missing.is_empty() {
            self.work.days_kept.fetch_add(1, Ordering::Relaxed);
            return Ok(());
        }
        let solved = solve_day(case, &missing, settings, self.details, |variant, tally| {
            step();
            let stored = Stored { effort: effort.clone(), tally, line: None };
            self.store.add(fingerprint, &variant.key, stored)
        })?;
        self.work.hours_solved.fetch_add(solved, Ordering::Relaxed);
        Ok(())
    }
}
