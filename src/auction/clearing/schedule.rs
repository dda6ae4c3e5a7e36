//! Shares the time limit among the hours and the solvers, and checks every answer.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::{ClearedHour, Effort, Settings, SolverChoice, Status};
use crate::auction::settlement::Settlement;
use crate::auction::{Auction, HourProblem};
use crate::base::error::Error;
use crate::solver::certificate;
use crate::solver::milp::{Backend, Milp};
use crate::solver::native::{Ending, Native};
use crate::solver::problem::Problem;
use crate::solver::{Answer, Request, Solver};

/// The memory that the paused searches may hold together.
const PAUSED_BYTES: usize = 3 << 30;

/// One pass over the hours that are not yet proven optimal.
struct Round {
    method: Method,
    /// The part of the time left that the round may use, as a divisor.
    share: u32,
}

enum Method {
    /// Each hour's search goes on where it paused, for this much work at most.
    Native(Option<u64>),
    Milp(Backend),
    /// The MILP, only for the hours that the native solver gave up.
    Rescue(Backend),
}

/// The best that is known of one hour.
struct Progress<'a> {
    auction: &'a Auction,
    hour: usize,
    best: Option<(Answer, Settlement)>,
    problem: Option<Cow<'a, HourProblem>>,
    native: Ending,
    effort: Effort,
    failure: Option<String>,
}

/// Solves the given hours, each of its own auction, under one time limit.
pub fn solve_hours(
    hours: &[(&Auction, usize)],
    settings: &Settings,
) -> Result<Vec<ClearedHour>, Error> {
    let hours = hours.iter().map(|&(auction, hour)| Progress::new(auction, hour, None));
    solve(hours.collect(), settings)
}

/// As [`solve_hours`], for a caller that has already formed the hours' problems.
pub fn solve_problems(
    auction: &Auction,
    problems: &[HourProblem],
    settings: &Settings,
) -> Result<Vec<ClearedHour>, Error> {
    let hours = problems.iter().map(|problem| Progress::new(auction, problem.hour, Some(problem)));
    solve(hours.collect(), settings)
}

fn solve(mut hours: Vec<Progress>, settings: &Settings) -> Result<Vec<ClearedHour>, Error> {
    let deadline = Instant::now() + settings.time_limit.min(Duration::from_secs(1 << 30));
    for (index, round) in rounds(settings)?.iter().enumerate() {
        if index > 0 && Instant::now() >= deadline {
            break;
        }
        let mut open: Vec<_> = hours.iter_mut().filter(|hour| hour.is_in(round)).collect();
        let bytes = PAUSED_BYTES / open.len().max(1);
        let now = Instant::now();
        let round_ends = now + deadline.saturating_duration_since(now) / round.share;
        let longest_grace = deadline.saturating_duration_since(now) / (4 * open.len() as u32 + 1);
        share_time(&mut open, settings.threads, round_ends, |hour, own_end| {
            let grace = deadline.saturating_duration_since(own_end).min(longest_grace);
            let request = Request { grace, prove: settings.prove, ..Request::until(own_end) };
            settings.interrupt.watch(|| match round.method {
                _ if settings.interrupt.is_raised() => {}
                Method::Native(work) => hour.resume(&Request { work, ..request }, bytes),
                Method::Milp(backend) | Method::Rescue(backend) => {
                    hour.attempt(&Milp::new(backend), &request)
                }
            })
        });
    }
    if settings.cross_check && !settings.interrupt.is_raised() {
        cross_check(&mut hours, settings, deadline)?;
    }
    settings.interrupt.check()?;
    hours.into_iter().map(Progress::finish).collect()
}

/// Solves every optimal hour again with the other kind of solver, in the time that is left.
fn cross_check(
    hours: &mut [Progress],
    settings: &Settings,
    deadline: Instant,
) -> Result<(), Error> {
    let mut checks: Vec<_> =
        hours.iter_mut().filter(|hour| hour.is_optimal()).map(|hour| (hour, Ok(()))).collect();
    // The second pass gives the slow hours the time that the quick ones did not need.
    for _ in 0..2 {
        checks.retain(|(hour, _)| hour.effort.confirmed_by.is_none());
        share_time(&mut checks, settings.threads, deadline, |(hour, verdict), deadline| {
            let milp = Milp::new(Backend::best());
            let other: &dyn Solver =
                if hour.effort.solver == Native.name() { &milp } else { &Native };
            let confirm = || hour.confirm(other, &Request::until(deadline));
            *verdict = settings.interrupt.check().and_then(|()| settings.interrupt.watch(confirm));
        });
        checks.iter_mut().try_for_each(|(_, verdict)| std::mem::replace(verdict, Ok(())))?;
    }
    Ok(())
}

/// The first round is short, so that easy hours end before hard ones take the time that is left.
/// The last gives the hardest what the others did not need.
fn rounds(settings: &Settings) -> Result<Vec<Round>, Error> {
    let native = |work, share| Round { method: Method::Native(work), share };
    let milp = |backend, share| Round { method: Method::Milp(backend), share };
    Ok(match settings.solver {
        SolverChoice::Auto => {
            // microlp seldom closes what the native solver could not, so it gets little time.
            let share = if Backend::best() == Backend::Microlp { 20 } else { 2 };
            let rescue = Round { method: Method::Rescue(Backend::best()), share };
            vec![native(Some(settings.work_budget), 3), rescue, native(None, 1), native(None, 1)]
        }
        SolverChoice::Native => vec![native(None, 3), native(None, 1), native(None, 1)],
        SolverChoice::Microlp => vec![milp(Backend::Microlp, 1), milp(Backend::Microlp, 1)],
        SolverChoice::Highs => vec![milp(highs()?, 1), milp(highs()?, 1)],
    })
}

#[cfg(feature = "highs")]
fn highs() -> Result<Backend, Error> {
    Ok(Backend::Highs)
}

#[cfg(not(feature = "highs"))]
fn highs() -> Result<Backend, Error> {
    use crate::base::text::text;
    let problem = text!("this build has no HiGHS", "в этой сборке нет HiGHS");
    let remedy = text!(
        "build with `--features highs`, or choose another solver",
        "соберите программу с `--features highs` или выберите другой решатель"
    );
    Err(crate::base::fault::Fault::new("no highs", problem, remedy).into())
}

/// Runs every job, each with an equal share of the time that is left when it starts.
/// With no number of threads, a caller that is in a pool shares that pool.
pub(super) fn share_time<T: Send>(
    jobs: &mut [T],
    threads: Option<NonZeroUsize>,
    deadline: Instant,
    run: impl Fn(&mut T, Instant) + Sync,
) {
    let at_once =
        threads.map_or_else(rayon::current_num_threads, NonZeroUsize::get).min(jobs.len());
    let waiting = AtomicUsize::new(jobs.len());
    let start = |job: &mut T, threads: usize| {
        let turns = waiting.fetch_sub(1, Ordering::Relaxed).div_ceil(threads);
        let now = Instant::now();
        run(job, now + deadline.saturating_duration_since(now) / turns as u32);
    };
    let mut in_parallel = || jobs.iter_mut().par_bridge().for_each(|job| start(job, at_once));
    if at_once > 1 {
        if threads.is_none() && rayon::current_thread_index().is_some() {
            return in_parallel();
        }
        if let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(at_once).build() {
            return pool.install(in_parallel);
        }
    }
    // A system that refuses more threads still gets its result.
    jobs.iter_mut().for_each(|job| start(job, 1));
}

impl<'a> Progress<'a> {
    fn new(auction: &'a Auction, hour: usize, problem: Option<&'a HourProblem>) -> Self {
        let problem = problem.map(Cow::Borrowed);
        let (native, effort) = (Ending::Paused(None), Effort::default());
        Self { auction, hour, best: None, problem, native, effort, failure: None }
    }

    fn is_optimal(&self) -> bool {
        self.best.as_ref().is_some_and(|(answer, _)| answer.is_optimal)
    }

    fn is_in(&self, round: &Round) -> bool {
        match (&round.method, &self.native) {
            // A search may know the optimum, and still be at work on its proof.
            (Method::Native(_), Ending::Paused(Some(_))) => true,
            (Method::Rescue(_), Ending::Paused(_)) => false,
            _ => !self.is_optimal(),
        }
    }

    /// Goes on with the native search, and keeps its tree if that fits in so many bytes.
    fn resume(&mut self, request: &Request, bytes: usize) {
        let mut ending = std::mem::replace(&mut self.native, Ending::Finished);
        self.attempt_with(Native.name(), |problem| {
            checked(Native.name(), problem, Native::resume(problem, request, &mut ending))
        });
        ending.shrink_to(bytes);
        self.native = ending;
    }

    fn attempt(&mut self, solver: &dyn Solver, request: &Request) {
        self.attempt_with(solver.name(), |problem| checked_answer(solver, problem, request));
    }

    fn attempt_with(
        &mut self,
        solver: &'static str,
        solve: impl FnOnce(&Problem) -> Result<Answer, String>,
    ) {
        let started = Instant::now();
        let problem = self.problem.take();
        let problem = problem.unwrap_or_else(|| Cow::Owned(self.auction.hour_problem(self.hour)));
        match solve(&problem) {
            Ok(answer) => self.keep_if_better(solver, &problem, answer),
            Err(failure) => self.failure = Some(failure),
        }
        self.problem = Some(problem)
            .filter(|problem| matches!(problem, Cow::Borrowed(_)) || problem.is_worth_keeping());
        self.effort.time += started.elapsed();
    }

    fn keep_if_better(&mut self, solver: &'static str, problem: &HourProblem, mut answer: Answer) {
        self.effort.nodes += answer.nodes;
        if let Some((best, settlement)) = &mut self.best {
            // A bound that a known allocation beats is wrong, and so is any claim that rests on it.
            if answer.bound >= settlement.score.welfare
                && problem.score(&answer.volumes).welfare <= best.bound
            {
                best.bound = best.bound.min(answer.bound);
                answer.bound = best.bound;
            }
            let is_worse = problem.prefers(&best.volumes, &answer.volumes);
            let (kept, dropped) = if is_worse { (best, &mut answer) } else { (&mut answer, best) };
            // A proof of the greatest welfare holds for any allocation that is no worse.
            if kept.certificate.is_none() {
                kept.certificate =
                    dropped.certificate.take_if(|own| own.claim == certificate::Claim::Welfare);
            }
            if is_worse {
                return;
            }
        }
        self.effort.solver = solver;
        let settlement = Settlement::new(self.auction, problem, &answer.volumes);
        self.best = Some((answer, settlement));
    }

    /// A solver that does not finish confirms nothing, but it can still refute.
    fn confirm(&mut self, solver: &dyn Solver, request: &Request) -> Result<(), Error> {
        let problem = self.auction.kept_or_formed(self.hour, self.problem.as_deref());
        let (Some((first, _)), Ok(second)) =
            (&self.best, checked_answer(solver, &problem, request))
        else {
            return Ok(());
        };
        if second.volumes == first.volumes {
            self.effort.confirmed_by = second.is_optimal.then(|| solver.name());
        } else if second.is_optimal || problem.prefers(&second.volumes, &first.volumes) {
            let terms = &self.auction.case.terms;
            let [ours, theirs] = [first, &second]
                .map(|answer| terms.volume_step.currency(problem.score(&answer.volumes).welfare));
            let reason = format!(
                "the cross-check failed: {} (welfare {ours}) and {} (welfare {theirs}) accept different volumes",
                self.effort.solver,
                solver.name()
            );
            return Err(Error::Solver { hour: terms.hour_number(self.hour), reason });
        }
        Ok(())
    }

    fn finish(self) -> Result<ClearedHour, Error> {
        let Some((answer, settlement)) = self.best else {
            let hour = self.auction.case.terms.hour_number(self.hour);
            return Err(Error::Solver { hour, reason: self.failure.unwrap_or_default() });
        };
        let (status, gap) = if answer.is_optimal {
            (Status::Optimal, 0)
        } else {
            (Status::Feasible, (answer.bound - settlement.score.welfare).max(0))
        };
        let problem = if let Some(Cow::Owned(kept)) = self.problem { Some(kept) } else { None };
        let effort = Effort { gap, ..self.effort };
        Ok(ClearedHour { status, settlement, effort, certificate: answer.certificate, problem })
    }
}

fn checked_answer(
    solver: &dyn Solver,
    problem: &Problem,
    request: &Request,
) -> Result<Answer, String> {
    let name = solver.name();
    let answer = solver
        .solve(problem, request)
        .map_err(|error| format!("the {name} solver failed: {error}"))?;
    checked(name, problem, answer)
}

/// The only way in which a solver's answer reaches a result.
fn checked(name: &str, problem: &Problem, answer: Answer) -> Result<Answer, String> {
    problem
        .check(&answer.volumes)
        .map_err(|breach| format!("the {name} solver's answer was refused: {breach}"))?;
    Ok(answer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::SolverError;

    /// Claims that the volumes it was given are optimal.
    struct Claim(fn(&Problem) -> Vec<i64>);

    impl Solver for Claim {
        fn name(&self) -> &'static str {
            "claim"
        }

        fn solve(&self, problem: &Problem, _: &Request) -> Result<Answer, SolverError> {
            Ok(Answer { volumes: self.0(problem), is_optimal: true, ..Answer::no_trade(problem) })
        }
    }

    fn auction() -> Auction {
        let case =
            crate::read_case(concat!(env!("CARGO_MANIFEST_DIR"), "/testcases/worked/transit"));
        Auction::open(&case.unwrap()).unwrap()
    }

    fn after<'a>(auction: &'a Auction, solver: &dyn Solver) -> Progress<'a> {
        let mut progress = Progress::new(auction, 0, None);
        progress.attempt(solver, &ample());
        progress
    }

    fn ample() -> Request {
        Request::until(Instant::now() + Duration::from_secs(600))
    }

    #[test]
    fn an_answer_that_breaks_a_constraint_is_never_used() {
        let everything =
            Claim(|problem| problem.model_bids.iter().map(|m| problem.bid_of(m).volume).collect());
        let error = after(&auction(), &everything).finish().unwrap_err();
        assert!(error.to_string().contains("answer was refused: the bid of rank 2"), "{error}");
    }

    #[test]
    fn the_cross_check_refuses_a_lawful_answer_that_is_not_the_best() {
        let auction = auction();
        let mut idle = after(&auction, &Claim(|problem| vec![0; problem.model_bids.len()]));
        let error = idle.confirm(&Native, &ample()).unwrap_err();
        assert!(error.to_string().contains("the cross-check failed"), "{error}");

        let mut best = after(&auction, &Native);
        best.confirm(&Milp::new(Backend::Microlp), &ample()).unwrap();
        assert_eq!(best.effort.confirmed_by, Some("microlp"));
    }

    #[test]
    fn a_job_that_uses_all_its_time_leaves_the_others_theirs() {
        let end = Instant::now() + Duration::from_secs(4000);
        let mut deadlines = [end; 4];
        share_time(&mut deadlines, NonZeroUsize::new(1), end, |job, deadline| *job = deadline);
        assert!(end - deadlines[0] > Duration::from_secs(2900));
        assert_eq!(deadlines[3], end);
    }
}
