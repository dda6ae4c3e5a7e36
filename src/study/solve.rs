//! Clears one day in all its variants, solving only the hours for which no earlier answer can be reused.

use std::cmp::Reverse;

use rust_decimal::Decimal;

use super::edit::apply;
use super::reuse::{Answer, Answers};
use super::tally::{Details, HourSums, Tally};
use super::variant::Variant;
use crate::auction::case::{Capacities, Case, Direction};
use crate::auction::clearing::{ClearedHour, Settings, Status, solve_problems};
use crate::auction::settlement::Settlement;
use crate::auction::{Auction, HourProblem};
use crate::base::error::Error;

struct Day<'a> {
    base: Auction,
    settings: &'a Settings,
    details: Details,
    /// By hour.
    answers: Vec<Answers>,
    /// The base's hours, for every variant that leaves them alone.
    unchanged: Vec<Option<HourSums>>,
    /// The base's problem of each hour that `try_joint_problems` has yet to try.
    awaiting_joint: Vec<HourProblem>,
    hours_solved: u64,
}

struct Settled {
    settlement: Settlement,
    status: Status,
    gap: i128,
}

struct Job<'a> {
    variant: &'a Variant,
    total_capacity: Decimal,
    /// Its capacities, where they are all that it changes.
    capacities: Option<Capacities>,
}

/// Hands over each variant's tally as soon as it is known. Returns how many hours were solved.
pub fn solve_day(
    case: &Case,
    variants: &[Variant],
    settings: &Settings,
    details: Details,
    mut done: impl FnMut(&Variant, Tally) -> Result<(), Error>,
) -> Result<u64, Error> {
    let mut jobs: Vec<Job> =
        variants.iter().map(|variant| Job::new(case, variant)).collect::<Result<_, _>>()?;
    // An answer can serve narrower problems only, so the widest go first.
    jobs.sort_by_key(|job| (Reverse(job.total_capacity), job.variant.changes.len()));
    let base = Auction::open(case)?;
    let hours = 0..case.terms.hours;
    let mut day = Day {
        answers: hours.clone().map(|_| Answers::default()).collect(),
        unchanged: hours.clone().map(|_| None).collect(),
        awaiting_joint: hours.map(|hour| base.hour_problem(hour)).collect(),
        base,
        settings,
        details,
        hours_solved: 0,
    };
    for (index, job) in jobs.iter().enumerate() {
        day.try_joint_problems(&jobs[index..])?;
        done(job.variant, day.clear(job)?)?;
    }
    Ok(day.hours_solved)
}

impl<'a> Job<'a> {
    fn new(case: &Case, variant: &'a Variant) -> Result<Self, Error> {
        let Case { topology, capacities, terms, .. } =
            apply(case, &variant.changes).map_err(|fault| *fault)?.case;
        let cells = topology.directions().flat_map(|d| (0..terms.hours).map(move |hour| (d, hour)));
        let total_capacity =
            cells.fold(Decimal::ZERO, |sum, (d, hour)| sum.saturating_add(capacities.get(d, hour)));
        let capacities = variant.changes_only_capacities().then_some(capacities);
        Ok(Self { variant, total_capacity, capacities })
    }

    fn leaves_alone(&self, base: &Case, hour: usize) -> bool {
        self.capacities.as_ref().is_some_and(|own| {
            base.topology.directions().all(|d| own.get(d, hour) == base.capacities.get(d, hour))
        })
    }
}

impl Settled {
    /// An answer from another variant passes the same exact check as a solver's.
    fn by(answer: &Answer, auction: &Auction, problem: &HourProblem) -> Result<Self, Error> {
        let volumes = answer.volumes(problem);
        problem.check(&volumes).map_err(|breach| Error::Solver {
            hour: auction.case.terms.hour_number(problem.hour),
            reason: format!("an answer from another scenario was refused: {breach}"),
        })?;
        let settlement = Settlement::new(auction, problem, &volumes);
        Ok(Self { settlement, status: answer.status, gap: answer.gap })
    }
}

impl Day<'_> {
    fn clear(&mut self, job: &Job) -> Result<Tally, Error> {
        let edited = apply(&self.base.case, &job.variant.changes).map_err(|fault| *fault)?;
        let mut auction =
            if edited.needs_new_routes { Auction::open(&edited.case)? } else { self.base.clone() };
        auction.case = edited.case;

        let hours = 0..auction.case.terms.hours;
        let is_unchanged: Vec<bool> =
            hours.clone().map(|hour| job.leaves_alone(&self.base.case, hour)).collect();
        let is_open = |&hour: &usize| !is_unchanged[hour] || self.unchanged[hour].is_none();
        let details = (!job.variant.is_totals_only).then_some(self.details);
        let mut own: Vec<Option<HourSums>> = hours.clone().map(|_| None).collect();
        for (hour, settled) in self.settle(&auction, hours.clone().filter(is_open).collect())? {
            let (place, details) = match is_unchanged[hour] {
                true => (&mut self.unchanged, Some(self.details)),
                false => (&mut own, details),
            };
            let Settled { settlement, status, gap } = settled;
            place[hour] = Some(HourSums::new(&auction, hour, &settlement, (status, gap), details));
        }

        let mut tally = Tally::new(&auction, details);
        tally.totals.cut_to_zero = edited.cut_to_zero;
        let all = own
            .iter()
            .zip(&self.unchanged)
            .filter_map(|(own, base)| own.as_ref().or(base.as_ref()));
        hours
            .zip(all)
            .for_each(|(hour, sums)| tally.add_hour(auction.case.terms.hour_number(hour), sums));
        Ok(tally)
    }

    /// Solves those of the hours that no known answer serves.
    fn settle(
        &mut self,
        auction: &Auction,
        hours: Vec<usize>,
    ) -> Result<Vec<(usize, Settled)>, Error> {
        let (mut settled, mut open) = (Vec::new(), Vec::new());
        for hour in hours {
            let problem = auction.hour_problem(hour);
            match self.answers[hour].find(&problem) {
                Some(answer) => settled.push((hour, Settled::by(answer, auction, &problem)?)),
                None => open.push(problem),
            }
        }
        self.hours_solved += open.len() as u64;
        let cleared = solve_problems(auction, &open, self.settings)?;
        for (problem, cleared) in open.into_iter().zip(cleared) {
            let hour = problem.hour;
            self.answers[hour].add(problem.problem, &cleared);
            let ClearedHour { settlement, status, effort, .. } = cleared;
            settled.push((hour, Settled { settlement, status, gap: effort.gap }));
        }
        Ok(settled)
    }

    /// Variants that raise only limits with room to spare mostly leave an hour as it is. One
    /// problem with all those limits raised together then proves that for each of them.
    fn try_joint_problems(&mut self, jobs: &[Job]) -> Result<(), Error> {
        let mut joint = self.base.clone();
        let mut hours = Vec::new();
        self.awaiting_joint.retain(|problem| {
            let hour = problem.hour;
            let Some(answer) = self.answers[hour].find(problem) else { return true };
            let has_room = |d: Direction| answer.room(d.index(), problem.limits[d.index()]) > 0;
            if answer.status == Status::Optimal
                && raise_jointly(&self.base.case, jobs, hour, has_room, &mut joint.case) > 1
            {
                hours.push(hour);
            }
            false
        });
        if hours.is_empty() { Ok(()) } else { self.settle(&joint, hours).map(drop) }
    }
}

/// Raises `joint` to cover each job that raises only directions with room, and counts those jobs.
fn raise_jointly(
    base: &Case,
    jobs: &[Job],
    hour: usize,
    has_room: impl Fn(Direction) -> bool,
    joint: &mut Case,
) -> usize {
    let mut covered = 0;
    for capacities in jobs.iter().filter_map(|job| job.capacities.as_ref()) {
        let is_raised = |&d: &Direction| capacities.get(d, hour) > base.capacities.get(d, hour);
        let raised: Vec<Direction> = base.topology.directions().filter(is_raised).collect();
        if raised.is_empty() || !raised.iter().all(|&direction| has_room(direction)) {
            continue;
        }
        covered += 1;
        for direction in raised {
            let highest =
                capacities.get(direction, hour).max(joint.capacities.get(direction, hour));
            joint.capacities.set(direction, hour, highest);
        }
    }
    covered
}
