//! Clears one day in all its variants.
//!
//! Variants that differ only in their limits are a *family*, for which each hour's problem is
//! formed once. An hour is solved only where no earlier answer can be reused: first by a quick
//! search from a shared start, and then, if that is not enough, as `clear` would solve it.

mod hour;

use std::cmp::Reverse;

use rayon::prelude::*;

use super::edit::apply;
use super::reuse::{Answer, Answers};
use super::tally::{Details, HourSums, Keyed, Tally};
use super::variant::Variant;
use crate::auction::Auction;
use crate::auction::case::Case;
use crate::auction::clearing::{Settings, solve_problems};
use crate::base::error::Error;
use crate::solver::problem::Limit;
use hour::Hour;

/// How many variants go through an hour together. Their results are saved only afterwards.
const JOBS_IN_A_BATCH: usize = 48;
/// The quick searches have one part in so many of the time limit.
const QUICK_SHARE: u32 = 20;

struct Family<'a> {
    auction: Auction,
    /// An answer can serve narrower problems only, so the widest go first.
    jobs: Vec<Job<'a>>,
    /// The job with the fewest changes, from which the others start.
    usual: usize,
    settings: &'a Settings,
    details: Details,
}

struct Job<'a> {
    variant: &'a Variant,
    /// By hour and direction, as its case states them.
    limits: Vec<Vec<Limit>>,
    cut_to_zero: u64,
}

/// Hands over each variant's tally as soon as it is known. Returns how many hours were solved.
pub fn solve_day(
    case: &Case,
    variants: &[Variant],
    settings: &Settings,
    details: Details,
    mut done: impl FnMut(&Variant, Tally) -> Result<(), Error>,
) -> Result<u64, Error> {
    let mut families = Keyed::<String, Vec<&Variant>>::default();
    for variant in variants {
        let edits: Vec<_> = variant.changes_to(false).map(|change| &change.edit).collect();
        families.entry(&serde_json::json!(edits).to_string()).push(variant);
    }
    let (base, mut solved) = (Auction::open(case)?, 0);
    let mut answers: Vec<_> = (0..case.terms.hours).map(|_| Answers::default()).collect();
    for (_, members) in families.0 {
        let family = Family::new(&base, &members, settings, details)?;
        let mut hours: Vec<_> =
            answers.iter_mut().enumerate().map(|(at, own)| Hour::new(&family, at, own)).collect();
        for first in (0..family.jobs.len()).step_by(JOBS_IN_A_BATCH) {
            let batch = first..family.jobs.len().min(first + JOBS_IN_A_BATCH);
            let try_quickly = |hour: &mut Hour| hour.try_quickly(batch.clone()).map(Vec::into_iter);
            let mut quick: Vec<_> = match settings.threads.is_some_and(|own| own.get() > 1) {
                true => hours.par_iter_mut().map(try_quickly).collect::<Result<_, _>>()?,
                false => hours.iter_mut().map(try_quickly).collect::<Result<_, _>>()?,
            };
            for job in batch {
                let sums = quick.iter_mut().map(|own| own.next().flatten()).collect();
                done(family.jobs[job].variant, family.finish(job, &mut hours, sums)?)?;
            }
        }
        solved += hours.iter().map(|hour| hour.solved).sum::<u64>();
    }
    Ok(solved)
}

impl<'a> Family<'a> {
    fn new(
        base: &Auction,
        members: &[&'a Variant],
        settings: &'a Settings,
        details: Details,
    ) -> Result<Self, Error> {
        let shared = apply(&base.case, members[0].changes_to(false)).map_err(|fault| *fault)?;
        let mut auction =
            if shared.needs_new_routes { Auction::open(&shared.case)? } else { base.clone() };
        let mut jobs = Vec::new();
        for &variant in members {
            let own = apply(&shared.case, variant.changes_to(true)).map_err(|fault| *fault)?;
            auction.case = own.case;
            let limits = (0..shared.case.terms.hours).map(|hour| auction.limits(hour).collect());
            let cut_to_zero = shared.cut_to_zero + own.cut_to_zero;
            jobs.push(Job { variant, limits: limits.collect(), cut_to_zero });
        }
        auction.case = shared.case;
        jobs.sort_by_cached_key(|job| {
            let width = |own: &Limit| i128::from(own.net) + i128::from(own.gross.unwrap_or(0));
            (
                Reverse(job.limits.iter().flatten().map(width).sum::<i128>()),
                job.variant.changes.len(),
            )
        });
        let usual = (0..jobs.len()).min_by_key(|&job| jobs[job].variant.changes.len()).unwrap_or(0);
        Ok(Self { auction, jobs, usual, settings, details })
    }

    /// Solves the hours that have no sums yet, and adds them all up.
    fn finish(
        &self,
        job: usize,
        hours: &mut [Hour],
        sums: Vec<Option<HourSums>>,
    ) -> Result<Tally, Error> {
        let open = || (0..sums.len()).filter(|&hour| sums[hour].is_none());
        let joint = open().filter_map(|hour| Some((hour, hours[hour].joint_limits(job)?)));
        let joint = joint.collect();
        self.solve(hours, joint)?;
        self.solve(
            hours,
            open().map(|hour| (hour, self.jobs[job].limits[hour].clone())).collect(),
        )?;

        let Job { variant, cut_to_zero, .. } = self.jobs[job];
        let mut tally =
            Tally::new(&self.auction, (!variant.is_totals_only).then_some(self.details));
        tally.totals.cut_to_zero = cut_to_zero;
        for ((hour, sums), number) in
            hours.iter_mut().zip(sums).zip(self.auction.case.terms.first_hour..)
        {
            let sums = sums.map_or_else(|| hour.sums(job, &mut Vec::new()), |own| Ok(Some(own)))?;
            tally.add_hour(number, &sums.expect("the hour has just been solved"));
        }
        Ok(tally)
    }

    /// Solves those of the hours that no known answer serves under their limits.
    fn solve(&self, hours: &mut [Hour], wanted: Vec<(usize, Vec<Limit>)>) -> Result<(), Error> {
        let open =
            wanted.into_iter().filter_map(|(hour, limits)| hours[hour].unsolved(limits).cloned());
        let open: Vec<_> = open.collect();
        if open.is_empty() {
            return Ok(());
        }
        let time_limit = self.settings.time_limit - self.settings.time_limit / QUICK_SHARE;
        let settings = Settings { time_limit, ..self.settings.clone() };
        for (problem, cleared) in open.iter().zip(solve_problems(&self.auction, &open, &settings)?)
        {
            hours[problem.hour].add(Answer::of(problem, &cleared));
        }
        Ok(())
    }
}
