//! Clears one day in all its variants, solving only the hours that no earlier answer settles.

use std::cmp::Reverse;

use rust_decimal::Decimal;

use super::edit::apply;
use super::reuse::{Answer, Answers};
use super::tally::Tally;
use super::variant::Variant;
use crate::auction::Auction;
use crate::clearing::{Settings, Status, solve_hours};
use crate::error::Error;
use crate::market::{Capacities, Case, Direction};
use crate::problem::Problem;
use crate::settlement::Settlement;

struct Day<'a> {
    base: Auction,
    settings: &'a Settings,
    /// By hour.
    answers: Vec<Answers>,
    /// The base's problem of each hour in which a joint problem is still to be tried.
    awaiting_joint: Vec<(usize, Problem)>,
    hours_solved: u64,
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
        awaiting_joint: hours.map(|hour| (hour, base.problem(hour))).collect(),
        base,
        settings,
        hours_solved: 0,
    };
    for (index, job) in jobs.iter().enumerate() {
        day.try_joint_problems(&jobs[index..])?;
        done(job.variant, day.clear(job.variant)?)?;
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
}

impl Day<'_> {
    fn clear(&mut self, variant: &Variant) -> Result<Tally, Error> {
        let edited = apply(&self.base.case, &variant.changes).map_err(|fault| *fault)?;
        let mut auction =
            if edited.is_reshaped { Auction::open(&edited.case)? } else { self.base.clone() };
        auction.case = edited.case;

        let mut tally = Tally::new(&auction, variant.is_brief);
        tally.totals.cut_to_zero = edited.cut_to_zero;
        let hours: Vec<usize> = (0..auction.case.terms.hours).collect();
        for (hour, (problem, answer)) in self.answer(&auction, &hours)?.iter().enumerate() {
            let volumes = answer.volumes(problem);
            problem.check(&volumes).map_err(|breach| Error::Solver {
                hour: auction.case.terms.hour_number(hour),
                reason: format!("an answer from another scenario was refused: {breach}"),
            })?;
            tally.add_score(problem.step, problem.score(&volumes), answer.status, answer.gap);
            if !variant.is_brief {
                tally.add_parts(
                    &auction,
                    hour,
                    &Settlement::new(&auction, hour, problem, &volumes),
                );
            }
        }
        Ok(tally)
    }

    /// The problem and the answer of each of the hours.
    fn answer(
        &mut self,
        auction: &Auction,
        hours: &[usize],
    ) -> Result<Vec<(Problem, Answer)>, Error> {
        let problems: Vec<Problem> = hours.iter().map(|&hour| auction.problem(hour)).collect();
        let mut known: Vec<Option<Answer>> =
            hours.iter().zip(&problems).map(|(&h, p)| self.answers[h].find(p).cloned()).collect();
        let open: Vec<usize> = (0..hours.len()).filter(|&at| known[at].is_none()).collect();
        if !open.is_empty() {
            let to_solve: Vec<_> = open.iter().map(|&at| (auction, hours[at])).collect();
            for (&at, cleared) in open.iter().zip(solve_hours(&to_solve, self.settings)?) {
                known[at] = Some(self.answers[hours[at]].add(&problems[at], &cleared));
            }
            self.hours_solved += open.len() as u64;
        }
        Ok(problems.into_iter().zip(known.into_iter().flatten()).collect())
    }

    /// Variants that raise only limits with room to spare mostly leave an hour as it is. One
    /// problem with all those limits raised together then proves that for each of them.
    fn try_joint_problems(&mut self, jobs: &[Job]) -> Result<(), Error> {
        let mut joint = self.base.clone();
        let mut hours = Vec::new();
        self.awaiting_joint.retain(|(hour, problem)| {
            let Some(answer) = self.answers[*hour].find(problem) else { return true };
            let has_room = |d: Direction| answer.room(d.index(), problem.limits[d.index()]) > 0;
            if answer.status == Status::Optimal
                && raise_jointly(&self.base.case, jobs, *hour, has_room, &mut joint.case) > 1
            {
                hours.push(*hour);
            }
            false
        });
        self.answer(&joint, &hours).map(drop)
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
