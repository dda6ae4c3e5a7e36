//! One hour in all the variants of a family.

use std::ops::Range;

use super::{Family, QUICK_SHARE};
use crate::auction::HourProblem;
use crate::auction::clearing::{Status, with_quick_solver};
use crate::base::error::Error;
use crate::solver::problem::{Limit, Problem};
use crate::study::reuse::{Answer, AnswerId, Answers};
use crate::study::tally::HourSums;

pub struct Hour<'a> {
    family: &'a Family<'a>,
    /// Under the limits that were last asked about.
    problem: HourProblem,
    answers: &'a mut Answers,
    /// The limits of the family's usual job, cut down as a problem's are.
    usual: Vec<Limit>,
    has_tried_joint: bool,
    pub solved: u64,
}

impl<'a> Hour<'a> {
    pub fn new(family: &'a Family, hour: usize, answers: &'a mut Answers) -> Self {
        let problem = family.auction.hour_problem(hour);
        answers.turn_to(&problem);
        let usual = problem.within_offers(&family.jobs[family.usual].limits[hour]);
        Self { family, problem, answers, usual, has_tried_joint: false, solved: 0 }
    }

    /// The sums of each job that a known answer or a quick search settles.
    pub fn try_quickly(&mut self, jobs: Range<usize>) -> Result<Vec<Option<HourSums>>, Error> {
        let (family, book, usual) = (self.family, self.answers.book(), self.usual.clone());
        let time =
            family.settings.time_limit / QUICK_SHARE / family.auction.case.terms.hours as u32;
        let mut lowest = usual.clone();
        for job in &family.jobs[jobs.clone()] {
            for (all, own) in lowest.iter_mut().zip(&job.limits[self.problem.hour]) {
                *all = Limit { net: all.net.min(own.net), gross: all.gross.min(own.gross) };
            }
        }
        with_quick_solver(&book, [&usual, &lowest], (family.settings, time), |solve| {
            let mut known = Vec::new();
            let mut settle = |job: usize| {
                family.settings.interrupt.check()?;
                if let Some(joint) = self.joint_limits(job) {
                    // One that is not solved here is left for the full search.
                    self.has_tried_joint = self.solve_by(solve, joint);
                }
                self.solve_by(solve, family.jobs[job].limits[self.problem.hour].clone());
                self.sums(job, &mut known)
            };
            jobs.map(&mut settle).collect()
        })
    }

    /// Whether an answer under these limits is known afterwards.
    fn solve_by(
        &mut self,
        solve: &mut dyn FnMut(&Problem) -> Option<Vec<i64>>,
        limits: Vec<Limit>,
    ) -> bool {
        let Some(problem) = self.unsolved(limits) else { return true };
        let answer = solve(problem).map(|volumes| Answer::optimal(problem, &volumes));
        answer.map(|answer| self.add(answer)).is_some()
    }

    /// The problem under these limits, unless a known answer serves it.
    pub fn unsolved(&mut self, limits: Vec<Limit>) -> Option<&HourProblem> {
        self.problem.set_limits(limits);
        self.answers.find(&self.problem.limits).is_none().then_some(&self.problem)
    }

    pub fn add(&mut self, answer: Answer) {
        self.solved += 1;
        self.answers.add(answer);
    }

    /// Jobs that raise only limits with room to spare mostly leave an hour as it is. One problem
    /// with all those limits raised together then proves that for each of them. Its limits are
    /// given once, when the usual job's answer is known, for the jobs from this one on.
    pub fn joint_limits(&mut self, first_job: usize) -> Option<Vec<Limit>> {
        let found = (!self.has_tried_joint).then(|| self.answers.find(&self.usual))??;
        self.has_tried_joint = true;
        let answer = Some(self.answers.get(found)).filter(|own| own.status == Status::Optimal)?;
        let (jobs, hour) = (&self.family.jobs, self.problem.hour);
        let usual = &jobs[self.family.usual].limits[hour];
        let (mut joint, mut covered) = (usual.clone(), 0);
        for limits in jobs[first_job..].iter().map(|job| &job.limits[hour]) {
            let is_raised =
                |&d: &usize| limits[d].net > usual[d].net || limits[d].gross > usual[d].gross;
            let mut raised = (0..limits.len()).filter(is_raised).peekable();
            if raised.peek().is_some() && raised.all(|d| answer.room(d, self.usual[d]) > 0) {
                covered += 1;
                for (all, own) in joint.iter_mut().zip(limits) {
                    *all = Limit { net: all.net.max(own.net), gross: all.gross.max(own.gross) };
                }
            }
        }
        (covered > 1).then_some(joint)
    }

    /// `None` until the job's answer is known. `known` keeps each answer's sums for other jobs.
    pub fn sums(
        &mut self,
        job: usize,
        known: &mut Vec<(AnswerId, HourSums)>,
    ) -> Result<Option<HourSums>, Error> {
        let Family { auction, jobs, details, .. } = self.family;
        let (terms, problem) = (&auction.case.terms, &mut self.problem);
        problem.set_limits(jobs[job].limits[problem.hour].clone());
        let Some(id) = self.answers.find(&problem.limits) else { return Ok(None) };
        let answer = self.answers.get(id);
        if self.answers.is_borrowed(id) {
            // Under the same bids and prices, finding the answer has already checked its flows.
            problem.check(&answer.volumes(problem)).map_err(|breach| Error::Solver {
                hour: terms.hour_number(problem.hour),
                reason: format!("an answer from another scenario was refused: {breach}"),
            })?;
        }
        let mut sums = HourSums::new(terms.volume_step, answer);
        if jobs[job].variant.is_totals_only {
            return Ok(Some(sums));
        }
        if let Some((_, earlier)) = known.iter().find(|(own, _)| *own == id) {
            sums = earlier.clone();
        } else {
            sums.add_trade(auction, problem.hour, &answer.settlement(auction, problem), *details);
            known.push((id, sums.clone()));
        }
        sums.set_fullness(|direction| {
            answer.room(direction, problem.stated_limits[direction]) <= 0
        });
        Ok(Some(sums))
    }
}
